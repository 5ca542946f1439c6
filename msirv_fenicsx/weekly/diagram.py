"""The control diagram: each epidemiological week against the same week of earlier years."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from epiweeks import Week, Year

from ..arrays import Floats, Ints
from .history import History

YEARS = 5
FEWEST_YEARS = 3
MOST_OVER_MEDIAN = 2  # Of three years, the third quartile is at most this times it, plus a case.


class Diagram(NamedTuple):
    """Cases by week, and by place if there are several. NaN has under FEWEST_YEARS to go by."""

    lower: Floats
    median: Floats
    upper: Floats
    years: Ints
    """How many of the earlier years have a count."""


def counts_in(history: History, sundays: Sequence[date]) -> Floats:
    """The cases of these weeks; NaN outside the history."""
    weeks = np.array([history.week_of(sunday) for sunday in sundays])
    inside = (weeks >= 0) & (weeks < len(history))
    counts = np.full((len(weeks), *history.cases.shape[1:]), np.nan)
    counts[inside] = history.cases[weeks[inside]]
    return counts


def years_before(sunday: date, years: int) -> date:
    """The week of the same number. For week 53, a year that lacks it gives its week 52."""
    week = Week.fromdate(sunday)
    year = week.year - years
    return Week(year, min(week.week, Year(year).totalweeks())).startdate()


def control_diagram(history: History, sundays: Sequence[date]) -> Diagram:
    """The median and the quartiles of the last YEARS years.

    Of five years or four, the quartiles are the second lowest and the second highest, as any share
    of the highest would let one epidemic hide the next. Of three, those would both be the median.
    They then lie halfway from it to each end, and the third is held to MOST_OVER_MEDIAN.
    """
    earlier = [[years_before(day, back + 1) for day in sundays] for back in range(YEARS)]
    ordered = np.sort([counts_in(history, days) for days in earlier], axis=0)  # NaN sorts last.
    years = np.isfinite(ordered).sum(axis=0)

    def ranked(rank: Ints) -> Floats:
        counts = np.take_along_axis(ordered, rank[None], axis=0)[0]
        return np.where(years >= FEWEST_YEARS, counts, np.nan)

    median = (ranked((years - 1) // 2) + ranked(years // 2)) / 2
    lowest = ranked(np.zeros_like(years))
    highest = ranked(years - 1)
    lower_of_three = (lowest + median) / 2
    upper_of_three = np.minimum((median + highest) / 2, MOST_OVER_MEDIAN * median + 1)
    lower = np.where(years > FEWEST_YEARS, ranked(np.ones_like(years)), lower_of_three)
    upper = np.where(years > FEWEST_YEARS, ranked(years - 2), upper_of_three)
    return Diagram(lower, median, upper, years)
