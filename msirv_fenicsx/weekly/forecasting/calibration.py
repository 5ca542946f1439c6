"""The one calibration of the forecast. verification/learn_calibration.py learns its numbers.

near = networks + regression_weight (regression − networks)
quantiles = climatology + near_share (near − climatology) + season_bias × a shape in time
"""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..history import History
from ..quantiles import ASCENDING
from ..settings import BIAS_WEEKS, HEIGHT_OF_RISE, PASSAGE_WEEKS, UNBLENDED_WEEKS

FILE = Path(__file__).with_name("calibration.json")


class Calibration(NamedTuple):
    """Quantiles are of log(1 + cases). Their last two axes are the week ahead and LEVELS."""

    regression_weight: float
    """Of the town's own regression, beside the pooled networks."""
    season_bias: float
    """By how much the median runs low some months ahead, while a season is rising."""
    correlation_length: float
    """Of a path's errors, on the scale of the square root of the weeks ahead."""

    def near(self, networks: Floats, regression: Floats) -> Floats:
        """The forecast of the first months."""
        return networks + self.regression_weight * (regression - networks)

    def quantiles(self, near: Floats, far: Floats, rising_season: Floats | float = 0.0) -> Floats:
        """They start as `near` and end as `far`, which may have more weeks or fewer.

        Past the end of `near`, its last difference from `far` is carried on.
        """
        weeks = far.shape[-2]
        both = slice(min(near.shape[-2], weeks))
        difference = held(near[..., both, :] - far[..., both, :], weeks)
        shape = np.interp(np.arange(1, weeks + 1), BIAS_WEEKS, [0, 1, 0])
        bias = self.season_bias * np.multiply.outer(rising_season, shape)
        logs = far + near_share(weeks)[:, None] * difference + bias[..., None]
        logs[..., ASCENDING] = np.sort(logs, axis=-1)
        return logs

    def correlation(self, weeks: int) -> Floats:
        """Between a path's errors in the weeks ahead: Matérn's, of smoothness 3/2."""
        times = np.sqrt(np.arange(1, weeks + 1)) / self.correlation_length
        apart = abs(times - times[:, None])
        return (1 + apart) * np.exp(-apart)


@cache
def learned() -> Calibration:
    """The one that ships."""
    return Calibration(**json.loads(FILE.read_text("utf-8")))


def rising_season(history: History) -> float:
    """From 0 to 1: how far the last week lies in Brazil's rising season, in a place with cases."""
    presence = 1 - np.exp(-max(history.smoothed.level[-1], 0) / 2)
    return float(presence * max(np.cos(history.angle[-1] - HEIGHT_OF_RISE), 0))


def near_share(weeks: int) -> Floats:
    """How much of each week's forecast is not the climatology's."""
    blended = (np.arange(1, weeks + 1) - UNBLENDED_WEEKS).clip(0)
    return np.exp(-((blended / PASSAGE_WEEKS) ** 2))


def held(rows: Floats, weeks: int) -> Floats:
    """So many weeks, with the last repeated if there are too few."""
    return rows[..., np.arange(weeks).clip(max=rows.shape[-2] - 1), :]
