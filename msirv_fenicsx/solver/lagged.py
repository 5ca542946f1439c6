"""The assembled path as a run takes it, where the compiled loops do not apply.

The problem is that of `Assembled`. Newton's method starts from the predicted state, and keeps its
Jacobian from step to step for as long as that still converges fast. A step is accepted by the
same test as on the compiled path.
"""

from collections.abc import Collection, Mapping
from math import inf, isclose

import numpy as np
from petsc4py import PETSc
from scipy import sparse

from ..arrays import Floats
from ..models.base import Terms
from .assembled import Assembled
from .linear import LinearSolver
from .pointwise import coefficients_read
from .stepper import NEWTON_ITERATIONS, Diverged, SolvedStep

SLOW = 0.2  # What is left of the residual after an iteration that calls for a new Jacobian.
PATIENCE = 6  # So do so many iterations in a step.
SAME_STEP = 0.1  # And so does a change in the step's length by this share.
AIM = 0.1  # A correction aims at this share of the tolerance,
DEEPEST = 1e-4  # but an old Jacobian is not worth a deeper solve than this.


def _without_zeros(matrix: PETSc.Mat) -> PETSc.Mat:
    """DOLFINx couples every field with every other at each neighbour, and most of that is 0."""
    whole = matrix.convert("aij", PETSc.Mat())
    starts, columns, values = whole.getValuesCSR()
    whole.destroy()
    first, last = matrix.getOwnershipRange()
    rows = sparse.csr_array((values, columns, starts), (last - first, matrix.size[1]))
    rows.eliminate_zeros()
    csr = rows.indptr, rows.indices, rows.data
    return PETSc.Mat().createAIJ(matrix.sizes, matrix.block_size, csr=csr, comm=matrix.comm)


class Lagged(Assembled):
    """Coefficients count as uniform until one is seen to vary. The form is then made again."""

    linear: LinearSolver | None = None
    h = inf

    def _uniform_at_first(self) -> Collection[str]:
        return coefficients_read(self.model) - {"N"}

    def _build(self, uniform: Collection[str]) -> None:
        super()._build(uniform)
        self.stale = True
        matrix, _, self._assembler = self.snes.getJacobian()
        self.snes.setJacobian(self._jacobian, matrix)
        self.snes.setConvergenceTest(self._converged)
        self.snes.ksp.pc.setPythonContext(self)

    def _defaults(self) -> Mapping[str, object]:
        return {
            "snes_linesearch_type": "none",
            "snes_max_it": NEWTON_ITERATIONS,
            "ksp_type": "preonly",
            "pc_type": "python",
        }

    def step(
        self, old: Floats, guess: Floats, p: Terms, t0: float, t1: float, theta: float
    ) -> SolvedStep:
        form = self.form
        if varying := {name for name in form.read if name in form.uniform and np.ndim(p[name])}:
            self._free()
            self._build({*form.uniform} - varying)
        h = theta * (t1 - t0)
        self.stale |= not isclose(h, self.h, rel_tol=SAME_STEP)
        self.h = h
        # Below zero a diffusivity that depends on the density may be negative.
        start = np.maximum(guess, np.minimum(old, 0))
        try:
            step = self._solve(old, start, p, t0, t1, theta)
        except Diverged:
            self.stale = True
            raise
        if self.space.degree == 1:
            # What is left of the residual is within the tolerance. Taking it off conserves mass.
            step.state[:] -= self._residual()
        return step

    def _residual(self) -> Floats:
        """The last that Newton's method found, as a density."""
        by_node = self.snes.getFunction()[0].array_r.reshape(-1, len(self.model.fields))
        return by_node / self.space.land[:, None]

    def _jacobian(self, snes: PETSc.SNES, x: PETSc.Vec, matrix: PETSc.Mat, _: PETSc.Mat) -> None:
        if not self.stale:
            return
        assemble, arguments, keywords = self._assembler
        assemble(snes, x, matrix, matrix, *arguments, **keywords)
        multigrid = False
        if self.linear:
            multigrid = self.linear.multigrid
            self.linear.destroy()
        self.linear = LinearSolver(_without_zeros(matrix), multigrid)
        # It solves for densities, as the shares of mixing fields differ from those by far.
        self.linear.x.array[:] = self._units = 1 / self.form.scales[: self.space.owned].ravel()
        self.linear.matrix.diagonalScale(R=self.linear.x)
        self.stale = False

    def _converged(self, snes: PETSc.SNES, iterations: int, norms: object) -> int:
        scales = self.form.scales[: self.space.owned]
        state = snes.getSolution().array_r.reshape(scales.shape) * scales
        sizes = np.abs([self._residual().T, state.T]).max(axis=2, initial=0)
        before = self.excess if iterations else inf
        reason = self.verdict(np.nan_to_num(sizes, nan=inf, posinf=inf), iterations)
        if not reason and (self.excess > SLOW * before or iterations >= PATIENCE):
            self.stale = True
        return reason

    def apply(self, pc: PETSc.PC, residual: PETSc.Vec, correction: PETSc.Vec) -> None:
        """Newton's correction."""
        assert self.linear
        tolerance = np.clip(AIM / self.excess, DEEPEST, AIM)
        correction.array_w[:] = self._units * self.linear.solve(residual.array_r, tolerance)

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        if self.linear:
            self.linear.destroy()
