"""The completeness of a list's weeks, from its own delays.

The cases are tabled by week of onset and weeks of delay. Delays are counted in periods of seven
days that end on the as-of date's weekday, so each period has one weekend, and the newest week's
first cell is cut at the same weekday as those that it is compared with. Then

    cases(week, delay) ~ Poisson(final(week) (1 - exp(-h(week, delay))) exp(-sum of earlier h))

is a discrete-time hazard model, as in Günther and others (2021) and in epinowcast. What a slow
period leaves untyped thus stays due. Each week's final count is free, so the epidemic's course has
no say here. log h is the usual one, less for holidays, plus a Gaussian process.
"""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from dateutil.easter import easter

from ...arrays import Floats, Ints
from ...data.cases.entries import Entries
from ..settings import (
    BACKLOG_RANGE,
    BACKLOG_SD,
    CELL_SD,
    HOLIDAY_EFFECT,
    LAPSE_ODDS,
    LAPSE_SD,
    OFFICE_DRIFT_SD,
    OFFICE_DRIFT_WEEKS,
    OFFICE_SD,
    PERIOD_SD,
    SHORT_DELAY_RANGE,
    SHORT_DELAY_SD,
    VOLATILITIES,
)
from .completeness import NOTHING, SATURDAY, WHOLE, fading, share_entered
from .laplace import Gaussian, LaplaceFit, posterior
from .usual import usual_hazard

FIXED_HOLIDAYS = (1, 1), (4, 21), (5, 1), (9, 7), (10, 12), (11, 2), (11, 15), (12, 25)
EVES = (12, 24), (12, 31)
FROM_EASTER = -48, -47, -2, 60  # Carnival's two days, Good Friday and Corpus Christi.
LEAST_HAZARD = 1e-3  # The usual one is 0 where a period has no working day.
FREE_VARIANCE = 9.0  # Of a final count's log, about a first guess.


class Triangle(NamedTuple):
    """The cells that have been seen. Weeks count from the oldest."""

    week: Ints
    delay: Ints
    cases: Floats

    @property
    def period(self) -> Ints:
        """When each cell's cases were entered."""
        return self.week + self.delay


