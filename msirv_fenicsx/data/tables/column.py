"""A column of text, dictionary-encoded: at four bytes a cell, a national list fits in memory."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count

import numpy as np
from numpy.typing import NDArray

from .cells import SAMPLE, is_missing

Mask = NDArray[np.bool_]
Codes = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Column:
    """Its distinct cells, and each row's place among them. One with no name is false."""

    name: str
    cells: Sequence[str]
    codes: Codes

    @classmethod
    def of(cls, name: str, texts: Iterable[str]) -> "Column":
        """From each row's cell."""
        code_of = numbering()
        codes = encoded(texts, code_of)
        return cls(name, [*code_of], codes)

    @classmethod
    def constant(cls, name: str, rows: int, cell: str = "") -> "Column":
        """One cell on every row, which takes no memory."""
        return cls(name, [cell] if rows else [], np.broadcast_to(np.int32(0), rows))

    def __bool__(self) -> bool:
        return bool(self.name)

    @property
    def filled(self) -> Mask:
        """The rows that have a value."""
        return ~self.where(is_missing)

    @cached_property
    def sample(self) -> Counter[str]:
        """The values at its top."""
        return Counter(self.cells[code] for code in self.codes[self.filled][:SAMPLE])

    def by_row[T](self, of_cells: Sequence[T]) -> list[T]:
        """From a value for each distinct cell, one for each row."""
        return [of_cells[code] for code in self.codes.tolist()]

    def first_row(self, cell: str) -> int:
        """The first row that has a cell."""
        return int(np.argmax(self.codes == self.cells.index(cell)))

    def numbers(self, of_cell: Callable[[str], int]) -> NDArray[np.int32]:
        """A whole number for each row, from its cell."""
        return np.array([*map(of_cell, self.cells)], np.int32)[self.codes]

    def where(self, test: Callable[[str], object]) -> Mask:
        """The rows whose cell passes a test."""
        return np.array([bool(test(cell)) for cell in self.cells], bool)[self.codes]

    def only(self, rows: Mask) -> "Column":
        """Some of the rows, and only the cells that they hold."""
        if len(self.cells) == 1:
            return Column.constant(self.name, int(np.count_nonzero(rows)), self.cells[0])
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.cells)) > 0
        renumbered = np.cumsum(used, dtype=np.int32) - 1
        return Column(self.name, [*compress(self.cells, used)], renumbered[codes])

    def through(self, change: Callable[[str], str], sort: bool = True) -> "Column":
        """With each cell changed. Those that become alike are joined."""
        changed = [*map(change, self.cells)]
        code_of = numbering(sorted(set(changed)) if sort else ())
        renumbered = encoded(changed, code_of)
        return Column(self.name, [*code_of], renumbered[self.codes])

    def tally(
        self, rows: Mask | slice = slice(None), weights: NDArray | None = None
    ) -> dict[str, float]:
        """For each cell that is not empty, its number of these rows, or their weights' sum."""
        counts = np.bincount(self.codes[rows], weights, len(self.cells)).tolist()
        return {cell: n for cell, n in zip(self.cells, counts, strict=True) if cell and n}


def numbering(first: Sequence[str] = ()) -> dict[str, int]:
    """Gives each new cell the next code, after these."""
    return defaultdict(count(len(first)).__next__, zip(first, count()))


def encoded(texts: Iterable[str], code_of: dict[str, int]) -> Codes:
    """The code of each cell."""
    return np.fromiter(map(code_of.__getitem__, texts), np.int32)
