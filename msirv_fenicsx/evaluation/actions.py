"""What was done, where and when: from a scenario's `interventions`, or from a table of work."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import groupby
from math import isinf
from operator import attrgetter

import numpy as np

from ..arrays import Floats
from ..data.work import Visit
from ..errors import InputError
from ..measures.placing import coverage_of, premises, residents
from ..measures.visits import Rounds
from ..place.problem import Problem
from ..place.town import Town
from ..scenario.measure import Measure
from ..scenario.schema import Scenario
from ..scenario.visited import Visited

LONGEST_PAUSE = timedelta(weeks=4)
"""In a table of work, a longer one parts two campaigns. An assumption."""
LEAST_REACH = 0.25
"""A disc treats the regions of which it covers this share as much as of its most covered one.
It only touches the others. An assumption."""


@dataclass(frozen=True, eq=False)
class Action:
    """A past measure, as far as it had gone by the as-of date."""

    name: str
    days: dict[int, tuple[date, date]]
    """For each treated region, the first and the last day of the work there."""
    measures: Sequence[Measure]
    """What the equations know of it. A table of work may name none."""
    touched: Sequence[int] = ()
    """Regions that it reaches too little to be treated, and too much to be controls."""
    premises: float | None = None
    """Those that a table counts."""

    @property
    def first(self) -> date:
        """The day on which it began."""
        return min(first for first, _ in self.days.values())

    @property
    def last(self) -> date:
        """The last day of its work."""
        return max(last for _, last in self.days.values())


def past_interventions(scenario: Scenario, town: Town, as_of: date) -> list[Action]:
    """Those that had begun by a day, in the order of the scenario."""
    Problem(scenario, town, None).check_places(scenario.in_force())
    actions = []
    for measure in scenario.interventions:
        reach = _reach(town, measure)
        treated = reach > (LEAST_REACH * reach.max() if measure.near else 0)
        if days := _days_of(scenario, town, measure, np.flatnonzero(treated).tolist(), as_of):
            kind = measure.method or getattr(measure, "kind", measure.control)
            name = f"{kind} {measure.start or scenario.time.start}"
            touched = np.flatnonzero((reach > 0) & ~treated).tolist()
            actions.append(Action(name, days, [measure], touched))
    return _named_apart(actions)


def _reach(town: Town, measure: Measure) -> Floats:
    """By region, the share of its residents that a measure is meant to reach."""
    reached = residents(town, measure) * coverage_of(town, measure)
    return reached / np.where(town.people > 0, town.people, np.inf)


def _days_of(
    scenario: Scenario, town: Town, measure: Measure, regions: Sequence[int], as_of: date
) -> dict[int, tuple[date, date]]:
    """Crews with a list of regions reach them in turn. Other work begins everywhere at once."""
    time = scenario.time
    begins, ends = measure.span(time.start)
    first = time.on(begins)
    last = as_of if isinf(ends) else min(time.on(ends - 1), as_of)
    if first > as_of:
        return {}
    crews = measure.crews if isinstance(measure, Visited) and not measure.around_cases else None
    if not (isinstance(measure, Visited) and crews):
        return dict.fromkeys(regions, (first, last))

    to_treat = premises(scenario, town, measure) * coverage_of(town, measure)
    route = np.array([*map(town.index, crews.listed)]) if crews.listed else None
    rounds = Rounds(measure, time.start, to_treat[None], route, crews.count * crews.output)
    days = range(int(begins), (last - time.start).days + 1)
    worked = np.vstack([rounds.on(day) for day in days]) > 0
    visited = {region: np.flatnonzero(worked[:, region]) + begins for region in regions}
    return {k: (time.on(on[0]), time.on(on[-1])) for k, on in visited.items() if len(on)}


def from_work(visits: Sequence[Visit], scenario: Scenario, as_of: date) -> list[Action]:
    """One for each campaign of each plan."""
    actions = []
    for plan, of_plan in groupby(sorted(visits), attrgetter("plan")):
        campaigns = [*_campaigns([*of_plan])]
        for campaign in campaigns:
            days: dict[int, tuple[date, date]] = {}
            for visit in campaign:
                first, last = days.get(visit.region, (visit.first, visit.first))
                days[visit.region] = first, min(max(last, visit.last), as_of)
            is_whole_plan = plan and len(campaigns) == 1
            name = plan if is_whole_plan else f"{plan or 'work'} {campaign[0].first}"
            counted = sum(visit.premises for visit in campaign)
            measures = _measures_of(scenario, plan)
            actions.append(Action(name, days, measures, (), None if np.isnan(counted) else counted))
    return sorted(actions, key=attrgetter("first"))


def _campaigns(visits: Sequence[Visit]) -> Iterator[list[Visit]]:
    """Of visits in the order of their first days."""
    campaign: list[Visit] = []
    busy_until = visits[0].last
    for visit in visits:
        if visit.first - busy_until > LONGEST_PAUSE:
            yield campaign
            campaign = []
        campaign.append(visit)
        busy_until = max(busy_until, visit.last)
    yield campaign


def _measures_of(scenario: Scenario, plan: str) -> list[Measure]:
    """Those of the scenario's plan of this name, if it has one."""
    try:
        return scenario.plan(plan)
    except InputError:
        return []


def _named_apart(actions: Sequence[Action]) -> list[Action]:
    """A second one of the same name is numbered."""
    seen: Counter[str] = Counter()
    named = []
    for action in actions:
        seen[action.name] += 1
        number = f" ({seen[action.name]})" if seen[action.name] > 1 else ""
        named.append(replace(action, name=action.name + number))
    return named
