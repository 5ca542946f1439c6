"""The runner of ensembles: many draws on patches, shared among the ranks, and their correction."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..errors import ComputationError, InputError
from ..fitted.draws import Draws
from ..place.patches import Patches
from ..place.problem import Problem
from ..runtime.parallel import world
from ..scenario.measure import Measure
from .epidemic import REPORTED
from .past import Past, parting_day
from .resolution import roughly
from .season import Reproduction
from .trials import refuse_impossible, sweep

MOST_NODES = 6_000
"""In one sweep, which then stays in the processor's cache."""
NUDGE = 1e-3
"""The step of a finite difference between the runs of a sweep."""
NEGLIGIBLE = 1e-9
"""A count that is too small to divide by."""


class Request(NamedTuple):
    """Runs to do, up to the last of `days`."""

    draws: Draws
    days: Sequence[int]
    column: str = REPORTED
    """The column of totals.csv to count."""
    reproduction: bool = False
    interventions: Sequence[Measure] | None = None
    """In place of the scenario's."""
    coverage: Floats | None = None
    """Of the sweeper's plan, by run and region; or its crews' calendar, by run, day and region."""
    past: Past | None = None
    """As it stood on the first of `days`."""
    may_fail: bool = False
    """Whether a run that fails has NaN and spares the others, or raises its error."""

    def part(self, rows: Ints) -> "Request":
        """Some of its runs."""
        coverage = None if self.coverage is None else self.coverage[rows]
        past = self.past and self.past[rows]
        return self._replace(draws=self.draws[rows], coverage=coverage, past=past)


class Expectation(NamedTuple):
    """The count between each two days, by run, period and region; and R by run and day."""

    cases: Floats
    reproduction: Reproduction | None


Share = Callable[[Sequence[Any]], list[Any]]
"""Hands each request to the `Sweeper` of some rank, as `runtime.parallel.directed` does."""


@dataclass(frozen=True, eq=False)
class Sweeper:
    """Runs a problem `roughly`, with the measures of a `plan` at any coverage."""

    problem: Problem
    interrupts: Sequence[int] = ()
    plan: Sequence[Measure] = ()

    @cached_property
    def alike(self) -> Patches:
        """For draws that give no region a factor of its own."""
        return Patches.of(self.problem.town, self.problem.scenario)

    @cached_property
    def by_region(self) -> Patches:
        planned = self.problem.changed(
            interventions=[*self.problem.scenario.interventions, *self.plan]
        )
        return Patches.of(planned.town, planned.scenario, by_region=True)

    def patches_for(self, draws: Draws) -> Patches:
        return self.by_region if self.plan or draws.regional else self.alike

    def past(self, draws: Draws, column: str) -> Past:
        """The draws up to the plan's first day, from which every coverage goes on."""
        rough = roughly(self.problem.ready_for(self.plan))
        days = [parting_day(rough.scenario, self.plan)]
        done = sweep(rough, self.patches_for(draws), draws, days, [column], self.interrupts)
        refuse_impossible(self.problem, draws, done.counts[column])
        return done.end

    def run(self, share: Share, request: Request, group: int = 1) -> Expectation:
        """On all the ranks, in sweeps of about `MOST_NODES`.

        Each `group` of rows stays in one sweep, so that its differences are free of solver noise.
        """
        return _joined(share(self.parts(request, group)))

    def parts(self, request: Request, group: int = 1) -> list[Request]:
        """One for each sweep."""
        draws = request.draws
        groups = np.arange(len(draws)).reshape(-1, group)
        ranks = world().size
        nodes = len(draws) * len(self.patches_for(draws).areas)
        sweeps = min(ranks * ceil(nodes / (MOST_NODES * ranks)), len(groups))
        return [request.part(rows.ravel()) for rows in np.array_split(groups, sweeps)]

    def __call__(self, request: Request) -> Expectation:
        """On this rank, in one sweep."""
        runs = len(request.draws)
        try:
            return self._swept(request)
        except (ComputationError, InputError):
            if not request.may_fail:
                raise
        if runs == 1:
            shape = 1, len(request.days) - 1, len(self.problem.town.people)
            return Expectation(np.full(shape, np.nan), None)
        halves = np.split(np.arange(runs), [runs // 2])
        return _joined([self(request.part(rows)) for rows in halves])

    def _swept(self, request: Request) -> Expectation:
        problem = self.problem
        if request.interventions is not None:
            problem = problem.changed(interventions=request.interventions)
        done = sweep(
            roughly(problem.shortened(request.days[-1])),
            self.patches_for(request.draws),
            request.draws,
            request.days,
            [request.column],
            self.interrupts,
            request.reproduction,
            self.plan,
            request.coverage,
            request.past,
        )
        return Expectation(np.diff(done.counts[request.column], axis=1), done.reproduction)


def _joined(parts: Sequence[Expectation]) -> Expectation:
    cases = np.concatenate([part.cases for part in parts])
    if not (known := next((part.reproduction for part in parts if part.reproduction), None)):
        return Expectation(cases, None)
    days = known.basic.shape[1]
    numbers = [part.reproduction or np.full((2, len(part.cases), days), np.nan) for part in parts]
    return Expectation(cases, Reproduction(*np.concatenate(numbers, axis=1)))


def mesh_ratio(on_mesh: Floats, on_patches: Floats) -> Floats:
    """The factors that correct counts on patches, from the same few runs (the first axis) on both.

    This is the ratio estimator of survey sampling (Cochran 1977, Sampling Techniques, chapter 6).
    """
    exact = on_mesh.sum(axis=0)
    rough = on_patches.sum(axis=0)
    return np.divide(exact, rough, out=np.ones_like(exact), where=rough > NEGLIGIBLE)
