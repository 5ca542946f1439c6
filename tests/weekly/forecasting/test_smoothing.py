"""The filters, and what the methods derive from a history."""

from datetime import date

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx
from weekly import SERIES, history, mean_so_far, outbreaks

from msirv_fenicsx.weekly.forecasting.statistical import trend
from msirv_fenicsx.weekly.smoothing import anomaly, kalman_filter, noise, running_mean


def test_noise_is_that_of_counting_and_of_irregular_reporting():
    assert noise(np.log([0.5, 1, 99, 1e12])) == approx(0.0049 + np.array([0.5, 0.5, 0.01, 0]))


def test_the_trend_is_the_conditional_mean_of_its_model_across_a_gap():
    """Against one dense Gaussian conditioning, at counts so large that their noise is constant."""
    logs = 40 + np.random.default_rng(4).normal(0.1, 0.2, 8).cumsum()
    logs[4:6] = np.nan
    advance = np.array([[1, 0.8], [0, 0.8]])
    weeks = range(8 + 25)
    reach = [np.linalg.matrix_power(advance, n)[0] for n in range(len(weeks) + 1)]
    from_start = np.array(reach[1:]) * [10, 0.1]
    from_shocks = [np.ravel([reach[abs(t - s)] * (s <= t) for s in weeks]) for t in weeks]
    effects = np.hstack([from_start, from_shocks * np.tile([0.1, 0.035], len(weeks))])
    covariance = effects @ effects.T
    seen = np.flatnonzero(~np.isnan(logs))
    noisy = covariance[np.ix_(seen, seen)] + 0.07**2 * np.eye(len(seen))
    exact = covariance[8:, seen] @ np.linalg.solve(noisy, logs[seen])
    assert_allclose(trend(history(np.expm1(logs)))[:, 0], exact, 1e-8)


def test_a_first_count_is_judged_by_the_noise_halfway_to_it():
    variance = 100 + 0.8**2 * 0.01 + 0.1**2
    (level,), _ = kalman_filter(np.array([4.0]))
    assert level == approx(4 * variance / (variance + noise(2)), 1e-9)


def test_a_running_mean_forgets_and_passes_over_gaps():
    assert running_mean(np.array([np.nan, 8, np.nan, 3]), 2) == approx([0, 8, 8, 4])


def test_an_anomaly_is_a_bounded_departure_smoothed_twice():
    weather = np.r_[25 + np.sin(np.arange(60)), np.nan, 60, 24]

    def at_each_week(values, memory):
        return np.array([mean_so_far(values[: k + 1], memory) for k in range(len(values))])

    departure = weather - at_each_week(weather, 150)
    scores = np.nan_to_num(departure / (np.sqrt(at_each_week(departure**2, 150)) + 1e-6))
    assert scores.max() > 3
    assert_allclose(
        anomaly(weather), at_each_week(at_each_week(scores.clip(-3, 3), 4), 10), 0, 1e-7
    )


def test_a_history_knows_its_dates_and_what_followed_each_week():
    weeks = history([0, 1, 3, 7], first=date(2023, 12, 24))
    assert (weeks.last, weeks[1:3].start) == (date(2024, 1, 14), date(2023, 12, 31))
    assert [weeks.week_of(date(2023, 12, day)) for day in (23, 24, 30, 31)] == [-1, 0, 0, 1]
    assert_allclose(weeks.future[1, :3], [np.log(4), np.log(8), np.nan])
    assert weeks.future.shape == (4, 25)


def test_the_time_of_year_comes_round_in_a_year():
    angle = history(np.zeros(1462)).angle
    assert angle[1461] - angle[0] == approx(28 * 2 * np.pi)  # 1,461 weeks are 28 years.
    assert history([0], first=date(2015, 1, 11)).angle[0] == approx(angle[1])


def test_the_covariates_of_a_week():
    weeks = history(outbreaks(60), np.sin(np.arange(120)).reshape(60, 2))
    level, growth = weeks.smoothed
    pace = 10 * growth[-1]
    surprise = 3 * (weeks.logs[-1] - level[-1])
    height = (level[-1] - mean_so_far(level, 100)) / 2
    season = np.sin(weeks.angle[-1]), np.cos(weeks.angle[-1])
    weather = [anomaly(column)[-1] for column in weeks.weather.T]
    lately = level[-1] - mean_so_far(level, 8)
    assert weeks.covariates[-1] == approx(
        [pace, surprise, lately, height, *season, pace * height, surprise * height, *weather]
    )
    assert weeks.importance == approx(np.exp(level) ** 0.25 / np.mean(np.exp(level) ** 0.25))


@given(SERIES, st.data())
def test_a_weeks_covariates_do_not_depend_on_later_weeks(cases, data):
    weather = np.random.default_rng(0).choice([20, 24, 29, np.nan], (len(cases), 2))
    whole = history(cases, weather)
    end = data.draw(st.integers(1, len(cases)))
    assert_allclose(whole.covariates[:end], whole[:end].covariates, atol=1e-12)
