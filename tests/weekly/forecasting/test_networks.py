"""The pooled networks, what they see, and the ensemble that they lead."""

from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats
from scipy.special import expit
from weekly import SERIES, history, mean_so_far, outbreaks

from msirv_fenicsx.weekly.forecasting.calibration import learned
from msirv_fenicsx.weekly.forecasting.ensemble import (
    Forecaster,
    since_arrival,
    too_little,
)
from msirv_fenicsx.weekly.forecasting.features import features, holidays
from msirv_fenicsx.weekly.forecasting.networks import changes
from msirv_fenicsx.weekly.forecasting.pooled import FOLDER, pooled, vintage_for, vintages
from msirv_fenicsx.weekly.forecasting.statistical import regression
from msirv_fenicsx.weekly.quantiles import ASCENDING, LEVELS
from msirv_fenicsx.weekly.smoothing import noise

OF_2022 = date(2022, 12, 25)


def test_the_weights_are_small_plain_arrays_with_their_credit():
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) < 2e6
    for day in vintages():
        assert "SINAN" in np.load(FOLDER / f"{day}.npz", allow_pickle=False)["credit"].item()


def test_weights_serve_from_the_last_week_that_they_saw():
    lasts = [date(2020, 12, 20), OF_2022, date(2024, 12, 22)]
    assert [*map(vintage_for, lasts)] == lasts
    assert [vintage_for(last - timedelta(7)) for last in lasts] == [None, *lasts[:-1]]


def test_holidays_fall_in_their_weeks():
    """Carnival was on 2023-02-21, 2024-02-13 and 2025-03-04; Easter 47 days later."""
    weeks = history(np.zeros(160), first=date(2023, 1, 1))
    found = holidays(weeks)
    assert [str(weeks.sunday(week)) for week in np.flatnonzero(found[:, 2])] == [
        *("2023-02-19", "2023-04-02", "2023-12-24"),
        *("2024-02-11", "2024-03-24", "2024-12-22"),
        *("2025-03-02", "2025-04-13", "2025-12-21"),
    ]
    assert found[0].tolist() == [0, 1, 0, 0, 0, 0, 0]
    assert found[3].tolist() == [0, 0, 0, 0, 0, 0, 1]


def test_each_holiday_is_on_its_day_whatever_the_weekday_of_christmas():
    for year in range(2016, 2028):
        weeks = history([0] * 4, first=date.fromisocalendar(year, 49, 7))
        (week,) = np.flatnonzero(holidays(weeks)[:, 2])
        assert weeks.sunday(week) <= date(year, 12, 26) < weeks.sunday(week + 1)


@pytest.mark.parametrize(("length", "scale"), [(400, 1), (70, 300), (9, 1)])
def test_the_features_of_a_week(length, scale):
    weeks = history(outbreaks(length) * scale)
    levels, growths = weeks.smoothed
    level = levels[-1]
    filled = np.where(np.isnan(weeks.logs), levels, weeks.logs)
    scatter = abs(weeks.logs - np.r_[np.nan, (levels + growths)[:-1]]) / noise(levels) ** 0.5
    expected = [min(level, 7.5) / 2 - 1, np.exp(-level), 5 * growths[-1]]
    expected += [(level - mean_so_far(levels, n)) / 2 for n in (8, 26, 100)]
    expected += [(level - np.log(mean_so_far(np.exp(filled), n))) / 2 for n in (10, 40, 150)]
    expected += [(level - levels.max()) / 3, *(mean_so_far(scatter, n) - 1 for n in (8, 50))]
    expected += [np.exp(-(length - 1) / n) for n in (5, 40)]
    for ahead in 3, 7, 13, 22:
        went = [levels[then + ahead] - levels[then] for then in range(length - 53, -1, -52)][:6]
        expected += [sum(went[:1]) / 2, sum(went) / (len(went) + 1)]
    calendar = np.sin(weeks.angle[-1]), np.cos(weeks.angle[-1]), *holidays(weeks)[-1]
    found = features(weeks)
    assert found.context[-1] == approx([*np.clip(expected, -4, 4), *calendar])
    assert found.recent[-1] == approx(np.r_[[filled[0]] * 14, filled][-14:] - level)


def test_the_features_of_a_wild_series_are_bounded():
    found = features(history([0] * 30 + [1e6] * 30 + [0] * 30))
    assert [found.recent.min(), found.recent.max(), abs(found.context).max()] == [-5, 5, 4]


