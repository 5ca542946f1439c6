"""From the readings of a station's hours to a value a day."""

import re
from collections import defaultdict
from datetime import date
from itertools import pairwise
from statistics import median_low

import numpy as np

from ...language import tr
from ...text import fold
from ..tables.cells import SERIAL
from ..tables.table import Table
from ..tables.timeline import Timeline
from .daily import Quantity, quantity_in_words

ENOUGH_HOURS = 20  # With fewer, the mean misses too much of the day's swing.
_LONGEST_STEP = 6 * 60  # Minutes: the most that one reading stands for.
_NOON = 12 * 60
_SYNOPTIC = {0, _NOON, 18 * 60}  # A conventional station reports at 00, 12 and 18 UTC.


def minutes_of(table: Table, timeline: Timeline) -> list[int]:
    """Each row's time of day, or zeros if there is one row a day."""
    if timeline.dates is not None and len(set(timeline.days)) < len(timeline.days):
        clocks = table.named(r"(hora|hour|hr|time|horario)( medicao)?( utc)?")
        if clocks := [i for i in clocks if i != timeline.dates]:
            table.use("hour", clocks[:1])
            return table.parsed(clocks[0], _minute)
        return table.parsed(timeline.dates, _minute_after_date)
    return [0] * len(timeline.days)


def _minute_after_date(cell: str) -> int:
    found = re.search(r"[T ](\d\d?:\d\d(:\d\d)?( ?[AP]M)?)", cell, re.IGNORECASE)
    if serial := SERIAL.fullmatch(cell):
        return round(1440 * float(f"0{serial[2] or ''}".replace(",", ".")))
    return _minute(found[1]) if found else 0


def _minute(cell: str) -> int:
    """The minute of the day in 13:00, 1300 UTC, 1 PM or 13; a bare 100 is 01:00."""
    found = re.fullmatch(r"(\d\d??):?(\d\d)?(?::\d\d|[.,]0)? ?(utc|z|h|am|pm)?", fold(cell))
    if not found or int(found[1]) > 24 or int(found[2] or 0) > 59:
        raise ValueError(f"'{cell}' is not a time of day. Write it like 13:00.")
    hour = int(found[1])
    if found[3] in ("am", "pm"):
        hour = hour % 12 + 12 * (found[3] == "pm")
    return 60 * hour + int(found[2] or 0)


def from_hours(
    table: Table, readings: dict[tuple[date, int], float], quantity: Quantity
) -> dict[date, float]:
    """Each day's mean temperature or total rain, where its readings cover enough of it."""
    times = sorted(1440 * day.toordinal() + minute for day, minute in readings)
    step = median_low([later - time for time, later in pairwise(times)] or [60])
    by_day: dict[date, list[float]] = defaultdict(list)
    for (day, _), value in readings.items():
        by_day[day] += [] if np.isnan(value) else [value]
    hours = {day: len(values) * min(step, _LONGEST_STEP) / 60 for day, values in by_day.items()}
    if {minute for _, minute in readings} == _SYNOPTIC:
        hours = _conventional(table, readings, quantity)
    if short := sorted(day for day in hours if 0 < hours[day] < ENOUGH_HOURS):
        flags = np.bincount([(day - short[0]).days for day in short]) > 0
        what = quantity_in_words(quantity)
        table.note_dates(
            lambda at: tr(
                "days with too few hours of {what} count as missing: {days}.", what=what, days=at
            ),
            short[0],
            flags,
            step=1,
        )
    return {
        day: np.nan
        if hours[day] < ENOUGH_HOURS
        else sum(values) / (len(values) if quantity == "temperature" else 1)
        for day, values in by_day.items()
    }


def _conventional(
    table: Table, readings: dict[tuple[date, int], float], quantity: Quantity
) -> dict[date, float]:
    """The hours that each day's readings stand for. The gauge is read once, at 12 UTC."""
    needed = _SYNOPTIC if quantity == "temperature" else {_NOON}
    if quantity == "temperature":
        table.note(tr("each day's temperature is the mean of those at 00, 12 and 18 UTC."))
    return {
        day: 24 * float(np.mean([not np.isnan(readings.get((day, at), np.nan)) for at in needed]))
        for day, _ in readings
    }
