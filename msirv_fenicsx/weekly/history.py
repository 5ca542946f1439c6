"""A weekly series, and what the forecasting methods derive from it.

Every derived row depends on that week and earlier ones alone, so it can be trained on as it stands.
"""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats
from .smoothing import Smoothed, anomaly, kalman_filter, running_mean

HORIZON = 25  # The weeks ahead that the networks and the regression learn.
LONGEST = 68  # From week 25 of one year to week 40 of the next, with a week 53 between.
AHEAD = np.arange(1, HORIZON + 1)
YEAR = 365.25 / 7


@dataclass(frozen=True, eq=False)
class History:
    """Consecutive weeks from the Sunday `start`. NaN is missing; `weather` has two columns.

    For the pooled networks and for persistence, `cases` may have a column for each of some places.
    """

    start: date
    cases: Floats
    weather: Floats

    def __len__(self) -> int:
        return len(self.cases)

    def __getitem__(self, weeks: slice) -> "History":
        return History(self.sunday(weeks.start or 0), self.cases[weeks], self.weather[weeks])

    def sunday(self, week: int) -> date:
        """The first day of a week, counted from 0."""
        return self.start + timedelta(weeks=int(week))

    def week_of(self, day: date) -> int:
        """The week that holds a day, counted from 0."""
        return (day - self.start).days // 7

    @property
    def last(self) -> date:
        """The first day of the last week."""
        return self.sunday(len(self) - 1)

    @cached_property
    def logs(self) -> Floats:
        """log(1 + cases), the scale on which every method works."""
        return np.log1p(self.cases)

    @cached_property
    def future(self) -> Floats:
        """What the methods learn to foretell."""
        return self.following(HORIZON)

    def following(self, weeks: int) -> Floats:
        """For each week, the logs of so many weeks that follow; NaN where none is known."""
        unknown = np.full((weeks, *self.logs.shape[1:]), np.nan)
        return sliding_window_view(np.concatenate([self.logs[1:], unknown]), weeks, axis=0)

    @cached_property
    def smoothed(self) -> Smoothed:
        """The level and the weekly growth of the logs."""
        return kalman_filter(self.logs)

    @cached_property
    def angle(self) -> Floats:
        """Each week's time of year, in radians."""
        return 2 * np.pi * (self.start.toordinal() / 7 + np.arange(len(self))) / YEAR

    @cached_property
    def covariates(self) -> Floats:
        """What the town's own regression and LSTM see of each week.

        One penalty holds all their slopes, so a column's scale is the trust that it is given.
        """
        level, growth = self.smoothed
        pace = growth * 10
        surprise = np.nan_to_num(self.logs - level) * 3
        over_two_months = level - running_mean(level, 8)
        over_two_years = (level - running_mean(level, 100)) / 2
        return np.column_stack(
            [
                pace,
                surprise,
                over_two_months,
                over_two_years,
                np.sin(self.angle),
                np.cos(self.angle),
                pace * over_two_years,  # A rise goes on more often in an outbreak than between two.
                surprise * over_two_years,
                *map(anomaly, self.weather.T),
            ]
        )

    @cached_property
    def importance(self) -> Floats:
        """The weight of each week in training, 1 on average.

        It is the fourth root of the cases, as errors cost most in an outbreak.
        """
        weights = np.exp(self.smoothed.level / 4)
        return weights / weights.mean()
