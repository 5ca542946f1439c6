"""The equations, matched to the statistics: to the paths' totals, and to the regions' shares.

`match` gives each draw the likeliest shocks to its transmission that bring its cases to a target.
So a draw is still a run of the model, with the same parameters. What the model cannot do, such as
infect the immune, it does not follow. `to_paths` and `to_regions` state the targets.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, count, takewhile
from math import ceil, sqrt

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from ..arrays import Floats
from ..fitted.draws import Draws, Factors
from ..simulation.ensemble import NUDGE
from ..weekly.paths import representatives
from ..weekly.quantiles import MEDIAN
from .descent import GaussNewton, Objective, descend
from .priors import free_priors
from .simulator import Simulator

MOST_ROUNDS = 8
RESTING_GAIN = 10
"""A draw rests once a round gains less log density than this a place: a small miss in each week."""
STILL_MOVING = 0.01
"""The rounds end when no more than this share of the draws moves."""
DAMPINGS = 0, 30
MOST_JACOBIAN_NODES = 6_000
"""With more, draws of like size share a Jacobian."""

LEAD_WEEKS = 3
"""The shocks begin so long before the paths, as a bite takes weeks to become a case."""
TOLERANCE = 0.1
LEAST_TOLERANCE = 0.04
"""The miss in log(1 + cases) that costs as much as one standard deviation of the drift: this share
of the paths' own in that week, and at least this much."""
MOST_OVERSHOOT = 1.5
"""A draw whose log is so far above its path in some week starts from the best draw's drift. One
that infects everyone early has few cases later, and no small step leads out of that."""

SHARE_TOLERANCE = 0.4
TOTAL_TOLERANCE = 0.02
"""The like misses in the log cases of a region and of the town, in a count of the mean size."""
HEAVIEST_COUNT = 3.0
"""A count weighs by its size over the mean, up to this."""
LEVEL_SD = 0.2
"""Of the shocks that all regions have in common."""


@dataclass(frozen=True, eq=False)
class Target:
    """The log cases wanted of some draws, in one place or several; and the shocks that may give
    them. Each place has shocks of its own, whose sizes are standard normal under the prior."""

    log_cases: Callable[[Draws, int], Floats]
    """By draw, place and week. Each group of so many rows shares a sweep."""
    wanted: Floats
    precisions: Floats
    """These two are laid out likewise."""
    factor: str
    """The field of `Draws` that the shocks move."""
    shapes: Floats
    """By shock and knot: what each adds to the log of that factor."""

    def shocked(self, draws: Draws, sizes: Floats) -> Draws:
        """`sizes` are by draw, place and shock."""
        factors = getattr(draws, self.factor)
        logs = factors.logs + (sizes @ self.shapes).mT
        return replace(draws, **{self.factor: replace(factors, logs=logs)})

    def tried(self, draws: Draws, sizes: Floats) -> Floats:
        """The log cases of several tries of each draw. The tries are the second axis of both."""
        tries = sizes.shape[1]
        repeated = draws[np.arange(len(draws)).repeat(tries)]
        log_cases = self.log_cases(self.shocked(repeated, np.concatenate(sizes)), tries)
        return log_cases.reshape(len(draws), tries, *log_cases.shape[1:])

    def objective(self, row: int) -> Objective:
        """Of one draw: weighted least squares."""
        wanted = np.nan_to_num(self.wanted[row])
        precisions = np.broadcast_to(self.precisions, self.wanted.shape)[row]
        return Objective.least_squares(wanted, precisions, 0.0, np.ones(len(self.shapes)))


def match(simulator: Simulator, draws: Draws, target: Target) -> Draws:
    """With the likeliest shocks that bring each draw to its target."""
    places = target.wanted.shape[1]
    sizes = np.zeros((len(draws), places, len(target.shapes)))
    reached = np.nan_to_num(target.log_cases(draws, 1))
    moving = np.arange(len(draws))
    for _ in range(MOST_ROUNDS):
        jacobians = _jacobians(simulator, target, draws[moving], sizes[moving], reached[moving])
        models = list(map(GaussNewton, map(target.objective, moving.tolist()), jacobians))
        tried = partial(target.tried, draws[moving])
        step = descend(tried, models, sizes[moving], reached[moving], DAMPINGS)
        sizes[moving], reached[moving], gains = step
        moving = moving[gains > RESTING_GAIN * places]
        if len(moving) <= STILL_MOVING * len(draws):
            break
    return target.shocked(draws, sizes)


