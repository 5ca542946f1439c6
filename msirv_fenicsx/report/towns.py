"""The list of all towns' bulletins, with its map; and what the command prints."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Any
from urllib.parse import quote

import numpy as np
import shapely

from ..arrays import Ring
from ..data.cases.diseases import DEFAULT
from ..gis.projection import to_km
from ..language import tr
from ..store.bulletins import BulletinRow, Level
from ..weekly.level import LEVELS
from ..weekly.stage import STAGES
from .answers import chance
from .interactive import NO_VALUE, SIDE, TOP, region_shape
from .letterhead import Letterhead
from .page import Page, PagePart
from .state import ListedTown, state_parts
from .words import (
    BLANK,
    NONE,
    Cell,
    Link,
    RegionName,
    counted_in_words,
    level_word,
    on,
    people,
    stage_word,
)

LEVEL_COLOURS = (158, 213, 186), (247, 223, 110), (240, 146, 60), (178, 24, 43)
"""Green, yellow, orange and red, as on the banners in page.css."""


def ranking(towns: Sequence[Sequence[BulletinRow]]) -> list[list[str]]:
    """Each town's rows, under a header. One that failed has no figures."""
    header = [tr("Town"), tr("Level"), tr("Level before"), tr("Ministry's stage")]
    header += [tr("Counted in two weeks"), tr("Estimated in two weeks"), tr("Per 100,000")]
    table = [[*header, tr("Chance of a rise"), tr("Data until")]]
    diseases = [tr("Disease")]
    for place, (name, rows) in enumerate(zip(_names(towns), towns, strict=True)):
        for row in rows:
            town = Link(name, quote(row.report), place) if row.report else RegionName(name, place)
            table.append([town, *_figures(row)])
            diseases.append(counted_in_words(row.disease) if row.disease else NONE)
    if len(_diseases(towns)) > 1:
        for line, disease in zip(table, diseases, strict=True):
            line.insert(1, disease)
    return table


def _figures(row: BulletinRow) -> list[str]:
    if not (row.level and row.as_of):
        return [tr("No bulletin"), *[BLANK] * 7]
    return [
        _level(row.level),
        _level(row.previous_level),
        Cell(stage_word(row.stage), STAGES.index(row.stage)) if row.stage else BLANK,
        BLANK if row.fortnight_notified is None else people(row.fortnight_notified),
        people(row.fortnight_cases or 0),
        people(row.fortnight_incidence or 0),
        BLANK if row.chance_of_rise is None else chance(row.chance_of_rise),
        on(row.data_until or row.as_of),
    ]


def _diseases(towns: Sequence[Sequence[BulletinRow]]) -> list[str]:
    """Dengue comes first."""
    diseases = {row.disease or DEFAULT for rows in towns for row in rows if row.report}
    return sorted(diseases, key=lambda disease: (disease != DEFAULT, disease))


def _names(towns: Sequence[Sequence[BulletinRow]]) -> list[str]:
    """Namesakes are told apart by their folders."""
    firsts = [rows[0] for rows in towns]
    uses = Counter(town for town, _ in {(row.town, row.report) for row in firsts})
    return [
        f"{row.town} ({row.report.partition('/')[0]})"
        if uses[row.town] > 1 and row.report
        else row.town
        for row in firsts
    ]


def _level(level: str | None) -> str:
    return Cell(level_word(level), LEVELS.index(level)) if level else NONE


def _highest_level(rows: Sequence[BulletinRow]) -> Level | None:
    return max((row.level for row in rows if row.level), key=LEVELS.index, default=None)


def towns_page(towns: Sequence[ListedTown], letterhead: Letterhead, folder: str) -> Page:
    """The towns come ranked. `folder` is the name of the page's own."""
    by_town = [town.rows for town in towns]
    counts = Counter(map(_highest_level, by_town))
    numbers = [(people(counts[level]), level_word(level)) for level in reversed(LEVELS)]
    names = _names(by_town)
    diseases = _diseases(by_town)
    text = tr(
        "From the highest level and incidence down. The levels are this program's own, not the "
        "Ministry's: each town's bulletin states the rule."
    )
    atlas = _map(names, towns, diseases) if any(town.outline for town in towns) else None
    parts = [
        *state_parts(towns, diseases),
        PagePart(
            tr("The towns") if len(towns) > 1 else "",
            text,
            map=atlas,
            regions=names,
            table=ranking(by_town),
            prompt=tr("Find a town"),
        ),
    ]
    problems = [
        (name, said) for name, rows in zip(names, by_town, strict=True) if (said := _problems(rows))
    ]
    alerts = []
    if problems:
        parts.append(PagePart(tr("Notes for the analyst"), terms=problems, closed=True))
        text = tr(
            "Towns with a warning or a fault: {n}. The notes for the analyst say which.",
            n=len(problems),
        )
        alerts.append(text)
    days = sorted({row.as_of for rows in by_town for row in rows if row.as_of})
    subtitle = ". ".join(filter(None, [", ".join(map(counted_in_words, diseases)), _dated(days)]))
    return Page(
        title=tr("Weekly bulletins"),
        subtitle=subtitle,
        numbers=numbers,
        parts=parts,
        alerts=alerts,
        letterhead=letterhead,
        folder=folder,
    )


def _problems(rows: Sequence[BulletinRow]) -> list[str]:
    return [*dict.fromkeys(said for row in rows for said in (row.problem, row.warning) if said)]


def _dated(days: list[date]) -> str:
    if len(days) > 1:
        return tr("As of {date}", date=tr("{low} to {high}", low=days[0], high=days[-1]))
    return tr("As of {date}", date=days[0]) if days else ""


def _map(names: list[str], towns: Sequence[ListedTown], diseases: list[str]) -> dict[str, Any]:
    """As `interactive_map` gives it: each town's highest level, and then each disease's."""
    outlines = [town.outline for town in towns]
    corners = np.vstack([ring for outline in outlines for ring in outline])
    origin = tuple((corners.min(axis=0) + corners.max(axis=0)) / 2)
    in_km = to_km(corners, origin)
    top_left = in_km[:, 0].min(), in_km[:, 1].max()
    km = np.ptp(in_km, axis=0).max() / SIDE

    def land(outline: Sequence[Ring]) -> shapely.Geometry:
        rings = ((to_km(ring, origin) - top_left) * [1, -1] / km for ring in outline)
        return shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings])

    label = tr("Level") if len(diseases) < 2 else tr("Highest level of any disease")
    layers = [_layer(label, [_highest_level(town.rows) for town in towns])]
    for disease in diseases if len(diseases) > 1 else ():
        rows = ([row for row in town.rows if row.disease == disease] for town in towns)
        layers.append(_layer(counted_in_words(disease), [*map(_highest_level, rows)]))
    return {
        "km": km,
        "size": (np.ptp(in_km, axis=0) / km).tolist(),
        "regions": [*map(region_shape, names, map(land, outlines))],
        "layers": layers,
        "frames": [""],
        "first": 0,
    }


def _layer(label: str, levels: Sequence[Level | None]) -> dict[str, Any]:
    """With a colour for each level."""
    band = (TOP + 1) / len(LEVELS)
    return {
        "label": label,
        "colours": [LEVEL_COLOURS[int(byte / band)] for byte in range(TOP + 1)],
        "ticks": [*(text for level in LEVELS for text in ("", level_word(level))), ""],
        "regions": [
            int((LEVELS.index(level) + 0.5) * band) if level else NO_VALUE for level in levels
        ],
        "texts": [*map(_level, levels)],
    }
