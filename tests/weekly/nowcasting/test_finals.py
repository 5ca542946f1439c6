"""From completeness to final counts."""

from datetime import date

import numpy as np
from numpy.testing import assert_allclose
from pytest import approx

from msirv_fenicsx.weekly.nowcasting import finals
from msirv_fenicsx.weekly.nowcasting.completeness import Delays, Regime, log_hazard_of
from msirv_fenicsx.weekly.nowcasting.laplace import Gaussian
from msirv_fenicsx.weekly.nowcasting.usual import usual_season


def known(shares, chance=1.0):
    return Regime(chance, Gaussian(log_hazard_of(np.array(shares)), np.zeros((len(shares),) * 2)))


def final_counts(series, regimes, rng, widening=1):
    return finals.final_counts(series, np.zeros(len(series)), Delays(regimes, widening), rng)


def test_the_trends_covariance_is_that_of_its_recursion():
    """Each column of `level` is the effect of one shock of unit size."""
    shocks = iter(np.eye(1 + 3 * 5))
    growth = 0.3 / np.sqrt(1 - 0.6**2) * next(shocks)
    level = 0
    rates = []
    for _ in range(5):
        growth = 0.6 * growth + 0.3 * next(shocks)
        level = level + growth + 0.3 * next(shocks)
        rates.append(level + 0.3 * next(shocks))
    expected = finals.HEIGHT**2 + np.array(rates) @ np.transpose(rates)
    assert_allclose(finals.trend_covariance(5, 0.6, 0.3), expected)


def test_earlier_seasons_are_averaged_with_the_usual_one_and_a_gap_drops_its_year():
    series = np.full(170, 7.0)
    series[112:122] = np.expm1(0.01 * np.arange(10) + 5)  # 52 weeks before the last four: 114 on.
    series[60:70] = np.expm1(0.02 * np.arange(10) + 5)
    series[12] = np.nan
    usual = 0.06 * np.arange(4)
    slope = np.array([-1.5, -0.5, 0.5, 1.5])
    assert finals.expected_season(series, usual) == approx(0.03 * slope, abs=1e-4)
    assert finals.expected_season(series[-55:], usual) == approx(0.06 * slope)


def test_brazils_season_peaks_in_autumn_and_is_not_known_before_it_was_learned():
    ages = np.arange(365)[::-1]
    logs = usual_season(date(2023, 12, 31), ages)
    assert 60 < logs.argmax() < 130 and 230 < logs.argmin() < 300 and 2 < np.ptp(logs) < 3.5
    assert not usual_season(date(2020, 12, 25), ages).any()
    assert usual_season(date(2020, 12, 26), ages).any()


def test_widening_spreads_the_final_counts_about_their_median(sample_seed):
    series = np.r_[np.full(12, 1e5), np.nan]
    narrow, wide = (
        final_counts(series, [known([1] * 13)], np.random.default_rng(sample_seed), factor).draws
        for factor in (1, 2)
    )
    assert np.median(wide, axis=0) == approx(np.median(narrow, axis=0), rel=0.005)
    assert np.log(wide[:, -1]).std() == approx(2 * np.log(narrow[:, -1]).std(), rel=0.01)


def test_with_a_known_share_the_final_count_is_the_reported_over_it(sample_seed):
    shares = [1, 1, 1, 0.8, 0.5, 0.25]
    reported = np.array([7e4, 1e4, 4e4, 8e3, 2e4, 5e3])
    draws, _, _ = final_counts(reported, [known(shares)], np.random.default_rng(sample_seed))
    assert (draws[:, :3] == reported[:3]).all()
    assert draws.mean(axis=0) == approx(reported / shares, rel=0.01)
    negative_binomial = np.sqrt(reported * (1 - np.array(shares))) / shares
    assert draws.std(axis=0) == approx(negative_binomial, rel=0.1)


def test_a_week_of_which_nothing_is_known_follows_the_trend(sample_seed):
    series = np.r_[1000 * 1.2 ** np.arange(12), np.nan]
    draws, _, _ = final_counts(series, [known([1] * 13)], np.random.default_rng(sample_seed))
    assert 1.2**0.5 < np.median(draws[:, -1]) / series[-2] < 1.2


def test_the_counts_choose_among_regimes_and_else_leave_their_chances():
    rng = np.random.default_rng(0)
    whole, thin = known([1] * 8, 0.9), known([1] * 7 + [0.1], 0.1)
    _, _, chances = final_counts(np.r_[np.full(7, 900.0), 90], [whole, thin], rng)
    assert chances[1] > 0.99
    _, _, chances = final_counts(np.r_[np.full(7, 900.0), np.nan], [whole, thin], rng)
    assert chances == approx([0.9, 0.1])
