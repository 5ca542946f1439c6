"""Forecasts of a weekly series, and backtests of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..language import tr
from ..text import parse_date
from .ensemble import Forecaster, since_arrival, too_little
from .history import INTERVALS, History
from .scores import Score, score


@dataclass(frozen=True, eq=False)
class Forecast:
    """Cases in the weeks that start on `dates`. `lower` and `upper` go by 50, 80, 90 and 95."""

    method: str
    origin: date
    dates: tuple[date, ...]
    median: Floats
    lower: Mapping[int, Floats]
    upper: Mapping[int, Floats]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Backtest:
    """Each method's forecast from each origin, and its scores."""

    forecasts: tuple[Forecast, ...]
    scores: tuple[Score, ...]
    notes: tuple[str, ...]


def predict(history: History, weeks: int, seed: int, notes: list[str]) -> Forecast:
    """The `weeks` after a history's end."""
    if why := too_little(history):
        notes = [*notes, tr("The forecast is the smoothed trend alone: {why}.", why=why)]
    elif not np.isnan(since_arrival(history).weather).all():
        notes = [*notes, tr("The forecast uses the weather in the file.")]
    quantiles = Forecaster(seed)(history)["ensemble"][:weeks]
    origin = history.sunday(len(history) - 1)
    return _labelled("trend" if why else "ensemble", origin, quantiles, notes)


def replay(
    history: History,
    origins: list[int],
    weeks: int,
    seed: int,
    notes: list[str],
    progress: Callable[[int, int], object] | None,
) -> Backtest:
    """Forecast from each origin with what was known then, and score against what came."""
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
    notes = notes + _notes_on_origins(history, origins)
    return Backtest(forecasts, score(history, origins, made, weeks), tuple(notes))


def origins_since(file: str | Path, history: History, since: date | str) -> list[int]:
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


def _labelled(method: str, origin: date, quantiles: Floats, notes: list[str]) -> Forecast:
    dates = tuple(origin + timedelta(weeks=ahead + 1) for ahead in range(len(quantiles)))
    lower, upper = (dict(zip(INTERVALS, quantiles.T[end::2], strict=True)) for end in (1, 2))
    return Forecast(method, origin, dates, quantiles[:, 0], lower, upper, tuple(notes))
