"""The dates of a list's rows. A bad cell costs only its own row, and a bad column is named."""

import re
from contextlib import suppress
from datetime import date
from functools import partial
from typing import NamedTuple

import numpy as np

from ...errors import listed
from ...language import tr
from ...text import parse_date
from ..tables.cells import SERIAL, serial_date
from ..tables.column import Column, Mask
from ..tables.receipt import are_few
from ..tables.swapped import refuse_swapped, runs_better_swapped, swapped
from ..tables.table import Table
from ..weeks import Days, week_start
from .mistyped import STRAY_DAYS

PROMPT_DAYS = 21  # Nine in ten of Rio's cases were notified within this time of their onset.
FEWEST_WITNESSES = 3  # Fewer rows than these do not show that day and month were swapped.
FEWEST_ALONE = 10  # With no second date to check against, it takes so many distinct dates.
STAMPED_SHARE = 0.9  # A day of entry with this share of the rows is the day of the export,
STAMPED_ROWS = 20  # if they are so many,
STAMPED_DAYS = 28  # and their onsets span so many days.
_SHORT_YEAR = re.compile(r"^(\d\d?[-/.]\w{1,3}[-/.])(\d\d)((?: .*)?)$")


class Dates(NamedTuple):
    """Of each row."""

    onset: Days
    notified: Days
    entered: Days
    closed: Days

    @property
    def known(self) -> Days:
        """The day from which an export holds the row."""
        return np.maximum(np.maximum(self.onset, self.notified), self.entered)

    def only(self, rows: Mask) -> "Dates":
        """Some of the rows."""
        return Dates(*(days[rows] for days in self))


def read_dates(table: Table) -> tuple[Dates, int]:
    """The rows' dates; and the day of the export if the list is stamped with it, or else 0."""
    onset = _onsets(table)
    later = (dates_after(onset, table, role) for role in ("notified", "entered", "closed"))
    dates = _unswapped(table, Dates(onset, *later))
    if stamp := _stamp(dates):
        text = tr(
            "nearly every row was entered on {day}, so column {name} tells no delay, and is not "
            "used.",
            day=date.fromordinal(stamp),
            name=table.names(table.roles["entered"]),
        )
        table.warn(text)
        del table.receipt.roles["entered"]
        dates = dates._replace(entered=np.zeros_like(onset))
    return dates, stamp


def _ordinal(cell: str, month_first: bool) -> int:
    """0 is no date."""
    if SERIAL.fullmatch(cell):
        return serial_date(cell).toordinal()
    with suppress(ValueError):
        return parse_date(cell, month_first).toordinal()
    return 0


def _both_orders(column: Column) -> list[Days]:
    """Each row's date with the day first, and with the month first."""
    return [column.numbers(partial(_ordinal, month_first=order)) for order in (False, True)]


def _onsets(table: Table) -> Days:
    """The order of day and month is the one that makes dates of the most cells."""
    column = table["onset"]
    day_first, month_first = _both_orders(column)
    only_day_first = int(((day_first > 0) & (month_first == 0)).sum())
    only_month_first = int(((month_first > 0) & (day_first == 0)).sum())
    days = month_first if only_month_first > only_day_first else day_first
    given = column.filled
    fewer, more = sorted([only_day_first, only_month_first])
    is_mixed = not are_few(fewer, more) or 2 * fewer > more
    if given.any() and (is_mixed or 2 * (days > 0).sum() <= given.sum()):
        table.alone(column).where(given).distinct_dates(0)  # It refuses the first bad cell.

    # This refuses an order that no cell settles, and notes one that is unusual.
    serial = column.where(SERIAL.fullmatch)
    for alike in serial, (days > 0) & ~serial:
        if alike.any():
            table.alone(column).where(alike).distinct_dates(0)
    return days


