"""The months after the networks' reach: a log-normal distribution for each week of the year.

    median = the usual level + the usual season + today's departure, fading - last year's excess

Recent years count most, so the usual level follows a trend. verification/forecast_states.py
gives its scores.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtri

from ...arrays import Floats, Ints
from ..history import YEAR, History
from ..quantiles import LEVELS
from ..settings import (
    CLIMATE_YEARS,
    COMMON_SD,
    COMMON_SD_AT_PEAK,
    DEPARTURE_WEEKS,
    EXHAUSTION,
    OWN_VARIANCE,
    SAME_DATE_WEEKS,
    TODAY_WEEKS,
    UNSURE_YEARS,
    WAVE_AMPLITUDE,
    WAVE_PEAK,
)


def climatology(history: History, weeks: int) -> Floats:
    """Quantiles of log(1 + cases) for any number of weeks, laid out as in statistical.py."""
    known = np.flatnonzero(~np.isnan(history.logs))
    logs = history.logs[known]
    ages = known[-1] - known
    weights = np.exp(-ages / (CLIMATE_YEARS * YEAR))
    week_of_year = _week_of_year(history, known)
    years = _by_week_of_year(week_of_year, weights) + 1  # Brazil's usual season counts as one.

    mean_log = np.average(logs, weights=weights)
    presence = mean_log / (1 + mean_log)  # A place with hardly a case has hardly a season.
    wave = np.cos(2 * np.pi * (np.arange(52) + 0.5) / 52 - WAVE_PEAK)
    usual = WAVE_AMPLITUDE * presence * wave
    usual += np.average(logs - usual[week_of_year], weights=weights)
    departures = logs - usual[week_of_year]
    usual += _by_week_of_year(week_of_year, weights * departures) / years
    departures = logs - usual[week_of_year]

    own = _by_week_of_year(week_of_year, weights * departures**2) / years
    common = ((COMMON_SD + COMMON_SD_AT_PEAK * wave) * (1 + presence) / 2) ** 2
    deviation = np.sqrt(OWN_VARIANCE * own + (1 + UNSURE_YEARS / years) * common)

    today = np.average(departures, weights=np.exp(-ages / TODAY_WEEKS))
    cases = history.cases[known]
    excess = np.log1p(cases[ages < 52].mean()) - np.log1p(np.average(cases, weights=weights))
    ahead = np.arange(1, weeks + 1)
    coming = _week_of_year(history, len(history) - 1 + ahead)
    median = usual[coming] + today * np.exp(-ahead / DEPARTURE_WEEKS) - EXHAUSTION * excess
    return median[:, None] + deviation[coming, None] * ndtri(LEVELS)


def _week_of_year(history: History, weeks: Ints) -> Ints:
    """From 0 to 51, for weeks of a history or after it."""
    years = history.angle[0] / (2 * np.pi) + weeks / YEAR
    return (52 * years).astype(int) % 52


def _by_week_of_year(week_of_year: Ints, values: Floats) -> Floats:
    """Their sums, smoothed round the year."""
    return gaussian_filter1d(np.bincount(week_of_year, values, 52), SAME_DATE_WEEKS, mode="wrap")
