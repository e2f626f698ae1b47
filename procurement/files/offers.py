"""A table of offers, and one of item values, as a value function and bids."""

import re
import unicodedata
import warnings
from collections.abc import Container
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..values import Coverage
from .money import STYLES, read_amounts
from .sheets import Table, is_blank, read_table


def read_offers(
    offers: Any, values: Any = None, *, encoding: str | None = None, decimal: str | None = None
) -> tuple[Coverage, dict[str, float]]:
    """Read a market from CSV, TSV or xlsx files or from DataFrames, as ``(value, bids)``.

    `offers` has the columns seller, bid and covers, with items separated by ``;``, ``|`` or
    ``,``. `values` has the columns item and value; without it each item is worth 1. Sellers and
    items are named by text. `encoding` is for a file that is not Unicode, and `decimal` (``"."``
    or ``","``) settles numbers such as 1,234.

    Raises `ValueError` naming the file, the row and the cause.
    """
    if decimal is not None and decimal not in STYLES:
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    currencies: set[str] = set()

    def named_amounts(table: Table, noun: str, what: str) -> dict[str, float]:
        names = _names(table, noun)
        return dict(zip(names, read_amounts(table, 1, what, decimal, currencies), strict=True))

    table = read_table(offers, ("seller", "bid", "covers"), encoding)
    bids = named_amounts(table, "seller", "bid")
    weights = None
    if values is not None:
        prices = read_table(values, ("item", "value"), encoding)
        weights = named_amounts(prices, "item", "value")

    covers: dict[str, list[str]] = {}
    doubts: dict[str, Any] = {}
    for seller, (row, (_, _, cell)) in zip(bids, table.rows, strict=True):
        items = covers[seller] = _items(table, row, cell, weights or ())
        if weights is not None:
            for item in items:
                if item not in weights:
                    raise table.error(row, f"item {item!r} has no value in {prices.name}")
        elif isinstance(cell, str) and "," in cell and re.search("[;|]", cell):
            doubts.setdefault("commas were taken to separate items too", row)
        if not items:
            doubts.setdefault("a seller covers nothing, and so cannot win", row)
    for doubt, row in doubts.items():
        warnings.warn(f"{table.name}, row {row}: {doubt}", stacklevel=2)
    return Coverage(covers, weights), bids


def _names(table: Table, noun: str) -> list[str]:
    first_row: dict[str, Any] = {}
    for row, cells in table.rows:
        if is_blank(cells[0]):
            raise table.error(row, f"the {noun}'s name is missing")
        name = _name(table, row, cells[0])
        if name in first_row:
            raise table.error(
                row, f"{noun} {name!r} is listed twice, first in row {first_row[name]}"
            )
        first_row[name] = row
    return list(first_row)


def _name(table: Table, row: Any, cell: Any) -> str:
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip().strip("\u200b\ufeff")
    if isinstance(cell, bool) or not isinstance(cell, Real):
        raise table.error(row, f"{cell} is not a name; format the cell as text and type it again")
    whole = isinstance(cell, Integral) or float(cell).is_integer()
    return str(cell).removesuffix(".0") if whole else str(cell)


def _items(table: Table, row: Any, cell: Any, known: Container[str]) -> list[str]:
    if is_blank(cell):
        return []
    if type(cell) in (list, tuple, set, frozenset, np.ndarray):
        return [_name(table, row, item) for item in cell]
    text = _name(table, row, cell)
    if text in known:
        return [text]
    if isinstance(cell, float) and not cell.is_integer():
        raise table.error(row, f"covers holds the number {text}, perhaps once a list; make it text")
    if text[:1] + text[-1:] in ("[]", "{}") and "," in text:
        raise table.error(row, "covers is a printed list; write the items as a;b;c")
    items: list[str] = []
    for piece in map(str.strip, re.split(r"[;|\n]", text)):
        # A name that the values list may itself hold a comma.
        items += [piece] if piece in known else map(str.strip, piece.split(","))
    return [item for item in items if item]
