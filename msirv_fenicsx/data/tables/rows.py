"""A file as numbered rows of text cells: all of them, or a few columns as they stream by."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, tee
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError, listed
from ...limits import enforce, limit
from ...runtime.progress import tracking
from ...text import decode_table, decode_unchecked, encoding_of
from .cells import SAMPLE, is_value
from .containers import (
    BATCH,
    Opened,
    TextRow,
    files_of,
    is_typed,
    json_rows,
    opened,
    refuse_unread,
    sheets_of,
    typed,
)
from .receipt import Faults

HEAD = 2**20  # The bytes of a file that show what it is.
_END = "\0"  # A mark after the last line, which an open quote would swallow.


class RowBatch(NamedTuple):
    """Some rows of a file that streams."""

    lines: Sequence[int]
    columns: Sequence[Sequence[str]]
    passed: int
    """How many rows went by for it, with the remarks and the faulty ones."""


def read_rows(
    path: Path, whole: bool = True, faults: Faults | None = None
) -> tuple[list[TextRow], str]:
    """The rows that are not empty, with their line numbers, and the delimiter if there is one.

    Without `whole`, only the first of them; and none from a format that cannot stream. With no
    `faults` to gather them in, a faulty row is an error.
    """
    if path.is_dir():
        return _typed_rows(path, whole), ""
    with opened(path) as source:
        raw = source.stream.read(HEAD)
        refuse_unread(raw, path)
        if whole:
            _enforce_size(path, source.size)
        if is_typed(raw):
            return _typed_rows(path, whole), ""
        if whole:
            raw = _to_the_end(source, raw, path)
    if raw.startswith(b"PK\x03\x04"):
        return _workbook(raw, path) if whole else [], ""
    if not whole and encoding_of(raw) == "utf-8":
        raw = raw[: raw.rfind(b"\n") + 1] or raw  # A letter that is cut in two would be no UTF-8.
    text = decode_table(raw, path) if whole else decode_unchecked(raw)[0]
    del raw  # A large file is not held twice.
    if re.match(r"\s*<[!?a-zA-Z]", text):
        raise InputError(f"{path} is a web page or XML, not a table. Export it as CSV.")
    if re.match(r'\s*(\[\s*\]|\[?\s*\{\s*")', text):
        return _numbered(json_rows(text, path)) if whole else [], ""
    if whole:
        return _text_rows(text, path, faults)
    delimiter = _delimiter(text, path)
    rows = list(islice(_split(text, delimiter, path, faults), SAMPLE))
    return [] if _in_quotes(rows) else rows, delimiter


def _to_the_end(source: Opened, head: bytes, path: Path) -> bytes:
    """A gzip file does not say its size, so it is counted as it unpacks."""
    parts = [head]
    while len(parts) * HEAD <= 1e6 * limit("FILE_MB") + HEAD and (part := source.stream.read(HEAD)):
        parts.append(part)
    _enforce_size(path, sum(map(len, parts)))
    return b"".join(parts)


def _numbered(rows: Iterable[tuple[str, ...]]) -> list[TextRow]:
    return [TextRow(number, cells) for number, cells in enumerate(rows) if any(cells)]


def _text_rows(text: str, path: Path, faults: Faults | None) -> tuple[list[TextRow], str]:
    delimiter = _delimiter(text, path)
    rows = list(_split(text, delimiter, path, faults))
    if _in_quotes(rows):
        inner = {row.line: row.cells[0] for row in rows}
        text = "".join(f"{inner.get(line, '')}\n" for line in range(1, rows[-1].line + 1))
        delimiter = _delimiter(text, path)
        rows = list(_split(text, delimiter, path, faults))
    if len(rows) > 2 and not text.endswith("\n"):
        before, previous, last = (row.cells for row in rows[-3:])
        if len(last) < len(previous) == len(before) and is_value(last[0]):
            raise InputError(
                f"{path}, line {rows[-1].line}: the file ends in mid-row. Download it again."
            )
    return rows, delimiter


def _enforce_size(path: Path, size: int) -> None:
    verb = "has" if size == path.stat().st_size else "unpacks to"
    enforce(
        "FILE_MB", size / 1e6, f"{path} {verb} {size / 1e6:,.1f} MB", "Cut it to what is needed"
    )


def _typed_rows(path: Path, whole: bool) -> list[TextRow]:
    """Of Parquet or DBF. A folder has its first file's header, and the rows of every file."""
    rows: list[tuple[str, ...]] = []
    for file in files_of(path)[: None if whole else 1]:
        with typed(file, first_rows=None if whole else SAMPLE) as (header, count, batches):
            if whole:  # Parquet packs tightly, and a cell takes some eight bytes.
                _enforce_size(file, 8 * count * len(header))
            rows = rows or [header]
            _check_header(file, header, rows[0])
            cells = (row for batch in batches for row in zip(*batch, strict=True))
            rows += islice(cells, None if whole else SAMPLE - 1)
    return _numbered(rows)


def _check_header(file: Path, header: Sequence[str], of_first_file: Sequence[str]) -> None:
    if header != of_first_file:
        raise InputError(
            f"{file} has other columns than the first file of its folder. Keep one table to a "
            "folder."
        )


def _in_quotes(rows: Sequence[TextRow]) -> bool:
    """Whether a spreadsheet took each line for one cell, and saved it so."""
    alone = all(not any(cells[1:]) for _, cells in rows)
    return alone and 2 * sum(bool(re.search("[,;\t|]", cells[0])) for _, cells in rows) > len(rows)


def _delimiter(text: str, path: Path) -> str:
    return max("\t;,|", key=lambda mark: _fit(text, mark, path))


