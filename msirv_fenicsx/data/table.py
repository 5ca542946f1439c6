"""A table as people save it: the one place that reads its numbers and dates."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cache, cached_property, partial
from itertools import islice
from pathlib import Path

import numpy as np

from ..errors import InputError, listed, suggest
from ..language import tr
from ..limits import reading
from ..text import fold, is_date, is_place, number_with, parse_date, words_of
from . import headings
from .cells import PEOPLE, SAMPLE, Batch, read_rows, split_unit, stream
from .containers import Row, recoded
from .framing import frame, is_missing

LARGE = 2e6  # Bytes on disk, from which a list of notifications streams,
HUGE = 2e7  # and from which only one place's rows of another table are held.
SERIAL = re.compile(r"([2-5]\d{4})([.,]\d+)?")  # A spreadsheet's day number, from 1954 to 2064.
_ATTRIBUTES = "|".join(
    (
        *(headings.NOT_CASES, headings.GROUP, headings.NUMBER, headings.VERDICT),
        *(headings.MUNICIPALITY, headings.WEEK, headings.YEAR, headings.DATE),
    )
)
"""Numbers that describe one case, and count none."""


def is_day(cell: str) -> bool:
    """Whether a cell is a date, or a spreadsheet's number for one."""
    return is_date(cell) or bool(SERIAL.fullmatch(cell))


