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

    def cell(entry: Any) -> str:
        if entry is None or entry != entry:
            return "–"
        if isinstance(entry, bool) or not isinstance(entry, int | float):
            return str(entry)
        text = f"{round(entry, digits) + 0:,.{digits}f}"
        return (text.rstrip("0").rstrip(".") if digits else text).replace("-", "−")

    cells = frame.astype(object).map(cell).rename_axis(columns=None)
    with pd.option_context("display.max_colwidth", None):
        html = cells.to_html(index=False, border=0)
    classes = "book-table tex2jax_ignore mathjax_ignore" + " wordy" * wordy
    display(HTML(f'<div class="{classes}">{html}</div>'))