def _jacobians(
    simulator: Simulator, target: Target, draws: Draws, sizes: Floats, reached: Floats
) -> Floats:
    """By draw, place, week and shock. Each group of like size has that of its middle draw.

    A place's cases depend mostly on its own shocks, so one run nudges a shock in every place.
    """
    shocks = len(target.shapes)
    nodes_each = len(simulator.sweeper.patches_for(draws).areas) * (shocks + 1)
    affordable = np.clip(MOST_JACOBIAN_NODES // nodes_each, 1, len(draws))
    by_size = np.argsort(reached.sum(axis=(1, 2)))
    groups = np.array_split(by_size, affordable)
    middles = np.array([group[len(group) // 2] for group in groups])
    nudges = NUDGE * np.eye(shocks + 1, shocks, -1)[:, None]
    tried = target.tried(draws[middles], sizes[middles, None] + nudges)
    unmoved, nudged = np.split(tried, [1], axis=1)
    slopes = np.moveaxis(np.nan_to_num(nudged - unmoved), 1, -1) / NUDGE
    return slopes.repeat([*map(len, groups)], axis=0)[by_size.argsort()]


def to_paths(simulator: Simulator, best: Draws, draws: Draws) -> tuple[Draws, Draws]:
    """The best draw, on the paths' weekly medians; and the draws, each on a path near its own.

    The shocks are the drift's. The forecast knows of no measure that is yet to start, so those are
    left out meanwhile. The simulator is corrected to the mesh at the new best draw, as the old may
    peak in other weeks.
    """
    data = simulator.data
    drift = simulator.unknowns.drift
    assert data.pooled
    paths, expected = data.pooled
    courses = np.log1p(expected[representatives(expected, len(draws))])
    lead = min(LEAD_WEEKS, data.settled)
    first = data.settled - lead
    tolerances = np.r_[np.zeros(lead), TOLERANCE * courses.std(axis=0)]
    precisions = tolerances.clip(LEAST_TOLERANCE) ** -2
    shapes = drift.after_shocks(_blocks(drift.knots_to_come + data.fitted - first))

    def log_cases(some: Draws, group: int = 1) -> Floats:
        return np.log1p(totals_of(simulator, some, group)[:, None, first:])

    def target(own: Floats, to_come: Floats) -> Target:
        wanted = np.dstack([own[..., :lead], to_come[:, None]])
        return Target(log_cases, wanted, precisions, "drift", shapes)

    medians = target(log_cases(best), np.log1p(paths.quantiles[None, :, MEDIAN]))
    best = match(simulator, best, medians)
    simulator.correct(best)
    best = match(simulator, best, medians)

    own = np.nan_to_num(log_cases(draws))
    futures = own[:, 0, lead:]
    distances = cdist(futures, courses, "sqeuclidean", w=precisions[lead:])
    courses = courses[linear_sum_assignment(distances)[1]]
    overshooting = (futures - courses).max(axis=1) > MOST_OVERSHOOT
    draws = _going_on_as(best, draws, overshooting, drift.knots_to_come)
    return best, match(simulator, draws, target(own, courses))


def _going_on_as(best: Draws, draws: Draws, rows: NDArray[np.bool_], knots: int) -> Draws:
    """In the last so many knots, the drift of some rows changes as the best draw's does."""
    logs = draws.drift.logs.copy()
    changes = best.drift.logs[:, -knots:] - best.drift.logs[:, [-knots - 1]]
    logs[rows, -knots:] = logs[rows][:, [-knots - 1]] + changes
    return replace(draws, drift=Factors(draws.drift.knots, logs))


def totals_of(simulator: Simulator, draws: Draws, group: int = 1) -> Floats:
    """The cases of the regions that report, by draw and week."""
    cases = simulator.run(draws, group=group, unplanned=True).cases
    return cases[..., simulator.data.in_city].sum(axis=2)


def _blocks(weeks: int) -> Floats:
    """Orthonormal rows, each level over a few weeks to come: one week at first, then ever more."""
    starts = accumulate(count(), lambda week, _: week + max(ceil(sqrt(week)), 1))
    blocks = np.searchsorted([*takewhile(weeks.__gt__, starts)], np.arange(weeks), "right") - 1
    rows = np.eye(blocks.max() + 1)[blocks].T
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def to_regions(simulator: Simulator, draws: Draws, wanted: Floats, shares: bool = True) -> Draws:
    """The draws, on the cases `wanted` by draw, week and region.

    The shocks are to the regions' factors on transmission. Each region's own give it its cases, if
    `shares` are to be matched. Then shocks common to all give the town's total.
    """

    def following(draws: Draws, places: Floats, tolerance: float, spread: float) -> Draws:
        """`places` has a row for each, with 1 for its regions."""

        def log_cases(some: Draws, group: int) -> Floats:
            return np.log(places @ simulator.run(some, group=group).cases.mT)

        cases = places @ wanted.mT
        weights = (cases / cases.mean(axis=(1, 2), keepdims=True)).clip(max=HEAVIEST_COUNT)
        shapes = spread * np.eye(len(draws.transmission.knots))
        target = Target(log_cases, np.log(cases), weights / tolerance**2, "transmission", shapes)
        return match(simulator, draws, target)

    regions = wanted.shape[2]
    if shares:
        # The cases say what the factors must be. The prior only holds back what they leave open.
        prior = free_priors(simulator.problem.scenario)["regional_transmission"]
        spread = prior.median * prior.factor if prior.median else prior.bounds[1]
        draws = following(draws, np.eye(regions), SHARE_TOLERANCE, spread)
    return following(draws, np.ones((1, regions)), TOTAL_TOLERANCE, LEVEL_SD)