def dates_after(onset: Days, table: Table, role: str) -> Days:
    """Dates that follow the onset, which settles their order of day and month, and their century.

    A column that is mostly unreadable counts as absent.
    """
    column = table[role]
    given = column.filled
    if not given.any():
        if column and role != "closed":  # In a young list, no case may be closed yet.
            table.warn(tr("column {name} is empty, and is not used.", name=f"'{column.name}'"))
            del table.receipt.roles[role]
        return np.zeros_like(onset)

    def following(days: Days, within: int) -> int:
        return int(((days >= onset) & (days <= onset + within) & (days > 0)).sum())

    in_full = column.through(lambda cell: _SHORT_YEAR.sub(r"\g<1>20\2\3", cell), sort=False)
    readings = _both_orders(in_full)
    days = max(readings, key=lambda one: (following(one, STRAY_DAYS), following(one, PROMPT_DAYS)))
    is_unsure = in_full.cells != column.cells and 2 * following(days, STRAY_DAYS) <= given.sum()
    if is_unsure or 2 * (days > 0).sum() <= given.sum():
        unread = given if is_unsure else given & (days == 0)
        text = tr(
            "column {name} could not be read as dates, and is not used: see line {line}. Write "
            "them as yyyy-mm-dd.",
            name=f"'{column.name}'",
            line=str(table.lines[unread][0]),
        )
        table.warn(text)
        del table.receipt.roles[role]
        return np.zeros_like(onset)
    note_unreadable(table, column, days)
    return days


def note_unreadable(table: Table, column: Column, days: Days) -> None:
    """Name the cells of a column that are neither dates nor empty."""
    unreadable = (days == 0) & column.filled
    if n := int(unreadable.sum()):
        _, first_rows = np.unique(column.codes[unreadable], return_index=True)
        text = tr(
            "{n:,} cells of column {name} are no dates, and count as empty: see lines {lines}.",
            n=n,
            name=f"'{column.name}'",
            lines=listed(table.lines[unreadable][first_rows], most=6),
        )
        (table.note if are_few(n, len(days)) else table.warn)(text)


def _unswapped(table: Table, dates: Dates) -> Dates:
    """Refuse a list in which a spreadsheet swapped day and month. A few such onsets are mended.

    The witness is the list's own week of onset, or else the delays, or else the order of the rows.
    """
    onset = dates.onset
    other = swapped(onset)
    weeks = table["onset week"]
    sundays = weeks.numbers(_sunday_of)
    in_week = [(sundays > 0) & (days - days % 7 == sundays) for days in (onset, other)]
    mended = in_week[1] & ~in_week[0]
    if n := int(mended.sum()):
        confirmed = int((in_week[0] & ~in_week[1]).sum())
        if n > confirmed or not are_few(n, len(onset)):
            refuse_swapped(table, table["onset"], mended, f"as column '{weeks.name}' shows")
        text = tr(
            "{n:,} onsets had day and month swapped, and are read as column {name} has them.",
            n=n,
            name=f"'{weeks.name}'",
        )
        table.note(text)
        onset = np.where(mended, other, onset)

    for role, days in ("notified", dates.notified), ("entered", dates.entered):
        as_written = _prompt(onset, days)
        trials = [("onset", other, swapped(days)), (role, onset, swapped(days))]
        for blamed, first, last in (*trials, ("onset", other, days)):
            as_tried = _prompt(first, last)
            gained = as_tried & ~as_written
            lost = as_written & ~as_tried
            changed = ((first != onset) | (last != days)) & (onset > 0) & (days > 0)
            explains_most = gained.sum() > changed.sum() / 2 and gained.sum() > 2 * lost.sum()
            if explains_most and gained.sum() >= FEWEST_WITNESSES:
                why = "as the delays from onset are far shorter the other way"
                refuse_swapped(table, table[blamed], gained, why)
    has_witness = sundays.any() or dates.notified.any() or dates.entered.any()
    if not has_witness and runs_better_swapped(onset[onset > 0], FEWEST_ALONE):
        refuse_swapped(table, table["onset"], other != onset)
    return dates._replace(onset=onset)


def _prompt(onset: Days, later: Days) -> Mask:
    return (onset > 0) & (later >= onset) & (later <= onset + PROMPT_DAYS)


def _sunday_of(week: str) -> int:
    """0 is no week. A Sunday's ordinal divides by 7."""
    with suppress(ValueError):
        return week_start(week).toordinal()
    return 0


def _stamp(dates: Dates) -> int:
    """The one day of entry that nearly all rows have, whenever they fell ill; or else 0."""
    dated = (dates.entered > 0) & (dates.onset > 0)
    if dated.sum() < STAMPED_ROWS:
        return 0
    days, rows = np.unique(dates.entered[dated], return_counts=True)
    commonest = int(days[rows.argmax()])
    earliest, latest = np.quantile(dates.onset[dated & (dates.entered == commonest)], [0.05, 0.95])
    is_stamp = rows.max() >= STAMPED_SHARE * dated.sum() and latest - earliest >= STAMPED_DAYS
    return commonest if is_stamp else 0
