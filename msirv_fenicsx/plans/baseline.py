"""Plans on the fit's own paths: the equations say what share of those cases a plan would avert."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..scenario.fitted import CasesToCome
from ..scenario.schema import Scenario
from ..simulation.periods import period_edges
from ..simulation.reported import SPREAD_LEVELS, spread_of
from .runs import Runs
from .standing import as_of_day

MOST_CHANGE = 0.15
"""Of the equations' cases to come, from those that the fit found: as much as it lets patches and
mesh differ. With more, the scenario has been edited, and the fit's paths are no longer its own."""


def on_the_paths(scenario: Scenario, plans: Sequence[Runs]) -> list[Runs]:
    """Each draw's cases to come, scaled alike in all plans, so that the scenario has the fit's.

    Doing nothing comes first. With no `plans`, the scenario is the one with its interventions.
    """
    forecast = scenario.fitted.cases_to_come if scenario.fitted else None
    totals = plans[0 if scenario.plans else -1].to_come.sum(axis=1)
    if not forecast or len(totals) < len(SPREAD_LEVELS) or totals.min() <= 0:
        return [*plans]
    if abs(np.median(totals) - forecast.by_equations) > MOST_CHANGE * forecast.by_equations:
        return [*plans]
    factors = _wanted(scenario, totals, forecast) / totals
    return [_scaled(scenario, runs, factors) for runs in plans]


def _wanted(scenario: Scenario, totals: Floats, forecast: CasesToCome) -> Floats:
    """Totals in the same order, whose median and 90% interval are the forecast's."""
    own = spread_of(scenario, totals)
    given = np.array([forecast.lower_90, forecast.median, forecast.upper_90])
    wanted = np.interp(totals, own, given) * totals / totals.clip(own[0], own[-1])
    ranks = totals.argsort().argsort() + 1
    of_levels = (SPREAD_LEVELS * (len(totals) + 1)).clip(1, len(totals))
    for rank, total in zip(of_levels, given, strict=True):
        wanted[abs(ranks - rank) < 1] = total  # A quantile lies between two draws.
    return wanted


def _scaled(scenario: Scenario, runs: Runs, factors: Floats) -> Runs:
    to_come = np.array(period_edges(scenario.time)[1:]) > as_of_day(scenario) + 1
    by_period = runs.by_period * np.where(to_come, factors[:, None], 1)[..., None]
    return runs._replace(cases=runs.past + factors[:, None] * runs.to_come, by_period=by_period)
