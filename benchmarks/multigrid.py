"""Would PETSc's multigrid beat the sweeps? python benchmarks/multigrid.py

A deep correction in the first days of `seropedica` is timed as the solver makes it, for all
fields. Conjugate gradients with multigrid then gain as much for the susceptible alone, without
reactions, and with the set-up off the clock.
"""

from time import perf_counter
from timeit import repeat
from unittest.mock import patch

from petsc4py import PETSc
from scipy import sparse

from msirv_fenicsx import Simulation
from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.solver.sweeps import DEEPEST
from msirv_fenicsx.solver.tuned import AIM, Tuned

APPLY = Tuned.apply


def diffusion(stepper: Tuned) -> PETSc.Mat:
    """The symmetric matrix of a step in which the susceptible only move."""
    way = stepper.ways.index(stepper.model.movement["S"])
    rates = stepper.operators
    h = stepper.h
    step = sparse.diags_array(1 + h * rates.outflow[:, way]) - rates.arrivals(way, h)
    matrix = (sparse.diags_array(stepper.stencil.mass) @ step).tocsr()
    return PETSc.Mat().createAIJ(matrix.shape, csr=(matrix.indptr, matrix.indices, matrix.data))


def multigrid(matrix: PETSc.Mat, right: Floats, kind: str) -> float:
    """Seconds for a solve, the best of four."""
    solver = PETSc.KSP().create()
    b, x = matrix.createVecs()
    b.array[:] = right
    solver.setOperators(matrix)
    solver.setType("cg")
    solver.pc.setType(kind)
    solver.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
    solver.setTolerances(DEEPEST)
    seconds = min(repeat(lambda: solver.solve(b, x), number=1, repeat=4))
    if not solver.is_converged:
        raise SystemExit(f"{kind} did not converge.")
    return seconds


def compare(size: float) -> None:
    """Print the time of each kind of multigrid over that of the sweeps."""
    deep: list[tuple[float, Floats, Tuned]] = []

    def timed(self: Tuned, pc: PETSc.PC, residual: PETSc.Vec, correction: PETSc.Vec) -> None:
        start = perf_counter()
        APPLY(self, pc, residual, correction)
        if AIM / self.excess <= DEEPEST:
            by_block = self.arrays["right"][:, self.model.fields.index("S")]
            rest = by_block.ravel()[: self.space.owned]
            deep.append((perf_counter() - start, self.stencil.mass * rest, self))

    settings = {"domain.mesh_size": size}
    with patch.object(Tuned, "apply", timed), Simulation("seropedica", settings) as season:
        for day in season:
            if day.number == 5:
                break
        ours, right, stepper = deep[-1]
        matrix = diffusion(stepper)
    ratios = (f"{k} × {multigrid(matrix, right, k) / ours:.1f}" for k in ("gamg", "hypre"))
    print(f"{len(right):,} nodes: sweeps {ours * 1e3:.0f} ms;", ", ".join(ratios))


if __name__ == "__main__":
    compare(0.0468)
    compare(0.0255)
