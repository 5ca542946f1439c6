"""The method of manufactured solutions, through the path that a user's run takes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import ufl

from ..arrays import Floats
from ..mesh.triangulation import Triangulation
from ..models.base import Expr, Model, Names, Terms
from ..models.symbols import PLACE, TIME, Coefficients
from ..models.wind import drift
from ..solver.form import Forcing
from ..solver.integrator import Integrator, stepper_for
from ..solver.space import Formula, Space
from ..solver.stepper import Discretisation

TOLERANCE = 1e-12  # The errors measured lie far below a run's tolerance.


@dataclass(frozen=True)
class Manufactured:
    """Exact fields for t from 0 to 1. A coefficient that `varying` leaves out is `constant`."""

    model: Model
    exact: Formula
    constant: Callable[[str], float]
    varying: Mapping[str, Callable[[Expr, Expr], Expr]] = field(default_factory=dict)
    dirichlet: bool = True
    diffusivities: Mapping[str, str] = field(default_factory=dict)
    """Each field's diffusivity said again, so that a model which swaps two cannot pass."""

    def sources(self, x: Expr, t: Expr) -> Terms:
        """What must be added to each equation for the exact fields to solve it."""
        model = self.model
        t = ufl.variable(t)
        u = self.exact(x, t)
        # A flux may take a coefficient's gradient, and a bare number has none in UFL.
        unit = ufl.conditional(x[0] > x[0], 0, 1) if model.flux else 1

        def coefficient(name: str) -> Expr:
            if name in (PLACE, TIME) and name not in model.parameters:
                return x if name == PLACE else t
            return self.varying[name](x, t) if name in self.varying else self.constant(name) * unit

        p = Coefficients(coefficient)
        reaction = model.reaction(Names(**u), p)
        fluxes = model.flux(Names(**u), p) if model.flux else {}
        sources = {}
        for name in model.fields:
            sources[name] = ufl.diff(u[name], t) - reaction[name]
            if how := model.movement.get(name):
                alpha = getattr(p, self.diffusivities.get(name, how.diffusivity))
                w = p.N if how.mixing else 1
                sources[name] -= ufl.div(alpha * w * ufl.grad(u[name] / w))
                if how.blown:
                    sources[name] += ufl.dot(drift(p), ufl.grad(u[name]))
            if name in fluxes:
                sources[name] += ufl.div(fluxes[name])
        return sources


@dataclass(frozen=True)
class Errors:
    """One solve's errors at t = 1, a value a field."""

    mesh: Triangulation
    step: float
    l2: Floats
    largest: Floats
    nodal: Floats | None
    """By node and field, on the first rank."""


class _Values(dict[str, Any]):
    """A step's coefficients; constants are filled in on demand."""

    def __init__(self, constant: Callable[[str], float]) -> None:
        self.constant = constant

    def __missing__(self, name: str) -> float:
        return self.setdefault(name, self.constant(name))


def solve(problem: Manufactured, scheme: str, space: Space, step: float) -> Errors:
    """March from the exact state at t = 0, and measure the error at t = 1."""
    model = problem.model
    owned = space.owned
    exact = space.sampler(problem.exact, model.fields)
    names = list(problem.varying)
    forcing = Forcing(problem.sources, problem.exact if problem.dirichlet else None)
    p = _Values(problem.constant)
    if names:
        varying = space.sampler(lambda x, t: {k: problem.varying[k](x, t) for k in names}, names)
    with stepper_for(space, model, Discretisation(scheme, TOLERANCE), forcing) as stepper:
        integrator = Integrator(stepper, exact(0)[:owned], guarded=False)
        for k in range(round(1 / step)):
            if names:
                p.update(zip(names, varying((k + 0.5) * step).T.copy(), strict=True))
            integrator.accept(integrator.attempt(p, k * step, (k + 1) * step), step)
    nodal = integrator.state - exact(1)[:owned]
    largest = space.largest(np.abs(nodal).max(axis=0, initial=0))
    l2 = space.distance(integrator.state, problem.exact, model.fields, 1.0)
    return Errors(space.triangulation, step, l2, largest, space.gather(nodal))
