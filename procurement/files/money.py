"""A column of amounts, written in any of the usual ways."""

import re
import unicodedata
from typing import Any, NamedTuple

from ..inputs import amount
from .sheets import Table, is_blank

CURRENCY_WORD = re.compile(
    r"USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|KRW|SGD|HKD|TRY"
    r"|RUB|(?:R|US|CA?|AU?|NZ|HK|S)\$|kr\.?|Fr\.|Rs\.?|zł|Kč|Ft|円|元"
)
SAME_CURRENCY = {"EUR": "€", "GBP": "£", "USD": "$", "US$": "$", "INR": "₹"}


def _style(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"\d*|[1-9]\d{{0,2}}(?:(?:[{group}]\d{{2,3}})*[{group}]\d{{3}}|(?:[ '’]\d{{3}})+)"
    return re.compile(rf"(?:{whole})(?:[{decimal}]\d*)?(?:[eE][+-]?\d+)?")


STYLES = {".": _style(".", ","), ",": _style(",", ".")}


class Reading(NamedTuple):
    #: The amount, under each decimal mark with which the text makes sense.
    by_mark: dict[str, float]
    currency: str = ""


def read_amounts(
    table: Table, column: int, what: str, decimal: str | None, currencies: set[str]
) -> list[float]:
    """The column as floats. `currencies` collects the signs seen, which must all be the same.

    A number such as 1,234 takes the decimal mark that the rest of its column shows.
    """
    readings = []
    for row, cells in table.rows:
        try:
            readings.append(_read(cells[column], what))
        except ValueError as error:
            raise table.error(row, str(error)) from None
        currencies |= {readings[-1].currency} - {""}
        if len(currencies) > 1:
            raise table.error(row, f"amounts are in both {' and '.join(sorted(currencies))}")
    shown = {next(iter(reading.by_mark)) for reading in readings if len(reading.by_mark) == 1}
    numbers = []
    for (row, cells), reading in zip(table.rows, readings, strict=True):
        text, options = cells[column], reading.by_mark
        if decimal and decimal not in options:
            raise table.error(row, f"the {what} {text!r} does not use the decimal mark {decimal!r}")
        if decimal or len(set(options.values())) == 1:
            numbers.append(options[decimal or next(iter(options))])
        elif len(shown) == 1:
            numbers.append(options[next(iter(shown))])
        elif not shown and _implies_point(text, table.delimiter):
            numbers.append(options["."])
        else:
            raise table.error(
                row,
                f"the {what} {text!r} reads two ways, {min(options.values()):g} or "
                f"{max(options.values()):g}; name the decimal mark (--decimal . or --decimal ,)",
            )
    return numbers


def _implies_point(text: str, delimiter: str | None) -> bool:
    """Commas between cells go with a decimal point, as do $1,200 and £1,200."""
    return delimiter == "," if "." in text else text.lstrip().startswith(tuple("$£¥₹"))


def _read(cell: Any, what: str) -> Reading:
    if is_blank(cell):
        raise ValueError(f"the {what} is missing")
    if isinstance(cell, bool):
        raise ValueError(f"the {what} must be a number, not {cell}")
    if not isinstance(cell, str):
        return Reading(dict.fromkeys(STYLES, amount(cell, f"the {what}")))
    text = unicodedata.normalize("NFKC", cell).strip().removeprefix("'")
    parts = re.fullmatch(r"(\D*?)([.,]?\d(?:.*\d)?\.?)(\D*)", text) if len(text) < 100 else None
    around = (parts[1] + parts[3]).strip().removeprefix("+") if parts else ""
    if {*around} & {*"-−("}:
        raise ValueError(f"the {what} {cell!r} is negative")
    is_sign = len(around) == 1 and unicodedata.category(around) == "Sc"
    by_mark = {}
    if parts and (not around or is_sign or CURRENCY_WORD.fullmatch(around)):
        for mark, style in STYLES.items():
            if style.fullmatch(parts[2]):
                plain = re.sub(rf"[^\d{mark}eE+-]", "", parts[2]).replace(",", ".")
                by_mark[mark] = amount(float(plain), f"the {what}")
    if not by_mark:
        raise ValueError(f"the {what} {cell[:50]!r} is not a number")
    return Reading(by_mark, SAME_CURRENCY.get(around, around))
