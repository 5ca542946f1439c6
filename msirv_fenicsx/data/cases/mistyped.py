"""The few rows of a table or a list whose year was mistyped."""

import re
from functools import partial

import numpy as np

from ...errors import listed
from ...language import tr
from ...text import has_date_shape
from ..tables.headings import DATE, STAMP, WEEK, YEAR
from ..tables.receipt import FEW_ROWS, FEW_SHARE, are_few
from ..tables.table import Table
from ..tables.timeline import read_timeline
from ..weeks import Days

QUIET_DAYS = 7  # A list may pause this long for holidays, however busy it is.
RECENT_DAYS = 28  # The days before a pause that show how busy the list was.
MISSED_ROWS = 50  # A pause in which so many rows were due is the list's end.
LONG_DAYS = 60  # Hardly one case in a hundred is entered later than this after its onset.
STRAY_DAYS = 365  # A date this far from its notification, or from all the others, is a slip.
REAL_STRETCH = 0.34  # A stretch of dates with this share of the largest one's rows is no slip.
NEXT_ROW_DAYS = 14  # The next row of a table is at most this much later.
YEARS = range(1900, 2100)


def without_impossible_years(table: Table) -> Table:
    """Without a few rows in a year such as 0224."""
    times = table.matching(f"{DATE}|{YEAR}|{WEEK}")
    times = [i for i in times if i not in table.matching(STAMP)]
    slips = np.zeros(len(table.rows), bool)
    for column in times:
        of_years = column in table.matching(YEAR)
        years = np.array(table.parsed(column, partial(_year_in, of_years=of_years)))
        possible = np.isin(years, YEARS)
        if 2 * possible.sum() > len(years):
            slips |= (years > 0) & ~possible
    return _without(table, slips)


def without_stray_years(table: Table) -> Table:
    """Without a few rows whose year lies apart from all the others'."""
    timeline = read_timeline(table.draft())
    days = np.array([day.toordinal() for day in timeline.days], np.int32)
    return _without(table, np.isin(days, strays(days)) | _years_off(days))


def _without(table: Table, slips: np.ndarray) -> Table:
    if not slips.any() or not are_few(slips.sum(), len(slips)):
        return table
    lines = listed(table.lines[slips])
    table.note(tr("rows whose year seems mistyped are left out, on lines {lines}.", lines=lines))
    return table.keeping(~slips, tr("with a mistyped year"))


def _years_off(days: np.ndarray) -> np.ndarray:
    """The rows that are alone in their season, and in another year would fit where they stand."""
    if len(days) < FEW_ROWS:
        return np.zeros(len(days), bool)
    steps = abs(np.diff(days))
    years = np.round(steps / 365.25)
    leaps = (years > 0) & (abs(steps - 365.25 * years) <= NEXT_ROW_DAYS)
    suspects = np.append(True, leaps) & np.append(leaps, True)
    for row in np.flatnonzero(suspects):
        suspects[row] = (abs(days - days[row]) <= LONG_DAYS).sum() == 1
    return suspects


def _year_in(cell: str, of_years: bool) -> int:
    """The year, as typed, of a date or in a column of years; or else 0."""
    if has_date_shape(cell) and not cell.isdecimal():
        first, _, last = re.findall(r"\d+", cell)[:3]
        return int(first if len(first) > 2 else last)
    return int(cell) if of_years and cell.isdecimal() else 0


def strays(days: Days) -> Days:
    """The dates, on few of these rows, that lie over a year before or after all the rest."""
    dates, counts = np.unique(days, return_counts=True)
    stretch = np.cumsum(np.diff(dates, prepend=dates[0]) > STRAY_DAYS)
    sizes = np.bincount(stretch, counts)
    beside_largest = sizes > REAL_STRETCH * sizes.max()
    real = np.flatnonzero(beside_largest | (sizes > max(FEW_ROWS, FEW_SHARE * sizes.sum() / 2)))
    return dates[(stretch < real[0]) | (stretch > real[-1])]


def newest_entry(onset: Days, entered: Days) -> int:
    """The day on which a list ends, which a few mistyped dates in the future do not move.

    Those follow a pause that the list was too busy for, or a long one that began after their onset.
    """
    order = np.argsort(entered)
    days = entered[order]
    after_pauses = np.flatnonzero(np.diff(days) > QUIET_DAYS) + 1
    for first_late in after_pauses[len(days) - after_pauses <= REAL_STRETCH * after_pauses]:
        before = days[first_late - 1]
        pause = int(days[first_late] - before)
        recent = first_late - np.searchsorted(days, before - RECENT_DAYS, side="right")
        if not are_few(len(days) - first_late, int(recent)):
            continue
        too_busy = recent * pause / RECENT_DAYS > MISSED_ROWS
        too_late = pause > LONG_DAYS and onset[order[first_late:]].max() <= before
        if too_busy or too_late:
            return int(before)
    return int(days[-1])
