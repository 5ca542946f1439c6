"""Trips between a map's regions, from a table with a row a pair of regions, or from a matrix."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...errors import listed, suggest
from ...language import tr
from ...text import fold, words_of
from ..tables.cells import is_total
from ..tables.loading import read_table
from ..tables.table import Table
from .spelling import Gazetteer

_ORIGIN = r"origins?|orig|origem|origens|origen|from|^de$|home|residencia"
_DESTINATION = r"destinations?|dest|destinos?|to|^para$|work|trabalho"
_TRIPS = r"trips?|viagens|viajes|journeys|deslocamentos|flows?|fluxos?|commuters|people|pessoas"
_LAYOUTS = (
    "Name the columns 'origin,destination,trips', or give a matrix with a row for each origin"
)


def read_trips(path: Path, regions: Sequence[str]) -> tuple[Floats, tuple[str, ...]]:
    """The trips by origin and destination, and notes on the reading."""
    table = read_table(path)
    names = _RegionFinder(regions)
    if names.is_region(table.header[0]) and table.title:
        # A first row with a slip, such as 'about 900', was taken for the header.
        table = read_table(path, labels=names.is_region)
    origins = _ends(table, _ORIGIN, names)
    destinations = _ends(table, _DESTINATION, names)
    if origins != destinations and origins and destinations:
        trips = _from_pairs(table, names, origins, destinations)
    else:
        trips = _from_matrix(table, names)
    if not trips.any():
        raise table.refuse("it has no trips: every count is 0 or empty. Fill them in.")
    if names.respelled:
        text = tr("names matched under another spelling: {names}.", names=listed(names.respelled))
        table.note(text)
    return trips, tuple(table.notes)


class _RegionFinder:
    """Finds the regions that a table's cells name."""

    def __init__(self, regions: Sequence[str]) -> None:
        self.regions = regions
        self.gazetteer = Gazetteer(regions)
        self.respelled: list[str] = []

    def is_region(self, cell: str) -> bool:
        return bool(self.gazetteer.guess(cell).region)

    def index(self, cell: str) -> int:
        """A region's position. A name that means none, or several, is a ValueError."""
        if not cell:
            raise ValueError("this names no region. Fill it in, or remove the row.")
        region, candidates, _ = self.gazetteer.guess(cell)
        if not region:
            mend = suggest(cell, self.regions)
            if candidates:
                mend = f"Write it as the map does: it could be {listed(candidates)}."
            raise ValueError(f"the map has no region '{cell}'. {mend}")
        match = f"{cell} → {region}"
        if fold(cell) != fold(region) and match not in self.respelled:
            self.respelled.append(match)
        return self.regions.index(region)


def _ends(table: Table, heading: str, names: _RegionFinder) -> list[int]:
    """The columns for one end of a trip. Beside a column of codes, that of the names wins."""
    columns = [k for k in table.matching(heading) if not names.is_region(table.header[k])]
    if len(columns) > 1:
        return [k for k in columns if table.mostly(k, names.is_region)] or columns
    return columns


def _from_pairs(
    table: Table, names: _RegionFinder, origins: list[int], destinations: list[int]
) -> Floats:
    """A pair that is left out has no trips. One with several rows, as by purpose, has their sum."""
    origin = table.only(origins, "the origin", "Keep one.")
    destination = table.only(destinations, "the destination", "Keep one.")
    table = table.where(not is_total(cell) for cell in table.texts(destination))
    named = [k for k in table.matching(_TRIPS) if k not in (origin, destination)]
    numeric = sorted({*table.numeric()} - {*table.matching(f"{_ORIGIN}|{_DESTINATION}")})
    column = table.only(named or numeric, "the trips", "Name it 'trips'.")
    if not named:
        table.note(tr("the trips are those of column {name}.", name=table.names([column])))

    counts = table.counts(column, dash=0)
    if (blank := np.flatnonzero(np.isnan(counts))).size:
        message = "this has no number. Give it, as 0 if there are no trips."
        raise table.refuse(message, int(blank[0]), column)
    starts = table.parsed(origin, names.index)
    stops = table.parsed(destination, names.index)
    if len(set(zip(starts, stops, strict=True))) < len(counts):
        table.note(tr("rows with the same origin and destination were added up."))
    trips = np.zeros((len(names.regions),) * 2)
    np.add.at(trips, (starts, stops), counts)
    return trips


def _from_matrix(table: Table, names: _RegionFinder) -> Floats:
    """A row an origin, unless the corner calls the rows destinations. An empty cell is 0."""
    headed = [k for k, name in enumerate(table.header) if names.is_region(name)]
    others = [k for k, name in enumerate(table.header) if k not in headed and not is_total(name)]
    labels = next((k for k in others if table.mostly(k, names.is_region)), 0)
    columns = sorted({*headed, *set(others).intersection(table.numeric())} - {labels})
    if 2 * len(headed) <= len(columns) or labels in headed:
        found = table.names(range(len(table.header)))
        raise table.refuse(f"its header, {found}, is not of the map's regions. {_LAYOUTS}.")
    across: list[int] = []
    for column in columns:
        try:
            across.append(names.index(table.header[column]))
        except ValueError as error:
            raise table.refuse(f"in the header, {error}") from None
        if across[-1] in across[:-1]:
            raise table.refuse("this region has two columns. Keep one.", None, column)
    down = table.parsed(labels, names.index)
    for row, region in enumerate(down):
        if (first := down.index(region)) != row:
            raise table.refuse(f"this region is also on line {table.line(first)}. Keep one.", row)

    counts = np.column_stack([table.counts(column, dash=0) for column in columns])
    if np.isnan(counts).any():
        table.note(tr("cells with no number count as no trips."))
    trips = np.zeros((len(names.regions),) * 2)
    trips[np.ix_(down, across)] = np.nan_to_num(counts)
    if re.match(rf"({_DESTINATION})\b", words_of(table.header[labels])):
        table.note(tr("its rows were read as destinations, and its columns as origins."))
        return trips.T
    return trips
