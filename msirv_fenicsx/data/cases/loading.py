"""A file of cases as a `Table`: whole, or only its head if the rest can stream."""

from dataclasses import replace
from functools import cache
from itertools import compress
from pathlib import Path

from ...language import tr
from ...limits import reading
from ..choices import ALL, Choices
from ..places.municipalities import is_town
from ..tables import headings
from ..tables.containers import recoded, size_of
from ..tables.loading import read_head, read_table
from ..tables.rows import RowBatch
from ..tables.table import Table
from .list_columns import onset_column

LARGE = 2e6  # Bytes on disk, from which a list of notifications streams,
HUGE = 2e7  # and from which only one place's rows of another table are held.


def read_case_table(path: Path, choices: Choices = Choices()) -> Table:
    """As `read_table`. But a list may have a few faulty rows, and a large one streams.

    Of another very large table, only the rows of the chosen place are held.
    """
    with reading(path):
        size = size_of(path)
        if size > LARGE and (head := read_head(path, choices, _is_list)):
            _check_column(head, choices)
            if _is_list(head):
                return head
            place = choices.place
            if place and place != ALL and size > HUGE and (table := _of_town(head, place)):
                return table
    table = read_table(path, choices, may_have_faults=_is_list)
    _check_column(table, choices)
    return table


def _is_list(table: Table) -> bool:
    return onset_column(table) is not None


def _check_column(table: Table, choices: Choices) -> None:
    """SINAN's list has no counts for a plain --column to name."""
    if choices.column and table.is_sinan:
        column = table.column(choices.column)
        if column != table.dated_by and _is_list(replace(table, stated={})):
            mend = table.settle("date", table.dates_called(".*"))
            raise table.refuse(
                f"each row is one case, so give --column a date, as with {mend}", column=column
            )


def _of_town(head: Table, place: str) -> Table:
    """The rows that give `place` in a column of municipalities."""
    names_place = cache(lambda cell: is_town(recoded(cell).strip(), place))
    towns = head.serving("town", head.matching(headings.MUNICIPALITY) or head.named(headings.CODE))
    every_column = range(len(head.header))

    def of_town(batch: RowBatch) -> RowBatch:
        cells = zip(*(batch.columns[town] for town in towns), strict=True)
        kept = [any(map(names_place, row)) for row in cells]
        head.receipt.leave_out(kept.count(False), tr("of another place"))
        columns = [[*compress(column, kept)] for column in batch.columns]
        return RowBatch([*compress(batch.lines, kept)], columns, batch.passed)

    batches = head.rest(head, every_column) if head.rest and towns else ()
    return head.gathering(every_column, map(of_town, batches))
