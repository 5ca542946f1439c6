"""A case file's weeks on the town's map."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..data.cases import Cases
from ..data.cases.neighbourhoods import TypedName, split_by_region
from ..language import tr
from ..place.region_fields import region_codes
from ..place.town import Town
from ..scenario.schema import Scenario

LEAST_MATCHED = 0.3
"""With a smaller share of the cases on the map, those that are there stand for nobody."""


class Placed(NamedTuple):
    """Cases by week, and by week and region of the town."""

    totals: Floats
    """NaN is not reported."""
    counts: Floats
    """NaN is not known."""
    covered: NDArray[np.bool_]
    """Whether the region's cases are in the week's total."""
    notes: tuple[str, ...] = ()
    names: tuple[TypedName, ...] = ()
    """Each name in the files, with the region that it was taken for."""


def on_the_map(cases: Cases, scenario: Scenario, town: Town) -> Placed:
    """A case with a blank or unmatched neighbourhood stays in the total."""
    shape = len(cases.weeks), len(town.people)
    whole = Placed(cases.total, np.full(shape, np.nan), np.ones(shape, bool))
    if not cases.regions:
        return whole
    if len(town.people) == 1:
        note = tr("The scenario has one region, so the file's regions are added up.")
        return whole._replace(notes=(note,))

    has_codes = any(cases.codes) or any(name.isdecimal() for name in cases.regions)
    codes, notes = region_codes(scenario, town) if has_codes else ({}, ())
    time = scenario.time
    during = time.start, time.on(time.days - 1)
    split = split_by_region(cases, town.mesh.regions, codes, scenario.neighbourhoods, during)
    notes = (*notes, *split.notes)
    unplaced = np.nansum(split.total - np.nansum(split.counts, axis=1))
    if unplaced and split.matched_share < LEAST_MATCHED:
        note = tr(
            "Only {share:.0%} of the cases match a region, so the town is fitted as a whole.",
            share=split.matched_share,
        )
        return whole._replace(notes=(*notes, note), names=split.names)
    if unplaced or cases.listed:
        return Placed(split.total, split.counts, whole.covered, notes, split.names)
    # A table may leave regions out, in some weeks or in all. Its totals are then of the others.
    covered = ~np.isnan(split.counts)
    totals = np.where(covered.any(axis=1), np.nansum(split.counts, axis=1), np.nan)
    return Placed(totals, split.counts, covered, notes, split.names)
