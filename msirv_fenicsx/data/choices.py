"""What the user says of a case file: how to read it, which part of it, and as of which day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from ..errors import InputError, suggest
from ..text import fold, parse_date

WEATHER_ROLES = "temperature", "rainfall"
PATIENT_ROLES = "age", "admitted", "admission", "outcome", "serotype", "district"
ROLES = (
    *("onset", "notified", "entered", "closed", "date", "year", "count"),
    *("town", "region", "disease", "class", *WEATHER_ROLES, *PATIENT_ROLES),
)
"""What a column can be said to hold."""
ALL = "all"
"""As a place or a disease: add up all that the file has."""

type Columns = str | Sequence[str] | Mapping[str, str] | None
"""A job's argument `column`: NAME or ROLE=NAME, several of these, or the names by role."""


@dataclass(frozen=True)
class Choices:
    """Each field before `columns` is the flag of the same name."""

    place: str | None = None
    column: str | None = None  # with no role: it holds the counts, or the dates
    iso_weeks: bool = False
    as_of: date | None = None
    disease: str | None = None  # a name, a code or ALL; by default dengue, among several
    probable: bool = False  # leave out the notifications that were discarded
    sparse: bool = False  # a table has rows only where there were cases
    cumulative: bool = False  # a table's counts are running totals
    columns: Mapping[str, str] = field(default_factory=dict)
    """From --column ROLE=NAME. An empty name says that no column has the role."""
    towns: Mapping[str, str] = field(default_factory=dict)
    """Of a map whose regions may be municipalities: the region for each code or name."""
    own_code: str = ""
    """The IBGE code of the one municipality that the map shows, if it has one."""
    patients: bool = False
    """Whether to read a list's ages, outcomes and districts too. Only a bulletin uses them."""


def choose(as_of: date | str | None = None, column: Columns = None, **others: Any) -> Choices:
    """`Choices` from a job's arguments, which may still be text."""
    if isinstance(column, Mapping):
        by_role = {known_role(role): name or "" for role, name in column.items()}
        return Choices(as_of=parse_day(as_of), columns=by_role, **others)
    plain = None
    by_role = {}
    for text in [column] if isinstance(column, str) else column or ():
        role, equals, name = text.partition("=")
        if equals and fold(role) in ROLES:
            by_role[fold(role)] = name.strip()
        else:
            plain = text
    return Choices(as_of=parse_day(as_of), column=plain, columns=by_role, **others)


def known_role(role: str) -> str:
    """A role as ROLES spells it."""
    if fold(role) not in ROLES:
        raise InputError(f"a column has no role '{role}'. {suggest(role, ROLES)}")
    return fold(role)


def parse_day(given: date | str | None, flag: str = "--as-of") -> date | None:
    """The day that an option gives as a date, a date and time, or text."""
    if isinstance(given, datetime):
        return given.date()
    if given is None or isinstance(given, date):
        return given
    try:
        return parse_date(str(given))
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None


def check_seed(seed: int) -> None:
    """Refuse a seed that NumPy's generators would."""
    if seed < 0:
        raise InputError(f"--seed {seed}: give a whole number from 0 up.")
