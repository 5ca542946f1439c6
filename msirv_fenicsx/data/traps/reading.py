"""A file of traps, as readings: a date, a count, and coordinates or a region."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats
from ...errors import listed, suggest
from ...language import tr
from ...text import words_of
from ..places.spelling import spellings_of
from ..tables.cells import readings_of
from ..tables.table import Table
from ..tables.timeline import read_timeline
from ..weeks import sunday
from . import columns
from .columns import Kind

_NOT_EXAMINED = re.compile(
    r"\b(perdid[ao]|extraviad[ao]|fechad[ao]|recusa\w*|ausente|quebrad[ao]|danificad[ao]|"
    r"desaparecid[ao]|lost|missing|closed|refused|broken|damaged|"
    r"(nao|not) (examin|vistori|colet|recolh|inspe|collect|encontr|found)\w*)\b"
)
_NO = "nao", "no", "n", "0", "false", "falso"
_YES_OR_NO = r"examinada|examined|vistoriada|inspected|coletada"
SENTINELS = 9999, 99999
"""Marks of a missing count. No paddle holds so many eggs."""


class Reading(NamedTuple):
    """One trap, examined once."""

    day: date
    week: date
    """The Sunday of the week that it counts for."""
    trap: str
    region: str
    """These two are as typed, and empty if the file has none."""
    point: tuple[float, float] | None
    caught: float


class Readings(NamedTuple):
    """Those of one kind of trap."""

    kind: Kind
    rows: list[Reading]


def readings_in(table: Table, kind: Kind | None = None, as_of: date | None = None) -> Readings:
    """Those that were known by the day `as_of`. A trap that was not examined has none."""
    count = columns.count_column(table, kind)
    columns.refuse_other_layouts(table, count)
    table.use("count", [count])
    kind = kind or columns.kind_of(table, count) or _assumed_kind(table)
    days, weeks = _times(table)
    traps = _texts(table, "trap", columns.trap_column(table))
    caught = _caught(table, count)
    rows = [*map(Reading, days, weeks, traps, *_places(table), caught.tolist())]

    kept = np.ones(len(table), bool)
    late = np.array([day > (as_of or date.max) for day in days])
    kept = table.without(kept, late, tr("after the as-of date"))
    kept = table.without(kept, np.isnan(caught), tr("not examined"))
    kept = table.without(kept, _copies(table, traps), tr("a repeat"))
    table.receipt.counted = int(kept.sum())
    return Readings(kind, _one_for_each_trap(table, [rows[k] for k in np.flatnonzero(kept)]))


def of_place(table: Table, place: str) -> Table:
    """The rows of one region."""
    named = columns.region_column(table)
    column = table.only(named, "the region", f"Name it with {table.settle('region', named)}")
    typed = table[column].cells
    if not (spellings := spellings_of(place, typed)):
        raise table.refuse(f"it has no place '{place}'. {suggest(place, typed)}", column=column)
    return table.keeping(map(spellings.__contains__, table.texts(column)), tr("of another place"))


def joined(parts: Sequence[Readings]) -> list[Readings]:
    """Files' readings, by kind. Those that an earlier file has too count once."""
    by_kind: dict[Kind, Counter[Reading]] = {}
    for kind, rows in parts:
        by_kind[kind] = by_kind.get(kind, Counter()) | Counter(rows)
    return [Readings(kind, [*rows.elements()]) for kind, rows in by_kind.items() if rows]


def _assumed_kind(table: Table) -> Kind:
    text = tr(
        "it does not say what was caught, so its counts are taken for adults. For ovitraps, name "
        "their column `eggs`, or state `kind: eggs`."
    )
    table.warn(text)
    return "adults"


