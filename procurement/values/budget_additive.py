"""Additive values up to a cap."""

import math
from collections.abc import Collection
from fractions import Fraction

from ..inputs import Amounts, amount, amounts, labelled
from .base import GrowingSet, ValueFunction


class BudgetAdditive(ValueFunction):
    """f(S) = min(cap, sum of the sellers' values). Without a cap, f is additive."""

    submodular = True

    def __init__(self, values: Amounts, cap: float = math.inf) -> None:
        by_seller = labelled(values, "seller", "values")
        super().__init__(by_seller)
        checked = amounts(list(by_seller.values()), self.sellers, "the value of seller")
        self._values: list[float] = checked.tolist()
        self._cap = math.inf if cap == math.inf else amount(cap, "cap")

    def evaluate(self, positions: Collection[int]) -> float:
        return min(self._cap, math.fsum(self._values[i] for i in positions))

    def empty_set(self) -> GrowingSet:
        reachable = sum(map(Fraction, self._values), Fraction())
        room = reachable if reachable <= self._cap else Fraction(self._cap)
        return _CappedSet(self._values, room)


class _CappedSet(GrowingSet):
    def __init__(self, values: list[float], room: Fraction) -> None:
        # The room under the cap is exact, so that repeated subtraction leaves no residue.
        self.values, self.room, self.rounded_room = values, room, float(room)

    def marginal(self, seller: int) -> float:
        return min(self.values[seller], self.rounded_room)

    def add(self, seller: int) -> None:
        self.room = max(Fraction(), self.room - Fraction(self.values[seller]))
        self.rounded_room = float(self.room)

    def copy(self) -> GrowingSet:
        return _CappedSet(self.values, self.room)
