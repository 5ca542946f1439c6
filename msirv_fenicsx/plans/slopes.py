"""The derivatives of the cases that remain by a plan's placing, from one adjoint sweep.

A *placing* is a coverage by region; or for crews, a calendar by day and region. The adjoint gives
the derivative by a measure's strength in each step and region. How a placing sets those strengths
takes no run, and is differenced.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..adjoint.backward import Sensitivity, backward
from ..adjoint.controls import ByRegion
from ..adjoint.derivatives import total_named
from ..adjoint.tape import Tape
from ..arrays import Floats
from ..measures.fieldwork import Fieldwork
from ..measures.placing import campaign_shares, chosen_by
from ..scenario.interventions import Vaccination
from ..scenario.measure import Measure
from ..scenario.visited import Visited
from ..simulation.ensemble import NUDGE, Expectation, Request, Sweeper
from ..simulation.resolution import roughly
from ..simulation.schedule import Schedule
from ..simulation.season import Season, under_way

ROUTE_NUDGE = 0.02
"""Of a coverage. A region's visits move from day to day by jumps, which so much smooths out."""


class SlopeRequest(NamedTuple):
    """The runs of a request, all at one placing."""

    request: Request
    directions: Floats | None = None
    """For a calendar: some changes to its premises, by direction, day and region. Each region's
    part of a direction gets a derivative of its own."""


@dataclass(frozen=True, eq=False)
class Worker:
    """Does on its rank whatever a search asks for."""

    sweeper: Sweeper

    def __call__(self, asked: Request | SlopeRequest) -> Expectation | Floats:
        return self._slopes(asked) if isinstance(asked, SlopeRequest) else self.sweeper(asked)

    def _slopes(self, asked: SlopeRequest) -> Floats:
        """Summed over the runs."""
        request, directions = asked
        plan = self.sweeper.plan
        patches = self.sweeper.by_region
        problem = roughly(self.sweeper.problem.ready_for(plan))._replace(town=patches)
        assert request.past and request.coverage is not None
        with under_way(problem, patches.graph(len(request.draws)), request.draws) as season:
            for measure in plan:
                season.add(measure, request.coverage)
            request.past.without_counts().restore(season, {})
            drawn = season.schedule.in_force[-len(plan) :]
            by_strength = _by_strength(season, drawn, request.column, self.sweeper.interrupts)
            times = season.schedule.times[-len(by_strength[0]) - 1 :]
            placing = request.coverage[0]
            slopes = [
                _Chain(season.schedule, measure, times, table).slopes(placing, directions)
                for measure, table in zip(drawn, by_strength, strict=True)
            ]
        return np.sum(slopes, axis=0)


def _by_strength(
    season: Season, measures: Sequence[Measure], column: str, interrupts: Sequence[int]
) -> list[Floats]:
    """For each measure, by step, run and region. A vaccination's is by the log of its rate."""
    controls = [*dict.fromkeys(measure.control for measure in measures)]
    pulls = [
        _by_campaign(season, measure)
        if isinstance(measure, Vaccination)
        else _by_region(season, measure, controls.index(measure.control))
        for measure in measures
    ]
    total, _ = total_named(season, column)
    sensitivities = backward(Tape(season, interrupts), total, controls)
    steps = [[pull(sensitivity) for pull in pulls] for sensitivity in sensitivities]
    return [np.array(of_measure[::-1]) for of_measure in zip(*steps, strict=True)]


def _by_region(season: Season, measure: Measure, row: int) -> Callable[[Sensitivity], Floats]:
    by_region = ByRegion(season.schedule, measure)
    return lambda sensitivity: by_region(sensitivity.step, sensitivity.by_coefficient[row])


def _by_campaign(season: Season, measure: Vaccination) -> Callable[[Sensitivity], Floats]:
    """Under a coverage, a vaccination has a campaign for each of its regions."""
    town = season.schedule.town
    own = [campaign is measure for campaign in season.campaigns.all]
    regions = np.flatnonzero(campaign_shares(town, measure))

    def pull(sensitivity: Sensitivity) -> Floats:
        by_region = np.zeros((season.space.members, len(town.people)))
        if sensitivity.by_campaign is not None:
            everywhere = np.ones(season.space.owned)
            by_region[:, regions] = season.campaigns.integral(
                sensitivity.by_campaign[own], everywhere
            ).T
        return by_region

    return pull


@dataclass(frozen=True, eq=False)
class _Chain:
    """From the derivatives `by_strength` of one measure, as the schedule holds it."""

    schedule: Schedule
    measure: Measure
    times: Sequence[float]
    by_strength: Floats

    def slopes(self, placing: Floats, directions: Floats | None) -> Floats:
        if isinstance(self.measure, Vaccination):  # Its rate is in proportion to its coverage.
            return self.by_strength.sum(axis=(0, 1)) / placing
        if directions is not None:
            return self._of_calendar(placing, directions)
        if isinstance(self.measure, Visited) and self.measure.by_visits:
            return self._of_route(placing)
        return self._at_once(placing)

    def _at_once(self, coverage: Floats) -> Floats:
        """Each region's strength rests on its own coverage alone."""
        origin = self.schedule.scenario.time.start
        runs = len(self.schedule.draws)
        means = [
            np.broadcast_to(self.measure.mean(origin, *step), runs) for step in pairwise(self.times)
        ]
        ends = np.clip([coverage - NUDGE, coverage + NUDGE], 0, 1)
        low, high = (self.measure.weakened(np.tile(end, (runs, 1))) for end in ends)
        by_share = np.einsum("sr,srk->rk", means, self.by_strength)
        slopes = (by_share * (high - low)).sum(axis=0) / (ends[1] - ends[0])
        return slopes * chosen_by(self.schedule.town, self.measure)

    def _of_route(self, coverage: Floats) -> Floats:
        """More work in one region delays all that follow it."""
        nudges = np.where(coverage > 0.5, -ROUTE_NUDGE, ROUTE_NUDGE)
        work = self._work(np.vstack([coverage, coverage + np.diag(nudges)]))
        return self._changes(work).sum(axis=1) / nudges

    def _of_calendar(self, calendar: Floats, directions: Floats) -> Floats:
        """By direction and region."""
        own = self._work(calendar[None]).up_to(self.schedule.scenario.time.days)
        changes = np.concatenate([0 * directions[:1], directions]).transpose(1, 0, 2)
        treated = own[: len(changes)] + changes
        rows = np.ones(treated.shape[1:])
        return self._changes(self._work(rows).doing(treated))

    def _work(self, placings: Floats) -> Fieldwork:
        """A search has the strengths of crews at their middles, so one row serves all runs."""
        measure = self.measure
        assert isinstance(measure, Visited)
        scenario, town, comm = self.schedule.scenario, self.schedule.town, self.schedule.space.comm
        return Fieldwork(
            scenario, town, measure, measure.capacity({}), placings, len(placings), comm
        )

    def _changes(self, work: Fieldwork) -> Floats:
        """By each of its later rows and by region: the change in the cases, against its first."""
        strengths = work.by_step(self.times)
        return np.einsum(
            "sk,srk->rk", self.by_strength.sum(axis=1), strengths[:, 1:] - strengths[:, :1]
        )
