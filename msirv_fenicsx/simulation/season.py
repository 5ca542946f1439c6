"""The state of a scenario from morning to morning. Nothing here reads or writes a file."""

import logging
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from petsc4py import PETSc

from ..arrays import Floats, Nodal
from ..errors import ComputationError
from ..fitted.draws import Draws, best_draw
from ..measures.campaigns import Campaigns, Dosing
from ..models.base import INFECTIONS, Names, Terms, cumulative
from ..models.direct import without_knock_on
from ..models.symbols import PLACE, TIME
from ..place.problem import Problem
from ..scenario.measure import Measure
from ..solver.form import Forcing
from ..solver.integrator import Integrator, stepper_for
from ..solver.nodes import Nodes
from ..solver.pointwise import needs_coordinates
from ..solver.stepper import Discretisation, SolvedStep, Stepper
from .boundaries import conditions_of
from .commuters import Commuters
from .epidemic import CASES, INFECTED
from .initial import initial_state
from .reports import Reports
from .schedule import Schedule

_LOG = logging.getLogger(__name__)
LEAST_LAND = 1e-12  # km²: a corner of a quadratic element has none.
Given = Callable[[float, float], Terms]
"""Further coefficients, for the step between two times."""


@dataclass(frozen=True)
class Snapshot:
    """The start of a day, at this rank's own nodes."""

    number: int
    state: Floats
    tallied: Floats
    """A column for each of the season's tallies: how many per km² since day 0."""
    p: Terms
    """The coefficients of the step that reached it."""


class Reproduction(NamedTuple):
    """The basic number, averaged over the residents, and the effective one, over the infectious."""

    basic: Floats
    effective: Floats


class LocalR0(NamedTuple):
    """The basic reproduction numbers of a town's places. None of these is the town's threshold."""

    mean: float
    """Over the residents."""
    highest: float
    """Where anyone lives."""
    share_above_1: float
    """Of the residents, those who live where it is above 1."""


class _Solved(NamedTuple):
    """A step that is solved, and not yet taken."""

    step: SolvedStep
    dosing: Dosing | None
    tallied: Floats
    p: Terms


@contextmanager
def under_way(
    problem: Problem, space: Nodes, draws: Draws | None = None, infectious: Given | None = None
) -> Iterator["Season"]:
    """A season before day 0, with a draw for each member of `space`. Leaving frees the solver.

    With the `infectious` of another run, its mosquitoes take up the virus from those.
    """
    scenario = problem.scenario
    model = without_knock_on(scenario.equations) if infectious else scenario.equations
    solver = problem.scenario.solver
    method = Discretisation(solver.scheme, solver.tolerance, solver.petsc)  # type: ignore[arg-type]
    schedule = Schedule(problem, space, draws or best_draw(scenario, problem.town))
    forcing = Forcing(conditions=conditions_of(schedule)) if scenario.boundary_conditions else None
    try:
        with stepper_for(space, model, method, forcing) as stepper:
            yield Season(schedule, stepper, infectious)
    except PETSc.Error as error:
        if not _is_ours(error):
            raise
        detail = " ".join(str(error).split("\n")[-1].split()[1:])
        if solver.petsc:
            raise scenario.refuse(("solver", "petsc"), f"PETSc refuses this: {detail}") from None
        raise ComputationError(f"PETSc failed: {detail}") from None


def _is_ours(error: BaseException) -> bool:
    """Whether an error arose in the solver, and not in a caller's own use of PETSc."""
    frames = traceback.walk_tb(error.__traceback__)
    return any(".solver." in frame.f_globals.get("__name__", "") for frame, _ in frames)


