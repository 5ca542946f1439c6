"""The few rows of a table whose year was mistyped."""

import re

import numpy as np

from ..errors import listed
from ..language import tr
from ..text import has_date_shape
from .entries import LONG_DAYS, strays
from .faults import FEW_ROWS, are_few
from .headings import DATE, STAMP, WEEK, YEAR
from .table import Table
from .timeline import read_timeline

NEXT_ROW_DAYS = 14  # The next row of a table is at most this much later.
YEARS = range(1900, 2100)


def without_impossible_years(table: Table) -> Table:
    """Without a few rows in a year such as 0224."""
    times = table.matching(f"{DATE}|{YEAR}|{WEEK}")
    times = [i for i in times if i not in table.matching(STAMP)]
    slips = np.zeros(len(table.rows), bool)
    for column in times:
        cells = table.texts(column)
        year_of = {cell: _year_in(cell, column in table.matching(YEAR)) for cell in set(cells)}
        years = np.array([year_of[cell] or 0 for cell in cells])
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
    lines = listed(table.line(row) for row in np.flatnonzero(slips).tolist())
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


def _year_in(cell: str, of_years: bool) -> int | None:
    """The year, as typed, of a date or in a column of years."""
    if has_date_shape(cell) and not cell.isdecimal():
        first, _, last = re.findall(r"\d+", cell)[:3]
        return int(first if len(first) > 2 else last)
    return int(cell) if of_years and cell.isdecimal() else None
