"""How complete each kind of source may be: a few accounts, among which the counts then choose.

Each function takes arrays by week, which end with the week that holds the as-of date. `ages` are
the days since each week's Sunday.
"""

from datetime import date

import numpy as np

from ...arrays import Floats, Ints
from ...data.cases.entries import Entries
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
    share_entered,
)
from .laplace import Gaussian
from .usual import Delay, usual_hazard

# Chosen by verification/nowcast_lists.py on the even years.
USUAL_ERROR = 0.6  # A list's errors are mostly this share of what its model allows.
UPSET = 0.4  # But with this chance its office is upset, as when swamped:
UPSET_ERROR = 1.3  # they are then this share,
UPSET_SPREAD = 0.7  # log H strays by so much more in all weeks alike,
SWAMPED = 0.4  # and is lower by this. Those two are times the list's slowness.
CUT_OFF = 0.01  # The chance that a list's last empty weeks were left out of the export.

# Chosen by verification/nowcast_infodengue.py on the towns of even code. Spreads are of log H.
TOWN = 0.35  # A town against the usual, in all weeks alike.
NEWEST = 1.7  # Its newest week strays further,
SETTLING = 3.0  # half as far when so many weeks older,
WEEK_REACH = 2.0  # and together with those about so many weeks apart.
ESTIMATE = 0.5  # The error of the completeness that InfoDengue's estimate implies,
ESTIMATE_REACH = 3.0  # which weeks so far apart share.
BEHIND = 0.08  # The chance that the town has a backlog which the estimate has not seen,
BACKLOG = 0.4  # and what that takes off log H, give or take as much.
STALLS = 1, 2, 4, 8  # The weeks for which a town's feed may have stalled,
STALLED = 0.18  # the chance that it has,
TRICKLE = -2.5  # and the log H of the weeks since,
TRICKLE_SPREAD = 2.0  # with its spread
TRICKLE_REACH = 2.0  # and its reach in weeks.
STOPPED = 0.1  # The chance that the last empty weeks are so because it stopped altogether.
UNREVISED = 0.1  # The chance that a file with no date and no estimate of its own is an old one.
WIDENING = 1.2  # Makes the 90% intervals hold.

# Counts that tell nothing of their delay. Few offices are now as slow as Rio's was.
FRESH_CHANCES: dict[Delay, float] = {"typed": 0.2, "infodengue": 0.45, "notified": 0.35}
FRESH_TOWN = 0.25  # As TOWN and NEWEST, about each of the usual delays.
FRESH_NEWEST = 1.3

WEEKDAYS = 0.25  # The spread of log H in a week that lacks only its last days.


def of_list(entries: Entries, as_of: date, reported: Floats) -> Delays:
    """From the list's own delays.

    Its slowness is the share that its third newest week lacks. A slow list cannot show how long
    its delays' tail is, so its intervals are widened.
    """
    recent = triangle.log_hazard(entries, as_of, reported[-WEEKS:])
    older = _undelayed(np.full(len(reported) - len(recent.mean), 7 * WEEKS))
    usual = older.beside(Gaussian(recent.mean, USUAL_ERROR**2 * recent.covariance))
    third_newest = recent.mean[-3:][0]
    slowness = 1 - float(share_entered(third_newest))
    wider = UPSET_ERROR**2 * recent.covariance + (UPSET_SPREAD * slowness) ** 2
    upset = older.beside(Gaussian(recent.mean - SWAMPED * slowness, wider))
    regimes = [Regime(1 - UPSET, usual), Regime(UPSET, upset)]
    if (empty := empty_weeks(reported)) > 1:
        regimes.append(Regime(CUT_OFF, _stalled(usual, empty, NOTHING), empty))
    return Delays(regimes, 1 + slowness**2)


def of_infodengue(ages: Ints, reported: Floats, estimate: Floats, dated: bool) -> Delays:
    """From its usual delay, corrected by its own estimate. That knows nothing of a stalled feed."""
    flowing = _corrected(_usual("infodengue", ages, TOWN, NEWEST), reported, estimate)
    behind = Gaussian(flowing.mean - BACKLOG, flowing.covariance + BACKLOG**2)
    regimes = [Regime(1 - BEHIND - STALLED - STOPPED, flowing), Regime(BEHIND, behind)]
    for weeks in STALLS:
        if weeks < len(ages):
            regimes.append(Regime(STALLED / len(STALLS), _stalled(flowing, weeks, TRICKLE), weeks))
    if empty := empty_weeks(reported):
        regimes.append(Regime(STOPPED, _stalled(flowing, empty, NOTHING), empty))
    if not dated and not (estimate > reported).any():
        regimes.append(Regime(UNREVISED, _undelayed(ages)))
    return Delays(regimes, WIDENING)


def of_fresh(ages: Ints) -> Delays:
    """Counts that tell nothing of their delay may have any of the usual ones."""
    regimes = [
        Regime(chance, _usual(delay, ages, FRESH_TOWN, FRESH_NEWEST))
        for delay, chance in FRESH_CHANCES.items()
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
    return Gaussian(log_hazard_of(share), np.diag(WEEKDAYS**2 * (share < 1)))


def _usual(delay: Delay, ages: Ints, town: float, newest: float) -> Gaussian:
    """With log H's spread in all weeks alike, and its further spread in the newest week."""
    mean = np.log(usual_hazard(delay, ages).clip(np.exp(NOTHING)))
    recent = ages < 7 * WEEKS
    lag = (ages - SATURDAY).clip(0) / 7
    passing = newest / (1 + lag / SETTLING)
    covariance = town**2 + np.outer(passing, passing) * fading(ages / 7, WEEK_REACH)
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
    error = ESTIMATE**2 * fading(weeks, ESTIMATE_REACH) + np.diag(counting)
    cross = usual.covariance[weeks]
    gain = np.linalg.solve(cross[:, weeks] + error, cross).T
    mean = usual.mean + gain @ (implied - usual.mean[weeks])
    return Gaussian(mean, usual.covariance - gain @ cross)


def _stalled(gaussian: Gaussian, weeks: int, log_hazard: float) -> Gaussian:
    """With only a trickle entered of the last so many weeks."""
    before = Gaussian(gaussian.mean[:-weeks], gaussian.covariance[:-weeks, :-weeks])
    covariance = TRICKLE_SPREAD**2 * fading(np.arange(weeks), TRICKLE_REACH)
    return before.beside(Gaussian(np.full(weeks, log_hazard), covariance))
