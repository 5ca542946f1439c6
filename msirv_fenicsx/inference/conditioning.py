"""Futures that follow the pooled forecast, and are still runs of the model.

In each week, a draw is given the pooled forecast's quantile at the rank that it has among the
draws. That is ensemble copula coupling (Schefzik, Thorarinsdottir and Gneiting 2013): the forecast
says how large a week may be, and the model how one week leads to the next. The draw's drift is then
conditioned on that path. What the model cannot do, such as infect the immune, it does not follow.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, count, takewhile
from math import ceil, sqrt

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri
from scipy.stats import rankdata

from ..arrays import Floats
from ..fitted.draws import Draws, Factors
from ..simulation.trials import NUDGE
from ..weekly.quantiles import ASCENDING, LEVELS, MEDIAN
from .descent import GaussNewton, Objective, descend
from .likelihood import Scatter
from .simulator import Simulator

# These three were chosen on the half "tuning" of verification/outlook_towns.py.
MODEL_WEIGHT = 0.5
"""Of the model's own median, beside the pooled one."""
MOST_SHIFT = 0.3
"""In log(1 + cases): how far that may move the pooled median, so that the two never part."""
NARROWING = np.where(LEVELS < 0.5, 0.85, 0.95)
"""Of the pooled intervals, below and above: the mean of two forecasts errs less than one."""
NORMAL_SCORES = ndtri(LEVELS)
ANSCOMBE = 3 / 8
LEAST_SPREAD = 0.5
"""The share of a pooled interval that stays, however much of it the counts' scatter could give."""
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


def conditioned(
    simulator: Simulator, best: Draws, draws: Draws, scatters: Sequence[Scatter]
) -> tuple[Draws, Draws]:
    """The best draw, on the median of the joined paths; and the draws, each on its own.

    The forecast knows of no measure that is yet to start, so those are left out meanwhile.
    The simulator is corrected to the mesh at the new best draw, as the old may peak in other weeks.
    """
    data = simulator.data
    assert data.pooled is not None
    totals = _totals(simulator, draws)
    scatter = Scatter(*np.median(scatters, axis=0))
    typical = float(np.nanmedian(totals[:, : data.fitted].mean(axis=1)))
    expected = without_scatter(data.pooled, scatter, typical)
    paths = np.log1p(totals[:, data.fitted :])
    wanted = coupled(paths, joined(expected, np.nanmedian(paths, axis=0)))
    middle = np.nanmedian(wanted, axis=0, keepdims=True)
    tolerances = (TOLERANCE * np.nanstd(wanted, axis=0)).clip(LEAST_TOLERANCE)
    shocks = _Shocks(simulator, tolerances**-2)
    best = shocks.following(best, middle)
    simulator.correct(best)
    overshooting = (paths - wanted).max(axis=1) > MOST_OVERSHOOT
    draws = _going_on_as(best, draws, overshooting, simulator.unknowns.drift.knots_to_come)
    return best, shocks.following(draws, wanted)


def _going_on_as(best: Draws, draws: Draws, rows: NDArray[np.bool_], knots: int) -> Draws:
    """In the last so many knots, the drift of some rows changes as the best draw's does."""
    logs = draws.drift.logs.copy()
    changes = best.drift.logs[:, -knots:] - best.drift.logs[:, [-knots - 1]]
    logs[rows, -knots:] = logs[rows][:, [-knots - 1]] + changes
    return replace(draws, drift=Factors(draws.drift.knots, logs))


def without_scatter(quantiles: Floats, scatter: Scatter, typical: float) -> Floats:
    """Quantiles of log(1 + expected cases), from those of counts, which scatter about them.

    On the scale of Anscombe (1948) a negative binomial has a variance of 1, whatever its mean. So
    that is taken out of each quantile's squared distance from the median.
    """
    sizes = scatter.size(quantiles[:, [MEDIAN]], typical)
    steady = 2 * np.sqrt(sizes) * np.arcsinh(np.sqrt((quantiles + ANSCOMBE) / sizes))
    median = steady[:, [MEDIAN]]
    squares = (steady - median) ** 2
    spreads = np.sqrt(np.maximum(squares - NORMAL_SCORES**2, LEAST_SPREAD**2 * squares))
    narrowed = median + np.sign(NORMAL_SCORES) * spreads
    expected = sizes * np.sinh(narrowed / (2 * np.sqrt(sizes))) ** 2 - ANSCOMBE
    return np.log1p(expected.clip(0))


def joined(quantiles: Floats, model_medians: Floats) -> Floats:
    """The pooled quantiles of each week's log, moved towards the model's median."""
    median = quantiles[:, [MEDIAN]]
    shift = (MODEL_WEIGHT * (model_medians[:, None] - median)).clip(-MOST_SHIFT, MOST_SHIFT)
    return median + shift + NARROWING * (quantiles - median)


def coupled(paths: Floats, quantiles: Floats) -> Floats:
    """Paths by draw and week, each moved to the week's quantile at its own rank.

    A week with no quantiles stays as it is. The tails go on as from the 80% to the 95% interval.
    """
    ranks = rankdata(paths, axis=0, nan_policy="omit")
    scores = ndtri(ranks / (np.nanmax(ranks) + 1))
    known_scores = NORMAL_SCORES[ASCENDING]
    pooled = paths.copy()
    for week in np.flatnonzero(np.isfinite(quantiles).all(axis=1)):
        known = np.sort(quantiles[week])
        slopes = (known[[2, -1]] - known[[0, -3]]) / (known_scores[-1] - known_scores[-3])
        beyond = scores[:, week] - scores[:, week].clip(known_scores[0], known_scores[-1])
        tails = beyond * np.where(beyond < 0, *slopes)
        pooled[:, week] = np.interp(scores[:, week], known_scores, known) + tails
    return pooled.clip(0)


def _totals(simulator: Simulator, draws: Draws, group: int = 1) -> Floats:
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

    A *path* is log(1 + cases) in each week to come, and `weights` are the precisions asked of it.
    """

    def __init__(self, simulator: Simulator, weights: Floats) -> None:
        self.simulator = simulator
        self.weights = weights
        drift = simulator.unknowns.drift
        self.shapes = drift.after_shocks(_blocks(drift.knots_to_come))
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
        totals = _totals(self.simulator, shocked, tries)[:, self.simulator.data.fitted :]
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
