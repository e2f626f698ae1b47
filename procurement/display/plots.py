"""Drawings that more than one chapter uses."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..inputs import Label
from ..results import Outcome
from .palette import ACCENT, GREY, INK, PALE


def price_paths(
    axes: Any, outcome: Outcome, sellers: Iterable[Label] | None = None, named: bool = False
) -> None:
    """A line for each seller's price. It ends in a dot if they win, and a cross if they leave."""
    path = outcome.path or ()
    end = path[-1].time
    for seller in sellers or dict.fromkeys(change.seller for change in path):
        own = [change for change in path if change.seller == seller]
        times, prices = [change.time for change in own], [change.price for change in own]
        wins = seller in outcome.payments
        if wins:
            times, prices = [*times, end], [*prices, prices[-1]]
        hue = ACCENT if wins else GREY
        axes.step(times, prices, where="post", color=hue, linewidth=1.3)
        axes.plot(times[-1], prices[-1], "o" if wins else "x", color=hue, markersize=6)
        if named:
            axes.text(-0.015 * end, prices[0], _as_text(seller), ha="right", va="center")
            axes.text(times[-1] + 0.015 * end, prices[-1], _as_text(seller), va="center")
            axes.set_xlim(-0.09 * end, 1.1 * end)
    axes.set(xlabel="decrements so far", ylabel="price")


def bids_and_payments(axes: Any, outcome: Outcome) -> None:
    """A bar for each winner: their bid, their payment and their marginal value."""
    rows = np.arange(len(outcome.winners))
    marginals = [taken.marginal for taken in outcome.rounds]
    axes.barh(rows, marginals, 0.7, color=PALE, label="marginal value")
    axes.barh(rows, list(outcome.payments.values()), 0.7, color=ACCENT, label="payment")
    axes.barh(rows, list(outcome.costs.values()), 0.25, color=INK, label="bid")
    axes.set_yticks(rows, [_as_text(winner) for winner in outcome.winners])
    axes.set(xlabel="money", ylabel="winner, in order")
    axes.invert_yaxis()


def legend_below(*axes: Any, columns: int = 4) -> None:
    """One legend under the whole figure, clear of the data."""
    entries = {}
    for one in axes:
        for handle, label in zip(*one.get_legend_handles_labels(), strict=True):
            entries[label] = handle
    axes[0].figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


def _as_text(name: Label) -> str:
    """Matplotlib would read whatever stands between two dollar signs as a formula."""
    return str(name).replace("$", r"\$")
