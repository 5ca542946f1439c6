"""The probable cases that will remain of recent weeks, once their investigations are closed.

Earlier years' counts have lost their discarded cases, and recent ones have not. So the nowcast is
made of all notifications, and each one that is open, or still to come, is then kept or ruled out:

    probable = closed and kept + Binomial(open, 1 - q(age)) + Binomial(to come, 1 - q(0))

q(age) is the chance that a case which is open at that age ends ruled out. It is the cumulative
incidence of Aalen and Johansen (1978), from the list's own closings in its last weeks.
"""

from dataclasses import replace
from datetime import date

import numpy as np
from scipy.special import expit, logit

from ...arrays import Floats
from ...data.cases import Cases
from ...data.cases.entries import OPEN, UNDATED, Investigations
from ..settings import DISCARDED_LOGIT_SD

AGES = 26  # Weeks. A case that is still open at this age stays among the probable.
RECENT_WEEKS = 26  # The closings of so many last weeks give the hazards.
CLOSING_WEEKS = 9  # SINAN's deadline is 60 days. A closing with no date is put there.
# A young list has few closings, so each age up to the deadline starts from some imagined cases.
PRIOR_CASES = 5.0
PRIOR_HAZARD = 0.25  # Of their closing, in a week. They end as the list's closed cases have.


def as_notified(cases: Cases) -> Cases:
    """The town's totals with the cases that were ruled out, which show the delays and the trend."""
    known = cases.investigations
    assert known
    ruled_out = _by_week(known, known.ruled_out, cases.weeks[0], len(cases.weeks))
    return replace(cases, total=cases.total + ruled_out, entries=cases.entries and known.entries)


def remaining(
    known: Investigations, first: date, last_day: date, notified: Floats, rng: np.random.Generator
) -> Floats:
    """The probable cases among final counts of notifications, by draw and week from `first`."""
    draws, weeks = notified.shape
    so_far = _by_week(known, np.ones_like(known.ruled_out), first, weeks)
    ruled_out = _by_week(known, known.ruled_out, first, weeks)
    still_open = _by_week(known, known.closed == OPEN, first, weeks)
    to_come = (notified - so_far).clip(0)

    by_age = chance_ruled_out(known, last_day)
    chances = expit(logit(by_age) + DISCARDED_LOGIT_SD * rng.standard_normal((draws, 1)))
    ages = ((last_day - first).days // 7 - np.arange(weeks)).clip(0, AGES)
    lost_of_open = rng.binomial(still_open.astype(int), chances[:, ages])
    lost_to_come = rng.binomial(to_come.astype(int), chances[:, :1])
    return notified - ruled_out - lost_of_open - lost_to_come


def chance_ruled_out(known: Investigations, last_day: date) -> Floats:
    """Of a case that is open so many weeks after its onset, for each age from 0 to AGES."""
    today = last_day.toordinal()
    age_now = (today - known.onset) // 7
    is_open = (known.closed == OPEN) | (known.closed > today)
    closed_at = ((known.closed - known.onset) // 7).clip(0)
    closed_at = np.where(known.closed == UNDATED, np.minimum(age_now, CLOSING_WEEKS - 1), closed_at)
    last_seen = np.where(is_open, age_now, closed_at)

    closed = ~is_open & (age_now <= AGES + RECENT_WEEKS)
    usual = (known.count[closed & known.ruled_out].sum() + 1) / (known.count[closed].sum() + 2)

    chances = np.zeros(AGES + 1)
    for age in reversed(range(AGES)):
        is_recent = (age_now > age) & (age_now - age <= RECENT_WEEKS)
        at_risk = is_recent & (last_seen >= age)
        closing = at_risk & ~is_open & (closed_at == age)
        imagined = PRIOR_CASES * PRIOR_HAZARD if age < CLOSING_WEEKS else 0
        cases = known.count[at_risk].sum() + PRIOR_CASES
        ruled_out = (known.count[closing & known.ruled_out].sum() + imagined * usual) / cases
        kept = (known.count[closing & ~known.ruled_out].sum() + imagined * (1 - usual)) / cases
        chances[age] = ruled_out + (1 - ruled_out - kept) * chances[age + 1]
    return chances


def _by_week(known: Investigations, rows: np.ndarray, first: date, weeks: int) -> Floats:
    week = (known.onset - first.toordinal()) // 7
    inside = rows & (week >= 0) & (week < weeks)
    return np.bincount(week[inside], known.count[inside], weeks).astype(float)