@dataclass(frozen=True)
class Table:
    """Rows of text under a header. Rows and columns are addressed by their index."""

    path: Path
    title: str  # the lines above the header
    header: tuple[str, ...]
    rows: Sequence[Row]
    delimiter: str
    notes: list[str] = field(default_factory=list)  # what the user should know of the reading
    iso_weeks: bool = False
    rest: Callable[[Sequence[int]], Iterator[Batch]] | None = None
    """Streams some columns of a large list, of which `rows` are then only the first."""
    dated_by: int | None = None  # the column of dates that the user named

    @property
    def is_sinan(self) -> bool:
        """Whether it has SINAN's column for the onset of symptoms."""
        return bool(self.named(headings.SINAN_ONSET))

    @cached_property
    def onset(self) -> int | None:
        """If each row is one case, the column that dates it.

        Such a list has a date of onset or of notification, and no column that could hold counts.
        """
        dates = self.named(headings.SINAN_ONSET) or self.dates_called(headings.ONSET)
        dates = dates or self.dates_called(headings.NOTIFIED)
        if self.dated_by is not None:
            dates = [self.dated_by]
        if not dates or self.named(f"casos|cases|count|quantidade|qtde?|{headings.AMOUNT}"):
            return None
        if self.is_sinan:
            return dates[0]
        numbers = set(self.numeric()) - {*self.matching(_ATTRIBUTES), *self.dates_called(".*")}
        if numbers.intersection(self.matching(f"{headings.CASES}|{headings.AMOUNT}")):
            return None
        return dates[0] if not numbers or self._describe_cases(numbers, dates[0]) else None

    def _describe_cases(self, numbers: set[int], dates: int) -> bool:
        """Whether columns of unknown names hold such things as symptoms, and not counts.

        Counts are in one or two columns, if dates repeat; and no two rows differ in them alone.
        """
        others = [i for i in range(len(self.header)) if i not in numbers]
        keys = {tuple(row.cells[i] for i in others) for row in self.rows}
        if len(keys) < len({row.cells for row in self.rows}):
            return True
        return len(numbers) > 2 and len(set(self.texts(dates))) < len(self.rows)

    @cached_property
    def _keys(self) -> list[str]:
        return [words_of(name) for name in self.header]

    def dates_called(self, pattern: str) -> list[int]:
        """The columns of dates whose name holds these words."""
        said = self.matching(headings.DATE)
        return [
            i
            for i in self.matching(pattern)
            if i in self.named("dt .*") or self.mostly(i, is_day if i in said else is_date)
        ]

    def matching(self, pattern: str) -> list[int]:
        """The columns whose name holds these words: folded, with punctuation as one space."""
        return [i for i, key in enumerate(self._keys) if re.search(rf"\b(?:{pattern})\b", key)]

    def named(self, pattern: str) -> list[int]:
        """The columns whose whole name matches."""
        return self.matching(f"^(?:{pattern})$")

    def names(self, columns: Iterable[int]) -> str:
        """The names of columns, for a message."""
        return listed((f"'{self.header[column]}'" for column in columns), most=30)

    def column(self, name: str) -> int:
        """The column that a user named."""
        found = [i for i, given in enumerate(self.header) if fold(given) == fold(name)]
        found = found or [i for i, key in enumerate(self._keys) if key and key == words_of(name)]
        if not found:
            choices = filter(None, self.header)
            raise self.refuse(f"there is no column '{name}'. {suggest(name, choices)}")
        return self.only(found, f"'{name}'", "Rename all but one")

    def only(self, columns: Sequence[int], what: str, mend: str) -> int:
        """The one column that can hold `what`; none or several are an error that lists them."""
        if len(columns) > 1:
            raise self.refuse(f"several columns could be {what}: {self.names(columns)}. {mend}.")
        if not columns:
            names = self.names(i for i, name in enumerate(self.header) if name)
            raise self.refuse(f"found no column for {what} among {names}. {mend}.")
        return columns[0]

    def where(self, keep: Iterable[object]) -> "Table":
        """Some of the rows. The notes stay shared."""
        return replace(self, rows=[row for row, kept in zip(self.rows, keep, strict=True) if kept])

    def line(self, row: int) -> int:
        """A row's line in the file."""
        return self.rows[row].line

    def refuse(self, message: str, row: int | None = None, column: int | None = None) -> InputError:
        """An error about the file, a row, a column or a cell."""
        place = str(self.path)
        unit = "line" if self.delimiter or self.path.suffix.lower() == ".xlsx" else "row"
        place += "" if row is None else f", {unit} {self.line(row)}"
        place += "" if column is None else f", column '{self.header[column]}'"
        return InputError(f"{place}: {message}")

    def note(self, text: str) -> None:
        """Keep something that the user should know, once."""
        if (entry := f"{self.path.name}: {text}") not in self.notes:
            self.notes.append(entry)

    def texts(self, column: int) -> list[str]:
        """A column's cells."""
        return [cells[column] for _, cells in self.rows]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        """Whether a column has cells, and half of those at its top pass the test."""
        given = (row[column] for _, row in self.rows if not is_missing(row[column]))
        cells = list(islice(given, SAMPLE))
        return bool(cells) and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)

    def numeric(self) -> list[int]:
        """The named columns that hold numbers."""
        columns = (i for i, name in enumerate(self.header) if name)
        return [i for i in columns if self.mostly(i, _readings)]

    def parsed[T](self, column: int, parse: Callable[[str], T]) -> list[T]:
        """A column through `parse`, whose ValueError is blamed on the cell."""
        cells = self.texts(column)
        values = {}
        for cell in dict.fromkeys(cells):
            try:
                values[cell] = parse(cell)
            except ValueError as error:
                raise self.refuse(str(error), cells.index(cell), column) from None
        return [values[cell] for cell in cells]

    def measures(self, column: int, unit: str = "") -> np.ndarray:
        """Numbers that stay below a thousand, so that 1.234 has decimals. NaN is missing.

        A number may be followed by its unit, if that matches the pattern `unit`.
        """
        return np.array(
            self.parsed(column, lambda cell: min(_number(cell, unit).values(), key=abs))
        )

    def counts(self, column: int, dash: float = np.nan) -> np.ndarray:
        """Numbers of people, where 1.234 may have thousands. NaN is missing; `-` is `dash`."""
        decimal = self._decimal_mark(column)

        def count(cell: str) -> float:
            readings = _number(cell, PEOPLE)
            value = readings.get(decimal, min(readings.values()))
            if value < 0:
                raise ValueError(f"{cell} is negative. Correct it, or leave an unknown empty.")
            return dash if cell == "-" else value

        return np.array(self.parsed(column, count))

    def _decimal_mark(self, column: int) -> str:
        """The decimal mark of a column of counts, as far as any cell depends on it."""
        cells = self.texts(column)
        readings = {cell: _readings(cell) for cell in dict.fromkeys(cells)}
        doubtful = [cell for cell, found in readings.items() if len(set(found.values())) > 1]
        if not doubtful:
            return "."
        cell = doubtful[0]
        marks = {mark for found in readings.values() if len(found) == 1 for mark in found}
        if not marks:
            # A writer of three decimals gives them to every number, and avoids its delimiter.
            bare = any(other.isdecimal() and len(other) < 4 for other in readings)
            if bare or self.delimiter == ("," if "," in cell else ";"):
                marks = {"." if "," in other else "," for other in doubtful}
        if len(marks) != 1:
            small, large = sorted(readings[cell].values())
            message = (
                f"'{cell}' is ambiguous: it may be {large:.0f} or {small:g}. "
                "Save the column without thousands separators, or round it to whole numbers."
            )
            raise self.refuse(message, cells.index(cell), column)
        mark = marks.pop()
        value = f"{readings[cell][mark]:g}"
        self.note(tr("numbers like '{cell}' were read as {value}.", cell=cell, value=value))
        return mark

    def dates(self, column: int) -> list[date]:
        """A column of dates: day first, unless only the month first makes them all dates."""
        cells = self.texts(column)
        if cells and all(map(SERIAL.fullmatch, set(cells))):
            days = [date(1899, 12, 30) + timedelta(int(cell[:5])) for cell in cells]
            text = tr(
                "numbers like {cell} were read as a spreadsheet's dates: {day}.",
                cell=cells[0],
                day=days[0],
            )
            self.note(text)
            return days
        usual, swapped = (_all_dates(set(cells), month_first) for month_first in (False, True))
        if swapped and not usual:
            self.note(tr("its dates were read with the month first."))
            return [swapped[cell] for cell in cells]
        if usual and swapped and _extent(swapped.values()) < _extent(usual.values()):
            row = next(i for i, cell in enumerate(cells) if usual[cell] != swapped[cell])
            message = (
                f"'{cells[row]}' is ambiguous: day first it is {usual[cells[row]]}, but the dates "
                "lie closer together with the month first. Write them as yyyy-mm-dd."
            )
            raise self.refuse(message, row, column)
        return [usual[cell] for cell in cells] if usual else self.parsed(column, parse_date)


