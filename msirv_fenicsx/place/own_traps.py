"""A scenario's trap readings, on the town's map."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Ints
from ..data.cases.neighbourhoods import read_corrections
from ..data.choices import Choices
from ..data.places.spelling import Gazetteer
from ..data.tables.loading import read_table
from ..data.tables.receipt import Receipt
from ..data.tables.table import Table, as_key
from ..data.traps.indices import NOWHERE, Catches, catches_of
from ..data.traps.reading import Reading, Readings, joined, readings_in
from ..errors import listed
from ..language import tr
from ..scenario.schema import Scenario
from ..text import fold
from .town import Town

MARGIN = 0.25
"""Km outside the mesh, within which a trap is still the town's: the mesh's outline is rough."""


class Traps(NamedTuple):
    """What a town's traps caught."""

    catches: list[Catches]
    """One for each kind of trap that has a reading."""
    notes: list[str]
    warnings: list[str]
    receipts: list[Receipt]


def typed_names(scenario: Scenario, town: Town) -> dict[str, str]:
    """The user's own table of names, if the scenario has one."""
    table = scenario.neighbourhoods
    return read_corrections(table, town.mesh.regions) if table else {}


def read_own_traps(scenario: Scenario, town: Town, as_of: date | None) -> Traps:
    """As they were known on a day."""
    tables: list[Table] = []
    parts: list[Readings] = []
    for entry in scenario.traps or ():
        for path in entry.file:
            table = read_table(path, Choices(columns=entry.columns or {}), settled_by=as_key)
            parts.append(readings_in(table, entry.kind, as_of))
            table.warn_of_unused()
            tables.append(table)
    notes = [note for table in tables for note in table.notes]
    warnings = [warning for table in tables for warning in table.receipt.warnings]
    corrected = typed_names(scenario, town)
    catches = []
    for readings in joined(parts):
        places = _places(readings.rows, town, corrected)
        catches.append(catches_of(readings, places, len(town.people)))
        warnings += _on_the_unplaced(readings.rows, places)
    return Traps(catches, notes, warnings, [table.receipt for table in tables])


def _places(rows: Sequence[Reading], town: Town, corrected: Mapping[str, str]) -> Ints:
    """By a name that is the map's own; or else by the coordinates; or else by a like name."""
    regions = town.mesh.regions
    gazetteer = Gazetteer(regions)
    by_point = _regions_at([*{row.point for row in rows if row.point}], town)

    def place(name: str, point: tuple[float, float] | None) -> int:
        region = corrected[name] if name in corrected else gazetteer.guess(name).region
        is_sure = region and (name in corrected or fold(region) == fold(name))
        if point in by_point and not is_sure:
            return by_point[point]
        if region:
            return town.index(region)
        return 0 if len(regions) == 1 and not point else NOWHERE

    places = {spot: place(*spot) for spot in {(row.region, row.point) for row in rows}}
    return np.array([places[row.region, row.point] for row in rows])


def _regions_at(points: Sequence[tuple[float, float]], town: Town) -> dict[object, int]:
    """For those of the points that lie on the map."""
    if not points:
        return {}
    mesh = town.mesh
    in_km = town.in_km(points)
    possible = np.flatnonzero(np.isfinite(in_km).all(axis=1))
    triangles = shapely.STRtree(shapely.polygons(mesh.points[mesh.cells]))
    found, cells = triangles.query_nearest(shapely.points(in_km[possible]), max_distance=MARGIN)
    regions = mesh.cell_region[cells].tolist()
    return {points[k]: region for k, region in zip(possible[found], regions, strict=True)}


def _on_the_unplaced(rows: Sequence[Reading], places: Ints) -> list[str]:
    if not (lost := [rows[k] for k in np.flatnonzero(places == NOWHERE).tolist()]):
        return []
    text = tr(
        "{n:,} of {all:,} trap readings lie in no region of the map, and count only for the whole "
        "town: {names}. Check their names, and that coordinates are in degrees.",
        n=len(lost),
        all=len(rows),
        names=listed(sorted({row.region or str(row.point or "–") for row in lost}), 4),
    )
    return [text]
