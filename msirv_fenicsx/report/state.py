"""All the towns together: a state's total, its curve, and its health regions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ring
from ..data.weeks import sunday
from ..language import tr
from ..store.bulletins import BulletinRow, Curve
from ..weekly.level import LEVELS
from .charts import Chart, Trace
from .page import PagePart
from .style import BLUE, INK
from .words import counted_in_words, incidence, people


class ListedTown(NamedTuple):
    """A town in the list."""

    rows: Sequence[BulletinRow]
    """One for each disease."""
    outline: Sequence[Ring]
    curves: Mapping[str, Curve]
    health_region: str | None


class _Member(NamedTuple):
    """A town in one disease's total."""

    row: BulletinRow
    curve: Curve
    health_region: str | None


def state_parts(towns: Sequence[ListedTown], diseases: Sequence[str]) -> list[PagePart]:
    """One for each disease that several towns have."""
    parts = []
    for disease in diseases:
        if len(members := _members(towns, disease)) > 1:
            parts.append(_part(disease, members, len(towns)))
    return parts


def _members(towns: Sequence[ListedTown], disease: str) -> list[_Member]:
    """The towns whose bulletin is of the latest week. Variants of one town count once."""
    members = {}
    for town in towns:
        for row in town.rows:
            if row.disease == disease and row.level:
                land = repr(town.outline) if town.outline else row.report
                members[land, row.population] = _Member(
                    row, town.curves[disease], town.health_region
                )
    latest = max((_week(member) for member in members.values()), default=None)
    return [member for member in members.values() if _week(member) == latest]


def _week(member: _Member) -> date:
    assert member.row.as_of
    return sunday(member.row.as_of)


def _totals(members: Sequence[_Member]) -> tuple[int, int, int]:
    """The residents; and the cases of two weeks, as counted and as estimated."""
    rows = [member.row for member in members]
    return (
        sum(row.population or 0 for row in rows),
        sum(row.fortnight_notified or 0 for row in rows),
        sum(row.fortnight_cases or 0 for row in rows),
    )


def _part(disease: str, members: Sequence[_Member], towns: int) -> PagePart:
    residents, counted, estimated = _totals(members)
    numbers = [
        (people(counted), tr("counted in two weeks")),
        (people(estimated), tr("estimated in two weeks")),
        (incidence(estimated, residents), tr("estimated per 100,000 residents")),
    ]
    text = tr(
        "The total is of {n} of the {towns} towns, with {residents} people. An estimate is the sum "
        "of the towns' medians, so it has no interval: each town's bulletin has its own.",
        n=len(members),
        towns=towns,
        residents=people(residents),
    )
    return PagePart(
        tr("{disease}: all towns together", disease=counted_in_words(disease)),
        text,
        numbers=numbers,
        charts=[_chart(members)],
        table=_by_health_region(members),
        is_summary=True,
    )


def _chart(members: Sequence[_Member]) -> Chart:
    """A week that some town lacks has no total."""
    curves = [member.curve for member in members]
    first = max(min(curve.expected) for curve in curves)
    last = max(max(curve.expected) for curve in curves)
    sundays = [first + timedelta(days) for days in range(0, (last - first).days + 1, 7)]

    def added(by_town: Sequence[Mapping[date, float]]) -> Floats:
        return np.sum([[weeks.get(day, np.nan) for day in sundays] for weeks in by_town], axis=0)

    traces = [
        Trace(tr("Notified"), added([curve.notified for curve in curves]), INK, "dots"),
        Trace(tr("Estimated, and then forecast"), added([c.expected for c in curves]), BLUE),
    ]
    as_of = max(member.row.as_of for member in members if member.row.as_of)
    return Chart(tr("Cases a week"), sundays, traces, as_of=as_of)


def _by_health_region(members: Sequence[_Member]) -> list[list[str]]:
    """From the highest incidence down. It is empty if no table gave the regions."""
    if not any(member.health_region for member in members):
        return []
    regions = defaultdict(list)
    for member in members:
        regions[member.health_region or tr("Not known")].append(member)
    lines = []
    for name, inside in regions.items():
        residents, counted, estimated = _totals(inside)
        alerted = sum(member.row.level in LEVELS[-2:] for member in inside)
        rate = incidence(estimated, residents)
        cells = [*map(people, (len(inside), alerted, counted, estimated)), rate]
        lines.append((rate.value, [name, *cells]))
    header = [tr("Health region"), tr("Towns"), tr("In alert or epidemic")]
    header += [tr("Counted in two weeks"), tr("Estimated in two weeks"), tr("Per 100,000")]
    return [header, *(line for _, line in sorted(lines, reverse=True))]
