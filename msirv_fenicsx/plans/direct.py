"""A plan's direct effect: the share of the cases that it averts where it acts, with no knock-on.

The run with no plan comes first. Each plan then runs with mosquitoes that take up the virus from
that run's infectious people, so a case that it averts spares nobody else. A trial in small clusters
measures much the same, as their people and mosquitoes go on meeting the rest of the town.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from ..arrays import Floats
from ..fitted.draws import Draws
from ..measures.placing import covered
from ..models.base import INFECTIONS, Terms
from ..models.direct import given, infectious_fields
from ..place.patches import Patches
from ..place.problem import Problem
from ..runtime.parallel import spread, world
from ..scenario.measure import Measure
from ..scenario.visited import Visited
from ..simulation.epidemic import CASES
from ..simulation.past import Past, parting_day
from ..simulation.resolution import daily
from ..simulation.season import Season, under_way
from ..simulation.trials import mornings, sweep
from .uncertainty import thinned

FEWEST_DRAWS = 64
MOST_NODES = 6_000
"""With more than these in all, the draws are thinned. A share varies far less than a count."""


def direct_effects(
    untreated: Problem, plans: Sequence[Sequence[Measure]], draws: Draws, interrupts: Sequence[int]
) -> list[Floats]:
    """For each plan, by draw. Every rank calls this, and gets them all."""
    scenario, town, _ = untreated
    measures = [measure for plan in plans for measure in plan]
    patches = Patches.of(
        town, untreated.changed(interventions=[*scenario.interventions, *measures]).scenario
    )
    draws = thinned(draws, max(MOST_NODES // len(patches.areas), FEWEST_DRAWS))
    problem = daily(untreated)._replace(town=patches)
    runs = _Runs(problem, patches, draws, parting_day(problem.scenario, measures), interrupts)
    return [*spread(world(), runs.effect, plans)]


@dataclass(frozen=True, eq=False)
class _Runs:
    """They go on from the morning of the day on which the plans `part`."""

    problem: Problem
    patches: Patches
    draws: Draws
    part: int
    interrupts: Sequence[int]

    @property
    def _days(self) -> range:
        return range(self.part + 1, self.problem.scenario.time.days + 1)

    @cached_property
    def _past(self) -> Past:
        return sweep(self.problem, self.patches, self.draws, [self.part], [], self.interrupts).end

    @cached_property
    def _infectious(self) -> dict[str, Floats]:
        """With no plan: each of their fields, by morning and node."""
        model = self.problem.scenario.equations
        names = infectious_fields(model)
        columns = [*map(model.fields.index, names)]
        with under_way(self.problem, self.patches.graph(len(self.draws)), self.draws) as season:
            self._past.restore(season, {})
            states = [season.integrator.state[:, columns]]
            states += [
                morning.state[:, columns]
                for morning in mornings(season, self._days, self.interrupts)
            ]
        return dict(zip(map(given, names), np.transpose(states, (2, 0, 1)).copy(), strict=True))

    def _given(self, start: float, end: float) -> Terms:
        """At the middle of a step."""
        day, late = divmod(max((start + end) / 2 - self.part, 0), 1)
        return {
            name: (1 - late) * by_day[int(day)] + late * by_day[int(day) + 1]
            for name, by_day in self._infectious.items()
        }

    def _run(self, plan: Sequence[Measure]) -> tuple[Floats, Floats]:
        """The cases so far, by morning and node; and the share of each node that is treated."""
        nodes = self.patches.graph(len(self.draws))
        with under_way(self.problem, nodes, self.draws, self._given) as season:
            in_force = len(season.schedule.fieldwork)
            for measure in plan:
                season.add(measure)
            past = self._past
            if season.commuters:  # These foresee other fields, so they start with no memory.
                past = replace(
                    past, nodal=past.nodal | {"commuters": season.commuters.memory[None]}
                )
            past.restore(season, {})
            tally = season.tallies.index(CASES if CASES in season.tallies else INFECTIONS)
            so_far = [season.tallied[:, tally]]
            so_far += [
                morning.tallied[:, tally]
                for morning in mornings(season, self._days, self.interrupts)
            ]
            return np.array(so_far) * nodes.areas, self._treated(season, plan, in_force)

    def _treated(self, season: Season, plan: Sequence[Measure], in_force: int) -> Floats:
        schedule = season.schedule
        days = self.problem.scenario.time.days
        shares: list[tuple[Measure, Floats]] = [
            (work.measure, work.reached(days)) for work in schedule.fieldwork[in_force:]
        ]
        shares += [
            (measure, np.tile(covered(self.patches, measure), (len(self.draws), 1)))
            for measure in plan
            if not (isinstance(measure, Visited) and measure.by_visits)
        ]
        at_nodes = [schedule.of_regions(measure, by_region) for measure, by_region in shares]
        return reduce(np.maximum, at_nodes, np.zeros(season.space.owned))

    @cached_property
    def _without_a_plan(self) -> Floats:
        """Run as the plans are, so that the errors of the steps cancel."""
        return self._run([])[0]

    def effect(self, plan: Sequence[Measure]) -> Floats:
        """From the plan's first day. Each place counts by the share of it that is treated."""
        time = self.problem.scenario.time
        begins = min(measure.span(time.start)[0] for measure in plan)
        first = int(np.clip(begins, self.part, time.days)) - self.part
        with_the_plan, treated = self._run(plan)
        remaining, untreated = (
            (treated * (so_far[-1] - so_far[first])).reshape(len(self.draws), -1).sum(axis=1)
            for so_far in (with_the_plan, self._without_a_plan)
        )
        return 1 - np.divide(remaining, untreated, out=np.ones_like(remaining), where=untreated > 0)
