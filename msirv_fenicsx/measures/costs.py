"""What measures cost, and how many crews they take."""

from collections.abc import Sequence
from math import ceil

import numpy as np

from ..arrays import Floats
from ..place.town import Town
from ..scenario.crews import WORKING_DAYS
from ..scenario.interventions import Vaccination
from ..scenario.measure import Measure
from ..scenario.schema import Scenario
from ..scenario.visited import Visited
from .placing import calendar_of, coverage_of, premises, resident_shares, residents
from .visits import WEEK


def _reached(town: Town, measure: Measure) -> Floats:
    """By region: the residents whom it covers, or their part of its doses."""
    if isinstance(measure, Vaccination) and measure.doses is not None:
        return measure.doses * resident_shares(town, measure) * coverage_of(town, measure)
    return residents(town, measure) * coverage_of(town, measure)


def _visits_due(scenario: Scenario, town: Town, measure: Visited) -> Floats:
    """By region, if every round is finished."""
    rounds = measure.rounds(scenario.time.start, scenario.time.days)
    return rounds * premises(scenario, town, measure) * coverage_of(town, measure)


def cost_of(
    scenario: Scenario, town: Town, measure: Measure, visits: Floats | None = None
) -> Floats:
    """By region: of the `visits` that its crews make by day and region, or else of all its work."""
    count = _reached(town, measure)
    if isinstance(measure, Visited):
        if visits is None:
            visits = _visits_due(scenario, town, measure)
        else:
            visits = visits.sum(axis=0)
            count = np.minimum(count, visits * scenario.residents_per_premises)
        units = {"premises": visits, "crew_day": visits / measure.output}
        if measure.crews and measure.crews.calendar:  # A day is paid whole, however short it is.
            units["crew_day"] = calendar_of(scenario, town, measure).sum(axis=0)
        count = units.get(measure.cost_per or "", count)
    return (measure.cost or 0) * count


def cost_of_a_visit(scenario: Scenario, measure: Visited) -> float:
    """At most. With no cost, each person reached costs 1."""
    units = {"premises": 1, "crew_day": 1 / measure.output}
    each = units.get(measure.cost_per or "", scenario.residents_per_premises)
    return each * (1 if measure.cost is None else measure.cost)


def costs(scenario: Scenario, town: Town, measures: Sequence[Measure]) -> Floats:
    """By region, of all their work. If none of them has a cost, each person reached costs 1."""
    if all(measure.cost is None for measure in measures):
        return np.max([0 * town.people, *(_reached(town, each) for each in measures)], axis=0)
    return np.sum([cost_of(scenario, town, measure) for measure in measures], axis=0)


def crews_needed(
    scenario: Scenario, town: Town, measure: Visited, visits: Floats | None = None
) -> int:
    """To finish a round before the next, or else within a week.

    For `visits` about cases, by day and region, it is to keep up in the busiest week.
    """
    days = measure.every or WEEK
    work = float(premises(scenario, town, measure) @ coverage_of(town, measure))
    if visits is not None:
        work = np.convolve(visits.sum(axis=1), np.ones(WEEK)).max()
    return ceil(work / (measure.output * days * WORKING_DAYS / WEEK))
