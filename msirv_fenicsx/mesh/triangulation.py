"""A mesh as plain arrays: what the mesher hands to the solver and to the maps."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints

SIDES = [[1, 2], [2, 0], [0, 1]]  # Side k of a triangle faces its corner k.
UNIT_TRIANGLE = 3**0.5 / 4  # The area of an equilateral triangle of side 1.


class Contacts(NamedTuple):
    """The edges between cells of unlike labels."""

    labels: Ints
    """The two labels of each, the lower first."""
    lengths: Floats
    middles: Floats


@dataclass(frozen=True, eq=False)
class Triangulation:
    """Triangles in km, each in one named region. Every point belongs to a triangle."""

    points: Floats
    cells: Ints
    cell_region: Ints
    regions: tuple[str, ...]
    origin: tuple[float, float] | None = None
    """Longitude and latitude of (0, 0), the centre of an equal-area projection, if known."""
    curves: Mapping[str, Ints] = field(default_factory=dict, kw_only=True)
    """The ends of the edges in each named curve of a mesh file."""
    first_midpoint: int | None = field(default=None, kw_only=True)
    """Of a mesh that is `quadratic`, the number of the first node that is no element's corner."""

    @property
    def degree(self) -> int:
        """That of its elements."""
        return 1 if self.first_midpoint is None else 2

    @property
    def numbers(self) -> Ints:
        """Each point's number in the whole mesh."""
        return np.arange(len(self.points))

    @property
    def elements(self) -> Ints:
        """The nodes of each element: its corners, then under degree 2 the middles of its SIDES."""
        if self.degree == 1:
            return self.cells
        quarters = self.cells.reshape(-1, 4, 3)
        return np.hstack([quarters[:, :3, 0], quarters[:, 3]])

    @cached_property
    def weights(self) -> Floats:
        """The integral of each node's basis function. Under degree 2 that of a corner is 0."""
        if self.first_midpoint is None:
            return self.node_areas
        return np.where(self.numbers < self.first_midpoint, 0, 4 / 3 * self.node_areas)

    @cached_property
    def areas(self) -> Floats:
        """Each cell's area."""
        return triangle_areas(self.points, self.cells)

    @cached_property
    def region_areas(self) -> Floats:
        """Each region's area."""
        return np.bincount(self.cell_region, self.areas, len(self.regions)).astype(float)

    @cached_property
    def node_areas(self) -> Floats:
        """The land that each node stands for: a third of each of its cells."""
        return np.bincount(self.cells.ravel(), np.repeat(self.areas / 3, 3)).astype(float)

    @property
    def typical_side(self) -> float:
        """That of an equilateral triangle as large as the cell about a typical point."""
        return float(np.sqrt(np.average(self.areas, weights=self.areas) * 4 / np.sqrt(3)))

    @cached_property
    def smallest_angles(self) -> Floats:
        """Each cell's smallest angle, in degrees."""
        return np.degrees(np.arctan2(1, cotangents(self.points[self.cells]).max(axis=1)))

    def edges(self) -> tuple[Ints, Ints]:
        """The two nodes of each edge, and the three edges of each cell, ordered as SIDES."""
        ends = np.sort(self.cells[:, SIDES], axis=2)
        keys, of_cell = np.unique(
            ends[..., 0] * len(self.points) + ends[..., 1], return_inverse=True
        )
        return np.column_stack(np.divmod(keys, len(self.points))), of_cell.reshape(-1, 3)

    @cached_property
    def borders(self) -> Ints:
        """The two nodes of each edge on the outline or between two regions."""
        nodes, of_cell = self.edges()
        edge = of_cell.ravel()
        region = np.repeat(self.cell_region, 3)
        on_outline = np.bincount(edge)[edge] == 1
        between_regions = np.bincount(edge, region)[edge] != 2 * region
        return nodes[np.unique(edge[on_outline | between_regions])]

    def contacts(self, labels: Ints) -> Contacts:
        """Where cells meet whose labels differ."""
        nodes, of_cell = self.edges()
        sides = np.empty((len(nodes), 2), dtype=np.int64)
        sides[of_cell.ravel(), 0] = np.repeat(labels, 3)  # The last cell to name an edge stays.
        sides[of_cell.ravel()[::-1], 1] = np.repeat(labels, 3)[::-1]
        unlike = sides[:, 0] != sides[:, 1]
        ends = self.points[nodes[unlike]]
        lengths = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
        return Contacts(np.sort(sides[unlike]), lengths, ends.mean(axis=1))

    def refined(self) -> "Triangulation":
        """Every triangle split in four."""
        nodes, of_cell = self.edges()
        a, b, c = self.cells.T
        p, q, r = (of_cell + len(self.points)).T
        quarters = np.array([[a, r, q], [b, p, r], [c, q, p], [p, q, r]])
        return replace(
            self,
            points=np.vstack([self.points, self.points[nodes].mean(axis=1)]),
            cells=quarters.transpose(2, 0, 1).reshape(-1, 3),
            cell_region=np.repeat(self.cell_region, 4),
            curves={},
        )

    def quadratic(self) -> "Triangulation":
        """With the nodes of elements of degree 2. Maps draw each element as its four quarters."""
        return replace(self.refined(), first_midpoint=len(self.points))


def triangle_areas(points: Floats, cells: Ints) -> Floats:
    """Of cells given by the numbers of their corners."""
    a, b, c = (points[corner] for corner in cells.T)
    return np.abs(cross(b - a, c - a)) / 2


def thirds_of(corners: Floats) -> Floats:
    """By cell, corner, point and xy: the outline of the land that the medians give each corner."""
    ahead = (corners + np.roll(corners, -1, axis=1)) / 2
    behind = (corners + np.roll(corners, 1, axis=1)) / 2
    middle = np.broadcast_to(corners.mean(axis=1, keepdims=True), corners.shape)
    return np.stack([corners, ahead, middle, behind], axis=2)


def cotangents(corners: Floats) -> Floats:
    """The cotangent of each angle of triangles given as (cell, corner, xy)."""
    u = np.roll(corners, -1, axis=1) - corners
    v = np.roll(corners, 1, axis=1) - corners
    return (u * v).sum(axis=2) / np.abs(cross(u, v))


def cross(u: Floats, v: Floats) -> Floats:
    """The cross product of plane vectors: positive if v points to the left of u."""
    return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]


def anticlockwise(points: Floats, cells: Ints) -> Ints:
    """The cells with their corners in anticlockwise order."""
    a, b, c = points[cells.T]
    return np.where(cross(b - a, c - a)[:, None] < 0, cells[:, ::-1], cells)
