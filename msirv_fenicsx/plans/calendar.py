"""The crews' work by week and region that leaves fewest cases.

The unknowns are crew-days. They are held by the crews that there are, by how soon a premises may
be visited again, and by any budget. All of that is linear, so the search is Frank and Wolfe's
(1956, Naval Research Logistics Quarterly 3): a linear programme on the adjoint's gradient gives the
best corner, and a few runs say how far to go towards it. An integer one then gives whole days.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import combinations
from math import inf

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ..arrays import Floats, Ints
from ..measures.costs import cost_of_a_visit
from ..measures.placing import premises
from ..measures.visits import revisits, week_of
from ..place.problem import Problem
from ..runtime.parallel import Progress
from ..scenario.crews import Crews
from ..scenario.visited import Visited
from .budget import SLIVER
from .outcomes import Outcomes

MOST_ROUNDS = 10
STEPS = np.array([1, 0.5, 0.25, 0.1])
"""The shares of the way to a corner that are tried."""
LEAST_GAIN = 0.002
"""The search ends when a round gains less than this share of the cases averted."""
NUDGE = 0.05
"""Of the most that a region can have in a week."""
OPTIMALITY_GAP = 1e-3
FEW_CHOICES = 40
"""Weeks times regions. With so few, each choice matters, and the search goes on by runs."""


@dataclass(frozen=True, eq=False)
class Workload:
    """What a measure's crews can do. A table of crew-days is by week and region."""

    problem: Problem
    measure: Visited
    budget: float = inf

    @property
    def crews(self) -> Crews:
        assert self.measure.crews
        return self.measure.crews

    @cached_property
    def first(self) -> int:
        return int(self.measure.span(self.problem.scenario.time.start)[0])

    @cached_property
    def _days(self) -> Ints:
        """The run's days, from the measure's first to its last."""
        time = self.problem.scenario.time
        return np.arange(self.first, int(min(self.measure.span(time.start)[1], time.days)))

    @cached_property
    def working(self) -> Floats:
        """By week and day: 1 for each of that week's working days."""
        weekday = self.problem.scenario.time.start.weekday()
        works = ((weekday + self._days) % 7 < self.crews.days_a_week) & (self._days >= 0)
        weeks = np.array([week_of(weekday, day) for day in self._days.tolist()])
        return (np.equal.outer(np.unique(weeks[works]), weeks) & works).astype(float)

    @cached_property
    def available(self) -> Floats:
        """The crew-days of each week."""
        return self.crews.count * self.working.sum(axis=1)

    @cached_property
    def _premises(self) -> Floats:
        _, rounds = revisits(self.measure)
        return rounds * premises(self.problem.scenario, self.problem.town, self.measure)

    @cached_property
    def needed(self) -> Floats:
        """By region: the whole crew-days that finish it, but for less than half a day's work."""
        return np.maximum(np.round(self._premises / self.crews.output), self._premises > 0)

    @cached_property
    def most(self) -> Floats:
        """The table's upper bounds."""
        return np.minimum(self.needed, self.available[:, None])

    @cached_property
    def output(self) -> Floats:
        """The premises of a crew-day, by week and region. A region's last day may not be full."""
        finished = np.minimum(self.most * self.crews.output, self._premises)
        return np.divide(finished, self.most, out=np.zeros_like(finished), where=self.most > 0)

    @cached_property
    def prices(self) -> Floats:
        """Of a crew-day, by week and region."""
        a_visit = cost_of_a_visit(self.problem.scenario, self.measure)
        paid_whole = self.measure.cost_per == "crew_day"
        return a_visit * (
            np.full_like(self.output, self.crews.output) if paid_whole else self.output
        )

    @cached_property
    def _constraints(self) -> list[LinearConstraint]:
        weeks, regions = self.most.shape
        by_week = sparse.kron(sparse.eye(weeks), np.ones((1, regions)))
        apart = np.subtract.outer(np.arange(weeks), np.arange(weeks))
        recent = sparse.kron(
            (apart >= 0) & (apart < revisits(self.measure)[0]), sparse.eye(regions)
        )
        return [
            LinearConstraint(by_week, ub=self.available),
            LinearConstraint(recent, ub=np.tile(self.needed, weeks)),
            LinearConstraint(self.prices.ravel(), ub=self.budget),
        ]

    def allows(self, table: Floats) -> bool:
        """Whether the crews could do it."""
        within = (np.all(each.A @ table.ravel() <= each.ub) for each in self._constraints)
        return bool(np.all(table <= self.most)) and all(within)

    def best_for(self, worth: Floats, least: Floats | float, most: Floats) -> Floats:
        """The whole crew-days of most total `worth`, within some bounds."""
        found = milp(
            -worth.ravel() / (abs(worth).max() or 1),
            integrality=1,
            bounds=Bounds(np.ravel(least), most.ravel()),
            constraints=self._constraints,
            options={"mip_rel_gap": OPTIMALITY_GAP},
        )
        return found.x.round().reshape(worth.shape)

    def nearest(self, visits: Floats) -> Floats:
        """The whole crew-days that come nearest to some visits, by day of the run and region."""
        wanted = self.working @ visits[self._days.clip(0)] / np.where(self.output, self.output, inf)
        most = np.minimum(np.ceil(wanted.round(9)), self.most)
        earlier_first = np.linspace(2, 1, len(wanted))[:, None]
        return self.best_for(earlier_first * wanted / np.maximum(most, 1), 0, most)

    def evenly(self, table: Floats) -> Floats:
        """As a calendar in which each week's work is spread over its days, in parts of crews."""
        full_days = table * self.output / self.crews.output
        return (self.working / self.working.sum(axis=1, keepdims=True)).T @ full_days

    def in_turn(self, table: Floats, worth: Floats) -> Floats:
        """As a calendar of whole crews, who finish a region before they go to the next.

        Each week begins where a crew-day is worth most, or else where the last week ended.
        """
        calendar = np.zeros((len(self._days), table.shape[1]))
        last = -1
        for crew_days, values, working in zip(table, worth, self.working, strict=True):
            order = np.lexsort([-values, np.arange(len(values)) != last])
            regions = order.repeat(crew_days[order].astype(int))
            days = np.flatnonzero(working)[np.arange(len(regions)) // self.crews.count]
            np.add.at(calendar, (days, regions), 1)
            last = regions[-1] if len(regions) else -1
        return calendar

    def as_typed(self, calendar: Floats) -> dict[date, dict[str, int]]:
        """As under `crews.calendar`."""
        scenario, town, _ = self.problem
        return {
            scenario.time.on(day): {town.mesh.regions[k]: int(crews[k]) for k in crews.nonzero()[0]}
            for day, crews in zip(self._days.tolist(), calendar, strict=True)
            if crews.any()
        }


def best_calendar(
    outcomes: Outcomes, workload: Workload, starts: Sequence[Floats], progress: Progress
) -> Floats:
    """The crews in each region on each day.

    Returns can rise as well as fall, so it begins at the best of several tables: those nearest to
    the visits of some `starts`, and the best corner from doing nothing.
    """
    idle = np.zeros_like(workload.most)
    corners = [workload.best_for(_worth(outcomes, workload, idle), 0, workload.most)]
    corners += map(workload.nearest, starts)
    untreated, *of_corners = outcomes.totals(np.array([*map(workload.evenly, [idle, *corners])]))
    table = corners[np.argmin(of_corners)]
    fewest = min(of_corners)
    for done in range(MOST_ROUNDS):
        progress(done, MOST_ROUNDS)
        worth = _worth(outcomes, workload, table)
        corners.append(corner := workload.best_for(worth, 0, workload.most))
        tries = table + STEPS[:, None, None] * (corner - table)
        cases = outcomes.totals(np.array([*map(workload.evenly, tries)]))
        gain = fewest - cases.min()
        if gain > 0:
            table = tries[cases.argmin()]
            fewest = cases.min()
        if gain <= LEAST_GAIN * (untreated - fewest):
            break

    worth = _worth(outcomes, workload, table)
    worth_a_visit = table >= SLIVER * workload.most
    near = np.floor(table * worth_a_visit), workload.most * worth_a_visit
    tables = [workload.best_for(worth, *near), *corners]

    def cases_under(tables: Sequence[Floats]) -> Floats:
        return outcomes.totals(np.array([workload.in_turn(each, worth) for each in tables]))

    if table.size <= FEW_CHOICES:
        tables = [_climbed(workload, each, cases_under) for each in np.unique(tables, axis=0)]
    progress(1, 1)
    return workload.in_turn(tables[cases_under(tables).argmin()], worth)


def _climbed(
    workload: Workload, table: Floats, cases_under: Callable[[Sequence[Floats]], Floats]
) -> Floats:
    """From neighbour to best neighbour, for as long as that gains."""
    for _ in range(MOST_ROUNDS):
        tables = [table, *filter(workload.allows, _neighbours(workload, table))]
        best = tables[cases_under(tables).argmin()]
        if np.array_equal(best, table):
            break
        table = best
    return table


def _neighbours(workload: Workload, table: Floats) -> Iterator[Floats]:
    """With two weeks exchanged, or with one week given to a single region first."""
    for one, other in combinations(range(len(table)), 2):
        exchanged = table.copy()
        exchanged[[one, other]] = table[[other, one]]
        yield exchanged
    for week, region in np.ndindex(table.shape):
        moved = table.copy()
        moved[week, region] = 0
        room = workload.available[week] - workload.most[week, region]
        moved[week] = np.diff(np.minimum(moved[week].cumsum(), room), prepend=0)
        moved[week, region] = workload.most[week, region]
        yield moved


def _worth(outcomes: Outcomes, workload: Workload, table: Floats) -> Floats:
    """The cases that one more crew-day averts, by week and region.

    Where there is work, it is the last that was done: more might begin another round.
    """
    nudges = NUDGE * workload.most
    nudges = np.where(table > nudges, -nudges, nudges)
    weeks = np.eye(len(table))[:, :, None]
    directions = workload.crews.output * np.array([workload.evenly(nudges * one) for one in weeks])
    changes = outcomes.slopes(workload.evenly(table), directions)
    return np.divide(-changes, nudges, out=np.zeros_like(changes), where=nudges != 0)
