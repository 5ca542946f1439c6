"""How the forecasts of earlier bulletins fared."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ..data.weeks import sunday
from ..store.bulletins import Edition, Expected
from .diagram import counts_in
from .quantiles import MEDIAN
from .record import Record

LEAST_COMPLETE = 0.5  # Of a week that is less so, the nowcast is itself largely a forecast.
MOST_REVISED = 2  # A fortnight's estimate is mostly within this factor of its later count,
FEW_CASES = 3  # once each has so many more.


class Checked(NamedTuple):
    """One week of an earlier forecast, and what came."""

    week: date
    made_on: date
    expected: Expected
    came: float
    """The count, or the nowcast's median if it is still incomplete."""

    @property
    def inside(self) -> bool:
        """Whether the 90% interval held."""
        return self.expected.lower_90 <= self.came <= self.expected.upper_90


def checked(editions: Sequence[Edition], record: Record) -> list[Checked]:
    """Every forecast week that is known well enough by now, the newest first."""
    now = record.nowcast
    finals = np.where(now.completeness >= LEAST_COMPLETE, now.quantiles[:, MEDIAN], np.nan)
    recent = dict(zip(now.weeks, finals, strict=True))
    found = []
    for edition in editions:
        for week, expected in edition.forecast.items():
            came = recent.get(week, counts_in(record.history, [week]).item())
            if np.isfinite(came):
                found.append(Checked(week, edition.as_of, expected, float(came)))
    return sorted(found, key=lambda one: (one.week, one.made_on), reverse=True)


def are_of(editions: Sequence[Edition], record: Record) -> bool:
    """Whether most of these bulletins counted about what the record has in their fortnights."""
    alike = []
    for edition in editions:
        last = sunday(edition.as_of)
        cases = counts_in(record.history, [last - timedelta(weeks=1), last]).sum()
        if np.isfinite(cases):
            fewer, more = sorted([cases + FEW_CASES, edition.fortnight_cases + FEW_CASES])
            alike.append(more <= MOST_REVISED * fewer)
    return 2 * sum(alike) > len(alike)
