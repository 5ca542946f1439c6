"""A map of regions as the network of its borders, in which neighbours share their edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..arrays import Floats, Ints, Shapes
from .triangulation import cross

WATER = -1  # The label of whatever is outside every region.


@dataclass(frozen=True, eq=False)
class BorderNetwork:
    """Straight edges, each with the labels of the regions on its left and on its right."""

    points: Floats
    edges: Ints
    sides: Ints

    @classmethod
    def of(cls, shapes: Shapes, labels: Ints) -> "BorderNetwork":
        """The borders between polygons that do not overlap and whose vertices match."""
        faces, shape = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
        rings, face = shapely.get_rings(faces, return_index=True)
        ends, ring = segments(rings)
        points, edges = _numbered(ends)
        backwards = edges[:, 0] > edges[:, 1]
        keys, edge = np.unique(np.sort(edges) @ [len(points), 1], return_inverse=True)
        sides = np.full((len(keys), 2), WATER)
        sides[edge, backwards.astype(int)] = labels[shape[face[ring]]]
        border = sides[:, 0] != sides[:, 1]
        ends = points[np.column_stack(np.divmod(keys[border], len(points)))]
        return cls(*_numbered(ends), sides[border])

    @cached_property
    def lines(self) -> Shapes:
        """Each edge as a line."""
        return shapely.linestrings(self.points[self.edges])

    @cached_property
    def lengths(self) -> Floats:
        """Each edge's length."""
        return shapely.length(self.lines)

    def areas(self, count: int) -> Floats:
        """The area of each of `count` regions, by the shoelace formula."""
        swept = cross(*self.points[self.edges.T]) / 2
        by_side = np.outer(swept, [1, -1])
        with_water_first = np.bincount(self.sides.ravel() - WATER, by_side.ravel(), count + 1)
        return with_water_first[1:]

    @cached_property
    def faces(self) -> tuple[Shapes, Ints]:
        """The polygons of land, and their labels. Edges may cross or lie on one another."""
        noded = shapely.union_all(shapely.multilinestrings(self.lines[self.lengths > 0]))
        faces = shapely.get_parts(shapely.polygonize([noded]))
        labels = self._labels_at(shapely.get_coordinates(shapely.point_on_surface(faces)))
        return faces[labels != WATER], labels[labels != WATER]

    @cached_property
    def bodies(self) -> Shapes:
        """The mainland and each island."""
        shore = (self.sides == WATER).any(axis=1)
        as_one_region = BorderNetwork(self.points, self.edges[shore], self.sides[shore].clip(max=0))
        bodies, _ = as_one_region.faces
        return bodies

    def overlaid(self, other: "BorderNetwork") -> "BorderNetwork":
        """The land of both maps."""
        return BorderNetwork(
            np.vstack([self.points, other.points]),
            np.vstack([self.edges, other.edges + len(self.points)]),
            np.vstack([self.sides, other.sides]),
        ).untangled()

    def untangled(self) -> "BorderNetwork":
        """The same map with no edge crossing, doubled or dangling."""
        return BorderNetwork.of(*self.faces)

    def thinned(self, tolerances: Floats) -> "BorderNetwork":
        """Without the points that move a border by less than the tolerance of its edges."""
        edge_at = {
            (*start, *end): edge
            for edge, (a, b) in enumerate(self.points[self.edges].tolist())
            for start, end in ((a, b), (b, a))
        }
        arcs = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(self.lines)))
        # An arc, from junction to junction, has the sides and the tolerance of its first edge.
        starts = shapely.get_coordinates(shapely.get_point(arcs, 0))
        seconds = shapely.get_coordinates(shapely.get_point(arcs, 1))
        first = np.array([edge_at[tuple(ends)] for ends in np.hstack([starts, seconds]).tolist()])
        forwards = (self.points[self.edges[first, 0]] == starts).all(axis=1)
        sides = np.where(forwards[:, None], self.sides[first], self.sides[first, ::-1])
        ends, arc = segments(shapely.simplify(arcs, tolerances[first], preserve_topology=False))
        return BorderNetwork(*_numbered(ends), sides[arc]).untangled()

    def _labels_at(self, places: Floats) -> Ints:
        """The region whose border winds round each place, counted along a ray to the east."""
        far = np.column_stack([np.full(len(places), self.points[:, 0].max()), places[:, 1]])
        rays = shapely.linestrings(np.stack([places, far], axis=1))
        place, edge = shapely.STRtree(self.lines).query(rays)
        a, b = self.points[self.edges[edge].T] - places[place]
        upwards = (b[:, 1] > 0).astype(int) - (a[:, 1] > 0)
        turns = upwards * (upwards * cross(a, b) > 0)
        pairs = np.column_stack([np.repeat(place, 2), self.sides[edge].ravel()])
        pairs, pair = np.unique(pairs, axis=0, return_inverse=True)
        around = pairs[np.bincount(pair, np.outer(turns, [1, -1]).ravel()) > 0]
        labels = np.full(len(places), WATER)
        np.maximum.at(labels, *around.T)
        return labels


def segments(lines: Shapes) -> tuple[Floats, Ints]:
    """The straight pieces of lines as (piece, end, xy), and the line that each comes from."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    real = (line[:-1] == line[1:]) & (points[:-1] != points[1:]).any(axis=1)
    return np.stack([points[:-1], points[1:]], axis=1)[real], line[1:][real]


def _numbered(ends: Floats) -> tuple[Floats, Ints]:
    """The distinct points of segments, and each segment as two of them."""
    points, edges = np.unique(ends[..., 0] + 1j * ends[..., 1], return_inverse=True)
    return np.column_stack([points.real, points.imag]), edges.reshape(-1, 2)
