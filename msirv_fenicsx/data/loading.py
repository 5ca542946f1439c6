"""From a file to its `Table`: whole, or only its head if the rest can stream."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import compress
from pathlib import Path

import numpy as np

from ..arrays import Ints
from ..errors import InputError, listed
from ..language import tr
from ..limits import reading
from . import headings
from .cells import Batch, read_rows, stream
from .choices import ALL, Choices
from .column import Column
from .containers import Row, recoded
from .faults import Faults
from .folders import size_of
from .framing import frame
from .list_columns import onset_column
from .places import is_town
from .receipt import Receipt
from .table import Settler, Table, as_flag, is_day
from .timeline import columns_of_weeks

LARGE = 2e6  # Bytes on disk, from which a list of notifications streams,
HUGE = 2e7  # and from which only one place's rows of another table are held.


def read_table(
    path: Path,
    choices: Choices = Choices(),
    labels: Callable[[str], bool] | None = None,
    settled_by: Settler = as_flag,
) -> Table:
    """Read a table, without its title, empty rows, totals and footer.

    Args:
        path: A file, or a folder of Parquet files.
        choices: Its columns' roles. Of a very large table, only the rows of the place are held.
        labels: Knows a cell that shows its row to be data.
        settled_by: Words the mend of a refusal about its columns.
    """
    with reading(path):
        size = size_of(path)
        if size > LARGE and (head := _head(path, choices)):
            if onset_column(head) is not None:
                return head
            place = choices.place
            if place and place != ALL and size > HUGE and (table := _of_town(head, place)):
                return table
        return _whole(path, choices, labels, settled_by)


def _whole(
    path: Path, choices: Choices, labels: Callable[[str], bool] | None, settled_by: Settler
) -> Table:
    faults = Faults()
    try:
        rows, delimiter = read_rows(path, faults=faults)
        title, header, body = frame(path, rows, labels, faults)
    except InputError:
        faults.refuse_any()  # An earlier fault is the likelier cause.
        raise
    receipt = Receipt(path.name, rows=sum(row.line > header.line for row in rows))
    table = Table(path, title, *_by_column(header, body), delimiter, receipt, settled_by=settled_by)
    table = _as_stated(table, choices)
    if faults.first and onset_column(table) is None:
        faults.refuse_any()
    _account(table, faults, len(body))
    return table


def _by_column(header: Row, body: Sequence[Row]) -> tuple[list[Column], Ints]:
    """The columns, and each row's line."""
    columns = [
        Column.of(name, (row.cells[i] for row in body)) for i, name in enumerate(header.cells)
    ]
    return columns, np.array([row.line for row in body])


def _head(path: Path, choices: Choices) -> Table | None:
    """The first rows of a file that can stream. The whole reading names any fault."""
    table = None
    with suppress(InputError):
        rows, delimiter = read_rows(path, whole=False, faults=Faults())
        title, header, body = frame(path, rows, None, Faults())
        rest = partial(_streamed, header)
        table = Table(
            path, title, *_by_column(header, body), delimiter, Receipt(path.name), rest=rest
        )
    return _as_stated(table, choices) if table else None


def _streamed(header: Row, table: Table, columns: Sequence[int]) -> Iterator[Batch]:
    """Some columns of all rows, which are entered in the table's receipt as they go by."""
    faults = Faults()
    sound = 0
    for batch in stream(table.path, header, columns, table.delimiter, faults):
        table.receipt.rows += batch.passed
        sound += len(batch.lines)
        yield batch
    if onset_column(table) is None:
        faults.refuse_any()
    _account(table, faults, sound)


def _account(table: Table, faults: Faults, sound: int) -> None:
    """Enter in the receipt the rows that are no rows of values."""
    faults.refuse_many(sound)
    receipt = table.receipt
    unread = len(faults.unread)
    receipt.leave_out(unread, tr("with more or fewer cells than the header"))
    receipt.leave_out(receipt.rows - sound - unread, tr("a total, a remark or a heading"))
    if unread:
        text = tr(
            "rows whose cells do not match the header are left out, on lines {lines}.",
            lines=listed(faults.unread),
        )
        table.warn(text)


def _as_stated(table: Table, choices: Choices) -> Table:
    """With the roles that the user gave. A column with no role is the dates, if it holds some."""
    stated = {
        role: table.column(name, role) if name else None for role, name in choices.columns.items()
    }
    if choices.column:
        column = table.column(choices.column)
        timely = [*table.dates_called(".*"), *columns_of_weeks(table)]
        if column in timely or (table.is_sinan and table.mostly(column, is_day)):
            role = "date"
        elif table.is_sinan and onset_column(table) is not None:
            mend = table.settle("date", table.dates_called(".*"))
            raise table.refuse(
                f"each row is one case, so give --column a date, as with {mend}", column=column
            )
        else:
            role = "count"
        if stated.setdefault(role, column) != column:
            mend = f"Give it a role of its own with {table.settle('ROLE', [column])}"
            raise table.refuse(f"another column is stated as the {role}. {mend}", column=column)
    return replace(table, stated=stated, iso_weeks=choices.iso_weeks)


def _of_town(head: Table, place: str) -> Table:
    """The rows that give `place` in a column of municipalities."""
    names_place = cache(lambda cell: is_town(recoded(cell).strip(), place))
    towns = head.serving("town", head.matching(headings.MUNICIPALITY) or head.named(headings.CODE))
    every_column = range(len(head.header))

    def of_town(batch: Batch) -> Batch:
        cells = zip(*(batch.columns[town] for town in towns), strict=True)
        kept = [any(map(names_place, row)) for row in cells]
        head.receipt.leave_out(kept.count(False), tr("of another place"))
        columns = [[*compress(column, kept)] for column in batch.columns]
        return Batch([*compress(batch.lines, kept)], columns, batch.passed)

    batches = head.rest(head, every_column) if head.rest and towns else ()
    return head.gathering(every_column, map(of_town, batches))
