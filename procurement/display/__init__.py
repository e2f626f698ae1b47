"""Figures, sliders and examples that the book's chapters share. Not a public interface."""

from .figures import figure, slider
from .instances import counterexample, farm, random_market
from .palette import ACCENT, GREY, INK, PALE, colour, line
from .plots import bids_and_payments, legend_below, price_paths
from .published import published_record, published_table
from .text import say, table
from .traces import rerun_without, sets_by_round

__all__ = [
    "ACCENT",
    "GREY",
    "INK",
    "PALE",
    "bids_and_payments",
    "colour",
    "counterexample",
    "farm",
    "figure",
    "legend_below",
    "line",
    "price_paths",
    "published_record",
    "published_table",
    "random_market",
    "rerun_without",
    "say",
    "sets_by_round",
    "slider",
    "table",
]
