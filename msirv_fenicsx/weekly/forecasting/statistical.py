"""Simple forecasts, of a history whose last week is known.

Each gives quantiles of log(1 + cases): a row for each week ahead, a column for each of LEVELS.
"""

import numpy as np
from scipy.special import stdtrit

from ...arrays import Floats
from ..history import AHEAD, HORIZON, YEAR, History
from ..quantiles import LEVELS
from ..settings import (
    DAMPING,
    ERROR_DEGREES_OF_FREEDOM,
    ERROR_MEMORY_WEEKS,
    LARGEST_ERROR,
    RIDGE_WEEKS,
    STRAY_POWER,
    STRAY_VARIANCE,
    USUAL_ERRORS,
)
from ..smoothing import noise

STUDENT = stdtrit(ERROR_DEGREES_OF_FREEDOM, LEVELS)
MEAN_SIZE = 0.95  # The mean absolute value of that Student's t.
DRIFT = (
    STRAY_VARIANCE * AHEAD**STRAY_POWER
)  # The variance by which the level strays from a forecast.
SAME_DATE = 3.5  # Weeks either side of a date that stand for it in an earlier year.

RIDGE_LEVEL = 4.0  # The log of some 50 cases, for the ridge.
REWEIGHTINGS = 5


def persistence(history: History, weeks: int = HORIZON) -> Floats:
    """The last count, with the spread of past changes, up or down alike."""
    logs = history.logs
    rows = []
    spread = np.zeros((len(LEVELS), *logs.shape[1:]))
    for lag in range(1, weeks + 1):
        changes = logs[lag:] - logs[:-lag]
        places = tuple(range(1, changes.ndim))
        changes = changes[~np.isnan(changes).any(axis=places)]
        if changes.size:
            spread = np.quantile(np.concatenate([changes, -changes]), LEVELS, axis=0)
        rows.append(logs[-1] + spread)
    return np.array(rows)


def seasonal(history: History, weeks: int = HORIZON) -> Floats:
    """The counts within three weeks of the same date in earlier years; failing those, all."""
    known = np.flatnonzero(~np.isnan(history.logs))
    rows = []
    for week in range(len(history), len(history) + weeks):
        years_before = (week - known) / YEAR
        whole_years = years_before.round()
        alike = known[(abs(years_before - whole_years) < SAME_DATE / YEAR) & (whole_years > 0)]
        rows.append(np.quantile(history.logs[alike if alike.size else known], LEVELS))
    return np.array(rows)


def trend(history: History) -> Floats:
    """The smoothed level, carried on by its fading growth. It has next to nothing to learn."""
    return _with_spread(history, carried_on(history))


def carried_on(history: History) -> Floats:
    """The trend's medians from each week, with the weeks ahead along a last axis."""
    level, growth = history.smoothed
    return level[..., None] + growth[..., None] * np.cumsum(DAMPING**AHEAD)


def regression(history: History) -> Floats:
    """For each week ahead, a ridge regression of the change in level on the covariates.

    Its errors are Student's t, so it is solved by reweighted least squares (Lange, Little and
    Taylor 1989).
    """
    level = history.smoothed.level[:, None]
    covariates = history.covariates
    change = history.future - level  # By week and week ahead, as are the precision and the weights.
    precision = np.where(np.isnan(change), 0, 1 / expected_error(level) ** 2)
    change = np.nan_to_num(change)
    penalty = RIDGE_WEEKS / expected_error(np.array(RIDGE_LEVEL)) ** 2
    ridge = penalty[:, None, None] * np.eye(covariates.shape[1])
    freedom = ERROR_DEGREES_OF_FREEDOM
    weights = precision
    for _ in range(REWEIGHTINGS):
        weighted = weights.T[:, None, :] * history.importance * covariates.T
        slopes = np.linalg.solve(weighted @ covariates + ridge, weighted @ change.T[..., None])
        fitted = covariates @ slopes.squeeze(axis=-1).T
        weights = precision * (freedom + 1) / (freedom + precision * (change - fitted) ** 2)
    return _with_spread(history, level + fitted)


def expected_error(level: Floats) -> Floats:
    """The usual size of an error in the logs, by week ahead, before a series has shown its own."""
    return np.sqrt(noise(level) + DRIFT)


def _with_spread(history: History, medians: Floats) -> Floats:
    """Quantiles about the last row of medians, as wide as the errors of the earlier rows ask."""
    expected = expected_error(medians)
    errors = abs(history.future - medians) / expected
    ages = np.arange(len(history))[::-1, None]
    weights = ~np.isnan(errors) * np.exp(-ages / ERROR_MEMORY_WEEKS)
    total = (weights * np.nan_to_num(errors).clip(max=LARGEST_ERROR)).sum(axis=0)
    mean_error = (total + USUAL_ERRORS) / (weights.sum(axis=0) + USUAL_ERRORS)
    scale = mean_error * expected[-1] / MEAN_SIZE
    return medians[-1][:, None] + scale[:, None] * STUDENT
