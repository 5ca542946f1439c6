"""The mean cases that remain under a plan, for many coverages at once: what a search asks for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..arrays import Floats, Ints
from ..fitted.draws import Draws
from ..measures.travellers import AWAY
from ..models.shelter import SHELTERED
from ..place.problem import Problem
from ..scenario.interventions import Vaccination
from ..scenario.measure import Measure
from ..simulation.dispatch import Work, dispatched, work_of
from ..simulation.ensemble import NUDGE, Request, Share, Sweeper
from ..simulation.epidemic import INFECTED, REPORTED
from ..simulation.past import Past, parting_day
from .slopes import SlopeRequest, Worker
from .uncertainty import DRAWS, as_fitted, draws_for


@dataclass(frozen=True, eq=False)
class Planned:
    """A scenario's own measures, and a plan that is yet to be placed."""

    problem: Problem
    plan: Sequence[Measure]
    name: str = ""

    @classmethod
    def dispatched(cls, problem: Problem, plan: Sequence[Measure], name: str) -> Self:
        """With routes for all crews. Every rank calls it."""
        ready, (routed,) = dispatched(problem, [plan])
        return cls(ready, routed, name)

    @cached_property
    def untreated(self) -> Problem:
        """The problem as it is run, with the ranges of its past at their middles."""
        return as_fitted(self.problem, self.problem.scenario.interventions).ready_for(self.plan)

    def work(self, coverage: Floats) -> list[Work]:
        """That of its crews, at a coverage."""
        return work_of(self.untreated, self._covering(self.treated(coverage)))

    @cached_property
    def draws(self) -> Draws:
        everywhere = self.treated(np.ones_like(self.nowhere))
        return draws_for(self.untreated, self._covering(everywhere), most=DRAWS)

    def _covering(self, treated: dict[str, float]) -> list[Measure]:
        return [m.model_copy(update={"coverage": treated}) for m in self.plan if treated]

    @property
    def reports_cases(self) -> bool:
        """Whether its runs count reported cases. If not, its "cases" are the infections."""
        return "reporting" in self.draws.values

    @property
    def nowhere(self) -> Floats:
        """The coverage that treats no region."""
        return np.zeros(len(self.problem.town.people))

    def treated(self, coverage: Floats) -> dict[str, float]:
        """A coverage as a scenario states it."""
        by_region = zip(self.problem.town.mesh.regions, coverage.tolist(), strict=True)
        return {region: share for region, share in by_region if share}

    def at(self, coverage: Floats, as_typed: bool = False) -> Problem:
        """The problem that runs the plan at a coverage; or, `as_typed`, the one to store."""
        problem = self.problem if as_typed else self.untreated
        plan = self._covering(self.treated(coverage))
        return problem.changed(interventions=[*problem.scenario.interventions, *plan], plans={})

    @cached_property
    def sweeper(self) -> Sweeper:
        return Sweeper(self.untreated, plan=self.plan)

    @property
    def _column(self) -> str:
        return REPORTED if self.reports_cases else INFECTED

    @cached_property
    def _searched(self) -> Draws:
        """The draws as a search sees them.

        What fieldwork averts spans orders of magnitude between draws, so a few would decide their
        mean, and a placing would fit their chance hot spots. So its strengths are at their middles,
        which say nothing of where to go, and each draw's outbreak has the same weight.
        """
        draws = self.draws
        if not any(measure.is_fieldwork for measure in self.plan):
            return draws
        values = dict(draws.values)
        for name in values.keys() & {SHELTERED, AWAY}:
            values[name] = np.full(len(draws), np.median(values[name]))
        if self.reports_cases:
            days = [parting_day(self.problem.scenario, self.plan), self.problem.scenario.time.days]
            cases = self.sweeper(Request(draws, days)).cases.sum(axis=(1, 2))
            weights = np.divide(cases.mean(), cases, out=np.ones_like(cases), where=cases > 0)
            values["reporting"] = values["reporting"] * weights
        return replace(draws, values=values, strengths={})

    @cached_property
    def _past(self) -> Past:
        return self.sweeper.past(self._searched, self._column)

    def worker(self, interrupts: Sequence[int] = ()) -> Worker:
        """For each rank, to answer what `run` and `slopes` share out."""
        return Worker(replace(self.sweeper, interrupts=interrupts))

    def _request(self, rows: Ints, placings: Floats) -> Request:
        each = rows.repeat(len(placings))
        return Request(
            self._searched[each],
            [int(self._past.time), self.problem.scenario.time.days],
            self._column,
            coverage=np.concatenate([placings] * len(rows)),
            past=self._past[each],
        )

    def run(self, share: Share, rows: Ints, placings: Floats) -> Floats:
        """The cases that follow the shared past, by row of the draws, placing and region."""
        cases = self.sweeper.run(share, self._request(rows, placings), group=len(placings)).cases
        return cases.reshape(len(rows), len(placings), -1)

    def slopes(
        self, share: Share, rows: Ints, placing: Floats, directions: Floats | None = None
    ) -> Floats:
        """Of the town's cases, as a mean over those rows: see `SlopeRequest`."""
        if any(isinstance(measure, Vaccination) for measure in self.plan):
            placing = placing.clip(NUDGE)  # So that each region has a campaign.
        parts = self.sweeper.parts(self._request(rows, placing[None]))
        return np.sum(share([SlopeRequest(part, directions) for part in parts]), axis=0) / len(rows)


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Runs a plan under the draws in some `rows`."""

    planned: Planned
    share: Share
    rows: Ints

    def thinned(self, count: int) -> "Outcomes":
        """Under at most so many of its draws, evenly spread, as they may be in order of size."""
        parts = np.array_split(self.rows, min(count, len(self.rows)))
        return replace(self, rows=np.array([part[len(part) // 2] for part in parts]))

    def cases(self, coverages: Floats) -> Floats:
        """The mean over the draws, by coverage and region."""
        return self.planned.run(self.share, self.rows, coverages).mean(axis=0)

    def totals(self, coverages: Floats) -> Floats:
        """The whole town's mean cases, by coverage."""
        return self.cases(coverages).sum(axis=1)

    def slopes(self, placing: Floats, directions: Floats | None = None) -> Floats:
        """Of the whole town's mean cases, by each region's coverage or along some `directions`."""
        return self.planned.slopes(self.share, self.rows, placing, directions)
