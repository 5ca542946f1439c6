"""Which columns of a table hold the cases."""

import re

import numpy as np

from ...errors import listed
from ...language import tr
from ..tables.cells import is_total
from ..tables.headings import CASES, NOT_CASES
from ..tables.table import Table
from ..weather.reading import weather_columns
from .diseases import disease_of


def case_columns(table: Table, numeric: list[int], disease: str | None) -> list[int]:
    """The column of cases, or a column for each region."""
    if "count" in table.stated:
        return [_one(table, table.serving("count", []))]
    numeric = table.serving("count", numeric)
    other = {*table.matching(NOT_CASES), *weather_columns(table)}
    free = [i for i in numeric if i not in other]
    named = [i for i in free if i in table.matching(CASES)]
    if of_disease := [i for i in named if disease_of(table.header[i]) == disease_of(disease or "")]:
        return [_one(table, of_disease)]
    if plain := table.named("casos|cases"):
        has_rivals = bool(set(named) - set(plain)) and not table.named("casos est")
        return [_one(table, plain, has_rivals)]
    if named:
        totals = [i for i in free if is_total(table.header[i])]
        return [_one(table, sorted({*named, *totals}), free != named)]
    parts = [i for i in free if not is_total(table.header[i])] or free
    if len(parts) < 2 or any(re.fullmatch(r"(19|20)\d\d", table.header[i]) for i in parts):
        return [_one(table, parts, is_guess=True)]
    return parts


def _one(table: Table, columns: list[int], is_guess: bool = False) -> int:
    sums = (f"{np.nansum(table.counts(i)):,.0f}" for i in columns)
    mend = f"They add up to {listed(sums, 30)}. Pick one with {table.settle('count', columns)}"
    if not columns:
        as_list = table.settle("onset", table.dates_called(".*"))
        mend = (
            f"If each row is one case, add {as_list}. Or else name it with {table.settle('count')}"
        )
    column = table.only(columns, "the cases", mend)
    if is_guess:
        table.note(tr("the cases are those of column {name}.", name=table.names([column])))
    return column
