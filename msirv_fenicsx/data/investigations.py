"""How far the investigation of a list's cases has come, from which open ones can be judged."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .entries import Days, Entries, pooled

OPEN = 0
UNDATED = 1
"""In place of a day of closing: a case that is still open, and one that was closed on no date."""


@dataclass(frozen=True, eq=False)
class Investigations:
    """All the notifications behind a count of probable cases, tallied by these three."""

    onset: Days
    closed: Days
    ruled_out: NDArray[np.bool_]
    count: NDArray[np.int64]
    entries: Entries | None
    """Of the same notifications, if the list says when they were entered."""


def investigated(
    onset: Days, closed: Days, ruled_out: NDArray, count: NDArray, entries: Entries | None
) -> Investigations:
    """The distinct kinds among rows of so many cases each."""
    keys = onset.astype(np.int64) << 32 | closed.astype(np.int64) << 1 | ruled_out
    kinds, kind_of_row = np.unique(keys, return_inverse=True)
    return Investigations(
        onset=(kinds >> 32).astype(np.int32),
        closed=((kinds & 0xFFFFFFFF) >> 1).astype(np.int32),
        ruled_out=(kinds & 1).astype(bool),
        count=np.bincount(kind_of_row, count).astype(np.int64),
        entries=entries,
    )


def of_all(parts: Sequence[Investigations]) -> Investigations:
    """Those of several lists as one."""
    entries = [part.entries for part in parts if part.entries]
    return investigated(
        np.concatenate([part.onset for part in parts]),
        np.concatenate([part.closed for part in parts]),
        np.concatenate([part.ruled_out for part in parts]),
        np.concatenate([part.count for part in parts]),
        pooled(entries) if entries else None,
    )
