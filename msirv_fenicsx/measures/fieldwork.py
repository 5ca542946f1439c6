"""What the visits of crews do to a control, as each day's work adds to it and wears off.

Within a region, the premises that are treated on a day are taken to be spread over all of it.
Arrays have a row for each run, and a column for each region.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil, floor, log
from typing import TYPE_CHECKING, Self

import numpy as np

from ..arrays import Floats, Ints
from ..place.town import Town
from ..runtime.parallel import on_root
from ..scenario.interventions import Spraying
from ..scenario.measure import ByDraw
from ..scenario.schema import Scenario
from ..scenario.visited import Visited, fading
from .placing import calendar_of, coverage_of, premises
from .visits import TINY, AroundCases, Calendar, Listed, Rounds, Visits

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

ROUNDING = 1e-9


class Fieldwork:
    """One measure's crews, in each of some runs. It works out a day when that is first needed."""

    def __init__(
        self,
        scenario: Scenario,
        town: Town,
        measure: Visited,
        capacity: ByDraw,
        placing: Floats | None,
        runs: int,
        comm: "Intracomm",
    ) -> None:
        """The measure's strengths are drawn.

        A `placing` replaces its own: a coverage by run and region, or a calendar of crews by run,
        day and region.
        """
        self.measure = measure
        self.premises = on_root(comm, lambda: premises(scenario, town, measure))
        """By region, those in the measure's place."""
        coverage = np.tile(coverage_of(town, measure), (runs, 1))
        calendar = None
        if measure.crews and measure.crews.calendar:
            calendar = calendar_of(scenario, town, measure)[None]
        if placing is not None and placing.ndim == coverage.ndim:
            coverage = placing
        elif placing is not None:
            calendar = placing
        self.coverage = coverage
        route = _route(town, measure)
        self._orders = measure, scenario.time.start, coverage * self.premises, route, capacity
        self.visits: Visits
        if measure.around_cases:
            self.visits = AroundCases(town.mesh.region_areas, *self._orders)
        elif calendar is not None:
            self.visits = Calendar(calendar, *self._orders)
        else:
            self.visits = Rounds(*self._orders)
        self.first = int(self.visits.first)
        self.treated: list[Floats] = []
        """The premises of each day, from the first."""
        self._mornings: list[Floats] = []
        self._half_life = np.reshape(measure.strength("half_life"), (-1, 1))
        # What is left of the work: of this round, and of earlier ones at premises yet to be seen.
        self._this_round = np.zeros_like(coverage)
        self._earlier = np.zeros_like(coverage)
        self._unseen = coverage.copy()

    def doing(self, treated: Floats) -> Self:
        """Before its first day: with these premises by day, run and region in place of its own."""
        self.visits = Listed(treated, *self._orders)
        return self

    def by_step(self, times: Sequence[float]) -> Floats:
        """Its mean strength between each two times."""
        means = (self.mean(t0, t1) for t0, t1 in pairwise(times))
        return np.array([0 * self.coverage if mean is None else mean for mean in means])

    def mean(self, t0: float, t1: float) -> Floats | None:
        """Its mean strength over a step; None before its first day."""
        if t1 <= self.first:
            return None
        total = np.zeros_like(self.coverage)
        for day in range(max(floor(t0), self.first), ceil(t1)):
            young, old = max(t0 - day, 0), min(t1 - day, 1)
            total += self._morning(day) * (fading(self._half_life, young, old) * (old - young))
        return total / (t1 - t0)

    def up_to(self, day: int) -> Floats:
        """The premises that are treated before a day, by day from the first, run and region."""
        if day <= self.first:
            return np.empty((0, *self.coverage.shape))
        self._morning(day - 1)
        return np.array(self.treated[: day - self.first])

    def reached(self, day: int) -> Floats:
        """The share of its place's premises that are treated once or more, before a day."""
        shares = self.up_to(day).sum(axis=0) / (self.premises + TINY)
        if self.measure.around_cases:
            return self.coverage * -np.expm1(-shares / (self.coverage + TINY))
        return np.minimum(shares, self.coverage)

    def _morning(self, day: int) -> Floats:
        """Its strength as a day's work begins to act."""
        while len(self._mornings) <= day - self.first:
            treated = self.visits.on(self.first + len(self._mornings))
            self.treated.append(treated)
            self._mornings.append(self._after(treated / (self.premises + TINY)))
        return self._mornings[day - self.first]

    def _after(self, shares: Floats) -> Floats:
        """The strength after a night's wear, and then visits to some `shares` of the premises."""
        overnight = np.exp2(-1 / self._half_life)
        self._this_round = self._this_round * overnight
        self._earlier = self._earlier * overnight
        if isinstance(self.measure, Spraying):  # Each fog kills its share of the adults there.
            kill = np.reshape(self.measure.strength("kill"), (-1, 1))
            self._this_round -= np.log1p(-kill * shares)
            return self._this_round * log(2) / self._half_life
        to_end_the_round = np.minimum(shares, self._unseen)
        self._renew(to_end_the_round)
        self._renew(shares - to_end_the_round)
        return np.reshape(self.measure.level(), (-1, 1)) * (self._this_round + self._earlier)

    def _renew(self, shares: Floats) -> None:
        """A visit replaces what was left there. One about a case may fall on any premises."""
        self._earlier *= (1 - shares / (self._unseen + TINY)).clip(0)
        self._this_round += shares
        self._unseen -= shares
        ended = (self._unseen < ROUNDING) | bool(self.measure.around_cases)
        self._earlier += self._this_round * ended
        self._this_round *= ~ended
        self._unseen = np.where(ended, self.coverage, self._unseen)


def _route(town: Town, measure: Visited) -> Ints | None:
    """The regions in turn: those of its order, and then any others."""
    names = measure.crews.route if measure.crews else None
    if names is None:
        return None
    regions = [*map(town.index, [*names, *(measure.regions or ())]), *range(len(town.people))]
    return np.array([*dict.fromkeys(regions)])
