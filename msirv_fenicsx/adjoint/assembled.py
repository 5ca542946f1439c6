"""The transposed step from the weak form, by UFL's own derivatives and its adjoint."""

from collections.abc import Sequence

import numpy as np
import ufl
from dolfinx import fem, la
from dolfinx.fem.petsc import assemble_matrix
from ufl.algorithms import expand_derivatives

from ..arrays import Floats
from ..errors import ComputationError
from ..solver.assembled import Assembled
from ..solver.form import read_by_movement
from ..solver.linear import LinearSolver
from ..solver.space import Space
from ..solver.stepper import Stepper
from .steps import Transposed, Weights
from .tape import Solve

NUDGE = 1e-6
"""Of the largest diffusivity. The edges' weights are set outside UFL, so it cannot derive them."""


class FromWeakForm(Transposed):
    """Serves a flux, boundary conditions and the galerkin scheme."""

    def __init__(self, forward: Stepper, wanted: Sequence[str]) -> None:
        assert isinstance(forward.space, Space)
        self.space = space = forward.space
        self.model = forward.model
        self.wanted = wanted
        self.tolerance = forward.method.tolerance
        self.problem = Assembled(space, self.model, forward.method, forward.forcing)
        form = self.form = self.problem.form
        self.multiplier = fem.Function(form.new.function_space)
        self.weights = fem.Function(space.vectors(len(self.model.integrals)))

        tallies = form.tallies if form.tallies.arguments() else None
        total = tallies and ufl.action(tallies, self.weights)
        constraint = -ufl.action(form.residual, self.multiplier)
        lagrangian = total + constraint if total else constraint
        self.transposed = space.form(ufl.adjoint(form.jacobian))
        self.by_new = self._derivative(total, form.new) if total else None
        self.by_old = self._derivative(lagrangian, form.old)
        self.residual = space.form(form.residual)
        self.moving = read_by_movement(self.model)
        self.by_coefficient = {
            name: self._derivative(lagrangian, function)
            for name, function in vars(form.p).items()
            if name in wanted and name not in self.moving
        }

    def _derivative(self, functional: ufl.Form, by: fem.Function) -> fem.Form | None:
        derivative = expand_derivatives(ufl.derivative(functional, by))
        return None if derivative.empty() else self.space.form(derivative)

    def _assembled(self, form: fem.Form | None) -> Floats:
        """With a row for each owned node."""
        owned = self.space.owned
        if form is None:
            return np.zeros((owned, 1))
        vector = fem.assemble_vector(form)
        vector.scatter_reverse(la.InsertMode.add)
        return vector.array.reshape(-1, vector.block_size)[:owned]

    def back(self, solve: Solve, after: Floats, weights: Weights) -> tuple[Floats, Floats]:
        self._start(solve)
        by_integral = self.weights.x.array.reshape(-1, len(self.model.integrals))
        for name, weight in weights.items():
            by_integral[:, self.model.integrals.index(name)] = weight
        areas = self.space.areas[:, None]
        scales = self.form.scales[: self.space.owned]
        multiplier = self._solved(areas * after + self._assembled(self.by_new) / scales, scales)
        self.multiplier.x.array[: multiplier.size] = multiplier.ravel()
        self.multiplier.x.scatter_forward()

        before = self._assembled(self.by_old) / (areas * scales)
        slopes = np.zeros((len(self.wanted), self.space.owned))
        for row, name in zip(slopes, self.wanted, strict=True):
            if name not in self.moving:
                row[:] = self._assembled(self.by_coefficient.get(name))[:, 0]
        for row, name in zip(slopes, self.wanted, strict=True):
            if name in self.moving:
                row[:] = -(multiplier * self._residual_slope(solve, name)).sum(axis=1)
        return before, slopes / self.space.areas

    def _start(self, solve: Solve) -> None:
        self.form.start(solve.old, solve.p, solve.t0, solve.t1, solve.theta)
        self.form.assign(self.form.new, solve.new)

    def _solved(self, right: Floats, scales: Floats) -> Floats:
        """Each row is divided by its `scales`, as shares and densities differ by far."""
        matrix = assemble_matrix(self.transposed, bcs=self.problem.dirichlet())
        matrix.assemble()
        solver = LinearSolver(matrix)
        solver.b.array[:] = 1 / scales.ravel()
        matrix.diagonalScale(L=solver.b)
        for condition, nodes in self.problem.fixed:  # Nothing that is added there lasts.
            right[nodes[nodes < len(right)], self.model.fields.index(condition.field)] = 0
        solution = solver.solve(right.ravel(), self.tolerance)
        solver.destroy()
        if np.isnan(solution).any():
            raise ComputationError("A step of the adjoint did not converge. Lower time.step.")
        return solution.reshape(right.shape)

    def _residual_slope(self, solve: Solve, name: str) -> Floats:
        value = solve.p[name]
        nudge = NUDGE * (self.space.largest(np.array([np.max(np.abs(value))]))[0] or 1)
        residuals = []
        for nudged in value, value + nudge:
            self._start(solve._replace(p={**solve.p, name: nudged}))
            residuals.append(self._assembled(self.residual))
        return (residuals[1] - residuals[0]) / nudge

    def __exit__(self, *_: object) -> None:
        self.problem.__exit__()
