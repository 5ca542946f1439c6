"""The weeks' final counts, from what is reported, how complete it may be, and the trend.

    reported(week) ~ Poisson(rate(week) share(week))
    final(week) = reported(week) + Poisson(rate(week) (1 - share(week)))

The log rate is a damped trend about the expected season, which ties a thinly reported week
to those before it, as in NobBS (McGough and others 2020). Every regime of the delays is tried with
each of a few trends, and they are averaged by their evidence.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from ...arrays import Floats, Ints
from ..history import YEAR
from ..quantiles import DRAWS
from ..settings import NOWCAST_TRENDS
from .completeness import NOTHING, WHOLE, Delays, share_entered
from .laplace import Gaussian, LaplaceFit, posterior

HEIGHT = 2.0  # The log rate's standard deviation about the mean of the weeks in view.
PRIOR_WEEKS = 1.0  # That mean is pulled down by so many imagined weeks with half a case in all.
EARLIER_YEARS = 10
MOST_GROWTH = 100.0  # No draw's rate passes the highest count by more, however long the silence.


def trend_covariance(weeks: int, damping: float, shock: float) -> Floats:
    """Of the log rates of so many weeks.

    growth' = damping growth + a shock
    level' = level + growth' + a shock
    rate = level + a shock
    """
    lags = abs(np.subtract.outer(np.arange(weeks), np.arange(weeks)))
    steps = damping**lags / (1 - damping**2) + np.eye(weeks)
    adding_up = np.tri(weeks)
    return HEIGHT**2 + shock**2 * (adding_up @ steps @ adding_up.T + np.eye(weeks))


class Finals(NamedTuple):
    """What the counts' course adds to the regimes."""

    draws: Floats
    """The final counts, by draw and week."""
    shares: Floats
    """Likewise the shares entered. The course has only chosen each draw's regime, and has said
    how little is in where that regime takes the file to be silent."""
    chances: Floats
    """Of each regime."""


def final_counts(
    series: Floats, season: Floats, delays: Delays, rng: np.random.Generator
) -> Finals:
    """For the last weeks of `series`, as many as the regimes have. NaN is a week not given.

    `season` is the expected course of their logs.
    """
    regimes, widening = delays
    weeks = len(regimes[0].log_hazard.mean)
    reported = series[-weeks:]
    evidence = reported.copy()
    if len(series) == weeks and reported[0] >= 1:
        # A file begins with its first case, so that case says nothing of the rate.
        evidence[0] -= 1
    courses = [Gaussian(season, trend_covariance(weeks, *trend)) for trend in NOWCAST_TRENDS]
    trials = [*product(regimes, courses)]
    fits = [_fitted(evidence, course, regime.log_hazard) for regime, course in trials]
    prior_chances = [regime.chance for regime, _ in trials]
    chances = softmax(np.log(prior_chances) + [fit.log_evidence for fit in fits])

    log_due = []
    shares = []
    for (regime, _), fit, count in zip(trials, fits, rng.multinomial(DRAWS, chances), strict=True):
        log_rate, log_hazard = np.split(fit.gaussian.draws(count, rng), 2, axis=1)
        hazard = np.where(np.isnan(reported), 0, np.exp(log_hazard.clip(max=WHOLE)))
        log_due.append(log_rate - hazard)
        silent = np.arange(weeks) >= weeks - regime.silent_weeks
        log_hazard = np.where(silent, log_hazard, regime.log_hazard.draws(count, rng))
        shares.append(share_entered(log_hazard.clip(NOTHING)))
    so_far = np.nan_to_num(reported)
    due = _widened(np.exp(rng.permutation(np.vstack(log_due))), so_far, widening)
    draws = so_far + rng.poisson(due.clip(max=MOST_GROWTH * (1 + np.nanmax(series))))
    by_regime = chances.reshape(len(regimes), len(courses)).sum(axis=1)
    return Finals(draws, np.vstack(shares), by_regime)


def expected_season(series: Floats, usual: Floats) -> Floats:
    """The course of the last weeks' logs: from the same dates of earlier years, and a usual one."""
    weeks = len(usual)
    smooth = np.log1p(np.convolve(series, np.array([1, 2, 3, 2, 1]) / 9, "same"))
    ends: Ints = len(series) - np.round(YEAR * np.arange(1, EARLIER_YEARS + 1)).astype(int)
    years = [smooth[end - weeks : end] for end in ends if end >= weeks]
    courses = [logs - logs.mean() for logs in (usual, *years) if np.isfinite(logs).all()]
    return np.mean(courses, axis=0)


def _widened(due: Floats, so_far: Floats, widening: float) -> Floats:
    """With the logs of the final counts spread about their median by this factor."""
    final = so_far + due + 1e-9
    median = np.median(final, axis=0)
    return (median * (final / median) ** widening - so_far).clip(0)


def _fitted(reported: Floats, course: Gaussian, log_hazard: Gaussian) -> LaplaceFit:
    """The unknowns are each week's log rate, then its log cumulative hazard."""
    given = np.isfinite(reported)

    def log_means(unknowns: Floats) -> tuple[Floats, Floats]:
        log_rate, log_h = unknowns.reshape(2, -1)
        log_h = log_h.clip(2 * NOTHING, WHOLE)
        share = share_entered(log_h)
        jacobian = np.hstack([np.eye(len(share)), np.diag(np.exp(log_h) * (1 - share) / share)])
        return (log_rate + np.log(share))[given], jacobian[given]

    exposure = share_entered(log_hazard.mean)[given].sum()
    height = np.log((reported[given].sum() + 0.5) / (exposure + PRIOR_WEEKS))
    prior = Gaussian(height + course.mean, course.covariance).beside(log_hazard)
    return posterior(prior, reported[given], log_means)
