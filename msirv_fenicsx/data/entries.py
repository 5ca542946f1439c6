"""When a list's cases fell ill, and when each became known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .faults import FEW_ROWS, FEW_SHARE, are_few

Days = NDArray[np.int32]
"""Dates as their ordinals. 0 is no date."""

QUIET_DAYS = 7  # A list may pause this long for holidays, however busy it is.
RECENT_DAYS = 28  # The days before a pause that show how busy the list was.
MISSED_ROWS = 50  # A pause in which so many rows were due is the list's end.
LONG_DAYS = 60  # Hardly one case in a hundred is entered later than this after its onset.
STRAY_DAYS = 365  # A date this far from its notification, or from all the others, is a slip.
REAL_STRETCH = 0.34  # A stretch of dates with this share of the largest one's rows is no slip.


@dataclass(frozen=True, eq=False)
class Entries:
    """How many cases have each pair of dates, as ordinals. They add up to the weekly counts."""

    onset: Days
    entered: Days
    count: NDArray[np.int64]
    typed: bool  # whether `entered` is the day of typing, and not that of notification


def tallied(onset: Days, entered: Days, typed: bool, count: NDArray | None = None) -> Entries:
    """The distinct pairs among rows, each of which is one case unless `count` says more."""
    pairs, pair_of_row = np.unique(onset.astype(np.int64) << 32 | entered, return_inverse=True)
    return Entries(
        onset=(pairs >> 32).astype(np.int32),
        entered=(pairs & 0xFFFFFFFF).astype(np.int32),
        count=np.bincount(pair_of_row, count).astype(np.int64),
        typed=typed,
    )


def pooled(parts: Sequence[Entries]) -> Entries:
    """The entries of several lists as one."""
    return tallied(
        np.concatenate([part.onset for part in parts]),
        np.concatenate([part.entered for part in parts]),
        all(part.typed for part in parts),
        np.concatenate([part.count for part in parts]),
    )


def strays(days: Days) -> Days:
    """The dates, on few of these rows, that lie over a year before or after all the rest."""
    dates, counts = np.unique(days, return_counts=True)
    stretch = np.cumsum(np.diff(dates, prepend=dates[0]) > STRAY_DAYS)
    sizes = np.bincount(stretch, counts)
    beside_largest = sizes > REAL_STRETCH * sizes.max()
    real = np.flatnonzero(beside_largest | (sizes > max(FEW_ROWS, FEW_SHARE * sizes.sum() / 2)))
    return dates[(stretch < real[0]) | (stretch > real[-1])]


def newest_entry(onset: Days, entered: Days) -> int:
    """The day on which a list ends, which a few mistyped dates in the future do not move.

    Those follow a pause that the list was too busy for, or a long one that began after their onset.
    """
    order = np.argsort(entered)
    days = entered[order]
    after_pauses = np.flatnonzero(np.diff(days) > QUIET_DAYS) + 1
    for first_late in after_pauses[len(days) - after_pauses <= REAL_STRETCH * after_pauses]:
        before = days[first_late - 1]
        pause = int(days[first_late] - before)
        recent = first_late - np.searchsorted(days, before - RECENT_DAYS, side="right")
        if not are_few(len(days) - first_late, int(recent)):
            continue
        too_busy = recent * pause / RECENT_DAYS > MISSED_ROWS
        too_late = pause > LONG_DAYS and onset[order[first_late:]].max() <= before
        if too_busy or too_late:
            return int(before)
    return int(days[-1])
