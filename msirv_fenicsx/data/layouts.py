"""The shapes of tables of counts: a grid of weeks, or a row a date."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ..errors import listed
from ..language import tr
from ..text import fold, is_date
from . import headings
from .choices import Choices
from .count_columns import case_columns
from .counts import UNKNOWN, Count, NoCasesYet
from .diseases import chosen_disease, disease_of
from .framing import is_total
from .mistyped import without_impossible_years, without_stray_years
from .places import is_coded, one_municipality, pick_place
from .table import Table
from .tabnet import has_weeks_down, week_columns, weeks_across, weeks_down
from .timeline import notes_within, period, read_timeline, sunday, week_end

_EVERYONE = (
    "ambos",
    "ambos os sexos",
    "ambos sexos",
    "both",
    "both sexes",
    "todos",
    "todas",
    "all ages",
)


class Reading(NamedTuple):
    """A table's counts, and the days that each covers."""

    counts: list[Count]
    span: int
    extent: tuple[date, date]  # the first and last date of any place in the table


class _Roles(NamedTuple):
    """The columns of a table with a row a date, by what they hold."""

    times: frozenset[int]
    cities: list[int]
    regions: list[int]
    groups: list[int]  # such as sex and age, which are added up
    diseases: list[int]
    words: list[int]  # all that hold text
    numbers: list[int]  # all others, among which are the cases


def holds_cases(table: Table) -> bool:
    """Whether a table's header or title speaks of cases."""
    named = table.matching(headings.CASES) or table.onset is not None
    return bool(named or week_columns(table) or has_weeks_down(table))


def case_counts(table: Table, choices: Choices) -> Reading:
    """A table's counts, without those that came after the as-of date."""
    if choices.probable:
        raise table.refuse("only a list tells which cases were discarded. Leave out --probable.")
    if week_columns(table):
        if choices.column:
            raise table.refuse("its columns are weeks. Leave out --column, and use --place.")
        counts = weeks_across(table, choices.place)
    elif has_weeks_down(table):
        counts = weeks_down(table, choices)
    else:
        table = _without_long_periods(without_impossible_years(_until(table, choices.as_of)))
        return _dates_down(without_stray_years(table), choices)
    if not counts:
        raise table.refuse("it has no week of cases. Export it again.")
    if choices.as_of:
        last_week = sunday(choices.as_of)
        if week_end(last_week) > choices.as_of:
            last_week -= timedelta(weeks=1)
        counts = [count for count in counts if sunday(count.day) <= last_week]
        table.notes[:] = notes_within(table.notes, date.min, last_week + timedelta(6))
        if not counts:
            raise NoCasesYet
    days = [count.day for count in counts]
    return Reading(counts, 7, (min(days), max(days)))


def _until(table: Table, as_of: date | None) -> Table:
    """The rows whose day or week had ended by the as-of date."""
    if not as_of:
        return table
    dated = _without_long_periods(without_impossible_years(replace(table, notes=[])))
    timeline = read_timeline(dated)
    ends = timeline.days
    if timeline.span == 7:
        ends = [week_end(day) for day in timeline.days]
    if min(ends) > as_of:
        raise NoCasesYet
    later = {line for (line, _), end in zip(dated.rows, ends, strict=True) if end > as_of}
    return table.where(line not in later for line, _ in table.rows)


def _without_long_periods(table: Table) -> Table:
    """OpenDengue mixes weeks with months and years, and gives each row's first and last day."""
    first = [i for i in table.matching(headings.START) if table.mostly(i, is_date)]
    last = [i for i in table.matching("end|fim|final") if table.mostly(i, is_date)]
    if columns := table.named("t res"):
        short = [fold(cell) in ("week", "day") for cell in table.texts(columns[0])]
    elif len(first) == len(last) == 1:
        columns = last
        spans = zip(table.dates(first[0]), table.dates(last[0]), strict=True)
        short = [(end - start).days <= 7 for start, end in spans]
    else:
        return table
    if not any(short):
        raise table.refuse(
            "its rows are months or years. Give a row a day or a week.", column=columns[0]
        )
    if n := short.count(False):
        text = tr(
            "{n:,} yearly or monthly rows are left out, by column {name}.",
            n=n,
            name=table.names(columns),
        )
        table.note(text)
    return table.where(short)


