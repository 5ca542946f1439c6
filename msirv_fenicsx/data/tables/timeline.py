"""When a table's rows happened: its dates or epidemiological weeks."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from itertools import groupby, pairwise
from statistics import median_low

import numpy as np

from ...errors import InputError, listed
from ...language import tr
from ...text import fold, is_date
from ..weeks import split_week, sunday, week_start
from .cells import SERIAL, first_day, is_period, is_year, parse_year
from .headings import DATE, END, STAMP, START, WEEK, YEAR
from .swapped import refuse_swapped, runs_better_swapped, swapped
from .table import Table

MIDWEEK = timedelta(3)  # From either end of a week to its middle day.
FEWEST_SWAPPED = 2  # So many dates of a table can show that day and month were swapped.


@dataclass(frozen=True)
class Timeline:
    """Each row's date, the days that a row covers (1 or 7), and the columns that tell the time."""

    days: list[date]
    span: int
    columns: frozenset[int]
    dates: int | None = None  # the column of dates, if they came from one
    to_middle: timedelta = timedelta(0)  # from a date that is known to begin or end a week

    @property
    def counted_on(self) -> list[date]:
        """Each row's day; or for a week, the Sunday of the one that holds most of its days."""
        if self.span == 1:
            return self.days
        return [sunday(day + self.to_middle) for day in self.days]

    @property
    def begins_weeks(self) -> bool:
        """Whether the table shows that each of its days is the first of a row's week."""
        return self.span == 7 and (self.dates is None or self.to_middle == MIDWEEK)


def period_years(table: Table) -> list[int]:
    """The years in TabNet's title."""
    found = re.search(r"^\W*periodo ?:(.*)", "\n".join(map(fold, table.title.split("\n"))), re.M)
    return sorted(set(map(int, re.findall(r"\d{4}", found[1])))) if found else []


def period(table: Table) -> int | None:
    """The one year in TabNet's title."""
    if len(years := period_years(table)) > 1:
        raise table.refuse(
            f"its period has several years ({listed(years)}), and TabNet adds up their weeks. "
            "Export one year at a time, or with the year as its rows."
        )
    return years[0] if years else None


def _from_parts(table: Table) -> Timeline | None:
    """Dates in columns of year, month and day; or of year and day of the year, as NASA's are."""
    names = YEAR, "mo|mes|month|mm", "dy|dia|day|dd", "doy|day of year|dia do ano|dia juliano"
    year, month, day, count = (
        table.holding(str.isdecimal, table.named(name))[:1] for name in names
    )
    if not year or not (count or (month and day)):
        return None
    columns = [*year, *(count or [*month, *day])]
    days = []
    for row, cells in enumerate(zip(*map(table.texts, columns), strict=True)):
        try:
            days.append(datetime.strptime(" ".join(cells), "%Y %j" if count else "%Y %m %d").date())
            if days[-1].year != int(cells[0]):
                raise ValueError
        except ValueError:
            raise table.refuse(
                f"{listed(cells)} is no day of the calendar. Correct it.", row
            ) from None
    table.use("date", columns)
    return Timeline(days, _span(days), frozenset([*year, *month, *day, *count]), columns[-1])


def read_timeline(table: Table, any_spacing: bool = False) -> Timeline:
    """The time of each row, from a column of dates or one of weeks.

    A series must have a row a day or a week. Events, such as visits, may have `any_spacing`.
    """
    timeline = _timeline(table)
    steps = _steps(timeline.days)
    if steps and min(steps) >= 28 and timeline.dates is not None and not any_spacing:
        raise table.refuse("its dates are a month or more apart. Give a row a day or a week.")
    return timeline


