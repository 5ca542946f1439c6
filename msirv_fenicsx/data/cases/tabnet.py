"""TabNet's grids: weeks one way, places or years the other, and `-` for zero."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...errors import listed
from ...language import tr
from ...text import fold, split_place
from ..choices import Choices
from ..places.municipalities import is_coded, one_municipality, pick_place
from ..tables.cells import is_total, is_value, is_year, parse_year
from ..tables.column import Column
from ..tables.headings import MUNICIPALITY
from ..tables.receipt import Receipt
from ..tables.table import Table
from ..tables.timeline import period, period_years
from ..weeks import split_week, week_start
from .count_columns import case_columns
from .counts import Count

_BLANK = re.compile(r"(em branco|ign\w*|nao informad\w|sem informacao|[<>]).*")
GAP = 12  # Weeks with no column, after which the year's last weeks are those of the year before.
FIRST_WEEKS = 4  # January's.
LAST_WEEKS_FROM = 51


class _Grid(NamedTuple):
    """`cases` by label and week; those with no week; and by label, the stated totals."""

    labels: list[str]
    weeks: list[str]
    cases: Floats
    blank: float
    totals: Floats | None
    lines: Ints
    """Each count's line in the file, likewise by label and week."""


def _is_blank(label: str) -> bool:
    return bool(_BLANK.fullmatch(fold(label)))


def week_columns(table: Table) -> list[int]:
    """The columns that are named for a week, as 'Semana 05' or '202205' is."""
    weeks = [i for i, name in enumerate(table.header) if len(name) > 3 and split_week(name)]
    sure = 2 * len(weeks) >= len(table.header) - 2 or len(table.named(r"(se|semana) \d+")) > 1
    return weeks if sure and 0 not in weeks else []


def has_weeks_down(table: Table) -> bool:
    """Whether each row is a week with no year, which the title or the header gives."""
    if not table.mostly(0, lambda cell: (week := split_week(cell)) and not week[0]):
        return False
    others = range(1, len(table.header))
    dated = period_years(table) or any(map(is_year, table.header))
    plain = not table.named("ano|year") and all(
        table.mostly(i, is_value) or not table.mostly(i, bool) for i in others
    )
    return bool(dated and plain and 0 in table.matching(r"se|sem|semana\w*|weeks?"))


def _towns(table: Table, labels: list[int], place: str | None) -> Table:
    """Where rows are indented under their health region, only those are municipalities."""
    depths = [len(cell) - len(cell.lstrip(".")) for cell in table.texts(0)]
    if (deepest := max(depths)) > 1:
        unindented = table[0].through(lambda cell: cell.lstrip(". "), sort=False)
        whole = replace(table, columns=[unindented, *table.columns[1:]])
        are_towns = [depth == deepest for depth in depths]
        towns = {split_place(cell)[1] for cell in whole.where(are_towns).texts(0)}
        groups = {split_place(cell)[1] for cell in whole.texts(0)} - towns
        if place and split_place(place)[1] in groups:
            table.note(tr("'{place}' is a group of municipalities.", place=place))
            table = whole
        else:
            table = whole.keeping(are_towns, tr("a total, a remark or a heading"))
    said = fold(f"{table.title} {' '.join(table.header[i] for i in labels)}")
    if re.search(r"munic\w*\.? (de |da )?infec", said):
        table.warn(tr("it counts cases by place of infection, not of residence."))
    elif re.search(r"munic\w*\.? (de |da )?notif", said) and "resid" not in said:
        table.warn(tr("it counts cases by place of notification, not of residence."))
    of_towns = [i for i in labels if is_coded(table, i) or i in table.matching(MUNICIPALITY)]
    table.use("town", table.serving("town", of_towns))
    if place:
        return pick_place(table, labels, place)
    if "region" not in table.stated:
        one_municipality(table, of_towns)
    return table


