"""A town's case files: how to read each, and the check that their cases are the town's own."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..data.cases import CaseFile, Cases, Choices, cases_of
from ..data.cases.loading import read_case_table
from ..data.places.municipalities import MAIN_SHARE, place_key, town_code
from ..data.tables.table import Table
from ..errors import InputError, listed
from ..gis.features import MapFeatures, as_text, read_features
from ..language import tr
from ..mesh.triangulation import Triangulation
from ..scenario.schema import Scenario
from ..text import fold, words_of
from .town import Town

FEW_VISITORS = 0.05  # A larger share of other towns' cases is a warning.
_OF_TOWNS = re.compile(r"mun|geocod|ibge|codarea")  # In the name of a field of their codes.


class Municipalities(NamedTuple):
    """What a map shows of the municipalities that it covers."""

    codes: set[str]
    """Of six digits. It is empty if the map has none."""
    regions: dict[str, str]
    """The region that each code or name would stand for, if the regions are municipalities."""


def read_own_cases(
    scenario: Scenario, town: Town, flags: Choices, instead: Sequence[Path] = ()
) -> tuple[list[Table], Cases]:
    """The tables of a scenario's case files, or of those `instead`; and the town's own cases."""
    on_map = municipalities(scenario, town)
    files = case_files(scenario, on_map, flags, instead)
    tables = [read_case_table(*file) for file in files]
    cases = cases_of(tables, [file.choices for file in files])
    return tables, as_own(cases, files, on_map)


def case_files(
    scenario: Scenario, on_map: Municipalities, flags: Choices, instead: Sequence[Path] = ()
) -> list[CaseFile]:
    """Those of the scenario; or others `instead`, which are read as its only entry states."""
    flags = replace(flags, towns=on_map.regions)
    stated = scenario.cases or []
    if instead:
        choices = stated[0].under(flags) if len(stated) == 1 else flags
        return [CaseFile(path, choices) for path in instead]
    return [CaseFile(path, entry.under(flags)) for entry in stated for path in entry.file]


def features_of(scenario: Scenario, town: Town) -> MapFeatures | None:
    """Those of its boundary file that the scenario takes."""
    domain = scenario.domain
    if not domain.boundary:
        return None
    features = _features_under(town.mesh, domain.boundary, domain.layer)
    return features.select(domain.select) if domain.select else features


@lru_cache(maxsize=1)
def _features_under(_: Triangulation, boundary: Path, layer: str | None) -> MapFeatures:
    """Read once for a mesh, as a town gets a new one whenever the file changes."""
    return read_features(boundary, layer)


def municipalities(scenario: Scenario, town: Town) -> Municipalities:
    """From the regions' names, and from the boundary's fields of IBGE's codes."""
    names = {fold(name): name for name in town.mesh.regions}
    regions_of: dict[str, set[str]] = defaultdict(set)
    for name in names.values():
        regions_of[place_key(name)].add(name)
    own: set[str] = set()
    features = features_of(scenario, town)
    region_field = scenario.domain.region_field
    for field, values in features.fields.items() if features else ():
        texts = [*map(as_text, values)]
        if not all(text.isdecimal() and town_code(text) for text in texts):
            continue
        if _OF_TOWNS.search(words_of(field)):
            own.update(map(town_code, texts))
        if features and region_field:
            for text, name in zip(texts, features.column(region_field), strict=True):
                regions_of[town_code(text)].add(names.get(fold(as_text(name)), ""))
    regions = {key: min(found) for key, found in regions_of.items() if key and len(found) == 1}
    return Municipalities(own, {key: name for key, name in regions.items() if name})


def as_own(cases: Cases, files: Sequence[CaseFile], on_map: Municipalities) -> Cases:
    """Refuse the cases of several towns, unless the user chose them or the map has those towns."""
    towns = cases.towns
    are_regions = len({on_map.regions[key] for key in towns if key in on_map.regions}) > 1
    if not towns or all(file.choices.place for file in files) or (are_regions and cases.regions):
        return cases
    largest_first = sorted(towns, key=towns.__getitem__, reverse=True)
    own = sorted(on_map.codes) if town_code(largest_first[0]) else []
    own = own or largest_first[:1]
    everyone = sum(towns.values())
    visitors = everyone - sum(towns.get(key, 0) for key in own)
    if len(towns) > 1 and visitors > (1 - MAIN_SHARE) * everyone:
        example = own[0] if len(on_map.codes) == 1 else "CODE"
        raise InputError(
            f"{listed(file.path for file in files)}: it has the cases of {len(towns):,} "
            f"municipalities ({listed(largest_first, 4)}), and the map's regions are not those. "
            "If the map covers them all, give the place as `all`. Or else name the town, under "
            f"`cases: {{file: …, place: {example}}}` or with --place {example}"
        )
    if len(towns) == 1 and visitors:
        text = tr(
            "The cases are of municipality {code}, and the map is of {codes}. Check both files.",
            code=largest_first[0],
            codes=listed(own),
        )
        return cases.warning_of(text)
    if visitors > FEW_VISITORS * everyone:
        text = tr(
            "{share:.0%} of the cases are of other towns, and count in this one's total. "
            "--place {code} leaves them out.",
            share=visitors / everyone,
            code=own[0],
        )
        return cases.warning_of(text)
    return cases
