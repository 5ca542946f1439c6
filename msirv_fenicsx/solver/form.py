"""The weak form, for every model, both schemes and both degrees.

For each field X with test function v:

    ∫ (X₁ − X₀) v = Δt [θ G(X₁, t₁) + (1 − θ) G(X₀, t₀)]
    G(X, t) = ∫ (reaction(X) + source(t)) v + ∫ J(X) · ∇v − ∮ loss (X − outside) v

The flux J is the sum of the field's diffusion, the wind's part and the model's own `flux`. With no
loss, nothing crosses the boundary. θ = ½ is Crank–Nicolson. Coefficients are their means over the
step, and so `p.t` is its middle.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import ufl
from dolfinx import fem

from ..arrays import Floats, Ints, Nodal
from ..models.base import AT_RISK, INFECTIONS, Expr, Model, Movement, Names, Terms
from ..models.symbols import PLACE, TIME, Coefficients
from ..models.wind import WIND, drift
from .edges import Conductivity, Drift
from .powers import with_safe_powers
from .space import Formula, Space

DEGREE = 4  # Exact for the papers' terms.
QUADRATURE = {
    "galerkin": {"quadrature_degree": DEGREE},
    "lumped": {"quadrature_degree": 1, "quadrature_rule": "vertex"},
}
QUADRATIC = {"quadrature_degree": 6}  # The same for elements of degree 2.
VACANT = 1e-12
"""Added to the census density in a mixing term, to keep X/N defined on empty land."""
VACANT_IN_WIND = 1e-3
"""The same where wind brings X to empty land, so that X/N does not drown in round-off."""


class Condition(NamedTuple):
    """On some of the boundary, X = value (Dirichlet); or J · n = loss (X − value) (Robin).

    `value` and `loss` give a number or the values at the local nodes, from the time; and the
    former from the step's coefficients too.
    """

    field: str
    edges: Ints
    """The ends of each, by their numbers in the whole mesh."""
    value: Callable[[float, Terms], Nodal]
    loss: Callable[[float], Nodal] | None = None


@dataclass(frozen=True)
class Forcing:
    """Source terms, and what holds at the boundary, which is otherwise closed."""

    sources: Formula | None = None
    boundary: Formula | None = None
    """Dirichlet data for every field, on the whole boundary."""
    conditions: Sequence[Condition] = ()


def rates(model: Model, densities: Iterable[Expr], p: Names) -> tuple[list[Expr], list[Expr]]:
    """Each field's reaction, and the rate of each of the model's integrals."""
    u = dict(zip(model.fields, densities, strict=True))
    at_risk = u[model.susceptible] if model.people else 0
    terms = {INFECTIONS: 0, **model.reaction(Names(**u), p), AT_RISK: at_risk}
    return [terms[name] for name in model.fields], [terms[name] for name in model.integrals]


def mixing_weight(movement: Movement | None, p: Names) -> Expr:
    """The w of the movement ∇·(α w ∇(X/w)), from coefficients in UFL or from their values."""
    if not (movement and movement.mixing):
        return 1.0
    return p.N + (VACANT_IN_WIND if movement.blown else VACANT)


def at_nodes(p: Terms, names: Iterable[str], count: int) -> Names:
    """Coefficients as the solver takes them: a float, or `count` contiguous doubles."""
    checked = {}
    for name in names:
        value = p[name]
        if type(value) is not float:
            value = np.asarray(value, dtype=np.float64, order="C")
            if value.shape not in ((), (count,)):
                raise ValueError(
                    f"{name} has the shape {value.shape}, and there are {count} nodes."
                )
            value = value if value.ndim else float(value)
        checked[name] = value
    return Names(**checked)


def read_by_movement(model: Model) -> set[str]:
    """The coefficients of a model's movement terms."""
    ways = model.movement.values()
    names = {how.diffusivity for how in ways} | {"N" for how in ways if how.mixing}
    return names | {name for how in ways if how.blown for name in WIND}


