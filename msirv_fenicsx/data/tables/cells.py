"""What one cell says: nothing, a number or a date."""

import re
from contextlib import suppress
from datetime import date, timedelta

import numpy as np

from ...text import has_date_shape, is_date, number_with, parse_date, ungrouped

SAMPLE = 200  # rows that decide the delimiter and the header
MEASURES = (
    r"[°º˚] ?[cf]?|deg(rees?)? ?[cf]?|graus.*|celsius|fahrenheit|k|kelvin|"
    r"(mm|cm|in|inch(es)?)(/\w+)?"
)
PEOPLE = r"cas[eo]s?|hab\.?|habitantes|pessoas|people"
_WITH_UNIT = re.compile(rf"(.*\d) ?({MEASURES}|[cf]|{PEOPLE})", re.IGNORECASE)
_VALUE = re.compile(r"[-+−]?[.,]?\d[\d.,:/\sTWZeE+-]*|-|\d\d?[-/ ]\w{3,9}[-/ ]\d+")
_MISSING = {"", "-", "--", "..", "...", "na", "n/a", "#n/a", "#n/d", "nd", "nan", "null", "none"}
_TOTAL = re.compile(r"(grand |sub-?)?tota(l|ls|is)( geral)?:?|soma|sum|all", re.IGNORECASE)
SERIAL = re.compile(r"([2-5]\d{4})([.,]\d+)?")  # A spreadsheet's day number, from 1954 to 2064.
_SERIAL_ZERO = date(1899, 12, 30)
_DAY = r"\d{1,4}[-/.]\w{1,3}"  # A date, or its first two parts.
_RANGE = re.compile(rf"({_DAY})([-/.]\d+)? ?(?:[-/–]| a | to | al | até ) ?({_DAY}[-/.]\d+)")


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return cell.lower() in _MISSING


def is_total(name: str) -> bool:
    """Whether a row or column of this name sums the others."""
    return bool(_TOTAL.fullmatch(name))


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number or a date, not like a name."""
    return bool(_VALUE.fullmatch(cell) or _VALUE.fullmatch(split_unit(cell)[0]))


def split_unit(cell: str) -> tuple[str, str]:
    """The number and the unit of a cell such as 1.95 mm. Any other cell has no unit."""
    found = _WITH_UNIT.fullmatch(cell.replace("\xa0", " "))
    return (found[1], found[2]) if found else (cell, "")


def readings_of(cell: str) -> dict[str, float]:
    """A cell's number under each decimal mark that makes it one."""
    number, _ = split_unit(cell)
    return {mark: value for mark in ".," if (value := number_with(mark, number)) is not None}


def parse_quantity(cell: str, unit: str) -> dict[str, float]:
    """Likewise, of a cell that must be empty or a number, with no unit but the pattern `unit`."""
    if (given := split_unit(cell)[1]) and not re.fullmatch(unit, given, re.IGNORECASE):
        raise ValueError(f"'{cell}' is in another unit than is read here. Convert it.")
    if readings := {".": np.nan} if is_missing(cell) else readings_of(cell):
        return readings
    raise ValueError(f"'{cell}' is not a number. Correct it, or leave an unknown empty.")


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d([.,]0+)?", ungrouped(cell)))


def parse_year(cell: str) -> int:
    if not is_year(cell):
        raise ValueError(f"'{cell}' is not a year. Write one like 2024 on every row.")
    return int(ungrouped(cell)[:4])


def is_day(cell: str) -> bool:
    """Whether a cell is a date, or a spreadsheet's number for one."""
    return is_date(cell) or bool(SERIAL.fullmatch(cell))


def has_date_form(cell: str) -> bool:
    """Whether a cell is written like a date, though it may be none that can be read."""
    return has_date_shape(cell) and not cell.isdecimal()


def serial_date(cell: str) -> date:
    """The date that a spreadsheet's day number stands for."""
    return _SERIAL_ZERO + timedelta(int(cell[:5]))


def first_day(cell: str) -> str:
    """The first date of a week that is written as a range. Any other cell stays as it is."""
    if ends := _RANGE.fullmatch(cell):
        start, year, end = ends.groups()
        for month_first in False, True:
            with suppress(ValueError):
                last = parse_date(end, month_first)
                years = [year] if year else [f"/{last.year}", f"/{last.year - 1}"]
                for first in (parse_date(start + year, month_first) for year in years):
                    if 0 < (last - first).days <= 7:
                        return first.isoformat()
    return cell


def is_period(cell: str) -> bool:
    """Whether a cell is a date, or a week from one date to another."""
    return is_date(first_day(cell))
