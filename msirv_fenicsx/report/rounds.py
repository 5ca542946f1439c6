"""Who goes where, week by week."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby, starmap

import numpy as np

from ..data.weeks import sunday
from ..language import tr
from ..place.town import Town
from ..scenario.schema import Scenario
from ..simulation.dispatch import Work
from .page import PagePart
from .words import on, people, percent

FINISHED = 0.999
"""The share of a round that counts as all of it."""


def rounds_part(
    scenario: Scenario, town: Town, plans: Mapping[str, Sequence[Work]]
) -> list[PagePart]:
    """The weeks of each plan that has crews, under one heading. A named plan's are folded away."""
    calendars = [
        PagePart(
            name,
            " ".join(map(reach_in_words, work)),
            terms=_weeks(scenario, town, work),
            closed=bool(name),
        )
        for name, work in plans.items()
        if work
    ]
    text = tr(
        "The premises in each region are estimates, at the middle of a crew's daily output. "
        "rounds.csv has each day."
    )
    return [PagePart(tr("Who goes where"), text), *calendars] if calendars else []


def reach_in_words(work: Work) -> str:
    """How much of its place a measure's crews get to."""
    figures = {
        "visits": people(round(work.premises.sum())),
        "share": percent(work.reached, work.one_round),
        "premises": people(round(work.one_round)),
    }
    if work.reached >= FINISHED * work.one_round:
        said = tr("The crews make {visits} visits, and reach all {premises} premises.", **figures)
    else:
        said = tr(
            "The crews make {visits} visits, and reach {share} of the {premises} premises.",
            **figures,
        )
    crews = work.measure.crews
    if not crews or crews.calendar or work.measure.around_cases:
        return said
    days = work.one_round / (crews.count * crews.output)
    return f"{said} " + tr("Working days for a whole round: {n}.", n=people(days))


def _weeks(scenario: Scenario, town: Town, work: Sequence[Work]) -> list[tuple[str, list[str]]]:
    """Each week's regions are in the order in which crews come to them, the most visited first."""
    premises = np.sum([each.premises for each in work], axis=0)
    weeks = []
    for week, days in groupby(range(len(premises)), lambda day: sunday(scenario.time.on(day))):
        by_day = premises[[*days]]
        by_region = by_day.sum(axis=0).round()
        in_order = np.lexsort([-by_region, (by_day > 0).argmax(axis=0)])
        places = [
            f"{town.mesh.regions[k]} ({people(by_region[k])})" for k in in_order if by_region[k]
        ]
        if places:
            heading = tr("Week of {date}: {n:,.0f} premises", date=week, n=by_day.sum())
            weeks.append((heading, [", ".join(places)]))
    return weeks


def calendar_terms(scenario: Scenario, town: Town, work: Work) -> list[tuple[str, list[str]]]:
    """Each week, over the crews of each of its days. Crews with no calendar have their weeks."""
    crews = work.measure.crews
    if not (crews and crews.calendar):
        return _weeks(scenario, town, [work])

    def line(day: date, sent: Mapping[str, int]) -> str:
        places = ", ".join(f"{region} ({people(count)})" for region, count in sent.items())
        return f"{on(day)}: {places}"

    return [
        (tr("Week of {date}, with the crews in each region", date=week), [*starmap(line, days)])
        for week, days in groupby(sorted(crews.calendar.items()), lambda item: sunday(item[0]))
    ]
