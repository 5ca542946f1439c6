"""Invented lists and counts, whose final numbers are known."""

from datetime import date, timedelta

import numpy as np

from msirv_fenicsx.data.cases import Cases
from msirv_fenicsx.data.cases.entries import tallied

START = date(2024, 6, 2)  # No national holiday falls on a working day in the next 23 weeks.


def weekly(total, as_of=None, start=START, **more):
    weeks = tuple(start + timedelta(weeks=k) for k in range(len(total)))
    as_of = as_of or weeks[-1] + timedelta(6)
    return Cases(weeks, (), np.empty((len(total), 0)), np.array(total, float), as_of, **more)


def dates(rng, rates, mean_delay, start=START):
    """Each case's onset and entry, as ordinals, for weekly rates and gamma delays in days."""
    onset = np.repeat(np.arange(7 * len(rates)), rng.poisson(np.repeat(rates, 7) / 7))
    delay = rng.gamma(2, mean_delay / 2, len(onset)).astype(int)
    return start.toordinal() + onset, start.toordinal() + onset + delay


def by_week(onset, weeks, start=START):
    return np.bincount((onset - start.toordinal()) // 7, minlength=weeks)[:weeks].astype(float)


def listed(onset, entered, as_of, typed=True, start=START):
    """As the list stood on a day."""
    known = entered <= as_of.toordinal()
    total = by_week(onset[known], (as_of - start).days // 7 + 1, start)
    entries = tallied(onset[known], entered[known], typed)
    return weekly(total, as_of, start, listed=True, entries=entries)