def _fit(text: str, delimiter: str, path: Path) -> tuple[int, int]:
    """The right delimiter cuts the most text into whole numbers and dates."""
    cells: list[str] = []
    for _, row in islice(_split(text, delimiter, path, Faults()), SAMPLE):
        cells += row if len(row) > 1 else ()
    covered = sum(len(cell) for cell in cells if is_value(cell))
    return covered, 0 if covered else len(cells)


def _split(text: str, delimiter: str, path: Path, faults: Faults | None) -> Iterator[TextRow]:
    lines = (found[0] for found in re.finditer(r".*\n|.+", text))
    for line, row in _records(lines, 1, delimiter, path, faults):
        if any(cells := tuple(map(sys.intern, map(str.strip, row)))):
            yield TextRow(line, cells)


def _records(
    lines: Iterable[str], line: int, delimiter: str, path: Path, faults: Faults | None
) -> Iterator[tuple[int, list[str]]]:
    """Each row's cells, and its first line, counted from `line`.

    A line whose quote is not closed is read without its quotes, and the reading goes on after it.
    """
    behind: Iterator[str] = chain(lines, [_END])  # It waits at the start of the row being read.
    while True:
        ahead, behind = tee(behind)
        reader = csv.reader(ahead, delimiter=delimiter, skipinitialspace=True)
        start = line
        with suppress(csv.Error):
            for row in reader:
                if row == [_END]:
                    return
                length = start + reader.line_num - line
                if length > 1 and any(_hides_rows(cell, delimiter) for cell in row):
                    break
                yield line, row
                line += length
                for _ in range(length):
                    next(behind)
        message = f'{path}, line {line}: a quote (") is not closed. Close or remove it.'
        if faults is None:
            raise InputError(message)
        faults.add(line, message)
        yield line, next(behind).replace('"', "").rstrip().split(delimiter)
        line += 1


def _hides_rows(cell: str, delimiter: str) -> bool:
    """Whether a cell of several lines is really rows that follow a stray quote."""
    rows = (line.split(delimiter) for line in cell.split("\n")[1:])
    return cell.endswith(_END) or any(len(row) > 1 and any(map(is_value, row)) for row in rows)


def _workbook(raw: bytes, path: Path) -> list[TextRow]:
    sheets = sheets_of(raw, path)
    tables = [name for name, rows in sheets.items() if sum(map(_holds_data, rows[:SAMPLE])) > 1]
    if len(tables) > 1:
        raise InputError(
            f"{path} has tables on several sheets: {listed(tables)}. "
            "Hide the others, or save the one that is meant as a file of its own."
        )
    return sheets[tables[0]] if tables else max(sheets.values(), key=len, default=[])


def _holds_data(row: TextRow) -> bool:
    return sum(map(bool, row.cells)) > 1 and any(map(is_value, row.cells))


def stream(
    path: Path, header: TextRow, columns: Sequence[int], delimiter: str, faults: Faults
) -> Iterator[RowBatch]:
    """Some columns of every row under a header. Text that is not UTF-16 comes as Latin-1."""
    if not delimiter:
        yield from _typed_batches(path, header, columns)
        return
    with opened(path) as source, tracking("B", path.name) as progress:
        encoding = encoding_of(source.stream.read(1000)).replace("utf-8", "latin-1")
        source.stream.seek(0)
        text = io.TextIOWrapper(source.stream, encoding, "replace")  # Losing it closes the file.
        rows = _picked(text, path, header, columns, delimiter, faults)
        while passed := list(islice(rows, BATCH)):
            kept = [row for row in passed if row]
            lines, *cells = zip(*kept, strict=True) if kept else [()] * (2 + len(columns))
            yield RowBatch(lines, cells[:-1], len(passed))
            progress(source.file.tell(), path.stat().st_size)
            unpacked = source.stream.tell() / 1e6
            enforce("LIST_MB", unpacked, f"{path} has over {unpacked:,.0f} MB", "Cut it to a state")


def _typed_batches(path: Path, header: TextRow, columns: Sequence[int]) -> Iterator[RowBatch]:
    names = [header.cells[i] for i in columns]
    done = 0
    for file in files_of(path):
        if file != path:
            _check_header(file, _typed_rows(file, whole=False)[0].cells, header.cells)
        with typed(file, names) as (_, count, batches), tracking("B", file.name) as progress:
            size = file.stat().st_size
            before = done
            for batch in batches:
                rows = len(batch[0])
                yield RowBatch(range(done + 1, done + rows + 1), batch, rows)
                done += rows
                progress(size * (done - before) // count, size)


def _picked(
    lines: Iterator[str],
    path: Path,
    header: TextRow,
    columns: Sequence[int],
    delimiter: str,
    faults: Faults,
) -> Iterator[tuple[Any, ...]]:
    """Each row's line and then these cells; or nothing, for a remark or a faulty row."""
    width = len(header.cells)
    first_name = header.cells[columns[0]]
    pick = itemgetter(*columns, 0)  # With one more, so that even a single cell comes as a tuple.
    cut_short = ""
    body = islice(lines, header.line, None)
    for line, row in _records(body, header.line + 1, delimiter, path, faults):
        if not any(row):
            continue
        cut_short = ""
        if len(row) == width or (len(row) > max(columns) and not any(row[width:])):
            yield () if row[columns[0]] == first_name else (line, *pick(row))
            continue
        if any(map(is_value, row)):
            message = (
                f"{path}, line {line}: there are {len(row)} cells, and {width} names in the "
                "header. Download it again, or put quotes around a cell that holds the delimiter."
            )
            faults.add(line, message, unread=True)
            cut_short = message if len(row) < width else ""
        yield ()
    if cut_short:  # The file ends in mid-row, so more than this row is lost.
        raise InputError(cut_short)
