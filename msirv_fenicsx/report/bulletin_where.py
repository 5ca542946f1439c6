"""A bulletin's answer on where to send the field teams, by region and by health district."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from ..language import tr
from ..weekly.priorities import RegionalCases, ranked, within_a_day
from ..weekly.quantiles import with_interval
from .bulletin_findings import WEEKS, Answer, BulletinFindings, Districts
from .interactive import RegionLayer, incidence_layer, interactive_map
from .maps import Atlas
from .page import PagePart
from .words import BLANK, RegionName, people, ratio, with_range

MOST_NAMED = 5  # Regions in the short answer.
LEAST_REACHED = 0.3  # The map's scale reaches at least so many cases.


def where(
    diseases: Sequence[BulletinFindings],
    regional: RegionalCases | None,
    districts: Districts,
    most_tabled: int | None = None,
) -> Answer:
    """Of one disease, or of several together. `regional` has their cases."""
    lead = diseases[0]
    town = lead.town
    names = town.mesh.regions
    by_district = _districts_part(diseases, regional, districts)
    if len(names) < 2:
        return Answer(
            tr("Bring a map of the neighbourhoods, and cases that name them."), by_district
        )
    if not any(len(found.record.regions) > 1 for found in diseases) and not regional:
        return Answer(tr("Bring cases that name their neighbourhoods."), by_district)
    if not regional:
        return Answer(tr("Too few of the cases' neighbourhoods match the map."), by_district)

    order = ranked(regional.to_come, town.people, lead.residents_a_day).tolist()
    reached = within_a_day(regional.to_come, town.people, lead.residents_a_day)
    expected = with_interval(regional.to_come)
    header = [tr("Region"), tr("Rank"), tr("Within a crew's day"), _expected_label()]
    table = [[*header, tr("People"), _recent_label()]]
    for rank, k in enumerate(order[:most_tabled], start=1):
        figures = ratio(reached[k]), with_range(*expected[:, k]), people(town.people[k])
        table.append([RegionName(names[k], k), people(rank), *figures, people(regional.recent[k])])

    texts = [f"{_expected_label()}: {with_range(*ends)}" for ends in expected.T]
    rates = tr("Cases expected in {weeks} weeks, per 100,000 residents", weeks=WEEKS)
    layers = [
        RegionLayer(tr("Cases within a crew's day"), reached, texts, least=LEAST_REACHED),
        incidence_layer(rates, _expected_label(), [*expected], town.people),
    ]
    atlas = interactive_map(Atlas(town.mesh), layers)
    part = PagePart("", _method(lead), map=atlas, table=table, folded=True)

    cases = np.nan_to_num(regional.to_come.mean(axis=0))
    is_above_usual = cases * town.people[order].sum() >= cases.sum() * town.people
    first = [names[k] for k in order if is_above_usual[k] and expected[1, k] > 0][:MOST_NAMED]
    if first:
        short = tr(
            "Where a crew's day reaches the most cases: {regions}.", regions=", ".join(first)
        )
    else:
        short = tr("Too few cases are expected to single out any region.")
    return Answer(short, [part, *by_district])


def _expected_label() -> str:
    return tr("Cases expected in the next {weeks} weeks", weeks=WEEKS)


def _recent_label() -> str:
    return tr("Cases in the last {weeks} weeks", weeks=WEEKS)


def _method(found: BulletinFindings) -> str:
    return tr(
        "Regions are ranked by a cautious estimate of the coming cases among the homes that one "
        "crew covers in a day. That day is assumed to be {premises} premises, or {residents} "
        "residents. A smaller region offers no more than its own few cases, and an uncertain one "
        "is marked down. Past cases are as counted so far.",
        premises=people(found.keys.premises_a_day),
        residents=people(found.residents_a_day),
    )


def _districts_part(
    diseases: Sequence[BulletinFindings], regional: RegionalCases | None, districts: Districts
) -> list[PagePart]:
    """None, where neither the map nor the list has districts."""
    town = diseases[0].town
    of_region = np.array([districts.of_region.get(name, "") for name in town.mesh.regions])
    counted = _counted_by_district(diseases) if districts.from_list else Counter[str]()
    by_region = regional if len(of_region) > 1 and districts.of_region else None
    names = {*counted, *(of_region.tolist() if by_region else ())}
    if not any(names):
        return []

    table = [[tr("Health district"), _recent_label()]]
    if by_region:
        table[0] += [_expected_label(), tr("People")]
    for name in sorted(names, key=lambda name: (not name, len(name) * name.isdecimal(), name)):
        inside = of_region == name
        recent = counted[name]
        if by_region and not districts.from_list:
            recent = np.nansum(by_region.recent[inside])
        if by_region and not (recent or inside.any()):  # A mistyped district of long ago.
            continue
        row = [name or tr("Not known"), people(recent)]
        if by_region and inside.any():
            to_come = np.nansum(by_region.to_come[:, inside], axis=1)
            row += [with_range(*with_interval(to_come)), people(town.people[inside].sum())]
        elif by_region:
            row += [BLANK, BLANK]
        table.append(row)
    text = ""
    if by_region and districts.from_list:
        text = tr(
            "Past cases are counted by the list's own districts. For the expected ones, each "
            "region lies in the district that most of its cases give."
        )
    return [PagePart(tr("By health district"), text, table=table, minor=True)]


def _counted_by_district(diseases: Sequence[BulletinFindings]) -> Counter[str]:
    """In the last weeks. A district with only earlier cases has 0."""
    counted = Counter[str]()
    for found in diseases:
        patients = found.record.cases.patients
        if not (patients and "district" in patients.roles):
            continue
        first = found.record.history.last - timedelta(weeks=WEEKS - 1)
        recent = patients.counted & patients.between(first, found.as_of)
        for district in set(patients.district):
            cases = round(patients.total(recent & (patients.district == district)))
            if district or cases:
                counted[district] += cases
    return counted
