"""The state of a scenario from morning to morning. Nothing here reads or writes a file."""

import logging
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from petsc4py import PETSc

from ..arrays import Floats, Nodal
from ..errors import ComputationError
from ..language import tr
from ..models.base import AT_RISK, Names, Terms
from ..scenario.interventions import Measure, Vaccination
from ..solver.integrator import Integrator, stepper_for
from ..solver.space import Space
from ..solver.stepper import Method, Step, Stepper
from .campaigns import Campaigns, Dosing
from .epidemic import cumulative
from .schedule import Schedule
from .setting import Setting

_LOG = logging.getLogger(__name__)


@dataclass(frozen=True)
class Morning:
    """The start of a day, at this rank's own nodes."""

    number: int
    state: Floats
    tallied: Floats
    """A column for each of the season's tallies: how many per km² since day 0."""
    p: Terms
    """The coefficients of the step that reached it."""


class _Solved(NamedTuple):
    """A step that is solved, and not yet taken."""

    step: Step
    dosing: Dosing | None
    tallied: Floats
    p: Terms


@contextmanager
def under_way(setting: Setting, space: Space) -> Iterator["Season"]:
    """A season before its day 0. Leaving frees the solver."""
    scenario, solver = setting.scenario, setting.scenario.solver
    method = Method(solver.scheme, solver.tolerance, solver.petsc)  # type: ignore[arg-type]
    schedule = Schedule(setting, space.nodes)
    state = schedule.initial()[space.own]
    try:
        with stepper_for(space, scenario.equations, method) as stepper:
            yield Season(schedule, stepper, state)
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

    def __init__(self, schedule: Schedule, stepper: Stepper, state: Floats) -> None:
        self.schedule, self.space, self.model = schedule, stepper.space, stepper.model
        self.integrator = Integrator(stepper, state, guarded=stepper.method.scheme == "lumped")
        self.tallies = tuple(name for name in self.model.integrals if name != AT_RISK)
        self.tallied = np.zeros((len(state), len(self.tallies)))
        self.steps, self.today = 0, -1
        self._ahead: _Solved | None = None

        self._p: Terms = schedule.coefficients(*schedule.times[:2])
        how = self.model.movement.get(self.model.susceptible)
        alpha = self._p[how.diffusivity] if how else 0.0
        self.evening = np.pi**2 * alpha / schedule.town.mesh.node_areas[self.space.nodes]
        """How fast movement evens out a difference within each node's land."""
        self.morning = Morning(0, self.integrator.state, self.tallied, self._p)
        """The last that `advance` reached."""
        self.campaigns = Campaigns(schedule.scenario.time, self.integrator, self.evening)
        for measure, place in schedule.measures:
            if isinstance(measure, Vaccination):
                self.campaigns.add(measure, place)

    @property
    def time(self) -> float:
        """Where the last step that was taken ends, in days."""
        return self.schedule.times[self.steps]

    def advance(self) -> Morning:
        """Go on to the next morning."""
        self.morning = self._reach(self.today + 1)
        self.today += 1
        return self.morning

    def _reach(self, number: int) -> Morning:
        while self.time < number:
            start, end = self.schedule.times[self.steps : self.steps + 2]
            ahead = self._ahead = self._ahead or self._solve(start, end)
            if end > number:
                late = (end - number) / (end - start)
                state = ahead.step.state + late * (self.integrator.state - ahead.step.state)
                tallied = ahead.tallied + late * (self.tallied - ahead.tallied)
                return Morning(number, state, tallied, ahead.p)
            self.integrator.accept(ahead.step, end - start)
            if ahead.dosing:
                self.campaigns.accept(ahead.dosing, end - start)
            self.tallied, self._p = ahead.tallied, ahead.p
            self.steps, self._ahead = self.steps + 1, None
        return Morning(number, self.integrator.state, self.tallied, self._p)

    def _solve(self, start: float, end: float) -> _Solved:
        p = self.schedule.coefficients(start, end)
        step, dosing = self.campaigns.attempt(p, start, end)
        _LOG.debug("Day %g to day %g took %d Newton iterations.", start, end, step.iterations)
        tallied = self.tallied + np.column_stack([step.tallies[name] for name in self.tallies])
        return _Solved(step, dosing, tallied, p)

    def add(self, measure: Measure, place: Nodal) -> None:
        """Put a measure in force from today or later. `today` goes back to the last step taken."""
        self.schedule.add(measure, place)
        if isinstance(measure, Vaccination):
            self.campaigns.add(measure, place)
        self._ahead, self.today = None, min(self.today, int(self.time))

    def quantities(self, morning: Morning) -> dict[str, Floats]:
        """A morning's fields, what the model derives from them, and the tallies, by name."""
        owned = self.space.owned
        u = dict(zip(self.model.fields, morning.state.T, strict=True))
        p = {k: v[:owned] if isinstance(v, np.ndarray) else v for k, v in morning.p.items()}
        derived = self.model.derived(Names(**u), Names(**p))
        derived = {name: np.broadcast_to(values, owned) for name, values in derived.items()}
        return (
            u | derived | dict(zip(map(cumulative, self.tallies), morning.tallied.T, strict=True))
        )

    def notes(self) -> list[str]:
        """What the user should know of how the steps went."""
        notes, integrator = [], self.integrator
        if halved := integrator.halved:
            text = tr("Steps halved, to converge or to keep densities positive: {n}.", n=halved)
            notes.append(text)
        if depth := integrator.undershoot:
            notes.append(
                tr(
                    "A density went negative, down to {depth:.2g} per km², because the mesh is not "
                    "Delaunay. Let msirv mesh the boundary, or widen the outbreak.",
                    depth=-depth,
                )
                if integrator.guarded
                else tr(
                    "A density went negative, down to {depth:.2g} per km², as the galerkin scheme "
                    "does beside sharp changes. The lumped scheme does not.",
                    depth=-depth,
                )
            )
        if unused := integrator.stepper.unused_options():
            notes.append(tr("PETSc did not use these options: {keys}.", keys=", ".join(unused)))
        return notes
