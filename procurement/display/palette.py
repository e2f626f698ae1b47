"""One colour and one marker for each rule. The rules' colours are Okabe and Ito's."""

from typing import Any

#: For whatever is not a rule.
INK, GREY, PALE, ACCENT = "#222222", "#808080", "#d5d5d5", "#882255"

_LOOKS = {
    "greedy-margin": ("#E69F00", "o"),
    "greedy-rate": ("#009E73", "s"),
    "roi": ("#009E73", "s"),  # it makes the same choices
    "cost-scaled": ("#0072B2", "^"),
    "distorted": ("#CC79A7", "D"),
    "stochastic-distorted": ("#56B4E9", "v"),
    "one-draw": ("#56B4E9", "v"),
    "noisy-distorted": ("#D55E00", "P"),
    "incremental": ("#332288", "X"),
    "posted-price": ("#999933", "<"),
    "exact": (INK, "*"),
    "optimum": (GREY, "h"),
    "vcg": (INK, "p"),
}


def colour(series: str) -> str:
    return _LOOKS[series.removeprefix("da-")][0]


def line(series: str, **changes: Any) -> dict[str, Any]:
    """Arguments for ``Axes.plot``. A descending auction, "da-...", is dashed and hollow."""
    hue, marker = _LOOKS[series.removeprefix("da-")]
    look = {"color": hue, "marker": marker, "label": series}
    if series.startswith("da-"):
        look |= {"linestyle": "--", "markerfacecolor": "white"}
    return look | changes