def weeks_across(table: Table, place: str | None) -> list[Count]:
    """A column a week."""
    columns = week_columns(table)
    numbers = set(table.holding(is_value)) - {0, *table.matching(MUNICIPALITY)}
    labels = [i for i in range(columns[0]) if i not in numbers]
    headed = [i for i in range(columns[0]) if not i or i in table.matching("ano|year")]
    years = table.serving("year", table.holding(is_year, headed))
    labels = [*table.serving("town", []), *table.serving("region", [])] or labels
    if not years or labels != years:
        table = _towns(table, [i for i in labels if i not in years], place)
    elif place:
        _check_title(table, place)

    def cells(columns: list[int]) -> Floats:
        return np.reshape([table.counts(i, dash=0) for i in columns], (-1, len(table))).T

    blank = cells([i for i, name in enumerate(table.header) if _is_blank(name)])
    totals = cells([i for i, name in enumerate(table.header) if is_total(name)])
    grid = _Grid(
        labels=table.texts((years or labels)[-1]),
        weeks=[table.header[i] for i in columns],
        cases=cells(columns),
        blank=np.nansum(blank),
        totals=totals[:, 0] if totals.size else None,
        lines=np.tile(table.lines[:, None], len(columns)),
    )
    table.use("year" if years else "region", (years or labels)[-1:])
    first, last = table.names(columns[:1]), table.names(columns[-1:])
    table.receipt.roles["count"] = tr("{low} to {high}", low=first, high=last)
    return _counts(table, grid, by_year=bool(years))


def weeks_down(table: Table, choices: Choices) -> list[Count]:
    """A row a week."""
    place = choices.place
    column = table.serving("count", [])
    columns = [i for i in range(1, len(table.header)) if not is_total(table.header[i])] or [1]
    headers = Column.of("Município", (table.header[i] for i in columns))
    names = replace(table.alone(headers), lines=np.array(columns), receipt=Receipt(""))
    by_year = not column and names.mostly(0, is_year)
    if column:
        columns = column
    elif (
        is_coded(names, 0)
        or re.search(r" e munic", fold(table.title))
        or (place and len(columns) > 1 and not by_year)
    ):
        columns = _towns(names, [0], place).lines.tolist()
    else:
        columns = columns if by_year else case_columns(table, columns, choices.disease)
        if place:
            _check_title(table, place)
    blank = np.array([*map(_is_blank, table.texts(0))])
    cases = np.array([table.counts(i, dash=0) for i in columns])
    grid = _Grid(
        labels=[table.header[i] for i in columns],
        weeks=table.where(~blank).texts(0),
        cases=cases[:, ~blank],
        blank=np.nansum(cases[:, blank]),
        totals=None,
        lines=np.tile(table.lines[~blank], (len(columns), 1)),
    )
    table.use("date", [0])
    table.use("count", columns)
    return _counts(table, grid, by_year or (bool(column) and is_year(grid.labels[0])))


def _check_title(table: Table, place: str) -> None:
    """A grid with no places may have been cut to one, which its title then names."""
    if max(split_place(place), key=len) not in fold(table.title):
        raise table.refuse(f"it names no places to pick '{place}' from. Leave out --place.")


def _counts(table: Table, grid: _Grid, by_year: bool) -> list[Count]:
    if by_year:
        return _years(table, grid)
    positions, late = _dated(table, grid.weeks, grid.cases, period(table))
    values = {day: grid.cases[:, position] for day, position in positions.items()}
    if grid.totals is not None:
        unplaced = grid.totals - np.nansum(list(values.values()), axis=0)
        _check_total(table, values, unplaced, sum(late.values()))
    _note_left_out(table, late, grid.blank)
    regions = grid.labels if len(grid.labels) > 1 else [""]
    return [
        Count(day, region, cases[k], int(grid.lines[k, positions[day]]) if day in positions else 0)
        for day, cases in values.items()
        for k, region in enumerate(regions)
    ]


