"""A GIS file as named regions in km."""

from dataclasses import dataclass, field
from pathlib import Path

import pyogrio
import shapely
from pyproj import Transformer
from shapely import Geometry

from .projection import Origin, to_km


@dataclass(frozen=True)
class Boundary:
    """Regions in km about `origin`, their people where the file has them, and what was mended."""

    shapes: dict[str, Geometry]
    origin: Origin | None = None
    populations: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def describe_fields(path: Path) -> dict[str, list[str]]:
    """A few values of each field."""
    meta, _, _, columns = pyogrio.raw.read(path)
    return {k: [str(v) for v in c[:3]] for k, c in zip(meta["fields"], columns, strict=True)}


def read_boundary(
    path: Path,
    *,
    region_field: str | None = None,
    population_field: str | None = None,
    select: dict[str, str] | str | None = None,
    layer: str | None = None,
    crs: str | None = None,
) -> Boundary:
    """Read a file's polygons."""
    meta, _, wkb, columns = pyogrio.raw.read(path, layer=layer, force_2d=True)
    table = dict(zip(meta["fields"], columns, strict=True))
    degrees = Transformer.from_crs(crs or meta["crs"], 4326, always_xy=True).transform
    shapes = shapely.transform(shapely.from_wkb(wkb), degrees, interleaved=False)
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    origin = ((west + east) / 2, (south + north) / 2)
    shapes = shapely.transform(shapes, lambda points: to_km(points, origin))
    shapes = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    names = table[region_field] if region_field else ["city"] * len(shapes)
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(str(name), []).append(row)
    people = table[population_field] if population_field else None
    return Boundary(
        {name: shapely.union_all(shapes[mine]) for name, mine in rows.items()},
        origin,
        {} if people is None else {name: float(people[mine].sum()) for name, mine in rows.items()},
    )
