"""A buyer with a budget: the monotone mechanism of Cui, Huang, Sun and Xue (ICML 2026).

"Budget-Feasible Mechanisms for Submodular Welfare Maximization in Procurement Auctions",
arXiv 2605.00411.
"""

import math

from ..inputs import Amounts, amount, positive
from ..results import Outcome, outcome
from ..values import ValueFunction, read_bids

ALPHA = 1 + math.sqrt(6) / 2
BETA = 3


def budgeted(
    value: ValueFunction, bids: Amounts, budget: float, *, epsilon: float = 0.1
) -> Outcome:
    """A clock auction whose total payment never exceeds `budget`, due to Cui et al. (2026).

    `epsilon` is an amount of money: the first surplus target, and three times the additive
    loss in the guarantee. Scale it with the bids if you change the unit.
    """
    bid_of, budget = read_bids(value, bids), amount(budget, "budget")
    target = positive(epsilon, "epsilon")
    prices = {seller: budget for seller, bid in enumerate(bid_of.tolist()) if budget >= bid}
    previous: list[int] = []
    current: list[int] = []
    aside: list[int] = []
    while prices.keys() - {*previous, *current, *aside}:
        previous, current = current, []
        chosen, surplus, resting = value.empty_set(), 0.0, {*previous, *aside}
        for seller in [seller for seller in prices if seller not in resting]:
            marginal = chosen.marginal(seller)
            offer = marginal / (BETA + target / budget) if budget else 0.0
            prices[seller] = min(prices[seller], offer)
            if prices[seller] < bid_of[seller]:
                del prices[seller]
            elif surplus + marginal - prices[seller] > target:
                aside = [seller]
                break
            else:
                current.append(seller)
                chosen.add(seller)
                surplus += marginal - prices[seller]
        target *= ALPHA

    def surplus_of(sellers: list[int]) -> float:
        return value.evaluate(sellers) - math.fsum(prices[seller] for seller in sellers)

    best = max(previous, current, aside, key=surplus_of)
    return outcome(value, bid_of, {seller: prices[seller] for seller in _useful(value, best)})


def _useful(value: ValueFunction, sellers: list[int]) -> list[int]:
    """Leave out those who add nothing. Their price is zero, so nobody gains or loses by it."""
    chosen, useful = value.empty_set(), []
    for seller in sellers:
        if chosen.marginal(seller) > 0:
            chosen.add(seller)
            useful.append(seller)
    return useful