def _years(table: Table, grid: _Grid) -> list[Count]:
    """Each label is a year. The last one's empty weeks may not have happened yet."""
    stated = period_years(table)
    found = []
    years = {k: parse_year(label) for k, label in enumerate(grid.labels) if is_year(label)}
    years = {k: y for k, y in years.items() if not stated or stated[0] - 1 <= y <= stated[-1] + 1}
    if not years:
        raise table.refuse(f"none of its years lies in its period, {listed(stated)}. Correct one.")
    if strays := [k for k in range(len(grid.labels)) if k not in years]:
        n = np.nansum(grid.cases[strays])
        names = listed(grid.labels[k] for k in strays)
        table.note(tr("{n:,.0f} cases outside its period are left out: {names}.", n=n, names=names))
    for k, year in years.items():
        is_last = year == max(years.values())
        positions, late = _dated(table, grid.weeks, grid.cases[[k]], year, is_last)
        _note_left_out(table, late, 0)
        for day, week in positions.items():
            found.append(Count(day, "", grid.cases[k, week], int(grid.lines[k, week])))
    _note_left_out(table, [], grid.blank)
    return found


def _dated(
    table: Table, weeks: list[str], cases: Floats, year: int | None, open_ended: bool = False
) -> tuple[dict[date, int], dict[str, float]]:
    """Each date's place among the weeks; and the cases of last year's last weeks.

    TabNet files those under the year of their notification. Each number comes under its note.
    """
    numbers = [(split_week(week) or (None, 0))[1] for week in weeks]
    has_cases = cases.any(axis=0)
    last = _last_week(
        [n for n, has in zip(numbers, has_cases, strict=True) if has or not open_ended]
    )
    positions: dict[date, int] = {}
    late = {}
    for position, (week, number, column) in enumerate(zip(weeks, numbers, cases.T, strict=True)):
        has_no_year = split_week(week) == (None, number)
        try:
            if year and has_no_year and number > min(last, _weeks_in(year, table)):
                if n := np.nansum(column):
                    start = week_start(str(min(number, _weeks_in(year - 1, table))), year - 1)
                    late[_on_late(week, start, n)] = n
            elif (
                positions.setdefault(week_start(week, year, table.iso_weeks), position) != position
            ):
                raise ValueError("this week is given twice. Keep one.")
        except ValueError as error:
            if week in table.header:
                raise table.refuse(str(error), column=table.header.index(week)) from None
            raise table.refuse(str(error), table.texts(0).index(week), 0) from None
    if not positions and not open_ended:
        raise table.refuse(f"it has no week of {year}. Correct its period.")
    return positions, late


def _last_week(numbers: list[int]) -> int:
    """A year's newest week. After a run from January and a long gap, December's are last year's."""
    early = [number for number in numbers if number < LAST_WEEKS_FROM]
    if early and min(early) <= FIRST_WEEKS:
        mostly_unbroken = max(early) < 2 * len(early) + FIRST_WEEKS
        if mostly_unbroken and max(early) < LAST_WEEKS_FROM - GAP:
            return max(early)
    return max(numbers, default=0)


def _weeks_in(year: int, table: Table) -> int:
    first, following = (week_start("1", y, table.iso_weeks) for y in (year, year + 1))
    return (following - first).days // 7


def _on_late(week: str, day: date, n: float) -> str:
    return tr(
        "the {n:,.0f} cases of '{week}' belong to {year} (the week of {day}), and are left out.",
        n=n,
        week=week,
        year=str(day.year),
        day=day,
    )


def _note_left_out(table: Table, on_late: Iterable[str], blank: float) -> None:
    for text in on_late:
        table.note(text)
    if blank:
        table.note(tr("{n:,.0f} cases have no week, and are left out.", n=blank))


def _check_total(table: Table, values: dict[date, Floats], unplaced: Floats, late: float) -> None:
    """TabNet drops the column of a week with no cases; a total that adds up proves the zero."""
    if np.nansum(abs(unplaced)) != late:
        n = np.nansum(unplaced)
        table.note(tr("its total differs by {n:,.0f} from the weeks that were read.", n=n))
    elif not np.isnan(unplaced).any():
        start = min(values)
        weeks = [start + timedelta(days) for days in range(0, (max(values) - start).days, 7)]
        if (absent := np.array([week not in values for week in weeks])).any():
            table.note_dates(
                lambda at: tr("weeks with no column are zero, by its total: {weeks}.", weeks=at),
                start,
                absent,
            )
            values.update({week: np.zeros(len(unplaced)) for week in weeks if week not in values})
