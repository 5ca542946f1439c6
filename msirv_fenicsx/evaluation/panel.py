"""The counts that a measure is judged by: cases, or the catches of traps."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from ..arrays import Floats

RECENT_WEEKS = 4
"""The weeks by whose rates crews are taken to choose their regions, as `recent_cases` does."""


@dataclass(frozen=True, eq=False)
class Panel:
    """Counts by week and region. Weeks are numbered from the `first`."""

    first: date
    counts: Floats
    """NaN where not known."""
    exposure: Floats
    """What the counts go with, also by week and region: residents, or traps examined."""
    borders: Floats
    """The km that each region shares with each other."""

    def __len__(self) -> int:
        return len(self.counts)

    def sunday(self, week: int) -> date:
        """The day on which a week begins."""
        return self.first + timedelta(weeks=int(week))

    def week_of(self, day: date) -> int:
        """The week that holds a day."""
        return (day - self.first).days // 7

    def first_week_from(self, day: date) -> int:
        """The first that begins on a day, or after it."""
        return self.week_of(day + timedelta(6))

    def recent(self, week: int) -> tuple[Floats, Floats]:
        """By region, the count and the exposure of the weeks just before this one."""
        weeks = slice(max(week - RECENT_WEEKS, 0), max(week, 0))
        counts = self.counts[weeks]
        exposure = np.where(np.isnan(counts), 0, self.exposure[weeks])
        return np.nansum(counts, axis=0), exposure.sum(axis=0)
