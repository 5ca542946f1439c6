"""The plain path: the weak form as a DOLFINx nonlinear problem."""

import numpy as np
from dolfinx import fem, la
from dolfinx.fem.petsc import NonlinearProblem

from ..arrays import Floats
from ..models.base import Model, Terms
from .form import Forcing, WeakForm, at_nodes, read_by_movement
from .space import Space
from .stepper import NEWTON_ITERATIONS, Discretisation, SolvedStep, Stepper


class Assembled(Stepper):
    """Assembles the residual and the Jacobian cell by cell. Serves both schemes."""

    def __init__(
        self, space: Space, model: Model, method: Discretisation, forcing: Forcing | None
    ) -> None:
        super().__init__(space, model, method, forcing)
        form = self.form = WeakForm(
            space, model, method.scheme, forcing.sources if forcing else None
        )
        self.tallies = space.form(form.tallies)
        self.given = fem.Function(form.new.function_space)
        self.problem = NonlinearProblem(
            space.form(form.residual),
            form.new,
            J=space.form(form.jacobian),
            bcs=[fem.dirichletbc(self.given, space.outline)] if self.boundary else [],
            petsc_options_prefix="unused_",
            kind="baij" if "pc_type" not in method.petsc else None,
        )
        self.snes = self.problem.solver
        self.configure(
            {
                "snes_linesearch_type": "none",
                "snes_max_it": NEWTON_ITERATIONS,
                "snes_rtol": method.tolerance,
                "snes_stol": method.tolerance / 100,
                "ksp_type": "gmres",  # With PETSc's default, an incomplete LU on each rank.
                "ksp_gmres_restart": 100,
                "ksp_rtol": method.tolerance / 100,
            }
        )

    def step(
        self, old: Floats, guess: Floats, p: Terms, t0: float, t1: float, theta: float
    ) -> SolvedStep:
        """Newton starts from the old state, as its tolerance is relative to the step's change."""
        form = self.form
        owned = self.space.owned
        names = {*vars(form.p), *read_by_movement(self.model)}
        scales = form.set(at_nodes(p, names, len(self.space.nodes)))
        form.t0.value = t0
        form.t1.value = t1
        form.theta.value = theta
        for function in form.old, form.new:
            function.x.array[: old.size] = (old / scales[:owned]).ravel()
            function.x.scatter_forward()
        if self.boundary:
            self.given.x.array[:] = (self.boundary(t1) / scales).ravel()
        self.problem.solve()
        state = (form.new.x.array.reshape(scales.shape) * scales)[:owned]
        tallies = fem.assemble_vector(self.tallies)
        tallies.scatter_reverse(la.InsertMode.add)
        sizes = self.space.largest(np.abs(state).max(axis=0, initial=0))
        self.check(sizes.tolist())
        by_node = tallies.array.reshape(len(scales), len(self.model.integrals))
        per_area = by_node[:owned] / self.space.areas[:, None]
        return self.solved(state, per_area, self.noise(sizes.tolist()))

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        for held in self.problem.A, self.problem.b, self.problem.x:
            held.destroy()
