"""When a list's cases fell ill, when each became known, and when it was closed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..weeks import Days

OPEN = 0
UNDATED = 1
"""In place of a day of closing: a case that is still open, and one that was closed on no date."""


@dataclass(frozen=True, eq=False)
class Entries:
    """How many cases have each pair of dates, as ordinals. They add up to the weekly counts."""

    onset: Days
    entered: Days
    count: NDArray[np.int64]
    typed: bool  # whether `entered` is the day of typing, and not that of notification


@dataclass(frozen=True, eq=False)
class Investigations:
    """All the notifications behind a count of probable cases, tallied by these three."""

    onset: Days
    closed: Days
    ruled_out: NDArray[np.bool_]
    count: NDArray[np.int64]
    entries: Entries | None
    """Of the same notifications, if the list says when they were entered."""


def tallied(onset: Days, entered: Days, typed: bool, count: NDArray | None = None) -> Entries:
    """The distinct pairs among rows, each of which is one case unless `count` says more."""
    return Entries(*_pairs(onset, entered, count), typed)


def pooled(parts: Sequence[Entries]) -> Entries:
    """The entries of several lists as one."""
    return tallied(
        np.concatenate([part.onset for part in parts]),
        np.concatenate([part.entered for part in parts]),
        all(part.typed for part in parts),
        np.concatenate([part.count for part in parts]),
    )


def investigated(
    onset: Days, closed: Days, ruled_out: NDArray, count: NDArray, entries: Entries | None
) -> Investigations:
    """The distinct kinds among rows of so many cases each."""
    onsets, endings, cases = _pairs(onset, 2 * closed + ruled_out, count)
    return Investigations(onsets, endings // 2, endings % 2 == 1, cases, entries)


def pooled_investigations(parts: Sequence[Investigations]) -> Investigations:
    """Those of several lists as one."""
    entries = [part.entries for part in parts if part.entries]
    return investigated(
        np.concatenate([part.onset for part in parts]),
        np.concatenate([part.closed for part in parts]),
        np.concatenate([part.ruled_out for part in parts]),
        np.concatenate([part.count for part in parts]),
        pooled(entries) if entries else None,
    )


def _pairs(first: Days, second: Days, count: NDArray | None) -> tuple[Days, Days, NDArray]:
    """The distinct pairs of two columns, and the cases of each."""
    pairs, pair_of_row = np.unique(first.astype(np.int64) << 32 | second, return_inverse=True)
    cases = np.bincount(pair_of_row, count).astype(np.int64)
    return (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32), cases
