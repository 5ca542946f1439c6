"""What a plan takes, and what is known of it: its crews, its cost and its evidence."""

from collections.abc import Sequence
from typing import Any

from ..measures.costs import cost_of, crews_needed
from ..place.problem import Problem
from ..scenario.measure import Measure
from ..scenario.methods import Evidence
from ..scenario.visited import Visited
from ..simulation.dispatch import Work


def evidence_for(measures: Sequence[Measure]) -> Evidence:
    """That of the measure with the least."""
    return min((measure.evidence for measure in measures), key=[*Evidence].index)


def unstaffed(measures: Sequence[Measure]) -> list[Visited]:
    """Those that would take crews, and have none. They make their plan a *ceiling*."""
    return [each for each in measures if isinstance(each, Visited) and not each.crews]


def columns_of(
    problem: Problem, measures: Sequence[Measure], work: Sequence[Work]
) -> dict[str, Any]:
    """As in comparison.csv. They are blank for doing nothing."""
    if not measures:
        return dict.fromkeys(("evidence", "ceiling", "crews", "crews_needed", "premises"))
    stated = sum(each.crews.count for each in measures if isinstance(each, Visited) and each.crews)
    needed = [
        crews_needed(problem.scenario, problem.town, measure, _visits(measure, work))
        for measure in unstaffed(measures)
    ]
    return {
        "evidence": evidence_for(measures).value,
        "ceiling": bool(needed),
        "crews": stated or None,
        "crews_needed": sum(needed) if needed else None,
        "premises": float(sum(each.premises.sum() for each in work)) if work else None,
    }


def cost(problem: Problem, measures: Sequence[Measure], work: Sequence[Work]) -> float | None:
    """Of the work that gets done; None for a plan that states no cost."""
    if measures and all(measure.cost is None for measure in measures):
        return None
    scenario, town, _ = problem
    return float(sum(cost_of(scenario, town, each, _visits(each, work)).sum() for each in measures))


def _visits(measure: Measure, work: Sequence[Work]) -> Any:
    """By day and region; None if it does not go by visits."""
    return next((each.premises for each in work if each.measure == measure), None)
