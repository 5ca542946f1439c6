"""Paths have each week's quantiles, and the stated dependence between weeks."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.special import ndtri

from msirv_fenicsx.weekly.forecasting.calibration import learned
from msirv_fenicsx.weekly.forecasting.copula import draw_futures
from msirv_fenicsx.weekly.paths import representatives
from msirv_fenicsx.weekly.quantiles import DRAWS, LEVELS, quantiles_of

KNOWN = np.full(DRAWS, 100.0)


def normal(medians, deviations):
    return np.reshape(medians, (-1, 1)) + np.outer(deviations, ndtri(LEVELS))


def test_the_paths_give_back_each_weeks_quantiles_however_far_they_go(sample_seed):
    quantiles = normal(np.linspace(3, 8, 30), np.linspace(0.2, 1.5, 30))
    futures = draw_futures(quantiles, KNOWN, sample_seed).counts
    assert approx(quantiles) == quantiles_of(futures).T
    assert draw_futures(quantiles[:7], KNOWN, sample_seed).counts == approx(futures[:, :7])


def test_large_counts_have_materns_correlation(sample_seed):
    futures = draw_futures(normal([12] * 16, [2] * 16), KNOWN, sample_seed).counts
    apart = np.array([0, 1, 2, 3]) / learned().correlation_length  # Weeks 1, 4, 9 and 16.
    found = np.corrcoef(futures.T)[0, [0, 3, 8, 15]]
    assert found == approx((1 + apart) * np.exp(-apart), abs=0.1)


def test_a_nowcasts_error_lasts(sample_seed):
    logs = np.random.default_rng(sample_seed).normal(10, 0.6, DRAWS)
    futures = draw_futures(normal([10, 10], [1, 2]), np.exp(logs).round(), sample_seed).counts
    assert np.corrcoef(logs, futures.T)[0, 1:] == approx([0.6, 0.3], abs=0.1)


def test_the_expected_course_lacks_the_noise_of_counting(sample_seed):
    """The log of a count of 9 has a variance of about 0.1 from counting alone."""
    futures = draw_futures(normal([np.log(9)], [0.45]), KNOWN, sample_seed)
    assert futures.expected.var() == approx(0.45**2 - 0.105, rel=0.15)


def test_a_few_representatives_have_the_totals_and_the_weekly_medians_of_all(sample_seed):
    courses = np.exp(draw_futures(normal([5] * 20, [1] * 20), KNOWN, sample_seed).expected)
    few = courses[representatives(courses, 59)]
    totals = np.quantile(courses.sum(axis=1), [0.25, 0.5, 0.75])
    assert few.sum(axis=1)[[14, 29, 44]] == approx(totals, rel=0.06)
    assert abs(np.log(np.median(few, axis=0) / np.median(courses, axis=0))).mean() < 0.08


@given(st.integers(1, 90), st.integers(1, 90))
def test_representatives_are_distinct_and_in_order_of_size(rows, count):
    courses = np.random.default_rng(rows).random((rows, 3))
    chosen = representatives(courses, count)
    assert len(set(chosen)) == len(chosen) == min(rows, count)
    assert (np.diff(courses[chosen].sum(axis=1)) > 0).all()
