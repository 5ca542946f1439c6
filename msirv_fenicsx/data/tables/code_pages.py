"""The code page of a DBF's text: as its .cpg or its header states it, or else as its bytes show."""

import codecs
import re
from contextlib import suppress
from functools import partial

WINDOWS = "cp1252"  # Of western Europe and the Americas,
DOS = "cp850"  # and its forerunner there.
# By the language driver's byte in the header, as dBASE and FoxPro number them. Neither 0 nor 0x57,
# "the computer's own", states a page.
_DRIVERS = {
    "cp437": (0x01, 0x09, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B),
    "cp850": (0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37),
    "cp852": (0x1F, 0x22, 0x23, 0x40, 0x64, 0x87),
    "cp857": (0x6B, 0x88),
    "cp860": (0x24,),
    "cp863": (0x1C, 0x6C),
    "cp865": (0x08, 0x17, 0x66),
    "cp866": (0x26, 0x65),
    "cp1250": (0xC8,),
    "cp1251": (0xC9,),
    "cp1252": (0x03, 0x58, 0x59),
    "cp1253": (0xCB,),
    "cp1254": (0xCA,),
    "cp1257": (0xCC,),
    "mac_roman": (0x04,),
}
_PAGE_OF_DRIVER = {driver: page for page, drivers in _DRIVERS.items() for driver in drivers}
_ASCII = bytes(range(128))
_EITHER = b"\xa0"  # It shows nothing: a no-break space in Windows, and á in DOS.
_ACCENTED = re.compile("[áàâãçéêíñóôõúü]", re.IGNORECASE)  # Of Portuguese and Spanish.
_BOX_DRAWING = re.compile("[\u2500-\u259f]")  # What DOS has in place of Windows's Á, Ã, É and Í.
_UTF8_LATIN = re.compile(rb"\xc2[\xa0-\xbf]|\xc3[\x80-\xbf]|\xe2\x80[\x90-\xbf]")  # And dashes.


def code_page(cpg: bytes, driver: int, sample: bytes) -> str:
    """The page of the cells that are not UTF-8. `sample` is some of the rows.

    Some programs write Windows's text under a header that says DOS. Its names would be drawn with
    pieces of boxes, and only then is the header overruled.
    """
    if page := _named(cpg):
        return page
    accents = _UTF8_LATIN.sub(b"", sample).translate(None, _ASCII + _EITHER)
    stated = _PAGE_OF_DRIVER.get(driver)
    if stated and not _BOX_DRAWING.search(accents.decode(stated, "replace")):
        return stated
    candidates = (stated, WINDOWS) if stated else (WINDOWS, DOS)
    return max(candidates, key=partial(_legibility, accents))


def decoded(raw: bytes, page: str) -> str:
    """A cell or a name. UTF-8 shows in its own bytes, and is often written under another's name."""
    if _UTF8_LATIN.search(raw):
        return raw.decode("utf-8", "ignore")  # A field's end may cut a letter in two.
    if page == WINDOWS:  # In other pages, real words such as SUÍÇA pass for UTF-8.
        with suppress(UnicodeDecodeError):
            return raw.decode("utf-8")
    return raw.decode(page, "replace")


def _named(cpg: bytes) -> str | None:
    """The page in a .cpg, as `850`, `OEM 850`, `ANSI 1252` or `88591`; unless it is UTF-8."""
    name = cpg.decode("ascii", "ignore").strip()
    if part := re.fullmatch(r"8859[-_]?(\d+)", name):
        name = f"iso8859-{part[1]}"
    elif number := re.fullmatch(r"(?:ANSI|OEM|CP)?[-_ ]*(\d+)", name, re.IGNORECASE):
        name = f"cp{number[1]}"
    with suppress(LookupError, ValueError):
        page = codecs.lookup(name).name
        if _ASCII.decode(page) == _ASCII.decode() and not page.startswith("utf"):
            return WINDOWS if page in ("iso8859-1", "ascii") else page  # It holds them both.
    return None


def _legibility(raw: bytes, page: str) -> int:
    """The accented letters that the bytes are in this page, less the pieces of boxes."""
    text = raw.decode(page, "replace")
    return len(_ACCENTED.findall(text)) - len(_BOX_DRAWING.findall(text))
