"""Which columns of a list of notifications hold what, and the reading of only those."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...language import tr
from ...text import ungrouped
from ..tables import headings
from ..tables.cells import has_date_form, is_missing
from ..tables.rows import RowBatch
from ..tables.table import Table
from .list_columns import count_column
from .patients import patient_columns

_SHOWN = "onset", "notified", "entered", "closed", "count", "town", "disease", "class"
"""The roles that a receipt gives as they are."""


def read_listing(table: Table, onset: int, patients: bool) -> tuple[Table, NDArray[np.int64]]:
    """All the rows of a list whose cases are dated by column `onset`, with its columns by role.

    The notifications' numbers are too many to keep as text, so each row has a hash, or 0.
    The columns of ages and outcomes are kept only with `patients`.
    """
    roles = _roles(table, onset)
    numbered = table.named(headings.NUMBER)[:1]
    for role in _SHOWN:
        table.use(role, roles[role])
    if patients:
        for role, columns in patient_columns(table).items():
            roles[role] = columns
            table.use(role, columns)
    table.use("region", [*roles["region"], *roles["region code"]])
    table.use("repeats", [*numbered, *roles["duplicate"]])
    _warn_of_stand_ins(table, roles)

    wanted = list(dict.fromkeys(column for columns in roles.values() for column in columns))
    hashes = []

    def hashing(batch: RowBatch) -> RowBatch:
        if numbered:
            hashes.append(np.fromiter(map(_hashed, batch.columns[-1]), np.int64))
        return batch

    held = RowBatch(table.lines.tolist(), [*map(table.texts, wanted + numbered)], len(table))
    batches = table.rest(table, wanted + numbered) if table.rest else [held]
    listing = replace(table.gathering(wanted, map(hashing, batches)), roles=roles)
    return listing, np.concatenate(hashes) if hashes else np.broadcast_to(np.int64(0), len(listing))


def _hashed(number: str) -> int:
    """0 for what tells no row from another, such as a spreadsheet's 9E+06."""
    digits = number.strip()
    digits = (digits if digits.isdecimal() else ungrouped(digits)).removesuffix(".0").lstrip("0")
    return hash(digits) if not is_missing(digits) and "+" not in digits else 0


def _roles(table: Table, onset: int) -> dict[str, list[int]]:
    """The likeliest column for each role, if any. The town may have several."""

    def dates(role: str, words: str) -> list[int]:
        called = [i for i in table.matching(words) if i != onset]
        dated = [i for i in called if i in table.dates_called(words)]
        # One whose dates are written badly still has the role, and is then said to be unreadable.
        alike = [*table.matching(headings.DATE), *table.holding(has_date_form, called)]
        return table.serving(role, dated or [i for i in called if i in alike])

    by_onset = table.matching(headings.ONSET)
    found = {
        "onset": [onset],
        "onset week": table.named(headings.ONSET_WEEK) if onset in by_onset else [],
        "notified": dates("notified", headings.NOTIFIED),
        "entered": dates("entered", headings.ENTERED),
        "closed": dates("closed", headings.CLOSED),
        "count": count_column(table),
        "notifier": table.named(headings.NOTIFIER),
        "region": table.serving("region", table.named(headings.NEIGHBOURHOOD)),
        "region code": [] if "region" in table.stated else table.named(headings.NEIGHBOURHOOD_CODE),
        "disease": table.serving("disease", table.named(headings.DISEASE)),
        "class": table.serving("class", table.named(headings.CLASS)),
        "duplicate": table.named(headings.DUPLICATE),
    }
    return {role: columns[:1] for role, columns in found.items()} | {"town": _towns(table)}


def _towns(table: Table) -> list[int]:
    """Those of the municipality: of residence if the list has it, and its code before its name."""
    towns = table.matching(headings.MUNICIPALITY)
    of_residence = [i for i in towns if i in table.matching(headings.RESIDENCE)]
    if coded := table.named(headings.HOME)[:1]:
        return table.serving("town", [*coded, *of_residence])
    return table.serving("town", [*of_residence, *table.named(headings.NOTIFIER)[:1]] or towns)


def _warn_of_stand_ins(table: Table, roles: dict[str, list[int]]) -> None:
    towns = roles["town"]
    onset = roles["onset"]
    if table.dated_by is None and onset[0] not in table.matching(headings.ONSET):
        unread = table.holding(has_date_form, table.matching(headings.ONSET))
        text = tr(
            "no dates of onset could be read, so those of notification, in {name}, stand in. If a "
            "column has them, add {mend}",
            name=table.names(onset),
            mend=table.settle("onset", unread),
        )
        table.warn(text)
    elsewhere = {*roles["notifier"], *table.matching(headings.NOT_RESIDENCE)}
    if towns and "town" not in table.stated and towns[0] in elsewhere:
        of_infection = towns[0] in table.matching(r"infec\w*")
        text = tr(
            "it names no town of residence, so {town}, in {name}, stands in. If a column has it, "
            "add {mend}",
            town=tr("the town of infection") if of_infection else tr("the notifying town"),
            name=table.names(towns[:1]),
            mend=table.settle("town"),
        )
        table.warn(text)