def measure(scheme: str, degree: int = 1) -> ufl.Measure:
    """dx with the scheme's quadrature."""
    return ufl.dx(metadata=QUADRATURE[scheme] if degree == 1 else QUADRATIC)


class _Loss(NamedTuple):
    """A Robin condition, with the functions that the form reads for it."""

    condition: Condition
    rate: fem.Function
    outside: fem.Function


class Transport:
    """The terms that move the fields, and the coefficients `p` of every term.

    With `lumped` the unknown of a mixing field is its share X/N, since the scheme takes that to
    be linear on a cell. Every other unknown is a density.
    """

    def __init__(
        self,
        space: Space,
        model: Model,
        scheme: str,
        conditions: Sequence[Condition] = (),
        uniform: Collection[str] = (),
    ) -> None:
        """The `uniform` coefficients must be numbers. They then cost less to assemble."""
        self.space = space
        self.model = model
        self.lumped = scheme == "lumped"
        self.uniform = uniform
        self.dx = measure(scheme, space.degree)
        self.time = fem.Constant(space.domain, 0.0)
        self._given: dict[str, fem.Constant | fem.Function] = {}
        self.p = Coefficients(self._coefficient)

        ways = dict.fromkeys(model.movement.values() if space.degree == 1 else ())
        self._conductivity = {how: Conductivity(space) for how in ways}
        self._drift = {how: Drift(space) for how in ways if how.blown}
        self._moving: dict[Movement, list[Nodal]] = {}
        """The values that each of those was last made from."""
        self._losses = [
            _Loss(condition, fem.Function(space.scalars), fem.Function(space.scalars))
            for condition in conditions
            if condition.loss
        ]
        parts = [space.boundary_sides(loss.condition.edges) for loss in self._losses]
        self._ds = ufl.ds(subdomain_data=list(enumerate(parts)), metadata=self.dx.metadata())

    def _coefficient(self, name: str) -> Expr:
        if name in (PLACE, TIME) and name not in self.model.parameters:
            return self.time if name == TIME else ufl.SpatialCoordinate(self.space.domain)
        if name in self.uniform:
            self._given[name] = fem.Constant(self.space.domain, 0.0)
        else:
            self._given[name] = fem.Function(self.space.scalars)
        return self._given[name]

    def _scale(self, how: Movement | None, p: Names) -> Expr:
        """The density that a unit of an unknown is."""
        return mixing_weight(how, p) if self.lumped else 1

    def densities(self, z: Terms) -> dict[str, Expr]:
        """From each field's unknown."""
        return {name: self._scale(self.model.movement.get(name), self.p) * z[name] for name in z}

    def outflow(self, z: Terms, v: Terms) -> ufl.Form:
        """−∫ J · ∇v + ∮ loss (X − outside) v, over the fields that have a test function in `v`."""
        model = self.model
        u = self.densities(z)
        inside = sum(
            self._movement(how, z[name], v[name])
            for name, how in model.movement.items()
            if name in v
        )
        for name, flux in (model.flux(Names(**u), self.p) if model.flux else {}).items():
            if name in v:
                inside -= ufl.dot(with_safe_powers(flux, u.values()), ufl.grad(v[name]))
        form = inside * self.dx(domain=self.space.domain)
        for k, (condition, rate, outside) in enumerate(self._losses):
            if (name := condition.field) in v:
                form += rate * (u[name] - outside) * v[name] * self._ds(k)
        return form

    def _movement(self, how: Movement, z: Expr, v: Expr) -> Expr:
        """Diffusion and wind. Linear elements take both by edges, to keep densities positive."""
        w = 1 if self.lumped else mixing_weight(how, self.p)
        if self.space.degree == 1:
            term = self._conductivity[how].mixing(z, w, v)
            return term + self._drift[how].term(z, v) if how.blown else term
        flux = -getattr(self.p, how.diffusivity) * w * ufl.grad(z / w)
        if how.blown:
            flux += drift(self.p) * z
        return -ufl.dot(flux, ufl.grad(v))

    @property
    def read(self) -> set[str]:
        """The coefficients that `set` needs, for the terms made so far."""
        return {*self._given, *read_by_movement(self.model)}

    def set(self, given: Terms, t: float) -> Floats:
        """Take the coefficients at a time. Returns the density that a unit of each unknown is."""
        p = at_nodes(given, self.read, len(self.space.nodes))
        self.time.value = t
        for name, held in self._given.items():
            if name in self.uniform:
                held.value = getattr(p, name)
            else:
                held.x.array[:] = getattr(p, name)
        for condition, rate, outside in self._losses:
            assert condition.loss
            rate.x.array[:] = condition.loss(t)
            outside.x.array[:] = condition.value(t, given)
        for how in self._conductivity:
            self._set_movement(how, p)
        scales = np.ones((len(self.space.nodes), len(self.model.fields)))
        for field, how in self.model.movement.items():
            scales[:, self.model.fields.index(field)] = self._scale(how, p)
        return scales

    def _set_movement(self, how: Movement, p: Names) -> None:
        w = self._scale(how, p)
        c = getattr(p, how.diffusivity) * w
        wind = np.array([getattr(p, name) for name in WIND if how.blown])
        values = [c, w, wind]
        if how in self._moving and all(map(np.array_equal, values, self._moving[how])):
            return
        self._moving[how] = deepcopy(values)  # A caller may change an array in place.
        self._conductivity[how].set(c)
        if how.blown:
            self._drift[how].set(wind, c, w)


