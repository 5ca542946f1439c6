"""A town's forecast, shared among its regions."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats

from msirv_fenicsx.weekly.forecasting.regions import (
    _adding_up,
    _totals,
    chance_above,
    risk_states,
    shared_out,
)
from msirv_fenicsx.weekly.quantiles import ASCENDING, LEVELS
from msirv_fenicsx.weekly.shares import RiskState


def test_a_recent_excess_fades_towards_the_long_run_share(sample_seed):
    counts = np.tile([300.0, 100, 600], (100, 1))
    counts[-1] = 100, 300, 600
    medians = shared_out(np.full((25, 9), 1e5), risk_states(counts)[-1], sample_seed)[:, 0]
    odds = medians[:, 1] / medians[:, 0]
    assert odds[0] > 1 > odds[7] and odds[-1] == approx(1 / 3, rel=0.4)


def test_a_sure_total_is_split_as_two_lognormal_risks_are(sample_seed):
    risks = RiskState(*np.array([[1.0, 0], [0, 0], [0.3, 0.1], [0.36, 0.36], [0, 0]]))
    (parts,) = shared_out(np.full((1, 9), 1e6), risks, sample_seed)
    log_odds = np.log(parts[:, 0] / (1e6 - parts[:, 0]))
    assert stats.norm(1, np.sqrt(0.4 + 0.72)).cdf(log_odds) == approx(LEVELS, abs=0.065)


def test_the_towns_draws_follow_its_quantiles_and_go_on_beyond_them():
    law = stats.lognorm(0.5, -1, 1000)
    totals = _totals(law.ppf(LEVELS))
    assert_allclose(totals, law.ppf((np.arange(1000) + 0.5) / 1000), atol=0.501)
    (parts,) = shared_out(law.ppf(LEVELS).round()[None], risk_states(np.ones((3, 1)))[-1], 0)
    assert_allclose(parts[:, 0], law.ppf(LEVELS), 0.005)


def test_medians_are_moved_to_the_rank_at_which_they_add_up():
    ordered = np.array([[1.0, 10], [3, 20], [9, 30]])
    found = [_adding_up(ordered, total).tolist() for total in (0, 4, 23, 25, 32, 39)]
    assert found == [[0, 0], [1, 3], [3, 20], [5, 20], [9, 23], [9, 30]]


@given(st.integers(0, 2**31), st.floats(0, 5000))
def test_regions_add_up_to_the_town_and_their_intervals_nest(seed, mean):
    counts = np.random.default_rng(seed).poisson([0, 0.2, 1, 9, 90], (8, 5)).astype(float)
    town = stats.poisson.ppf(LEVELS, mean + 1e-9)[None]
    (parts,) = shared_out(town, risk_states(counts)[-1], seed)
    assert parts[0].sum() == town[0, 0] and (np.diff(parts[ASCENDING], axis=0) >= 0).all()


def test_the_chance_of_passing_a_count_is_that_of_the_law_behind_the_quantiles():
    for mean, counts, tolerance in (400, [330, 380, 400, 425, 470], 0.03), (6, [3, 5, 6, 9], 0.05):
        quantiles = stats.poisson.ppf(LEVELS, mean)[None]
        for count in counts:
            expected = stats.poisson.sf(count, mean)
            assert chance_above(quantiles, count + 0.9) == approx(expected, abs=tolerance)
    assert chance_above(np.zeros((1, 9)), 0) < 0.03 < 0.97 < chance_above(np.ones((1, 9)), 0)
