"""Run an auction on a file of offers."""

import argparse
import json
import warnings
from collections.abc import Callable
from typing import Any

from .. import tables
from ..files.offers import read_offers
from ..mechanisms.budgeted import budgeted
from ..mechanisms.descending import descending
from ..mechanisms.posted_price import posted_price
from ..mechanisms.sealed_bid import sealed_bid
from ..mechanisms.vcg import vcg
from ..results import Outcome
from ..rules import RULES

#: Each mechanism, and the flags that it takes.
MECHANISMS: dict[str, tuple[Callable[..., Outcome], set[str]]] = {
    "sealed-bid": (sealed_bid, {"rule", "k", "seed"}),
    "vcg": (vcg, {"time_limit"}),
    "posted-price": (posted_price, {"rule"}),
    "descending": (descending, {"rule", "step", "seed", "time_limit"}),
    "budgeted": (budgeted, {"budget"}),
}
REQUIRED = {"descending": "step", "budgeted": "budget"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("offers", metavar="OFFERS", help="CSV, TSV or xlsx with the columns seller, bid, covers")
    add("--values", metavar="FILE", help="the columns item, value (default: each item is worth 1)")
    add("--mechanism", choices=MECHANISMS, default="sealed-bid", help="default: sealed-bid")
    add(
        "--rule",
        metavar="NAME",
        help=f"{', '.join(RULES)}; for descending also incremental or exact "
        "(default: distorted; cost-scaled for posted-price; incremental for descending)",
    )
    add("--format", choices=["table", "csv", "json"], default="table", help="default: table")
    add("--k", "-k", type=int, help="sealed-bid: buy from at most this many sellers")
    add("--seed", type=int, help="for the stochastic rule")
    add("--step", type=float, help="descending: how far a price falls at a time")
    add("--budget", type=float, help="budgeted: the most to pay in all")
    add("--time-limit", type=float, metavar="SECONDS", help="for vcg and the exact oracle")
    add("--encoding", help="of files that are not Unicode, such as cp1250")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the files' decimal mark: . or ,")


def execute(arguments: argparse.Namespace) -> None:
    mechanism = MECHANISMS[arguments.mechanism][0]
    options = _options(arguments)
    value, bids = read_offers(
        arguments.offers, arguments.values, encoding=arguments.encoding, decimal=arguments.decimal
    )
    result = mechanism(value, bids, **options)
    if result.seed is not None and arguments.seed is None:
        warnings.warn(f"repeat this run with --seed {result.seed}", stacklevel=1)
    if bids and not result.winners and not arguments.values:
        warnings.warn("without --values each item is worth 1, and nobody won", stacklevel=1)
    if arguments.format == "json":
        keys = ("winners", "payments", "value", "welfare", "surplus")
        print(json.dumps({key: getattr(result, key) for key in keys}, indent=2))
    elif arguments.format == "csv":
        print(tables.as_csv(*result._table(None)), end="")
    else:
        print(result._text(None))


def _options(arguments: argparse.Namespace) -> dict[str, Any]:
    """A flag that would be ignored is refused: a budget must never be silently dropped."""
    name = arguments.mechanism
    every_flag = sorted(set().union(*(flags for _, flags in MECHANISMS.values())))
    options = {
        flag: given for flag in every_flag if (given := getattr(arguments, flag)) is not None
    }
    for flag in options:
        if flag not in MECHANISMS[name][1]:
            takers = " or ".join(other for other, (_, flags) in MECHANISMS.items() if flag in flags)
            raise ValueError(f"--{flag.replace('_', '-')} is for --mechanism {takers}, not {name}")
    if name in REQUIRED and REQUIRED[name] not in options:
        raise ValueError(f"--mechanism {name} needs --{REQUIRED[name]}")
    if name == "descending" and "rule" in options:
        options["oracle"] = options.pop("rule")
    return options
