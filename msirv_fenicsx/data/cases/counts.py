"""What every layout of cases is read into."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ...arrays import Floats, Ints
from ..tables.receipt import Receipt
from .diseases import DEFAULT
from .entries import Entries, Investigations
from .patients import Patients

UNKNOWN = "unknown"
"""The region of cases that name no neighbourhood."""


class Count(NamedTuple):
    """The cases of one day or week in one region, and the row that gave them."""

    day: date
    region: str
    cases: float
    line: int  # 0 for a week that has no row, and whose zero a total proves
    group: tuple[str, ...] = ()  # such as a sex and an age


def lines_of(counts: Iterable[Count]) -> set[int]:
    """Those of the rows that gave these counts."""
    return {count.line for count in counts} - {0}


@dataclass(frozen=True, eq=False)
class Cases:
    """Cases by epidemiological week. NaN is a week that the file does not give."""

    weeks: tuple[date, ...]  # consecutive Sundays, oldest first
    regions: tuple[str, ...]  # empty for a file of one place
    counts: Floats  # (week, region)
    total: Floats  # (week,); NaN where any region is missing
    as_of: date  # the day that was given, or else the last that the file shows
    notes: tuple[str, ...] = ()
    listed: bool = False  # counted from a list of notifications, whose regions are free text
    entries: Entries | None = None  # of a list that says when its rows were entered
    estimate: Floats | None = None  # (week,); InfoDengue's `casos_est`, beside its `casos`
    exported: date | None = None  # the last day on which InfoDengue ran its model
    codes: tuple[str, ...] = ()  # of a list, each region's ID_BAIRRO, or ""
    named_disease: str | None = None  # as the user or the files give it
    towns: Mapping[str, float] = field(default_factory=dict)  # the cases of each that it names
    investigations: Investigations | None = None  # of a list that is read for its probable cases
    patients: Patients | None = None  # of a list, if they were asked for
    receipts: tuple[Receipt, ...] = ()
    warnings: tuple[str, ...] = ()  # those of the notes on what may make the counts wrong
    ends_early: date | None = None  # the last day that the files show, if `as_of` is later

    @property
    def disease(self) -> str:
        """An arbovirus, another label of the files, or "all"."""
        return self.named_disease or DEFAULT

    @property
    def are_probable(self) -> bool:
        """Whether a list's discarded notifications are left out."""
        return self.investigations is not None

    @property
    def last_day(self) -> date:
        """The last day that the files show. They say nothing of a later one."""
        return self.ends_early or self.as_of

    def warning_of(self, text: str) -> "Cases":
        """With one more warning."""
        return replace(self, notes=(*self.notes, text), warnings=(*self.warnings, text))


class FileCases(NamedTuple):
    """One file's cases, before they are joined to the others'."""

    path: Path
    cases: Cases
    opens: date  # the first week that it holds whole; a list has some cases of earlier ones
    closed: bool = False  # a list whose period ended well before its last entry
    rows: Ints | None = None  # of a list, how many of its rows each week counts


class NoCasesYet(Exception):
    """A file begins after the as-of date."""
