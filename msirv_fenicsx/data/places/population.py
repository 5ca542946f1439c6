"""The people of each region, from a table that names the regions in its own way."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...errors import listed
from ...language import tr
from ...text import fold, is_date, split_place
from ..choices import Choices
from ..tables.cells import is_value, is_year
from ..tables.framing import is_sidra
from ..tables.headings import COUNTS, DATE, WEEK
from ..tables.loading import read_table
from ..tables.table import Settler, Table, as_flag
from ..weeks import split_week

_PEOPLE = r"pop\d*|popula\w*|people|pessoas|habitantes|inhabitants|moradores|residentes?|v0001"
_NOT_PEOPLE = (
    r"cd|cod\w*|geocod\w*|id|area|km2|ha|dens\w*|pct|percent\w*|ano|year|lat\w*|lon\w*|"
    r"domicilios|households"
)
_PART = (
    r"urban\w*|rur[au]\w*|"
    r"hom[ea]ns?|mulher\w*|masc\w*|femin\w*|m[ae]n|wom[ae]n|(fe)?males?|anos|years"
)
_OF_CASES = rf"{COUNTS}|dengue|zika|chik\w*|notific\w*|confirm\w*"
_SLIP = r"#|\binf\b|\b(?!(19|20)\d\d\b)\d"  # A spreadsheet's error, or a number that is no year.
_WITHIN = re.compile(r" ?(\([a-z]{2}\)|[-/] ?[a-z]{2}| - [^-]*)$")


def _as_key(role: str, name: str) -> str:
    """How a scenario states a column of this table."""
    key = "name_column" if role == "region" else "population_field"
    return f"`{key}: {name!r}`"


def _region(cell: str, wanted: set[str]) -> str:
    """A cell's key. IBGE adds the state, and to a neighbourhood its town; TabNet adds a code."""
    key = fold(cell)
    for bare in key, split_place(cell)[1]:
        while bare not in wanted and _WITHIN.search(bare):
            bare = _WITHIN.sub("", bare)
        if bare in wanted:
            return bare
    return key


def holds_people(table: Table) -> bool:
    """Whether a table has no time, and speaks of people or has a column for each of some years."""
    by_year = any(map(is_year, table.header)) and not table.mostly(0, _is_week)
    by_year = by_year and not re.search(rf"\b({_OF_CASES})\b", fold(table.title))
    named = table.matching(_PEOPLE) or re.search(rf"\b({_PEOPLE})\b", fold(table.title))
    are_stated = table.stated.get("count") is not None and _stated_names(table)
    is_timeless = table.dated_by is None and not table.matching(f"{DATE}|{WEEK}")
    said = by_year or named or (are_stated and is_timeless)
    dated = table.holding(is_date)
    return bool(said) and not dated and not table.named("se|semana|week|date|data")


def _stated_names(table: Table) -> list[int]:
    return table.serving("region", []) or table.serving("town", [])


def _is_week(cell: str) -> bool:
    return bool(split_week(cell))


def regions_in(table: Table) -> list[str]:
    """The names in a table of people, for one who has no map to match them with."""
    words = table.holding(lambda cell: not is_value(cell))
    words = [i for i in words if i not in table.matching(_PEOPLE)]
    words = _stated_names(table) or table.serving("region", words)
    if not words:
        raise table.refuse(f"it has no column of names. Name one with {table.settle('region')}")
    column = max(words, key=lambda i: len(table[i].cells))
    names = table.texts(column)
    if _header_is_a_row(table):
        names.insert(0, table.header[column])
    return list(dict.fromkeys(filter(None, names)))


def _header_is_a_row(table: Table) -> bool:
    """Whether a first row with a slip, such as 'about 900', was taken for the header."""
    has_slip = any(re.search(_SLIP, fold(name)) for name in table.header)
    line_above = table.title.rpartition("\n")[2]
    above_is_header = re.search(rf"\b({_PEOPLE})\b", fold(line_above))
    return bool(has_slip and above_is_header and not table.matching(_PEOPLE))


def read_population(
    path: Path, regions: Sequence[str], *, name_column: str | None = None, column: str | None = None
) -> tuple[dict[str, float], tuple[str, ...]]:
    """The people of each region that has a row, and notes that list the names left over."""
    stated = {role: name for role, name in [("region", name_column), ("count", column)] if name}
    table = people_table(path, regions, Choices(columns=stated), _as_key)
    return people_in(table, regions), tuple(table.notes)


