"""The months after the networks' reach: a log-normal distribution for each week of the year.

    median = the usual level + the usual season + today's departure, fading - last year's excess

Recent years count most, so the usual level follows a trend. The constants minimise the WIS of
every other state and some large towns, from 2013 to 2024. verification/forecast_states.py gives
its scores.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtri

from ...arrays import Floats, Ints
from ..history import YEAR, History
from ..quantiles import LEVELS

MEMORY = 5 * YEAR  # Weeks over which the past stops counting,
TODAY = 4  # and over which it stops standing for today.
SMOOTHING = 3  # Weeks either side of a date that stand for it.

# Brazil's season is a wave in the logs. A place's own years correct it.
AMPLITUDE = 1.15
PEAK = 1.4  # The time of year of early April.
WAVE_YEARS = 1.5  # The years of a place's own that the wave counts as.

LASTING = 60  # Weeks over which today's departure from the usual fades.
EXHAUSTION = 0.33  # A large year leaves fewer to infect: this share of its excess is taken off.

# The variance of the logs is a share of the place's own, and a part common to all.
OWN_VARIANCE = 0.8
COMMON_DEVIATION = 0.46
MORE_AT_PEAK = 0.13
UNSURE_YEARS = 4  # With about so many years, the common part is doubled.
LOWER_TAIL = 1.25  # A season fails by more, in logs, than it overshoots.
NORMAL_SCORES = ndtri(LEVELS) * np.where(LEVELS < 0.5, LOWER_TAIL, 1)


def climatology(history: History, weeks: int) -> Floats:
    """Quantiles of log(1 + cases) for any number of weeks, laid out as in statistical.py."""
    known = np.flatnonzero(~np.isnan(history.logs))
    logs = history.logs[known]
    ages = known[-1] - known
    weights = np.exp(-ages / MEMORY)
    week_of_year = _week_of_year(history, known)
    years = _by_week_of_year(week_of_year, weights)

    mean_log = np.average(logs, weights=weights)
    presence = mean_log / (1 + mean_log)  # A place with hardly a case has hardly a season.
    wave = np.cos(2 * np.pi * (np.arange(52) + 0.5) / 52 - PEAK)
    usual = AMPLITUDE * presence * wave
    usual += np.average(logs - usual[week_of_year], weights=weights)
    departures = logs - usual[week_of_year]
    usual += _by_week_of_year(week_of_year, weights * departures) / (years + WAVE_YEARS)
    departures = logs - usual[week_of_year]

    own = _by_week_of_year(week_of_year, weights * departures**2) / (years + 1)
    common = ((COMMON_DEVIATION + MORE_AT_PEAK * wave) * (1 + presence) / 2) ** 2
    deviation = np.sqrt(OWN_VARIANCE * own + (1 + UNSURE_YEARS / (years + 1)) * common)

    today = np.average(departures, weights=np.exp(-ages / TODAY))
    cases = history.cases[known]
    excess = np.log1p(cases[ages < 52].mean()) - np.log1p(np.average(cases, weights=weights))
    ahead = np.arange(1, weeks + 1)
    coming = _week_of_year(history, len(history) - 1 + ahead)
    median = usual[coming] + today * np.exp(-ahead / LASTING) - EXHAUSTION * excess
    return median[:, None] + deviation[coming, None] * NORMAL_SCORES


def _week_of_year(history: History, weeks: Ints) -> Ints:
    """From 0 to 51, for weeks of a history or after it."""
    years = history.angle[0] / (2 * np.pi) + weeks / YEAR
    return (52 * years).astype(int) % 52


def _by_week_of_year(week_of_year: Ints, values: Floats) -> Floats:
    """Their sums, smoothed round the year."""
    return gaussian_filter1d(np.bincount(week_of_year, values, 52), SMOOTHING, mode="wrap")
