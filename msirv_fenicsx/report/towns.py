"""The list of all towns' bulletins, with its map; and what the command prints."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Any
from urllib.parse import quote

import numpy as np
import shapely

from ..data.cases.diseases import DEFAULT
from ..gis.projection import to_km
from ..language import tr
from ..store.bulletins import BulletinRow, Ring
from ..weekly.level import LEVELS
from .answers import chance
from .interactive import NO_VALUE, SIDE, TOP, region_shape
from .page import Page, PagePart
from .words import NONE, Cell, Link, counted_in_words, level_word, on, people

LEVEL_COLOURS = (158, 213, 186), (247, 223, 110), (240, 146, 60), (178, 24, 43)
"""Green, yellow, orange and red, as on the banners in page.css."""


def ranking(rows: Sequence[BulletinRow]) -> list[list[str]]:
    """The towns that have a level, under a header."""
    header = [tr("Town"), tr("Level"), tr("Level before"), tr("Cases in two weeks")]
    table = [[*header, tr("Per 100,000"), tr("Chance of a rise"), tr("Data until")]]
    of_several = len(_diseases(rows)) > 1
    if of_several:
        table[0].append(tr("Disease"))
    for place, (name, row) in enumerate(zip(_names(rows), rows, strict=True)):
        if row.level and row.as_of:
            table.append(
                [
                    Link(name, quote(row.report or ""), place),
                    _level(row.level),
                    _level(row.previous_level),
                    people(row.fortnight_cases or 0),
                    people(row.fortnight_incidence or 0),
                    NONE if row.chance_of_rise is None else chance(row.chance_of_rise),
                    on(row.data_until or row.as_of),
                ]
            )
            if of_several:
                table[-1].append(counted_in_words(row.disease or DEFAULT))
    return table


def _diseases(rows: Sequence[BulletinRow]) -> list[str]:
    return sorted({row.disease or DEFAULT for row in rows if row.level})


def _names(rows: Sequence[BulletinRow]) -> list[str]:
    """Namesakes are told apart by their folders."""
    uses = Counter(row.town for row in rows)
    return [
        f"{row.town} ({row.report.partition('/')[0]})"
        if uses[row.town] > 1 and row.report
        else row.town
        for row in rows
    ]


def _level(level: str | None) -> str:
    return Cell(level_word(level), LEVELS.index(level)) if level else NONE


def towns_page(rows: Sequence[BulletinRow], outlines: Sequence[Sequence[Ring]]) -> Page:
    """The rows come ranked."""
    counts = Counter(row.level for row in rows)
    numbers = [(people(counts[level]), level_word(level)) for level in reversed(LEVELS)]
    names = _names(rows)
    table = ranking(rows)
    text = tr(
        "From the highest level and incidence down. The levels are this program's own, not the "
        "Ministry's: each town's bulletin states the rule."
    )
    atlas = _map(names, rows, outlines) if any(outlines) else None
    table = table if table[1:] else []
    parts = [PagePart("", text, map=atlas, regions=names, table=table, prompt=tr("Find a town"))]
    problems = [
        (name, [said for said in (row.problem, row.warning) if said])
        for name, row in zip(names, rows, strict=True)
        if row.problem or row.warning
    ]
    alerts = []
    if problems:
        parts.append(PagePart(tr("Problems"), terms=problems))
        alerts.append(tr("{n} town(s) had a problem: see the end of this page.", n=len(problems)))
    days = sorted({row.as_of for row in rows if row.as_of})
    diseases = ", ".join(map(counted_in_words, _diseases(rows)))
    subtitle = ". ".join(filter(None, [diseases, _dated(days)]))
    return Page(tr("Weekly bulletins"), subtitle, numbers, parts, alerts=alerts)


def _dated(days: list[date]) -> str:
    if len(days) > 1:
        return tr("As of {date}", date=tr("{low} to {high}", low=days[0], high=days[-1]))
    return tr("As of {date}", date=days[0]) if days else ""


def _map(
    names: list[str], rows: Sequence[BulletinRow], outlines: Sequence[Sequence[Ring]]
) -> dict[str, Any]:
    """As `interactive_map` gives it, with a colour for each level."""
    corners = np.vstack([ring for outline in outlines for ring in outline])
    origin = tuple((corners.min(axis=0) + corners.max(axis=0)) / 2)
    in_km = to_km(corners, origin)
    top_left = in_km[:, 0].min(), in_km[:, 1].max()
    km = np.ptp(in_km, axis=0).max() / SIDE

    def land(outline: Sequence[Ring]) -> shapely.Geometry:
        rings = ((to_km(ring, origin) - top_left) * [1, -1] / km for ring in outline)
        return shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings])

    band = (TOP + 1) / len(LEVELS)
    layer = {
        "label": tr("Level"),
        "colours": [LEVEL_COLOURS[int(byte / band)] for byte in range(TOP + 1)],
        "ticks": [*(text for level in LEVELS for text in ("", level_word(level))), ""],
        "regions": [
            int((LEVELS.index(r.level) + 0.5) * band) if r.level else NO_VALUE for r in rows
        ],
        "texts": [_level(row.level) for row in rows],
    }
    return {
        "km": km,
        "size": (np.ptp(in_km, axis=0) / km).tolist(),
        "regions": [*map(region_shape, names, map(land, outlines))],
        "layers": [layer],
        "frames": [""],
        "first": 0,
    }
