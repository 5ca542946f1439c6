"""The quantiles by which a nowcast or a forecast gives a week's cases."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ..arrays import Floats

DRAWS = 2000
"""Of a nowcast, and of the paths that go on from it."""
INTERVALS = (50, 80, 90, 95)
LEVELS = np.array([0.5, *(0.5 + side * size / 200 for size in INTERVALS for side in (-1, 1))])
"""The median, then the lower and the upper end of each interval."""
NAMES = ("pred", *(f"{end}_{size}" for size in INTERVALS for end in ("lower", "upper")))
"""Their columns in a table."""

# Places among LEVELS.
MEDIAN = 0
LOWER = slice(1, None, 2)
UPPER = slice(2, None, 2)
ASCENDING = LEVELS.argsort()
NORMAL_SCORES = ndtri(LEVELS[ASCENDING])


def ends(size: int) -> list[int]:
    """The places of one interval's lower and upper end."""
    return [NAMES.index(f"lower_{size}"), NAMES.index(f"upper_{size}")]


def quantiles_of(draws: NDArray[Any]) -> NDArray[Any]:
    """By LEVELS, in place of the draws' first axis. Each is the value of some draw."""
    ranks = np.ceil((LEVELS * len(draws)).round(6)).astype(int)
    return np.sort(draws, axis=0)[ranks - 1]


def with_interval(draws: Floats) -> Floats:
    """The lower end of the 90% interval, the median and the upper end, along the first axis."""
    lower, upper = ends(90)
    return quantiles_of(draws)[[lower, MEDIAN, upper]]


def deviation(quantiles: Floats) -> Floats:
    """The standard deviation of the normal distribution that has the same 80% interval."""
    lower, upper = quantiles.T[ends(80)]
    return (upper - lower) / (2 * ndtri(0.9))


def at_scores(quantiles: Floats, scores: Floats) -> Floats:
    """The values at some normal scores. These go by draw and week, and the quantiles by week."""
    by_week = zip(scores.T, quantiles[:, ASCENDING], strict=True)
    return np.column_stack([extended(x, NORMAL_SCORES, known) for x, known in by_week])


def extended(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    """Interpolated, and carried on beyond the ends by the mean slope."""
    slope = np.ptp(known_y) / np.ptp(known_x)
    return np.interp(x, known_x, known_y) + slope * (x - x.clip(known_x[0], known_x[-1]))
