"""A scenario under way: steps in, days out. Nothing here reads or writes a file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from mpi4py import MPI
from petsc4py import PETSc

from .errors import ComputationError
from .geometry.triangulation import Floats
from .language import tr
from .models.base import Names
from .results.outcome import Outcome
from .results.totals import Counter
from .scenario.interventions import Vaccination
from .scenario.schedule import Schedule
from .scenario.schema import Scenario
from .scenario.town import Town
from .scenario.weather import Climate
from .solver.march import March, stepper_for
from .solver.space import space_for
from .solver.stepper import Method, Step, Stepper

BRISKEST = 1.5
"""The most λ Δt of a campaign with doses: six in seven of the susceptible in one step."""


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
        self.start, town = schedule.scenario.time.start, schedule.town
        alpha = schedule.coefficients(*schedule.times[:2]).get("alpha_h", 0.0)
        self.counter = Counter(town, self.model, self.space.own, self.at_own(alpha))
        self.of_people = np.isin(self.model.fields, self.model.people)
        self.campaigns = [(m, at) for m, at in schedule.measures if isinstance(m, Vaccination)]

        self.steps = 0
        self.infected, self.counted = np.zeros(len(state)), np.zeros(len(state))
        self.given = np.zeros(len(self.campaigns))
        """People vaccinated so far by each campaign."""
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
        step = self._vaccinating(p, t0, t1) if self.campaigns else self.march.attempt(p, t0, t1)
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

    def _reached(self, values: Floats) -> Floats:
        """The integral of a density over each campaign's place."""
        weighted = values * self.space.areas
        sums = [(weighted * self.at_own(place)).sum() for _, place in self.campaigns]
        return self.space.total(np.array(sums))

    def _vaccinating(self, p: dict[str, Any], t0: float, t1: float) -> Step:
        """A step in which each stock of doses gets the rate that keeps it on schedule.

        A step's miss is made up in the next. A campaign's last step is solved until it hits.
        """
        dt = t1 - t0
        rates, due, closing = np.zeros((3, len(self.campaigns)))
        for k, (campaign, _) in enumerate(self.campaigns):
            rates[k], (first, last) = campaign.mean(self.start, t0, t1), campaign.span(self.start)
            if campaign.doses and max(first, 0) <= t0 < last:
                share = (t1 - max(first, 0)) / (last - first)
                due[k] = max(campaign.doses * share - self.given[k], 0)
                closing[k] = t1 == last or t1 == self.schedule.times[-1]
        if not rates.any() and not due.any():
            return self.march.attempt(p, t0, t1)

        # Under Crank–Nicolson a rate λ gives λ Δt pool / (1 + λ Δt / 2) doses.
        pool = self._reached(self.march.state[:, self.model.fields.index("S")])
        for _ in range(10):
            able = due * (1 / BRISKEST + 1 / 2) < pool
            needed = (
                np.where(able, due / np.where(able, pool - due / 2, 1), BRISKEST * (due > 0)) / dt
            )
            extra = sum(
                rate * place
                for rate, (_, place) in zip(needed.tolist(), self.campaigns, strict=True)
                if rate
            )
            step = self.march.attempt(p | {"vaccination": p["vaccination"] + extra}, t0, t1)
            exposure = self._reached(step.tallies[:, 1])
            if (closing * able * abs(needed * exposure - due) <= 1e-6 * due).all():
                break
            pool = exposure * (1 / dt + needed / 2)
        self.given += (rates + needed) * exposure
        return step

    def derived(self, day: Day) -> dict[str, Floats]:
        """The model's further quantities on a day."""
        u = Names(**dict(zip(self.model.fields, day.state.T, strict=True)))
        return dict(self.model.derived(u, Names(**{k: self.at_own(v) for k, v in day.p.items()})))

    def outcome(self, notes: Sequence[str] = ()) -> Outcome:
        """What the finished run found."""
        schedule, stocks = self.schedule, zip(self.campaigns, self.given.tolist(), strict=True)
        unused = sum((max(c.doses - given, 0.0) for (c, _), given in stocks if c.doses), 0.0)
        weather = schedule.climate.notes if schedule.climate else ()
        notes = (*schedule.town.notes, *weather, *self._notes(), *notes)
        given = float(self.given.sum())
        return Outcome(schedule.scenario, schedule.town, self.totals, given, unused, notes)

    def _notes(self) -> list[str]:
        """What the user should know of how the run went."""
        notes, days = [], self.schedule.scenario.time.days
        for (campaign, _), given in zip(self.campaigns, self.given, strict=True):
            if campaign.doses and campaign.doses - given >= 0.5:
                first, last = campaign.span(self.start)
                values = {"unused": campaign.doses - given, "doses": campaign.doses}
                notes.append(
                    tr(
                        "{unused:,.0f} of {doses:,.0f} doses went unused: too few susceptible "
                        "people were left to vaccinate.",
                        **values,
                    )
                    if 0 <= first < last <= days
                    else tr(
                        "{unused:,.0f} of {doses:,.0f} doses went unused: the campaign's dates "
                        "reach outside the run.",
                        **values,
                    )
                )
        for measure, _ in self.schedule.measures:
            first, last = measure.span(self.start)
            if first >= days or last <= 0:
                text = tr(
                    "What starts on {date} lies outside the run.", date=measure.start or measure.end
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
        mine = {"steps": self.steps, "infected": infected, "given": self.given}
        return self.march.saved() | mine | {"totals": self.totals}

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Go on from where `saved` was called."""
        self.march.restore(saved)
        self.steps, self.given, self.totals = int(saved["steps"]), saved["given"], saved["totals"]
        self.infected, self.counted = saved["infected"][self.space.own].T.copy()
