"""The page's map, as data for map.js. A value is a byte: 0 to 254 on its scale, 255 for none."""

import base64
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import Floats
from ..language import tr
from ..mesh.triangulation import SIDES, Triangulation
from .maps import Atlas, Layer
from .scales import LEAST_INCIDENCE
from .words import incidence, plain, with_range

SIDE = 20_000  # The map's longer side, in its own units, to which outlines are rounded.
TOP = 254  # The byte at the top of a scale.
NO_VALUE = 255

type Scale = Literal["amount", "signed", "ratio"]


@dataclass(frozen=True)
class RegionLayer:
    """A value for each region, with what its tooltip says. NaN has no meaning."""

    label: str
    values: Floats
    texts: Sequence[str]
    scale: Scale = "amount"
    unsure: Sequence[int] = ()
    """The regions to hatch."""
    least: float = LEAST_INCIDENCE
    """The colour scale reaches at least so far."""


def incidence_layer(
    title: str, what: str, counts: Sequence[Floats], residents: Floats, scale: Scale = "amount"
) -> RegionLayer:
    """Counts per 100,000 residents. `counts` has their lower ends, values and upper ends."""
    rates = [*map(incidence, counts[1], residents)]
    texts = [
        f"{what}: {count}\n" + tr("{n} per 100,000 residents", n=rate)
        for count, rate in zip(map(with_range, *counts), rates, strict=True)
    ]
    return RegionLayer(title, np.array([rate.value for rate in rates]), texts, scale)


def _packed(array: NDArray[Any], dtype: str) -> str:
    return base64.b64encode(zlib.compress(array.astype(dtype).tobytes(), 4)).decode()


def _scale(layer: Layer, skip: int = 0) -> tuple[dict[str, Any], NDArray[np.uint8]]:
    ticks = layer.ticks(skip)
    overflows = (layer.values > ticks[-1] * 1.001).any()
    labels = [*map(plain, ticks)]
    if overflows:
        labels[-1] = f"≥ {labels[-1]}"
    scale = {
        "label": layer.label,
        "range": [ticks[0], ticks[-1]],
        "ticks": labels,
        "colours": layer.colours(np.linspace(0, 1, TOP + 1), bytes=True)[:, :3].tolist(),
    }
    return scale, _bytes((layer.values - ticks[0]) / np.ptp(ticks))


def _bytes(along_scale: Floats) -> NDArray[np.uint8]:
    """From shares of the scale's length."""
    return np.nan_to_num((along_scale.clip(0, 1) * TOP).round(), nan=NO_VALUE).astype(np.uint8)


def _of_field(layer: Layer) -> dict[str, Any]:
    scale, levels = _scale(layer, skip=len(layer.values) // 10)
    return scale | {"levels": _packed(levels, "u1")}


def _of_regions(layer: RegionLayer) -> dict[str, Any]:
    signed = layer.scale != "amount"
    scale, (levels,) = _scale(Layer(layer.label, layer.values[None], signed, layer.least))
    if layer.scale == "ratio":  # From a quarter, in blue, to four times, in red.
        doublings = np.log2(layer.values.clip(1 / 4, 4))
        levels = _bytes((doublings + 2) / 4)
        ticks = [f"≤ {plain(0.25)}", plain(0.5), "1", "2", "≥ 4"]
        scale |= {"ticks": ticks, "colours": scale["colours"][::-1]}
    return scale | {
        "regions": levels.tolist(),
        "texts": list(layer.texts),
        "unsure": list(layer.unsure),
    }


def _outlines(mesh: Triangulation, points: Floats) -> Iterator[dict[str, Any]]:
    on_border = np.isin(np.arange(len(points)), mesh.borders)[mesh.cells[:, SIDES]].all(axis=2)
    edges = np.sort(mesh.cells[:, SIDES][on_border])
    regions = mesh.cell_region[on_border.nonzero()[0]]
    for k, name in enumerate(mesh.regions):
        sides, counts = np.unique(edges[regions == k], axis=0, return_counts=True)
        outline = points[sides[counts == 1]]  # An edge that two of its cells share is inside it.
        yield region_shape(name, shapely.build_area(shapely.multilinestrings(outline)))


def region_shape(name: str, land: shapely.Geometry) -> dict[str, Any]:
    """Its SVG path, and the widest circle in it, where its name goes."""
    land = land.simplify(1)
    if land.is_empty:
        return {"name": name, "path": "", "at": [0, 0], "room": 0}
    rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(land)))
    path = "".join("M" + " ".join(f"{x:.0f},{y:.0f}" for x, y in ring[1:]) + "Z" for ring in rings)
    radius = shapely.maximum_inscribed_circle(land, SIDE / 1000)
    return {
        "name": name,
        "path": path,
        "at": np.round(radius.coords[0]).tolist(),
        "room": round(radius.length),
    }


def interactive_map(
    atlas: Atlas,
    layers: Sequence[Layer | RegionLayer],
    frames: Sequence[str] = ("",),
    first: int = 0,
) -> dict[str, Any]:
    """`frames` name the rows of each field's layer, and row `first` shows at the start."""
    km = float((atlas.high - atlas.low).max()) / SIDE

    def placed(points: Floats) -> Floats:
        return (points - [atlas.low[0], atlas.high[1]]) * [1, -1] / km

    packed = {
        "km": km,
        "size": ((atlas.high - atlas.low) / km).tolist(),
        "regions": list(_outlines(atlas.mesh, placed(atlas.mesh.points))),
        "layers": [_of_field(x) if isinstance(x, Layer) else _of_regions(x) for x in layers],
        "frames": frames,
        "first": first,
    }
    if any(isinstance(layer, Layer) for layer in layers):
        packed |= {
            "points": _packed(placed(atlas.points), "<f4"),
            "cells": _packed(atlas.cells, "<u4"),
        }
    return packed
