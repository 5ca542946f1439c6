"""Forecasts by networks that learned from all of Brazil.

verification/train_forecasts.py makes the files in `weights`. Each is named for the Sunday of the
last week that it learned from.
"""

from collections import defaultdict
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ..history import History
from .features import features
from .networks import Weights, changes
from .statistical import expected_error

FOLDER = Path(__file__).with_name("weights")


@cache
def vintages() -> list[date]:
    """The last week of each set of weights, oldest first."""
    return sorted(date.fromisoformat(path.stem) for path in FOLDER.glob("*.npz"))


def vintage_for(origin: date) -> date | None:
    """The newest weights that have seen no week after this one."""
    return max((day for day in vintages() if day <= origin), default=None)


@cache
def _members(vintage: date) -> dict[str, Weights]:
    members: dict[str, dict[str, Floats]] = defaultdict(dict)
    with np.load(FOLDER / f"{vintage}.npz", allow_pickle=False) as file:
        for key in file:
            name, _, layer = key.partition("/")
            if layer:
                members[name][layer] = file[key].astype(float)
    return dict(members)


def pooled(history: History, vintage: date) -> dict[str, Floats]:
    """Each network's quantiles of log(1 + cases), laid out as in statistical.py."""
    recent, context, level = (rows[-1] for rows in features(history))
    return {
        name: level + expected_error(level)[:, None] * changes(np, weights, recent, context)
        for name, weights in _members(vintage).items()
    }