def _readings(cell: str) -> dict[str, float]:
    """A cell's number under each decimal mark that makes it one."""
    number, _ = split_unit(cell)
    return {mark: value for mark in ".," if (value := number_with(mark, number)) is not None}


def _number(cell: str, unit: str) -> dict[str, float]:
    if (given := split_unit(cell)[1]) and not re.fullmatch(unit, given, re.IGNORECASE):
        raise ValueError(f"'{cell}' is in another unit than is read here. Convert it.")
    if readings := {".": np.nan} if is_missing(cell) else _readings(cell):
        return readings
    raise ValueError(f"'{cell}' is not a number. Correct it, or leave an unknown empty.")


def _all_dates(cells: Iterable[str], month_first: bool) -> dict[str, date] | None:
    with suppress(ValueError):
        return {cell: parse_date(cell, month_first) for cell in cells}
    return None


def _extent(days: Iterable[date]) -> int:
    ordered = sorted(days)
    return (ordered[-1] - ordered[0]).days


def read_table(
    path: Path,
    iso_weeks: bool = False,
    labels: Callable[[str], bool] | None = None,
    place: str | None = None,
) -> Table:
    """Read a table, without its title, empty rows, totals and footer.

    A row that holds one of the `labels` is known to be data. Of a very large table of several
    municipalities, the rows of others than `place` may be left out.
    """
    with reading(path):
        if path.is_file() and path.stat().st_size > LARGE and (head := _head(path, iso_weeks)):
            if head.onset is not None:
                return head
            if place and path.stat().st_size > HUGE and (rows := _rows_naming(head, place)):
                return replace(head, rows=rows, rest=None)
        rows, delimiter = read_rows(path)
        title, header, body = frame(path, rows, labels)
        return Table(path, title, header.cells, body, delimiter, iso_weeks=iso_weeks)


def _head(path: Path, iso_weeks: bool) -> Table | None:
    """The first rows of a file that can stream. The whole reading names any fault."""
    with suppress(InputError):
        rows, delimiter = read_rows(path, whole=False)
        title, header, body = frame(path, rows, None)
        rest = partial(stream, path, header, delimiter=delimiter)
        return Table(path, title, header.cells, body, delimiter, iso_weeks=iso_weeks, rest=rest)
    return None


def _rows_naming(head: Table, place: str) -> list[Row]:
    """The rows that give `place` in a column of municipalities."""
    assert head.rest
    names_place = cache(lambda cell: is_place(recoded(cell).strip(), place))
    towns = head.matching(headings.MUNICIPALITY) or head.named(headings.CODE)
    rows = []
    for lines, columns in head.rest(range(len(head.header))) if towns else ():
        found = {k for town in towns for k, cell in enumerate(columns[town]) if names_place(cell)}
        for k in sorted(found):
            rows.append(Row(lines[k], tuple(recoded(column[k]).strip() for column in columns)))
    return rows
