"""The mechanism of Cui et al."""

import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from markets import markets, random_coverage

import procurement as pc

BUDGETS = st.sampled_from([0, 0.5, 1, 3, 10, 1000])


@given(market=markets(), budget=BUDGETS, data=st.data())
def test_budget_and_bound_against_brute_force(market, budget, data):
    # The bound is positive only where costs are far below values.
    bids = [bid / data.draw(st.sampled_from([1, 64])) for bid in market.bids]
    budget, epsilon = budget * market.unit, market.unit / 64
    result = pc.budgeted(market.value, bids, budget, epsilon=epsilon)
    assert result.total_payment <= budget
    for sellers in reference.subsets(range(market.n)):
        cost = sum(bids[i] for i in sellers)
        if cost <= budget:
            assert result.welfare >= pc.guarantees.budgeted(market.f(sellers), cost, epsilon)


@given(market=markets(most=4), budget=BUDGETS)
def test_audit(market, budget):
    def auction(value, bids):
        return pc.budgeted(value, bids, budget * market.unit, epsilon=market.unit / 8)

    assert pc.audit(auction, market.value, market.bids).ok


@pytest.mark.parametrize("budget", [0.1, 2, 30])
def test_a_large_market_stays_within_budget_and_buys_many(budget):
    value, bids = random_coverage(0, 300, prices=(0, 0.001, 0.05))
    result = pc.budgeted(value, bids, budget)
    assert 0 < result.total_payment <= budget
    assert len(result.winners) > 10


def test_by_hand():
    # Target 1: a is offered 12 / 3.1 and is set aside. Target 2.22: b takes 3 / 3.22 and joins.
    result = pc.budgeted(pc.BudgetAdditive({"a": 12, "b": 3}), [1, 0.5], 10, epsilon=1)
    assert result.payments == {"a": pytest.approx(12 / 3.1)}


@pytest.mark.parametrize(("budget", "epsilon", "name"), [(-1, 1, "budget"), (1, 0, "epsilon")])
def test_bad_arguments(budget, epsilon, name):
    with pytest.raises(ValueError, match=name):
        pc.budgeted(pc.BudgetAdditive([1]), [0], budget, epsilon=epsilon)
