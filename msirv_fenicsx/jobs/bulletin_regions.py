"""A bulletin's cases by region, and the regions' health districts."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from ..arrays import Floats
from ..inference.findings import FitFindings
from ..inference.placed import on_the_map
from ..place.region_fields import districts_on_the_map
from ..place.town import CITY
from ..report.bulletin_findings import WEEKS, BulletinFindings, Districts
from ..text import fold
from ..weekly.priorities import RegionalCases, shared_by_risk


def regions_to_come(found: BulletinFindings, fitted: FitFindings) -> Floats | None:
    """By draw and region, the cases that a fit's paths have in the forecast's weeks."""
    town = found.town
    places = [town.index(name) for name in fitted.bands if name != CITY]
    if len(places) < 2:
        return None
    paths = fitted.paths.since(found.record.history.last + timedelta(weeks=1))
    to_come = np.full((len(paths.counts), len(town.people)), np.nan)
    to_come[:, places] = paths.counts[:, :WEEKS, : len(places)].sum(axis=1)
    return to_come


def place_cases(found: BulletinFindings) -> None:
    """Fill in the cases by region: from the fit's paths, or else by the regions' own risks."""
    record = found.record
    people = found.town.people
    totals = found.paths.totals_in(found.forecast.dates, record.history)
    if len(people) == 1:
        recent = np.nansum(record.history.cases[-WEEKS:], keepdims=True)
        found.regional = RegionalCases(recent, totals.sum(axis=1, keepdims=True))
        return
    placed = on_the_map(record.cases, found.scenario, found.town)
    found.notes += placed.notes
    found.typed_names = {fold(typed.name): typed.match for typed in placed.names if typed.match}
    known = np.isfinite(placed.counts).any(axis=0)
    if (known & (people > 0)).sum() < 2:
        return
    since = record.history.last - timedelta(weeks=WEEKS - 1)
    is_recent = [week >= since for week in record.cases.weeks]
    recent = np.where(known, np.nansum(placed.counts[is_recent], axis=0), np.nan)

    to_come = found.outlook.regions if found.outlook else None
    if to_come is None:
        unseen = (record.history.last - record.cases.weeks[-1]).days // 7
        counts = np.pad(placed.counts, [(0, max(unseen, 0)), (0, 0)], constant_values=np.nan)
        on_map = np.nansum(placed.counts) / max(np.nansum(placed.totals), 1)
        to_come = shared_by_risk(totals, counts, people, on_map, found.seed)
    found.regional = RegionalCases(recent, to_come)


def districts_of(diseases: Sequence[BulletinFindings]) -> Districts:
    """The map's; or else the lists', in which a region lies where most of its cases do."""
    lead = diseases[0]
    if on_map := districts_on_the_map(lead.scenario, lead.town):
        return Districts(on_map, from_list=False)
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for found in diseases:
        patients = found.record.cases.patients
        pairs = Counter(zip(patients.region, patients.district, strict=True)) if patients else {}
        for (typed, district), rows in pairs.items():
            if district and (region := found.typed_names.get(fold(typed))):
                votes[region][district] += rows
    by_region = {region: max(sorted(vote), key=vote.__getitem__) for region, vote in votes.items()}
    return Districts(by_region, from_list=True)
