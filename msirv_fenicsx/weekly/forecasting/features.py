"""What the pooled networks see of a week: its own series up to then, and the calendar.

Each feature is scaled to be of order 1. The shipped weights were trained on these very numbers, so
any change here needs verification/train_forecasts.py to be run again.
"""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
from dateutil.easter import easter
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Floats
from ..history import History
from ..smoothing import noise, running_mean

WINDOW = 14
HIGHEST = 7.5  # The level past which Brazil's past says nothing new: 1,800 cases a week.
SEASON_AHEAD = 3, 7, 13, 22
EARLIER_YEARS = 6
HOLIDAYS_BEFORE = 2
HOLIDAYS_AHEAD = 4


class Features(NamedTuple):
    """By week, then by place if there are several, then by feature."""

    recent: Floats
    """The last WINDOW logs less the level, oldest first."""
    context: Floats
    level: Floats


def features(history: History) -> Features:
    """Each week's row depends on that week and earlier ones alone."""
    level = history.smoothed.level
    filled = np.where(np.isnan(history.logs), level, history.logs)
    padded = np.concatenate([np.repeat(filled[:1], WINDOW - 1, axis=0), filled])
    recent = sliding_window_view(padded, WINDOW, axis=0) - level[..., None]

    of_series = np.stack(_of_series(history, filled), axis=-1).clip(-4, 4)
    calendar = np.column_stack([np.sin(history.angle), np.cos(history.angle), holidays(history)])
    places = tuple(range(1, level.ndim))
    calendar = np.broadcast_to(np.expand_dims(calendar, places), (*level.shape, calendar.shape[-1]))
    return Features(recent.clip(-5, 5), np.concatenate([of_series, calendar], axis=-1), level)


def holidays(history: History) -> Floats:
    """For each week, whether Carnival, Good Friday or Christmas falls in each week around it."""
    weeks = np.arange(-HOLIDAYS_BEFORE, len(history) + HOLIDAYS_AHEAD)
    days = []
    for year in range(history.sunday(weeks[0]).year, history.sunday(weeks[-1]).year + 1):
        easter_sunday = easter(year)
        carnival = easter_sunday - timedelta(47)
        good_friday = easter_sunday - timedelta(2)
        after_christmas = easter_sunday.replace(month=12, day=26)
        days += [carnival, good_friday, after_christmas]
    has_holiday = np.isin(weeks, [history.week_of(day) for day in days]).astype(float)
    return sliding_window_view(has_holiday, HOLIDAYS_BEFORE + 1 + HOLIDAYS_AHEAD)


def _of_series(history: History, filled: Floats) -> list[Floats]:
    """The level and growth; the level against its past; how noisy and how long the series is."""
    level, growth = history.smoothed
    weeks_known = (~np.isnan(history.logs)).cumsum(axis=0)
    mean_levels = [running_mean(level, memory) for memory in (8, 26, 100)]
    mean_cases = [running_mean(np.expm1(filled), memory) for memory in (10, 40, 150)]
    record = np.maximum.accumulate(level)
    scatter = abs(history.logs - _before(level + growth, 1)) / np.sqrt(noise(level))
    return [
        level.clip(max=HIGHEST) / 2 - 1,
        np.exp(-level.clip(0)),
        5 * growth,
        *((level - mean) / 2 for mean in mean_levels),
        *((level - np.log1p(mean)) / 2 for mean in mean_cases),
        (level - record) / 3,
        *(running_mean(scatter, memory) - 1 for memory in (8, 50)),
        *(np.exp(-weeks_known / memory) for memory in (5, 40)),
        *_earlier_years(np.where(weeks_known > 0, level, np.nan)),
    ]


def _earlier_years(level: Floats) -> list[Floats]:
    """How the level went on from this date: last year, and on average in earlier years.

    Each is shrunk as if there were one more year, in which it did not change.
    """
    lags = [52 * years for years in range(1, EARLIER_YEARS + 1)]
    columns = []
    for ahead in SEASON_AHEAD:
        by_year = np.array([_before(level, lag - ahead) - _before(level, lag) for lag in lags])
        last_year = np.nan_to_num(by_year[0]) / 2
        mean = np.nansum(by_year, axis=0) / (np.isfinite(by_year).sum(axis=0) + 1)
        columns += [last_year, mean]
    return columns


def _before(values: Floats, weeks: int) -> Floats:
    """Each week's value of so many weeks before, or NaN."""
    return np.concatenate([np.full((weeks, *values.shape[1:]), np.nan), values])[: len(values)]
