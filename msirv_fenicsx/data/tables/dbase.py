"""DBF tables, and DATASUS's .dbc: a DBF's header, a checksum, and rows packed by PKWare's DCL."""

import logging
import struct
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from ...errors import InputError
from ...limits import enforce
from ...runtime.process import undisturbed
from ...text import open_file
from . import dcl
from .code_pages import code_page, decoded

_PREFIX = 32  # Bytes of the header before its fields.
_SIZES = struct.Struct("<IHH")  # The rows, the header's bytes and a row's bytes,
_SIZES_AT = 4  # after the version and the date.
_DRIVER_AT = 29  # The language driver, which stands for a code page.
_CHECKSUM = 4  # Bytes: the CRC-32 of the whole DBF, from its header to its end mark, lowest first.
_ROW_MARKS = b" ", b"*"  # A DBF's row begins with one: it is in use, or deleted.
_AS_BYTES = "ISO-8859-1"  # A letter for each byte, so that GDAL loses none.
_CPG_BYTES = 100  # More than any code page's name has.
_PART = 2**20  # Bytes that are copied at a time,
_SAMPLE = 2**23  # and those of the rows that show their code page.
SLOW = 4e7  # Bytes on disk from which unpacking, at about 4 MB a second, is announced.
_LOG = logging.getLogger(__name__)


@contextmanager
def records(
    stream: IO[bytes], path: Path, names: Sequence[str] | None, first_rows: int | None, batch: int
) -> Iterator[tuple[int, Any]]:
    """The number of rows, and a reader of their batches.

    GDAL gets a private copy, whose header has shown that it is no file of another driver. The copy
    lies on disk, so memory does not grow with the file.
    """
    with undisturbed():
        import pyogrio
    prefix = stream.read(_PREFIX)
    rows, header_bytes, row_bytes = _SIZES.unpack_from(prefix, _SIZES_AT)
    size = (header_bytes + rows * row_bytes) / 1e6
    enforce("LIST_MB", size, f"{path} unpacks to {size:,.0f} MB", "Cut it to a state")
    header = prefix + stream.read(max(header_bytes - _PREFIX, 0))
    wanted = min(first_rows or rows, rows)
    with TemporaryDirectory() as scratch:
        copy = Path(scratch, "table.dbf")
        parts = _rows(stream, path, header, whole=wanted == rows)
        _write(copy, header, parts, wanted, path)
        with copy.open("rb") as file:
            file.seek(header_bytes)
            page = code_page(_cpg(stream, path), header[_DRIVER_AT], file.read(_SAMPLE))
        if names:
            fields = pyogrio.read_info(copy, encoding=_AS_BYTES)["fields"]
            names = [field for field in fields if _text(field, page) in names]
        options = {"encoding": _AS_BYTES, "read_geometry": False, "batch_size": batch}
        with pyogrio.open_arrow(copy, columns=names, use_pyarrow=True, **options) as (_, reader):
            yield rows, _in_code_page(reader, page)


def _damaged(path: Path) -> InputError:
    return InputError(f"{path} is cut short or damaged. Download it again.")


def _rows(stream: IO[bytes], path: Path, header: bytes, whole: bool) -> Iterator[bytes]:
    """What follows the header, unpacked. A .dbc is checked as its last part is taken."""
    start = stream.read(_CHECKSUM + 2)
    if not dcl.is_packed(start[_CHECKSUM:]):
        if _name(stream, path).suffix.lower() == ".dbc" and not start.startswith(_ROW_MARKS):
            raise _damaged(path)
        yield start
        yield from iter(partial(stream.read, _PART), b"")
        return
    if whole and path.stat().st_size > SLOW:
        _LOG.warning("Unpacking %s. This may take a minute or more.", path.name)
    stream.seek(len(header) + _CHECKSUM)
    checksum = zlib.crc32(header)
    try:
        for part in dcl.unpack(stream):
            checksum = zlib.crc32(part, checksum)
            yield part
    except dcl.Damaged:
        raise _damaged(path) from None
    stated = int.from_bytes(start[:_CHECKSUM], "little")
    if stated and stated != checksum:  # Zero is from a packer that sums nothing.
        raise InputError(
            f"{path} is damaged: its content does not match its checksum. Download it again. If "
            "the new copy fails too, expand it to a .dbf with TabWin."
        )


def _write(copy: Path, header: bytes, parts: Iterator[bytes], wanted: int, path: Path) -> None:
    """A DBF of the first `wanted` rows. If those are all, every part is taken, and so checked."""
    rows, header_bytes, row_bytes = _SIZES.unpack_from(header, _SIZES_AT)
    missing = wanted * row_bytes
    with copy.open("wb", buffering=0) as file:
        _append(file, header[:_SIZES_AT] + _SIZES.pack(wanted, header_bytes, row_bytes), path)
        _append(file, header[_SIZES_AT + _SIZES.size :], path)
        for part in parts:
            _append(file, part[:missing], path)
            missing = max(missing - len(part), 0)
            if wanted < rows and not missing:
                break
    if missing or len(header) != header_bytes:
        raise _damaged(path)


def _append(file: IO[bytes], content: bytes, path: Path) -> None:
    """A full disk is no fault of the table's."""
    try:
        while content:
            content = content[file.write(content) :]
    except OSError as error:
        raise InputError(
            f"{path} cannot be unpacked in {Path(file.name).parents[1]} ({error.strerror}). Set "
            "TMPDIR to a larger disk."
        ) from None


def _name(stream: IO[bytes], path: Path) -> Path:
    """The table's own name: in its zip, or on disk without that of its packing."""
    if isinstance(stream, zipfile.ZipExtFile):
        return Path(stream.name)
    return path.with_suffix("") if path.suffix.lower() in (".gz", ".bz2", ".xz") else path


def _cpg(stream: IO[bytes], path: Path) -> bytes:
    """What the table's .cpg holds, in its zip or beside it. Nothing, if it has none."""
    table = _name(stream, path)
    spellings = table.with_suffix(".cpg"), table.with_suffix(".CPG")
    if isinstance(stream, zipfile.ZipExtFile):
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                if Path(name.lower()) == Path(str(spellings[0]).lower()):
                    with archive.open(name) as member:
                        return member.read(_CPG_BYTES)
        return b""
    for beside in filter(Path.is_file, spellings):
        with open_file(beside) as file:
            return file.read(_CPG_BYTES)
    return b""


def _text(letters: str, page: str) -> str:
    """What GDAL read as a letter for each byte, in its true code page."""
    return decoded(letters.encode(_AS_BYTES), page)


def _in_code_page(reader: Any, page: str) -> Any:
    """A reader of the same batches, with their names and their text decoded."""
    import pyarrow
    import pyarrow.compute

    def column(cells: Any) -> Any:
        if not pyarrow.types.is_string(cells.type):
            return cells
        if pyarrow.compute.all(pyarrow.compute.string_is_ascii(cells), min_count=0).as_py():
            return cells
        coded = cells.dictionary_encode()
        distinct = [_text(cell, page) for cell in coded.dictionary.to_pylist()]
        return pyarrow.array(distinct, cells.type).take(coded.indices)

    schema = pyarrow.schema(field.with_name(_text(field.name, page)) for field in reader.schema)
    batches = (pyarrow.record_batch([*map(column, one.columns)], schema=schema) for one in reader)
    return pyarrow.RecordBatchReader.from_batches(schema, batches)
