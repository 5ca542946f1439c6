"""A town cut into a few patches, each taken as well mixed, on which many runs advance as one.

A patch is the part of a region that lies on one side of each measure's place, and at one distance
from the outbreaks. So a town in which nothing differs is one patch, which is then exact. That
holds for one of many regions too, if they differ only in density and the model is blind to it;
and under commuting, if each region also takes in as many people as it sends out.

Patches have no wind, flux or boundary, and nothing varies within one. A scenario with any of those
gets the `WholeMesh` in their place.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from mpi4py import MPI
from scipy import sparse

from ..arrays import Floats, Ints
from ..mesh.triangulation import cotangents
from ..scenario.schema import Scenario
from ..solver.copies import Copies
from ..solver.nodes import Graph, Nodes
from ..solver.space import space_for
from .town import Town
from .uniformity import fare_alike, needs_the_mesh, visited_evenly

RINGS = 24
"""The most bands of distance from the outbreaks that the town is cut into."""


def _distances(points: Floats, targets: Floats) -> Floats:
    """From each point to the nearest target."""
    from scipy.spatial import KDTree  # Slow to load, and a plain run needs no patches.

    return KDTree(targets).query(points)[0]


@dataclass(frozen=True, eq=False)
class Patches(Town):
    """A town whose nodes are patches. `labels` gives each cell's."""

    whole: Town
    labels: Ints

    @classmethod
    def of(cls, town: Town, scenario: Scenario, by_region: bool = False) -> "Patches":
        """The patches that a scenario's run needs; `by_region`, whatever it says of them."""
        if needs_the_mesh(scenario):
            return WholeMesh.of_mesh(town)
        mesh = town.mesh
        keys = [town.mesh.cell_region]
        if not by_region and fare_alike(scenario) and visited_evenly(scenario, town):
            return cls._labelled(town, np.zeros(len(mesh.cells), dtype=np.int64))
        for _, measure in scenario.in_force():
            if measure.near and measure.radius:
                shares = town.around(measure.near, measure.radius)[mesh.cells].mean(axis=1)
                keys.append((shares > (shares.min() + shares.max()) / 2).astype(int))
        if points := [point for outbreak in scenario.outbreaks for point in outbreak.near]:
            distance = _distances(mesh.points[mesh.cells].mean(axis=1), town.in_km(points))
            width = max(distance.max() / RINGS, np.sqrt(2 * mesh.areas.mean()))
            keys.append((distance // width).astype(int))
        labels = np.zeros(len(mesh.cells), dtype=np.int64)
        for key in keys:
            labels = np.unique(labels * (key.max() + 1) + key, return_inverse=True)[1]
        return cls._labelled(town, labels)

    @classmethod
    def _labelled(cls, town: Town, labels: Ints) -> Self:
        shared = {key: getattr(town, key) for key in ("destinations", "grids", "outline")}
        return cls(town.mesh, town.people, town.notes, town, labels, **shared)

    @property
    def exact(self) -> bool:
        """Whether the patches give what the mesh does."""
        return len(self.areas) == 1

    @cached_property
    def areas(self) -> Floats:
        return np.bincount(self.labels, self.mesh.areas).astype(float)

    @cached_property
    def land(self) -> sparse.csr_array:
        cells = self.mesh.areas / self.areas[self.labels], (self.labels, self.mesh.cell_region)
        return sparse.csr_array(cells, (len(self.areas), len(self.people)))

    @cached_property
    def census(self) -> sparse.csr_array:
        """Whose values hold in each patch. On the mesh a border's nodes blend those of its regions,
        which dilutes a small region; so a patch takes the blend that its residents meet there."""
        if self.exact:
            return self.residents
        mesh = self.mesh
        corners = np.repeat(mesh.areas / 3, 3), (self.labels.repeat(3), mesh.cells.ravel())
        shares = sparse.csr_array(corners, (len(self.areas), len(mesh.points))) @ self.whole.census
        return sparse.csr_array(shares / self.areas[:, None])

    def around(self, points: Sequence[tuple[float, float]], radius: float) -> Floats:
        shares = self.whole.around(points, radius)[self.mesh.cells].mean(axis=1)
        return np.bincount(self.labels, shares * self.mesh.areas) / self.areas

    @cached_property
    def _links(self) -> tuple[Ints, Floats]:
        """The pairs that touch; and their border's length, over their lands' distances from it."""
        if self.exact:
            return np.empty((0, 2), dtype=np.int64), np.empty(0)
        pairs, lengths, middles = self.mesh.contacts(self.labels)
        links, of_edge = np.unique(pairs, axis=0, return_inverse=True)
        centres = self.mesh.points[self.mesh.cells].mean(axis=1)
        apart = np.zeros(len(links))
        for k, link in enumerate(links):
            for inside in self.labels == link[:, None]:
                apart[k] += np.average(
                    _distances(centres[inside], middles[of_edge == k]), 0, self.mesh.areas[inside]
                )
        return links, np.bincount(of_edge, lengths) / apart

    def graph(self, members: int) -> Nodes:
        """Nodes for so many runs."""
        return Graph(self.areas, *self._links, members)


@dataclass(frozen=True, eq=False)
class NodePatches(Patches):
    """Each node of the mesh as a patch. On a small mesh that costs little, and blurs nothing."""

    @classmethod
    def of_mesh(cls, town: Town) -> Self:
        patches = cls._labelled(town, town.mesh.cell_region)
        return replace(patches, population_grid=town.population_grid)

    @cached_property
    def areas(self) -> Floats:
        return self.mesh.node_areas

    @cached_property
    def density(self) -> Floats:
        return self.whole.density

    @cached_property
    def residents(self) -> sparse.csr_array:
        return self.whole.residents

    @cached_property
    def land(self) -> sparse.csr_array:
        return self.whole.land

    @cached_property
    def census(self) -> sparse.csr_array:
        return self.whole.census

    def around(self, points: Sequence[tuple[float, float]], radius: float) -> Floats:
        return self.whole.around(points, radius)

    @cached_property
    def _links(self) -> tuple[Ints, Floats]:
        """The edges, with the cotangent weights of linear elements."""
        edges, of_cell = self.mesh.edges()
        opposite = cotangents(self.mesh.points[self.mesh.cells])
        return edges, np.bincount(of_cell.ravel(), opposite.ravel() / 2).clip(0)


@dataclass(frozen=True, eq=False)
class WholeMesh(NodePatches):
    """The mesh itself, where patches were asked for. It is right, and far slower."""

    @cached_property
    def areas(self) -> Floats:
        return self.whole.areas

    def graph(self, members: int) -> Nodes:
        return Copies(space_for(self.mesh, MPI.COMM_SELF), members)
