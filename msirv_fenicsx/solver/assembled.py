"""The plain path: the weak form as a DOLFINx nonlinear problem."""

from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np
import ufl
from dolfinx import fem, la
from dolfinx.fem.petsc import NonlinearProblem, assemble_matrix

from ..arrays import Floats
from ..models.base import Model, Terms
from .form import Forcing, WeakForm
from .linear import LinearSolver
from .space import Space
from .stepper import NEWTON_ITERATIONS, Discretisation, SolvedStep, Stepper

PROJECTED = 1e-12  # The tolerance of a solve with the mass matrix.


class Assembled(Stepper):
    """Assembles the residual and the Jacobian cell by cell. Serves every model and scheme."""

    path = "assembled"
    space: Space

    def __init__(
        self, space: Space, model: Model, method: Discretisation, forcing: Forcing | None
    ) -> None:
        super().__init__(space, model, method, forcing)
        conditions = forcing.conditions if forcing else ()
        self.fixed = [
            (condition, space.nodes_on(condition.edges))
            for condition in conditions
            if not condition.loss
        ]
        """The Dirichlet conditions, each with its local nodes."""
        self._build(self._uniform_at_first())

    def _uniform_at_first(self) -> Collection[str]:
        return ()

    def _build(self, uniform: Collection[str]) -> None:
        space = self.space
        form = self.form = WeakForm(space, self.model, self.method.scheme, self.forcing, uniform)
        tallies_nothing = not form.tallies.arguments()
        self.tallies = None if tallies_nothing else space.form(form.tallies)
        self.given = fem.Function(form.new.function_space)
        self.problem = NonlinearProblem(
            space.form(form.residual),
            form.new,
            J=space.form(form.jacobian),
            bcs=self.dirichlet(),
            petsc_options_prefix="unused_",
            kind="baij" if "pc_type" not in self.method.petsc else None,
        )
        self.snes = self.problem.solver
        self.configure(self._defaults())
        if "pc_factor_zeropivot" not in self.method.petsc:
            self.snes.ksp.pc.setFactorPivot(zeropivot=0)  # A row of empty land is small, not 0.

    def _defaults(self) -> Mapping[str, object]:
        return {
            "snes_linesearch_type": "none",
            "snes_max_it": NEWTON_ITERATIONS,
            "snes_rtol": self.method.tolerance,
            "snes_stol": self.method.tolerance / 100,
            "ksp_type": "gmres",  # With PETSc's default, an incomplete LU on each rank.
            "ksp_gmres_restart": 100,
            "ksp_rtol": self.method.tolerance / 100,
        }

    def dirichlet(self) -> list[fem.DirichletBC]:
        """The conditions that fix values, as DOLFINx takes them."""
        if self.boundary:
            return [fem.dirichletbc(self.given, self.space.outline)]
        fields = self.model.fields
        if len(fields) == 1:  # Its space has no parts.
            return [fem.dirichletbc(self.given, nodes) for _, nodes in self.fixed]
        vectors = self.given.function_space
        bcs = []
        for condition, nodes in self.fixed:
            k = fields.index(condition.field)
            dofs = (len(fields) * nodes + k).astype(np.int32)
            bcs.append(fem.dirichletbc(self.given.sub(k), [dofs, dofs], vectors.sub(k)))
        return bcs

    def step(
        self, old: Floats, guess: Floats, p: Terms, t0: float, t1: float, theta: float
    ) -> SolvedStep:
        """Newton starts from the old state, as its tolerance is relative to the step's change."""
        return self._solve(old, old, p, t0, t1, theta)

    def _solve(
        self, old: Floats, start: Floats, p: Terms, t0: float, t1: float, theta: float
    ) -> SolvedStep:
        form = self.form
        form.start(old, p, t0, t1, theta)
        form.assign(form.new, start)
        self._fix_boundary(t1, p)
        self.problem.solve()
        state = (form.new.x.array.reshape(form.scales.shape) * form.scales)[: self.space.owned]
        sizes = self.space.largest(np.abs(state).max(axis=0, initial=0)).tolist()
        self.check(sizes)
        return self.solved(state, self._tallied(), self.noise(sizes))

    def _fix_boundary(self, t: float, p: Terms) -> None:
        scales = self.form.scales
        given = self.given.x.array.reshape(scales.shape)
        if self.boundary:
            given[:] = self.boundary(t) / scales
        for condition, nodes in self.fixed:
            k = self.model.fields.index(condition.field)
            given[nodes, k] = (condition.value(t, p) / scales[:, k])[nodes]

    def _tallied(self) -> Floats:
        """Each of the model's integrals over the step, as a density at the owned nodes."""
        shape = self.space.owned, len(self.model.integrals)
        if not self.tallies:
            return np.zeros(shape)
        tallies = fem.assemble_vector(self.tallies)
        tallies.scatter_reverse(la.InsertMode.add)
        by_node = tallies.array.reshape(-1, shape[1])[: shape[0]]
        if self.space.degree == 1:
            return by_node / self.space.areas[:, None]
        return np.column_stack([self._mass.solve(column, PROJECTED) for column in by_node.T])

    @cached_property
    def _mass(self) -> LinearSolver:
        """That of quadratic elements cannot be lumped, as their corners have no weight."""
        scalars = self.space.scalars
        product = ufl.TrialFunction(scalars) * ufl.TestFunction(scalars)
        matrix = assemble_matrix(self.space.form(product * self.form.dx))
        matrix.assemble()
        return LinearSolver(matrix)

    def _free(self) -> None:
        super().__exit__()
        for held in self.problem.A, self.problem.b, self.problem.x:
            held.destroy()

    def __exit__(self, *_: object) -> None:
        self._free()
        if "_mass" in vars(self):
            self._mass.destroy()
