"""A case file's weeks on the town's map."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..data.cases import Cases
from ..data.cases.neighbourhoods import TypedName, split_by_region
from ..gis.features import as_text
from ..language import tr
from ..place.own_cases import features_of
from ..place.town import Town
from ..scenario.schema import Scenario
from ..text import fold

LEAST_MATCHED = 0.3
"""With a smaller share of the cases on the map, those that are there stand for nobody."""
_CODE_FIELD = re.compile(r"(id|cd|co|cod|codigo)[_ ]?bairro|cod|code|codigo")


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
    codes, notes = _codes(scenario, town) if has_codes else ({}, ())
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


def _codes(scenario: Scenario, town: Town) -> tuple[dict[str, str], tuple[str, ...]]:
    """Each region's code in the boundary file, if it has a field of them; and a note."""
    domain = scenario.domain
    if not (domain.region_field and (features := features_of(scenario, town))):
        return {}, ()
    likely = [name for name in features.fields if _CODE_FIELD.fullmatch(fold(name))]
    if not (field := domain.code_field or max(likely, key=len, default=None)):
        return {}, ()
    regions = {fold(region): region for region in town.mesh.regions}
    names = (fold(as_text(name)) for name in features.column(domain.region_field))
    pairs = zip(names, map(as_text, features.column(field)), strict=True)
    codes = {regions[name]: code for name, code in pairs if code and name in regions}
    if len(set(codes.values())) < len(codes):  # Then it is the town's code, or a district's.
        if domain.code_field:
            message = "several regions share a code in this field. Name one that tells them apart."
            raise scenario.refuse(("domain", "code_field"), message)
        return {}, ()
    return codes, (tr("The regions' codes are those of the map's field {name}.", name=field),)
