"""Every bound of Table 1, against every feasible set and so against the optimum."""

import math
from functools import partial
from itertools import product

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from markets import markets

import procurement as pc
from procurement import guarantees

LIMITS = st.sampled_from([1, 2, 3, 9])


def best_promise(market, bound, k=None):
    return max(
        bound(market.f(sellers), sum(market.exact_bids[i] for i in sellers))
        for sellers in reference.subsets(range(market.n), k)
    )


@given(market=markets(), k=LIMITS, beta=st.sampled_from([None, 0, 0.3, 0.7, 1]))
def test_theorem_3_1(market, k, beta):
    k = max(1, min(k, market.n))
    promised = best_promise(market, lambda v, c: guarantees.distorted(v, c, k, beta), k)
    assert pc.maximize(market.value, market.bids, k=k).welfare >= promised


@pytest.mark.parametrize("rule", ["roi", "greedy-rate"])
@given(market=markets())
def test_roi_bound(rule, market):
    assert pc.maximize(market.value, market.bids, rule).welfare >= best_promise(
        market, guarantees.roi
    )


@given(market=markets(), k=LIMITS)
def test_cost_scaled_bound(market, k):
    welfare = pc.maximize(market.value, market.bids, "cost-scaled", k=k).welfare
    assert welfare >= best_promise(market, guarantees.cost_scaled, k)


@pytest.mark.parametrize(("size", "k", "epsilon"), [(2, 2, 0.3), (1, 3, 1 / math.e)])
@given(market=markets(most=3))
def test_theorem_b6_with_the_expectation_taken_over_every_draw(size, k, epsilon, market):
    if market.n < 3:
        return

    class Scripted(pc.StochasticDistorted):
        def _draws(self, n, k, seed):
            assert super()._draws(n, k, seed).shape == (k, size)
            return np.reshape(script, (k, size))

    welfares = []
    for script in product(range(3), repeat=size * k):  # noqa: B007
        rule = Scripted(epsilon, one_draw=size == 1)
        welfares.append(pc.maximize(market.value, market.bids, rule, k=k).welfare)
    promised = best_promise(
        market, lambda v, c: guarantees.stochastic_distorted(v, c, k, epsilon), k
    )
    assert sum(welfares) / len(welfares) >= promised


@given(market=markets(), k=LIMITS, epsilon=st.sampled_from([0, 0.001, 0.05, 0.3]))
def test_theorem_b9(market, k, epsilon):
    k = max(1, min(k, market.n))
    chosen = pc.maximize(pc.Noisy(market.value, epsilon, 5), market.bids, "noisy-distorted", k=k)
    promised = best_promise(market, lambda v, c: guarantees.noisy_distorted(v, c, k, epsilon), k)
    assert reference.welfare(market.f, market.exact_bids, chosen.winners) >= promised


@pytest.mark.parametrize(
    ("rule", "bound"),
    [
        ("roi", guarantees.roi),
        ("cost-scaled", guarantees.cost_scaled),
        ("distorted", partial(guarantees.distorted, k=51)),
        ("noisy-distorted", partial(guarantees.noisy_distorted, k=51, epsilon=0)),
    ],
)
def test_a_trap_parts_each_rule_from_one_without_a_bound(rule, bound):
    items = 50
    value = pc.Coverage([set(range(items)), *({item} for item in range(items))])
    costs = [items - 2] + [0.01] * items
    best = pc.optimum(value, costs)
    trapped, escaped = (pc.maximize(value, costs, r).welfare for r in ("greedy-margin", rule))
    assert trapped < bound(best.value, best.cost) <= escaped


def test_formulas_by_hand():
    assert guarantees.distorted(10, 2, 4, beta=1) == pytest.approx(10 - 10 / math.e - 2.5)
    assert guarantees.distorted(10, 5, 10) == pytest.approx(5 - 5 * math.log(2) - 0.5)
    assert guarantees.stochastic_distorted(10, 0, 4, 0.5) == pytest.approx(5 - 5 / math.e)
    assert guarantees.noisy_distorted(15, 1, 2, 0.1) == pytest.approx(9 - 9 / math.e - 1)
    assert guarantees.roi(math.e**2, 1) == pytest.approx(math.e**2 - 3)
    assert guarantees.descending(10, 1, 4, 0.25) == 3
    assert guarantees.budgeted(100, 1, 3) == pytest.approx(6.77)
    with pytest.raises(ValueError, match="beta"):
        guarantees.distorted(1, 1, 1, beta=2)