def tabled(entries: Entries, as_of: date, known: Floats) -> Triangle:
    """For the weeks up to that of `as_of`. Those that are NaN in `known` get no cases."""
    weeks = len(known)
    today = as_of.toordinal()
    week = weeks - 1 - (today // 7 - entries.onset // 7)  # A Sunday's ordinal divides by 7.
    period = weeks - 1 - (today - entries.entered) // 7
    recent = week >= 0
    cases = np.zeros((weeks, weeks))
    np.add.at(cases, (week[recent], (period - week)[recent].clip(0)), entries.count[recent])
    cases[np.isnan(known)] = 0
    seen = np.add.outer(np.arange(weeks), np.arange(weeks)) < weeks
    weeks_seen, delays_seen = np.nonzero(seen)
    return Triangle(weeks_seen, delays_seen, cases[seen])


def log_hazard(entries: Entries, as_of: date, reported: Floats) -> Gaussian:
    """The distribution of each week's log cumulative hazard, for the weeks of `reported`."""
    triangle = tabled(entries, as_of, reported)
    usual = _usual(triangle, entries, as_of)
    gaussian = _likeliest(triangle, usual).gaussian

    # The log of each week's sum of h, linearised about the mode.
    cells = slice(len(usual))
    by_week = np.equal.outer(np.arange(len(reported)), triangle.week) * np.exp(gaussian.mean[cells])
    cumulative = by_week.sum(axis=1)
    slopes = by_week / cumulative[:, None]
    return Gaussian(np.log(cumulative), slopes @ gaussian.covariance[cells, cells] @ slopes.T)


def holidays(last_day: date) -> int:
    """Brazil's national days off among the working days of the seven that end on this one."""
    days = (last_day - timedelta(back) for back in range(7))
    return sum(
        (day.month, day.day) in (*FIXED_HOLIDAYS, *EVES)
        or (day - easter(day.year)).days in FROM_EASTER
        for day in days
        if day.isoweekday() <= 5
    )


def _likeliest(triangle: Triangle, usual: Floats) -> LaplaceFit:
    """Of the fits with each volatility, and then of that one with a lapse in the typing."""
    priors = [Gaussian(usual, _covariance(triangle, factor)) for factor in VOLATILITIES]
    fits = [_fitted(triangle, prior) for prior in priors]
    best = int(np.argmax([fit.log_evidence for fit in fits]))
    newest = triangle.period == triangle.period.max()
    lapse = LAPSE_SD**2 * np.outer(newest, newest)
    lapsed = _fitted(triangle, Gaussian(usual, priors[best].covariance + lapse))
    likelier = lapsed.log_evidence + np.log(LAPSE_ODDS) > fits[best].log_evidence
    return lapsed if likelier else fits[best]


def _usual(triangle: Triangle, entries: Entries, as_of: date) -> Floats:
    """Each cell's log h before the list is seen."""
    weeks = np.arange(triangle.week.max() + 1)
    weekday = as_of.toordinal() % 7
    weekdays = np.unique(np.concatenate([entries.onset, entries.entered]) % 7)
    dated_by_week = len(weekdays) == 1 and len(np.unique(entries.onset)) > 1
    if dated_by_week:  # A date then stands for its whole week.
        weekday = SATURDAY if weekday >= weekdays[0] else -1
    cumulative = usual_hazard("typed" if entries.typed else "notified", weekday + 7 * weeks)
    usual = np.log(np.diff(cumulative, prepend=0).clip(LEAST_HAZARD))[triangle.delay]
    if dated_by_week or not entries.typed:  # Clinics notify on holidays too.
        return usual
    days_off = np.array([holidays(as_of - timedelta(weeks=int(back))) for back in weeks[::-1]])
    return usual - HOLIDAY_EFFECT * days_off[triangle.period]


def _covariance(triangle: Triangle, volatility: float) -> Floats:
    """Of log h, among the cells."""
    week, delay, cases = triangle
    short = 1 / np.sqrt(1 + delay)
    both_short = np.outer(short, short)
    lasting = OFFICE_SD**2 + SHORT_DELAY_SD**2 * both_short * fading(
        np.log1p(delay), SHORT_DELAY_RANGE
    )

    similar_delay = fading(np.log1p(delay), BACKLOG_RANGE)
    drifting = (
        OFFICE_DRIFT_SD**2
        * both_short
        * similar_delay
        * fading(triangle.period, OFFICE_DRIFT_WEEKS)
    )

    same_period = np.equal.outer(triangle.period, triangle.period)
    passing = same_period * (PERIOD_SD**2 + BACKLOG_SD**2 * similar_delay) + CELL_SD**2 * np.eye(
        len(week)
    )
    older = week < week.max() - 1
    first_share = (cases[older & (delay == 0)].sum() + 0.5) / (cases[older].sum() + 10)
    size = np.where(delay, 1, 1 / np.cbrt(first_share))  # A small first cell is an unsteady one.
    return lasting + volatility**2 * (drifting + np.outer(size, size) * passing)


def _fitted(triangle: Triangle, prior: Gaussian) -> LaplaceFit:
    """The unknowns are each cell's log h, then each week's log final count."""
    week, delay, cases = triangle
    of_week = np.equal.outer(week, np.unique(week)).astype(float)
    earlier = np.equal.outer(week, week) & np.greater.outer(delay, delay)

    def log_means(unknowns: Floats) -> tuple[Floats, Floats]:
        log_h, log_final = np.split(unknowns, [len(cases)])
        log_h = log_h.clip(NOTHING, WHOLE)
        h = np.exp(log_h)
        entered = share_entered(log_h)
        by_log_h = np.diag(h * (1 - entered) / entered) - earlier * h
        return log_final[week] + np.log(entered) - earlier @ h, np.hstack([by_log_h, of_week])

    usual_share = share_entered(np.log(np.exp(prior.mean) @ of_week))
    guess = np.log((cases @ of_week + 0.5) / usual_share)
    free = Gaussian(guess, FREE_VARIANCE * np.eye(len(guess)))
    return posterior(prior.beside(free), cases, log_means)
