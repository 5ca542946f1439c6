"""The shapes of case files: a row a notification, a column a week, or a row a date."""

import re
from collections import Counter
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ..errors import listed
from ..language import tr
from ..text import fold
from .cells import Row, is_value
from .places import MUNICIPALITY, one_municipality, pick_place, split_place
from .table import Table, is_missing, is_total
from .timeline import note_dates, period, read_timeline, split_week, sunday, week_start
from .weather import weather_columns

_ONSET = r"dt sin pri|dt diagnostico sintoma"
_REGION = r"regions?|regiao|regional|bairros?|neighbou?rhood|distri[ct]\w*|place|local|zon[ae]"
_CASES = (
    r"cas[eo]s?|dengue|zika|chik\w*|notific\w*|confirm\w*|suspe\w*|provave\w*|probable|"
    r"count|observed|infections"
)
_NOT_CASES = (
    r"pop|popula\w*|umid\w*|humid\w*|inc|incid\w*|inc100k|rate|taxa|obitos?|deaths?|"
    r"hospital\w*|^id|id$|cod|code|codigo|index|unnamed|lat|lon|latitude|longitude|"
    r"wind|vento|press\w*|radia\w*|age|idade"
)


class Count(NamedTuple):
    """The cases of one day or week in one region, and the row that gave them."""

    day: date
    region: str
    cases: float
    row: Row


def holds_cases(table: Table) -> bool:
    """Whether a table's header speaks of cases."""
    return bool(table.matching(f"{_ONSET}|{_CASES}") or _week_columns(table))


def case_counts(table: Table, place: str | None, column: str | None) -> tuple[list[Count], int]:
    """A table's counts, and the days that each covers."""
    if table.named(_ONSET) and not table.named("casos|cases"):
        return _notifications(table, place, column), 7
    if weeks := _week_columns(table):
        if column:
            raise table.refuse("its columns are weeks. Leave out --column, and use --place.")
        return _weeks_across(table, weeks, place), 7
    return _dates_down(table, place, column)


def _notifications(table: Table, place: str | None, column: str | None) -> list[Count]:
    """SINAN's list, counted by week of onset and municipality of residence."""
    onset = table.column(column) if column else table.named(_ONSET)[0]
    dated = table.where(not is_missing(cell) for cell in table.texts(onset))
    if not dated.rows:
        raise table.refuse("no row has a date. Name another with --column.", column=onset)
    dated = _without_slips(dated, onset)
    if lost := len(table.rows) - len(dated.rows):
        table.note(
            tr(
                "{n:,} notifications are left out, as their onset is empty or over a year away "
                "from their notification.",
                n=lost,
            )
        )
    week_of = dict(zip(dated.texts(onset), map(sunday, dated.dates(onset)), strict=True))
    start, end = min(week_of.values()), max(week_of.values())
    weeks = [start + timedelta(days) for days in range(0, (end - start).days + 1, 7)]
    empty = np.isin(np.array(weeks), np.array([*{*week_of.values()}]), invert=True)
    note_dates(
        table,
        lambda at: tr("weeks with no notification at all count as zero: {weeks}.", weeks=at),
        start,
        empty,
        7,
    )
    homes = table.named("id mn resi|co municipio residencia") or table.named("id municip")
    if place:
        dated = pick_place(dated, homes or table.matching(MUNICIPALITY), place)
    _describe_list(dated, homes)
    counts = Counter(week_of[cell] for cell in dated.texts(onset))
    return [Count(week, "", counts[week], dated.rows[0]) for week in weeks]


def _without_slips(table: Table, onset: int) -> Table:
    """Drop onsets that are slips of typing, most often the date of birth."""
    for column in table.named("dt notific|dt notificacao")[:1]:
        both = table.where(not is_missing(cell) for cell in table.texts(column))
        pairs = zip(both.rows, both.dates(onset), both.dates(column), strict=True)
        slips = {row[0] for row, ill, told in pairs if abs((told - ill).days) > 365}
        if len(slips) < len(table.rows):
            return table.where(line not in slips for line, _ in table.rows)
    return table


def _describe_list(table: Table, homes: list[int]) -> None:
    """Say what a count of every row adds together."""
    if homes and (n := len(set(table.texts(homes[0])))) > 1:
        table.note(tr("{n:,} municipalities are added up; --place picks one.", n=n))
    for column in table.named("id agravo"):
        if len(codes := sorted(set(table.texts(column)) - {""})) > 1:
            table.note(tr("several diseases are added up: {codes}.", codes=listed(codes)))
    for column in table.named("classi fin"):
        if n := sum(cell in ("5", "5.0", "5,0") for cell in table.texts(column)):
            table.note(tr("the counts include {n:,} notifications later discarded.", n=n))


def _week_columns(table: Table) -> list[int]:
    """The columns that are named for a week, as 'Semana 05' or '202205' is."""
    weeks = [i for i, name in enumerate(table.header) if len(name) > 3 and split_week(name)]
    return weeks if 2 * len(weeks) >= len(table.header) - 2 and 0 not in weeks else []