class Season:
    """Takes the steps of a schedule.

    A morning inside a step is interpolated, and that step is held back until the run has passed
    it. So a measure that starts on that morning can still cut the step.
    """

    def __init__(self, schedule: Schedule, stepper: Stepper, given: Given | None = None) -> None:
        self.schedule = schedule
        self.given = given
        self.space = stepper.space
        self.model = stepper.model
        states, self.possible = initial_state(schedule)
        state = states[0, self.space.own] if len(states) == 1 else np.concatenate(states)
        self.integrator = Integrator(stepper, state, guarded=stepper.method.scheme == "lumped")
        self.tally_rates: dict[str, tuple[str, Nodal]] = {
            k: (k, 1.0) for k in (INFECTIONS, *self.model.tallies)
        }
        if (reporting := schedule.draws.values.get("reporting")) is not None:
            # Fits of the first release, which have no `fitted`, counted a case at its infection.
            when = self.model.onsets if schedule.scenario.fitted else INFECTIONS
            self.tally_rates[CASES] = when, schedule.each(reporting)
        self.tallies = tuple(self.tally_rates)
        self.tallied = np.zeros((len(state), len(self.tallies)), order="F")
        self.steps = 0
        self.today = -1
        self._ahead: _Solved | None = None

        commutes = schedule.scenario.commutes
        self.commuters = Commuters(schedule, self.model, state) if commutes else None
        self._p = self._coefficients(*schedule.times[:2])
        how = self.model.movement.get(self.model.susceptible)
        alpha = self._p[how.diffusivity] if how else 0.0
        land = np.maximum(schedule.town.areas[self.space.nodes], LEAST_LAND)
        self.mixing_rate = np.pi**2 * alpha / land
        """How fast movement evens out a difference within each node's land."""
        self.snapshot = Snapshot(0, self.integrator.state, self.tallied, self._p)
        """The last that `advance` reached."""
        self.campaigns = Campaigns(schedule.scenario.time, self.integrator, self.mixing_rate)
        self.campaigns.add(schedule.measures)
        self.reports = Reports(schedule)

    @property
    def time(self) -> float:
        """Where the last step that was taken ends, in days."""
        return self.schedule.times[self.steps]

    def advance(self, days: int = 1) -> Snapshot:
        """Go on to the next morning, or to a later one."""
        self.snapshot = self._reach(self.today + days)
        self.today += days
        return self.snapshot

    def _reach(self, number: int) -> Snapshot:
        while self.time < number:
            start, end = self.schedule.times[self.steps : self.steps + 2]
            self._ahead = self._ahead or self._solve(start, end)
            ahead = self._ahead
            if end > number:
                late = (end - number) / (end - start)
                state = ahead.step.state + late * (self.integrator.state - ahead.step.state)
                tallied = ahead.tallied + late * (self.tallied - ahead.tallied)
                return Snapshot(number, state, tallied, ahead.p)
            self.take_step()
        return Snapshot(number, self.integrator.state, self.tallied, self._p)

    def take_step(self) -> Dosing | None:
        """Go on to the end of the next step. Returns the doses that it gave."""
        start, end = self.schedule.times[self.steps : self.steps + 2]
        ahead = self._ahead or self._solve(start, end)
        self.integrator.accept(ahead.step, end - start)
        if self.commuters:
            self.commuters.accept(ahead.step.state, end - start)
        self.reports.accept(ahead.step.tallies[self.model.onsets], start)
        if ahead.dosing:
            self.campaigns.accept(ahead.dosing, end - start)
        self.tallied = ahead.tallied
        self._p = ahead.p
        self.steps += 1
        self._ahead = None
        return ahead.dosing

    def _coefficients(self, start: float, end: float) -> Terms:
        p = self.schedule.coefficients(start, end)
        if self.given:
            p |= self.given(start, end)
        return p | self.commuters.coefficients(p, end - start) if self.commuters else p

    def _solve(self, start: float, end: float) -> _Solved:
        p = self.campaigns.with_efficacy(self._coefficients(start, end))
        step, dosing = self.campaigns.attempt(p, start, end)
        _LOG.debug("Day %g to day %g took %d Newton iterations.", start, end, step.iterations)
        tallied = np.empty_like(self.tallied)
        for column, (name, share) in zip(tallied.T, self.tally_rates.values(), strict=True):
            np.multiply(share, step.tallies[name], out=column)
        tallied += self.tallied
        return _Solved(step, dosing, tallied, p)

    def add(self, measure: Measure, coverage: Floats | None = None) -> None:
        """Put a measure in force from today or later. `today` goes back to the last step taken."""
        self.campaigns.add(self.schedule.add(measure, coverage))
        self._ahead = None
        self.today = min(self.today, int(self.time))

    def counted(self, snapshot: Snapshot) -> dict[str, Floats]:
        """A morning's fields, tallies and groups, by the names of their columns."""
        names = *self.model.fields, *map(cumulative, self.tallies)
        columns = zip(names, (*snapshot.state.T, *snapshot.tallied.T), strict=True)
        counted = self.model.with_groups(dict(columns))
        if not self.model.counts_infections:
            del counted[INFECTED]
        return counted

    def quantities(self, snapshot: Snapshot) -> dict[str, Floats]:
        """A morning's fields, then what the model derives from them, then the other columns.

        Under commuting, a place's R0 is that of its residents, wherever they spend the day.
        """
        values = self._on_the_spot(snapshot)
        if self.commuters and (basic := self.model.reproduction) in values:
            values[basic] = self.commuters.over_the_day(values[basic])
        return values

    def _on_the_spot(self, snapshot: Snapshot) -> dict[str, Floats]:
        counted = self.counted(snapshot)
        derived = self.model.derived(Names(**counted), self.coefficients(snapshot)).items()
        fields = {name: counted[name] for name in self.model.fields}
        return fields | {k: np.broadcast_to(v, self.space.owned) for k, v in derived} | counted

    def reproduction(self) -> Reproduction | None:
        """This morning's reproduction numbers by member; None if the model has none."""
        model = self.model
        values = self._on_the_spot(self.snapshot)
        if model.reproduction not in values:
            return None
        p = self.coefficients(self.snapshot)
        at_risk = values[model.susceptible]
        if model.breakthrough:
            at_risk = at_risk + model.breakthrough(Names(**values), p)
        basic = values[model.reproduction]
        if commuters := self.commuters:  # A case infects whoever is there, wherever it goes.
            effective = commuters.over_the_day(basic * commuters.share_of_hosts(at_risk))
            basic = commuters.over_the_day(basic)
        else:
            effective = basic * at_risk / np.where(p.N > 0, p.N, np.inf)
        # With nobody infectious, the trace of residents makes it their mean.
        infectious = values[model.infectious].clip(0) + 1e-12 * p.N
        return Reproduction(self._average(basic, p.N), self._average(effective, infectious))

    def local_r0(self) -> LocalR0 | None:
        """This morning's, in a season of one member; None if the model has no such number."""
        basic = self.quantities(self.snapshot).get(self.model.reproduction)
        if basic is None or not self.model.people:
            return None
        residents = self.coefficients(self.snapshot).N
        highest = basic.max(where=residents > 0, initial=0)
        return LocalR0(
            mean=self._average(basic, residents).item(),
            highest=self.space.largest(np.array([highest], float)).item(),
            share_above_1=self._average((basic > 1).astype(float), residents).item(),
        )

    def _average(self, values: Floats, density: Floats) -> Floats:
        """For each member, the mean of values at the nodes over some people."""
        at_nodes = self.space.areas * [values * density, density]
        total, people = self.space.total(at_nodes.reshape(2, self.space.members, -1).sum(axis=2))
        return total / people

    def coefficients(self, snapshot: Snapshot) -> Names:
        """A morning's, at the owned nodes."""
        owned = self.space.owned
        p: dict[str, Any] = {TIME: float(snapshot.number)}
        if needs_coordinates(self.model):
            p[PLACE] = self.schedule.town.mesh.points[self.space.own].T
        p |= {k: v[:owned] if isinstance(v, np.ndarray) else v for k, v in snapshot.p.items()}
        return Names(**p)

    def end_step_here(self) -> None:
        """If this morning lies within a step, cut that step, and take its first part."""
        if self.time < self.today:
            self.schedule.times = sorted({*self.schedule.times, float(self.today)})
            self._ahead = None
            self.snapshot = self._reach(self.today)

    def set_state(self, state: Floats) -> None:
        """Go on from other densities, where the last step ended."""
        self._ahead = None
        self.integrator.state = state
        self.snapshot = replace(self.snapshot, state=state)
        if self.commuters:
            self.commuters.recall(state, self.commuters.memory)
