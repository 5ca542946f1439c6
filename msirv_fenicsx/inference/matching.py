"""The equations, matched to the pooled forecast's paths.

Each draw of the fit takes the path that is nearest its own future. Its drift then gets the
likeliest further shocks that give that path, so it is still a run of the model, with the same
parameters. What the model cannot do, such as infect the immune, it does not follow.
"""

from dataclasses import replace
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
from .simulator import Simulator

LEAD_WEEKS = 3
"""The shocks begin so long before the paths, as a bite takes weeks to become a case."""
TOLERANCE = 0.1
LEAST_TOLERANCE = 0.04
"""The miss in log(1 + cases) that costs as much as one standard deviation of the drift: this share
of the paths' own in that week, and at least this much."""
MOST_OVERSHOOT = 1.5
"""A draw whose log is so far above its path in some week starts from the best draw's drift. One
that infects everyone early has few cases later, and no small step leads out of that."""
MOST_ROUNDS = 8
RESTING_GAIN = 10
"""A draw rests once a round gains less log density than this: a small miss in each week."""
STILL_MOVING = 0.01
"""The rounds end when no more than this share of the draws moves."""
DAMPINGS = 0, 30
MOST_JACOBIAN_NODES = 6_000
"""With more, draws of like size share a Jacobian."""


def matched(simulator: Simulator, best: Draws, draws: Draws) -> tuple[Draws, Draws]:
    """The best draw, on the paths' weekly medians; and the draws, each on a path of its own.

    The forecast knows of no measure that is yet to start, so those are left out meanwhile.
    The simulator is corrected to the mesh at the new best draw, as the old may peak in other weeks.
    """
    data = simulator.data
    assert data.pooled
    paths, expected = data.pooled
    courses = np.log1p(expected[representatives(expected, len(draws))])
    first = max(data.settled - LEAD_WEEKS, 0)
    tolerances = np.r_[np.zeros(data.settled - first), TOLERANCE * courses.std(axis=0)]
    shocks = _Shocks(simulator, first, tolerances.clip(LEAST_TOLERANCE) ** -2)

    def wanted(own: Floats, to_come: Floats) -> Floats:
        return np.hstack([own[:, first : data.settled], to_come])

    medians = np.log1p(paths.quantiles[None, :, MEDIAN])
    target = wanted(np.log1p(totals_of(simulator, best)), medians)
    best = shocks.following(best, target)
    simulator.correct(best)
    best = shocks.following(best, target)

    own = np.nan_to_num(np.log1p(totals_of(simulator, draws)))
    futures = own[:, data.settled :]
    distances = cdist(futures, courses, "sqeuclidean", w=shocks.weights[data.settled - first :])
    courses = courses[linear_sum_assignment(distances)[1]]
    overshooting = (futures - courses).max(axis=1) > MOST_OVERSHOOT
    draws = _going_on_as(best, draws, overshooting, simulator.unknowns.drift.knots_to_come)
    return best, shocks.following(draws, wanted(own, courses))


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


class _Shocks:
    """Further shocks to the drift. A *point* has the size of each, standard normal under the prior.

    A *path* is log(1 + cases) in each week from the `first`, and `weights` are its precisions.
    """

    def __init__(self, simulator: Simulator, first: int, weights: Floats) -> None:
        self.simulator = simulator
        self.first = first
        self.weights = weights
        drift = simulator.unknowns.drift
        self.shapes = drift.after_shocks(
            _blocks(drift.knots_to_come + simulator.data.fitted - first)
        )
        self.size = len(self.shapes)

    def following(self, draws: Draws, wanted: Floats) -> Draws:
        """With the likeliest shocks that give each draw its path."""
        wanted = np.nan_to_num(wanted)
        points = np.zeros((len(draws), self.size))
        reached = np.nan_to_num(self._paths(draws, points[:, None])[:, 0])
        moving = np.arange(len(draws))
        for _ in range(MOST_ROUNDS):
            jacobians = self._jacobians(draws[moving], points[moving], reached[moving])
            models = list(map(GaussNewton, map(self._objective, wanted[moving]), jacobians))
            paths_at = partial(self._paths, draws[moving])
            step = descend(paths_at, models, points[moving], reached[moving], DAMPINGS)
            points[moving], reached[moving], gains = step
            moving = moving[gains > RESTING_GAIN]
            if len(moving) <= STILL_MOVING * len(draws):
                break
        return self._shocked(draws, points)

    def _shocked(self, draws: Draws, points: Floats) -> Draws:
        logs = draws.drift.logs + (points @ self.shapes)[..., None]
        return replace(draws, drift=Factors(draws.drift.knots, logs))

    def _paths(self, draws: Draws, points: Floats) -> Floats:
        """By draw, each of its several points, and week."""
        tries = points.shape[1]
        repeated = draws[np.arange(len(draws)).repeat(tries)]
        shocked = self._shocked(repeated, points.reshape(-1, self.size))
        totals = totals_of(self.simulator, shocked, tries)[:, self.first :]
        return np.log1p(totals).reshape(len(draws), tries, -1)

    def _jacobians(self, draws: Draws, points: Floats, paths: Floats) -> Floats:
        """By draw, week and shock. Each group of like size has that of its middle draw."""
        nodes_each = len(self.simulator.patches.areas) * (self.size + 1)
        affordable = np.clip(MOST_JACOBIAN_NODES // nodes_each, 1, len(draws))
        by_size = np.argsort(paths.sum(axis=1))
        groups = np.array_split(by_size, affordable)
        middles = np.array([group[len(group) // 2] for group in groups])
        nudges = NUDGE * np.eye(self.size + 1, self.size, -1)
        tried = self._paths(draws[middles], points[middles, None] + nudges)
        unmoved, nudged = np.split(tried, [1], axis=1)
        slopes = np.nan_to_num(nudged - unmoved).mT / NUDGE
        return slopes.repeat([*map(len, groups)], axis=0)[by_size.argsort()]

    def _objective(self, wanted: Floats) -> Objective:
        return Objective(
            misfit=lambda path: float((wanted - path) ** 2 @ self.weights / 2),
            score=lambda path: (wanted - path) * self.weights,
            information=self.weights,
            prior_mean=0.0,
            prior_sd=np.ones(self.size),
        )