@given(SERIES, st.data())
def test_a_week_sees_nothing_later_and_nothing_of_other_towns(cases, data):
    end = data.draw(st.integers(1, len(cases)))
    both = history(np.column_stack([cases, cases[::-1]]))
    for whole, early in zip(features(both), features(history(cases[:end])), strict=True):
        assert_allclose(whole[:end, 0], early, atol=1e-9)


def test_a_network_that_has_learned_nothing_gives_students_quantiles():
    weights = {"first": np.zeros((4, 2)), "second": np.zeros((3, 2)), "last": np.zeros((3, 225))}
    found = changes(np, weights, np.ones(2), np.ones(1))
    assert_allclose(found, np.tile(stats.t(5).ppf(LEVELS), (25, 1)), atol=1e-9)


def test_the_forward_pass_is_the_textbooks():
    rng = np.random.default_rng(0)
    shapes = {"gates": (4, 4), "first": (4, 3), "second": (4, 3), "last": (4, 225)}
    weights = {name: rng.normal(0, 1.5, shape) for name, shape in shapes.items()}
    recent = [0.3, -0.7, 1.1]
    context = [0.4, -0.2]
    output = cell = 0
    for value in recent:
        admit, keep, show, candidate = [value, context[0], output, 1] @ weights["gates"]
        cell = expit(2 * keep) * cell + expit(2 * admit) * np.tanh(candidate)
        output = expit(2 * show) * np.tanh(cell)
    hidden = [output, *context]
    for name in "first", "second":
        hidden = [*hidden, 1] @ weights[name]
        hidden = hidden * expit(2 * hidden)
    raw = ([*hidden, 1] @ weights["last"]).reshape(25, 9)
    gaps = np.diff(stats.t(5).ppf([0.5, 0.75, 0.9, 0.95, 0.975]))
    found = changes(np, weights, np.array(recent), np.array(context))
    assert raw.min() < -6 and raw.max() > 3
    assert_allclose(found[:, 0], raw[:, 0])
    for side, columns in (-1, [1, 3, 5, 7]), (1, [2, 4, 6, 8]):
        widths = gaps * np.exp(raw[:, columns].clip(-6, 3))
        assert_allclose(found[:, columns], raw[:, :1] + side * widths.cumsum(axis=1))


@given(SERIES)
def test_every_network_gives_finite_nested_quantiles(cases):
    for vintage in vintages():
        for quantiles in pooled(history(cases), vintage).values():
            assert np.isfinite(quantiles).all() and (np.diff(quantiles[:, ASCENDING]) > 0).all()


def test_the_shipped_networks_still_give_what_they_were_scored_with():
    """The figures are those of release 21e1812, so the features have not changed."""
    made = Forecaster(0)(history(outbreaks(120) * 10, first=date(2022, 1, 2)))
    assert made["lstm"][3].tolist() == [271, 201, 371, 149, 494, 124, 595, 103, 709]


@pytest.mark.parametrize("year", [2022, 2024, 2026])
def test_a_short_rise_in_summer_goes_on_and_a_fall_in_winter_too(year):
    wave = [round(20 * 1.3**k) for k in range(10)]
    rise = Forecaster(0)(history(wave, first=date.fromisocalendar(year - 1, 48, 7)))["ensemble"]
    fall = Forecaster(0)(history(wave[::-1], first=date.fromisocalendar(year, 16, 7)))["ensemble"]
    assert rise[3, 0] > 1.3 * wave[-1] and fall[3, 0] < 0.7 * wave[0]


@pytest.mark.parametrize(("length", "weight"), [(103, 0), (105, learned().regression_weight)])
def test_the_towns_regression_joins_the_networks_after_two_years(length, weight):
    weeks = history(outbreaks(length) * 10, first=date(2022, 1, 2))
    members = pooled(weeks, OF_2022)
    logs = (1 - weight) * sum(members.values()) / 3 + weight * regression(weeks)
    made = Forecaster(0)(weeks, 4)
    assert_allclose(made["ensemble"], np.expm1(logs[:4]).clip(0), atol=0.5)
    assert_allclose(made["lstm"], np.expm1(members["lstm"][:4]).clip(0), atol=0.5)


def test_what_counts_as_too_little():
    assert since_arrival(history([0] * 20 + [1], first=OF_2022)).start == OF_2022 + timedelta(84)
    assert len(since_arrival(history([0] * 5 + [1]))) == 6
    assert "103 of the 104" in too_little(history([1] * 103 + [np.nan]))
    assert "90% of the weeks" in too_little(history([1] * 20 + [0] * 180))
    assert not too_little(history([1] * 104)) and not too_little(history([1] * 21 + [0] * 179))
