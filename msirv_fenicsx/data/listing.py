"""The columns of a list of notifications, at four bytes a cell, so that a national year fits."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ..text import ungrouped
from . import headings
from .cells import Batch
from .containers import Row, recoded
from .framing import is_missing
from .list_columns import enter_roles, list_roles, town_columns
from .table import Table

Mask = NDArray[np.bool_]
Codes = NDArray[np.int32]


@dataclass(frozen=True)
class Column:
    """A table of a column's distinct cells, each on its first line; and each row's place in it.

    A column that the list lacks is false, and all its cells are empty.
    """

    cells: Table
    codes: Codes

    def __bool__(self) -> bool:
        return bool(self.name)

    @property
    def name(self) -> str:
        return self.cells.header[0]

    def cell(self, code: int) -> str:
        return self.cells.rows[code].cells[0]

    def only(self, rows: Mask) -> "Column":
        """Some of the rows, and only the cells that they hold."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.cells.rows)) > 0
        renumbered = np.cumsum(used, dtype=np.int32) - 1
        return Column(self.cells.where(used), renumbered[codes])

    def through(self, change: Callable[[str], str]) -> "Column":
        """With each cell changed. Those that become alike are joined, and all are sorted."""
        changed = [change(cell) for cell in self.cells.texts(0)]
        distinct, first, renumbered = np.unique(
            np.array(changed, object), return_index=True, return_inverse=True
        )
        rows = [
            Row(self.cells.line(row), (cell,)) for row, cell in zip(first, distinct, strict=True)
        ]
        return Column(replace(self.cells, rows=rows), renumbered.astype(np.int32)[self.codes])

    def where(self, test: Callable[[str], object]) -> Mask:
        """The rows whose cell passes a test."""
        return np.array([bool(test(cell)) for cell in self.cells.texts(0)])[self.codes]

    def tally(self, rows: Mask) -> dict[str, int]:
        """How often each cell that is not empty stands in these rows."""
        counts = np.bincount(self.codes[rows], minlength=len(self.cells.rows)).tolist()
        return {cell: n for cell, n in zip(self.cells.texts(0), counts, strict=True) if cell and n}


def without(table: Table, rows: Mask, dropped: Mask, reason: str) -> Mask:
    """These rows but for the dropped, which the receipt has as left out for this reason."""
    table.receipt.leave_out(int((rows & dropped).sum()), reason)
    return rows & ~dropped


@dataclass(frozen=True)
class Listing:
    """What a list says of each notification."""

    onset: Column
    onset_week: Column
    notified: Column
    entered: Column
    closed: Column  # when the investigation ended
    count: Column  # of a list whose rows are several cases each
    notifier: Column  # the municipality that notified it
    neighbourhood: Column
    neighbourhood_code: Column
    disease: Column
    final_class: Column
    duplicate: Column
    homes: list[Column]  # the municipality, of residence if that is given; by code, then by name
    numbers: NDArray[np.int64]  # a hash of the notification's number, or 0

    def only(self, rows: Mask) -> "Listing":
        """Some of the rows."""
        columns = {role: it.only(rows) for role, it in vars(self).items() if isinstance(it, Column)}
        homes = [home.only(rows) for home in self.homes]
        return Listing(**columns, homes=homes, numbers=self.numbers[rows])


def read_listing(table: Table, onset: int) -> Listing:
    """The columns that matter, of a list whose cases are dated by column `onset`."""
    found = list_roles(table, onset)
    homes = town_columns(table)
    enter_roles(table, found, homes)
    wanted = list(dict.fromkeys([*(named[0] for named in found.values() if named), *homes]))
    columns, numbers = _read(table, wanted, table.named(headings.NUMBER)[:1])
    lacking = Column(
        replace(table, header=("",), rows=[Row(0, ("",))]),
        np.broadcast_to(np.int32(0), len(numbers)),
    )
    return Listing(
        **{role: columns[named[0]] if named else lacking for role, named in found.items()},
        homes=[columns[i] for i in homes] or [lacking],
        numbers=numbers,
    )


def _read(
    table: Table, columns: list[int], numbered: list[int]
) -> tuple[dict[int, Column], NDArray[np.int64]]:
    """Some columns, and the hashes of the column in `numbered` if there is one."""
    wanted = [*columns, *numbered]
    held = Batch([row.line for row in table.rows], [*map(table.texts, wanted)], len(table.rows))
    coders = [_Coder() for _ in columns]
    hashes = []
    for lines, batch, _ in table.rest(table, wanted) if table.rest else [held]:
        for coder, cells in zip(coders, batch, strict=False):
            coder.add(lines, cells)
        if numbered:
            hashes.append(np.fromiter(map(_hashed, batch[-1]), np.int64, len(lines)))
    read = {i: coder.column(table, i) for i, coder in zip(columns, coders, strict=True)}
    no_numbers = np.broadcast_to(np.int64(0), len(read[columns[0]].codes))
    return read, np.concatenate(hashes) if hashes else no_numbers


def _hashed(number: str) -> int:
    """0 for what tells no row from another, such as a spreadsheet's 9E+06."""
    digits = number.strip()
    digits = (digits if digits.isdecimal() else ungrouped(digits)).removesuffix(".0").lstrip("0")
    return hash(digits) if not is_missing(digits) and "+" not in digits else 0


class _Coder:
    """Numbers a column's distinct cells as its batches go by."""

    def __init__(self) -> None:
        self.code_of: dict[str, int] = defaultdict(count().__next__)
        self.first_lines: list[int] = []
        self.batches: list[Codes] = []

    def add(self, lines: Sequence[int], cells: Sequence[str]) -> None:
        codes = np.fromiter(map(self.code_of.__getitem__, cells), np.int32, len(cells))
        self.batches.append(codes)
        if len(self.code_of) > len(self.first_lines):
            distinct, first_rows = np.unique(codes, return_index=True)
            new = distinct >= len(self.first_lines)
            self.first_lines += [lines[row] for row in first_rows[new]]

    def column(self, table: Table, index: int) -> Column:
        cells = zip(self.first_lines, self.code_of, strict=True)
        rows = [Row(line, (recoded(cell).strip(),)) for line, cell in cells]
        codes = np.concatenate(self.batches)
        self.batches.clear()
        return Column(replace(table, header=(table.header[index],), rows=rows), codes)
