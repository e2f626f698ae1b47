"""The optimum, its upper bound and VCG, against brute force and published values."""

import pickle
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from markets import LIMITS, markets

import procurement as pc
from procurement.exact import programme, solve


def solver_only():
    """Small markets would otherwise be settled before they reach HiGHS."""
    return mock.patch.multiple(
        solve,
        QUICKER_BY_ENUMERATION=0,
        reduce=lambda value, costs, forced, free, may_force: (forced, free),
    )


@given(market=markets(), k=LIMITS)
def test_optimum_is_the_brute_force_set(market, k):
    expected = reference.optimum(market.f, market.exact_bids, k)
    assert pc.optimum(market.value, market.bids, k=k).winners == expected


@pytest.mark.parametrize("family", ["coverage", "facility", "budget", "sum"])
@given(data=st.data(), k=LIMITS)
def test_the_solver_agrees_with_brute_force(family, data, k):
    market = data.draw(markets([family]))
    expected = reference.optimum(market.f, market.exact_bids, k)
    with solver_only():
        found = pc.optimum(market.value, market.bids, k=k)
        assert pc.upper_bound(market.value, market.bids) >= found.welfare
    assert found.welfare == reference.welfare(market.f, market.exact_bids, expected)
    assert k is None or len(found.winners) <= k


@pytest.mark.parametrize("seed", range(6))
def test_reduction_and_solver_together(seed):
    random = np.random.default_rng(seed)
    covers = random.random((15, 20)) < 0.25
    covers = np.hstack([covers, np.eye(15)[:, :1] > 0])
    value = pc.Coverage.from_matrix(covers, [*random.random(20), 5])
    value += pc.FacilityLocation(random.random((15, 2))) + pc.BudgetAdditive(
        random.random(15) / 9, 0.3
    )
    costs = random.uniform(0.4, 1, 15)
    enumerated = pc.optimum(pc.SetFunction(value, range(15), submodular=True), costs)
    assert pc.optimum(value, costs).winners == enumerated.winners
    assert pc.upper_bound(value, costs) >= enumerated.welfare


def test_upper_bound_is_the_relaxation():
    triangle = pc.Coverage([{0, 1}, {1, 2}, {0, 2}])
    assert pc.optimum(triangle, [1, 1, 1]).welfare == 1
    assert pc.upper_bound(triangle, [1, 1, 1]) == pytest.approx(1.5)


@given(market=markets())
def test_vcg_pays_each_winner_their_externality(market):
    f, bids = market.f, market.exact_bids
    result = pc.vcg(market.value, market.bids)
    assert result.welfare == reference.welfare(f, bids, reference.optimum(f, bids))
    assert result.surplus >= 0
    for winner, payment in result.payments.items():
        fallback = reference.optimum(f, bids, among=set(range(market.n)) - {winner})
        assert payment == bids[winner] + Fraction(result.welfare) - reference.welfare(
            f, bids, fallback
        )


@given(market=markets(most=4))
def test_vcg_passes_the_audit(market):
    assert pc.audit(pc.vcg, market.value, market.bids, sellers=market.value.sellers[:1]).ok


def test_other_functions_are_enumerated_up_to_twenty_sellers():
    assert pc.optimum(pc.SetFunction(lambda s: len(s) ** 2, range(8)), [7] * 8).welfare == 8
    for call in (pc.optimum, pc.upper_bound, pc.vcg):
        with pytest.raises(ValueError, match="at most 20 sellers, not 21"):
            call(pc.SetFunction(len, range(21)), [1] * 21)


@pytest.mark.parametrize("time_limit", [1e-9, 0.5])
@pytest.mark.parametrize("call", [pc.optimum, pc.vcg])
def test_an_unproven_solve_raises_with_its_best_set_and_bound(call, time_limit):
    value = pc.Coverage.from_matrix(np.random.default_rng(0).random((400, 600)) < 0.03)
    costs = [6] * 400
    with pytest.raises(pc.NotProvenOptimal, match="stopped before proving") as raised:
        call(value, costs, time_limit=time_limit)
    error = pickle.loads(pickle.dumps(raised.value))
    assert 0 < error.best.welfare < error.bound < np.inf
    assert error.bound >= pc.maximize(value, costs).welfare


def test_an_unproven_solve_for_one_payment_pays_nobody(monkeypatch):
    real, calls = programme.Programme.solve, []

    def second_one_stops(self, seconds):
        calls.append(seconds)
        return real(self, seconds)._replace(proven=len(calls) < 2)

    monkeypatch.setattr(programme.Programme, "solve", second_one_stops)
    with solver_only(), pytest.raises(pc.NotProvenOptimal, match="without seller 'a'"):
        pc.vcg(pc.BudgetAdditive({"a": 5, "b": 4}), {"a": 1, "b": 1})


def test_cap71_published_optimum(cap71):
    warehouses, customers = map(int, cap71[:2])
    fixed_costs = cap71[3 : 2 + 2 * warehouses : 2]
    serving = np.reshape(cap71[2 + 2 * warehouses :], (customers, warehouses + 1))[:, 1:].T
    large = 2 * serving.max()
    value = pc.FacilityLocation(large - serving)
    published = pytest.approx(932_615.75, abs=1e-3)
    assert customers * large - pc.optimum(value, fixed_costs).welfare == published
    with solver_only():
        assert customers * large - pc.optimum(value, fixed_costs).welfare == published


def test_known_optimum_on_wiki_vote(wiki_vote):
    value = pc.Coverage.from_graph(wiki_vote, dict(wiki_vote.in_degree))
    costs = {seller: 100 * degree for seller, degree in wiki_vote.out_degree}
    assert pc.optimum(value, costs).welfare == 8_591
    assert pc.upper_bound(value, costs) >= 8_591
