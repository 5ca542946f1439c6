"""Dates whose day and month were swapped.

A spreadsheet that expects the month first does that to every date up to the 12th of its month,
and leaves the later ones right.
"""

from datetime import date

import numpy as np

from ..weeks import Days
from .column import Column, Mask
from .table import Table

MONTHS = 12
FEW_TURNS = 0.25  # Of the steps between rows. Shuffled rows turn back at half of theirs.
_CLOSER = "as the dates lie far closer together the other way"


def swapped(days: Days) -> Days:
    """With the day and the month exchanged, where that makes a date."""

    def other(ordinal: int) -> int:
        if not ordinal or (day := date.fromordinal(ordinal)).day > MONTHS:
            return ordinal
        return date(day.year, day.day, day.month).toordinal()

    distinct = np.unique(days)
    return np.array([*map(other, distinct.tolist())], np.int32)[np.searchsorted(distinct, days)]


def refuse_swapped(table: Table, column: Column, rows: Mask, why: str = _CLOSER) -> None:
    """Blame the first of these rows."""
    row = int(rows.argmax())
    message = (
        f"day and month seem swapped in '{column.cells[column.codes[row]]}' and others, {why}. A "
        "spreadsheet does that when it is set to another country's dates. Give the file as it was "
        "exported, or open that with its dates as text."
    )
    raise table.alone(column).refuse(message, row, 0)


def _turns(days: Days) -> int:
    """How many steps from row to row go against the usual direction."""
    steps = np.diff(days)
    return int(min((steps < 0).sum(), (steps > 0).sum()))


def runs_better_swapped(days: Days, fewest: int) -> bool:
    """Whether rows in no order of time would lie under half as far apart once swapped.

    At least `fewest` distinct dates must change.
    """
    other = swapped(days)
    steps = np.diff(days)
    # A table by region turns back in time at each new region, and swapped dates turn more often.
    turns = _turns(days)
    in_order = turns <= min(_turns(other), FEW_TURNS * len(steps))
    if in_order or len(np.unique(days[other != days])) < fewest:
        return False
    return bool(2 * abs(np.diff(other)).sum() < abs(steps).sum())