class WeakForm(Transport):
    """The residual of one step from `old` to `new`, its Jacobian, and the step's tallies."""

    def __init__(
        self,
        space: Space,
        model: Model,
        scheme: str,
        forcing: Forcing | None = None,
        uniform: Collection[str] = (),
    ) -> None:
        forcing = forcing or Forcing()
        super().__init__(space, model, scheme, forcing.conditions, uniform)
        vectors = space.vectors(len(model.fields))
        self.new = fem.Function(vectors)
        self.old = fem.Function(vectors)
        self.t0 = fem.Constant(space.domain, 0.0)
        self.t1 = fem.Constant(space.domain, 0.0)
        self.theta = fem.Constant(space.domain, 0.0)
        v = self._by_field(ufl.TestFunction(vectors))
        tally = ufl.TestFunction(space.vectors(len(model.integrals)))
        dt = self.t1 - self.t0
        x = ufl.SpatialCoordinate(space.domain)

        change = tallies = supply = 0
        ends = (self.new, self.t1, self.theta, 1), (self.old, self.t0, 1 - self.theta, -1)
        for function, t, weight, sign in ends:
            z = self._by_field(function)
            u = self.densities(z)
            reaction, tallied = rates(model, u.values(), self.p)
            h = dt * weight
            for name, term in zip(model.fields, reaction, strict=True):
                change += (sign * u[name] - h * term) * v[name] * self.dx
            change += h * self.outflow(z, v)
            tallies += h * ufl.dot(ufl.as_vector(tallied), tally)
            for name, source in (forcing.sources(x, t) if forcing.sources else {}).items():
                supply += h * source * v[name] * self.dx

        self.residual = change - supply
        self.jacobian = ufl.derivative(change, self.new)
        self.tallies = tallies * self.dx(domain=space.domain)

    def start(self, state: Floats, p: Terms, t0: float, t1: float, theta: float) -> None:
        """Make it the step from a state at the owned nodes, which is `new` too as yet."""
        self.scales = self.set(p, (t0 + t1) / 2)
        """The density that a unit of each unknown is."""
        self.t0.value = t0
        self.t1.value = t1
        self.theta.value = theta
        for function in self.old, self.new:
            self.assign(function, state)

    def assign(self, function: fem.Function, state: Floats) -> None:
        """Give `old` or `new` the unknowns of some densities."""
        function.x.array[: state.size] = (state / self.scales[: len(state)]).ravel()
        function.x.scatter_forward()

    def _by_field(self, vector: Expr) -> Mapping[str, Expr]:
        return {name: vector[k] for k, name in enumerate(self.model.fields)}
