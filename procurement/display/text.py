"""Sentences and tables whose numbers come from the code that just ran."""

import inspect
from typing import Any

import pandas as pd
from IPython.display import HTML, Markdown, display


def say(markdown: str) -> None:
    """Show a paragraph of the book's own prose."""
    display(Markdown(inspect.cleandoc(markdown)))


def table(rows: Any, digits: int = 3, wordy: bool = False) -> None:
    """Show a DataFrame, or a list of dicts, with at most `digits` decimals.

    The cells of a `wordy` table may wrap.
    """
    frame = pd.DataFrame(rows)
    if any(frame.index.names):
        frame = frame.reset_index()

    cells = frame.astype(object).apply(_as_text, digits=digits).rename_axis(columns=None)
    with pd.option_context("display.max_colwidth", None):
        html = cells.to_html(index=False, border=0)
    classes = "book-table tex2jax_ignore mathjax_ignore" + " wordy" * wordy
    display(HTML(f'<div class="{classes}">{html}</div>'))


def _as_text(column: pd.Series, digits: int) -> pd.Series:
    """All numbers get the fewest decimals that the column needs, so that they line up."""
    numbers = [round(x, digits) for x in column.dropna() if type(x) in (int, float)]
    needed = next(d for d in range(digits + 1) if all(round(x, d) == x for x in numbers))

    def cell(entry: Any) -> str:
        if entry is None or entry != entry:
            return "–"
        if type(entry) not in (int, float):
            return str(entry)
        return f"{round(entry, needed) + 0:,.{needed}f}".replace("-", "−")

    return column.map(cell)
