"""The shapes of tables of counts: a grid of weeks, or a row a date."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ...errors import listed
from ...language import tr
from ...text import fold, is_date
from ..choices import ALL, Choices
from ..places.municipalities import is_coded, one_municipality, pick_place, place_key
from ..tables import headings
from ..tables.cells import is_total
from ..tables.table import Table
from ..tables.timeline import Timeline, period, read_timeline
from ..weeks import notes_within, sunday, week_end
from .count_columns import case_columns
from .counts import UNKNOWN, Count, NoCasesYet, lines_of
from .diseases import chosen_disease, disease_in_words, disease_of, named_in
from .list_columns import onset_column
from .mistyped import without_impossible_years, without_stray_years
from .tabnet import has_weeks_down, week_columns, weeks_across, weeks_down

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


class TableCounts(NamedTuple):
    """A table's counts, and the days that each covers."""

    counts: list[Count]
    span: int
    extent: tuple[date, date]  # the first and last date of any place in the table
    disease: str | None
    town: str = ""  # the one municipality that its rows name, if any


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
    named = table.matching(headings.CASES) or onset_column(table) is not None
    return bool(named or week_columns(table) or has_weeks_down(table))


def case_counts(table: Table, choices: Choices) -> TableCounts:
    """A table's counts, without those that came after the as-of date."""
    if choices.probable:
        raise table.refuse(
            "only a list tells which cases were discarded. Leave out --probable; or if a column "
            f"has their class, add {table.settle('class')}"
        )
    if choices.place == ALL:
        choices = replace(choices, place=None)
        table = _towns_as_regions(table)
    if week_columns(table):
        if table.stated.get("count", table.dated_by) is not None:
            raise table.refuse("its columns are weeks. Leave out --column, and use --place.")
        return _of_grid(table, weeks_across(table, choices.place), choices)
    if has_weeks_down(table):
        return _of_grid(table, weeks_down(table, choices), choices)
    table = _without_long_periods(without_impossible_years(_until(table, choices.as_of)))
    return _dates_down(without_stray_years(table), choices)


def _towns_as_regions(table: Table) -> Table:
    """So that the rows of several municipalities are added up."""
    towns = table.serving("town", _town_columns(table))
    if "region" in table.stated or not towns or len(table[towns[0]].cells) < 2:
        return table
    return replace(table, stated={**table.stated, "region": towns[0]})


def _town_columns(table: Table) -> list[int]:
    """A column of counts may be a region such as Cidade de Deus; one of IBGE codes is not."""
    numeric = table.numeric()
    named = table.matching(headings.MUNICIPALITY)
    return [i for i in named if i not in numeric or is_coded(table, i)]


def _of_grid(table: Table, counts: list[Count], choices: Choices) -> TableCounts:
    if not counts:
        raise table.refuse("it has no week of cases. Export it again.")
    receipt = table.receipt
    rows = len(lines_of(counts))
    undated = receipt.rows - receipt.left_out.total() - rows
    receipt.leave_out(undated, tr("with no week of the file's period"))
    if choices.as_of:
        last_week = sunday(choices.as_of)
        if week_end(last_week) > choices.as_of:
            last_week -= timedelta(weeks=1)
        counts = [count for count in counts if sunday(count.day) <= last_week]
        table.notes[:] = notes_within(table.notes, date.min, last_week + timedelta(6))
        receipt.leave_out(rows - len(lines_of(counts)), tr("after the as-of date"))
        if not counts:
            raise NoCasesYet
    days = [count.day for count in counts]
    disease = _with_no_column(table, table.header, choices.disease)
    return TableCounts(counts, 7, (min(days), max(days)), disease)


def _until(table: Table, as_of: date | None) -> Table:
    """The rows whose day or week had ended by the as-of date."""
    if not as_of:
        return table
    dated = _without_long_periods(without_impossible_years(table.draft()))
    timeline = read_timeline(dated)
    ends = timeline.days
    if timeline.span == 7:
        ends = [week_end(day) for day in timeline.counted_on]
    if min(ends) > as_of:
        raise NoCasesYet
    later = dated.lines[[end > as_of for end in ends]]
    return table.keeping(~np.isin(table.lines, later), tr("after the as-of date"))


def _without_long_periods(table: Table) -> Table:
    """OpenDengue mixes weeks with months and years, and gives each row's first and last day."""
    first = table.holding(is_date, table.matching(headings.START))
    last = table.holding(is_date, table.matching(headings.END))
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
    return table.keeping(short, tr("of a month or a year"))


