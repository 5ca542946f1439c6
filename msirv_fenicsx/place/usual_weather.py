"""Weather past the end of a series: the place's usual for the date."""

from datetime import date
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..data.weather.daily import Daily

YEAR = 365.25
SMOOTHING = {"temperature": 7.0, "rainfall": 15.0}
"""Days: the width of the bell over which a date's usual is averaged. Rain comes in storms."""
RECENT = 7
PERSISTENCE = 10.0
"""The last RECENT days' departure from the usual temperature fades over so many days, about the
length of a heat wave. Rain has no such memory."""
DECIMALS = 4
"""So that processors that round differently give a checkpoint the same weather."""


class Continuation(NamedTuple):
    """A value for each day after the last that a series knows."""

    expected: Floats
    unseen: float
    """The share of those days whose time of year the series never had."""


def continued(series: Daily, last: date) -> Continuation:
    """From the day after a series' end, which must be known, to `last`."""
    length = len(series.values)
    ahead = np.arange(length, (last - series.start).days + 1)
    usual, seen = _usual_by_date(series, np.arange(ahead[-1] + 1))
    fading = np.zeros(len(ahead))
    if series.quantity == "temperature":
        fading = np.exp(-(ahead - length + 1) / PERSISTENCE)
    departure = np.nanmean((series.values - usual[:length])[-RECENT:])
    expected = (usual[ahead] + fading * departure).round(DECIMALS)
    return Continuation(expected, float(np.mean(~seen[ahead])))


def _usual_by_date(series: Daily, days: Ints) -> tuple[Floats, np.ndarray]:
    """For days counted from the series' start: the usual, and whether any year comes near the date.

    Where none does, the usual is a straight line between the nearest times of year that it has.
    """
    calendar = np.arange(366)
    known = np.flatnonzero(~np.isnan(series.values))
    of_year = (known % YEAR).astype(int)
    counts = np.bincount(of_year, minlength=len(calendar))
    sums = np.bincount(of_year, series.values[known], len(calendar))
    apart = abs((calendar - calendar[:, None] + YEAR / 2) % YEAR - YEAR / 2)
    width = SMOOTHING[series.quantity]
    near = (apart <= width) @ counts > 0
    bells = np.exp(-((apart[near] / width) ** 2) / 2)
    usual = np.interp(days, calendar[near], bells @ sums / (bells @ counts), period=YEAR)
    return usual, near[(days % YEAR).astype(int)]
