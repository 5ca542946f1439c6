"""The fast path for `lumped`: the same equations, with nothing assembled in a step.

Under vertex quadrature the reaction acts node by node, and movement is a fixed sparse operator.
PETSc SNES runs Newton's method on compiled residuals. Each correction is solved by Chebyshev
sweeps over the nodes' exact Jacobian blocks, which take in stiff, fully coupled reactions.
"""

import ctypes
from collections.abc import Callable
from ctypes import c_double, c_float, c_int64, c_void_p
from math import prod

import numpy as np
from petsc4py import PETSc

from ..arrays import Floats
from ..models.base import Model, Names, Terms
from ..models.symbols import COORDINATES, TIME
from ..models.wind import WIND
from .codegen import kernel_source, movements
from .compiler import address, aligned, library
from .form import Forcing, at_nodes, mixing_weight, read_by_movement
from .nodes import Nodes
from .operators import Diffusion, Operators, Spectrum
from .space import Formula, Space
from .stencil import BLOCK, in_blocks, stencil
from .stepper import NEWTON_ITERATIONS, Discretisation, SolvedStep, Stepper
from .sweeps import FOR_ALL, neighbours, plan
from .windy import Windy

OPTIONS = {"snes_converged_reason", "snes_max_it", "snes_monitor", "snes_view"}
"""The PETSc options that apply here. Others concern a matrix, which this path never forms."""
AIM = 0.5  # Sweeps aim at this share of the tolerance, so that one Newton iteration is the rule.
SHALLOWEST = 0.2  # The least that a correction is asked to gain.
PIPELINE_DEPTH = 16  # More sweeps than this, one behind another, would outgrow the cache.


def _system(coefficients: int) -> ctypes.Structure:
    """An empty `System` of kernels.c."""
    movement = "start", "neighbour", "inflow", "rough_inflow", "outflow", "fixed", "copies"
    work = "overlap", "integrals", "base", "sizes", "factors", "right"

    class System(ctypes.Structure):
        _fields_ = (
            ("nodes", c_int64),
            ("reach", c_int64),
            *((name, c_void_p) for name in (*movement, *work)),
            *((name, c_void_p * 2) for name in ("rows", "still")),
            *((name, c_void_p) for name in ("level", "first_beside", "beside")),
            ("coefficient", c_void_p * coefficients),
            ("uniform", c_double * coefficients),
        )

    return System()


