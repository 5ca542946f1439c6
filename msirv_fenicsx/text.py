"""Text, names, numbers and dates as people write them."""

import codecs
import math
import re
import unicodedata
import zipfile
from contextlib import suppress
from datetime import date
from io import BufferedReader, BytesIO
from pathlib import Path

from .errors import InputError
from .limits import enforce

PER = 100_000  # The residents for which an incidence is given.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\x83\x87-\x8a\x8d\x93-\x95\x9a\xa0-\xbc]")
_UNDECODED = re.compile("[\udc80-\udcff]+")  # Bytes that are not UTF-8, as Python escapes them.
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_HOLE = re.compile(rf"{_CONTROL.pattern}{{100}}")  # As a broken copy leaves. It may hide rows.
FEW_CONTROLS = 5  # A table may have so many control characters,
CONTROL_SHARE = 0.01  # or this share of its text.
_PLAIN = str.maketrans("’‘´`–—−", "''''---")
_NUMBER = {
    decimal: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} ][0-9]{{3}})+)(?:[{decimal}][0-9]*)?"
        rf"|[{decimal}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    )
    for decimal, group in (".,", ",.")
}
_TIME = r"(?:[T ]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:Z|UTC|[AP]M|[+-]\d\d:?\d\d)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_TIME}", re.IGNORECASE)
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.](\d\d?)[-/.](\d{{4}}){_TIME}", re.IGNORECASE)
_DATE_SHAPE = re.compile(rf"\d{{1,6}}[-/.]\d\d?[-/.]\d{{1,6}}{_TIME}|\d{{8}}", re.IGNORECASE)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_SPELLED = re.compile(r"(\d\d?)(?:[-/ ]?| de )([a-z]{3})[a-z]*\.?(?:[-/ ]?| de )(\d{4})")
_PLACE = re.compile(r"(?:(\d{6})\d?(?:[.,]0+)?(?: - | |$))?(.*)")
_MONTHS = (
    *("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"),
    *("jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez"),
)


def open_file(path: Path) -> BufferedReader:
    """A file to read bytes from."""
    try:
        return path.open("rb")
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}). Give a file.") from None


def read_bytes(path: Path) -> bytes:
    """A file's content, if it is within the limit on size."""
    with open_file(path) as file:
        size = path.stat().st_size / 1e6
        enforce("FILE_MB", size, f"{path} has {size:,.1f} MB", "Cut it to what is needed")
        return file.read()


def open_zip(raw: bytes, path: Path) -> zipfile.ZipFile:
    """A zip archive, if what it unpacks to is within the limit on size."""
    archive = zipfile.ZipFile(BytesIO(raw))
    size = sum(member.file_size for member in archive.infolist()) / 1e6
    enforce("FILE_MB", size, f"{path} unpacks to {size:,.1f} MB", "Cut it to what is needed")
    return archive


def encoding_of(raw: bytes) -> str:
    """What a text's first bytes show; if they show nothing, UTF-8."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    head = raw[:1000]
    if encoding == "utf-8" and 3 * head.count(0) > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return encoding


def decode(raw: bytes, path: Path) -> str:
    """The text in UTF-8, UTF-16 or Windows-1252 bytes, with plain line ends."""
    text, other_line = decode_unchecked(raw)
    if other_line:
        raise InputError(
            f"{path}, line {other_line}: this line is not UTF-8, as other parts of the file are. "
            "Retype its accents, and save the file as UTF-8."
        )
    if found := _CONTROL.search(text):
        raise _not_text(path, text, found.start())
    return text


def decode_table(raw: bytes, path: Path) -> str:
    """Likewise, but a few bad characters spoil only their own cells."""
    text, _ = decode_unchecked(raw)
    marked, count = _CONTROL.subn("\N{REPLACEMENT CHARACTER}", text)
    are_many = count > max(FEW_CONTROLS, CONTROL_SHARE * len(text))
    if count and (found := (_CONTROL if are_many else _HOLE).search(text)):
        raise _not_text(path, text, found.start())
    return marked


def decode_unchecked(raw: bytes) -> tuple[str, int | None]:
    """The text; and if it mixes UTF-8 with Windows-1252, the first line that has the latter."""
    encoding = encoding_of(raw)
    other_line = None
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and _UTF8_ACCENT.search(raw):
            other_line = raw.count(b"\n", 0, error.start) + 1
            text = _UNDECODED.sub(_as_windows, raw.decode(errors="surrogateescape"))
        else:
            text = raw.decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n"), other_line


def _as_windows(undecoded: re.Match[str]) -> str:
    return undecoded[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _not_text(path: Path, text: str, position: int) -> InputError:
    line = text.count("\n", 0, position) + 1
    return InputError(
        f"{path} is not a text file, or is damaged from line {line}. Save it as UTF-8 text."
    )


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252, with plain line ends."""
    return decode(read_bytes(path), path)


