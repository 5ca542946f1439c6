"""What holds a table: a folder, an archive, a workbook, or a file of typed columns."""

import bz2
import gzip
import io
import json
import lzma
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import datetime, time
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from ...errors import InputError, listed
from ...text import open_file, open_zip
from . import dbase

_TABLES = (".csv", ".tsv", ".txt", ".dbf", ".dbc", ".json", ".parquet", ".xlsx")
BATCH = 20_000  # Rows.
_PACKED: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"BZh.1AY&SY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_FROM_R = "In R, load it and save the table with write.csv(table, 'cases.csv', row.names = FALSE)"
_UNREAD = {  # By how a file begins: what it is, and how to convert it.
    (b"RDX", b"RDA"): ("R's data, .rda or .RData", _FROM_R),
    (b"X\n\0\0",): ("R's data, .rds", _FROM_R),
    (b"\xd0\xcf\x11\xe0",): ("an old Excel workbook, .xls", "Save it as .xlsx or CSV"),
    (b"%PDF",): ("a PDF", "Export the table from its source, as CSV"),
    (b"$FL2", b"$FL3"): ("SPSS's data, .sav", "Save it as CSV in SPSS"),
    (b"<stata_dta>",): ("Stata's data, .dta", "In Stata, run: export delimited cases.csv"),
    (bytes(12) + b"\xc2\xea\x81\x60",): ("SAS's data", "Export it as CSV with PROC EXPORT"),
    (b"ARROW1", b"FEA1"): ("an Arrow or Feather file", "Save it as Parquet or CSV"),
    (b"SQLite format",): ("an SQLite database", "Export its table as CSV"),
    (b"\0\1\0\0Standard",): ("an Access database", "Export its table as CSV"),
    (b"7z\xbc\xaf", b"Rar!"): ("a 7z or RAR archive", "Unpack it"),
}


class TextRow(NamedTuple):
    """A row's line in its file, and its cells as text."""

    line: int
    cells: tuple[str, ...]


class Opened(NamedTuple):
    """A table's bytes, unpacked as they are read. `file` is what lies on disk."""

    stream: IO[bytes]
    file: IO[bytes]
    size: int
    """Unpacked, as far as an archive says."""


@contextmanager
def opened(path: Path) -> Iterator[Opened]:
    """A file, or the one table in a zip, gzip, bzip2 or xz file."""
    with ExitStack() as stack:
        stream: Any = (file := stack.enter_context(open_file(path)))
        head = stream.peek(10)
        size = path.stat().st_size
        try:
            if unpack := next((it for mark, it in _PACKED.items() if re.match(mark, head)), None):
                stream = stack.enter_context(unpack(file))
            elif head.startswith(b"PK\x03\x04"):
                archive = stack.enter_context(zipfile.ZipFile(file))
                if "[Content_Types].xml" in archive.namelist():
                    file.seek(0)
                else:
                    member = _member(archive, path)
                    stream = stack.enter_context(archive.open(member))
                    size = member.file_size
            yield Opened(stream, file, size)
        except (
            zipfile.BadZipFile,
            OSError,
            zlib.error,
            lzma.LZMAError,
            EOFError,
            RuntimeError,
        ) as error:
            raise InputError(
                f"{path} is damaged ({error}). Download it again, or unpack it."
            ) from None


def refuse_unread(head: bytes, path: Path) -> None:
    """Name a format that is known but not read."""
    for marks, (kind, mend) in _UNREAD.items():
        if head.startswith(marks):
            raise InputError(f"{path} is {kind}, which is not read. {mend}.")


def _member(archive: zipfile.ZipFile, path: Path) -> zipfile.ZipInfo:
    if "content.xml" in archive.namelist():
        raise InputError(f"{path} is an .ods workbook, which is not read. Save it as .xlsx or CSV.")
    files = [m for m in archive.infolist() if not m.is_dir() and Path(m.filename).name[0] != "."]
    tables = [member for member in files if member.filename.lower().endswith(_TABLES)]
    tables = [member for member in tables if not member.filename.lower().endswith(".txt")] or tables
    if len(tables) != 1:
        held = listed(member.filename for member in tables or files) or "nothing"
        raise InputError(
            f"{path} holds {held}, and not one table. Unpack the one that is meant, as CSV or "
            ".xlsx."
        )
    return tables[0]


def spelled(value: object) -> str:
    """A typed value as text that has one reading."""
    if isinstance(value, datetime):
        return str(value.date() if value.time() == time() else value.replace(tzinfo=None))
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return f"{text}0" if re.search(r"\.\d{3}$", text) else text
    return "" if value is None else str(value).strip()


