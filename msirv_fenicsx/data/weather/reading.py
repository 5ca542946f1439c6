"""Daily temperature and rainfall from INMET, InfoDengue or a plain table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from ...errors import InputError, listed
from ...language import tr
from ..choices import WEATHER_ROLES, Choices
from ..tables.loading import read_table
from ..tables.table import Table, as_key
from ..tables.timeline import read_timeline
from ..traps.columns import holds_traps
from .daily import MAX_GAP, Daily, Quantity, quantity_in_words
from .hours import ENOUGH_HOURS, from_hours, minutes_of

_NAMES: dict[Quantity, str] = {
    "temperature": r"temp(?!o\b)\w*|t(med|mean|avg|min|max|2m)\w*|^t( c)?$",
    "rainfall": r"precip\w*|prec|prectot\w*|prcp\w*|chuvas?|rain|rainfall|pluvio\w*",
}
_NOT_THE_MEAN = (
    r"(t|temp)?(min|max)\w*|orvalho|"
    r"(t2m)?(dew\w*|wet)|range|umido|apparent|soil|solo|cpu|hours|probability|dias"
)
_OPEN_METEO = r"^(precipitation|rain)( sum)?( mm)?$"
_FOREIGN_UNITS: dict[Quantity, str] = {
    "temperature": r"f|degf|fahrenheit|k|kelvin",
    "rainfall": r"in$|inch|inches|cm|m$",
}
_UNITS: dict[Quantity, str] = {  # As a cell may give them.
    "temperature": r"[°º˚]? ?c?|deg(rees?)? ?c?|graus.*|celsius",
    "rainfall": r"mm(/(d|dia|day))?",
}
_SENTINELS = (-9999, -999.9, -999, -99.9, -99, 999, 999.9, 9999, 9999.9)
_RANGES = {"temperature": (-60, 50, "°C"), "rainfall": (0, 900, "mm")}


def read_weather(
    paths: Sequence[Path],
    quantity: Quantity,
    *,
    column: str | None = None,
    columns: Mapping[str, str] | None = None,
    max_gap: int = MAX_GAP,
    as_of: date | None = None,
) -> Daily:
    """Read one quantity from files that join into one series, without the rows that end after
    the day `as_of`. `column` names the quantity's, and `columns` any by their roles."""
    stated = dict(columns or {})
    if column:
        stated[quantity] = column
    tables = [read_table(path, Choices(columns=stated), settled_by=as_key) for path in paths]
    for table in filter(holds_traps, tables):
        raise table.refuse("this is a file of traps, not of weather. Name it under `traps`.")
    daily = weather_in(known_on(tables, as_of, quantity), quantity, max_gap)
    if np.isnan(daily.values).all():
        raise InputError(
            f"{daily.source}: no day has a {quantity}. Give a file with a value a day or a week, "
            f"or with at least {ENOUGH_HOURS} hours a day."
        )
    for table in tables:
        table.warn_of_unused(but=WEATHER_ROLES)
    return replace(daily, notes=tuple(note for table in tables for note in table.notes))


def known_on(tables: Sequence[Table], as_of: date | None, quantity: Quantity) -> Sequence[Table]:
    """Without the rows that end after the day `as_of`, and the tables that have no other."""
    if not as_of:
        return tables
    if known := [cut for table in tables if (cut := _until(table, as_of))]:
        return known
    raise InputError(
        f"{listed(table.path for table in tables)}: it has no {quantity} up to {as_of}, the as-of "
        "date. Add a file of earlier days."
    )


def _until(table: Table, last: date) -> Table:
    timeline = read_timeline(table.draft())
    in_time = (day + timedelta(timeline.span - 1) <= last for day in timeline.days)
    return table.keeping(in_time, tr("after the as-of date"))


def weather_columns(table: Table, quantity: Quantity | None = None) -> list[int]:
    """The columns whose name speaks of a quantity, or of either; or those stated for it."""
    names = [quantity] if quantity else _NAMES
    return sorted({i for name in names for i in table.serving(name, table.matching(_NAMES[name]))})


def weather_in(tables: Sequence[Table], quantity: Quantity, max_gap: int = MAX_GAP) -> Daily:
    """One quantity in tables, which must agree where they overlap."""
    if not tables:
        raise InputError(f"No file is given for the {quantity}. Give at least one.")
    parts = [_days(table, quantity) for table in tables]
    start = min(map(min, parts))
    values = np.full((max(map(max, parts)) - start).days + 1, np.nan)
    for table, part in zip(tables, parts, strict=True):
        for day, value in part.items():
            i = (day - start).days
            earlier = values[i]
            if abs(earlier - value) > 1e-6:
                other = next(t for t, p in zip(tables, parts, strict=True) if p.get(day) == earlier)
                raise table.refuse(
                    f"the {quantity} of {day} is {value:g}, but {earlier:g} in {other.path}. "
                    "Give files of one station, or cut them so that they do not overlap."
                )
            values[i] = np.fmax(earlier, value)
    notes = tuple(note for table in tables for note in table.notes)
    return Daily(start, values, notes, quantity, tuple(table.path for table in tables), max_gap)


