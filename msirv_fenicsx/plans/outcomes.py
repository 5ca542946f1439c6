"""The mean cases that remain under a plan, for many coverages at once: what a search asks for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..arrays import Floats, Ints
from ..fitted.draws import Draws
from ..place.problem import Problem
from ..scenario.measure import Measure
from ..simulation.dispatch import Work, dispatched, work_of
from ..simulation.ensemble import NUDGE, Request, Share, Sweeper
from ..simulation.epidemic import INFECTED, REPORTED
from ..simulation.past import Past
from . import spillover
from .spillover import Group
from .uncertainty import DRAWS, as_fitted, draws_for

FEW_REGIONS = 12
"""Up to so many, each has a run to itself. Of more, so many are tried alone to see their reach."""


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
    def _past(self) -> Past:
        return self.sweeper.past(self.draws, self._column)

    def run(self, share: Share, rows: Ints, coverages: Floats) -> Floats:
        """The cases that follow the shared past, by row of the draws, coverage and region."""
        each = rows.repeat(len(coverages))
        request = Request(
            self.draws[each],
            [int(self._past.time), self.problem.scenario.time.days],
            self._column,
            coverage=np.tile(coverages, (len(rows), 1)),
            past=self._past[each],
        )
        cases = self.sweeper.run(share, request, group=len(coverages)).cases
        return cases.reshape(len(rows), *coverages.shape)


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

    def _effects(self, coverage: Floats, steps: Floats, groups: Sequence[Group]) -> Floats:
        """By group and region: how the cases change when the group's coverage takes its steps."""
        moved = np.tile(coverage, (len(groups), 1))
        for row, group in zip(moved, groups, strict=True):
            row[group.regions] += steps[group.regions]
        before, *after = self.cases(np.vstack([coverage, moved]))
        return np.reshape(after, moved.shape) - before

    def grouped(self, regions: Ints, neglected: float) -> list[Group]:
        """Some regions, in groups that miscredit at most the `neglected` share of their effects.

        How far the plan reaches depends on how people and mosquitoes move, so it is measured.
        """
        town = self.planned.problem.town
        if len(regions) <= FEW_REGIONS:
            return spillover.singly(regions, len(town.people))
        probes = regions[np.linspace(0, len(regions) - 1, FEW_REGIONS).astype(int)]
        nowhere = self.planned.nowhere
        alone = spillover.singly(probes, len(town.people))
        effects = self.thinned(1)._effects(nowhere, np.ones_like(nowhere), alone)
        crossed = spillover.crossings(town)
        borders = spillover.reach(crossed[probes], effects, neglected)
        return spillover.groups(crossed, town.people, regions, borders)

    def changes(self, coverage: Floats, steps: Floats, groups: Sequence[Group]) -> Floats:
        """By region: how the town's cases change when it alone takes its step in coverage.

        A region that is in none of the groups has 0.
        """
        changes = np.zeros_like(coverage)
        for group, effects in zip(groups, self._effects(coverage, steps, groups), strict=True):
            changes[group.regions] = group.credits @ effects
        return changes

    def slopes(self, coverage: Floats, groups: Sequence[Group]) -> Floats:
        """Of the town's cases in each region's coverage, by forward differences.

        All of a group move the same way, so that what one is wrongly credited, another is spared.
        """
        nudges = np.full_like(coverage, NUDGE)
        return self.changes(coverage.clip(0, 1 - NUDGE), nudges, groups) / NUDGE
