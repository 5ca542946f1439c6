"""The transposed step in the compiled loops, as a step of another model.

Movement, ∇·(α w ∇(X/w)), is its own adjoint when that is written in y = w λ. So the adjoint
equations are a linear model with the same movement, and any wind transposed. Its reaction is the
transpose of the model's Jacobian, in which the run's fields are coefficients. Its tallies are the
derivatives.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
import ufl
from scipy import sparse

from ..arrays import Floats
from ..models.base import Model, Names, Terms
from ..solver.form import mixing_weight
from ..solver.operators import Diffusion, Operators
from ..solver.point import PointTerms
from ..solver.tuned import Tuned
from ..solver.windy import Windy
from .steps import Transposed, Weights
from .tape import Solve

NUDGE = 1e-6
"""Of the largest diffusivity. The operator is linear in one that is the same everywhere."""


def _run(field: str) -> str:
    return f"{field} of the run"


def _weight(integral: str) -> str:
    return f"weight of {integral}"


def _by(coefficient: str) -> str:
    return f"by {coefficient}"


@cache
def adjoint_of(model: Model, integrals: tuple[str, ...], wanted: tuple[str, ...]) -> Model:
    """For a total of some `integrals`, and its derivatives by the `wanted` coefficients."""
    point = PointTerms.of(model)

    def reaction(y: Names, p: Names) -> Terms:
        symbols = {symbol: getattr(p, _run(name)) for name, symbol in point.fields.items()}
        symbols |= {symbol: getattr(p, name) for name, symbol in point.coefficients.items()}
        w = {name: mixing_weight(model.movement.get(name), p) for name in model.fields}
        weighted = [(getattr(y, name) / w[name], term) for name, term in point.reaction.items()]
        weighted += [(getattr(p, _weight(name)), point.integrals[name]) for name in integrals]

        def derivative(name: str) -> object:
            """Of λ·F + ω·g."""
            if name not in point.fields and name not in point.coefficients:
                return 0
            slopes = ((factor, point.slope(term, name)) for factor, term in weighted)
            return sum(
                factor * ufl.replace(slope, symbols)
                for factor, slope in slopes
                if slope is not None
            )

        terms = {name: w[name] * derivative(name) for name in model.fields}
        return terms | {_by(name): derivative(name) for name in wanted}

    return Model(
        name=f"the adjoint of {model.name}",
        fields=model.fields,
        movement=model.movement,
        parameters=model.parameters,
        reaction=reaction,
        tallies=tuple(map(_by, wanted)),
    )


class Compiled(Transposed):
    """Serves the lumped scheme, on a mesh or on patches."""

    def __init__(self, forward: Tuned, integrals: Sequence[str], wanted: Sequence[str]) -> None:
        self.model = forward.model
        self.space = forward.space
        self.wanted = wanted
        adjoint = adjoint_of(self.model, tuple(integrals), tuple(wanted))
        self.stepper = Tuned(self.space, adjoint, forward.method, None)
        self.stepper.transposed = True
        self._rows = [adjoint.integrals.index(_by(name)) for name in wanted]
        self._fields = np.zeros((len(self.model.fields), len(self.space.nodes)))
        self._as_coefficients = dict(zip(map(_run, self.model.fields), self._fields, strict=True))
        self._scales: Floats | None = None
        self._last_change: Floats | float = 0.0
        self._slopes: tuple[Operators | None, list[sparse.csr_array]] = None, []
        self._rim = self.stepper.stencil.vector(len(self.model.fields))

    def back(self, solve: Solve, after: Floats, weights: Weights) -> tuple[Floats, Floats]:
        old, new, p, t0, t1, theta = solve
        p = {**p, **self._as_coefficients, **{_weight(k): x for k, x in weights.items()}}
        middle = (t0 + t1) / 2
        implicit = theta * (t1 - t0)
        right = after * self._scaled(p)

        self._fields[:, : len(new)] = new.T
        guess = right + self._last_change
        solved = self.stepper.step(right, guess, p, middle - implicit / 2, middle + implicit / 2, 1)
        self._last_change = solved.state - right

        self._fields[:, : len(old)] = old.T
        before, at_start = self.stepper.explicit(solved.state, p, middle, t1 - t0 - implicit)
        slopes = at_start[self._rows] + self.stepper.tallies[self._rows]
        self._add_diffusivities(slopes, solve, solved.state)
        return before / self._scaled(p), slopes

    def _scaled(self, p: Terms) -> Floats:
        """w, by node and field. It rests on the census alone, so no step changes it."""
        if self._scales is None:
            nodes = len(self.space.nodes)
            ways = map(self.model.movement.get, self.model.fields)
            columns = [np.broadcast_to(mixing_weight(how, Names(**p)), nodes) for how in ways]
            self._scales = np.column_stack(columns)[: self.space.owned]
        return self._scales

    def _add_diffusivities(self, slopes: Floats, solve: Solve, y: Floats) -> None:
        """Δt λ · (∂L/∂α) x. Its sum over the town is right, though not its value at a node."""
        ways = self.stepper.ways
        if not any(way.diffusivity in self.wanted for way in ways):
            return
        mean = solve.theta * solve.new + (1 - solve.theta) * solve.old
        if self.space.comm.size > 1:
            mean = np.vstack([mean, self.stepper.stencil.swap_rim(mean, self._rim)])
        multipliers = (solve.t1 - solve.t0) * y / self._scaled(solve.p)
        for k, way in enumerate(ways):
            if way.diffusivity in self.wanted:
                moves = [self.model.movement.get(name) == way for name in self.model.fields]
                change = self._operator_slopes()[k] @ mean[:, moves]
                slope = np.einsum("ij,ij->i", multipliers[:, moves], change)
                slopes[self.wanted.index(way.diffusivity)] += slope

    def _operator_slopes(self) -> list[sparse.csr_array]:
        """∂L/∂α of each way of moving. They are kept while the movement stays the same."""
        operators = self.stepper.operators
        if operators is not self._slopes[0]:
            ways = operators.ways
            nudge = NUDGE * (
                self.space.largest(np.array([max(np.max(w.alpha) for w in ways)]))[0] or 1
            )
            nudged = [way._replace(alpha=way.alpha + nudge) for way in ways]
            pairs = zip(self._matrices(nudged), self._matrices(ways), strict=True)
            self._slopes = operators, [(more - own) / nudge for more, own in pairs]
        return self._slopes[1]

    def _matrices(self, ways: Sequence[Diffusion]) -> list[sparse.csr_array]:
        """The run's own L, for each of these ways of moving."""
        stepper = self.stepper
        operators = Operators(stepper.stencil, ways)
        if isinstance(stepper.operators, Windy):
            operators = Windy(operators, stepper.blown, stepper.operators.wind)
        shape = self.space.owned, stepper.stencil.width
        return [
            operators.arrivals(k, 1) - sparse.diags_array(outflow, shape=shape)
            for k, outflow in enumerate(operators.outflow.T)
        ]

    def __exit__(self, *_: object) -> None:
        self.stepper.__exit__()
