"""What a search for counterexamples returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from ..inputs import Label

#: Differences below this share of the amounts compared are put down to rounding.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Breach:
    """Bids at which a mechanism misbehaves."""

    #: ``"IC"``, ``"IR"`` or ``"NAS"``.
    kind: str
    #: Who gains by lying or is underpaid. None for NAS.
    seller: Label | None
    #: Run the mechanism on these to see it happen.
    bids: dict[Label, float] = field(repr=False)
    #: The gain from the lie, the shortfall in pay, or the buyer's deficit.
    amount: float
    message: str


@dataclass(frozen=True)
class ValueBreach:
    """Sets on which a value function breaks an assumption."""

    #: ``"normalised"``, ``"monotone"`` or ``"submodular"``.
    kind: str
    #: Whose marginal is negative on `smaller`, or greater on `larger` than on `smaller`.
    seller: Label | None
    smaller: tuple[Label, ...]
    larger: tuple[Label, ...]
    amount: float
    message: str


Finding = TypeVar("Finding", Breach, ValueBreach)


@dataclass(frozen=True, repr=False)
class Report(Generic[Finding]):
    """What a search found. It is true when it found nothing, which is evidence and no proof."""

    #: The worst breach of each kind, for each seller.
    breaches: tuple[Finding, ...]
    #: How many bid profiles or sets were tried.
    trials: int

    @property
    def ok(self) -> bool:
        """Whether no breach was found."""
        return not self.breaches

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        lines = [f"Not {breach.kind}: {breach.message}" for breach in self.breaches]
        return "\n".join(lines) or f"No breach found in {self.trials:,} trials."


def worst_of(found: Iterable[Finding], trials: int) -> Report[Finding]:
    worst: dict[tuple[str, Label], Finding] = {}
    for breach in found:
        known = worst.setdefault((breach.kind, breach.seller), breach)
        if breach.amount > known.amount:
            worst[breach.kind, breach.seller] = breach
    return Report(tuple(worst.values()), trials)
