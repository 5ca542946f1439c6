"""The fast path for `lumped`: the same equations, with nothing assembled in a step.

Under vertex quadrature the reaction acts node by node, and movement is a fixed sparse operator.
PETSc SNES runs Newton's method on compiled residuals. Each correction is solved by Chebyshev
sweeps over the nodes' exact Jacobian blocks, which take in stiff, fully coupled reactions.
"""

from ctypes import c_double, c_float, c_void_p
from math import acosh, ceil
from typing import Any

import numpy as np
from petsc4py import PETSc

from ..geometry.triangulation import Floats
from ..models.base import Model, Terms
from .codegen import kernel_source, movements
from .compiler import address, library
from .form import Forcing, census
from .operators import Operators, stencil
from .space import Space
from .stepper import Method, Step, Stepper

OPTIONS = {"snes_converged_reason", "snes_max_it", "snes_monitor", "snes_view"}
"""The PETSc options that apply here. Others concern a matrix, which this path never forms."""
AIM = 0.5  # Sweeps aim at this share of the tolerance, so that one Newton iteration is the rule.
DEEPEST = 1e-5  # The most that one correction, in single precision, is asked to gain.
MOST_SWEEPS = 20_000
_REASON = PETSc.SNES.ConvergedReason


class Tuned(Stepper):
    """Solves x − θΔt (movement + reaction)(x) = base, where base is the step's explicit part."""

    def __init__(self, space: Space, model: Model, method: Method, forcing: Forcing | None) -> None:
        super().__init__(space, model, method, forcing)
        source, self.names, factors = kernel_source(model)
        self.c = library(source)
        self.c.euler.argtypes = [c_void_p, c_double, *[c_void_p] * 6]
        self.c.factor.argtypes = [c_void_p, c_double, c_double, *[c_void_p] * 4]
        self.c.sweep.argtypes = [c_void_p, *[c_float] * 4, *[c_void_p] * 3]
        self.sources = space.sampler(forcing.sources, model.fields) if forcing else None
        self.stencil, self.ways = stencil(space), movements(model)

        nodes, size = self.shape = space.owned, len(model.fields)
        self.fixed = np.zeros(nodes, dtype=bool)
        if self.boundary:
            self.fixed[space.outline[space.outline < nodes]] = True
        self.free = ~self.fixed
        self.base, self.carried = np.empty(self.shape), np.empty((nodes, 2))
        self.factors = np.empty((nodes, factors), dtype=np.float32)
        self.right = np.empty(self.shape, dtype=np.float32)
        self.iterates = [self.stencil.vector(size, np.float32) for _ in range(2)]
        self.copies = self.stencil.vector(size)
        self.shared = (self.stencil.rim[:, None] * size + np.arange(size)).ravel()
        self.sizes = np.zeros((2, size))
        self.uniform = np.zeros(len(self.names))
        self.system = np.zeros(9 + 2 * len(self.names), dtype=np.int64)  # The kernels' System.
        self.held: dict[str, Any] = {}

        self.x = PETSc.Vec().createMPI((nodes * size, None), comm=space.comm)
        self.f = self.x.duplicate()
        self.jacobian = PETSc.Mat().createConstantDiagonal((self.x.sizes,) * 2, 1, space.comm)
        self.snes = PETSc.SNES().create(space.comm)
        self.snes.setFunction(self._residual, self.f)
        self.snes.setJacobian(lambda *_: None, self.jacobian)  # `apply` factors as it goes.
        self.snes.setConvergenceTest(self._converged)
        self.snes.ksp.setType("preonly")
        self.snes.ksp.pc.setType("python")
        self.snes.ksp.pc.setPythonContext(self)
        self.configure({"snes_linesearch_type": "none", "snes_max_it": 25})

    def step(
        self, old: Floats, guess: Floats, p: Terms, t0: float, t1: float, theta: float
    ) -> Step:
        """Solve in place of `guess`."""
        self._take(p)
        self.h, explicit = theta * (t1 - t0), (1 - theta) * (t1 - t0)
        self.low, self.high = self.operators.spectrum(round(self.h, 9), self.free)
        self.tallies = np.empty_like(self.carried)
        self._euler(explicit, old, None, self.base, self.carried)
        if self.sources:
            self.base += (explicit * self.sources(t0) + self.h * self.sources(t1))[: len(old)]
        if self.boundary:
            guess[self.fixed] = self.boundary(t1)[: len(old)][self.fixed]
        self.x.placeArray(guess)
        try:
            self.snes.solve(None, self.x)
        finally:
            self.x.resetArray()
        self.check(self.sizes[1])
        return Step(guess, self.tallies, self.admitted)

    def _take(self, p: Terms) -> None:
        """Point the kernels at the coefficients, and assemble if the movement has changed."""
        if any(p[way.diffusivity] is not self.held.get(way.diffusivity) for way in self.ways):
            ways = [(p[way.diffusivity], census(way, p)) for way in self.ways]
            new = self.operators = Operators(self.stencil, ways)
            rows = self.stencil.start, self.stencil.neighbour, new.inflow, new.rough_inflow
            nodal = new.outflow, self.fixed, self.copies.array, self.factors
            self.system[:9] = self.shape[0], *map(address, rows + nodal)
        pointers, varies = self.system[9:].reshape(2, -1)
        for k, name in enumerate(self.names):
            if (value := p[name]) is self.held.get(name):
                continue
            if isinstance(value, np.ndarray):
                pointers[k], varies[k] = address(value), -1
            else:
                pointers[k], varies[k], self.uniform[k] = address(self.uniform) + 8 * k, 0, value
        self.held = dict(p)

    def _euler(self, h: float, x: Floats, base: Any, out: Floats, tallies: Floats) -> None:
        if self.space.comm.size > 1:
            self.copies.array[self.shared] = x.reshape(-1)[self.shared]
            self.copies.scatter_forward()
        arrays = out, self.carried, tallies, self.sizes
        self.c.euler(address(self.system), h, address(x), base, *map(address, arrays))

    def _residual(self, snes: Any, x: Any, f: Any) -> None:
        self._euler(-self.h, x.array_r, address(self.base), f.array_w, self.tallies)

    def _converged(self, snes: Any, iterations: int, norms: Any) -> int:
        """Every field, at every node, within the tolerance of that field's largest value."""
        worst, largest = self.space.largest(self.sizes)
        if not np.isfinite(self.sizes).all():
            return _REASON.DIVERGED_FUNCTION_NANORINF
        self.admitted = self.noise(largest, self.h * self.operators.fastest.max())
        self.excess = float((worst / self.admitted).max())
        if self.excess == 0 or (iterations and self.excess <= 1):
            return _REASON.CONVERGED_FNORM_RELATIVE
        return _REASON.DIVERGED_MAX_IT if iterations >= snes.max_it else _REASON.ITERATING

    def apply(self, pc: Any, residual: Any, correction: Any) -> None:
        """Newton's correction, by as many sweeps as the residual and the spectrum call for."""
        gain, radius = 2 / (self.high + self.low), (self.high - self.low) / (self.high + self.low)
        reduction = min(max(AIM / self.excess, DEEPEST), 0.2)
        sweeps = min(ceil(acosh(1 / reduction) / acosh(1 / max(radius, 1e-9))), MOST_SWEEPS)

        system, right, (now, before) = address(self.system), address(self.right), self.iterates
        state, rest = address(self.x.array_r), address(residual.array_r)
        self.c.factor(system, self.h, gain, state, rest, right, address(now.array))
        before.array[:] = 0
        omega = 2.0
        for _ in range(sweeps - 1):
            omega = 1 / (1 - radius**2 * omega / 4)
            now.scatter_forward()
            weights = omega * gain, omega * (1 - gain), 1 - omega
            self.c.sweep(system, self.h, *weights, right, address(now.array), address(before.array))
            now, before = before, now
        correction.array_w[:] = now.array[: self.right.size]

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        for held in self.x, self.f, self.jacobian:
            held.destroy()
