"""A table's counts, laid out by epidemiological week and region."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...errors import InputError, listed
from ...language import tr
from ...text import parse_date, words_of
from ..choices import Choices
from ..places.municipalities import town_code
from ..tables.table import Table
from ..weeks import sunday, week_end
from .counts import UNKNOWN, Cases, Count, NoCasesYet, lines_of
from .layouts import TableCounts, case_counts
from .oddities import differenced

STRAY_SHARE = 0.1  # Of the rows that the other regions have, a stray name has no more,
FEWEST_ROWS = 3  # once they have these.


class _Slots(NamedTuple):
    """Counts on an unbroken calendar from a Sunday."""

    start: date
    regions: tuple[str, ...]
    cases: Floats  # (day or week, region)
    has_row: np.ndarray  # alike; an empty cell has a row, and is NaN


def weekly(table: Table, choices: Choices) -> Cases:
    """A table's cases, with InfoDengue's estimate beside them if they are its counts."""
    cases = _by_week(table, choices)
    counted = table.named("casos")
    estimated = table.named("casos est")
    if counted and estimated and table.serving("count", counted) == counted:
        with suppress(InputError, NoCasesYet):  # The counts serve without it.
            draft = replace(table.draft(), stated={**table.stated, "count": estimated[0]})
            estimate = _by_week(draft, choices)
            by_week = dict(zip(estimate.weeks, estimate.total, strict=True))
            table.use("estimate", estimated[:1])
            return replace(cases, estimate=np.array([by_week.get(w, np.nan) for w in cases.weeks]))
    return cases


def _by_week(table: Table, choices: Choices) -> Cases:
    """As of the last day that the table shows."""
    reading = case_counts(table, choices)
    if not reading.counts:
        raise table.refuse("it has no week of cases. Export it again.")
    reading = reading._replace(counts=_without_copies(table, reading))
    slots = _arranged(table, reading, choices)
    if choices.cumulative:
        slots = slots._replace(cases=differenced(slots.cases))
    days = slots.cases.reshape(-1, 7 // reading.span, len(slots.regions))
    counts = days.sum(axis=1)
    missing = np.isnan(counts)
    if missing.all():
        if choices.as_of and choices.as_of < slots.start + timedelta(weeks=2):
            raise NoCasesYet
        unit = "day" if reading.span == 1 else "week"
        raise table.refuse(
            f"it has no whole week of cases. Give a count for every {unit}, or add --sparse if "
            "those with no row had none."
        )
    _note_missing(table, slots, missing)
    _account(table, reading.counts, slots, missing)
    if lost := np.nansum(days.transpose(0, 2, 1)[missing]):
        table.note(tr("{n:,.0f} cases are left out, as their weeks lack some days.", n=lost))
    first, last = np.flatnonzero(~missing.all(axis=1))[[0, -1]].tolist()
    counts = counts[first : last + 1]
    regions = slots.regions if any(slots.regions) else ()
    filled = int(np.flatnonzero(~np.isnan(slots.cases).all(axis=1))[-1]) + 1
    last_day = slots.start + timedelta(filled * reading.span - 1)
    return Cases(
        weeks=tuple(slots.start + timedelta(weeks=i) for i in range(first, last + 1)),
        regions=regions,
        counts=counts[:, : len(regions)],
        total=counts.sum(axis=1),
        as_of=week_end(last_day) if reading.span == 7 else last_day,
        notes=tuple(table.notes),
        exported=_exported(table, reading.counts),
        named_disease=reading.disease,
        towns=_towns(reading, regions, counts),
        receipts=(table.receipt,),
    )


def _towns(reading: TableCounts, regions: Sequence[str], counts: Floats) -> dict[str, float]:
    """The cases of each municipality: the one that the table names, or the regions with a code."""
    if reading.town:
        return {reading.town: float(np.nansum(counts))}
    by_region = zip(regions, np.nansum(counts, axis=0).tolist(), strict=False)
    return {town_code(name): cases for name, cases in by_region if town_code(name)}


def _account(table: Table, counts: Sequence[Count], slots: _Slots, missing: np.ndarray) -> None:
    """Enter the rows in the receipt. One is counted if any of its counts is in a whole week."""
    region_of = {words_of(name): index for index, name in enumerate(slots.regions)}
    region_of |= {name: region_of[words_of(name)] for name in {count.region for count in counts}}
    given = [count for count in counts if not np.isnan(count.cases)]
    counted = [
        count
        for count in given
        if not missing[(count.day - slots.start).days // 7, region_of[count.region]]
    ]
    table.receipt.counted = len(lines_of(counted))
    table.receipt.leave_out(len(lines_of(counts) - lines_of(given)), tr("with no count"))
    in_part = lines_of(given) - lines_of(counted)
    table.receipt.leave_out(len(in_part), tr("in a week that is not whole"))


def _without_copies(table: Table, reading: TableCounts) -> list[Count]:
    """Let a copy of an earlier row pass, if it is a week's or a group's. Refuse other repeats."""
    seen: dict[tuple[date, str, tuple[str, ...]], Count] = {}
    copies = []
    for count in reading.counts:
        earlier = seen.setdefault((count.day, count.region, count.group), count)
        if earlier is count or not count.line:
            continue
        is_copy = count.line != earlier.line and table.rows[count.line] == table.rows[earlier.line]
        if not (is_copy and (reading.span == 7 or count.group)):
            raise _given_twice(table, earlier, count, reading.span)
        copies.append(count)
    if lines := sorted(lines_of(copies)):
        table.receipt.leave_out(len(lines), tr("a repeat"))
        text = tr(
            "rows that repeat an earlier row are counted once: see lines {lines}. If they are "
            "other cases, add them up.",
            lines=listed(lines),
        )
        table.note(text)
    if len({(day, region) for day, region, _ in seen}) < len(seen):
        table.note(tr("its rows are added up over {names}.", names=table.receipt.roles["groups"]))
    return list(seen.values())


def _arranged(table: Table, reading: TableCounts, choices: Choices) -> _Slots:
    """Each count in its place. Where there is no row it is missing, or zero if so chosen."""
    span = reading.span
    keys = {
        name: words_of(name) for name in dict.fromkeys(count.region for count in reading.counts)
    }
    index = {key: i for i, key in enumerate(dict.fromkeys(keys.values()))}
    first_spelling = {key: name for name, key in reversed(keys.items())}
    days = {count.day for count in reading.counts}
    first, last = reading.extent if choices.sparse else (min(days), max(days))
    start = sunday(first)
    weeks = (last - start).days // 7 + 1

    cases = np.full((weeks * 7 // span, len(index)), np.nan)
    has_row = np.zeros(cases.shape, bool)
    for count in reading.counts:
        time = (count.day - start).days // span
        slot = time, index[keys[count.region]]  # Groups add up, as do a name's spellings.
        cases[slot] = count.cases + (cases[slot] if has_row[slot] else 0)
        has_row[slot] = True
    slots = _Slots(start, tuple(first_spelling[key] for key in index), cases, has_row)
    if choices.sparse and not choices.cumulative:
        passed = (last - start).days // span + 1
        cases[:passed][~has_row[:passed]] = 0
    else:
        _fill_strays(table, slots)
    return slots


def _fill_strays(table: Table, slots: _Slots) -> None:
    """A name on few rows is a slip, or a visitor's. It must not leave the weeks without a total.

    It is zero where it has no row. Where it has one, a region that lacks its own is zero.
    """
    rows = slots.has_row.sum(axis=0)
    rare = (rows <= max(STRAY_SHARE * rows.max(), 1)) & (rows.max() >= FEWEST_ROWS)
    strays = rare | np.array([name == UNKNOWN for name in slots.regions])
    absent = ~slots.has_row & slots.has_row.any(axis=1, keepdims=True)
    replaced = absent[:, ~strays].sum(axis=1) <= slots.has_row[:, strays].sum(axis=1)
    slots.cases[absent & (strays | replaced[:, None])] = 0
    if rare.any():
        text = tr(
            "these names are on few rows, and count as zero in the other weeks: {names}.",
            names=listed(np.array(slots.regions)[rare]),
        )
        table.note(text)


def _given_twice(table: Table, earlier: Count, count: Count, span: int) -> InputError:
    first = table.rows[earlier.line]
    differing = [i for i, cell in enumerate(table.rows[count.line]) if cell != first[i]]
    when = f"the week of {sunday(count.day)}" if span == 7 else count.day
    problem = f"{when} is given twice, first on line {earlier.line}"
    if differing:
        problem += f"; the rows differ in {table.names(differing[:5])}"
    names = [i for i in differing if i not in table.numeric()]
    mend = f"Keep one or add them up. If they are regions, add {table.settle('region', names)}"
    return table.refuse(f"{problem}. {mend}", [*table.rows].index(count.line))


def _note_missing(table: Table, slots: _Slots, missing: np.ndarray) -> None:
    everywhere = missing.all(axis=1)
    partly = missing & ~everywhere[:, None]

    def in_all(weeks: str) -> str:
        return tr("weeks that are missing, not zero: {weeks}.", weeks=weeks)

    def in_some(weeks: str) -> str:
        return tr(
            "some weeks are missing, not zero, in {regions}, and so have no total: {weeks}.",
            regions=listed(np.array(slots.regions)[partly.any(axis=0)]),
            weeks=weeks,
        )

    table.note_dates(in_all, slots.start, everywhere)
    table.note_dates(in_some, slots.start, partly.any(axis=1))
    first, last = np.flatnonzero(slots.has_row.any(axis=1))[[0, -1]]
    gaps = ~slots.has_row[first : last + 1] & np.isnan(slots.cases[first : last + 1])
    if gaps.any() and np.nanmin(slots.cases[slots.has_row]) == 1:
        table.note(
            tr("no count is zero. If it has rows only where there were cases, add --sparse.")
        )


def _exported(table: Table, counts: Sequence[Count]) -> date | None:
    """The last day on which InfoDengue ran its model for these rows."""
    days = []
    for column in table.named("versao modelo"):
        for text in table[column].only(np.isin(table.lines, [*lines_of(counts)])).cells:
            with suppress(ValueError):
                days.append(parse_date(text))
    return max(days, default=None)
