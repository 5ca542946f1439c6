"""A GIS file as named regions in km."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely
from shapely import Geometry

from ..arrays import Shapes
from ..errors import InputError, listed
from ..language import tr
from ..text import fold, may_mark_thousands, parse_number
from .coordinates import project
from .features import MapFeatures, as_text, read_features
from .projection import Origin
from .repair import valid

WHOLE = "city"
UNNAMED = "unnamed"
NAMESAKE_KM = 10  # Places of one name that are this far apart are different places.


@dataclass(frozen=True)
class Boundary:
    """Regions in km about `origin`, their people where the file has them, and what was mended."""

    shapes: dict[str, Geometry]
    origin: Origin | None = None
    populations: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def describe_fields(path: Path | str, *, layer: str | None = None) -> dict[str, list[str]]:
    """A few values of each field of a boundary file."""
    return read_features(Path(path), layer).samples()


def read_boundary(
    path: Path | str,
    *,
    region_field: str | None = None,
    population_field: str | None = None,
    select: dict[str, str] | str | None = None,
    layer: str | None = None,
    crs: str | None = None,
) -> Boundary:
    """Read a file's polygons: a region for each name in `region_field`, or else one, "city"."""
    features = read_features(Path(path), layer)
    if select:
        features = features.select(select)
    shapes, origin, notes = _in_km(features, crs)
    names = features.column(region_field) if region_field else [None] * len(shapes)
    labels = np.array(
        [as_text(name) or f"#{n}" for name, n in zip(names, features.numbers, strict=True)]
    )

    broken = ~shapely.is_valid(shapes)
    shapes = valid(shapes)
    kept = shapely.area(shapes) > 0
    if not kept.any():
        raise InputError(f"{path}: the chosen features have no area. Choose polygons.")
    if (broken & kept).any():
        which = listed(labels[broken & kept])
        notes.append(tr("Invalid polygons were repaired: {names}.", names=which))
    if not kept.all():
        which = listed(labels[~kept])
        notes.append(tr("Points, lines and empty features were left out: {names}.", names=which))
    features = features.take(np.flatnonzero(kept))
    shapes = shapes[kept]

    if region_field:
        rows = _rows_by_name(features, region_field, notes)
    else:
        rows = {WHOLE: list(range(len(shapes)))}
        if len(shapes) > 1:
            _refuse_namesakes(features.path, shapes, select)
            notes.append(tr("The file's {count} polygons form one region.", count=len(shapes)))
    people = _people(features, population_field) if population_field else []
    return Boundary(
        {name: shapely.union_all(shapes[members]) for name, members in rows.items()},
        origin,
        {name: sum(people[row] for row in members) for name, members in rows.items() if people},
        (*features.notes, *notes),
    )


def _in_km(features: MapFeatures, crs: str | None) -> tuple[Shapes, Origin | None, list[str]]:
    """Each feature's polygons, projected, without its points and lines."""
    shapes = np.array([shapely.MultiPolygon(_polygons(g)) for g in features.geometries], object)
    points = shapely.get_coordinates(shapes)
    if not len(points):
        return shapes, None, []
    points, origin, notes = project(points, features.path, features.crs, crs)
    return shapely.set_coordinates(shapes, points), origin, notes


def _polygons(geometry: Geometry | None) -> list[Geometry]:
    if isinstance(geometry, shapely.Polygon):
        return [geometry]
    return [polygon for part in getattr(geometry, "geoms", ()) for polygon in _polygons(part)]


def _rows_by_name(features: MapFeatures, field: str, notes: list[str]) -> dict[str, list[int]]:
    """The rows of each region, under the first spelling of its name."""
    names = [as_text(value) for value in features.column(field)]
    if not any(names):
        known = listed(features.samples())
        raise InputError(f"{features.path}: the field '{field}' is empty. Choose from: {known}.")
    if count := names.count(""):
        text = tr(
            "Polygons with no name, {count} in all, form '{name}'.", count=count, name=UNNAMED
        )
        notes.append(text)
    spelling: dict[str, str] = {}
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(name or UNNAMED for name in names):
        first_spelling = spelling.setdefault(fold(name), name)
        rows.setdefault(first_spelling, []).append(row)
    if repeated := [name for name, members in rows.items() if len(members) > 1 and name != UNNAMED]:
        notes.append(tr("Polygons of the same name were joined: {names}.", names=listed(repeated)))
    return rows


def _people(features: MapFeatures, field: str) -> list[float]:
    people = []
    for number, value in zip(features.numbers, features.column(field), strict=True):
        text = as_text(value)
        place = f"{features.path}, feature {number}, field '{field}'"
        if not text:
            raise InputError(f"{place} is empty. Fill in its people, or 0 if nobody lives there.")
        if isinstance(value, str) and may_mark_thousands(text):
            raise InputError(
                f"{place}: '{text}' is ambiguous, as its point may mark thousands or decimals. "
                f"Write {text.replace('.', '')} if it marks thousands."
            )
        try:
            people.append(parse_number(text))
        except ValueError as error:
            raise InputError(f"{place}: {error}") from None
        if people[-1] < 0:
            raise InputError(f"{place} is {text}. Give a number of people, 0 or more.")
    return people


def _refuse_namesakes(path: Path, shapes: Shapes, select: dict[str, str] | str | None) -> None:
    """Brazil has five towns called Bom Jesus, which must not become one."""
    values = [str(value) for value in (select.values() if isinstance(select, dict) else [select])]
    if select and not any(value.isdecimal() for value in values):
        reach = shapely.buffer(shapely.convex_hull(shapes), NAMESAKE_KM / 2)
        if (places := shapely.get_num_geometries(shapely.union_all(reach))) > 1:
            raise InputError(
                f"{path}: '{listed(values)}' picks {places} places far apart. "
                "Select by the IBGE code, or by name and state."
            )