def _dates_down(table: Table, choices: Choices) -> TableCounts:
    """A row a date, with regions in one column or as a column each."""
    whole = read_timeline(table)
    roles = _roles(table, whole.columns)
    columns = case_columns(table, roles.numbers, choices.disease)
    if choices.place and len(columns) > 1 and not roles.cities:
        columns = [table.column(choices.place)]
    elif choices.place:
        table = pick_place(table, _place_columns(table, roles), choices.place)
    table.use("count", columns)
    table.use("town", roles.cities)
    one_municipality(table, roles.cities, as_regions=True)
    disease, table = _of_disease(table, roles, columns, choices.disease)
    if not choices.cumulative and columns[0] in table.matching(headings.CUMULATIVE):
        name = table.names(columns[:1])
        table.warn(tr("column {name} may be cumulative. If it is, add --cumulative.", name=name))
    if len(columns) > 1:
        _note_regions(table, columns, roles.times)

    a_total = tr("a total, a remark or a heading")
    groups = [i for i in (*roles.groups, *roles.diseases) if len(table[i].cells) > 1]
    for group in groups:
        are_parts = (not is_total(c) and fold(c) not in _EVERYONE for c in table.texts(group))
        table = table.keeping(are_parts, a_total)
    names = [""] * len(table)
    table.use("region", roles.regions)
    if regions := [i for i in roles.regions if len(set(map(fold, table[i].cells))) > 1]:
        table.only(columns, "the cases", f"Pick one with {table.settle('count', columns)}")
        finest = max(regions, key=lambda i: len(table[i].cells))
        table.use("region", [finest])
        table = table.keeping((not is_total(cell) for cell in table.texts(finest)), a_total)
        names = [cell or UNKNOWN for cell in table.texts(finest)]
    timeline = read_timeline(table.draft())
    if choices.sparse:
        timeline = replace(timeline, span=whole.span)
    _note_odd_days(table, timeline)
    dash = 0 if period(table) else np.nan
    group_of_row = [*zip(*map(table.texts, groups), strict=True)] or [()] * len(table)
    table.use("groups", groups)
    lines = table.lines.tolist()
    counts: list[Count] = []
    for i in columns:
        of_rows = [table.header[i]] * len(table) if len(columns) > 1 else names
        counts += map(
            Count, timeline.counted_on, of_rows, table.counts(i, dash), lines, group_of_row
        )
    extent = min(whole.counted_on), max(whole.counted_on)
    town = max(map(place_key, table[roles.cities[0]].cells)) if roles.cities else ""
    return TableCounts(counts, timeline.span, extent, disease, town)


def _note_odd_days(table: Table, timeline: Timeline) -> None:
    """Say which week is meant by a date that is not its Sunday."""
    pairs = zip(timeline.days, timeline.counted_on, strict=True)
    if not (odd := sorted((day, week) for day, week in pairs if day != week)):
        return
    day, week = odd[0]
    if week == sunday(day):
        table.note(tr("dates like {day} count for the week from the Sunday before.", day=day))
    else:
        text = tr(
            "the week dated {day} counts for that from Sunday {week}, which holds most of its "
            "days; and so on.",
            day=day,
            week=week,
        )
        table.note(text)


def _roles(table: Table, times: frozenset[int]) -> _Roles:
    numeric = [i for i in table.numeric() if i not in times]
    counted = table.matching(headings.CASES)
    counts_named = "count" in table.stated or bool(counted or table.named(headings.AMOUNT))
    cities = _town_columns(table)
    regions = [
        i for i in table.matching(headings.REGION) if i not in numeric and any(table.texts(i))
    ]
    if not regions and counts_named:
        regions = table.named(f"(cod |cd |id )?({headings.REGION})( id| code)?")
    regions = [i for i in regions if i not in times and i not in cities]
    groups = [i for i in table.matching(headings.GROUP) if i not in numeric or counts_named]
    groups = [i for i in groups if i not in {*times, *regions, *counted}]
    if "region" in table.stated:  # Then the rows of any finer places are added up.
        are_towns = table.stated["region"] in cities
        groups += [*regions, *(cities if not are_towns and "town" not in table.stated else ())]
        cities = []
    words = [i for i in range(len(table.header)) if i not in times and i not in numeric]
    groups = table.unstated(groups)
    return _Roles(
        times=times,
        cities=[i for i in table.serving("town", cities) if i != table.stated.get("region")],
        regions=table.serving("region", regions),
        groups=groups,
        diseases=table.serving("disease", (i for i in words if _holds_diseases(table, i)))[:1],
        words=words,
        numbers=[i for i in numeric if i not in {*cities, *regions, *groups}],
    )


def _place_columns(table: Table, roles: _Roles) -> list[int]:
    """Those in which --place is looked for."""
    if stated := [*table.serving("town", []), *table.serving("region", [])]:
        return list(dict.fromkeys([*stated, *roles.cities]))
    codes = [i for i in table.named(headings.CODE) if is_coded(table, i)]
    return list(dict.fromkeys([*roles.cities, *roles.regions, *roles.words, *codes]))


def _holds_diseases(table: Table, column: int) -> bool:
    """By its name; or, whatever it is called, by dengue among its cells."""
    named = column in table.named(headings.DISEASE)
    return named or any(fold(cell) == "dengue" for cell in table[column].cells)


def _of_disease(
    table: Table, roles: _Roles, columns: list[int], wanted: str | None
) -> tuple[str | None, Table]:
    """The disease; and its rows, where a column tells several apart."""
    if not roles.diseases:
        return _with_no_column(table, [table.header[i] for i in columns], wanted), table
    table.use("disease", roles.diseases)
    cells = table.texts(roles.diseases[0])
    disease, kept = chosen_disease(table, table[roles.diseases[0]], wanted)
    return disease, table.keeping((cell in kept for cell in cells), tr("of another disease"))


def _with_no_column(table: Table, counted: Sequence[str], wanted: str | None) -> str | None:
    """The disease of a table with no column of them: as the user says, or else as it does."""
    named = named_in(table, *counted)
    if not wanted or wanted == ALL:
        return named or wanted
    disease = disease_of(wanted)
    if named and named != disease:
        del table.receipt.roles["disease"]
        text = tr(
            "it names {named}, and has no column of diseases. Its cases are taken for {disease}.",
            named=disease_in_words(named),
            disease=disease_in_words(disease),
        )
        table.warn(text)
    elif not named:
        text = tr(
            "it has no column of diseases, so all its cases are taken for {disease}.",
            disease=disease_in_words(disease),
        )
        table.note(text)
    return disease


def _note_regions(table: Table, columns: list[int], times: frozenset[int]) -> None:
    shown = listed((f"'{table.header[i]}'" for i in columns), 6)
    table.note(tr("these columns were read as regions: {names}.", names=shown))
    if rest := [i for i, name in enumerate(table.header) if name and i not in {*columns, *times}]:
        table.note(tr("these columns were left out: {names}.", names=table.names(rest)))
