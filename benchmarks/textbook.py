"""The first steps as a FEniCSx tutorial would take them: one five-field space, with residual and
Jacobian assembled, and factored by MUMPS, at every Newton iteration."""

from collections.abc import Callable
from time import process_time
from typing import Any

from mpi4py import MPI  # isort: skip

import basix.ufl
import numpy as np
import season
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import NonlinearProblem
from season import ALPHA_H, ALPHA_M, BETA, DT, GROWTH, SIGMA

STEPS = 10
MUMPS = {"ksp_type": "preonly", "pc_type": "lu", "pc_factor_mat_solver_type": "mumps"}

type Change = Callable[[Any, Any], Any]
"""The integrand of the right-hand sides, from the fields and the test functions."""


def msirv(u: Any, v: Any) -> Any:
    """Before vaccination begins."""
    lam = fem.Constant(u.function_space.mesh, season.vaccination(0))
    M, S, I, _, _ = u
    ill = BETA * M * S
    reaction = [GROWTH * M, -ill - lam * S, ill - SIGMA * I, SIGMA * I, lam * S]
    return sum(
        reaction[k] * v[k] - alpha * ufl.dot(ufl.grad(u[k]), ufl.grad(v[k]))
        for k, alpha in enumerate([ALPHA_M, *[ALPHA_H] * 4])
    )


def solve(points: Any, cells: Any, state: Any, change: Change, steps: int) -> tuple[Any, float]:
    """The last state, by field and node; and the seconds that a step takes."""
    triangle = ufl.Mesh(basix.ufl.element("Lagrange", "triangle", 1, shape=(2,)))
    domain = mesh.create_mesh(MPI.COMM_SELF, cells, triangle, points)
    space = fem.functionspace(domain, ("Lagrange", 1, (len(state),)))
    nodes = np.empty(len(points), dtype=int)
    nodes[space.dofmap.list] = domain.geometry.input_global_indices[domain.geometry.dofmaps[0]]
    new = fem.Function(space)
    old = fem.Function(space)
    v = ufl.TestFunction(space)
    dx = ufl.dx(metadata={"quadrature_degree": 1, "quadrature_rule": "vertex"})
    problem = NonlinearProblem(
        (ufl.dot(new - old, v) - DT / 2 * (change(new, v) + change(old, v))) * dx,
        new,
        petsc_options_prefix="textbook_",
        petsc_options=MUMPS | {"snes_rtol": season.TOLERANCE, "snes_linesearch_type": "none"},
    )
    new.x.array[:] = state.T[nodes].ravel()
    for step in range(steps):
        if step == 1:  # The first step also analyses the matrix, which a season would spread thin.
            start = process_time()
        old.x.array[:] = new.x.array
        problem.solve()
    seconds = (process_time() - start) / (steps - 1)
    return new.x.array.reshape(-1, len(state))[np.argsort(nodes)].T, seconds


if __name__ == "__main__":
    last, seconds = solve(*season.problem(), msirv, STEPS)
    season.answer(last, STEPS, seconds * STEPS)
