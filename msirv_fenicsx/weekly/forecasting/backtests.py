"""Forecasts from past weeks, scored against what came. Only whole weeks are used, on both sides."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...language import tr
from ..record import Record
from .ensemble import Forecaster, in_cases, too_little
from .pooled import vintage_for
from .predictions import Forecast, labelled, sources
from .regions import risk_states, shared_out
from .scores import Score, score
from .statistical import persistence

RECENT_ORIGINS = 26  # The latest weeks on which a forecast's page scores its methods.


@dataclass(frozen=True, eq=False)
class Backtest:
    """Each method's forecast from each origin, and its scores."""

    forecasts: tuple[Forecast, ...]
    scores: tuple[Score, ...]
    notes: tuple[str, ...]
    region_scores: tuple[Score, ...] = ()
    """Over all the regions together, against each one's persistence."""


def replay(
    record: Record,
    origins: list[int],
    weeks: int,
    forecaster: Forecaster,
    progress: Callable[[int, int], object] | None = None,
) -> Backtest:
    """Forecast from each origin with the weeks up to it, and score against what came."""
    history = record.history[: record.whole_weeks]
    by_region = record.by_region[: record.whole_weeks]
    risks = risk_states(by_region.cases) if record.regions else []
    of_town = []  # For each origin, each method's quantiles.
    of_regions = []
    forecasts = []
    for origin in origins:
        town = forecaster(history[: origin + 1], weeks)
        regions = {}
        if record.regions:
            known = by_region[: origin + 1]
            regions["ensemble"] = shared_out(town["ensemble"], risks[origin], forecaster.seed)
            regions["persistence"] = in_cases(persistence(known, weeks), known)
        scored = min(weeks, len(history) - 1 - origin)
        for method, quantiles in town.items():
            sunday = history.sunday(origin)
            made = labelled(method, sunday, quantiles[:scored], record.regions, regions.get(method))
            forecasts.append(made)
        of_town.append(town)
        of_regions.append(regions)
        if progress:
            progress(len(of_town), len(origins))
    return Backtest(
        forecasts=tuple(forecasts),
        scores=score(history, origins, of_town, weeks),
        notes=_notes(record, origins),
        region_scores=score(by_region, origins, of_regions, weeks) if record.regions else (),
    )


def recent_scores(record: Record, weeks: int) -> tuple[Score, ...]:
    """How the town's forecasts did of late, from the origins that pooled weights serve."""
    origins = [
        week
        for week in _possible_origins(record)
        if week >= record.whole_weeks - 1 - RECENT_ORIGINS
        and vintage_for(record.history.sunday(week))
    ]
    if not origins:
        return ()
    return replay(replace(record, regions=()), origins, weeks, Forecaster(0)).scores


def origins_since(file: str | Path, record: Record, first: date) -> list[int]:
    """The weeks to forecast from that start on or after a day."""
    history = record.history
    possible = _possible_origins(record)
    if not possible:
        raise InputError(
            f"{file}: a backtest needs two whole weeks of cases, and it has {record.whole_weeks}. "
            "Give a longer file."
        )
    last = history.sunday(possible[-1])
    if not history.start - timedelta(weeks=1) < first <= last:
        raise InputError(
            f"{file}: --backtest {first} is outside the weeks that can be forecast from. "
            f"Give a date from {history.start} to {last}."
        )
    return [week for week in possible if history.sunday(week) >= first]


def _possible_origins(record: Record) -> list[int]:
    """The weeks with a count, and with a later whole week to score."""
    return np.flatnonzero(np.isfinite(record.history.cases[: record.whole_weeks][:-1])).tolist()


def _notes(record: Record, origins: list[int]) -> tuple[str, ...]:
    history = record.history
    notes = [note for note in record.notes if note not in record.nowcast.notes]
    if record.nowcast.whole:
        notes += record.nowcast.notes
    else:
        note = tr(
            "The weeks from {date} are incomplete, so they are not scored. Earlier weeks count as "
            "they stand now, so a forecast from a fresh export will do worse than these.",
            date=history.sunday(record.whole_weeks),
        )
        notes.append(note)
    notes += sources([history.sunday(origin) for origin in origins])
    trend_alone = [
        at
        for at in origins
        if not vintage_for(history.sunday(at)) and too_little(history[: at + 1])
    ]
    if trend_alone:
        note = tr(
            "From {count} of {total} origins the ensemble is the smoothed trend alone, and the "
            "LSTM is not scored. At the last of them, {origin}, {why}.",
            count=len(trend_alone),
            total=len(origins),
            origin=history.sunday(trend_alone[-1]),
            why=too_little(history[: trend_alone[-1] + 1]),
        )
        notes.append(note)
    return tuple(notes)