def _weeks_across(table: Table, columns: list[int], place: str | None) -> list[Count]:
    """TabNet's table: a row a place and a column a week, with `-` for zero."""
    labels = [i for i in range(columns[0]) if i == 0 or not table.mostly(i, is_value)]
    if place:
        table = pick_place(table, labels, place)
    elif _coded(table, 0) or 0 in table.matching(MUNICIPALITY):
        one_municipality(table, [0])
    year = period(table)
    values: dict[date, np.ndarray] = {}
    for column in columns:
        name, cases = table.header[column], table.counts(column, dash=0)
        try:
            day = week_start(name, year)
        except ValueError as error:
            if not year or split_week(name) != (None, 53):
                raise table.refuse(str(error), column=column) from None
            continue  # Late notifications of the year before.
        if values.setdefault(day, cases) is not cases:
            raise table.refuse("this week is given twice. Keep one.", column=column)
    summed = np.nansum(list(values.values()), axis=0)
    for column in (i for i, name in enumerate(table.header) if is_total(name)):
        _check_total(table, values, table.counts(column, dash=0) - summed)
    regions = table.texts(labels[-1]) if len(table.rows) > 1 else [""]
    return [
        Count(day, region, count, row)
        for day, cases in values.items()
        for region, count, row in zip(regions, cases, table.rows, strict=True)
    ]


def _check_total(table: Table, values: dict[date, np.ndarray], unplaced: np.ndarray) -> None:
    """TabNet drops the column of a week with no cases; a total that adds up proves the zero."""
    if np.nansum(abs(unplaced)):
        n = np.nansum(unplaced)
        table.note(tr("its total differs by {n:,.0f} from the weeks that were read.", n=n))
    elif not np.isnan(unplaced).any():
        start = min(values)
        weeks = [start + timedelta(days) for days in range(0, (max(values) - start).days, 7)]
        if (absent := np.array([week not in values for week in weeks])).any():
            note_dates(
                table,
                lambda at: tr("weeks with no column are zero, by its total: {weeks}.", weeks=at),
                start,
                absent,
                7,
            )
            values.update({week: np.zeros(len(unplaced)) for week in weeks if week not in values})


def _dates_down(table: Table, place: str | None, column: str | None) -> tuple[list[Count], int]:
    """A row a date, with regions in one column or as a column each."""
    times = read_timeline(table).columns
    numeric = [i for i in table.numeric() if i not in times]
    counted = table.matching(_CASES)
    # A column of counts may be a region such as Cidade de Deus; one of IBGE codes is not.
    cities = [i for i in table.matching(MUNICIPALITY) if i not in numeric or _coded(table, i)]
    areas = [i for i in table.matching(_REGION) if i not in numeric and any(table.texts(i))]
    if not areas and (counted or column):
        areas = table.named(f"(cod |cd |id )?({_REGION})( id| code)?")
    areas = [i for i in areas if i not in times and i not in cities]
    free = [i for i in numeric if i not in cities and i not in areas]
    columns = [table.column(column)] if column else _case_columns(table, free)
    if place and len(columns) > 1 and not cities:
        columns = [table.column(place)]
    elif place:
        words = [i for i in range(len(table.header)) if i not in times and i not in numeric]
        table = pick_place(table, list(dict.fromkeys([*cities, *areas, *words])), place)
    one_municipality(table, cities)
    if len(columns) > 1:
        shown = listed((f"'{table.header[i]}'" for i in columns), 6)
        table.note(tr("these columns were read as regions: {names}.", names=shown))
        if rest := [
            i for i, name in enumerate(table.header) if name and i not in {*columns, *times}
        ]:
            table.note(tr("these columns were left out: {names}.", names=table.names(rest)))
    areas = [i for i in areas if len({fold(cell) for cell in set(table.texts(i))}) > 1]
    names = [""] * len(table.rows)
    if areas:
        table.only(columns, "the cases", "Pick one with --column")
        area = max(areas, key=lambda i: len(set(table.texts(i))))
        table = table.where(not is_total(cell) for cell in table.texts(area))
        names = table.parsed(area, _region_name)
    timeline = read_timeline(table)
    dash = 0 if period(table) else np.nan
    return [
        Count(day, table.header[i] if len(columns) > 1 else name, cases, row)
        for i in columns
        for day, name, cases, row in zip(
            timeline.days, names, table.counts(i, dash), table.rows, strict=True
        )
    ], timeline.span


def _coded(table: Table, column: int) -> bool:
    return table.mostly(column, lambda cell: split_place(cell)[0])


def _region_name(cell: str) -> str:
    if not cell:
        raise ValueError("the region is empty. Name it, for instance 'unknown'.")
    return cell


def _case_columns(table: Table, numeric: list[int]) -> list[int]:
    """The column of cases, or a column for each region."""
    mend = "Pick one with --column"
    if plain := table.named("casos|cases"):
        return [table.only(plain, "the cases", mend)]
    other = {*table.matching(_NOT_CASES), *weather_columns(table)}
    free = [i for i in numeric if i not in other]
    if set(free) & set(table.matching(_CASES)):
        named = [i for i in free if i in table.matching(_CASES) or is_total(table.header[i])]
        return [table.only(named, "the cases", mend)]
    parts = [i for i in free if not is_total(table.header[i])] or free
    if len(parts) < 2 or any(re.fullmatch(r"(19|20)\d\d", table.header[i]) for i in parts):
        column = table.only(parts, "the cases", mend)
        table.note(tr("the cases are those of column {name}.", name=table.names([column])))
        return [column]
    return parts
