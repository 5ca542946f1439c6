"""Counts that are not what they seem: running totals, and backlogs entered in one week."""

from itertools import pairwise

import numpy as np
from epiweeks import Week

from ...arrays import Floats
from ...language import tr
from ..weeks import dated_notes
from .counts import Cases

LONGEST_RISE = 11  # Steps of a week. Even in 2024, only 3% of towns began with so long a rise.
SHORTEST_RISE = 6  # So short a rise is suspect only if it has levelled off.
FEWEST_CASES = 20  # Below this, chance alone gives such shapes.
CORRECTION = 0.01  # The share by which a running total may be corrected downwards.
SPIKE = 4  # Dengue's generations take weeks, so no week has this many times all those around it.
AROUND = 2  # Weeks on either side.


def differenced(totals: Floats) -> Floats:
    """New cases from running totals, by time and region.

    A total that falls by half has begun again, as in a new year. A smaller fall is a correction,
    and is taken from the cases that follow. The count after a gap is unknown.
    """
    new = np.full_like(totals, np.nan)
    highest = np.zeros(totals.shape[1])
    after_gap = np.zeros(totals.shape[1], bool)
    begun = np.zeros(totals.shape[1], bool)
    for time, total in enumerate(totals):
        highest[total < highest / 2] = 0
        new[time] = np.where(after_gap, np.nan, np.maximum(total - highest, 0))
        highest = np.fmax(highest, total)
        after_gap = begun & np.isnan(total)
        begun |= ~np.isnan(total)
    return new


def oddities(cases: Cases, source: str, differenced: bool) -> list[str]:
    """Notes on the town's counts, each with its weeks and its mend."""
    if not cases.listed and not differenced and _never_fall(cases):
        text = tr(
            "the counts never fall within a year, from {first} to {last}, so they may be "
            "cumulative. If they are, add --cumulative.",
            first=cases.weeks[0],
            last=cases.weeks[-1],
        )
        return [f"{source}: {text}"]

    def words(weeks: str) -> str:
        if cases.listed:
            return tr(
                "these weeks have far more cases than those around them: {weeks}. If a backlog was "
                "typed in under one date, correct its dates.",
                weeks=weeks,
            )
        return tr(
            "these weeks have far more cases than those around them: {weeks}. If one holds a "
            "backlog, spread it over its own weeks, or empty its cell.",
            weeks=weeks,
        )

    return dated_notes(source, words, cases.weeks[0], _spikes(cases.total), 7)


def _never_fall(cases: Cases) -> bool:
    """Whether the counts look like running totals, which may begin again each year."""
    known = [(week, n) for week, n in zip(cases.weeks, cases.total, strict=True) if not np.isnan(n)]
    steps = []
    for (week, count), (next_week, next_count) in pairwise(known):
        if next_count >= (1 - CORRECTION) * count:
            steps.append(next_count - count)
        elif Week.fromdate(week).year == Week.fromdate(next_week).year and week.month != 12:
            return False
    if len(steps) < SHORTEST_RISE or sum(steps) < FEWEST_CASES:
        return False
    levelled_off = max(steps[-2:]) < max(steps) / 2
    rising = 3 * sum(step > 0 for step in steps) > len(steps)
    return rising and (levelled_off or len(steps) >= LONGEST_RISE)


def _spikes(total: Floats) -> np.ndarray:
    """The weeks that tower over their neighbours, or that end a sudden silence with its cases."""
    spikes = np.zeros(len(total), bool)
    for week in np.flatnonzero(total > FEWEST_CASES):
        before = total[max(week - AROUND, 0) : week]
        after = total[week + 1 : week + 1 + AROUND]
        around = np.concatenate([before, after])
        if np.count_nonzero(~np.isnan(around)) < AROUND:
            continue
        factor = SPIKE if before.size and after.size else SPIKE**2
        spikes[week] = total[week] > factor * np.nanmax(around) + FEWEST_CASES
        earlier = total[:week][total[:week] > 0]
        if earlier.size and after.size and total[week - 1] == 0:
            busy = min(earlier[-1], after[0]) >= FEWEST_CASES
            spikes[week] |= busy and total[week] > earlier[-1] / 2 + after[0]
    return spikes