def people_table(
    path: Path, regions: Sequence[str], choices: Choices, settled_by: Settler = as_flag
) -> Table:
    """Read a table in which a row that names one of these regions is data."""
    wanted = {fold(region) for region in regions}
    return read_table(path, choices, lambda cell: _region(cell, wanted) in wanted, settled_by)


def people_in(table: Table, regions: Sequence[str]) -> dict[str, float]:
    """The people of each region that has a row."""
    wanted = {fold(region) for region in regions}
    if len(table.header) > 1 and any(_region(name, wanted) in wanted for name in table.header):
        raise table.refuse(
            "its first row is a region's. Add a header, such as 'region,population'."
        )
    (names,) = _stated_names(table) or [_name_column(table, wanted)]
    (head_counts,) = table.serving("count", []) or [_people_column(table, names)]
    table.use("region", [names])
    table.use("count", [head_counts])
    people = table.counts(head_counts, 0 if is_sidra(table.title) else np.nan)
    cells = table.texts(names)
    keys = [_region(cell, wanted) for cell in cells]
    # A row that names a region outright wins over one that does so with its state or town.
    exact = {fold(cell) for cell in cells}
    keys = [fold(c) if key in exact else key for c, key in zip(cells, keys, strict=True)]
    row_of: dict[str, int] = {}
    for row, key in enumerate(keys):
        if key not in wanted:
            continue
        if row_of.setdefault(key, row) != row:
            message = (
                f"'{cells[row]}' is also on line {table.line(row_of[key])}. "
                "Keep one row a region: add up its parts, or remove other cities and years."
            )
            raise table.refuse(message, row, names)
        if np.isnan(people[row]):
            message = f"'{cells[row]}' has no population. Give it, as 0 if nobody lives there."
            raise table.refuse(message, row, head_counts)
    found = {name: float(people[row_of[fold(name)]]) for name in regions if fold(name) in row_of}
    if absent := [name for name in regions if name not in found]:
        table.note(tr("regions with no row: {names}.", names=listed(absent, most=50)))
    if spare := [cell for cell, key in zip(cells, keys, strict=True) if cell and key not in wanted]:
        table.note(tr("rows that match no region: {names}.", names=listed(spare, most=50)))
    table.receipt.counted = len(row_of)
    table.receipt.leave_out(sum(key not in wanted for key in keys), tr("of no region"))
    return found


def _name_column(table: Table, wanted: set[str]) -> int:
    """The column that names the most regions."""
    as_regions = [
        column.through(lambda cell: key if (key := _region(cell, wanted)) in wanted else "")
        for column in table.columns
    ]
    matches = [column.by_row(column.cells) for column in as_regions]
    scores = [len(column.tally()) for column in as_regions]
    if not any(scores):
        raise table.refuse(
            f"no column holds the name of any region ({listed(sorted(wanted), most=5)}). "
            "Spell the names as the boundary does, under a header such as 'region,population'."
        )
    best = [i for i, score in enumerate(scores) if score == max(scores)]
    rivals = [i for i in best if i == best[0] or matches[i] != matches[best[0]]]
    return table.only(rivals, "the names", f"Pick one with {table.settle('region', rivals)}")


def _people_column(table: Table, names: int) -> int:
    other = {names, *table.matching(_NOT_PEOPLE)}
    parts = set(table.matching(_PART)) - other
    numeric = [i for i in table.numeric() if i not in other | parts]
    named = [i for i in table.matching(_PEOPLE) if i not in other | parts]
    plain = [i for i in table.named("population|populacao") if i in named]
    totals = [i for i in table.matching("total") if i in (named or numeric)]
    if parts and not (named or totals):
        raise table.refuse(
            "it has no total, and these are only parts of the people: "
            f"{table.names(sorted(parts))}. Add a column 'total'; or pick one with "
            f"{table.settle('count', sorted(parts))}"
        )
    columns = table.serving("count", plain or totals or named or numeric)
    mend = f"Pick one with {table.settle('count', columns[-1:])}"
    column = table.only(columns, "the population", mend)
    if not named:
        table.note(tr("the people are those of column {name}.", name=table.names([column])))
    return column