def account_for(table: Table, series: Sequence[Daily]) -> None:
    """Enter a table's rows in its receipt. One is counted if it gave a value to one of these."""
    draft = table.draft()
    timeline = read_timeline(draft)
    times = list(zip(timeline.days, minutes_of(draft, timeline), strict=True))
    valued: set[int] = set()
    first: set[int] = set()
    counted: set[int] = set()
    for daily in series:
        values = _plausible(draft, _column(draft, daily.quantity), daily.quantity)
        rows = np.flatnonzero(~np.isnan(values)).tolist()
        first_of_time = {times[row]: row for row in reversed(rows)}
        valued.update(rows)
        first.update(first_of_time.values())
        for (day, _), row in first_of_time.items():
            if not np.isnan(daily.values[(day - daily.start).days]):
                counted.add(row)
    table.receipt.counted = len(counted)
    table.receipt.leave_out(len(times) - len(valued), tr("with no value"))
    table.receipt.leave_out(len(valued - first), tr("a repeat"))
    table.receipt.leave_out(len(first - counted), tr("in a day with too few hours"))


def _days(table: Table, quantity: Quantity) -> dict[date, float]:
    """One table's value for each day that it covers."""
    timeline = read_timeline(table)
    column = _column(table, quantity)
    table.use(quantity, [column])
    values = _plausible(table, column, quantity)
    minutes = minutes_of(table, timeline)
    hourly = len(set(minutes)) > 1
    span = 1 if hourly else timeline.span
    readings: dict[tuple[date, int], int] = {}
    for row, (first, minute) in enumerate(zip(timeline.days, minutes, strict=True)):
        for day in (first + timedelta(i) for i in range(span)):
            earlier = readings.setdefault((day, minute), row)
            if abs(values[earlier] - values[row]) > 0:
                message = (
                    f"{day} already has another value on line {table.line(earlier)}. "
                    "Keep the rows of one place, with one row for each hour, day or week."
                )
                raise table.refuse(message, row, column)
            if np.isnan(values[earlier]):
                readings[day, minute] = row
    if hourly:
        return from_hours(table, {when: values[row] for when, row in readings.items()}, quantity)
    if span == 7:
        if quantity == "rainfall" and column not in table.matching(r"mm (d|dia|day)|per day"):
            values = values / 7
            table.note(tr("each week's rainfall is a total, spread over 7 days from its date."))
        else:
            what = quantity_in_words(quantity)
            table.note(tr("each week's {what} holds for 7 days from its date.", what=what))
    return {day: values[row] for (day, _), row in readings.items()}


def _column(table: Table, quantity: Quantity) -> int:
    named = weather_columns(table, quantity)
    if named and quantity in table.stated:
        return named[0]
    means = [i for i in named if i not in table.matching(_NOT_THE_MEAN)]
    mend = f"Pick one with {table.settle(quantity, means or named)}"
    if named and not means:
        raise table.refuse(f"it has no mean {quantity}, only {table.names(named)}. {mend}")
    plain = [i for i in means if i in table.named(quantity)]
    if means and all(i in table.matching(_OPEN_METEO) for i in means):
        plain = [i for i in means if i in table.matching("precipitation")]  # It includes the rain.
    return table.only(plain or means or table.named("value|valor"), f"the {quantity}", mend)


def _plausible(table: Table, column: int, quantity: Quantity) -> np.ndarray:
    """A column's values, with the stations' marks for a missing value as NaN."""
    low, high, unit = _RANGES[quantity]
    if column in table.matching(_FOREIGN_UNITS[quantity]):
        raise table.refuse(f"its name gives another unit. Convert it to {unit}.", column=column)
    values = table.measures(column, _UNITS[quantity])
    values[np.isin(values, _SENTINELS)] = np.nan
    if (wrong := np.flatnonzero((values < low) | (values > high))).size:
        mend = "Correct it, or leave an unknown empty."
        if quantity == "temperature" and 45 < (typical := np.nanmedian(values)) < 320:
            scale = "Fahrenheit" if typical < 120 else "kelvin, or tenths of a degree"
            mend = f"The column looks like {scale}. Convert it to °C."
        message = f"{values[wrong[0]]:g} is not a plausible {quantity} in {unit}. {mend}"
        raise table.refuse(message, wrong[0], column)
    return values
