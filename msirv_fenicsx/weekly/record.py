"""What a forecast is given: a case file with any weather in it, its nowcast, and options."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import get_args

import numpy as np

from ..arrays import Floats
from ..data.cases import Cases, Choices, cases_of
from ..data.cases.loading import read_case_table
from ..data.tables.table import Table
from ..data.tables.timeline import read_timeline
from ..data.weather.daily import Daily, Quantity
from ..data.weather.reading import weather_columns, weather_in
from ..errors import InputError
from ..language import tr
from .history import LONGEST, History
from .nowcasting.nowcast import Nowcast, nowcast


@dataclass(frozen=True, eq=False)
class Record:
    """A town's weeks as reported, from the first with a count to the one of the as-of date."""

    history: History
    regions: tuple[str, ...]
    by_region: History
    nowcast: Nowcast
    notes: tuple[str, ...]
    cases: Cases
    """As they were read."""

    @property
    def whole_weeks(self) -> int:
        """How many of the weeks come before the incomplete ones."""
        whole = np.isfinite(self.history.cases[: self.history.week_of(self.nowcast.whole_until)])
        return int(np.flatnonzero(whole)[-1]) + 1 if whole.any() else 0


def check_options(weeks: int, seed: int, language: str) -> None:
    """Refuse options out of range."""
    if not isinstance(weeks, int | np.integer) or not 1 <= weeks <= LONGEST:
        raise InputError(f"--weeks is {weeks}. Give a whole number from 1 to {LONGEST}.")
    if not isinstance(seed, int | np.integer) or not 0 <= seed < 2**32:
        raise InputError(f"--seed is {seed}. Give a whole number from 0 to {2**32 - 1}.")
    if language not in ("en", "pt"):
        raise InputError(f"--language is '{language}'. Choose from: en, pt.")


def read_record(path: Path, choices: Choices, fresh: bool = False, seed: int = 0) -> Record:
    """A file's cases and weather."""
    table = read_case_table(path, choices)
    return record_from([table], cases_of([table], [choices]), fresh, seed)


def record_from(tables: Sequence[Table], cases: Cases, fresh: bool, seed: int) -> Record:
    """Of the cases that were read from some tables, with the weather if there is only one."""
    if len(tables) > 1:
        return record_of(cases, fresh, seed)
    (table,) = tables
    if np.isnan(cases.total).all():
        raise InputError(
            f"{table.path}: no week has a count for every region, so there is no total to "
            "forecast. Write 0 where a region had no cases, or pick one with --place."
        )
    record = record_of(cases, fresh, seed)
    weather, notes = _weather(table, record.history, cases.weeks[-1] + timedelta(6))
    history = replace(record.history, weather=weather)
    return replace(record, history=history, notes=(*record.notes, *notes))


def record_of(cases: Cases, fresh: bool = False, seed: int = 0) -> Record:
    """With no weather."""
    now = nowcast(cases, fresh, seed)
    weeks = (cases.as_of - cases.weeks[0]).days // 7 + 1
    counts = np.where(np.isnan(cases.total)[:, None], np.nan, cases.counts)
    columns = np.column_stack([cases.total, counts])
    columns = np.pad(columns, [(0, weeks), (0, 0)], constant_values=np.nan)[:weeks]
    town = History(cases.weeks[0], columns[:, 0], np.full((weeks, 2), np.nan))
    by_region = replace(town, cases=columns[:, 1:])
    first = int(np.argmax(np.isfinite(town.cases)))
    notes = (*map(str, cases.notes), *now.notes)
    return Record(town[first:], cases.regions, by_region[first:], now, notes, cases)


def _weather(table: Table, history: History, last_day: date) -> tuple[Floats, list[str]]:
    """By week and quantity, from the rows up to `last_day`; and notes on what could not be used."""
    weather = history.weather.copy()
    notes = []
    for column, quantity in enumerate(get_args(Quantity)):
        if not weather_columns(table, quantity):
            continue
        try:
            draft = table.draft()
            known = draft.where(day <= last_day for day in read_timeline(draft).days)
            means = _weekly(weather_in([known], quantity), history)
        except InputError as error:
            why = str(error).replace(str(table.path), table.path.name)
            notes.append(tr("Some weather in the file is not used. {why}", why=why))
        else:
            weather[:, column] = np.log1p(means) if quantity == "rainfall" else means
            table.receipt.roles[quantity] = draft.receipt.roles[quantity]
    return weather, notes


def _weekly(daily: Daily, history: History) -> Floats:
    """Each week's mean. Gaps stay, as filling one would draw on the days after it."""
    weeks = (np.arange(len(daily.values)) + (daily.start - history.start).days) // 7
    use = ~np.isnan(daily.values) & (weeks >= 0) & (weeks < len(history))
    days = np.bincount(weeks[use], minlength=len(history))
    return np.bincount(weeks[use], daily.values[use], len(history)) / np.where(days, days, np.nan)
