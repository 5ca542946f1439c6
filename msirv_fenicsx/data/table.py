"""A table as people save it: the one place that reads its numbers and dates."""

import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from ..errors import InputError, listed, nearest
from ..language import tr
from ..text import fold, has_date_shape, is_date, number_with, parse_date, words_of
from . import headings
from .cells import PEOPLE, SAMPLE, Batch, split_unit
from .choices import ROLES
from .containers import Row
from .framing import is_missing, plain_name
from .receipt import Receipt

SERIAL = re.compile(r"([2-5]\d{4})([.,]\d+)?")  # A spreadsheet's day number, from 1954 to 2064.
_SERIAL_ZERO = date(1899, 12, 30)
_DAY = r"\d{1,4}[-/.]\w{1,3}"  # A date, or its first two parts.
_RANGE = re.compile(rf"({_DAY})([-/.]\d+)? ?(?:[-/–]| a | to | al | até ) ?({_DAY}[-/.]\d+)")
_ALIKE = ("date", "onset", "notified"), ("town", "region")
"""Roles of which one may serve as another."""

type Settler = Callable[[str, str], str]
"""Gives the words by which the user can state a role's column, from the role and the name."""


def as_flag(role: str, name: str) -> str:
    """The words for a command line."""
    return "--column " + shlex.quote(f"{role}={name}")


def is_day(cell: str) -> bool:
    """Whether a cell is a date, or a spreadsheet's number for one."""
    return is_date(cell) or bool(SERIAL.fullmatch(cell))


def has_date_form(cell: str) -> bool:
    """Whether a cell is written like a date, though it may be none that can be read."""
    return has_date_shape(cell) and not cell.isdecimal()


def serial_date(cell: str) -> date:
    """The date that a spreadsheet's day number stands for."""
    return _SERIAL_ZERO + timedelta(int(cell[:5]))


def first_day(cell: str) -> str:
    """The first date of a week that is written as a range. Any other cell stays as it is."""
    if ends := _RANGE.fullmatch(cell):
        start, year, end = ends.groups()
        for month_first in False, True:
            with suppress(ValueError):
                last = parse_date(end, month_first)
                years = [year] if year else [f"/{last.year}", f"/{last.year - 1}"]
                for first in (parse_date(start + year, month_first) for year in years):
                    if 0 < (last - first).days <= 7:
                        return first.isoformat()
    return cell


def is_period(cell: str) -> bool:
    """Whether a cell is a date, or a week from one date to another."""
    return is_date(first_day(cell))