def recoded(cell: str) -> str:
    """A cell that was read as Latin-1, if it was really UTF-8."""
    try:
        return cell.encode("latin-1").decode()
    except UnicodeError:
        return cell


def sheets_of(raw: bytes, path: Path) -> dict[str, list[TextRow]]:
    """The numbered rows of each visible sheet of a workbook."""
    import openpyxl  # Slow to load, and seldom needed.

    try:
        open_zip(raw, path).close()
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            sheets = {}
            for sheet in (sheet for sheet in book if sheet.sheet_state == "visible"):
                sheet.reset_dimensions()  # Some writers state a wrong size.
                rows = (tuple(map(spelled, row)) for row in sheet.iter_rows(values_only=True))
                sheets[sheet.title] = [
                    TextRow(*row) for row in enumerate(rows, start=1) if any(row[1])
                ]
    except InputError:
        raise
    except Exception:  # A damaged workbook fails in whichever parser meets the damage.
        raise InputError(
            f"{path} is not an .xlsx workbook, or is damaged. Save it again as .xlsx or CSV."
        ) from None
    return sheets


def json_rows(text: str, path: Path) -> list[tuple[str, ...]]:
    """A header and rows, from a list of records such as InfoDengue's."""
    try:
        records = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}. Download it again.") from None
    if not (isinstance(records, list) and all(isinstance(record, dict) for record in records)):
        raise InputError(f"{path} is JSON, but not a list of records. Export it as CSV.")
    names = tuple(dict.fromkeys(name for record in records for name in record))
    return [names, *(tuple(spelled(record.get(name)) for name in names) for record in records)]


def is_typed(head: bytes) -> bool:
    """Whether a file that begins so is Parquet, DBF or DATASUS's compressed DBF, .dbc."""
    dated = len(head) > 32 and 1 <= head[2] <= 12 and 1 <= head[3] <= 31
    return head.startswith(b"PAR1") or (dated and head[0] in b"\x03\x04\x30\x31\x83\x8b\xf5")


class TypedFile(NamedTuple):
    """A Parquet or DBF file: its names, its number of rows, and its columns in batches."""

    header: tuple[str, ...]
    rows: int
    batches: Iterator[list[Sequence[str]]]


@contextmanager
def typed(
    path: Path, names: Sequence[str] | None = None, first_rows: int | None = None
) -> Iterator[TypedFile]:
    """Read all columns, or those named, in that order. It may end after `first_rows`."""
    import pyarrow
    import pyarrow.parquet

    def texts(batch: Any) -> list[Sequence[str]]:
        return [_spelled_column(batch[name]) for name in names or batch.schema.names]

    with opened(path) as (stream, _, _):
        is_parquet = stream.read(4) == b"PAR1"
        stream.seek(0)
        try:
            if is_parquet:
                file = pyarrow.parquet.ParquetFile(stream)
                batches = map(texts, file.iter_batches(BATCH, columns=names))
                yield TypedFile(tuple(file.schema_arrow.names), file.metadata.num_rows, batches)
            else:
                with dbase.records(stream, path, names, first_rows, BATCH) as (rows, reader):
                    yield TypedFile(tuple(reader.schema.names), rows, map(texts, reader))
        except (pyarrow.ArrowException, OSError) as error:
            raise InputError(f"{path} is damaged ({error}). Download it again.") from None


def _spelled_column(column: Any) -> Sequence[str]:
    """Each distinct value is spelled once."""
    if column.type.num_fields:
        return [*map(spelled, column.to_pylist())]
    if str(column.type).startswith("date"):  # Python has no date for a year such as 0000.
        column = column.cast("string")
    coded = column.dictionary_encode("encode")
    distinct: Any = np.array(
        [*(recoded(spelled(x)) for x in coded.dictionary.to_pylist()), ""], object
    )
    return distinct[coded.indices.fill_null(len(distinct) - 1).to_numpy()]


def files_of(path: Path) -> list[Path]:
    """The files that hold a table: the folder's, in order, or else the file itself."""
    if not path.is_dir():
        return [path]
    found = path.glob("*.[Pp][Aa][Rr][Qq][Uu][Ee][Tt]")
    if files := sorted(file for file in found if file.is_file() and file.name[0] not in "._"):
        return files
    raise InputError(f"{path} is a folder with no Parquet files. Give one file of the table.")


def size_of(path: Path) -> int:
    """A table's bytes on disk. A file that is not there has none."""
    return sum(file.stat().st_size for file in files_of(path) if file.is_file())
