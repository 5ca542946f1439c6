"""The baselines, the trend and the regression."""

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats
from weekly import SERIES, history, outbreaks

from msirv_fenicsx.weekly.forecasting.statistical import (
    carried_on,
    expected_error,
    persistence,
    regression,
    seasonal,
    trend,
)

LEVELS = np.array([0.5, 0.25, 0.75, 0.1, 0.9, 0.05, 0.95, 0.025, 0.975])


@pytest.mark.parametrize("method", [persistence, seasonal, trend, regression])
@given(SERIES)
def test_quantiles_are_finite_and_nested_for_any_series(method, cases):
    quantiles = method(history(cases))[:, LEVELS.argsort()]
    assert quantiles.shape == (25, 9) and np.isfinite(quantiles).all()
    assert (np.diff(quantiles) >= -1e-12).all()


def test_persistence_is_the_last_count_with_past_changes_either_way():
    doubling = 2.0 ** np.arange(1, 9) - 1
    quantiles = np.expm1(persistence(history(doubling)))
    assert_allclose(quantiles[:2, :3], [[255, 127, 511], [255, 63, 1023]])
    assert_allclose(quantiles[-1], quantiles[6])  # The longest lag that the series shows.
    both = persistence(history(np.column_stack([doubling, np.ones(8)])), 2)
    assert_allclose(np.expm1(both), np.stack([quantiles[:2], np.ones((2, 9))], axis=-1))
    assert_allclose(np.expm1(persistence(history([7]))), 7)


def test_the_seasonal_baseline_takes_seven_weeks_of_each_earlier_year():
    logs = np.arange(110) / 10
    quantiles = seasonal(history(np.expm1(logs)))
    assert quantiles[0] == approx(np.quantile(logs[np.r_[3:10, 55:62]], LEVELS))
    assert seasonal(history(np.expm1(logs[:9])))[0] == approx(np.quantile(logs[:9], LEVELS))


def test_the_expected_error_grows_with_the_weeks_ahead():
    assert expected_error(np.array(40.0))[[0, 9]] ** 2 == approx([0.0249, 0.0049 + 0.02 * 10**1.2])


def test_the_trends_spread_is_students_scaled_by_its_past_errors():
    cases = outbreaks(40)
    cases[20] *= 1000
    weeks = history(cases)
    medians = carried_on(weeks)[:, 1]
    expected = expected_error(medians[:, None])[:, 1]
    errors = np.minimum(abs(weeks.logs[2:] - medians[:-2]) / expected[:-2], 4)
    weights = np.exp(-np.arange(39, 1, -1) / 100) * np.isfinite(errors)
    size = (np.nansum(weights * errors) + 5) / (weights.sum() + 5)
    law = stats.t(5, medians[-1], size * expected[-1] / stats.t(5).expect(abs))
    assert trend(weeks)[1] == approx(law.ppf(LEVELS), abs=0.004)


@pytest.mark.parametrize("ahead", [1, 6])
def test_the_regression_is_reweighted_least_squares_with_a_ridge(ahead):
    weeks = history(outbreaks(120))
    level = weeks.smoothed.level
    rows = np.flatnonzero(np.isfinite(weeks.logs[ahead:]))
    error = expected_error(level[rows, None])[:, ahead - 1]
    x = weeks.covariates[rows] / error[:, None]
    y = (weeks.logs[rows + ahead] - level[rows]) / error
    ridge = np.sqrt(20) / expected_error(np.array(4.0))[ahead - 1] * np.eye(10)
    robust = 1
    for _ in range(5):
        root = np.sqrt(robust * weeks.importance[rows])
        slopes, *_ = np.linalg.lstsq(np.r_[root[:, None] * x, ridge], np.r_[root * y, [0] * 10])
        robust = 6 / (5 + (y - x @ slopes) ** 2)
    assert regression(weeks)[ahead - 1, 0] == approx(level[-1] + weeks.covariates[-1] @ slopes)


def test_the_trends_intervals_cover_what_they_say(sample_seed):
    """Their width follows the errors so far, which holds the share closer than chance would."""
    rng = np.random.default_rng(sample_seed)
    inside = []
    for _ in range(4):
        whole = history(rng.poisson(200 * np.exp(rng.normal(0, 0.075, 200).cumsum())))
        for end in range(60, 200):
            lower, upper = trend(whole[max(end - 100, 0) : end])[0, 5:7]
            inside.append(lower <= whole.logs[end] <= upper)
    assert 0.86 <= np.mean(inside) <= 0.98


def test_the_regression_learns_from_weather_that_leads_the_cases(sample_seed):
    rng = np.random.default_rng(sample_seed)
    errors = np.zeros(2)
    for _ in range(6):
        warmth = np.convolve(rng.normal(size=330), np.ones(15) / 4, "valid")
        cases = 200 * np.exp(np.convolve(warmth, np.r_[np.zeros(10), np.ones(15) / 15])[:316])
        for k, whole in enumerate([history(cases, warmth[:, None]), history(cases)]):
            for end in range(200, 300, 20):
                errors[k] += abs(whole.logs[end + 7] - regression(whole[:end])[7, 0])
    with_weather, without = errors
    assert with_weather < 0.9 * without
