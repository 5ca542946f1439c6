"""Regions with their figures, as a GeoJSON file (RFC 7946)."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import shapely

DECIMALS = 6  # Of a degree: about a decimetre.


def write_geojson(
    path: Path, shapes: Sequence[shapely.Geometry | None], rows: Sequence[Mapping[str, object]]
) -> None:
    """The shapes are in longitude and latitude. None is a region that lies nowhere."""
    features = [
        {"type": "Feature", "properties": row, "geometry": _geometry(shape)}
        for shape, row in zip(shapes, rows, strict=True)
    ]
    collection = {"type": "FeatureCollection", "features": features}
    path.write_text(json.dumps(collection, ensure_ascii=False, allow_nan=False), encoding="utf-8")


def _geometry(shape: shapely.Geometry | None) -> dict[str, object] | None:
    """Always a MultiPolygon, as QGIS would split a file of mixed types into layers."""
    if shape is None:
        return None
    rounded = shapely.set_precision(shapely.make_valid(shape), 10**-DECIMALS)
    polygons = [part for part in shapely.get_parts(rounded) if part.geom_type == "Polygon"]
    return shapely.orient_polygons(shapely.MultiPolygon(polygons)).__geo_interface__