def fold(name: str) -> str:
    """A key that is the same for a name in any letter case, accents and spacing."""
    letters = unicodedata.normalize("NFKD", name.translate(_PLAIN)).casefold()
    bare = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(bare.split())


def words_of(name: str) -> str:
    """As `fold`, and with any punctuation as one space."""
    return " ".join(re.findall(r"[^\W_]+", fold(name)))


def ungrouped(cell: str) -> str:
    """A year or a code without the thousands marks that a spreadsheet gave it, as in 2.024."""
    grouped = re.fullmatch(r"[1-9]\d{0,2}([.,\s]\d{3})+", cell)
    return re.sub(r"\D", "", cell) if grouped else cell


def split_place(label: str) -> tuple[str, str]:
    """The six-digit code and the folded name in '261160 RECIFE'; either may be empty."""
    found = _PLACE.match(fold(ungrouped(label)))
    assert found
    return found[1] or "", found[2]


def is_place(label: str, place: str) -> bool:
    """Whether a label has the IBGE code that `place` gives, or else its name."""
    code, name = split_place(place)
    its_code, its_name = split_place(label)
    return its_code == code if code else its_name == name


def number_with(decimal: str, text: str) -> float | None:
    """The finite number that `text` is if `decimal` is its decimal mark, or else None."""
    text = " ".join(text.replace("−", "-").split())
    if not _NUMBER[decimal].fullmatch(text):
        return None
    group = "," if decimal == "." else "."
    value = float(text.replace(group, "").replace(" ", "").replace(",", "."))
    return value if math.isfinite(value) else None


def may_mark_thousands(text: str) -> bool:
    """Whether, as a number of people, text like 38.123 could be thirty-eight thousand."""
    return bool(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text.strip()))


def parse_number(text: str) -> float:
    """One number on its own. A lone point is a decimal point, as in YAML, but for `20.000`."""
    point = number_with(".", text)
    comma = number_with(",", text)
    if point and comma and point != comma and ("," in text or point in range(1000)):
        small, large = sorted((point, comma), key=abs)
        raise ValueError(
            f"'{text}' is ambiguous: its separator may mark thousands or decimals. "
            f"Write {large:.0f} or {small:g}."
        )
    value = comma if point is None else point
    if value is None:
        raise ValueError(f"'{text}' is not a finite number. Write one like 1500, 0.5 or 2e-5.")
    return value


def is_date(cell: str) -> bool:
    """Whether a cell is a date, with the day or the month first."""
    for month_first in False, True:
        with suppress(ValueError):
            return bool(parse_date(cell, month_first))
    return False


def has_date_shape(cell: str) -> bool:
    """Whether a cell is written like a date, though its year or its day may be mistyped."""
    return bool(_DATE_SHAPE.fullmatch(cell))


def parse_date(text: str, month_first: bool = False) -> date:
    """A date with the year first, or last and after the day and the month. A time is ignored."""
    text = text.strip()
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        year, month, day = found.groups()
    elif found := _YEAR_LAST.fullmatch(text):
        day, month, year = found.group(2, 1, 3) if month_first else found.groups()
    elif (found := _SPELLED.fullmatch(fold(text))) and found[2] in _MONTHS:
        day = found[1]
        month = str(_MONTHS.index(found[2]) % 12 + 1)
        year = found[3]
    elif re.fullmatch(r"[34]\d{4}", text):
        raise ValueError(
            f"'{text}' looks like a spreadsheet's day number. Format it as a date, yyyy-mm-dd."
        )
    else:
        raise ValueError(
            f"'{text}' is not a date. Write yyyy-mm-dd or dd/mm/yyyy, with a four-digit year."
        )
    if not 1800 <= int(year) <= 2300:
        raise ValueError(f"'{text}' is in the year {year}. Correct the year.")
    with suppress(ValueError):
        return date(int(year), int(month), int(day))
    raise ValueError(
        f"'{text}' is not in the calendar: there is no day {day} of month {month} in {year}. "
        "Write yyyy-mm-dd, or dd/mm/yyyy with the day first."
    )
