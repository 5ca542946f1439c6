"""Who neighbours whom, and the matrix of movement: by DOLFINx on a mesh."""

from abc import ABC, abstractmethod
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import ufl
from dolfinx import common, fem, la
from numpy.typing import NDArray

from ..arrays import Floats, Ints, Nodal
from ..models.base import Expr
from .compiler import aligned
from .edges import Conductivity, harmonic_mean
from .form import measure
from .nodes import Graph, Nodes
from .space import Space

BLOCK = 32  # Nodes that the kernels take together.
SLICE = 4  # Nodes whose neighbours they read in step.


def in_blocks(table: Floats) -> Floats:
    """A row a node, as the kernels hold it: by block, column and node, and padded with zeros."""
    nodes, columns = table.shape
    padded = np.pad(table, [(0, BLOCK - nodes % BLOCK), (0, 0)])
    blocks = aligned((len(padded) // BLOCK, columns, BLOCK), np.float64)
    blocks[:] = padded.reshape(len(blocks), BLOCK, columns).mT
    return blocks


class Slices:
    """Compressed rows as sliced ELLPACK (Monakov, Lokhmotov and Avetisyan 2010).

    The rows of a slice are padded to one length and interleaved, so that their sums run side by
    side with no branch between them. A padded entry points into its slice, and has no weight.
    """

    def __init__(self, start: NDArray[np.int32], neighbour: NDArray[np.int32]) -> None:
        lengths = np.diff(start)
        nodes = len(lengths)
        longest = np.pad(lengths, (0, BLOCK - nodes % BLOCK)).reshape(-1, SLICE).max(axis=1)
        self.start = np.r_[0, SLICE * longest.cumsum()].astype(np.int32)
        """Where each slice's entries begin."""
        row = np.repeat(np.arange(nodes, dtype=np.int32), lengths)
        within_row = np.arange(len(row), dtype=np.int32) - start[row]
        self.places = self.start[row // SLICE] + SLICE * within_row + row % SLICE
        """Where each entry of the compressed rows went."""
        self.neighbour = np.repeat(np.arange(len(longest), dtype=np.int32) * SLICE, SLICE * longest)
        self.neighbour[self.places] = neighbour

    def of(self, entries: Floats, dtype: type) -> NDArray[Any]:
        """The compressed rows' entries, in this order."""
        sliced = aligned((len(self.neighbour), *entries.shape[1:]), dtype)
        sliced[self.places] = entries
        return sliced


class Stencil(ABC):
    """The rows of a rank's own nodes. Its columns may have more copies than its space."""

    moves_densities = False
    """Whether the unknown of a mixing field is X, and not X/w."""

    def __init__(
        self, space: Nodes, mass: Floats, starts: Ints, columns: Ints, index_map: common.IndexMap
    ) -> None:
        self.space = space
        self.mass = mass
        self.index_map = index_map
        self.width: int = index_map.size_local + index_map.num_ghosts
        """The number of columns."""
        self.rows = np.repeat(np.arange(space.owned, dtype=np.int32), np.diff(starts))
        self.columns = columns.astype(np.int32)
        self.apart = self.rows != self.columns
        """The entries off the diagonal."""
        self.start = (starts - np.arange(space.owned + 1)).astype(np.int32)
        self.neighbour = self.columns[self.apart]
        """With `start`, those entries in compressed rows."""
        self.slices = Slices(self.start, self.neighbour)
        self.rim = np.unique(self.rows[self.columns >= space.owned])
        """The owned nodes that border on another rank's."""
        self.reach = int(abs(self.columns - self.rows).max(initial=0)) + 128
        """No neighbour is so many nodes away."""
        self._buffer = self.vector(1)

    @abstractmethod
    def stiffness(self, c: Nodal) -> Floats:
        """The entries of the matrix of c ∇z · ∇v."""

    def vector(self, size: int, dtype: type = np.float64) -> la.Vector:
        """Room for `size` values at each column."""
        return la.vector(self.index_map, size, dtype)

    def swap_rim(self, rows: NDArray[Any], vector: la.Vector) -> NDArray[Any]:
        """Send the rim's rows through a `vector`. Returns those of other ranks' nodes, in it."""
        table = vector.array.reshape(-1, vector.block_size)
        table[self.rim] = rows.take(self.rim, axis=0)
        vector.scatter_forward()
        return table[self.space.owned :]

    def widened(self, values: Floats) -> Floats:
        """Values at the owned nodes, extended to every column."""
        self._buffer.array[: self.space.owned] = values
        self._buffer.scatter_forward()
        return self._buffer.array

    def at_ends(self, values: Nodal) -> tuple[Nodal, Nodal]:
        """For each neighbour of each node: the value at the node, and at the neighbour."""
        if not isinstance(values, np.ndarray):
            return values, values
        widened = self.widened(values[: self.space.owned])
        return widened[self.rows[self.apart]], widened[self.neighbour]

    @cached_property
    def _unit_rates(self) -> Floats:
        """The entries of the Laplacian, which every uniform way of moving shares."""
        return -self.stiffness(1.0) / self.mass[self.rows]

    def rates(self, alpha: Nodal, w: Nodal) -> Floats:
        """The entries of the matrix that takes X to ∇·(α w ∇(X/w))."""
        if np.ndim(alpha) == np.ndim(w) == 0:
            return alpha * self._unit_rates
        stiffness = self.stiffness(alpha * w)
        w = self.widened(np.broadcast_to(w, self.space.nodes.shape)[: self.space.owned])
        return -stiffness / (self.mass[self.rows] * w[self.columns])


class MeshStencil(Stencil):
    """Assembled from the weak form's own term."""

    def __init__(self, space: Space) -> None:
        self.conductivity = Conductivity(space)
        self._build(space, self.conductivity.term(*_arguments(space)) * measure("lumped"))

    def _build(self, space: Space, form: ufl.Form) -> None:
        self.form = space.form(form)
        matrix = self.matrix = fem.create_matrix(self.form)
        v = ufl.TestFunction(space.scalars)
        mass = fem.assemble_vector(space.form(v * measure("lumped")))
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
        return self._assembled(self.form)

    @cached_property
    def edges(self) -> tuple[Floats, Floats]:
        """For each neighbour of each node: the edge to it, and its weight over the node's land."""
        assert isinstance(self.space, Space)
        sides = [there - here for here, there in map(self.at_ends, self.space.points.T)]
        return np.column_stack(sides), self.rates(1.0, 1.0)[self.apart]

    def _assembled(self, form: fem.Form) -> Floats:
        self.matrix.set_value(0.0)
        fem.assemble_matrix(self.matrix, form)
        self.matrix.scatter_reverse()
        return self.matrix.data[: len(self.rows)]


class GraphStencil(Stencil):
    """A flux between the two ends of each edge."""

    def __init__(self, graph: Graph) -> None:
        one, other = graph.edges.T
        every = np.arange(graph.owned)
        rows = np.r_[one, other, every]
        columns = np.r_[other, one, every]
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


class GalerkinStencil(MeshStencil):
    """That scheme's own mixing term; and `overlap`, its mass matrix over each row's area."""

    moves_densities = True

    def __init__(self, space: Space) -> None:
        self.weight = fem.Function(space.scalars)
        z, v = _arguments(space)
        self.conductivity = Conductivity(space)
        dx = measure("galerkin")
        self._build(space, self.conductivity.mixing(z, self.weight, v) * dx)
        overlap = self._assembled(space.form(z * v * dx)) / self.mass[self.rows]
        self.overlap = self.slices.of(overlap[self.apart], np.float32)

    def rates(self, alpha: Nodal, w: Nodal) -> Floats:
        self.weight.x.array[:] = w
        return -self.stiffness(alpha) / self.mass[self.rows]


def _arguments(space: Space) -> tuple[Expr, Expr]:
    return ufl.TrialFunction(space.scalars), ufl.TestFunction(space.scalars)


@lru_cache(maxsize=1)
def _of_mesh(space: Space, scheme: str) -> Stencil:
    return GalerkinStencil(space) if scheme == "galerkin" else MeshStencil(space)


def stencil(space: Nodes, scheme: str) -> Stencil:
    """That of a mesh is kept while the mesh stays the same."""
    return GraphStencil(space) if isinstance(space, Graph) else _of_mesh(space, scheme)
