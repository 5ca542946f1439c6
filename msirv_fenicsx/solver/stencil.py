"""Who neighbours whom, and the lumped matrix of movement: by DOLFINx on a mesh."""

from abc import ABC, abstractmethod
from functools import lru_cache

import numpy as np
import ufl
from dolfinx import common, fem, la

from ..arrays import Floats, Ints, Nodal
from .form import Conductivity, harmonic_mean, measure
from .nodes import Graph, Nodes
from .space import Space


class Stencil(ABC):
    """The rows of a rank's own nodes. Its columns may have more copies than its space."""

    def __init__(
        self, space: Nodes, mass: Floats, starts: Ints, columns: Ints, index_map: common.IndexMap
    ) -> None:
        self.space, self.mass, self.index_map = space, mass, index_map
        self.rows = np.repeat(np.arange(space.owned, dtype=np.int32), np.diff(starts))
        self.columns = columns.astype(np.int32)
        self.apart = self.rows != self.columns
        self.start = (starts - np.arange(space.owned + 1)).astype(np.int32)
        self.neighbour = self.columns[self.apart]
        self.rim = np.unique(self.rows[self.columns >= space.owned])
        """The owned nodes that border on another rank's."""
        self._buffer = self.vector(1)

    @abstractmethod
    def stiffness(self, c: Nodal) -> Floats:
        """The entries of the matrix of c ∇z · ∇v."""

    def vector(self, size: int, dtype: type = np.float64) -> la.Vector:
        """Room for `size` values at each column."""
        return la.vector(self.index_map, size, dtype)

    def widened(self, values: Floats) -> Floats:
        """Values at the owned nodes, extended to every column."""
        self._buffer.array[: self.space.owned] = values
        self._buffer.scatter_forward()
        return self._buffer.array

    def rates(self, alpha: Nodal, w: Nodal) -> Floats:
        """The entries of the matrix that takes X to ∇·(α w ∇(X/w))."""
        stiffness = self.stiffness(alpha * w)
        w = self.widened(np.broadcast_to(w, self.space.nodes.shape)[: self.space.owned])
        return -stiffness / (self.mass[self.rows] * w[self.columns])


class MeshStencil(Stencil):
    """Assembled from the weak form's own term."""

    def __init__(self, space: Space) -> None:
        self.conductivity, dx = Conductivity(space), measure("lumped")
        z, v = ufl.TrialFunction(space.scalars), ufl.TestFunction(space.scalars)
        self.form = space.form(self.conductivity.term(z, v) * dx)
        matrix = self.matrix = fem.create_matrix(self.form)
        mass = fem.assemble_vector(space.form(v * dx))
        mass.scatter_reverse(la.InsertMode.add)
        starts = matrix.indptr[: space.owned + 1]
        super().__init__(
            space,
            mass.array[: space.owned].copy(),
            starts,
            matrix.indices[: starts[-1]],
            matrix.index_map(1),
        )

    def stiffness(self, c: Nodal) -> Floats:
        self.conductivity.set(c)
        self.matrix.set_value(0.0)
        fem.assemble_matrix(self.matrix, self.form)
        self.matrix.scatter_reverse()
        return self.matrix.data[: len(self.rows)]


class GraphStencil(Stencil):
    """A flux between the two ends of each edge."""

    def __init__(self, graph: Graph) -> None:
        (one, other), every = graph.edges.T, np.arange(graph.owned)
        rows, columns = np.r_[one, other, every], np.r_[other, one, every]
        order = np.lexsort((columns, rows))
        self.conductance = np.r_[graph.conductance, graph.conductance, 0 * every][order]
        starts = np.r_[0, np.cumsum(np.bincount(rows))]
        super().__init__(
            graph, graph.areas, starts, columns[order], common.IndexMap(graph.comm, graph.owned)
        )

    def stiffness(self, c: Nodal) -> Floats:
        c = np.broadcast_to(c, self.space.owned)
        entries = -self.conductance * harmonic_mean(c[self.rows], c[self.columns])
        entries[~self.apart] = -np.bincount(self.rows, entries)
        return entries


_of_mesh = lru_cache(maxsize=1)(MeshStencil)


def stencil(space: Nodes) -> Stencil:
    """That of a mesh is kept while the mesh stays the same."""
    return GraphStencil(space) if isinstance(space, Graph) else _of_mesh(space)
