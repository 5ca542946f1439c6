"""How complete each week is, from the delays alone."""

import json
from datetime import date, timedelta

import numpy as np
import pytest
from fresh_lists import START, by_week, dates, listed
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats

from msirv_fenicsx.data.cases.entries import tallied
from msirv_fenicsx.weekly.nowcasting import regimes, triangle
from msirv_fenicsx.weekly.nowcasting.completeness import (
    fading,
    log_hazard_of,
    share_entered,
)
from msirv_fenicsx.weekly.nowcasting.laplace import Gaussian
from msirv_fenicsx.weekly.nowcasting.usual import FILE, usual_hazard

SUNDAY = START.toordinal()
AGES = 6 + 7 * np.arange(20)[::-1]


def shares(cases):
    return share_entered(triangle.log_hazard(cases.entries, cases.as_of, cases.total).mean)


def test_shares_and_log_hazards_are_each_others_inverse():
    assert share_entered(np.log([np.log(2), np.log(10)])) == approx([0.5, 0.9])
    assert share_entered(log_hazard_of(np.array([0, 0.3, 1]))) == approx([0, 0.3, 1], abs=1e-5)
    assert_allclose(fading(np.array([0, 1, 3]), 2)[1], np.exp([-0.5, 0, -1]))


@pytest.mark.parametrize("delay", ["typed", "notified", "infodengue"])
def test_the_usual_delay_is_the_shipped_one_and_goes_on_at_its_last_rate(delay):
    shipped = json.loads(FILE.read_text("utf-8"))
    assert "SINAN" in shipped["credit"] and "InfoDengue" in shipped["credit"]
    lacking = np.exp(-usual_hazard(delay, np.array([-1, 0, 13, 55, 83, 111])))
    assert lacking[:5] == approx([1, *(1 - shipped["shares"][delay][k] for k in (0, 13, 55, 83))])
    assert lacking[5] / lacking[4] == approx(lacking[4] / lacking[3])


def test_delays_are_counted_in_periods_that_end_on_the_as_of_weekday():
    """The as-of date is the Tuesday of the third week."""
    pairs = [(-1, 9), (0, 2), (1, 3), (6, 9), (6, 10), (6, 10), (7, 9), (13, 16), (14, 14)]
    entries = tallied(*(SUNDAY + np.array(pairs).T), True)
    found = triangle.tabled(entries, START + timedelta(16), np.zeros(3))
    cells = [[0, 0, 1], [0, 1, 2], [0, 2, 2], [1, 0, 1], [1, 1, 1], [2, 0, 1]]
    assert np.transpose(found).tolist() == cells
    assert found.period.tolist() == [0, 1, 2, 1, 2, 2]
    unknown_first = triangle.tabled(entries, START + timedelta(16), np.array([np.nan, 0, 0]))
    assert unknown_first.cases.tolist() == [0, 0, 0, 1, 1, 1]


def test_the_holidays_of_2025_are_its_national_days_off_on_working_days():
    days = [date(2025, 1, 1) + timedelta(k) for k in range(365)]
    off = []
    for day in days:  # Each day's count less that of the six before it.
        if triangle.holidays(day) - sum((day - earlier).days < 7 for earlier in off) > (
            day < date(2025, 1, 7)  # New Year's Eve of 2024.
        ):
            off.append(day)
    assert [f"{day:%m-%d}" for day in off] == [
        *("01-01", "03-03", "03-04", "04-18", "04-21", "05-01", "06-19"),
        *("12-24", "12-25", "12-31"),
    ]
    assert [
        triangle.holidays(date(2023, *day)) for day in ((9, 7), (10, 12), (11, 2), (11, 15))
    ] == [1] * 4


