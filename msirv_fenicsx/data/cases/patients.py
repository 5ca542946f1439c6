"""Who is ill and how badly, by a list's own columns, as that was known on the as-of date.

SINAN's codes:

    NU_IDADE_N   a unit (1 hours, 2 days, 3 months, 4 years), then three digits: 4025 is 25 years
    HOSPITALIZ   1 yes, 2 no, 9 not known
    EVOLUCAO     1 cured, 2 died of the disease, 3 of another cause, 4 death under investigation
    RESUL_…      1 positive, 2 negative, 3 inconclusive, 4 not done
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Ints
from ...errors import listed
from ...language import tr
from ...text import fold, ungrouped
from ..places.municipalities import bare_code
from ..tables import headings
from ..tables.cells import is_missing
from ..tables.column import Column, Mask
from ..tables.receipt import are_few
from ..tables.table import Table
from ..weeks import Days
from .classes import Classed
from .list_dates import Dates, dates_after

NO_AGE = -1
OLDEST = 120  # Years. A higher age is a slip.
_NOT_KNOWN = r"0?9\b.*|ign.*|.*branco|unknown"
_YES = r"0?1\b.*|s|sim|y|yes|true"
_NO = r"0?[02]\b.*|n|nao|no|false"
_DIED = r"0?2\b.*|obito( (pel[oa]|por) (agravo|dengue|chik|zika).*)?|death|died"
_DEATH_INVESTIGATED = r"0?4\b.*|.*investiga.*"
_OTHER_OUTCOME = r"0?[013]\b.*|cura.*|.*outras? causas?|cured|recovered"
_POSITIVE = r"0?1\b.*|positiv.*|reagente|detectavel"
_NEGATIVE = r"0?2\b.*|negativ.*|nao (reagente|detectavel)"
_SEROTYPE = r"(?:denv?[- ]?)?0?([1-4])(?:[.,]0+)?"


@dataclass(frozen=True, eq=False)
class Patients:
    """Every notification of a disease in a town, the discarded too. Each array goes by row."""

    roles: frozenset[str]
    """Those for which the list has a column with any value."""
    since: date
    """The first week that the list holds whole."""
    onset: Days
    count: Floats
    counted: Mask
    """Whether the weekly counts hold the row."""
    open: Mask
    discarded: Mask
    confirmed: Mask
    with_warning_signs: Mask
    severe: Mask
    admitted: Mask
    admission: Days
    died: Mask
    death_investigated: Mask
    tested: Mask
    positive: Mask
    age: Ints
    serotype: Ints
    """From 1 to 4, or 0."""
    region: NDArray[np.object_]
    """As typed."""
    district: NDArray[np.object_]

    def between(self, first: date, last: date) -> Mask:
        """The rows whose onset lies in these days."""
        return (self.onset >= first.toordinal()) & (self.onset <= last.toordinal())

    def total(self, rows: Mask) -> float:
        """The cases of some rows."""
        return float(self.count[rows].sum())

    @classmethod
    def pooled(cls, parts: Sequence[Self]) -> Self:
        """Several lists as one. A role is known if the newest list has it.

        A list that lacks one of those roles would read as nobody having it, so the pool then
        begins after that list.
        """
        parts = sorted(parts, key=lambda part: part.since)
        roles = parts[-1].roles
        lacking = [k for k, part in enumerate(parts) if roles & _COUNTED_ROLES - part.roles]
        parts = parts[max(lacking, default=-1) + 1 :]
        names = [field.name for field in fields(cls) if field.name not in ("roles", "since")]
        arrays = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
        return cls(roles=roles, since=parts[0].since, **arrays)


_COUNTED_ROLES = frozenset(["class", "admitted", "outcome"])


def patient_columns(table: Table) -> dict[str, list[int]]:
    """The column for each role, if any. Tests may have several."""
    names = {
        "age": headings.AGE,
        "admitted": headings.ADMITTED,
        "admission": headings.ADMISSION,
        "outcome": headings.OUTCOME,
        "death": headings.DEATH,
        "serotype": headings.SEROTYPE,
        "district": headings.DISTRICT,
    }
    found = {role: table.serving(role, table.named(name))[:1] for role, name in names.items()}
    return found | {"tests": table.unstated(table.named(headings.TESTS))}


def patients_of(
    table: Table,
    dates: Dates,
    classed: Classed,
    cases: Floats,
    rows: Mask,
    period: tuple[date, date],
) -> Patients:
    """Of these rows. `period` runs from the list's first whole week to the as-of date.

    A list gives no day on which an outcome or a result was entered. So a death is known from its
    date, and else, as a result is, from the closing of its case.
    """
    since, as_of = period
    today = as_of.toordinal()
    closed_in_time = dates.closed <= today
    admission = _later_dates(table, dates, "admission")
    death = _later_dates(table, dates, "death")
    death_known = np.where(death > 0, death <= today, closed_in_time)

    _warn_of_unknown(table, "admitted", rows, _YES, _NO)
    _warn_of_unknown(table, "outcome", rows, _DIED, _DEATH_INVESTIGATED, _OTHER_OUTCOME)
    admitted = _having(table["admitted"], _YES) if table["admitted"] else admission > 0
    died = _having(table["outcome"], _DIED) & death_known
    positive = _in_any_test(table, _POSITIVE) & closed_in_time
    negative = _in_any_test(table, _NEGATIVE) & closed_in_time
    by_row: Mapping[str, NDArray] = {
        "onset": dates.onset,
        "count": cases,
        "counted": classed.rows,
        "open": ~classed.decided,
        "discarded": classed.discarded,
        "confirmed": classed.confirmed,
        "with_warning_signs": classed.with_warning_signs,
        "severe": classed.severe,
        "admitted": admitted & (admission <= today),
        "admission": np.where(admission <= today, admission, 0),
        "died": died & closed_in_time,
        "death_investigated": (
            (_having(table["outcome"], _DEATH_INVESTIGATED) & death_known)
            | (died & ~closed_in_time)
        ),
        "tested": positive | negative,
        "positive": positive,
        "age": _ages(table, rows),
        "serotype": table["serotype"].numbers(_serotype) * closed_in_time,
        "region": _texts(table["region"]),
        "district": _texts(table["district"].through(bare_code)),
    }
    given = {
        role for role, columns in table.roles.items() for i in columns if _has_values(table[i])
    }
    if "admission" in given:
        given.add("admitted")
    if table["class"]:  # In a young list, every case may still be open.
        given.add("class")
    return Patients(frozenset(given), since, **{name: x[rows] for name, x in by_row.items()})


def _has_values(column: Column) -> bool:
    return not all(map(is_missing, column.cells))


def _having(column: Column, codes: str) -> Mask:
    return column.where(lambda cell: re.fullmatch(codes, fold(cell)))


def _in_any_test(table: Table, codes: str) -> Mask:
    found = np.zeros(len(table), bool)
    for column in table.roles["tests"]:
        found |= _having(table[column], codes)
    return found


def _later_dates(table: Table, dates: Dates, role: str) -> Days:
    """A column with no date in it is no fault, as few are admitted and fewer die."""
    if not _has_values(table[role]):
        return np.zeros_like(dates.onset)
    return dates_after(dates.onset, table, role)


def _texts(column: Column) -> NDArray[np.object_]:
    return np.array(column.cells, object)[column.codes]


def _serotype(cell: str) -> int:
    found = re.fullmatch(_SEROTYPE, fold(cell))
    return int(found[1]) if found else 0


def age_in_years(cell: str) -> int:
    """From SINAN's code or from plain years; NO_AGE for anything else."""
    found = re.fullmatch(r"(\d+)(?:[.,]\d+)?(?: ?(?:a|anos?|years?))?", fold(ungrouped(cell)))
    if not found:
        return NO_AGE
    unit, amount = divmod(int(found[1]), 1000)
    years = {0: amount, 1: 0, 2: amount // 365, 3: amount // 12, 4: amount}.get(unit, NO_AGE)
    return years if years <= OLDEST else NO_AGE


def _ages(table: Table, rows: Mask) -> Ints:
    ages = table["age"].numbers(age_in_years)
    _warn_of_unread(table, "age", rows, ages == NO_AGE)
    return ages.astype(int)


def _warn_of_unknown(table: Table, role: str, rows: Mask, *known: str) -> None:
    _warn_of_unread(table, role, rows, ~_having(table[role], "|".join([*known, _NOT_KNOWN])))


def _warn_of_unread(table: Table, role: str, rows: Mask, unread: Mask) -> None:
    column = table[role]
    cells = column.tally(rows & unread & column.filled)
    if n := sum(cells.values()):
        text = tr(
            "cells of column {name} that are not understood count as empty: {n:,}, such as "
            "{cells}.",
            name=f"'{column.name}'",
            n=n,
            cells=listed(cells, most=4),
        )
        (table.note if are_few(n, int(rows.sum())) else table.warn)(text)