def _timeline(table: Table) -> Timeline:
    if "date" in table.stated and table.dated_by is None:
        raise table.refuse(f"its rows need a date. Name its column with {table.settle('date')}")
    stated = table.stated.get("notified") if table.dated_by is None else table.dated_by
    dated = table.holding(is_period)
    stamps = [i for i in table.matching(STAMP) if i in dated and i != stated]
    if stated is None and dated == stamps and (composed := _from_parts(table)):
        return replace(composed, columns=composed.columns.union(stamps))
    timely = table.named(rf"({DATE}|{WEEK}|time)( \w+)?")
    dates = [i for i in dated if i not in stamps]
    dates = dates or table.holding(SERIAL.fullmatch, timely)
    weeks = table.unstated(columns_of_weeks(table))
    years = [i for i in table.matching(YEAR) if table.mostly(i, is_year) and i not in weeks]
    times = frozenset([*dated, *dates, *years, *table.named(rf"{DATE}|mes|month")])
    years = table.serving("year", years)
    times = times.union(years)
    if any(map(is_date, table.header)):
        raise table.refuse("its first row holds a date. Add a header, such as 'date,cases'.")

    plain = [i for i in table.named(rf"({DATE}|time)( inise)?") if i in dates]
    plain = plain or [i for i in table.matching(START) if i in dates]
    infodengue = table.named("data inise")  # Its SE is right even where its date is no Sunday.
    if stated is not None:
        plain = [stated]
        by_weeks = stated not in dated and table.mostly(stated, split_week)
        times = times.union(weeks if by_weeks else ())
        weeks = plain if by_weeks else weeks
    elif not weeks:
        by_weeks = False
    elif infodengue or not dates:
        by_weeks = True
    else:
        # A plain date is believed, unless it stays the same while the weeks go by.
        doubted = not plain or len(table[plain[0]].cells) == 1 < len(table[weeks[0]].cells)
        by_weeks = doubted and _overrule(table, weeks, years, dates)
    if by_weeks:
        column = table.only(weeks, "the week", f"Name one with {table.settle('date', weeks)}")
        if dated and not infodengue:
            _note_choice(table, column, dated)
        return Timeline(_weeks(table, column, years), 7, times | {column})

    columns = plain or dates or stamps or table.matching(DATE)[:1]
    mend = f"Name one with {table.settle('date', columns)}"
    if not columns:
        forms = "It may hold yyyy-mm-dd, dd/mm/yyyy, or weeks like 202405"
        mend = f"{forms}. Name it with {table.settle('date')}"
    column = table.only(columns, "the date", mend)
    days = table.dates(column)
    span = _span(days)
    ordinals = np.array([day.toordinal() for day in days], np.int32)
    if runs_better_swapped(ordinals, FEWEST_SWAPPED):
        refuse_swapped(table, table[column], swapped(ordinals) != ordinals)
    table.use("date", [column])
    if column in stamps or len(dated) > 1:
        _note_choice(table, column, dated)
    weeks = [i for i in weeks if _follows(table.texts(i), days)]
    to_middle = _to_middle(table, column, dates)
    return Timeline(days, span, times.union(weeks, [column]), column, to_middle)


def _to_middle(table: Table, column: int, dates: list[int]) -> timedelta:
    """From a date to the middle of its week, if the table shows that it begins or ends one."""
    is_range = table.mostly(column, lambda cell: first_day(cell) != cell)
    if column in table.matching(END) and not is_range:
        return -MIDWEEK
    has_end = any(i in table.matching(END) for i in dates)
    return MIDWEEK if is_range or has_end or column in table.matching(START) else timedelta(0)


def columns_of_weeks(table: Table) -> list[int]:
    """Those whose name and cells are of weeks."""
    weeks = table.holding(split_week, table.matching(WEEK))
    measured = table.matching(r"casos|cases|precip\w*|chuva|rain\w*|temp\w*")
    plain = [i for i in weeks if i in table.named(rf"(ano |year )?({WEEK})")]
    return plain or [i for i in weeks if i not in measured]


def _overrule(table: Table, weeks: list[int], years: list[int], dates: list[int]) -> bool:
    """Whether the rows are dated by their weeks, in place of dates that tell something else."""
    whole = years or table.mostly(weeks[0], lambda cell: (split_week(cell) or [None])[0])
    if len(weeks) > 1 or not whole:
        return False
    if len(dates) > 1:
        return len(table[weeks[0]].cells) >= min(len(table[i].cells) for i in dates)
    verdicts = []
    for iso in False, True:
        with suppress(InputError):
            starts = _weeks(replace(table.draft(), iso_weeks=iso), weeks[0], years)
            pairs = zip(table.dates(dates[0]), starts, strict=True)
            verdicts.append(all(0 <= (day - start).days <= 7 for day, start in pairs))
    return bool(verdicts) and not any(verdicts)


