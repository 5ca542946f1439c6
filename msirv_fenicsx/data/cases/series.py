"""Weekly cases from InfoDengue, TabNet, SINAN or a plain table, as they stood on a day."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import InputError, listed
from ...language import tr
from ...limits import reading
from ..choices import WEATHER_ROLES, Choices
from ..tables.table import Table
from ..traps.columns import holds_traps
from .counts import Cases, FileCases, NoCasesYet
from .joining import join
from .list_columns import onset_column
from .loading import read_case_table
from .notifications import notifications
from .oddities import oddities
from .weekly import weekly

STALE_DAYS = 21  # An as-of date this long after the files' end gets a note,
MOST_STALE_DAYS = 365  # and one this long after it is a slip.


class CaseFile(NamedTuple):
    """A file, and how to read it. The files of one series have one as-of date."""

    path: Path
    choices: Choices


def read_cases(paths: Path | Sequence[Path], choices: Choices = Choices()) -> Cases:
    """Read one case file, or several alike as one series."""
    paths = [paths] if isinstance(paths, Path) else paths
    return read_files([CaseFile(path, choices) for path in paths])


def read_files(files: Sequence[CaseFile]) -> Cases:
    """Read files as one series, each in its own way."""
    return cases_of([read_case_table(*file) for file in files], [file.choices for file in files])


def cases_of(tables: Sequence[Table], choices: Sequence[Choices]) -> Cases:
    """Likewise, for a caller that also wants other columns of the tables."""
    as_of = choices[0].as_of
    parts = []
    for table, chosen in zip(tables, choices, strict=True):
        try:
            with reading(table.path):
                parts.append(_part(table, chosen))
        except NoCasesYet:
            receipt = table.receipt
            receipt.leave_out(receipt.rows - receipt.left_out.total(), tr("after the as-of date"))
    if not parts:
        raise InputError(
            f"--as-of {as_of}: no case of {listed(table.path for table in tables)} was "
            "known by then. Give a later date, or a file of earlier cases."
        )
    receipts = tuple(table.receipt for table in tables)
    warnings = tuple(warning for receipt in receipts for warning in receipt.warnings)
    cases = replace(join(parts), receipts=receipts, warnings=warnings)
    source = listed(part.path.name for part in parts)
    cases = _noting(cases, *oddities(cases, source, choices[0].cumulative))
    if max(parts, key=lambda part: part.cases.weeks[-1]).closed:
        note = tr(
            "The list was typed in until {date}, but has no case after {end}, so later weeks are "
            "missing, not zero. To count them, add the next list.",
            date=cases.as_of,
            end=cases.weeks[-1] + timedelta(6),
        )
        return _standing_on(as_of, _noting(cases, note), parts)
    return _standing_on(as_of, _run_on(cases) if cases.listed else cases, parts)


def _part(table: Table, choices: Choices) -> FileCases:
    if holds_traps(table) and "count" not in table.stated:
        raise table.refuse("this is a file of traps, not of cases. Name it under `traps`.")
    if (onset := onset_column(table)) is not None:
        part = notifications(table, onset, choices)
    else:
        cases = weekly(table, choices)
        part = FileCases(table.path, cases, cases.weeks[0])
    table.warn_of_unused(but=WEATHER_ROLES)  # A forecast reads the weather beside the cases.
    return part._replace(cases=replace(part.cases, notes=tuple(table.notes)))


def _noting(cases: Cases, *notes: str) -> Cases:
    return replace(cases, notes=(*cases.notes, *notes))


def _standing_on(as_of: date | None, cases: Cases, parts: Sequence[FileCases]) -> Cases:
    """The cases as of a day, which may lie some way after the files' end."""
    if not as_of or as_of == cases.as_of:
        return cases
    silence = (as_of - cases.as_of).days
    if silence > MOST_STALE_DAYS:
        raise InputError(
            f"--as-of {as_of}: the cases of {listed(part.path for part in parts)} end on "
            f"{cases.as_of}, over a year before. Correct the date, or give a newer file."
        )
    if silence > STALE_DAYS:
        note = tr(
            "The case files show nothing from {last} to the as-of date, {date}. "
            "If there were cases, give a newer file.",
            last=cases.as_of,
            date=as_of,
        )
        cases = _noting(cases, note)
    return replace(cases, as_of=as_of, ends_early=cases.as_of)


def _run_on(cases: Cases) -> Cases:
    """A list has no row where there was no case, so its weeks reach its last entry."""
    added = (cases.as_of - cases.weeks[-1]).days // 7
    return replace(
        cases,
        weeks=(*cases.weeks, *(cases.weeks[-1] + timedelta(weeks=k + 1) for k in range(added))),
        counts=np.pad(cases.counts, ((0, added), (0, 0))),
        total=np.pad(cases.total, (0, added)),
    )