def _times(table: Table) -> tuple[list[date], list[date]]:
    """Each row's day and week. One that is dated by its week was known on that week's last day."""
    if "date" not in table.stated and (collected := columns.collection_column(table)):
        table = replace(table, stated={**table.stated, "date": collected[0]})
    timeline = read_timeline(table, any_spacing=True)
    weeks = [*map(sunday, timeline.counted_on)]
    if timeline.begins_weeks:
        return [day + timedelta(6) for day in timeline.days], weeks
    return timeline.days, weeks


def _texts(table: Table, role: str, found: Sequence[int]) -> list[str]:
    table.use(role, found)
    return table.texts(found[0]) if found else [""] * len(table)


def _places(table: Table) -> tuple[list[str], list[tuple[float, float] | None]]:
    """Each row's region and point."""
    named = columns.region_column(table)
    located = columns.point_columns(table)
    mend = f"Name it with {table.settle('region', named)}"
    if len(named) > 1:
        table.only(named, "the region", mend)
    regions = _texts(table, "region", named)
    table.use("point", located)
    if not located:
        return regions, [None] * len(table)
    pairs = zip(*(table.parsed(column, _coordinate) for column in located), strict=True)
    points = [None if np.isnan(x + y) else (x, y) for x, y in pairs]
    if lines := [table.line(row) for row, point in enumerate(points) if not point]:
        table.note(tr("no coordinates can be read on lines {lines}.", lines=listed(lines, 5)))
    return regions, points


def _coordinate(cell: str) -> float:
    """NaN if it cannot be read. The reading still counts, by its region or for the whole town."""
    return min(readings_of(cell.strip(" ,°º")).values(), key=abs, default=np.nan)


def _says_not_examined(cell: str) -> bool:
    return bool(_NOT_EXAMINED.search(words_of(cell)))


def _caught(table: Table, count: int) -> Floats:
    """NaN where the cell is empty, or where it or another says that the trap was not examined."""
    numbers = table[count].through(lambda cell: "" if _says_not_examined(cell) else cell)
    caught = table.alone(numbers).counts(0)
    caught[np.isin(caught, SENTINELS)] = np.nan
    if (broken := np.flatnonzero(caught % 1 > 0)).size:
        message = f"{caught[broken[0]]:g} is no whole number. Give each trap's count, not a mean."
        raise table.refuse(message, broken[0], count)
    for column in columns.status_columns(table):
        unexamined = np.array(table.parsed(column, _says_not_examined))
        if column in table.matching(_YES_OR_NO):
            unexamined |= table.parsed(column, lambda cell: words_of(cell) in _NO)
        # A remark does not undo a catch. It only tells a 0 that was typed from one that was seen.
        if (zeros := unexamined & (caught == 0)).any():
            caught[zeros] = np.nan
            text = tr(
                "{n:,} count(s) of 0 are taken as missing, as {name} says that the trap was not "
                "examined.",
                n=int(zeros.sum()),
                name=table.names([column]),
            )
            table.note(text)
    return caught


def _copies(table: Table, traps: Sequence[str]) -> Flags:
    """Rows that repeat an earlier one. Where traps have no names, equal rows may be two traps."""
    if not any(traps):
        return np.zeros(len(table), bool)
    first_lines = {cells: line for line, cells in reversed(table.rows.items())}
    are_first = np.isin(table.lines, [*first_lines.values()])
    return ~are_first & np.array([*map(bool, traps)])


def _one_for_each_trap(table: Table, rows: Sequence[Reading]) -> list[Reading]:
    """A named trap's rows of one day are added up, as those of its two paddles are."""
    readings = [row for row in rows if not row.trap]
    catches: dict[Reading, list[float]] = {}
    for row in rows:
        if row.trap:
            catches.setdefault(row._replace(caught=0), []).append(row.caught)
    if twice := sorted({row.trap for row, counts in catches.items() if len(counts) > 1}):
        text = tr(
            "these traps have several rows on one day, which are added up: {names}.",
            names=listed(twice),
        )
        table.note(text)
    return readings + [row._replace(caught=sum(counts)) for row, counts in catches.items()]