def _note_choice(table: Table, column: int, dated: list[int]) -> None:
    name = table.names([column])
    if others := [i for i in dated if i != column]:
        text = tr(
            "its rows are dated by column {name}, and not by {others}.",
            name=name,
            others=table.names(others),
        )
        table.note(text)
    else:
        table.warn(tr("its only dates are in {name}, which may tell when it was made.", name=name))


def _follows(cells: Sequence[str], days: Sequence[date]) -> bool:
    """Whether a column numbers the weeks of these dates, and is not a region such as Sé."""
    weeks = ((split_week(cell), day) for cell, day in zip(cells[:20], days, strict=False))
    return all(week and (week[1] - day.isocalendar().week + 2) % 52 <= 4 for week, day in weeks)


def _weeks(table: Table, column: int, years: Sequence[int]) -> list[date]:
    year_of: Sequence[int | None] = [period(table)] * len(table)
    if years:
        mend = f"Name one with {table.settle('year', years)}"
        year_of = table.parsed(table.only(years, "the year", mend), parse_year)
    table.use("date", [column])
    table.use("year", years)
    iso = table.iso_weeks or column in table.matching(r"iso\w*")
    days = []
    for row, (cell, year) in enumerate(_about_new_year(table, column, year_of, iso)):
        try:
            days.append(week_start(cell, year, iso))
        except ValueError as error:
            raise table.refuse(str(error), row, column) from None
    first = table.texts(column)[0]
    looks_iso = re.search(r"\d-?w\d", fold(first)) or column in table.named("week ?of ?year")
    if looks_iso and not iso:
        text = tr(
            "weeks like {week} are taken as epidemiological weeks, so it starts on {day}. If they "
            "are those of ISO 8601, add --iso-weeks, or name the column iso_week.",
            week=first,
            day=days[0],
        )
        table.note(text)
    return days


def _about_new_year(
    table: Table, column: int, years: Sequence[int | None], iso: bool
) -> list[tuple[str, int | None]]:
    """Each row's week and year. A week that spans New Year may bear the other of its two years.

    That happens when the year is taken from one of the week's days. It shows in the rows beside it.
    """
    cells = list(zip(table.texts(column), years, strict=True))
    weeks = [
        (parts[0] or year, parts[1]) if (parts := split_week(cell)) else None
        for cell, year in cells
    ]

    def start(year: int | None, week: int) -> date | None:
        with suppress(ValueError):
            return week_start(str(week), year, iso)
        return None

    # Rows of one week stand together, or in a table by place have other weeks beside them.
    stretches_ = [(week, [*rows]) for week, rows in groupby(range(len(weeks)), weeks.__getitem__)]
    starts = [None, *(week and start(*week) for week, _ in stretches_), None]
    for position, (week, rows) in enumerate(stretches_):
        if not (week and week[0] and week[1] in (1, 52, 53)):
            continue
        year, number = week[0], week[1]
        other_year = year + 1 if number == 1 else year - 1
        before, as_written, after = starts[position : position + 3]
        other = start(other_year, number)
        beside = [day for day in (before, after) if day]
        fits = [
            bool(day and any(abs(day - b).days == 7 for b in beside)) for day in (as_written, other)
        ]
        if other and fits == [False, True] and other.year != (other + timedelta(6)).year:
            for row in rows:
                cells[row] = str(number), other_year
            text = tr(
                "week {week} of {year} is taken for that of {other}, as the rows beside it show.",
                week=number,
                year=str(year),
                other=str(other_year),
            )
            table.note(text)
    return cells


def _steps(days: Sequence[date]) -> list[int]:
    return [(later - day).days for day, later in pairwise(sorted(set(days)))]


def _span(days: Sequence[date]) -> int:
    """Whether rows on these dates are days (1) or weeks (7)."""
    if not (steps := _steps(days)):
        return 7 if days[0] == sunday(days[0]) else 1
    return 7 if median_low(steps) % 7 == 0 else 1
