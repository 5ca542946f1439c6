"""Where crews go: the order that a rule gives them, and the visits that they then make."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..fitted.draws import best_draw, split_of
from ..measures.fieldwork import Fieldwork
from ..place.patches import Patches
from ..place.problem import Problem
from ..runtime.parallel import on_root, world
from ..scenario.crews import RECENT_CASES
from ..scenario.measure import Measure
from ..scenario.visited import Visited
from ..text import fold
from .epidemic import INFECTED, REPORTED
from .resolution import daily, roughly
from .season import under_way
from .trials import sweep

RANKING_DAYS = 28
"""The cases that rank the regions are those of so many days, after a measure starts or before."""
DIGITS = 6
"""Regions whose rates agree to so many are level, and keep the map's order."""
FEWEST_PREMISES = 0.005
"""Fewer than these in a day are round-off."""


class Dispatcher:
    """Ranks a town's regions. It needs the whole mesh, and runs the scenario only if it must."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def routed(self, measures: Sequence[Measure]) -> list[Measure]:
        """With a route for all crews that go by a rule.

        Not for work that a fit has seen: where that went is not known, and so it is spread evenly.
        """
        return [
            measure.model_copy(update={"crews": measure.crews.ranked(self._ranking(measure))})
            if isinstance(measure, Visited)
            and measure.crews
            and measure.crews.route is None
            and not measure.crews.calendar
            and not self.problem.scenario.began(measure)
            else measure
            for measure in measures
        ]

    def _ranking(self, measure: Visited) -> list[str]:
        """From the most cases for each resident down, as a visit costs the same everywhere."""
        town = self.problem.town
        names = town.mesh.regions
        if len(names) == 1:
            return [*names]
        rates = self._cases(measure) / np.where(town.people > 0, town.people, np.inf)
        rates = np.round(rates / (rates.max() or 1), DIGITS)
        return [names[k] for k in np.argsort(-rates, kind="stable")]

    def _cases(self, measure: Visited) -> Floats:
        """A fit's recent cases are counted ones. With none, the model's own stand in."""
        scenario, town, _ = self.problem
        start = int(np.clip(measure.span(scenario.time.start)[0], 0, scenario.time.days - 1))
        recent = measure.crews is not None and measure.crews.rule == RECENT_CASES
        if recent and scenario.fitted and scenario.fitted.recent:
            counted = {fold(name): count for name, count in scenario.fitted.recent.items()}
            return np.array([counted.get(fold(name), 0.0) for name in town.mesh.regions])
        if recent and start:
            return self._daily_cases[max(start - RANKING_DAYS, 0) : start].sum(axis=0)
        return self._daily_cases[start : start + RANKING_DAYS].sum(axis=0)

    @cached_property
    def _daily_cases(self) -> Floats:
        """By day and region, with none of the work that is still to be routed."""
        scenario, town, _ = self.problem
        settled = [
            measure
            for measure in scenario.interventions
            if scenario.began(measure) or not (isinstance(measure, Visited) and measure.crews)
        ]
        problem = roughly(self.problem.changed(interventions=settled))
        patches = Patches.of(town, problem.scenario, by_region=True)
        column = REPORTED if scenario.fitted else INFECTED
        days = range(scenario.time.days + 1)
        counts = sweep(problem, patches, best_draw(scenario, town), days, [column]).counts
        cases = np.diff(np.nan_to_num(counts[column][0]), axis=0)
        split = split_of(scenario, town)
        return split.shared_out(cases) if split else cases


def dispatched(
    problem: Problem, plans: Sequence[Sequence[Measure]]
) -> tuple[Problem, list[list[Measure]]]:
    """The problem, ready for some plans; and the plans. All crews have routes, on every rank."""
    dispatcher = Dispatcher(problem)
    groups = problem.scenario.interventions, *plans
    in_force, *routed = on_root(world(), lambda: [*map(dispatcher.routed, groups)])
    ready = problem.ready_for(measure for plan in plans for measure in plan)
    return ready.changed(interventions=in_force), routed


class Work(NamedTuple):
    """What one measure's crews do, with every range at its middle."""

    measure: Visited
    premises: Floats
    """By day of the run and region."""
    one_round: float
    """The premises that it is meant to reach."""
    reached: float
    """Those that it does reach, once or more."""

    @classmethod
    def of(cls, fieldwork: Fieldwork, days: int) -> "Work":
        """Of one run, which has ended."""
        premises = np.zeros((days, len(fieldwork.premises)))
        before_the_run = max(-fieldwork.first, 0)
        premises[max(fieldwork.first, 0) :] = fieldwork.up_to(days)[before_the_run:, 0]
        one_round = fieldwork.coverage[0] @ fieldwork.premises
        reached = fieldwork.reached(days)[0] @ fieldwork.premises
        return cls(fieldwork.measure, premises, float(one_round), float(reached))


def work_of(problem: Problem, plan: Sequence[Measure]) -> list[Work]:
    """For those of a plan's measures that go by visits, on top of the problem's own."""
    if not any(isinstance(measure, Visited) and measure.by_visits for measure in plan):
        return []
    planned = problem.changed(interventions=[*problem.scenario.interventions, *plan])
    patches = Patches.of(planned.town, planned.scenario, by_region=True)
    days = problem.scenario.time.days
    with under_way(daily(problem.ready_for(plan))._replace(town=patches), patches.graph(1)) as run:
        already = len(run.schedule.fieldwork)
        for measure in plan:
            run.add(measure)
        if any(isinstance(measure, Visited) and measure.around_cases for measure in plan):
            run.advance(days + 1)
        return [Work.of(fieldwork, days) for fieldwork in run.schedule.fieldwork[already:]]


def visit_rows(
    problem: Problem, plan: str, work: Sequence[Work]
) -> list[tuple[str, date, str, float]]:
    """The rows of rounds.csv for one plan: a day and a region each."""
    premises = np.sum([each.premises for each in work], axis=0)
    regions = problem.town.mesh.regions
    return [
        (plan, problem.scenario.time.on(day), regions[k], round(float(premises[day, k]), 2))
        for day, k in (np.argwhere(premises >= FEWEST_PREMISES).tolist() if work else ())
    ]
