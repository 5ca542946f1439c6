"""A triangulation as a distributed DOLFINx mesh, with its Lagrange space."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

import basix.ufl
import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

from ..arrays import Floats, Ints
from ..mesh.part import MeshPart
from ..mesh.triangulation import Triangulation
from ..models.base import Expr, Terms
from .compiler import compiled
from .nodes import Nodes

Formula = Callable[[Expr, Expr], Terms]
"""UFL for each field, from the position x and the time t."""


class Space(Nodes):
    """This rank's part of the mesh, as DOLFINx distributes the first rank's triangulation.

    `nodes` are points of this rank's `triangulation`. That is the whole if the rank brought the
    whole. If it brought an empty `MeshPart`, the first rank sends it the part around its nodes.
    """

    def __init__(self, triangulation: Triangulation, comm: MPI.Intracomm) -> None:
        self.comm = comm
        self.degree = triangulation.degree
        given = slice(None) if comm.rank == 0 else slice(0)  # The first rank hands over the mesh.
        self.domain = mesh.create_mesh(
            comm,
            triangulation.elements[given],
            ufl.Mesh(basix.ufl.element("Lagrange", "triangle", self.degree, shape=(2,))),
            triangulation.points[given],
        )
        self.scalars = fem.functionspace(self.domain, ("Lagrange", self.degree))
        self.cells: Ints = self.scalars.dofmap.list
        index_map = self.scalars.dofmap.index_map
        geometry = self.domain.geometry
        self.owned: int = index_map.size_local
        self.numbers: Ints = np.empty(self.owned + index_map.num_ghosts, dtype=np.int64)
        """Each local node's number in the whole mesh."""
        self.numbers[self.cells] = geometry.input_global_indices[geometry.dofmaps[0]]
        self.node_count: int = index_map.size_global

        self.triangulation = triangulation
        self.nodes = self.numbers
        wanted = self.numbers if isinstance(triangulation, MeshPart) else None
        if part := self._cut_by_first_rank(
            wanted, lambda nodes: MeshPart.around(nodes, triangulation)
        ):
            self.triangulation = part
            self.nodes = np.searchsorted(part.node_numbers, self.numbers)
        self.own = self.nodes[: self.owned]
        self.areas = self.triangulation.weights[self.own]

    @property
    def land(self) -> Floats:
        """The land that each owned node stands for. Under degree 1 that is its weight."""
        return self.areas if self.degree == 1 else self.triangulation.node_areas[self.own]

    @property
    def points(self) -> Floats:
        """Where the local nodes lie."""
        return self.triangulation.points[self.nodes]

    def _cut_by_first_rank[T](self, wanted: Ints | None, cut: Callable[[Ints], T]) -> T | None:
        """What the first rank cuts out for the nodes that this one wants, if it wants any."""
        comm = self.domain.comm  # A duplicate, so no message of the caller's can be taken for ours.
        for rank, nodes in enumerate(comm.gather(wanted) or []):
            if nodes is not None:
                comm.send(cut(nodes), rank)  # One at a time, to spare the sender's memory.
        return None if wanted is None else comm.recv(source=0)

    def scatter(self, rows: Any) -> Any:
        """From the first rank's rows for the whole mesh, those for each other rank's `MeshPart`."""
        held = self.triangulation
        wanted = held.node_numbers if isinstance(held, MeshPart) else None
        assert (wanted is None) == (self.comm.rank == 0)
        part = self._cut_by_first_rank(wanted, lambda nodes: rows[nodes])
        return rows if part is None else part

    @cached_property
    def _order(self) -> Ints:
        numbers = self.numbers[: self.owned]
        return np.argsort(np.concatenate(self.comm.gather(numbers) or [numbers]))

    @cached_property
    def _exterior(self) -> Ints:
        """This rank's facets on the boundary."""
        self.domain.topology.create_connectivity(1, 2)
        return mesh.exterior_facet_indices(self.domain.topology)

    @cached_property
    def outline(self) -> Ints:
        """The local nodes on the boundary."""
        return fem.locate_dofs_topological(self.scalars, 1, self._exterior)

    def _facets(self, edges: Ints) -> Ints:
        """Those that are among some edges, whose ends are numbered as in the whole mesh."""
        exterior = self._exterior
        corners = mesh.entities_to_geometry(self.domain, 1, exterior)[:, :2]
        ends = self.domain.geometry.input_global_indices[corners]
        as_one_number = np.array([self.node_count, 1])
        return exterior[np.isin(np.sort(ends) @ as_one_number, np.sort(edges) @ as_one_number)]

    def nodes_on(self, edges: Ints) -> Ints:
        """The local nodes on some edges of the boundary."""
        return fem.locate_dofs_topological(self.scalars, 1, self._facets(edges))

    def boundary_sides(self, edges: Ints) -> Ints:
        """Some edges of the boundary, as DOLFINx integrates over them."""
        kind = fem.IntegralType.exterior_facet
        return fem.compute_integration_domains(kind, self.domain.topology, self._facets(edges))

    def vectors(self, size: int) -> fem.FunctionSpace:
        """The space with `size` values a node, numbered as `nodes`."""
        return fem.functionspace(self.domain, ("Lagrange", self.degree, (size,)))

    def function(self, values: Floats, name: str) -> fem.Function:
        """From its values at the owned nodes."""
        function = fem.Function(self.scalars, name=name)
        function.x.array[: self.owned] = values
        function.x.scatter_forward()
        return function

    def form(self, form: ufl.Form) -> fem.Form:
        """A UFL form, compiled."""
        return compiled(fem.form, self.comm, form)

    def sampler(self, formula: Formula, fields: Sequence[str]) -> Callable[[float], Floats]:
        """A formula's values at the local nodes, as a function of time."""
        time = fem.Constant(self.domain, 0.0)
        terms = formula(ufl.SpatialCoordinate(self.domain), time)
        vector = ufl.as_vector([terms.get(field, 0) for field in fields])
        points = self.scalars.element.interpolation_points
        expression = compiled(fem.Expression, self.comm, vector, points, self.comm)
        function = fem.Function(self.vectors(len(fields)))

        def sample(t: float) -> Floats:
            time.value = t
            function.interpolate(expression)
            return function.x.array.reshape(-1, len(fields)).copy()

        return sample

    def distance(self, state: Floats, formula: Formula, fields: Sequence[str], t: float) -> Floats:
        """The L2 norm of each field's difference from a formula."""
        function = fem.Function(self.vectors(len(fields)))
        function.x.array[: state.size] = state.ravel()
        function.x.scatter_forward()
        terms = formula(ufl.SpatialCoordinate(self.domain), fem.Constant(self.domain, t))
        v = ufl.TestFunction(function.function_space)  # The test functions add up to 1.
        squares = sum((function[k] - terms[name]) ** 2 * v[k] for k, name in enumerate(fields))
        parts = fem.assemble_vector(self.form(squares * ufl.dx(degree=4 + 2 * self.degree))).array
        return np.sqrt(self.total(parts.reshape(-1, len(fields)).sum(axis=0)))


def space_for(triangulation: Triangulation, comm: MPI.Intracomm) -> Space:
    """The space on some ranks. That of one rank alone is kept while the mesh stays the same."""
    return Space(triangulation, comm) if comm.size > 1 else _alone(triangulation)


@lru_cache(maxsize=1)
def _alone(triangulation: Triangulation) -> Space:
    return Space(triangulation, MPI.COMM_SELF)
