import subprocess
import sys
from datetime import date, timedelta

import numpy as np
import pytest
from conftest import read_csv
from weekly import numbers, write

from msirv_fenicsx import InputError, backtest, forecast
from msirv_fenicsx.cli import main
from msirv_fenicsx.data.cases import Choices
from msirv_fenicsx.jobs.forecast import paper
from msirv_fenicsx.weekly.record import read_record

HEADER = "date,pred,lower_50,upper_50,lower_80,upper_80,lower_90,upper_90,lower_95,upper_95"
RECENT = date(2020, 1, 5)


def sunday(week):
    return date(2015, 1, 4) + timedelta(weeks=week)


def expected(weeks):
    return np.exp(5 + 1.5 * np.sin(2 * np.pi * np.asarray(weeks) / 52.18))


def seasons(count, seed=0):
    return np.random.default_rng(seed).poisson(expected(range(count))).astype(float)


def test_a_forecast_foresees_the_turn_of_the_season(tmp_path, sample_seed):
    path = write(tmp_path / "cases.csv", cases=seasons(270, sample_seed))
    made = forecast(path, weeks=25, seed=sample_seed, out=tmp_path / "out")
    assert (made.method, made.origin, made.dates[-1]) == ("ensemble", sunday(269), sunday(294))
    truth = expected(range(270, 295))
    assert made.median[:4] == pytest.approx(truth[:4], rel=0.15)
    assert made.median[-1] < made.median[3] / 2
    assert (tmp_path / "out" / "forecast.csv").read_text().splitlines()[0] == HEADER
    rows = read_csv(tmp_path / "out" / "forecast.csv")
    assert [int(row["upper_80"]) for row in rows] == made.upper[80].tolist()
    order = [*(made.lower[n] for n in (95, 90, 80, 50)), made.median, *made.upper.values()]
    assert (np.diff(order, axis=0) >= 0).all()
    assert (tmp_path / "out" / "forecast.png").is_file()


def test_the_lstm_alone_learns_the_season(tmp_path, sample_seed):
    path = write(tmp_path / "cases.csv", cases=seasons(270, sample_seed))
    result = backtest(path, sunday(257), seed=sample_seed)
    assert next(s for s in result.scores if s.method == "lstm" and not s.horizon).relative_wis < 0.5


