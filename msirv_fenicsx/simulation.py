"""A scenario under way: steps in, days out. Nothing here reads or writes a file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from mpi4py import MPI
from petsc4py import PETSc

from .campaigns import Campaigns
from .errors import ComputationError
from .geometry.triangulation import Floats
from .language import tr
from .models.base import Names
from .results.outcome import Outcome
from .results.totals import Counter
from .scenario.schedule import Schedule
from .scenario.schema import Scenario
from .scenario.town import Town
from .scenario.weather import Climate
from .solver.march import March, stepper_for
from .solver.space import space_for
from .solver.stepper import Method, Stepper


@dataclass(frozen=True)
class Day:
    """The start of a day, at this rank's nodes."""

    number: int
    state: Floats
    infected: Floats
    """New infections per km² since day 0."""
    p: Mapping[str, Any]


@contextmanager
def simulating(
    scenario: Scenario, town: Town, climate: Climate | None, comm: MPI.Intracomm
) -> Iterator["Simulation"]:
    """A simulation at day 0, its mesh shared among the ranks of `comm`."""
    space, solver = space_for(town.mesh, comm), scenario.solver
    method = Method(solver.scheme, solver.tolerance, solver.petsc)  # type: ignore[arg-type]
    schedule = Schedule(scenario, town, climate, space.nodes)
    state = schedule.initial()[space.own]
    try:
        with stepper_for(space, scenario.equations, method) as stepper:
            yield Simulation(schedule, stepper, state)
    except PETSc.Error as error:
        detail = " ".join(str(error).split("\n")[-1].split()[1:])
        if solver.petsc:
            raise scenario.refuse(("solver", "petsc"), f"PETSc refuses this: {detail}") from None
        raise ComputationError(f"PETSc failed: {detail}") from None


class Simulation:
    """Holds the state, and the totals by day, region and column: the fields, then infections."""

    def __init__(self, schedule: Schedule, stepper: Stepper, state: Floats) -> None:
        self.schedule, self.space, self.model = schedule, stepper.space, stepper.model
        self.march = March(stepper, state, guarded=stepper.method.scheme == "lumped")
        town = schedule.town
        alpha = schedule.coefficients(*schedule.times[:2])["alpha_h"]
        # How fast movement evens out a difference within one node's land.
        evening = np.pi**2 * alpha / town.mesh.node_areas[self.space.nodes]
        self.counter = Counter(town, self.model, self.space.own, self.at_own(evening))
        self.campaigns = Campaigns(schedule, self.march, evening)
        self.of_people = np.isin(self.model.fields, self.model.people)

        self.steps = 0
        self.infected, self.counted = np.zeros(len(state)), np.zeros(len(state))
        shape = schedule.scenario.time.days + 1, len(town.people), len(self.model.fields) + 1
        self.totals = np.zeros(shape)

    @property
    def finished(self) -> bool:
        """Whether the last step is done."""
        return self.steps == len(self.schedule.times) - 1

    def at_own(self, value: Any) -> Any:
        """A coefficient at the owned nodes."""
        return value[: self.space.owned] if isinstance(value, np.ndarray) else value

    def advance(self) -> list[Day]:
        """Take a step. Returns the days that it reached, interpolated if they fall within it."""
        t0, t1 = self.schedule.times[self.steps : self.steps + 2]
        p, old, before = self.schedule.coefficients(t0, t1), self.march.state, self.infected
        step = self.campaigns.step(p, t0, t1)
        self.march.accept(step, t1 - t0)
        self.infected = before + step.tallies[:, 0]
        self.steps += 1

        days = [] if t0 else [Day(0, old, before, p)]
        for number in range(int(t0) + 1, int(t1) + 1):
            state, infected = step.state, self.infected
            if late := (t1 - number) / (t1 - t0):
                state, infected = (
                    state + late * (old - state),
                    infected + late * (before - infected),
                )
            days.append(Day(number, state, infected, p))
        for day in days:
            self._count(day)
        return days

    def _count(self, day: Day) -> None:
        row, new = self.totals[day.number], (day.infected - self.counted)[:, None]
        row[:, :-1] = self.counter.heads(day.state, day.number, self.of_people)
        row[:, -1:] = self.counter.heads(new, day.number)
        self.space.total(row)
        row[:, -1] += self.totals[day.number - 1, :, -1] if day.number else 0
        self.counted = day.infected

    def derived(self, day: Day) -> dict[str, Floats]:
        """The model's further quantities on a day."""
        u = Names(**dict(zip(self.model.fields, day.state.T, strict=True)))
        return dict(self.model.derived(u, Names(**{k: self.at_own(v) for k, v in day.p.items()})))

    def outcome(self, notes: Sequence[str] = ()) -> Outcome:
        """What the finished run found."""
        scenario, town, doses = self.schedule.scenario, self.schedule.town, self.campaigns
        notes = (*self.schedule.notes(), *doses.notes(), *self._notes(), *notes)
        given, unused = float(doses.given.sum()), float(doses.unused().sum())
        return Outcome(scenario, town, self.totals, given, unused, notes)

    def _notes(self) -> list[str]:
        """What the user should know of how the run went."""
        notes, city = [], self.totals.sum(axis=1)
        if not city[-1, -1] > 0:
            text = tr("Nobody is infected. Is there a first case, in `initial` or `outbreaks`?")
            notes.append(text)
        elif city[:, self.model.fields.index("I")].argmax() == len(city) - 1:
            notes.append(tr("Cases still rise on the last day, so the true peak comes later."))
        if not city[:, :-1][:, ~self.of_people].any():
            text = tr(
                "There are no mosquitoes: none can live in the first day's weather, or none were "
                "given. Set them under `initial`, or add `sources`."
            )
            notes.append(text)
        if halved := self.march.halved:
            text = tr("Steps halved, to converge or to keep densities positive: {n}.", n=halved)
            notes.append(text)
        if depth := self.march.undershoot:
            notes.append(
                tr(
                    "A density went negative, down to {depth:.2g} per km², because the mesh is not "
                    "Delaunay. Let msirv mesh the boundary, or widen the outbreak.",
                    depth=-depth,
                )
                if self.march.guarded
                else tr(
                    "A density went negative, down to {depth:.2g} per km², as the galerkin scheme "
                    "does beside sharp changes. The lumped scheme does not.",
                    depth=-depth,
                )
            )
        if unused := self.march.stepper.unused_options():
            notes.append(tr("PETSc did not use these options: {keys}.", keys=", ".join(unused)))
        return notes

    def saved(self) -> dict[str, Any]:
        """All that `restore` needs, on the first rank."""
        infected = self.space.gather(np.column_stack([self.infected, self.counted]))
        mine = {"steps": self.steps, "infected": infected, "totals": self.totals}
        return self.march.saved() | self.campaigns.saved() | mine

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Go on from where `saved` was called."""
        self.march.restore(saved)
        self.campaigns.restore(saved)
        self.steps, self.totals = int(saved["steps"]), saved["totals"]
        self.infected, self.counted = saved["infected"][self.space.own].T.copy()
