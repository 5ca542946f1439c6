"""Filters of a weekly series, along its first axis. None looks ahead, and each passes over NaN."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from ..arrays import Floats
from .settings import DAMPING, GROWTH_SHOCK, LEVEL_SHOCK, REPORTING_SD

FIRST_LEVEL_VARIANCE = 100.0  # Nothing is known before the first count.
FIRST_GROWTH_VARIANCE = 0.01

USUAL_WEATHER_WEEKS = 150
MOST_DEVIATIONS = 3  # Weather further from the usual than this may be a slip.


class Smoothed(NamedTuple):
    """By week, each from that week's count and earlier ones."""

    level: Floats
    growth: Floats


def noise(level: Floats) -> Floats:
    """The variance of log(1 + cases) about its level: irregular reporting, and counting."""
    return REPORTING_SD**2 + 1 / (1 + np.exp(np.maximum(level, 0)))


def kalman_filter(logs: Floats) -> Smoothed:
    """The damped trend of Gardner and McKenzie (1985), with large counts trusted more than small.

    growth' = DAMPING growth + a shock;   level' = level + DAMPING growth + a shock
    """
    level = np.zeros(logs.shape[1:])
    growth = np.zeros_like(level)
    level_variance = np.full_like(level, FIRST_LEVEL_VARIANCE)
    growth_variance = np.full_like(level, FIRST_GROWTH_VARIANCE)
    covariance = np.zeros_like(level)
    levels = []
    growths = []
    for known, observed in zip(~np.isnan(logs), np.nan_to_num(logs), strict=True):
        # A week passes.
        growth = DAMPING * growth
        level = level + growth
        carried = DAMPING**2 * growth_variance
        level_variance = level_variance + 2 * DAMPING * covariance + carried + LEVEL_SHOCK**2
        covariance = DAMPING * covariance + carried
        growth_variance = carried + GROWTH_SHOCK**2

        # Its count arrives. A leap is judged by the noise halfway up, so that it is believed.
        innovation = observed - level
        precision = known / (level_variance + noise(level + np.maximum(innovation, 0) / 2))
        level_gain = precision * level_variance
        growth_gain = precision * covariance
        level = level + level_gain * innovation
        growth = growth + growth_gain * innovation
        growth_variance = growth_variance - growth_gain * covariance
        covariance = covariance * (1 - level_gain)
        level_variance = level_variance * (1 - level_gain)
        levels.append(level)
        growths.append(growth)
    return Smoothed(np.array(levels), np.array(growths))


def running_mean(values: Floats, memory: float) -> Floats:
    """The mean so far, in which each week counts 1 / `memory` less than the next. 0 before any."""
    decay = [1, 1 / memory - 1]
    total = lfilter([1], decay, np.nan_to_num(values), axis=0)
    weight = lfilter([1], decay, ~np.isnan(values), axis=0)
    return total / np.maximum(weight, 1e-300)


def anomaly(weather: Floats) -> Floats:
    """The last months against the last years, in standard deviations. A gap counts as usual.

    It is smoothed twice, so that the weeks a month or two ago count most: cases lag the weather.
    """
    departure = weather - running_mean(weather, USUAL_WEATHER_WEEKS)
    deviation = np.sqrt(running_mean(departure**2, USUAL_WEATHER_WEEKS)) + 1e-6
    standardised = np.nan_to_num(departure / deviation).clip(-MOST_DEVIATIONS, MOST_DEVIATIONS)
    return running_mean(running_mean(standardised, 4), 10)
