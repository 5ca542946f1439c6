"""Sparse linear systems in PETSc, with a preconditioner that suits their stiffness.

A time step's matrix is mostly its mass matrix, and an incomplete LU then serves in a few cheap
iterations. Their number grows as the mesh is refined, and that of algebraic multigrid does not. So
multigrid takes over once it would cost less.
"""

import numpy as np
from petsc4py import PETSc

from ..arrays import Floats

MOST_WITH_ILU = 40  # Iterations. So many cost about as much as a solve with multigrid.
MOST_ITERATIONS = 500


class LinearSolver:
    """GMRES for one matrix, which it frees. Every rank makes the same calls."""

    def __init__(self, matrix: PETSc.Mat, multigrid: bool = False) -> None:
        self.matrix = matrix
        self.x, self.b = matrix.createVecs()
        self.ksp = PETSc.KSP().create(matrix.comm)
        self.ksp.setOperators(matrix)
        self.ksp.setType("gmres")
        self.ksp.setGMRESRestart(MOST_WITH_ILU)
        self._precondition(multigrid)

    def _precondition(self, multigrid: bool) -> None:
        self.multigrid = multigrid
        self.ksp.pc.setType("gamg" if multigrid else "bjacobi")
        self.ksp.setTolerances(max_it=MOST_ITERATIONS if multigrid else MOST_WITH_ILU)

    def solve(self, right: Floats, tolerance: float) -> Floats:
        """At this rank's rows, to a relative tolerance. If it fails, all is NaN."""
        self.b.array[:] = right
        self.ksp.setTolerances(rtol=tolerance)
        self.ksp.solve(self.b, self.x)
        reason = self.ksp.getConvergedReason()
        if reason == PETSc.KSP.ConvergedReason.DIVERGED_MAX_IT and not self.multigrid:
            self._precondition(multigrid=True)
            return self.solve(right, tolerance)
        return self.x.array.copy() if reason > 0 else np.full(len(right), np.nan)

    def destroy(self) -> None:
        for held in self.ksp, self.x, self.b, self.matrix:
            held.destroy()
