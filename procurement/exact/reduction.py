"""Sellers whose fate diminishing returns settles before any search."""

import numpy as np

from ..inputs import Floats
from ..values import Coverage, GrowingSet, ValueFunction


def grown(value: ValueFunction, members: list[int]) -> GrowingSet:
    chosen = value.empty_set()
    for member in members:
        chosen.add(member)
    return chosen


def marginal_range(
    value: ValueFunction, forced: list[int], free: list[int]
) -> tuple[Floats, Floats]:
    """What each free seller adds to the forced ones alone, and to all other sellers."""
    if type(value) is Coverage:
        uncovered = value._weights.copy()
        uncovered[value._entries_of(np.array(forced, np.int64))[1]] = 0
        starts, items = value._entries_of(np.array(free, np.int64))
        owner = np.repeat(np.arange(len(free)), np.diff(starts))
        sole = np.bincount(items, minlength=len(uncovered)) == 1
        most, least = (
            np.bincount(owner, weights[items], len(free)).astype(float)
            for weights in (uncovered, uncovered * sole)
        )
        return most, least
    base = grown(value, forced)
    return np.array([base.marginal(i) for i in free]), np.array(_last_marginals(base, free))


def _last_marginals(base: GrowingSet, sellers: list[int]) -> list[float]:
    """Halving needs n log n additions, where leaving out each seller in turn needs n^2."""
    if len(sellers) <= 1:
        return [base.marginal(seller) for seller in sellers]
    halves = sellers[: len(sellers) // 2], sellers[len(sellers) // 2 :]
    marginals = []
    for half, others in (halves, halves[::-1]):
        with_others = base.copy()
        for other in others:
            with_others.add(other)
        marginals += _last_marginals(with_others, half)
    return marginals


def reduce(
    value: ValueFunction, costs: Floats, forced: list[int], free: list[int], may_force: bool
) -> tuple[list[int], list[int]]:
    """Drop who is never worth their cost, and force who always is, until neither is left.

    Forcing is valid only without a cardinality limit.
    """
    while free:
        most, least = marginal_range(value, forced, free)
        sellers = np.array(free)
        always = (least > costs[free]) & may_force
        undecided = (most > costs[free]) & ~always
        if undecided.all():
            break
        forced, free = forced + sellers[always].tolist(), sellers[undecided].tolist()
    return forced, free


def without_idle(
    value: ValueFunction, costs: Floats, kept: list[int], found: list[int]
) -> list[int]:
    """`found` less the sellers who add no more than they cost, dropping later ones first."""
    while found:
        idle = np.flatnonzero(marginal_range(value, kept, found)[1] <= costs[found])
        if not len(idle):
            break
        found = found[: idle[-1]] + found[idle[-1] + 1 :]
    return found
