"""Placebos: a measure's design at earlier dates, in regions that were chosen in the same way.

Nothing was done there, so their estimates show how far chance alone moves one.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints
from .design import Design, controls_for, flags_of
from .expectation import Contrast, Expectation
from .panel import Panel

WINDOWS = 9
"""A placebo begins in each week, back over so many times the weeks that are judged,"""
SHORTEST_WINDOW = 6
"""which count as at least these. That makes a year or more. Chosen by
verification/evaluate_shams.py on 2016 to 2018, against two years and three."""
LEAST_HISTORY = 8
"""Weeks of counts before the earliest placebo, from which to know the regions."""
FEWEST_EXPECTED = 3
"""A placebo that expects fewer tells nothing of the spread."""


class Placebo(NamedTuple):
    """The week in which it begins, and what it finds."""

    start: int
    contrast: Contrast


def placebos_of(design: Design, expectation: Expectation, busy: Flags) -> list[Placebo]:
    """From the earliest. `busy` marks, by week and region, where real measures were acting."""
    wanted = WINDOWS * max(len(design.weeks), SHORTEST_WINDOW)
    placebos = (
        Placebo(earlier.start, contrast)
        for earlier in _earlier_designs(design, expectation.panel, busy)
        if (contrast := expectation.contrast(earlier)) and contrast.expected >= FEWEST_EXPECTED
    )
    return [*islice(placebos, wanted)][::-1]


def _earlier_designs(design: Design, panel: Panel, busy: Flags) -> Iterator[Design]:
    """One a week, from the latest. Each ends before the real work begins."""
    places = [_Ranking(panel, cohort.start).place_of(cohort.regions) for cohort in design.cohorts]
    length = design.weeks.stop - design.start
    counted = np.flatnonzero(np.nansum(panel.counts, axis=1) > 0)
    room = design.start - counted.min(initial=design.start) - LEAST_HISTORY
    for shift in range(length, room + 1):
        taken = busy[design.start - shift : design.weeks.stop - shift].any(axis=0)
        free = ~taken
        cohorts = []
        for cohort, place in zip(design.cohorts, places, strict=True):
            regions = _Ranking(panel, cohort.start - shift).regions_at(place, free)
            free &= ~flags_of(regions, len(free))
            cohorts.append(cohort.earlier(shift, regions))
        treated = ~free & ~taken
        yield Design(cohorts, controls_for(treated, taken, panel, design.start - shift))


class _Ranking:
    """The regions in a line from the highest recent rate down, each as long as its exposure.

    A *place* is some stretches of that line, which runs from 0 to 1. The 15% of people with the
    highest incidence are the stretch from 0 to 0.15 in any week.
    """

    def __init__(self, panel: Panel, week: int) -> None:
        counts, exposure = panel.recent(week)
        rates = counts / np.where(exposure > 0, exposure, np.inf)
        order = np.argsort(-rates, kind="stable")
        self.lengths = exposure / (exposure.sum() or 1)
        self.ends = np.empty(len(order))
        self.ends[order] = self.lengths[order].cumsum()

    def place_of(self, regions: Ints) -> Floats:
        """A row for each region, with the two ends of its stretch."""
        return np.column_stack([self.ends - self.lengths, self.ends])[regions]

    def regions_at(self, place: Floats, free: Flags) -> Ints:
        """Those of the free regions that lie most within a place, and add up nearest to it."""
        candidates = np.flatnonzero(free & (self.lengths > 0))
        begins, ends = self.place_of(candidates).T[..., None]
        overlaps = np.minimum(ends, place[:, 1]) - np.maximum(begins, place[:, 0])
        within = overlaps.clip(0).sum(axis=1) / self.lengths[candidates]
        # Among those that lie outside it, the nearest come first.
        in_order = candidates[np.lexsort([-overlaps.max(axis=1), -within])]
        misses = np.abs(self.lengths[in_order].cumsum() - np.diff(place).sum())
        return in_order[: misses.argmin() + 1] if len(misses) else in_order
