"""A table as people save it: the one place that reads its numbers and dates."""

import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path

import numpy as np

from ...arrays import Ints
from ...errors import InputError, listed, nearest
from ...language import tr
from ...text import fold, parse_date, words_of
from ..choices import ROLES
from ..weeks import dated_notes
from . import headings
from .cells import (
    PEOPLE,
    SERIAL,
    first_day,
    is_day,
    is_period,
    parse_quantity,
    readings_of,
    serial_date,
)
from .column import Column, Mask, encoded, numbering
from .containers import recoded
from .framing import plain_name
from .receipt import Receipt
from .rows import RowBatch

_ALIKE = ("date", "onset", "notified"), ("town", "region")
"""Roles of which one may serve as another."""

type Settler = Callable[[str, str], str]
"""Gives the words by which the user can state a role's column, from the role and the name."""


def as_flag(role: str, name: str) -> str:
    """The words for a command line."""
    return "--column " + shlex.quote(f"{role}={name}")


def as_key(role: str, name: str) -> str:
    """The words for a scenario."""
    return f"`columns: {{{role}: {name!r}}}`"


@dataclass(frozen=True)
class Table:
    """Rows of text under a header. Rows and columns are addressed by their index.

    The tables that are made from one share its receipt and its notes.
    """

    path: Path
    title: str  # the lines above the header
    columns: Sequence[Column]
    lines: Ints  # each row's, in the file
    delimiter: str
    receipt: Receipt
    notes: list[str] = field(default_factory=list)  # what the user should know of the reading
    iso_weeks: bool = False
    rest: Callable[["Table", Sequence[int]], Iterator[RowBatch]] | None = None
    """Streams some columns of a large list, of which it then holds only the first rows."""
    stated: Mapping[str, int | None] = field(default_factory=dict)
    """The column that the user gave each role. None says that no column has it."""
    settled_by: Settler = as_flag
    roles: Mapping[str, list[int]] = field(default_factory=dict)
    """Of a list of notifications, the columns that were found for each role, the best first."""

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, column: int | str) -> Column:
        """A column by its index, or a list's by its role. One that it lacks is false, and empty."""
        found = self.roles[column] if isinstance(column, str) else [column]
        return self.columns[found[0]] if found else Column.constant("", len(self))

    @cached_property
    def header(self) -> tuple[str, ...]:
        """The columns' names."""
        return tuple(column.name for column in self.columns)

    @cached_property
    def rows(self) -> dict[int, tuple[str, ...]]:
        """Each row's cells, by its line."""
        cells = zip(*map(self.texts, range(len(self.columns))), strict=True)
        return dict(zip(self.lines.tolist(), cells, strict=True))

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

    def alone(self, column: Column) -> "Table":
        """The same rows with this one column."""
        return replace(self, columns=[column], stated={}, roles={})

    def where(self, keep: Iterable[object]) -> "Table":
        """Some of the rows."""
        rows = keep if isinstance(keep, np.ndarray) else np.fromiter(keep, bool, len(self))
        columns = [column.only(rows) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def keeping(self, keep: Iterable[object], otherwise: str) -> "Table":
        """Some of the rows. The receipt has the others as left out, for this reason."""
        kept = self.where(keep)
        self.receipt.leave_out(len(self) - len(kept), otherwise)
        return kept

    def without(self, rows: Mask, dropped: Mask, reason: str) -> Mask:
        """These rows but for the dropped, which the receipt has as left out for this reason."""
        self.receipt.leave_out(int((rows & dropped).sum()), reason)
        return rows & ~dropped

    def gathering(self, wanted: Sequence[int], batches: Iterable[RowBatch]) -> "Table":
        """With the rows of these batches, which give the wanted columns. The others are empty."""
        numberings = {i: numbering() for i in wanted}
        codes = {i: [np.zeros(0, np.int32)] for i in wanted}
        lines = [np.zeros(0, np.int32)]
        for batch in batches:
            lines.append(np.array(batch.lines, np.int32))
            for i, texts in zip(wanted, batch.columns, strict=False):
                codes[i].append(encoded(texts, numberings[i]))
        columns = [Column.constant(name, sum(map(len, lines))) for name in self.header]
        for i in wanted:
            as_read = Column(self.header[i], [*numberings[i]], np.concatenate(codes.pop(i)))
            columns[i] = as_read.through(lambda cell: recoded(cell).strip(), sort=False)
        return replace(self, columns=columns, lines=np.concatenate(lines), rest=None)

    def line(self, row: int) -> int:
        """A row's line in the file."""
        return int(self.lines[row])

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

    def note_dates(
        self, words: Callable[[str], str], start: date, flags: Mask, step: int = 7
    ) -> None:
        """Keep the `dated_notes` on some weeks or days, once."""
        notes = dated_notes(self.path.name, words, start, flags, step)
        self.notes.extend(note for note in notes if note not in self.notes)

    def texts(self, column: int) -> list[str]:
        """A column's cells."""
        return self[column].by_row(self[column].cells)

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        """Whether a column has cells, and half of those at its top pass the test."""
        sample = self[column].sample
        passing = sum(rows for cell, rows in sample.items() if test(cell))
        return bool(sample) and 2 * passing >= sample.total()

    def holding(
        self, test: Callable[[str], object], among: Iterable[int] | None = None
    ) -> list[int]:
        """The columns whose cells mostly pass a test: of all, or of these."""
        columns = range(len(self.columns)) if among is None else among
        return [i for i in columns if self.mostly(i, test)]

    def numeric(self) -> list[int]:
        """The named columns that hold numbers."""
        return [i for i in self.holding(readings_of) if self[i]]

    def parsed[T](self, column: int, parse: Callable[[str], T]) -> list[T]:
        """A column through `parse`, whose ValueError is blamed on the cell."""
        values = []
        for cell in self[column].cells:
            try:
                values.append(parse(cell))
            except ValueError as error:
                raise self.refuse(str(error), self[column].first_row(cell), column) from None
        return self[column].by_row(values)

    def measures(self, column: int, unit: str = "") -> np.ndarray:
        """Numbers that stay below a thousand, so that 1.234 has decimals. NaN is missing.

        A number may be followed by its unit, if that matches the pattern `unit`.
        """
        return np.array(
            self.parsed(column, lambda cell: min(parse_quantity(cell, unit).values(), key=abs))
        )

    def counts(self, column: int, dash: float = np.nan) -> np.ndarray:
        """Numbers of people, where 1.234 may have thousands. NaN is missing; `-` is `dash`."""
        decimal = self._decimal_mark(column)

        def count(cell: str) -> float:
            readings = parse_quantity(cell, PEOPLE)
            value = readings.get(decimal, min(readings.values()))
            if value < 0:
                raise ValueError(f"{cell} is negative. Correct it, or leave an unknown empty.")
            return dash if cell == "-" else value

        return np.array(self.parsed(column, count))

    def _decimal_mark(self, column: int) -> str:
        """The decimal mark of a column of counts, as far as any cell depends on it."""
        readings = {cell: readings_of(cell) for cell in self[column].cells}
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
            raise self.refuse(message, self[column].first_row(cell), column)
        mark = marks.pop()
        value = f"{readings[cell][mark]:g}"
        self.note(tr("numbers like '{cell}' were read as {value}.", cell=cell, value=value))
        return mark

    def dates(self, column: int) -> list[date]:
        """A column of dates: day first, unless only the month first makes them all dates."""
        return self[column].by_row(self.distinct_dates(column))

    def distinct_dates(self, column: int) -> list[date]:
        """Likewise, for each of its distinct cells."""
        cells = [*map(first_day, self[column].cells)]
        if cells and all(map(SERIAL.fullmatch, cells)):
            days = [*map(serial_date, cells)]
            text = tr(
                "numbers like {cell} were read as a spreadsheet's dates: {day}.",
                cell=cells[0],
                day=days[0],
            )
            self.note(text)
            return days
        usual, swapped = (_all_dates(cells, month_first) for month_first in (False, True))
        if swapped and not usual:
            self.note(tr("its dates were read with the month first."))
            return swapped
        if usual and swapped and max(swapped) - min(swapped) < max(usual) - min(usual):
            code = next(code for code, day in enumerate(usual) if day != swapped[code])
            message = (
                f"'{cells[code]}' is ambiguous: day first it is {usual[code]}, but the dates "
                "lie closer together with the month first. Write them as yyyy-mm-dd."
            )
            raise self.refuse(message, self[column].first_row(self[column].cells[code]), column)
        if not usual:
            self.parsed(column, lambda cell: parse_date(first_day(cell)))  # It blames a cell.
        return usual


def _all_dates(cells: Iterable[str], month_first: bool) -> list[date]:
    """None of them, if one is no date."""
    with suppress(ValueError):
        return [parse_date(cell, month_first) for cell in cells]
    return []
