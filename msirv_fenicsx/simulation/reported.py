"""The reported cases that a run of a fitted scenario stands for, with their uncertainty."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import ComputationError, InputError
from ..fitted.draws import Draws, best_draw, stored_draws
from ..fitted.keys import refuse_edits
from ..place.problem import Problem
from ..scenario.schema import Scenario
from .ensemble import Request, Sweeper, mesh_ratio
from .epidemic import INFECTED, REPORTED, Epidemic
from .periods import period_edges

SPREAD_LEVELS = np.array([0.05, 0.5, 0.95])


class Estimate(NamedTuple):
    """The run's value, between the ends of its 90% interval. The names are summary.json's."""

    lower_90: Floats
    best: Floats
    upper_90: Floats

    def at(self, region: int) -> "Estimate":
        """One region's values."""
        return Estimate(*(values[..., region] for values in self))


class Notified(NamedTuple):
    """Reported cases. The last axis of each count is the regions, then the city."""

    by_period: Estimate
    totals: Estimate
    reporting: Estimate
    """The share of infections that are reported."""

    def summary(self) -> dict[str, dict[str, float]]:
        """As in summary.json."""
        estimates = {"reported_cases": self.totals.at(-1), "reporting": self.reporting}
        return {
            name: {end: float(value) for end, value in estimate._asdict().items()}
            for name, estimate in estimates.items()
        }


def spread_of(scenario: Scenario, values: Floats) -> Floats:
    """The lower end of the 90% interval, the median and the upper end, over the draws.

    Weibull's quantiles hold a further draw 9 times in 10, however few the draws. Fits of the first
    release, which have no `fitted`, chose theirs evenly, and so take plain quantiles.
    """
    return np.quantile(
        values, SPREAD_LEVELS, axis=0, method="weibull" if scenario.fitted else "linear"
    )


def notified(problem: Problem, epidemic: Epidemic) -> Notified | None:
    """None without a fit. The draws run on patches, and are scaled to agree with the run.

    With no draws, or after an edit that they would undo, the interval has no width.
    """
    scenario, town, _ = problem
    if not scenario.fitted and "reporting" not in scenario.draws:
        return None
    best = best_draw(scenario, town)
    draws = stored_draws(scenario, town)
    reporting = best.values.get("reporting", np.median(draws.values["reporting"], keepdims=True))
    edges = period_edges(scenario.time)
    days = sorted({0, *edges, scenario.time.days})
    column, share = (REPORTED, 1) if REPORTED in epidemic.columns else (INFECTED, reporting)
    cases = share * np.diff(epidemic.column(column)[days], axis=0)

    central = replace(best, values={"reporting": reporting})
    drawn_cases = _under_draws(problem, central, draws, days, cases)
    drawn_reporting = draws.values["reporting"]
    if not len(drawn_cases):
        drawn_cases = cases[None]
        drawn_reporting = reporting

    cases = _with_city(cases)
    drawn_cases = _with_city(drawn_cases)
    periods = slice(days.index(edges[0]), days.index(edges[-1]))
    return Notified(
        by_period=_estimate(scenario, cases[periods], drawn_cases[:, periods]),
        totals=_estimate(scenario, cases.sum(axis=0), drawn_cases.sum(axis=1)),
        reporting=_estimate(scenario, reporting[0], drawn_reporting),
    )


def _under_draws(
    problem: Problem, central: Draws, draws: Draws, days: list[int], on_mesh: Floats
) -> Floats:
    """Cases between the days, by draw, period and region, for the draws that can be run.

    Each is scaled by what the run found `on_mesh`, over what its `central` values give on patches.
    """
    with suppress(InputError, ComputationError):
        refuse_edits(problem.scenario)
        if problem.scenario.draws:
            sweeper = Sweeper(problem)
            on_patches = sweeper(Request(central, days)).cases
            scaled = sweeper(Request(draws, days)).cases * mesh_ratio(on_mesh[None], on_patches)
            return scaled[np.isfinite(scaled).all(axis=(1, 2))]
    return np.empty((0, *on_mesh.shape))


def _with_city(by_region: Floats) -> Floats:
    return np.concatenate([by_region, by_region.sum(axis=-1, keepdims=True)], axis=-1)


def _estimate(scenario: Scenario, best: Floats, drawn: Floats) -> Estimate:
    """The draws' interval, widened if need be to hold the run."""
    low, _, high = spread_of(scenario, drawn)
    return Estimate(np.minimum(low, best), best, np.maximum(high, best))
