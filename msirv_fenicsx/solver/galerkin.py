"""The fast path for `galerkin`: its own residual, and no Jacobian that is assembled.

Compiled loops integrate the reaction cell by cell, at the weak form's quadrature points. Newton's
corrections take the reaction's slope at the nodes, as `lumped` does, under the true mass matrix.
"""

from collections.abc import Callable
from ctypes import c_double, c_int64, c_void_p
from typing import Any

import basix
import numpy as np
import ufl
from dolfinx import fem, la
from petsc4py import PETSc

from ..arrays import Floats
from ..mesh.triangulation import triangle_areas
from ..models.base import Model, Terms
from .compiler import address
from .form import DEGREE, Forcing, measure
from .operators import Spectrum
from .space import Formula, Space
from .stencil import GalerkinStencil
from .stepper import Discretisation, Diverged, SolvedStep, Stepper
from .tuned import Tuned

LEAST_MASS = 0.24  # The mass matrix is at least a quarter of the lumped one.
STALLED = 0.7  # What is left of the residual after an iteration that is not worth another.


class Galerkin(Tuned):
    """Where those corrections stall, as beside empty land, the assembled path takes over."""

    def __init__(
        self, space: Space, model: Model, method: Discretisation, forcing: Forcing | None
    ) -> None:
        super().__init__(space, model, method, forcing)
        assert isinstance(self.stencil, GalerkinStencil)
        self.mesh = space
        self.plain: Stepper | None = None
        points, weights = basix.make_quadrature(basix.CellType.triangle, DEGREE)
        self.rule = np.column_stack([1 - points.sum(axis=1), points, weights / weights.sum()])
        """A row a quadrature point: its three barycentric coordinates, and its weight."""
        count = space.domain.topology.index_map(2).size_local
        self.cells = np.array(space.cells[:count], np.int32)
        self.areas = triangle_areas(space.triangulation.points, space.nodes[self.cells])
        layout = space.scalars.dofmap.index_map
        size = len(model.fields)
        self.state = la.vector(layout, size)
        self.sums = la.vector(layout, size + len(model.integrals))
        self.system.overlap = address(self.stencil.overlap)
        self.system.integrals = address(self.sums.array)
        table: list[Any] = [c_int64, c_void_p, c_void_p]
        self.c.integrate.argtypes = [c_void_p, c_double, *table, *table, c_void_p]

    def _sampler(self, space: Space, sources: Formula) -> Callable[[float], Floats]:
        time = fem.Constant(space.domain, 0.0)
        fields = self.model.fields
        terms = sources(ufl.SpatialCoordinate(space.domain), time)
        v = ufl.TestFunction(space.vectors(len(fields)))
        supply = sum(term * v[fields.index(name)] for name, term in terms.items())
        form = space.form(supply * measure("galerkin"))

        def sample(t: float) -> Floats:
            time.value = t
            sums = fem.assemble_vector(form)
            sums.scatter_reverse(la.InsertMode.add)
            return sums.array.reshape(-1, len(fields))[: space.owned] / space.areas[:, None]

        return sample

    def _spectrum(self) -> Spectrum:
        spectrum = super()._spectrum()
        return spectrum._replace(low=min(spectrum.low, LEAST_MASS))

    def _prepare(self, h: float, x: Floats) -> None:
        """Also the integrals of x + h reaction(x)."""
        self.state.array[: x.size] = x.reshape(-1)
        self.sums.array[:] = 0
        self.state.scatter_forward()
        self.c.integrate(
            self.pointer,
            h,
            len(self.cells),
            address(self.cells),
            address(self.areas),
            len(self.rule),
            address(self.rule),
            address(self.state.array),
            address(self.sums.array),
        )
        self.sums.scatter_reverse(la.InsertMode.add)
        by_node = self.sums.array.reshape(-1, self.sums.block_size)
        by_node[: self.space.owned] /= self.space.areas[:, None]
        super()._prepare(h, x)

    def _converged(self, snes: PETSc.SNES, iterations: int, norms: object) -> int:
        before = self.excess if iterations > 2 else np.inf
        reason = super()._converged(snes, iterations, norms)
        if not reason and self.excess > STALLED * before:
            return PETSc.SNES.ConvergedReason.DIVERGED_DTOL
        return reason

    def step(
        self, old: Floats, guess: Floats, p: Terms, t0: float, t1: float, theta: float
    ) -> SolvedStep:
        if not self.plain:
            try:
                return super().step(old, guess, p, t0, t1, theta)
            except Diverged:
                from .assembled import Assembled

                self.plain = Assembled(self.mesh, self.model, self.method, self.forcing)
                self.path = self.plain.path
        return self.plain.step(old, guess, p, t0, t1, theta)

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        if self.plain:
            self.plain.__exit__()
