"""Which of InfoDengue's newest weeks are still being notified."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

from ..errors import InputError
from ..language import tr
from ..text import parse_date
from .cases import cases_in
from .table import Table

ESTIMATE = "casos est"
LATE_WEEKS = 12  # How far back its estimate is looked at.
UNFINISHED = 1.1  # Its estimate over the count, from which a week is incomplete.
FRESH_DAYS = 21  # A week that began so shortly before the export is incomplete in any case.


def incomplete_from(table: Table, place: str | None) -> date | None:
    """The Sunday of the first incomplete week; None if there is none, or no estimate to tell by."""
    names = [table.header[i] for name in ("casos", ESTIMATE) for i in table.named(name)[:1]]
    if len(names) < 2:
        return None
    try:
        counted, estimated = (cases_in(replace(table, notes=[]), place, name) for name in names)
    except InputError:
        return None
    estimates = dict(zip(estimated.weeks, estimated.total, strict=True))
    exported = _exported(table)
    for week, count in [*zip(counted.weeks, counted.total, strict=True)][-LATE_WEEKS:]:
        fresh = exported and 0 <= (exported - week).days < FRESH_DAYS
        if fresh or estimates.get(week, 0) > UNFINISHED * count + 1:
            return week
    return None


def _exported(table: Table) -> date | None:
    """The last day on which InfoDengue ran its model for these rows."""
    days = []
    for column in table.named("versao modelo"):
        for text in set(table.texts(column)):
            with suppress(ValueError):
                days.append(parse_date(text))
    return max(days, default=None)


def takes_estimate(table: Table, column: str | None) -> bool:
    """Whether the user chose InfoDengue's estimate for the cases."""
    return bool(column and table.column(column) in table.named(ESTIMATE))


def late_note(late: date, estimated: bool) -> str:
    """What was done about the incomplete weeks."""
    if estimated:
        return tr(
            "The weeks from {date} are still being notified. InfoDengue's estimate is used.",
            date=late,
        )
    return tr(
        "The weeks from {date} are still being notified, so they are left out. "
        "--column casos_est takes InfoDengue's estimate of them.",
        date=late,
    )
