"""A text file or a workbook as numbered rows of text cells. Only `table` needs this."""

import csv
import io
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time
from itertools import chain, islice
from pathlib import Path

from ..errors import InputError, listed
from ..text import decode, open_zip, read_bytes

Row = tuple[int, tuple[str, ...]]
SAMPLE = 200  # rows that decide the delimiter and the header

_VALUE = re.compile(r"[-+−]?[.,]?\d[\d.,:/ TWZeE+-]*|-|\d\d?[-/ ]\w{3,9}[-/ ]\d+")


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number or a date, not like a name."""
    return bool(_VALUE.fullmatch(cell))


def read_rows(path: Path) -> tuple[list[Row], str]:
    """The rows that are not empty, with their line numbers, and the delimiter if there is one."""
    raw = read_bytes(path)
    if raw.startswith(b"PK\x03\x04"):
        return _workbook(raw, path), ""
    if raw.startswith(b"\xd0\xcf\x11\xe0") or path.suffix.lower() in (".dbf", ".dbc", ".parquet"):
        raise InputError(f"{path}: this format is not read. Save it as CSV or .xlsx.")
    text = decode(raw, path)
    if re.match(r'\s*(<[!?a-zA-Z]|\[?\s*\{\s*")', text):
        raise InputError(f"{path} is a web page, XML or JSON, not a table. Export it as CSV.")
    delimiter = max("\t;,|", key=lambda mark: _fit(text, mark, path))
    rows = list(_split(text, delimiter, path))
    if len(rows) > 2 and not text.endswith("\n"):
        (_, before), (_, previous), (line, last) = rows[-3:]
        if len(last) < len(previous) == len(before) and is_value(last[0]):
            raise InputError(f"{path}, line {line}: the file ends in mid-row. Download it again.")
    return rows, delimiter


def _fit(text: str, delimiter: str, path: Path) -> tuple[int, int]:
    """The right delimiter cuts the most text into whole numbers and dates."""
    cells: list[str] = []
    with suppress(InputError):  # If this delimiter wins, the full reading reports the fault.
        for _, row in islice(_split(text, delimiter, path), SAMPLE):
            cells += row if len(row) > 1 else ()
    covered = sum(len(cell) for cell in cells if is_value(cell))
    return covered, 0 if covered else len(cells)


def _split(text: str, delimiter: str, path: Path) -> Iterator[Row]:
    lines = (found[0] for found in re.finditer(r".*\n|.+", text))
    reader = csv.reader(chain(lines, ["\0"]), delimiter=delimiter, skipinitialspace=True)
    line = 1
    with suppress(csv.Error):
        for row in reader:
            if row == ["\0"]:  # The end mark, which an open quote would have swallowed.
                return
            if reader.line_num > line and any(_hides_rows(cell, delimiter) for cell in row):
                break
            if any(cells := tuple(map(sys.intern, map(str.strip, row)))):
                yield line, cells
            line = reader.line_num + 1
    raise InputError(f'{path}, line {line}: a quote (") is not closed. Close or remove it.')


def _hides_rows(cell: str, delimiter: str) -> bool:
    """Whether a cell of several lines is really rows that follow a stray quote."""
    rows = (line.split(delimiter) for line in cell.split("\n")[1:])
    return cell.endswith("\0") or any(len(row) > 1 and any(map(is_value, row)) for row in rows)


def _workbook(raw: bytes, path: Path) -> list[Row]:
    import openpyxl  # Slow to load, and seldom needed.

    try:
        open_zip(raw, path).close()
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            sheets = {}
            for sheet in (sheet for sheet in book if sheet.sheet_state == "visible"):
                sheet.reset_dimensions()  # Some writers state a wrong size.
                rows = (tuple(map(_as_text, row)) for row in sheet.iter_rows(values_only=True))
                sheets[sheet.title] = [row for row in enumerate(rows, start=1) if any(row[1])]
    except InputError:
        raise
    except Exception:  # A damaged workbook fails in whichever parser meets the damage.
        raise InputError(
            f"{path} is not an .xlsx workbook, or is damaged. "
            "If it is a zip archive, unpack it; otherwise save it again as .xlsx or CSV."
        ) from None
    tables = [name for name, rows in sheets.items() if sum(map(_holds_data, rows[:SAMPLE])) > 1]
    if len(tables) > 1:
        raise InputError(
            f"{path} has tables on several sheets: {listed(tables)}. "
            "Hide the others, or save the one that is meant as a file of its own."
        )
    return sheets[tables[0]] if tables else max(sheets.values(), key=len, default=[])


def _holds_data(row: Row) -> bool:
    return sum(map(bool, row[1])) > 1 and any(map(is_value, row[1]))


def _as_text(value: object) -> str:
    """A workbook's cell, spelled so that it has one reading."""
    if isinstance(value, datetime):
        return str(value.date() if value.time() == time() else value)
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return f"{text}0" if re.search(r"\.\d{3}$", text) else text
    return "" if value is None else str(value).strip()
