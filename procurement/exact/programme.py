"""Welfare maximisation as a mixed integer programme, in PuLP 3.3 or 4, solved by HiGHS."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..inputs import Floats
from ..values import BudgetAdditive, Coverage, FacilityLocation, Sum, ValueFunction

Terms: TypeAlias = list[tuple[Any, float]]

# HiGHS's tolerances are absolute, so money is rescaled to put the largest marginal near 2^20.
SCALE_BITS = 20


class Solution(NamedTuple):
    sellers: list[int]
    #: No choice of free sellers adds more welfare than this to the forced ones.
    bound: float
    proven: bool


class Programme:
    """Choose among `free`, given that `forced` are bought. `largest` bounds any marginal."""

    def __init__(
        self,
        value: ValueFunction,
        costs: Floats,
        forced: list[int],
        free: list[int],
        k: int,
        largest: float,
    ) -> None:
        import pulp

        self.pulp = pulp
        self.problem = pulp.LpProblem("welfare", pulp.LpMinimize)
        self.unit = math.ldexp(1.0, math.frexp(largest)[1] - SCALE_BITS)
        self.names = (f"v{number:08}" for number in count())
        self.buy = {seller: self.variable(category="Integer") for seller in free}
        gain = [(buy, -costs[seller] / self.unit) for seller, buy in self.buy.items()]
        for term, at in _terms(value):
            own_buy = {at[seller]: buy for seller, buy in self.buy.items()}
            gain += FORMULATIONS[type(term)](self, term, [at[i] for i in forced], own_buy)
        # Minimised, because the two PuLP generations report a maximum with opposite signs.
        self.problem += self.expression((variable, -worth) for variable, worth in gain)
        if k < len(free):
            self.at_most([(buy, 1) for buy in self.buy.values()], k)

    def variable(self, most: float = 1, category: str = "Continuous") -> Any:
        return self.problem.add_variable(next(self.names), 0, most, category)

    def expression(self, terms: Iterable[tuple[Any, float]]) -> Any:
        if hasattr(self.pulp.LpAffineExpression, "from_list"):  # PuLP 4
            return self.pulp.LpAffineExpression.from_list([(v, float(c)) for v, c in terms])
        return self.pulp.LpAffineExpression(terms)

    def at_most(self, terms: Terms, limit: float = 0) -> None:
        self.problem += self.expression(terms) <= limit

    def solve(self, seconds: float | None, integral: bool = True) -> Solution:
        from highspy import HighsModelStatus

        self.problem.solve(
            self.pulp.HiGHS(
                mip=integral,
                msg=False,
                timeLimit=seconds,
                gapRel=0,
                gapAbs=0,
                mip_feasibility_tolerance=1e-9,
            )
        )
        # Ask HiGHS itself: PuLP 3 says "Optimal" of a solve that ran out of time.
        highs = self.problem.solverModel
        proven = highs.getModelStatus() == HighsModelStatus.kOptimal
        info = highs.getInfo()
        lowest = info.mip_dual_bound if integral else info.objective_function_value
        started = proven or (integral and info.mip_node_count > 0)
        return Solution(
            [seller for seller, buy in self.buy.items() if (buy.varValue or 0) > 0.5],
            -lowest * self.unit if started else math.inf,
            proven,
        )


def _coverage(model: Programme, value: Coverage, forced: list[int], buy: dict[int, Any]) -> Terms:
    covered = {item for seller in forced for item in value._rows[seller]}
    holders = defaultdict(list)
    for seller in buy:
        for item in value._rows[seller]:
            if item not in covered:
                holders[item].append(seller)
    # Items with the same holders are one item. Sorting makes the model the same in every run.
    merged = defaultdict(list)
    for item, sellers in holders.items():
        merged[tuple(sellers)].append(value._weights[item])
    gain = []
    for group, weights in sorted(merged.items()):
        is_covered = model.variable()
        model.at_most([(is_covered, 1), *((buy[seller], -1) for seller in group)])
        gain.append((is_covered, math.fsum(weights) / model.unit))
    return gain


def _facility_location(
    model: Programme, value: FacilityLocation, forced: list[int], buy: dict[int, Any]
) -> Terms:
    sellers = list(buy)
    gain = []
    for improvements in (value._benefit[sellers] - value._best(forced)).T:
        serves = {row: model.variable() for row in np.flatnonzero(improvements > 0)}
        for row, variable in serves.items():
            model.at_most([(variable, 1), (buy[sellers[row]], -1)])
            gain.append((variable, improvements[row] / model.unit))
        if serves:
            model.at_most([(variable, 1) for variable in serves.values()], 1)
    return gain


def _budget_additive(
    model: Programme, value: BudgetAdditive, forced: list[int], buy: dict[int, Any]
) -> Terms:
    room = value.evaluate([*forced, *buy]) - value.evaluate(forced)
    worth = model.variable(most=room / model.unit)
    supplied = [(x, -min(value._values[seller], room) / model.unit) for seller, x in buy.items()]
    model.at_most([(worth, 1), *supplied])
    return [(worth, 1)]


FORMULATIONS: dict[type, Callable[[Programme, Any, list[int], dict[int, Any]], Terms]] = {
    Coverage: _coverage,
    FacilityLocation: _facility_location,
    BudgetAdditive: _budget_additive,
}


def _terms(value: ValueFunction) -> list[tuple[ValueFunction, list[int]]]:
    return value.terms if isinstance(value, Sum) else [(value, list(range(len(value.sellers))))]


def has_programme(value: ValueFunction) -> bool:
    return all(type(term) in FORMULATIONS for term, _ in _terms(value))
