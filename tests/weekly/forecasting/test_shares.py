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
    shared_out,
    shares,
)
from msirv_fenicsx.weekly.quantiles import ASCENDING, LEVELS


def test_shares_weigh_recent_cases_against_the_long_run():
    recent = np.array([100 * np.exp(-2 / 1.5), 30])
    long_run = np.array([100 * np.exp(-2 / 105) + 1, 31])
    cases = recent + 370 * long_run / long_run.sum()
    mean, shape = shares(np.array([[100, 0], [np.nan, np.nan], [0, 30]]), 4)
    assert mean == approx(cases / cases.sum())
    assert 1 / shape == approx(1 / cases + 0.44)


def test_a_sure_total_is_split_as_the_ratio_of_two_gamma_laws(sample_seed):
    counts = np.array([[300.0, 100]])
    parts = shared_out(np.full((3, 9), 1e5), counts, sample_seed)
    for ahead in 1, 3:
        mean, shape = shares(counts, ahead)
        first = parts[ahead - 1, :, 0]
        odds = first / (1e5 - first) * mean[1] / mean[0]
        assert stats.f(*2 * shape).cdf(odds) == approx(LEVELS, abs=0.065)


def test_the_towns_draws_follow_its_quantiles_and_go_on_beyond_them():
    law = stats.lognorm(0.5, -1, 1000)
    totals = _totals(law.ppf(LEVELS))
    assert_allclose(totals, law.ppf((np.arange(1000) + 0.5) / 1000), atol=0.501)
    (parts,) = shared_out(law.ppf(LEVELS).round()[None], np.ones((3, 1)), 0)
    assert_allclose(parts[:, 0], law.ppf(LEVELS), 0.005)


def test_medians_are_moved_to_the_rank_at_which_they_add_up():
    ordered = np.array([[1.0, 10], [3, 20], [9, 30]])
    found = [_adding_up(ordered, total).tolist() for total in (0, 4, 23, 25, 32, 39)]
    assert found == [[0, 0], [1, 3], [3, 20], [5, 20], [9, 23], [9, 30]]


@given(st.integers(0, 2**31), st.floats(0, 5000))
def test_regions_add_up_to_the_town_and_their_intervals_nest(seed, mean):
    counts = np.random.default_rng(seed).poisson([0, 0.2, 1, 9, 90], (8, 5)).astype(float)
    town = stats.poisson.ppf(LEVELS, mean + 1e-9)[None]
    (parts,) = shared_out(town, counts, seed)
    assert parts[0].sum() == town[0, 0] and (np.diff(parts[ASCENDING], axis=0) >= 0).all()


def test_the_chance_of_passing_a_count_is_that_of_the_law_behind_the_quantiles():
    for mean, counts, tolerance in (400, [330, 380, 400, 425, 470], 0.03), (6, [3, 5, 6, 9], 0.05):
        quantiles = stats.poisson.ppf(LEVELS, mean)[None]
        for count in counts:
            expected = stats.poisson.sf(count, mean)
            assert chance_above(quantiles, count + 0.9) == approx(expected, abs=tolerance)
    assert chance_above(np.zeros((1, 9)), 0) < 0.03 < 0.97 < chance_above(np.ones((1, 9)), 0)
