"""The usual delays and the usual season, from which a nowcast starts.

verification/learn_usual.py learns them, and writes `FILE` with the credit for their data.
"""

import json
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ...arrays import Floats, Ints

FILE = Path(__file__).with_name("usual.json")
Delay = Literal["typed", "notified", "infodengue"]
"""From onset to typing in, to notification, or to showing in InfoDengue."""
TAIL_DAYS = 28  # Past the table's end, the hazard stays what it was in these last days.
SEASON_LEARNED_TO = date(2020, 12, 26)
YEAR_DAYS = 365.25


def usual_hazard(delay: Delay, ages: Ints) -> Floats:
    """The cumulative hazard of being entered, for weeks whose Sunday was so many days ago."""
    by_day = -np.log1p(-np.array(_learned()["shares"][delay]))
    last_day = len(by_day) - 1
    tail_rate = (by_day[-1] - by_day[-1 - TAIL_DAYS]) / TAIL_DAYS
    tabled = np.interp(ages, np.arange(len(by_day)), by_day, left=0)
    return tabled + tail_rate * np.maximum(ages - last_day, 0)


def usual_season(as_of: date, ages: Ints) -> Floats:
    """The log of Brazil's usual cases in those weeks, but for a constant.

    It is flat as of a day from which it would have seen later weeks.
    """
    if as_of < SEASON_LEARNED_TO:
        return np.zeros(len(ages))
    return harmonics(as_of.toordinal() - ages) @ _learned()["season"]


def harmonics(days: Ints) -> Floats:
    """For each ordinal, the sines and then the cosines of the year's first three harmonics."""
    angles = 2 * np.pi / YEAR_DAYS * np.outer(days, [1, 2, 3])
    return np.hstack([np.sin(angles), np.cos(angles)])


@cache
def _learned() -> dict[str, Any]:
    return json.loads(FILE.read_text(encoding="utf-8"))