def _dates_down(table: Table, choices: Choices) -> Reading:
    """A row a date, with regions in one column or as a column each."""
    whole = read_timeline(table)
    roles = _roles(table, whole.columns, counts_named=bool(choices.column))
    if choices.column:
        columns = [table.column(choices.column)]
    else:
        columns = case_columns(table, roles.numbers, choices.disease)
    if choices.place and len(columns) > 1 and not roles.cities:
        columns = [table.column(choices.place)]
    elif choices.place:
        codes = [i for i in table.named(headings.CODE) if is_coded(table, i)]
        labels = list(dict.fromkeys([*roles.cities, *roles.regions, *roles.words, *codes]))
        table = pick_place(table, labels, choices.place)
    one_municipality(table, roles.cities, as_regions=True)
    table = _of_disease(table, roles, columns, choices.disease)
    if not choices.cumulative and columns[0] in table.matching(headings.CUMULATIVE):
        name = table.names(columns[:1])
        table.note(tr("column {name} may be cumulative. If it is, add --cumulative.", name=name))
    if len(columns) > 1:
        _note_regions(table, columns, roles.times)

    groups = [i for i in (*roles.groups, *roles.diseases) if len(set(table.texts(i))) > 1]
    for group in groups:
        cells = table.texts(group)
        table = table.where(not is_total(cell) and fold(cell) not in _EVERYONE for cell in cells)
    names = [""] * len(table.rows)
    if regions := [i for i in roles.regions if len(set(map(fold, set(table.texts(i))))) > 1]:
        table.only(columns, "the cases", "Pick one with --column")
        finest = max(regions, key=lambda i: len(set(table.texts(i))))
        table = table.where(not is_total(cell) for cell in table.texts(finest))
        names = [cell or UNKNOWN for cell in table.texts(finest)]
    timeline = read_timeline(replace(table, notes=[]))
    dash = 0 if period(table) else np.nan
    counts = [
        Count(day, table.header[i] if len(columns) > 1 else name, cases, row)
        for i in columns
        for day, name, cases, row in zip(
            timeline.days, names, table.counts(i, dash), table.rows, strict=True
        )
    ]
    if groups:
        counts = _added_over(table, groups, counts)
    span = whole.span if choices.sparse else timeline.span
    return Reading(counts, span, (min(whole.days), max(whole.days)))


def _roles(table: Table, times: frozenset[int], counts_named: bool) -> _Roles:
    numeric = [i for i in table.numeric() if i not in times]
    counted = table.matching(headings.CASES)
    counts_named = counts_named or bool(counted or table.named(headings.AMOUNT))
    # A column of counts may be a region such as Cidade de Deus; one of IBGE codes is not.
    cities = [
        i for i in table.matching(headings.MUNICIPALITY) if i not in numeric or is_coded(table, i)
    ]
    regions = [
        i for i in table.matching(headings.REGION) if i not in numeric and any(table.texts(i))
    ]
    if not regions and counts_named:
        regions = table.named(f"(cod |cd |id )?({headings.REGION})( id| code)?")
    regions = [i for i in regions if i not in times and i not in cities]
    groups = [i for i in table.matching(headings.GROUP) if i not in numeric or counts_named]
    groups = [i for i in groups if i not in {*times, *regions, *counted}]
    words = [i for i in range(len(table.header)) if i not in times and i not in numeric]
    return _Roles(
        times=times,
        cities=cities,
        regions=regions,
        groups=groups,
        diseases=[i for i in words if _holds_diseases(table, i)][:1],
        words=words,
        numbers=[i for i in numeric if i not in {*cities, *regions, *groups}],
    )


def _holds_diseases(table: Table, column: int) -> bool:
    """By its name; or, whatever it is called, by dengue among its cells."""
    named = column in table.named(headings.DISEASE)
    return named or any(fold(cell) == "dengue" for cell in set(table.texts(column)))


def _of_disease(table: Table, roles: _Roles, columns: list[int], disease: str | None) -> Table:
    """The rows of the disease, where a column tells several apart."""
    if roles.diseases:
        cells = table.texts(roles.diseases[0])
        kept = chosen_disease(table, cells, disease)
        return table.where(cell in kept for cell in cells)
    if disease and disease_of(disease) not in ("all", disease_of(table.header[columns[0]])):
        table.note(tr("it has no column of diseases, so --disease picks nothing."))
    return table


def _note_regions(table: Table, columns: list[int], times: frozenset[int]) -> None:
    shown = listed((f"'{table.header[i]}'" for i in columns), 6)
    table.note(tr("these columns were read as regions: {names}.", names=shown))
    if rest := [i for i, name in enumerate(table.header) if name and i not in {*columns, *times}]:
        table.note(tr("these columns were left out: {names}.", names=table.names(rest)))


def _added_over(table: Table, groups: list[int], counts: list[Count]) -> list[Count]:
    """One count for all sexes or ages. A group given twice is left for the caller to see."""
    by_slot: dict[tuple[date, str], list[Count]] = defaultdict(list)
    for count in counts:
        by_slot[count.day, count.region].append(count)
    added = []
    for parts in by_slot.values():
        by_group = {tuple(part.row.cells[i] for i in groups): part for part in parts}
        kept_rows = {part.row.cells for part in by_group.values()}
        added += [part for part in parts if part.row.cells not in kept_rows]
        added.append(parts[-1]._replace(cases=sum(part.cases for part in by_group.values())))
    if len(added) < len(counts):
        table.note(tr("its rows are added up over {names}.", names=table.names(groups)))
    return added
