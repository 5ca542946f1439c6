"""Who goes where, week by week."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from ..data.weeks import sunday
from ..errors import listed
from ..language import tr
from ..place.town import Town
from ..scenario.schema import Scenario
from ..simulation.dispatch import Work
from .page import PagePart
from .words import on, people, percent

MOST_NAMED = 8
"""Regions in one week's row."""
FINISHED = 0.999
"""The share of a round that counts as all of it."""


def rounds_part(
    scenario: Scenario, town: Town, plans: Mapping[str, Sequence[Work]]
) -> list[PagePart]:
    """A table for each plan that has crews, under one heading; or nothing."""
    tables = [
        PagePart(
            name,
            " ".join(map(reach_in_words, work)),
            table=_weeks(scenario, town, work),
            folded=True,
            minor=bool(name),
        )
        for name, work in plans.items()
        if work
    ]
    text = tr(
        "These are estimates, at the middle of each crew's daily output. rounds.csv has each day "
        "and region."
    )
    return [PagePart(tr("Who goes where"), text), *tables] if tables else []


def reach_in_words(work: Work) -> str:
    """How much of its place a measure's crews get to."""
    figures = {
        "visits": people(round(work.premises.sum())),
        "share": percent(work.reached, work.one_round),
        "premises": people(round(work.one_round)),
    }
    if work.reached >= FINISHED * work.one_round:
        return tr("The crews make {visits} visits, and reach all {premises} premises.", **figures)
    return tr(
        "The crews make {visits} visits, and reach {share} of the {premises} premises.", **figures
    )


def _weeks(scenario: Scenario, town: Town, work: Sequence[Work]) -> list[list[str]]:
    """Each week's regions are in the order in which crews come to them, the most visited first."""
    premises = np.sum([each.premises for each in work], axis=0)
    table: list[list[str]] = [[tr("Week of"), tr("Premises"), tr("Where, with the premises there")]]
    for week, days in groupby(range(len(premises)), lambda day: sunday(scenario.time.on(day))):
        by_day = premises[[*days]]
        by_region = by_day.sum(axis=0).round()
        in_order = np.lexsort([-by_region, (by_day > 0).argmax(axis=0)])
        places = [
            f"{town.mesh.regions[k]} ({people(by_region[k])})" for k in in_order if by_region[k]
        ]
        if places:
            table.append([on(week), people(round(by_day.sum())), listed(places, MOST_NAMED)])
    return table
