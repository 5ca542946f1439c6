"""From a file to its `Table`: whole, or only its head if the rest can stream."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError, listed
from ...language import tr
from ...limits import reading
from ..choices import Choices
from .cells import is_day
from .column import Column
from .containers import TextRow
from .framing import frame
from .receipt import Faults, Receipt, are_few
from .rows import RowBatch, read_rows, stream
from .table import Settler, Table, as_flag
from .timeline import columns_of_weeks

type Test = Callable[[Table], bool]


def read_table(
    path: Path,
    choices: Choices = Choices(),
    labels: Callable[[str], bool] | None = None,
    settled_by: Settler = as_flag,
    may_have_faults: Test = lambda _: False,
) -> Table:
    """Read a table, without its title, empty rows, totals and footer.

    Args:
        path: A file, or a folder of Parquet files.
        choices: Its columns' roles.
        labels: Knows a cell that shows its row to be data.
        settled_by: Words the mend of a refusal about its columns.
        may_have_faults: Knows a table that can do without a few badly written rows.
    """
    faults = Faults()
    with reading(path):
        try:
            rows, delimiter = read_rows(path, faults=faults)
            title, header, body = frame(path, rows, labels, faults)
        except InputError as error:
            raise faults.first or error from None  # An earlier fault is the likelier cause.
        table = replace(_by_column(path, title, header, body, delimiter), settled_by=settled_by)
        table = _as_stated(table, choices)
    table.receipt.rows = sum(row.line > header.line for row in rows)
    _account(table, faults, len(body), may_have_faults)
    return table


def read_head(path: Path, choices: Choices, may_have_faults: Test) -> Table | None:
    """The first rows of a file that can stream. The whole reading names any fault."""
    try:
        rows, delimiter = read_rows(path, whole=False, faults=Faults())
        title, header, body = frame(path, rows, None, Faults())
    except InputError:
        return None

    def rest(table: Table, columns: Sequence[int]) -> Iterator[RowBatch]:
        """The rows are entered in the table's receipt as they go by."""
        faults = Faults()
        sound = 0
        for batch in stream(path, header, columns, delimiter, faults):
            table.receipt.rows += batch.passed
            sound += len(batch.lines)
            yield batch
        _account(table, faults, sound, may_have_faults)

    return _as_stated(replace(_by_column(path, title, header, body, delimiter), rest=rest), choices)


def _by_column(
    path: Path, title: str, header: TextRow, body: Sequence[TextRow], delimiter: str
) -> Table:
    columns = [
        Column.of(name, (row.cells[i] for row in body)) for i, name in enumerate(header.cells)
    ]
    lines = np.array([row.line for row in body])
    return Table(path, title, columns, lines, delimiter, Receipt(path.name))


def _account(table: Table, faults: Faults, sound: int, may_have_faults: Test) -> None:
    """Enter in the receipt the rows that are no rows of values, or refuse the first faulty one."""
    unread = len(faults.unread)
    are_slips = are_few(faults.rows, sound) and unread < sound
    if faults.first and not (are_slips and may_have_faults(table)):
        raise faults.first
    receipt = table.receipt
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
        is_time = column in timely or (table.is_sinan and table.mostly(column, is_day))
        role = "date" if is_time else "count"
        if stated.setdefault(role, column) != column:
            mend = f"Give it a role of its own with {table.settle('ROLE', [column])}"
            raise table.refuse(f"another column is stated as the {role}. {mend}", column=column)
    return replace(table, stated=stated, iso_weeks=choices.iso_weeks)
