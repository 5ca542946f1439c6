"""The people of each region, from a table that names the regions in its own way."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..errors import listed
from ..language import tr
from ..text import fold
from .table import Table, read_table

_PEOPLE = r"pop\d*|popula\w*|people|pessoas|habitantes|inhabitants|moradores|residentes?|v0001"
_NOT_PEOPLE = (
    r"cd|cod\w*|geocod\w*|id|area|km2|ha|dens\w*|pct|percent\w*|ano|year|lat\w*|lon\w*|"
    r"domicilios|households"
)


def read_population(
    path: Path, regions: Sequence[str], *, name_column: str | None = None, column: str | None = None
) -> tuple[dict[str, float], tuple[str, ...]]:
    """The people of each region that has a row, and notes that list the names left over."""
    table = read_table(path)
    wanted = {fold(region) for region in regions}
    names = table.column(name_column) if name_column else _name_column(table, wanted)
    heads = table.column(column) if column else _people_column(table, names)
    people, cells = table.counts(heads), table.texts(names)
    row_of: dict[str, int] = {}
    for row, key in enumerate(map(fold, cells)):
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
            raise table.refuse(message, row, heads)
    found = {name: float(people[row_of[fold(name)]]) for name in regions if fold(name) in row_of}
    if absent := [name for name in regions if name not in found]:
        table.note(tr("regions with no row: {names}.", names=listed(absent, most=50)))
    if spare := [cell for cell in cells if cell and fold(cell) not in wanted]:
        table.note(tr("rows that match no region: {names}.", names=listed(spare, most=50)))
    return found, tuple(table.notes)


def _name_column(table: Table, wanted: set[str]) -> int:
    """The column that names the most regions."""
    matches = [
        {(row, key) for row, key in enumerate(map(fold, table.texts(i))) if key in wanted}
        for i in range(len(table.header))
    ]
    scores = [len({key for _, key in found}) for found in matches]
    if not any(scores):
        raise table.refuse(
            f"no column holds the name of any region ({listed(sorted(wanted), most=5)}). "
            "Spell the names as the boundary does, under a header such as 'region,population'."
        )
    best = [i for i, score in enumerate(scores) if score == max(scores)]
    rivals = [i for i in best if i == best[0] or matches[i] != matches[best[0]]]
    return table.only(rivals, "the names", "Pick one with `name_column`")


def _people_column(table: Table, names: int) -> int:
    other = {names, *table.matching(_NOT_PEOPLE)}
    numeric = [i for i in table.numeric() if i not in other]
    named = [i for i in table.matching(_PEOPLE) if i not in other]
    plain = [i for i in table.named("population|populacao") if i in named]
    column = table.only(
        plain or named or numeric, "the population", "Pick one with `population_field`"
    )
    if not named:
        table.note(tr("the people are those of column {name}.", name=table.names([column])))
    return column
