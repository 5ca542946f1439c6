"""A table of work done: on which days crews treated premises, and in which regions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import suggest
from ..language import tr
from ..text import fold, words_of
from .choices import Choices
from .places.spelling import Gazetteer
from .tables import headings
from .tables.loading import read_table
from .tables.table import Table
from .tables.timeline import read_timeline

_PREMISES = r"premises|imoveis|domicilios|casas|houses|homes|predios|visitas|visits|viviendas"
_TREATED = r"tratad\w*|trabalhad\w*|treated"
_PLAN = r"plano?|measure|medida|campaign|campanha|acao|action|atividade|activity"


class Visit(NamedTuple):
    """A row of the table."""

    plan: str
    first: date
    last: date
    """A day, or the ends of a week."""
    region: int
    premises: float
    """NaN if the table has no column of them."""


def read_work(
    path: Path, regions: Sequence[str], corrected: Mapping[str, str], as_of: date
) -> tuple[list[Visit], Table]:
    """The visits up to a day, and the table with its receipt.

    `corrected` gives the map's region for some typed names, as the user's table of names does.
    """
    table = read_table(path, Choices(), settled_by=lambda role, _: f"the heading `{role}`")
    starts = [i for i in table.dates_called(headings.START) if table.dates_called(headings.END)]
    if starts:
        table = replace(table, stated={"date": starts[0]})
    timeline = read_timeline(table, any_spacing=True)
    lasts = [day + timedelta(6 * timeline.begins_weeks) for day in timeline.days]
    if starts:
        lasts = table.dates(table.dates_called(headings.END)[0])
    premises = _premises(table)
    places = _places(table, regions, corrected)
    visits = [*map(Visit, _plans(table), timeline.days, lasts, places, premises.tolist())]

    kept = table.without(np.ones(len(table), bool), premises == 0, tr("with no premises treated"))
    late = np.array([visit.first > as_of for visit in visits])
    kept = table.without(kept, late, tr("after the as-of date"))
    table.receipt.counted = int(kept.sum())
    return [visits[row] for row in np.flatnonzero(kept)], table


def _plans(table: Table) -> list[str]:
    """Each row's measure, in its first spelling; or empty names, with no such column."""
    named = table.named(rf"(nome (da |do )?)?({_PLAN})( name)?")[:1]
    table.use("plan", named)
    if not named:
        return [""] * len(table)
    spellings: dict[str, str] = {}
    return [spellings.setdefault(words_of(name), name) for name in table.texts(named[0])]


def _premises(table: Table) -> Floats:
    """With no such column, each row says only that its region was treated."""
    named = table.matching(_PREMISES) or table.named(_TREATED)
    if not named:
        table.note(tr("it has no column of premises, so each row counts as work done."))
        return np.full(len(table), np.nan)
    named = [i for i in named if i in table.matching(_TREATED)] or named
    column = table.only(named, "the premises", "Keep one, or head it `premises treated`")
    table.use("count", [column])
    premises = table.counts(column, dash=0)
    if (empty := np.flatnonzero(np.isnan(premises))).size:
        message = "it is empty. Write how many were treated, or 0 if none was."
        raise table.refuse(message, empty[0], column)
    return premises


def _places(table: Table, regions: Sequence[str], corrected: Mapping[str, str]) -> list[int]:
    """A name that is not on the map is refused, as its region would count as a control."""
    named = table.named(headings.NEIGHBOURHOOD) or table.matching(headings.REGION)
    column = table.only(named, "the region", "Give one, with the heading `region`")
    table.use("region", [column])
    gazetteer = Gazetteer(regions)

    def place(cell: str) -> int:
        name = cell.removeprefix("'")  # As rounds.csv guards a name that looks like a formula.
        if not name:
            raise ValueError("it is empty. Name the region on every row.")
        if not (region := corrected.get(name) or gazetteer.guess(name).region):
            raise ValueError(f"the map has no region '{name}'. {suggest(name, regions)}")
        if fold(region) != fold(name):
            table.note(tr("'{name}' is taken for {region}.", name=name, region=region))
        return regions.index(region)

    return table.parsed(column, place)
