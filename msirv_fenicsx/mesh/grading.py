"""A graded mesh: its triangles are small along some lines, and grow away from them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ..arrays import Ints, Shapes
from .network import WATER, BorderNetwork
from .triangulation import UNIT_TRIANGLE

GROWTH = 0.4  # Km of side for each km of distance. Neighbouring cells then differ by about 40%.
SAMPLES = 2  # Gmsh measures distances to points on a line: so many to each finest side.
BAND = 1.2  # Cells are counted in bands, from one size to this many times that.


@dataclass(frozen=True)
class Grading:
    """Triangles are `finest` on borders between regions, and within `margin` km of each rim."""

    finest: float
    largest: tuple[float, ...]
    """The largest side in each region."""
    margin: float
    circles: shapely.Geometry
    """The rims of the places that are discs."""
    groups: tuple[tuple[int, ...], ...]
    """The regions of each other place. Its rim is where they meet the rest of the town."""

    def count(self, net: BorderNetwork) -> float:
        """About how many triangles it makes, found from areas and so with little memory."""
        faces, labels = net.faces
        largest = np.array(self.largest)[labels]
        lines = self._lines(net)
        count = 0.0
        counted = np.zeros(len(faces))  # Each face's area in the bands so far.
        for band in range(math.ceil(math.log(largest.max() / self.finest, BAND)) + 1):
            outer = self.finest * BAND**band
            distance = (outer - self.finest) / GROWTH
            within = shapely.union_all([line.buffer(margin + distance) for line, margin in lines])
            areas = shapely.area(shapely.intersection(faces, within))
            sides = np.clip(outer / math.sqrt(BAND), self.finest, largest)
            count += np.sum((areas - counted) / sides / sides)
            counted = areas
        count += np.sum((shapely.area(faces) - counted) / largest**2)
        # A rim that lies over water makes no cells, but its samples take memory too.
        samples = sum(line.length for line, _ in lines) * SAMPLES / self.finest
        return float(max(count / UNIT_TRIANGLE, samples))

    def impose(self, gmsh: Any, net: BorderNetwork, surfaces: Ints) -> None:
        """Make these the sizes of Gmsh's `surfaces`, which are the faces of the network."""
        _, labels = net.faces
        fields = [
            _field(gmsh, "Constant", VIn=side, SurfacesList=surfaces[labels == region].tolist())
            for region, side in enumerate(self.largest)
        ]
        fields += [self._growing_from(gmsh, line, margin) for line, margin in self._lines(net)]
        gmsh.model.mesh.field.setAsBackgroundMesh(_field(gmsh, "Min", FieldsList=fields))
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)  # Its default takes seconds.

    def _lines(self, net: BorderNetwork) -> list[tuple[shapely.Geometry, float]]:
        """The lines along which triangles are finest, each with its margin."""
        between_regions = (net.sides != WATER).all(axis=1)
        on_a_rim = np.zeros_like(between_regions)
        for group in self.groups:
            left, right = np.isin(net.sides, group).T
            on_a_rim |= between_regions & (left != right)
        lines = [
            (_joined(net.lines[between_regions]), 0.0),
            (_joined(net.lines[on_a_rim]), self.margin),
            (self.circles, self.margin),
        ]
        return [(line, margin) for line, margin in lines if not line.is_empty]

    def _growing_from(self, gmsh: Any, line: shapely.Geometry, margin: float) -> int:
        samples = shapely.get_coordinates(line.segmentize(self.finest / SAMPLES))
        points = [gmsh.model.geo.addPoint(x, y, 0) for x, y in samples.tolist()]
        gmsh.model.geo.synchronize()
        coarsest = max(self.largest)
        return _field(
            gmsh,
            "Threshold",
            InField=_field(gmsh, "Distance", PointsList=points),
            SizeMin=self.finest,
            SizeMax=coarsest + self.finest,  # Above `finest`, as Gmsh divides by the difference.
            DistMin=margin,
            DistMax=margin + coarsest / GROWTH,
        )


def _joined(edges: Shapes) -> shapely.Geometry:
    return shapely.line_merge(shapely.MultiLineString([*edges]))


def _field(gmsh: Any, kind: str, **options: float | list[int]) -> int:
    """The tag of a new size field of Gmsh."""
    fields = gmsh.model.mesh.field
    tag = fields.add(kind)
    for name, value in options.items():
        if isinstance(value, list):
            fields.setNumbers(tag, name, value)
        else:
            fields.setNumber(tag, name, value)
    return tag