@dataclass(frozen=True)
class Table:
    """Rows of text under a header. Rows and columns are addressed by their index.

    The tables that are made from one share its receipt and its notes.
    """

    path: Path
    title: str  # the lines above the header
    header: tuple[str, ...]
    rows: Sequence[Row]
    delimiter: str
    receipt: Receipt
    notes: list[str] = field(default_factory=list)  # what the user should know of the reading
    iso_weeks: bool = False
    rest: Callable[["Table", Sequence[int]], Iterator[Batch]] | None = None
    """Streams some columns of a large list, of which `rows` are then only the first."""
    stated: Mapping[str, int | None] = field(default_factory=dict)
    """The column that the user gave each role. None says that no column has it."""
    settled_by: Settler = as_flag

    @property
    def is_sinan(self) -> bool:
        """Whether it has SINAN's column for the onset of symptoms."""
        return bool(self.named(headings.SINAN_ONSET))

    @property
    def dated_by(self) -> int | None:
        """The column that the user gave the rows' time."""
        return self.stated.get("date", self.stated.get("onset"))

    @cached_property
    def _keys(self) -> list[str]:
        return [words_of(name) for name in self.header]

    def draft(self) -> "Table":
        """The same rows, for a reading that leaves this one's notes and receipt as they are."""
        return replace(self, notes=[], receipt=deepcopy(self.receipt))

    def serving(self, role: str, guessed: Iterable[int]) -> list[int]:
        """The column that is stated for a role; or else those guessed, if they have no other."""
        if role not in self.stated:
            return self.unstated(guessed)
        column = self.stated[role]
        return [] if column is None else [column]

    def unstated(self, columns: Iterable[int]) -> list[int]:
        """Those of some columns that the user gave no role."""
        return [column for column in columns if column not in self.stated.values()]

    def use(self, role: str, columns: Iterable[int]) -> None:
        """Write in the receipt that these columns, if any, served a role."""
        if names := self.names(dict.fromkeys(columns)):
            self.receipt.roles[role] = names

    def warn_of_unused(self, but: Iterable[str] = ()) -> None:
        """Name each stated role that its column did not serve, `but` for those that come later."""
        roles = self.receipt.roles
        for role, column in self.stated.items():
            if column is None or role in but:
                continue
            name = self.names([column])
            alike = next((group for group in _ALIKE if role in group), [role])
            said = [*(roles.get(other, "") for other in alike), *self.receipt.warnings]
            if not any(name in text for text in said):
                text = tr(
                    "column {name} is stated as `{role}`, but this reading has no use for that "
                    "role.",
                    name=name,
                    role=role,
                )
                self.warn(text)

    def settle(self, role: str, columns: Sequence[int] = ()) -> str:
        """The words that would state a role, with the first of the columns that could have it."""
        return self.settled_by(role, self.header[columns[0]] if columns else "NAME")

    def dates_called(self, pattern: str) -> list[int]:
        """The columns of dates whose name holds these words."""
        said = self.matching(headings.DATE)
        return [
            i
            for i in self.matching(pattern)
            if i in self.named("dt .*") or self.mostly(i, is_day if i in said else is_period)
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

    def column(self, name: str, role: str = "") -> int:
        """The column that a user named, for a role or with none."""
        found = [i for i, given in enumerate(self.header) if fold(given) == fold(plain_name(name))]
        found = found or [i for i, key in enumerate(self._keys) if key and key == words_of(name)]
        if len(found) > 1:
            raise self.refuse(f"several columns are called '{name}'. Rename all but one.")
        if not found:
            raise self.refuse(f"there is no column '{name}'. {self._instead_of(name, role)}")
        return found[0]

    def _instead_of(self, name: str, role: str) -> str:
        typed_role, equals, rest = name.partition("=")
        if equals and not role:
            mend = as_flag(nearest(typed_role, ROLES) or "ROLE", rest)
            return f"A column's role is one of {listed(ROLES, len(ROLES))}, as in {mend}"
        names = [given for given in self.header if given]
        likely = nearest(name, names)
        advice = f"Did you mean '{likely}'?" if likely else f"Choose from: {listed(names, 30)}."
        if not role:
            return advice
        columns = [self.header.index(likely)] if likely else []
        return f"{advice} Name it with {self.settle(role, columns)}"

    def only(self, columns: Sequence[int], what: str, mend: str) -> int:
        """The one column that can hold `what`; none or several are an error that lists them.

        The error ends with `mend`, and no full stop, so that a flag can be copied from it.
        """
        if len(columns) > 1:
            raise self.refuse(f"several columns could be {what}: {self.names(columns)}. {mend}")
        if not columns:
            names = self.names(i for i, name in enumerate(self.header) if name)
            raise self.refuse(f"found no column for {what} among {names}. {mend}")
        return columns[0]

    def where(self, keep: Iterable[object]) -> "Table":
        """Some of the rows."""
        return replace(self, rows=[row for row, kept in zip(self.rows, keep, strict=True) if kept])

    def keeping(self, keep: Iterable[object], otherwise: str) -> "Table":
        """Some of the rows. The receipt has the others as left out, for this reason."""
        kept = self.where(keep)
        self.receipt.leave_out(len(self.rows) - len(kept.rows), otherwise)
        return kept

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

    def warn(self, text: str) -> None:
        """Likewise, of something that may make the values wrong."""
        self.note(text)
        if (entry := f"{self.path.name}: {text}") not in self.receipt.warnings:
            self.receipt.warnings.append(entry)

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
        cells = [*map(first_day, self.texts(column))]
        if cells and all(map(SERIAL.fullmatch, set(cells))):
            days = [*map(serial_date, cells)]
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
        if not usual:
            return self.parsed(column, lambda cell: parse_date(first_day(cell)))
        return [usual[cell] for cell in cells]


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
