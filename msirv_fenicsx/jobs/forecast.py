"""`forecast` and `backtest`, and the Recife paper's recipe."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from ..data.cases import Cases, Choices, choose, parse_day
from ..data.choices import Columns
from ..errors import InputError, suggest
from ..language import speaking
from ..report.forecast import backtest_page, forecast_page
from ..report.forecast_charts import draw_backtest, draw_fan, draw_paper
from ..store.folder import staged, write_csv, write_rows
from ..weekly.forecasting.backtests import Backtest, origins_since, recent_scores, replay
from ..weekly.forecasting.ensemble import Forecaster, require_extra
from ..weekly.forecasting.exports import EXPORTS
from ..weekly.forecasting.paper import Trial, continued, last_years
from ..weekly.forecasting.predictions import Forecast, predict
from ..weekly.forecasting.scores import Score
from ..weekly.history import HORIZON
from ..weekly.quantiles import NAMES
from ..weekly.record import check_options, read_record

COLUMNS = ("date", *NAMES)
WEEKS = 4


def forecast(
    file: str | Path,
    *,
    place: str | None = None,
    column: Columns = None,
    iso_weeks: bool = False,
    as_of: date | str | None = None,
    fresh: bool = False,
    disease: str | None = None,
    probable: bool = False,
    sparse: bool = False,
    cumulative: bool = False,
    weeks: int = WEEKS,
    seed: int = 0,
    language: str = "en",
    out: str | Path | None = None,
    threshold: float | None = None,
    export: str | Sequence[str] = (),
) -> Forecast:
    """Nowcast a case file's incomplete weeks, and forecast those after the as-of week.

    Args:
        file: Weekly cases, or a case export.
        place, disease: What to take from a file of several.
        column: The name of the counts or the dates; or names by role, as {"onset": "INI_SIN"}.
        iso_weeks: Whether its weeks are those of ISO 8601.
        as_of: Use only what was known on this day. By default, the last day that the file shows.
        fresh: Whether the last weeks are still being typed in, where the file cannot tell.
        probable: Leave out a list's discarded notifications.
        sparse: Whether a table has rows only where there were cases.
        cumulative: Whether its counts are running totals.
        weeks: How far ahead, from 1 to 68.
        seed: Of the random numbers.
        language: "en" or "pt", for figures and notes.
        out: The folder for forecast.csv, nowcast.csv and the report. None writes nothing.
        threshold: A weekly count. The files then give the chance of passing it.
        export: "mosqlimate", "hubverse" or both, to write the forecast as their tables too.

    Example:
        forecast("cases.csv", weeks=8).upper[90]
    """
    check_options(weeks, seed, language)
    if threshold is not None and not 0 <= threshold < 1e9:
        raise InputError(f"--threshold is {threshold}. Give a number of cases a week, from 0 up.")
    exports = [export] if isinstance(export, str) else export
    for name in set(exports) - set(EXPORTS):
        raise InputError(f"--export is '{name}'. {suggest(name, EXPORTS)}")
    choices = choose(
        as_of,
        place=place,
        column=column,
        iso_weeks=iso_weeks,
        disease=disease,
        probable=probable,
        sparse=sparse,
        cumulative=cumulative,
    )
    with speaking(language):
        record = read_record(Path(file), choices, fresh, seed)
        with staged(out, "forecast") as stage:
            result = predict(record, weeks, seed)
            if stage:
                record.nowcast.write(stage)
                _write_forecast(stage, result, threshold)
                location = _location(file, choices, record.cases)
                for name in exports:
                    write_rows(stage / f"{name}.csv", EXPORTS[name](result, record.cases, location))
                title = _title(file, choices)
                scores = recent_scores(record, weeks)
                draw_fan(stage / "forecast", title, record, result)
                forecast_page(title, record, result, scores, threshold).write(stage)
    return result


def backtest(
    file: str | Path,
    since: date | str,
    *,
    place: str | None = None,
    column: Columns = None,
    iso_weeks: bool = False,
    as_of: date | str | None = None,
    fresh: bool = False,
    disease: str | None = None,
    probable: bool = False,
    sparse: bool = False,
    cumulative: bool = False,
    weeks: int = WEEKS,
    seed: int = 0,
    language: str = "en",
    out: str | Path | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Backtest:
    """Forecast from every week that starts on or after `since`, and score against what came.

    `progress` is called with the number of origins done, and their total. The other arguments
    are those of `forecast`.
    """
    check_options(weeks, seed, language)
    choices = choose(
        as_of,
        place=place,
        column=column,
        iso_weeks=iso_weeks,
        disease=disease,
        probable=probable,
        sparse=sparse,
        cumulative=cumulative,
    )
    first = parse_day(str(since), "--backtest")
    assert first
    with speaking(language):
        record = read_record(Path(file), choices, fresh, seed)
        title = _title(file, choices)
        origins = origins_since(file, record, first)
        with staged(out, "backtest") as stage:
            result = replay(record, origins, weeks, Forecaster(seed), progress)
            if stage:
                _write_backtest(stage, result)
                draw_backtest(stage / "backtest", title, record, result)
                backtest_page(title, record, result).write(stage)
    return result


def paper(
    file: Path,
    *,
    fresh: bool = False,
    seed: int = 0,
    language: str = "en",
    out: Path | None = None,
    **reading: Any,
) -> tuple[list[Trial], list[str]]:
    """A trial for each disease that has a column, and notes. `reading` has fields of `Choices`."""
    check_options(HORIZON, seed, language)
    choices = choose(**reading)
    with speaking(language):
        years, notes = last_years(file, choices, fresh)
        require_extra()
        with staged(out, "paper") as stage:
            trials = [continued(name, year, seed) for name, year in years.items()]
            if stage:
                rows = (row for trial in trials for row in _paper_rows(trial))
                write_csv(stage / "paper.csv", ["series", "date", "observed", "pred"], rows)
                draw_paper(stage / "paper", trials)
    return trials, notes


def _paper_rows(trial: Trial) -> list[tuple[object, ...]]:
    """Every week of the year and of the prediction, with a cell empty where it has no value."""
    observed = {week: cases for week, cases in enumerate(trial.year.cases.tolist()) if cases >= 0}
    predicted = dict(enumerate(trial.predicted.tolist(), start=trial.trained))
    return [
        (trial.name, trial.year.sunday(week), observed.get(week), predicted.get(week))
        for week in range(trial.trained + HORIZON)
    ]


def _title(file: str | Path, choices: Choices) -> str:
    counted = choices.column or choices.columns.get("count")
    parts = Path(file).stem, choices.place, counted, choices.disease
    return ", ".join(str(part) for part in parts if part)


def _location(file: str | Path, choices: Choices, cases: Cases) -> str:
    """The place as it was asked for; or else the file's only town, or else the file's name."""
    return choices.place or (min(cases.towns) if len(cases.towns) == 1 else Path(file).stem)


def _rows(made: Forecast) -> list[tuple[object, ...]]:
    """In the order of COLUMNS."""
    return list(zip(made.dates, *made.quantiles.astype(int).T.tolist(), strict=True))


def _rows_by_region(made: Forecast) -> list[tuple[object, ...]]:
    return [(*row, name) for name, of_region in made.regions.items() for row in _rows(of_region)]


def _write_forecast(stage: Path, made: Forecast, threshold: float | None) -> None:
    header = COLUMNS
    rows = _rows(made)
    if threshold is not None:
        header = (*header, "chance_above")
        chances = made.chance_above(threshold).round(3).tolist()
        rows = [(*row, chance) for row, chance in zip(rows, chances, strict=True)]
    write_csv(stage / "forecast.csv", header, rows)
    if made.regions:
        write_csv(stage / "forecast_regions.csv", [*COLUMNS, "region"], _rows_by_region(made))


def _write_backtest(stage: Path, result: Backtest) -> None:
    header = ["method", "origin", *COLUMNS]
    rows = ((made.method, made.origin, *row) for made in result.forecasts for row in _rows(made))
    write_csv(stage / "backtest.csv", header, rows)
    if result.region_scores:
        rows = (
            (made.method, made.origin, *row)
            for made in result.forecasts
            for row in _rows_by_region(made)
        )
        write_csv(stage / "backtest_regions.csv", [*header, "region"], rows)
    write_rows(stage / "scores.csv", [_score_row(score) for score in result.scores])


def _score_row(score: Score) -> dict[str, object]:
    return {
        "method": score.method,
        "horizon": score.horizon or "all",
        "count": score.count,
        "wis": score.wis,
        "relative_wis": score.relative_wis,
        "rmse": score.rmse,
        **{f"coverage_{size}": share for size, share in score.coverage.items()},
    }