class Tuned(Stepper):
    """Solves x − θΔt (movement + reaction)(x) = base, where base is the step's explicit part."""

    path = "compiled"
    transposed = False
    """Whether movement runs as in the adjoint equations."""

    def __init__(
        self, space: Nodes, model: Model, method: Discretisation, forcing: Forcing | None
    ) -> None:
        super().__init__(space, model, method, forcing)
        self._load_kernels()
        self.timed = TIME in self.names and TIME not in model.parameters
        self.read = {*self.names, *read_by_movement(model)} - {*COORDINATES, *[TIME] * self.timed}
        self.places: dict[str, Floats] = {}
        if COORDINATES[0] in self.names:
            assert isinstance(space, Space)
            self.places = dict(zip(COORDINATES, space.points.T.copy(), strict=True))
        self.stencil = stencil(space, method.scheme)
        self.ways = movements(model)
        self.blown = [way.blown for way in self.ways]
        self.operators = self.without_wind = Operators(self.stencil, [])
        self.shape = space.owned, len(model.fields)

        self.fixed = np.zeros(space.owned, dtype=bool)
        """The nodes that have Dirichlet data."""
        self.sources = None
        if forcing:
            assert isinstance(space, Space)
            self.sources = forcing.sources and self._sampler(space, forcing.sources)
            self.fixed[space.outline[space.outline < space.owned]] = bool(self.boundary)
        self.free = ~self.fixed
        self._allocate()
        self._create_snes()

    def _load_kernels(self) -> None:
        self.source = kernel_source(self.model, self.method.scheme == "galerkin")
        self.names = self.source.coefficients
        self.c = library(self.source.text)
        self.c.begin.argtypes = [c_void_p, c_double, c_void_p]
        self.c.residual.argtypes = [c_void_p, c_double, *[c_void_p] * 3]
        self.c.factor.argtypes = [c_void_p, *[c_double] * 3, c_void_p, c_void_p]
        self.c.spread_levels.argtypes = [c_void_p, c_float]
        self.c.sweeps.argtypes = [c_void_p, c_float, c_int64, c_int64, c_void_p, c_void_p]

    def _allocate(self) -> None:
        """The arrays that the kernels work in, and the `System` that points at them."""
        nodes, size = self.shape
        blocks = nodes // BLOCK + 1
        stencil = self.stencil
        integrals = len(self.model.integrals)
        self.tallies = np.empty((integrals, nodes))
        self.base = aligned((blocks, size + integrals, BLOCK), np.float64)
        """The explicit part of each field's step, and of each of the model's integrals."""
        self.sizes = np.zeros((2, size))
        """Each field's largest residual, then its largest value."""
        self.level = np.ones(blocks + 1, np.float32)  # The last, of other ranks, stays 1.
        first_beside, beside = neighbours(stencil)
        self.arrays = {
            "start": stencil.slices.start,
            "neighbour": stencil.slices.neighbour,
            "base": self.base,
            "sizes": self.sizes,
            "factors": aligned((blocks, self.source.factors, BLOCK), np.float32),
            "right": aligned((blocks, size, BLOCK), np.float32),
            "level": self.level,
            "first_beside": first_beside,
            "beside": beside,
        }
        still = size - len(self.model.movement)
        self.still = [aligned((blocks, still, BLOCK), np.float32) for _ in range(2)]
        self.rows = [aligned((stencil.width, self.source.row), np.float32) for _ in range(2)]
        if self.space.comm.size > 1:
            self.copies = stencil.vector(size)
            self.arrays["copies"] = self.copies.array
            self.row_copies = stencil.vector(max(self.source.row, 1), np.float32)

        system = self.system = _system(len(self.names))
        system.nodes = nodes
        system.reach = stencil.reach
        for name, array in self.arrays.items():
            setattr(system, name, address(array))
        system.rows[:] = [address(array) for array in self.rows]
        system.still[:] = [address(array) for array in self.still]
        system.fixed = address(self.fixed) if self.boundary else None
        self.pointer = ctypes.addressof(system)

    def _create_snes(self) -> None:
        """Newton's method, with our residual, our test, and `apply` as its linear solver."""
        comm = self.space.comm
        self.x = PETSc.Vec().createMPI((prod(self.shape), None), comm=comm)
        self.f = self.x.duplicate()
        self.jacobian = PETSc.Mat().createConstantDiagonal((self.x.sizes,) * 2, 1, comm)
        self.snes = PETSc.SNES().create(comm)
        self.snes.setFunction(self._residual, self.f)
        self.snes.setJacobian(lambda *_: None, self.jacobian)
        self.snes.setConvergenceTest(self._converged)
        self.snes.ksp.setType("preonly")
        self.snes.ksp.pc.setType("python")
        self.snes.ksp.pc.setPythonContext(self)
        self.configure(
            {
                "snes_linesearch_type": "none",
                "snes_lag_jacobian": -2,  # Only once, as `apply` factors as it goes.
                "snes_max_it": NEWTON_ITERATIONS,
                "snes_linesearch_norms": "snes_monitor" in self.method.petsc,  # Their only reader.
            }
        )

    def _sampler(self, space: Space, sources: Formula) -> Callable[[float], Floats]:
        """What source terms add at each node, as a function of time."""
        return space.sampler(sources, self.model.fields)

    def _spectrum(self) -> Spectrum:
        """Bounds on the eigenvalues of the Jacobian over its nodes' blocks."""
        return self.operators.spectrum(round(self.h, 9), self.free)

    def step(
        self, old: Floats, guess: Floats, p: Terms, t0: float, t1: float, theta: float
    ) -> SolvedStep:
        """Solve in place of `guess`."""
        old = np.ascontiguousarray(old, dtype=np.float64)
        guess = np.ascontiguousarray(guess, dtype=np.float64)
        self._take(self._values(p, (t0 + t1) / 2))
        self.h = theta * (t1 - t0)
        explicit = (1 - theta) * (t1 - t0)
        self.low, self.high, self.skew = self._spectrum()
        self.tallies = np.empty_like(self.tallies)
        self._prepare(explicit, old)
        self.c.begin(self.pointer, explicit, address(old))
        if self.sources:
            supply = explicit * self.sources(t0) + self.h * self.sources(t1)
            self.base[:, : old.shape[1]] += in_blocks(supply[: len(old)])
        if self.boundary:
            guess[self.fixed] = self.boundary(t1)[: len(old)][self.fixed]
        self.x.placeArray(guess)
        try:
            self.snes.solve(None, self.x)
        finally:
            self.x.resetArray()
        self.check(self.largest)
        return self.solved(guess, self.tallies.T, self.admitted)

    def explicit(self, x: Floats, p: Terms, t: float, h: float) -> tuple[Floats, Floats]:
        """x + h (movement + reaction)(x); and h times the rate of each integral, a row each."""
        self._take(self._values(p, t))
        self._prepare(h, x)
        self.c.begin(self.pointer, h, address(x))
        terms = self.base.transpose(1, 0, 2).reshape(self.base.shape[1], -1)[:, : len(x)]
        return terms[: x.shape[1]].T, terms[x.shape[1] :]

    def _values(self, p: Terms, t: float) -> Names:
        values = at_nodes(p, self.read, len(self.space.nodes))
        vars(values).update(self.places)
        if self.timed:
            values.t = float(t)
        return values

    def _take(self, p: Names) -> None:
        """Point the kernels at the coefficients, and assemble if the movement has changed.

        Nothing is taken on trust from the last step: a caller may change an array in place.
        """
        system = self.system
        ways = [Diffusion(getattr(p, way.diffusivity), mixing_weight(way, p)) for way in self.ways]
        new = self.operators
        if not self.without_wind.serves(ways):
            new = self.without_wind = Operators(self.stencil, ways)
        if any(self.blown):
            wind = [getattr(p, name) for name in WIND]
            if not (isinstance(new, Windy) and new.wind == wind):
                new = Windy(self.without_wind, self.blown, wind, self.transposed)
        if new is not self.operators:
            self.operators = new
            system.inflow = address(new.inflow)
            system.rough_inflow = address(new.rough_inflow)
            system.outflow = address(new.outflow_in_blocks)
        values = [getattr(p, name) for name in self.names]
        system.uniform[:] = [value if type(value) is float else 0.0 for value in values]
        system.coefficient[:] = [None if type(v) is float else address(v) for v in values]
        self.held = p  # The arrays must outlive the step.

    def _prepare(self, h: float, x: Floats) -> None:
        """What a kernel needs for x + h (movement + reaction)(x): x at other ranks' nodes."""
        if self.space.comm.size > 1:
            self.stencil.swap_rim(x.reshape(self.shape), self.copies)

    def _residual(self, snes: PETSc.SNES, x: PETSc.Vec, f: PETSc.Vec) -> None:
        state = x.array_r
        self._prepare(-self.h, state)
        self.c.residual(self.pointer, self.h, *map(address, (state, f.array_w, self.tallies)))

    def _converged(self, snes: PETSc.SNES, iterations: int, norms: object) -> int:
        return self.verdict(self.sizes, iterations, self.h * self.operators.stiffness)

    def apply(self, pc: PETSc.PC, residual: PETSc.Vec, correction: PETSc.Vec) -> None:
        """Newton's correction, by as many sweeps as the residual and the spectrum call for."""
        reduction = min(AIM / self.excess, SHALLOWEST)
        gain, weights, decay = plan(self.low, self.high, reduction, self.skew)
        top = self.excess * self.method.tolerance if len(weights) > FOR_ALL and not self.skew else 0
        vectors = self.x.array_r, residual.array_r
        self.c.factor(self.pointer, self.h, gain, top, *map(address, vectors))
        if top:
            self.c.spread_levels(self.pointer, decay)

        shared = self.space.comm.size > 1
        train = 1 if shared else PIPELINE_DEPTH  # Ranks swap their rims before each.
        for done in range(0, max(len(weights), 1), train):
            count = min(train, len(weights) - done)
            if shared and count:
                rows = self.rows[done % 2]
                rows[self.space.owned :] = self.stencil.swap_rim(rows, self.row_copies)
            out = address(correction.array_w) if done + count == len(weights) else None
            self.c.sweeps(self.pointer, self.h, done, count, address(weights), out)

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        for held in self.x, self.f, self.jacobian:
            held.destroy()
