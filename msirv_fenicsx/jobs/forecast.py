"""`forecast` and `backtest`, and the Recife paper's recipe."""

from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path

from ..forecast.ensemble import require_extra
from ..forecast.history import HORIZON, INTERVALS
from ..forecast.inputs import check_options, read_history
from ..forecast.paper import Trial, continued, last_years
from ..forecast.predictions import Backtest, Forecast, origins_since, predict, replay
from ..language import speaking
from ..report.forecast import draw_backtest, draw_fan, draw_paper
from ..store.folder import staged, write_csv

COLUMNS = ("date", "pred", *(f"{end}_{size}" for size in INTERVALS for end in ("lower", "upper")))
WEEKS = 4


def forecast(
    file: str | Path,
    *,
    place: str | None = None,
    column: str | None = None,
    weeks: int = WEEKS,
    seed: int = 0,
    language: str = "en",
    out: str | Path | None = None,
) -> Forecast:
    """Forecast the weeks after the end of a case file.

    Args:
        file: Weekly cases, or a case export.
        place, column: What to take from a file of several.
        weeks: How far ahead, from 1 to 25.
        seed: Of the random numbers.
        language: "en" or "pt", for figures and notes.
        out: The folder for forecast.csv and its figure. With None, nothing is written.

    Example:
        forecast("cases.csv", weeks=8).upper[90]
    """
    check_options(weeks, seed, language)
    with speaking(language):
        history, notes = read_history(Path(file), place, column)
        require_extra()
        with staged(out, "forecast") as stage:
            result = predict(history, weeks, seed, notes)
            if stage:
                write_csv(stage / "forecast.csv", COLUMNS, _rows(result))
                draw_fan(stage / "forecast", _title(file, place, column), history, result)
    return result


def backtest(
    file: str | Path,
    since: date | str,
    *,
    place: str | None = None,
    column: str | None = None,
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
    with speaking(language):
        history, notes = read_history(Path(file), place, column)
        origins = origins_since(file, history, since)
        require_extra()
        with staged(out, "backtest") as stage:
            result = replay(history, origins, weeks, seed, notes, progress)
            if stage:
                _write_backtest(stage, result)
                draw_backtest(stage / "backtest", _title(file, place, column), history, result)
    return result


def paper(
    file: Path,
    *,
    place: str | None = None,
    column: str | None = None,
    seed: int = 0,
    language: str = "en",
    out: Path | None = None,
) -> tuple[list[Trial], list[str]]:
    """A trial for `column`, or else for each disease that has a column, and notes."""
    check_options(HORIZON, seed, language)
    with speaking(language):
        years, notes = last_years(file, place, column)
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


def _rows(made: Forecast) -> Iterator[tuple[object, ...]]:
    ends = (end[size] for size in INTERVALS for end in (made.lower, made.upper))
    return zip(made.dates, *(map(int, values) for values in (made.median, *ends)), strict=True)


def _title(file: str | Path, place: str | None, column: str | None) -> str:
    return ", ".join(str(part) for part in (Path(file).stem, place, column) if part)


def _write_backtest(stage: Path, result: Backtest) -> None:
    rows = ((made.method, made.origin, *row) for made in result.forecasts for row in _rows(made))
    write_csv(stage / "backtest.csv", ["method", "origin", *COLUMNS], rows)
    header = ["method", "horizon", "count", "wis", "relative_wis", "rmse"]
    scores = (
        [s.method, s.horizon or "all", s.count, s.wis, s.relative_wis, s.rmse, *s.coverage.values()]
        for s in result.scores
    )
    write_csv(stage / "scores.csv", [*header, *(f"coverage_{size}" for size in INTERVALS)], scores)
