"""The next-generation operator with movement (Diekmann, Heesterbeek and Metz 1990).

About a state with no infection, the infected fields x obey x' = (F − V) x. F is the slope of the
model's `infections`, and V holds all else: the other slopes of its reaction, and the weak form's
own transport. So F V⁻¹ takes one generation of infected people to the next, through the mosquitoes.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from graphlib import CycleError, TopologicalSorter

import numpy as np
import ufl
from dolfinx import fem
from dolfinx.fem.petsc import assemble_matrix
from petsc4py import PETSc
from ufl.algorithms import expand_derivatives

from ..arrays import Floats, Nodal
from ..errors import ComputationError
from ..models.base import INFECTIONS, Model, Terms
from .arnoldi import leading_eigenpair
from .cycle import Cycle
from .form import Condition, Transport
from .linear import LinearSolver
from .point import PointTerms
from .space import Space

TOLERANCE = 1e-4  # Of the eigenpair's residual. The eigenvalue's error is usually far less.
SOLVED = 1e-7  # Of each linear solve, and of the passes through a cycle within V.
MOST_PASSES = 500
ROUND_OFF = 1e-12

type Fields = dict[str, Floats]
type Pairs[T] = dict[tuple[str, str], T]
"""By the field whose equation it is in, and the field or coefficient that it multiplies."""
type Remote = Mapping[str, Callable[[Fields], Floats]]
"""Coefficients that are linear in the infected of other places, as those of commuting are."""


def _difference(whole: Nodal, part: Nodal) -> Nodal:
    """Exactly 0 where the part is the whole but for round-off."""
    return np.where(np.isclose(whole, part, rtol=ROUND_OFF, atol=0), 0.0, whole - part)


class Generations:
    """Every rank makes the same calls."""

    def __init__(
        self, space: Space, model: Model, cycle: Cycle, conditions: Sequence[Condition]
    ) -> None:
        self.space = space
        self.model = model
        self.cycle = cycle
        self.point = PointTerms.of(model)
        scheme = "lumped" if space.degree == 1 else "galerkin"
        self.transport = Transport(space, model, scheme, conditions)
        self.unknowns = {name: fem.Function(space.scalars) for name in model.fields}
        self.fixed = {name: np.zeros(space.owned, bool) for name in cycle.infected}
        for field, edges, _, loss in conditions:
            if field in self.fixed and not loss:
                nodes = space.nodes_on(edges)
                self.fixed[field][nodes[nodes < space.owned]] = True
        v = ufl.TestFunction(space.scalars)
        self.mass = space.form(ufl.TrialFunction(space.scalars) * v * self.transport.dx)
        self.outflows = self._outflows({*model.with_flux, *(each.field for each in conditions)})

    def _outflows(self, special: set[str]) -> Pairs[fem.Form]:
        """The slopes of transport. Fields that move alike, and are not `special`, share one."""
        v = ufl.TestFunction(self.space.scalars)
        shared: dict[object, fem.Form] = {}
        forms = {}
        for name in self.cycle.infected:
            how = self.model.movement.get(name)
            if name not in special and how in shared:
                forms[name, name] = shared[how]
            elif name in special or how:
                outflow = self.transport.outflow(self.unknowns, {name: v})
                for by in self.cycle.infected if name in special else [name]:
                    slope = expand_derivatives(ufl.derivative(outflow, self.unknowns[by]))
                    if not slope.empty():
                        forms[name, by] = self.space.form(slope)
                if name not in special:
                    shared[how] = forms[name, name]
        return forms

    def leading(
        self, u: Fields, p: Terms, t: float, remote: Remote, start: Floats
    ) -> tuple[float, Floats]:
        """The spectral radius about the state `u`, and its eigenfunction of new infections.

        `u` and the functions are at the owned nodes. `p` is as a step takes it, with `x` and `t`.
        """
        entries = self.cycle.entries
        with ExitStack() as stack:
            operator = _Operator(self, u, p, t, remote, stack)
            first = np.tile(start, len(entries))
            value, vector = leading_eigenpair(operator, first, self.space, TOLERANCE)
        return value, vector.reshape(len(entries), -1).sum(axis=0)


class _Operator:
    """F V⁻¹ on one day. Its PETSc objects last as long as the `stack`."""

    def __init__(
        self, of: Generations, u: Fields, p: Terms, t: float, remote: Remote, stack: ExitStack
    ) -> None:
        self.space = space = of.space
        self.cycle = of.cycle
        self.fixed = of.fixed
        self.remote = remote
        self.stack = stack
        scales = of.transport.set(p, t)
        self.scales = dict(zip(of.model.fields, scales[: space.owned].T, strict=True))
        for name, function in of.unknowns.items():
            function.x.array[: space.owned] = u[name] / self.scales[name]
            function.x.scatter_forward()

        self.new, self.rest = self._split(of.point, u, p)
        self.mass = self._assembled(of.mass)
        self.x, self.y = map(self._freed, self.mass.createVecs())
        matrices = {form: self._assembled(form) for form in dict.fromkeys(of.outflows.values())}
        self.outflows = {pair: matrices[form] for pair, form in of.outflows.items()}
        self.solvers: dict[str, LinearSolver] = {}
        self.order, self.cyclic = self._order()

    def _freed[T: PETSc.Object](self, held: T) -> T:
        self.stack.callback(held.destroy)
        return held

    def _assembled(self, form: fem.Form) -> PETSc.Mat:
        matrix = self._freed(assemble_matrix(form))
        matrix.assemble()
        return matrix

    def _anywhere(self, values: Nodal) -> bool:
        return bool(self.space.largest(np.array([np.any(values)], float))[0])

    def _split(self, point: PointTerms, u: Fields, p: Terms) -> tuple[Pairs[Nodal], Pairs[Nodal]]:
        """The reaction's slopes: those of F, and the rest."""
        infected, entries, _ = self.cycle
        owned = self.space.owned
        here = {k: v[:owned] if np.ndim(v := p[k]) else v for k in point.coefficients}
        value_of = point.evaluator(u, here | dict.fromkeys(self.remote, 0.0))
        sources = [*infected, *(name for name in self.remote if name in point.coefficients)]

        def slope(term: object, by: str) -> Nodal:
            found = point.slope(term, by)
            return 0.0 if found is None else np.nan_to_num(value_of(found))

        new: Pairs[Nodal] = {}
        rest: Pairs[Nodal] = {}
        for by in sources:
            infections = slope(point.integrals[INFECTIONS], by)
            slopes = {name: slope(point.reaction[name], by) for name in infected}
            # The slopes by other fields show who joins which entry. One's own also holds its exits.
            own = by if by in entries else entries[0]
            infects = self._anywhere(infections)
            joining = {name: slopes[name] * infects for name in entries if name != own}
            joining[own] = infections - sum(joining.values())
            for name in infected:
                new[name, by] = joining.get(name, 0.0)
                rest[name, by] = _difference(slopes[name], new[name, by])
        return self._nonzero(new), self._nonzero(rest)

    def _nonzero(self, pairs: Pairs[Nodal]) -> Pairs[Nodal]:
        found = self.space.largest(np.array([np.any(value) for value in pairs.values()], float))
        return {pair: pairs[pair] for pair, nonzero in zip(pairs, found, strict=True) if nonzero}

    def _order(self) -> tuple[list[str], bool]:
        """The infected, each after those that feed it within V; and whether V has a cycle."""
        infected, entries, _ = self.cycle
        feeders: dict[str, set[str]] = {name: set() for name in infected}
        for name, by in (*self.rest, *self.outflows):
            feeders[name] |= self._read_by(by) - {name}
        sorter = TopologicalSorter({name: sorted(names) for name, names in feeders.items()})
        try:
            return [*sorter.static_order()], False
        except CycleError:
            return [*dict.fromkeys((*entries, *reversed(infected)))], True

    def _read_by(self, source: str) -> set[str]:
        """The infected fields that a field or a remote coefficient stands for."""
        if source not in self.remote:
            return {source}
        nobody = dict.fromkeys(self.cycle.infected, np.zeros(self.space.owned))
        ones = np.ones(self.space.owned)
        return {k for k in nobody if self._anywhere(self.remote[source](nobody | {k: ones}))}

    def _times(self, matrix: PETSc.Mat, values: Nodal) -> Floats:
        self.x.array[:] = values
        matrix.mult(self.x, self.y)
        return self.y.array.copy()

    def _solver(self, name: str) -> LinearSolver:
        """For a field's own block of V."""
        if name not in self.solvers:
            matrix = self.mass.copy()
            self.x.array[:] = -self.rest.get((name, name), 0.0) * self.scales[name]
            matrix.diagonalScale(R=self.x)
            if outflow := self.outflows.get((name, name)):
                matrix.axpy(1, outflow, PETSc.Mat.Structure.SAME)
            self.x.array[:] = 1 / self.scales[name]  # From the weak form's unknown to the density.
            matrix.diagonalScale(R=self.x)
            rows = matrix.getOwnershipRange()[0] + np.flatnonzero(self.fixed[name])
            matrix.zeroRows(rows.astype(PETSc.IntType))
            self.solvers[name] = self._freed(LinearSolver(matrix))
        return self.solvers[name]

    def _gain(self, slopes: Pairs[Nodal], name: str, x: Fields, own: bool) -> Floats:
        """One row of some slopes, times the infected; with or without its `own` field's part."""
        gain = np.zeros(self.space.owned)
        for (to, by), slope in slopes.items():
            if to == name and (own or by != name):
                gain += slope * (self.remote[by](x) if by in self.remote else x[by])
        return gain

    def _lived(self, name: str, x: Fields, joining: Nodal) -> Floats:
        """The days spent in one field, given those in the others."""
        right = self._times(self.mass, joining + self._gain(self.rest, name, x, own=False))
        for (to, by), outflow in self.outflows.items():
            if to == name and by != name:
                right -= self._times(outflow, x[by] / self.scales[by])
        right[self.fixed[name]] = 0
        if not self._anywhere(right):
            return right
        return self._solver(name).solve(right, SOLVED)

    def __call__(self, generation: Floats) -> Floats:
        """V is inverted by block Gauss–Seidel, in one pass if it has no cycle."""
        infected, entries, _ = self.cycle
        joining = dict(zip(entries, generation.reshape(len(entries), -1), strict=True))
        x = dict.fromkeys(infected, np.zeros(self.space.owned))
        for _ in range(MOST_PASSES):
            before = dict(x)
            for name in self.order:
                x[name] = self._lived(name, x, joining.get(name, 0.0))
            if not self.cyclic or self._settled(before, x):
                return np.concatenate([self._gain(self.new, k, x, own=True) for k in entries])
        raise ComputationError("the infection keeps itself up with no new infections of people")

    def _settled(self, before: Fields, x: Fields) -> bool:
        now = np.array([*x.values()])
        sizes = np.abs([now - [*before.values()], now]).max(axis=2, initial=0)
        change, size = self.space.largest(sizes)
        return bool((change <= 10 * SOLVED * size).all())