@pytest.mark.parametrize(("mean_delay", "weekday"), [(4, 2), (4, 6), (12, 4), (12, 6)])
@pytest.mark.parametrize("growth", [0.8, 1.25])
def test_a_lists_completeness_is_its_delays_whatever_its_trend(
    sample_seed, mean_delay, weekday, growth
):
    rates = 8000 * growth ** (np.arange(14) - 7)
    onset, entered = dates(np.random.default_rng(sample_seed), rates, mean_delay)
    found = shares(listed(onset, entered, START + timedelta(7 * 13 + weekday)))
    days_since = weekday + 1 + 7 * np.arange(3)[::-1, None] - np.arange(7)
    exact = stats.gamma(2, scale=mean_delay / 2).cdf(days_since).mean(axis=1)
    assert found[-3:] == approx(exact, rel=0.15) and found[-3] == approx(exact[0], abs=0.04)


def test_a_week_without_typing_is_seen_in_the_older_weeks(sample_seed):
    onset, entered = dates(np.random.default_rng(sample_seed), np.full(14, 3000), 12)
    as_of = START + timedelta(7 * 14 - 1)
    put_off = (entered > as_of.toordinal() - 7) & (np.arange(len(onset)) % 4 > 0)
    slow = listed(onset, entered + 7 * put_off, as_of)
    true = slow.total / by_week(onset, 14)
    usual = shares(listed(onset, entered, as_of))
    assert (abs(shares(slow) - true) < 0.4 * abs(usual - true))[-3:-1].all()


def test_a_short_list_borrows_the_usual_delay_less_its_holidays():
    def over_usual(saturday, typed):
        day = saturday.toordinal()
        entries = tallied(np.array([day - 5]), np.array([day - 3]), typed)
        gaussian = triangle.log_hazard(entries, saturday, np.array([1.0]))
        return np.exp(gaussian.mean[0]) / usual_hazard(
            "typed" if typed else "notified", np.array(6)
        )

    plain, carnival = date(2025, 2, 22), date(2025, 3, 8)
    assert [over_usual(plain, True), over_usual(carnival, False)] == approx([1, 1], rel=0.1)
    slower = over_usual(carnival, True) / over_usual(plain, True)
    assert slower == approx(np.exp(-2 * triangle.HOLIDAY_EFFECT), rel=0.02)


def test_dates_that_stand_for_weeks_give_the_same_on_each_day_of_the_week():
    onset, entered = dates(np.random.default_rng(0), np.full(5, 20), 9)
    mondays = onset // 7 * 7 + 1, entered // 7 * 7 + 1
    sunday, monday, saturday = (
        shares(listed(*mondays, START + timedelta(d))) for d in (28, 29, 34)
    )
    assert monday == approx(saturday) and sunday[-1] < 0.01 < 0.05 < monday[-1]


def test_infodengues_estimate_is_weighed_against_the_usual_delay():
    usual = Gaussian(np.array([1.0, -1]), np.diag([0, 0.25]))
    reported = np.array([np.nan, 99.5])
    found = regimes._corrected(usual, reported, reported + 99.5)
    error = regimes.ESTIMATE_SD**2 + 0.02 * (0.5 / np.log(2)) ** 2
    gain = 0.25 / (0.25 + error)
    assert found.mean == approx([1, -1 + gain * (np.log(np.log(2)) + 1)])
    assert found.covariance[1, 1] == approx(0.25 * (1 - gain))
    assert regimes._corrected(usual, reported, reported) is usual


def test_each_sources_regimes_share_out_the_whole_chance():
    reported = np.r_[np.full(15, 50.0), np.zeros(5)]
    cases = listed(*dates(np.random.default_rng(0), reported, 5), START + timedelta(139))
    of_list = regimes.of_list(cases.entries, cases.as_of, cases.total)
    of_infodengue = regimes.of_infodengue(AGES, reported, reported + 1, dated=True)
    for possible, _ in of_list, of_infodengue, regimes.of_fresh(AGES):
        assert sum(regime.chance for regime in possible) == approx(1, abs=0.02)
        for _, gaussian, silent in possible:
            assert np.linalg.eigvalsh(gaussian.covariance).min() > -1e-9
            assert share_entered(gaussian.mean[0]) > 0.999
            assert (share_entered(gaussian.mean[20 - silent :]) < 0.2).all()
    assert 5 in [regime.silent_weeks for regime in of_list.regimes]
    assert 5 in [regime.silent_weeks for regime in of_infodengue.regimes]
