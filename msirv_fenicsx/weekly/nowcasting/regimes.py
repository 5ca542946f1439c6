"""How complete each kind of source may be: a few accounts, among which the counts then choose.

Each function takes arrays by week, which end with the week that holds the as-of date. `ages` are
the days since each week's Sunday.
"""

from datetime import date
from typing import get_args

import numpy as np

from ...arrays import Floats, Ints
from ...data.cases.entries import Entries
from ..settings import (
    BEHIND_BY,
    BEHIND_CHANCE,
    CUT_OFF_CHANCE,
    ESTIMATE_RANGE,
    ESTIMATE_SD,
    FRESH_CHANCES,
    FRESH_NEWEST_WEEK_SD,
    FRESH_TOWN_SD,
    INFODENGUE_WIDENING,
    NEWEST_WEEK_SD,
    SETTLING_WEEKS,
    STALL_CHANCE,
    STALL_WEEKS,
    STALLED_LOG_HAZARD,
    STALLED_SD,
    STOP_CHANCE,
    TOWN_SD,
    UNREVISED_CHANCE,
    WEEK_RANGE,
    WEEKDAYS_SD,
)
from . import triangle
from .completeness import (
    NOTHING,
    SATURDAY,
    WEEKS,
    WHOLE,
    Delays,
    Regime,
    fading,
    log_hazard_of,
)
from .laplace import Gaussian
from .usual import Delay, usual_hazard


def of_list(entries: Entries, as_of: date, reported: Floats) -> Delays:
    """From the list's own delays."""
    recent = triangle.log_hazard(entries, as_of, reported[-WEEKS:])
    usual = _undelayed(np.full(len(reported) - len(recent.mean), 7 * WEEKS)).beside(recent)
    regimes = [Regime(1.0, usual)]
    if (empty := empty_weeks(reported)) > 1:
        regimes.append(Regime(CUT_OFF_CHANCE, _stalled(usual, empty, NOTHING), empty))
    return Delays(regimes)


def of_infodengue(ages: Ints, reported: Floats, estimate: Floats, dated: bool) -> Delays:
    """From its usual delay, corrected by its own estimate. That knows nothing of a stalled feed."""
    flowing = _corrected(_usual("infodengue", ages, TOWN_SD, NEWEST_WEEK_SD), reported, estimate)
    behind = Gaussian(flowing.mean - BEHIND_BY, flowing.covariance + BEHIND_BY**2)
    flowing_chance = 1 - BEHIND_CHANCE - STALL_CHANCE - STOP_CHANCE
    regimes = [Regime(flowing_chance, flowing), Regime(BEHIND_CHANCE, behind)]
    for weeks in STALL_WEEKS:
        if weeks < len(ages):
            regimes.append(
                Regime(
                    STALL_CHANCE / len(STALL_WEEKS),
                    _stalled(flowing, weeks, STALLED_LOG_HAZARD),
                    weeks,
                )
            )
    if empty := empty_weeks(reported):
        regimes.append(Regime(STOP_CHANCE, _stalled(flowing, empty, NOTHING), empty))
    if not dated and not (estimate > reported).any():
        regimes.append(Regime(UNREVISED_CHANCE, _undelayed(ages)))
    return Delays(regimes, INFODENGUE_WIDENING)


def of_fresh(ages: Ints) -> Delays:
    """Counts that tell nothing of their delay may have any of the usual ones."""
    regimes = [
        Regime(FRESH_CHANCES[delay], _usual(delay, ages, FRESH_TOWN_SD, FRESH_NEWEST_WEEK_SD))
        for delay in get_args(Delay)
    ]
    return Delays(regimes)


def of_whole(ages: Ints) -> Delays:
    """Counts that are taken to have no delay."""
    return Delays([Regime(1.0, _undelayed(ages))])


def with_unseen_weeks(delays: Delays, weeks: int) -> Delays:
    """With so many more weeks at the end, which came after the export."""
    unseen = Gaussian(np.full(weeks, NOTHING), np.zeros((weeks, weeks)))
    regimes = [
        Regime(chance, log_hazard.beside(unseen), silent and silent + weeks)
        for chance, log_hazard, silent in delays.regimes
    ]
    return delays._replace(regimes=regimes)


def days_past(ages: Ints) -> Floats:
    """The share of each week's days that have come."""
    return np.minimum(ages + 1, 7) / 7


def empty_weeks(reported: Floats) -> int:
    """How many of the last weeks have no case, if an earlier one has."""
    return int(np.argmax(reported[::-1] > 0))


def _undelayed(ages: Ints) -> Gaussian:
    """A week lacks only its days to come."""
    share = days_past(ages)
    return Gaussian(log_hazard_of(share), np.diag(WEEKDAYS_SD**2 * (share < 1)))


def _usual(delay: Delay, ages: Ints, town: float, newest: float) -> Gaussian:
    """With log H's spread in all weeks alike, and its further spread in the newest week."""
    mean = np.log(usual_hazard(delay, ages).clip(np.exp(NOTHING)))
    recent = ages < 7 * WEEKS
    lag = (ages - SATURDAY).clip(0) / 7
    passing = newest / (1 + lag / SETTLING_WEEKS)
    covariance = town**2 + np.outer(passing, passing) * fading(ages / 7, WEEK_RANGE)
    return Gaussian(np.where(recent, mean, WHOLE), covariance * np.outer(recent, recent))


def _corrected(usual: Gaussian, reported: Floats, estimate: Floats) -> Gaussian:
    """Given that reported / estimate is a noisy measure of each week's share: a Kalman update.

    Where the estimate only repeats the counts, InfoDengue's model did not run.
    """
    lacking = (estimate - reported).clip(0)
    if not (lacking > 0).any():
        return usual
    weeks = np.flatnonzero(np.isfinite(lacking))
    entered = reported[weeks] + 0.5
    lacking = lacking[weeks] + 0.5
    share = entered / (entered + lacking)
    implied = log_hazard_of(share)
    counting = (share / np.exp(implied)) ** 2 * (1 / entered + 1 / lacking)  # The delta method.
    error = ESTIMATE_SD**2 * fading(weeks, ESTIMATE_RANGE) + np.diag(counting)
    cross = usual.covariance[weeks]
    gain = np.linalg.solve(cross[:, weeks] + error, cross).T
    mean = usual.mean + gain @ (implied - usual.mean[weeks])
    return Gaussian(mean, usual.covariance - gain @ cross)


def _stalled(gaussian: Gaussian, weeks: int, log_hazard: float) -> Gaussian:
    """With only a trickle entered of the last so many weeks."""
    before = Gaussian(gaussian.mean[:-weeks], gaussian.covariance[:-weeks, :-weeks])
    covariance = STALLED_SD**2 * fading(np.arange(weeks), WEEK_RANGE)
    return before.beside(Gaussian(np.full(weeks, log_hazard), covariance))
