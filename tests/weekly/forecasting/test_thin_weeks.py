"""Forecasts from files whose last weeks are still being notified."""

import sys
from datetime import date, timedelta
from types import SimpleNamespace

import numpy as np
import pytest
from conftest import ROOT, read_csv
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats
from weekly import history, numbers, write

from msirv_fenicsx import InputError, backtest, forecast
from msirv_fenicsx.cli import main
from msirv_fenicsx.data.cases import Choices
from msirv_fenicsx.weekly.forecasting.backtests import recent_scores
from msirv_fenicsx.weekly.forecasting.ensemble import Forecaster
from msirv_fenicsx.weekly.forecasting.predictions import (
    _starts,
    completed,
    nowcast_error,
    predict,
    widened,
)
from msirv_fenicsx.weekly.forecasting.statistical import carried_on
from msirv_fenicsx.weekly.nowcasting.nowcast import Nowcast
from msirv_fenicsx.weekly.quantiles import LEVELS
from msirv_fenicsx.weekly.record import Record, read_record

START = date(2024, 1, 7)
THURSDAY = START + timedelta(weeks=11, days=4)


def sunday(week):
    return START + timedelta(weeks=week)


def write_list(path, seed=0, start=START, until=date.max):
    """A rise by a fifth a week from 30 cases, of which a third are in the south."""
    rng = np.random.default_rng(seed)
    lines = ["DT_SIN_PRI,DT_NOTIFIC,DT_DIGITA,NM_BAIRRO"]
    for day in range(7 * 16):
        onset = start + timedelta(day)
        for _ in range(rng.poisson(30 / 7 * 1.2 ** (day // 7))):
            notified = onset + timedelta(int(rng.poisson(2)))
            typed = notified + timedelta(int(rng.exponential(5)))
            region = "Sul" if rng.random() < 1 / 3 else "Norte"
            if typed <= until:
                lines.append(f"{onset},{notified},{typed},{region}")
    path.write_text("\n".join(lines))
    return path


def test_independent_normal_errors_add_in_square():
    scores = stats.norm.ppf(LEVELS)
    found = widened(np.array([5 + 0.3 * scores]), np.array([0.4 * scores]))
    assert_allclose(found, [stats.norm(5, 0.5).ppf(LEVELS)])


def test_the_nowcasts_error_is_what_its_draws_do_to_the_trend():
    weeks = history([400, 500, 450, 500, np.nan])
    draws = np.column_stack([np.full(41, 520), np.linspace(400, 800, 41)])
    assert completed(weeks, draws[20]).cases.tolist() == [400, 500, 450, 520, 600]
    trends = [carried_on(completed(weeks, draws[round(40 * level)]))[-1] for level in LEVELS]
    assert_allclose(nowcast_error(weeks, draws), np.transpose(trends - trends[0]), atol=1e-9)


def test_a_fresh_list_is_forecast_to_rise_from_the_week_after_its_last_day(tmp_path, sample_seed):
    made = forecast(write_list(tmp_path / "l.csv", sample_seed, until=THURSDAY), seed=sample_seed)
    assert (made.nowcast.as_of, made.origin, made.dates[0]) == (THURSDAY, sunday(11), sunday(12))
    assert made.nowcast.reported[-1] < 50 and made.median[0] == approx(30 * 1.2**12, rel=0.45)
    assert sum(region.median[0] for region in made.regions.values()) == made.median[0]


def test_a_whole_list_as_of_a_day_gives_what_the_list_cut_then_gives(tmp_path):
    whole = forecast(write_list(tmp_path / "whole.csv"), as_of=str(THURSDAY))
    cut = forecast(write_list(tmp_path / "cut.csv", until=THURSDAY))
    assert numbers(whole) == numbers(cut)
    assert np.array_equal(whole.nowcast.draws, cut.nowcast.draws)


@pytest.mark.parametrize("fresh", [False, True])
def test_later_counts_and_weather_do_not_reach_an_earlier_day(tmp_path, fresh):
    rng = np.random.default_rng(0)
    columns = {"cases": rng.poisson(80, 130), "temperature": rng.normal(25, 3, 130).round(1)}
    columns["temperature"][120:] = 99  # Which would be refused.
    day = sunday(120) + timedelta(2)
    whole = forecast(write(tmp_path / "c.csv", START, **columns), as_of=day, fresh=fresh)
    earlier = {name: values[:120] for name, values in columns.items()}
    cut = forecast(write(tmp_path / "c.csv", START, **earlier), as_of=day, fresh=fresh)
    assert (numbers(whole), whole.notes) == (numbers(cut), cut.notes)
    assert whole.dates[0] == sunday(121) and "uses the weather" in whole.notes[-1]


def test_a_short_list_of_2012_needs_neither_later_weights_nor_jax(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "jax", None)
    made = forecast(write_list(tmp_path / "l.csv", start=date(2012, 1, 1)), as_of="2012-03-22")
    assert made.method == "trend" and "own history alone" in " ".join(made.notes)
    assert (np.diff([made.nowcast.quantiles[-1, 0], *made.median]) > 0).all()


def test_a_backtest_scores_no_incomplete_week(tmp_path):
    path = write_list(tmp_path / "l.csv", until=THURSDAY)
    first_incomplete = forecast(path).nowcast.whole_until
    result = backtest(path, sunday(2))
    assert first_incomplete <= sunday(9)
    assert max(made.dates[-1] for made in result.forecasts) == first_incomplete - timedelta(7)
    assert f"from {first_incomplete} are incomplete" in " ".join(result.notes)
    with pytest.raises(InputError, match="needs two whole weeks"):
        backtest(path, START, as_of=sunday(1))


def test_a_fresh_infodengue_file_is_forecast_past_its_newest_week(tmp_path):
    path = write(tmp_path / "c.csv", START, casos=[100] * 9 + [60, 9], casos_est=[100] * 11)
    for made in forecast(path), forecast(path, column="casos_est"):
        assert made.dates[0] == sunday(11) and made.median[0] == approx(100, rel=0.25)


def test_a_last_week_of_zero_gets_a_note_and_fresh_mends_it(tmp_path, sample_seed):
    counts = [5, 6, 7, 10, 16, 25, 40, 59, 82, 103, 0]
    path = write(tmp_path / "c.csv", START, cases=counts)
    assert "2024-03-17 falls implausibly" in forecast(path).notes[0]
    made = forecast(path, fresh=True, seed=sample_seed)
    assert made.lower[50][0] < 133 * 1.3 and made.upper[50][0] > 133  # What 119 there would give.


def test_the_list_that_ends_on_a_thursday(sample_seed):
    """Its last week has 13 of an eventual 78, and the complete list gives 84, 88, 88 and 82."""
    path = ROOT.parent / "shared/inputs/02_fresh_list.csv"
    if not path.exists():
        pytest.skip("../shared/inputs is absent")
    made = forecast(path, seed=sample_seed)
    lower, upper = made.nowcast.quantiles[-1, 3:5]
    assert 40 < lower < 78 < upper < 110 and "corrected by the list's own delays" in made.notes[-2]
    assert (made.median > 55).all() and (made.upper[50] > [84, 88, 88, 82]).all()


def test_the_command_prints_and_shows_the_nowcast(opened, tmp_path, capsys):
    path = write_list(tmp_path / "l.csv")
    options = "--as-of", "28/03/2024", "--language", "pt", "--out", str(tmp_path / "o")
    assert main(["forecast", str(path), *options]) == 0
    assert "Nowcast, as of 2024-03-28" in capsys.readouterr().out
    newest = read_csv(tmp_path / "o/nowcast.csv")[-1]
    assert newest["date"] == "2024-03-24" and int(newest["reported"]) < int(newest["lower_95"])
    page = opened(tmp_path / "o")
    assert page.inner_text(".numbers dt") == newest["pred"]
    assert page.inner_text("h2") == "A situação em 28/03/2024"
    assert page.locator(".key", has_text="Data de referência: 28/03/2024").count() == 3


def test_weeks_that_the_file_does_not_reach_are_forecast_across(tmp_path):
    path = write(tmp_path / "c.csv", START, cases=[20, 30, 40, 55, 70])
    later = forecast(path, as_of=sunday(7), weeks=2)
    assert later.dates[0] == sunday(8)
    assert np.array_equal(later.quantiles, forecast(path, weeks=5).quantiles[3:])
    assert len(forecast(path, as_of=sunday(40), weeks=25).dates) == 25


def test_the_options_of_reading_reach_the_forecast(tmp_path):
    path = write(tmp_path / "c.csv", START, cases=50 * np.arange(1, 12))
    assert forecast(path, cumulative=True).nowcast.reported.tolist() == [50] * 3
    assert backtest(path, sunday(5), cumulative=True).scores[-2].wis == 0


@pytest.mark.parametrize(
    ("widths", "newest", "first", "starts"),
    [
        ([0, 0, 0], 1, START, [0]),
        ([0.1, 0.59, 0.61, 1], 0.01, START, [0, 2]),
        ([0.1, 0.59, 0.61, 1], 0.009, START, [1, 2]),
        ([1] * 9, 0, START, [1, 4]),
        ([1, 1], 0.5, START, [0, 1]),
        ([0.1, 0.59, 0.61, 1], 0.5, date(2020, 10, 18), [0]),  # Weights serve its last week alone.
    ],
)
def test_forecasts_start_from_the_newest_week_seen_and_from_a_well_known_one(
    widths, newest, first, starts
):
    quantiles = np.expm1(3 + np.outer(widths, LEVELS / 0.8))
    completeness = np.r_[np.ones(len(widths) - 1), newest]
    now = SimpleNamespace(weeks=widths, completeness=completeness, quantiles=quantiles)
    record = SimpleNamespace(nowcast=now, history=history([5] * 10, first=first))
    assert _starts(record) == starts


@pytest.mark.parametrize(("first", "share"), [(START, 0.6), (date(2012, 1, 1), 1)])
def test_the_forecast_is_the_mean_from_its_starts_each_widened_by_the_nowcast(first, share):
    weeks = history([300, 400, 500, 600, 400, 100], first=first)
    draws = np.outer(np.linspace(0, 2, 101), [0, 300, 800]).round() + np.array([600, 400, 100])
    sundays = tuple(map(weeks.sunday, (3, 4, 5)))
    shares = np.array([1, 0.5, 0.1])
    day = weeks.last
    now = Nowcast(day, day, sundays, weeks.cases[3:], draws, shares, np.zeros(3), np.ones(3))
    filled = history([300, 400, 500, 600, 700, 900], first=first)
    logs = widened(Forecaster(0).logs(filled)["ensemble"], share * nowcast_error(filled, draws))[:3]
    if first == START:
        logs = (logs + Forecaster(0).logs(filled[:4])["ensemble"][2:5]) / 2
    cases = SimpleNamespace(disease="dengue")
    made = predict(Record(weeks, (), weeks, now, (), cases), 3, 0)
    assert_allclose(made.quantiles, np.expm1(logs), atol=0.5)


def test_a_pages_scores_come_from_the_last_26_whole_weeks_that_weights_serve(tmp_path):
    def count(first):
        path = write(tmp_path / "c.csv", first, cases=[5] * 40)
        return recent_scores(read_record(path, Choices()), 1)[0].count

    assert [count(START), count(date(2020, 4, 12))] == [26, 3]


def test_the_page_counts_the_weeks_that_its_record_rests_on(tmp_path):
    path = write(tmp_path / "c.csv", START, cases=[20, 25, 22, 30, 28, 31])
    forecast(path, out=tmp_path / "out")
    assert "from 5 recent whole week(s)" in (tmp_path / "out/report.html").read_text("utf-8")
