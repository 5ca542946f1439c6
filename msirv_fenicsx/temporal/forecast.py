"""Forecasts of weekly cases from a case file, and backtests of them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from ..data.text import parse_date
from ..errors import InputError
from ..language import speaking, tr
from ..results.folder import OutputFolder, write_csv
from .charts import draw_backtest, draw_fan
from .ensemble import Forecaster, require_extra, since_arrival, too_little
from .history import INTERVALS, Array, History
from .inputs import check_options, read_history
from .scores import Score, score

COLUMNS = ("date", "pred", *(f"{end}_{size}" for size in INTERVALS for end in ("lower", "upper")))
WEEKS = 4


@dataclass(frozen=True, eq=False)
class Forecast:
    """Cases in the weeks that start on `dates`. `lower` and `upper` go by 50, 80, 90 and 95."""

    method: str
    origin: date
    dates: tuple[date, ...]
    median: Array
    lower: Mapping[int, Array]
    upper: Mapping[int, Array]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Backtest:
    """Each method's forecast from each origin, and its scores."""

    forecasts: tuple[Forecast, ...]
    scores: tuple[Score, ...]
    notes: tuple[str, ...]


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
    """Forecast the `weeks` after the end of a case file; with `out`, write the results there."""
    check_options(weeks, seed, language)
    with speaking(language):
        history, notes = read_history(Path(file), place, column)
        require_extra()
        if why := too_little(history):
            notes.append(tr("The forecast is the smoothed trend alone: {why}.", why=why))
        elif not np.isnan(since_arrival(history).weather).all():
            notes.append(tr("The forecast uses the weather in the file."))
        with staged(out, "forecast") as stage:
            quantiles = Forecaster(seed)(history)["ensemble"][:weeks]
            origin = history.sunday(len(history) - 1)
            result = _labelled("trend" if why else "ensemble", origin, quantiles, notes)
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

    `progress` is called with the number of origins done, and their total.
    """
    check_options(weeks, seed, language)
    with speaking(language):
        history, notes = read_history(Path(file), place, column)
        origins = _origins(file, history, since)
        require_extra()
        with staged(out, "backtest") as stage:
            forecaster, made = Forecaster(seed), []
            for origin in origins:
                made.append(forecaster(history[: origin + 1]))
                if progress:
                    progress(len(made), len(origins))
            forecasts = tuple(
                _labelled(method, history.sunday(at), rows[: min(weeks, len(history) - 1 - at)], [])
                for at, methods in zip(origins, made, strict=True)
                for method, rows in methods.items()
            )
            notes += _notes_on_origins(history, origins)
            result = Backtest(forecasts, score(history, origins, made, weeks), tuple(notes))
            if stage:
                _write_backtest(stage, result)
                draw_backtest(stage / "backtest", _title(file, place, column), history, result)
    return result


@contextmanager
def staged(out: str | Path | None, job: str) -> Iterator[Path | None]:
    """The folder to write a job's files into, if they are wanted."""
    if out is None:
        yield None
    else:
        with OutputFolder(Path(out), job, [f"{job}.csv", f"{job}.png"]) as folder:
            yield folder.stage


def _origins(file: str | Path, history: History, since: date | str) -> list[int]:
    """The weeks to forecast from: those with a count, and with a later week to score."""
    try:
        first = parse_date(str(since))
    except ValueError as error:
        raise InputError(f"--backtest: {error}") from None
    known = np.flatnonzero(~np.isnan(history.cases[:-1])).tolist()
    if not known:
        raise InputError(f"{file} has one week of cases. A backtest needs at least two.")
    if not history.start - timedelta(weeks=1) < first <= history.sunday(known[-1]):
        raise InputError(
            f"{file}: --backtest {first} is outside the weeks that can be forecast from. "
            f"Give a date from {history.start} to {history.sunday(known[-1])}."
        )
    return [week for week in known if history.sunday(week) >= first]


def _notes_on_origins(history: History, origins: list[int]) -> list[str]:
    reasons = [(at, why) for at in origins if (why := too_little(history[: at + 1]))]
    if not reasons:
        return []
    note = tr(
        "From {count} of {total} origins the ensemble is the smoothed trend alone, and the LSTM "
        "is not scored. At the last of them, {origin}, {why}.",
        count=len(reasons),
        total=len(origins),
        origin=history.sunday(reasons[-1][0]),
        why=reasons[-1][1],
    )
    return [note]


def _labelled(method: str, origin: date, quantiles: Array, notes: list[str]) -> Forecast:
    dates = tuple(origin + timedelta(weeks=ahead + 1) for ahead in range(len(quantiles)))
    lower, upper = (dict(zip(INTERVALS, quantiles.T[end::2], strict=True)) for end in (1, 2))
    return Forecast(method, origin, dates, quantiles[:, 0], lower, upper, tuple(notes))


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