def test_a_seed_gives_the_same_forecast_in_another_process_without_mpi(tmp_path):
    path = write(tmp_path / "cases.csv", cases=seasons(120))
    script = (
        "import sys; from msirv_fenicsx.cli import main;"
        "assert main(['forecast', 'cases.csv', '--seed', '7', '--weeks', '25']) == 0;"
        "assert not {'dolfinx', 'mpi4py', 'petsc4py', 'gmsh'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    made = forecast(path, seed=7, weeks=25, out=tmp_path / "again")
    first = read_csv(tmp_path / "results" / "cases-forecast" / "forecast.csv")
    assert first == read_csv(tmp_path / "again" / "forecast.csv")
    assert numbers(made) != numbers(forecast(path, seed=8, weeks=25))


def test_changing_the_future_changes_no_earlier_forecast(tmp_path):
    """Across a retraining, a gap in the cases, and gaps in the weather that span the change."""
    random = np.random.default_rng(3)
    past = {
        "cases": seasons(135),
        "temperature": random.normal(26, 2, 135),
        "rainfall": random.gamma(2, 9, 135),
    }
    past["cases"][[40, 41, 122]] = past["temperature"][125:127] = past["rainfall"][:126] = np.nan
    other = {name: values.copy() for name, values in past.items()}
    other["cases"][126:] *= 40
    other["temperature"][126:] = 12
    other["rainfall"][126:] = np.nan
    one, two = (
        backtest(write(tmp_path / "cases.csv", **columns), sunday(110)).forecasts
        for columns in (past, other)
    )
    assert sunday(122) not in {made.origin for made in one}
    assert {made.method for made in one} == {"ensemble", "lstm", "persistence", "seasonal"}
    for made, changed in zip(one, two, strict=True):
        same = numbers(made) == numbers(changed)
        assert same if made.origin <= sunday(125) else made.method == "seasonal" or not same
    cut = write(tmp_path / "cut.csv", **{name: values[:124] for name, values in past.items()})
    retrained = next(made for made in one if made.origin == sunday(123))
    assert numbers(forecast(cut)) == numbers(retrained)


def test_weather_is_read_by_week_with_its_gaps_left_open(tmp_path):
    path = write(tmp_path / "c.csv", cases=[1, 2, 3], temperature=[20, np.nan, 30], rain=[7, 0, 14])
    weather = read_record(path, Choices()).history.weather
    np.testing.assert_allclose(weather.T, [[20, np.nan, 30], np.log([2, 1, 3])])


def test_unusable_weather_is_left_out_with_a_word(tmp_path):
    made = forecast(write(tmp_path / "c.csv", cases=[1, 2, 3], temperature=[80, 81, 82]))
    assert "not used" in made.notes[0] and "Fahrenheit" in made.notes[0]


@pytest.mark.parametrize(
    ("cases", "why", "median"),
    [
        ([30], "1 of the 104 weeks", 30),
        ([30] * 60, "60 of the 104 weeks", 30),
        ([0] * 150 + [30] * 40, "48 of the 104 weeks", 30),
        ([0] * 200, "100% of the weeks have no case", 0),
        (([1] + [0] * 19) * 10, "95% of the weeks have no case", 0),
    ],
)
def test_too_little_gets_the_trend_and_a_word_of_why(tmp_path, cases, why, median):
    made = forecast(write(tmp_path / "cases.csv", cases=cases))
    assert made.method == "trend" and why in made.notes[-1]
    assert (made.median == median).all()


def test_a_backtest_of_zeros_has_no_lstm_and_no_ratio(tmp_path, capsys):
    path = write(tmp_path / "cases.csv", cases=[0] * 30)
    assert main(["forecast", str(path), "--backtest", "2015-06-01", "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr()
    assert "lstm" not in printed.out and "the LSTM is not scored" in printed.err
    assert (tmp_path / "backtest.csv").read_text().splitlines()[0] == f"method,origin,{HEADER}"
    assert read_csv(tmp_path / "backtest.csv")[0]["origin"] == "2015-06-07"
    assert {row["relative_wis"] for row in read_csv(tmp_path / "scores.csv")} == {""}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--weeks", "0"], "from 1 to 68"),
        (["--weeks", "69"], "from 1 to 68"),
        (["--seed", "-1"], "from 0 to"),
        (["--backtest", "soon"], "not a date"),
        (["--backtest", "2014-01-01"], "from 2015-01-04 to 2015-01-11"),
        (["--backtest", "2015-01-18"], "from 2015-01-04 to 2015-01-11"),
        (["--paper"], "needs 20 weeks"),
        (["--paper", "--weeks", "3"], "Leave out"),
    ],
)
def test_bad_options_are_named(tmp_path, capsys, options, message):
    path = write(tmp_path / "cases.csv", cases=[3, 4, 5])
    assert main(["forecast", str(path), "--out", str(tmp_path / "out"), *options]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_only_training_needs_jax_and_the_message_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "jax", None)
    assert forecast(write(tmp_path / "new.csv", cases=seasons(450))).method == "ensemble"
    with pytest.raises(InputError, match=r'pip install "\.\[forecast\]"'):
        forecast(write(tmp_path / "old.csv", cases=seasons(150)))


def test_the_papers_recipe_continues_a_wave_from_the_first_nine_tenths(tmp_path):
    wave = np.round(100 + 50 * np.sin(2 * np.pi * np.arange(80) / 8))
    wave[31] = np.nan
    path = write(tmp_path / "cases.csv", dengue=wave, zika=np.zeros(80))
    (trial,), notes = paper(path, out=tmp_path)
    assert (trial.name, trial.year.start, trial.trained) == ("dengue", sunday(28), 47)
    assert trial.deviation == pytest.approx(np.nanstd(wave[28:75]))
    assert trial.baseline_rmse == pytest.approx(np.sqrt(np.mean((wave[75:] - wave[74]) ** 2)))
    assert trial.rmse < 0.1 * trial.baseline_rmse
    assert "zika is left out" in notes[-1]
    assert sum(row["pred"] != "" for row in read_csv(tmp_path / "paper.csv")) == 25


def test_on_recife_the_ensemble_beats_persistence_and_covers_what_it_says(shared, sample_seed):
    path = shared / "recife/dengue_by_bairro_wide_2013-2022.csv"
    result = backtest(path, "2021-01-01", seed=sample_seed)
    for scores in result.scores, result.region_scores:
        overall = next(s for s in scores if s.method == "ensemble" and not s.horizon)
        assert overall.relative_wis < 0.9 and 0.85 <= overall.coverage[90] <= 0.98


def test_a_backtest_takes_the_weights_of_its_time_and_nothing_later(tmp_path):
    counts = np.random.default_rng(0).poisson([30, 3], (170, 2))
    changed = np.where(np.arange(170)[:, None] > 150, 40 * counts, counts)
    one, two = (
        backtest(write(tmp_path / "c.csv", RECENT, north=c[:, 0], south=c[:, 1]), "2020-12-06")
        for c in (counts, changed)
    )
    for made, other in zip(one.forecasts, two.forecasts, strict=True):
        same = numbers(made) == numbers(other)
        assert (
            same
            if made.origin <= RECENT + timedelta(weeks=150)
            else made.method == "seasonal" or not same
        )
    said = " ".join(one.notes)
    assert "2020-12-06 to 2020-12-13: the town's own history alone" in said
    assert "2020-12-20 to 2022-12-18: the pooled" in said and "week of 2022-12-25" in said
    cut = forecast(write(tmp_path / "c.csv", RECENT, north=counts[:100, 0], south=counts[:100, 1]))
    assert numbers(cut) == numbers(
        next(made for made in one.forecasts if made.origin == cut.origin)
    )


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_files_and_the_page(msirv, opened, tmp_path, language):
    counts = np.tile([[36, 5], [44, 3], [40, 4], [41, 3]], (50, 1))
    path = write(tmp_path / "c.csv", RECENT, **{"<i>Norte": counts[:, 0], "=Sul": counts[:, 1]})
    options = "--language", language, "--out", "o"
    assert "over 44" in msirv("forecast", path, "--threshold", 44, *options).stdout
    town, regions = (read_csv(tmp_path / f"o/forecast{end}.csv") for end in ("", "_regions"))
    assert 0.3 < float(town[0].pop("chance_above")) < 0.7 and [*regions[0]] == [*town[0], "region"]
    assert [row["region"] for row in regions[::4]] == ["<i>Norte", "'=Sul"]
    page = opened(tmp_path / "o")
    page.fill("input[type=search]", "sul")
    assert page.locator(".chart b").last.inner_text().startswith("=Sul: ")
    assert ("Persistence" in page.inner_text("main")) == (language == "en") and not page.locator(
        "i"
    ).count()

    msirv("forecast", path, "--backtest", "2023-09-01", *options)
    rows = read_csv(tmp_path / "o/backtest_regions.csv")
    assert [*rows[0]] == [*read_csv(tmp_path / "o/backtest.csv")[0], "region"]
