"""The months after the networks' reach, and the passage to them."""

import subprocess
import sys
from datetime import date

import numpy as np
import pytest
from conftest import read_csv
from hypothesis import given
from numpy.testing import assert_allclose
from pytest import approx
from scipy.special import ndtri
from weekly import SERIES, history, outbreaks, write

from msirv_fenicsx import backtest, forecast
from msirv_fenicsx.weekly.forecasting.calibration import Calibration, learned, rising_season
from msirv_fenicsx.weekly.forecasting.climatology import climatology
from msirv_fenicsx.weekly.forecasting.ensemble import Forecaster
from msirv_fenicsx.weekly.quantiles import ASCENDING, LEVELS, MEDIAN, ends

JUNE = date(2023, 6, 18)
BEFORE_WEIGHTS = date(2017, 6, 18)


def ending(last, cases):
    return history(cases, first=date.fromordinal(last.toordinal() - 7 * (len(cases) - 1)))


def seasons(weeks, peak):
    """Each year alike, with a peak so many weeks after week 0."""
    return np.exp(6 + 2 * np.cos(2 * np.pi * (np.asarray(weeks) - peak) / 52.18)).round()


@pytest.mark.parametrize("peak", [10, 42])
def test_ten_like_years_give_their_own_season_even_against_brazils(peak):
    medians = climatology(ending(JUNE, seasons(range(-521, 1), peak)), 52)[:, MEDIAN]
    assert medians.argmax() + 1 == approx(peak, abs=2)
    assert np.corrcoef(medians, np.log(seasons(range(1, 53), peak)))[0, 1] > 0.97


def test_a_few_weeks_give_brazils_season_with_wider_intervals():
    short, long = (climatology(ending(JUNE, [200] * weeks), 68) for weeks in (3, 520))
    assert ending(JUNE, [1]).sunday(short[:, MEDIAN].argmax() + 1).month == 4
    assert (np.diff(short[:, ends(90)]) > 1.3 * np.diff(long[:, ends(90)])).all()


def test_it_follows_a_trend_and_expects_less_after_a_great_year():
    def peak(sizes):
        cases = seasons(range(-415, 1), 36) * np.repeat(sizes, 52)
        cases[-12:] = seasons(range(-11, 1), 36)  # Today is the same in all.
        return climatology(ending(JUNE, cases), 68)[35, MEDIAN]

    assert peak([1, 1, 1, 5, 5, 5, 1, 1]) > peak([5, 5, 5, 1, 1, 1, 1, 1]) + 0.05
    assert peak([1, 1, 1, 1, 1, 1, 1, 20]) < peak([1, 1, 1, 1, 1, 1, 20, 1]) - 0.3


def test_the_intervals_hold_seasons_of_random_size(sample_seed):
    inside = []
    for sizes in np.random.default_rng(sample_seed).lognormal(0, 0.9, (300, 10)):
        cases = seasons(range(-467, 53), 40) * np.repeat(sizes, 52)
        lower, upper = climatology(ending(JUNE, cases[:468]), 52)[39, ends(90)]
        inside.append(lower <= np.log1p(cases[507]) <= upper)
    assert 0.75 < np.mean(inside) < 0.97


def test_the_passage_starts_as_the_near_forecast_and_ends_as_the_far_without_a_step():
    spread = np.array([0, -1, 1, -2, 2, -3, 3, -4, 4])
    near = np.tile(9 + spread / 4, (25, 1))
    far = np.tile(3.0 + spread, (68, 1))
    blended = learned().quantiles(near, far)
    assert_allclose(blended[:4], near[:4])
    assert_allclose(blended[-1], far[-1], atol=0.02)
    assert abs(np.diff(blended, axis=0)).max() < 0.4
    assert_allclose(learned().quantiles(near, far[:9]), blended[:9])


@pytest.mark.parametrize("last", [JUNE, BEFORE_WEIGHTS])
@given(SERIES)
def test_any_series_gets_68_weeks_of_nested_quantiles(last, cases):
    for quantiles in Forecaster(0)(ending(last, cases), 68).values():
        assert quantiles.shape == (68, 9) and (np.diff(quantiles[:, ASCENDING]) >= 0).all()


@pytest.mark.parametrize("last", [JUNE, BEFORE_WEIGHTS])
@pytest.mark.parametrize("cases", [[0] * 300, ([1] + [0] * 19) * 15])
def test_a_place_with_hardly_a_case_expects_hardly_any(last, cases):
    quantiles = Forecaster(0)(ending(last, cases), 68)["ensemble"]
    assert not quantiles[:, MEDIAN].any() and quantiles.max() < 10


def test_a_longer_forecast_begins_as_the_shorter_and_says_what_it_rests_on(tmp_path):
    path = write(tmp_path / "cases.csv", date(2021, 1, 3), cases=outbreaks(157) * 10)
    short, long = (forecast(path, weeks=weeks, fresh=True) for weeks in (12, 68))
    assert np.array_equal(long.quantiles[:12], short.quantiles) and len(long.dates) == 68
    assert "climatology, from 3.0 year(s)" in long.notes[-1] and long.notes[:-1] == short.notes


def test_a_long_forecast_from_before_the_weights_needs_no_jax(tmp_path):
    write(tmp_path / "cases.csv", cases=outbreaks(200))
    script = (
        "import sys; from msirv_fenicsx import forecast;"
        "assert forecast('cases.csv', weeks=68).method == 'ensemble' and 'jax' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_a_backtest_scores_every_week_to_68(tmp_path):
    path = write(tmp_path / "cases.csv", cases=seasons(range(280), 14))
    result = backtest(path, "2018-12-23", weeks=68, out=tmp_path / "out")
    last = {score.method: score for score in result.scores if score.horizon == 68}
    assert last["ensemble"].count == 5 and last["ensemble"].relative_wis < 0.7
    assert {row["horizon"] for row in read_csv(tmp_path / "out/scores.csv")} > {"1", "68"}


def test_a_long_forecasts_page_says_what_it_shows_and_lists_some_weeks(tmp_path):
    path = write(tmp_path / "town.csv", date(2021, 1, 3), cases=outbreaks(157) * 10)
    made = forecast(path, weeks=68, out=tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert "Forecast: town" in page and "They reach only 26 week(s) ahead" in page
    listed = [week for week, day in enumerate(made.dates, 1) if f">{day}<" in page]
    assert listed == [1, 2, 3, *range(4, 69, 4)]


def test_only_a_rising_season_with_cases_takes_the_bias_and_only_some_months_ahead():
    flat = np.tile(3 + 0.8 * ndtri(LEVELS), (40, 1))

    def bias(last, cases):
        rising = rising_season(ending(last, np.full(60, cases)))
        return Calibration(0, 0.5, 1).quantiles(flat, flat, rising) - flat

    in_january = bias(date(2024, 1, 28), 1e6)
    assert_allclose(in_january[11], 0.5, rtol=0.01)
    assert not in_january[[0, 3, 24, 35]].any()
    assert not bias(date(2024, 7, 7), 50.0).any() and not bias(date(2024, 1, 21), 0.0).any()
