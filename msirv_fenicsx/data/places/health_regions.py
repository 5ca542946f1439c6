"""A table that gives each municipality's health region."""

from pathlib import Path

from ..tables import headings
from ..tables.cells import is_missing
from ..tables.loading import read_table
from .municipalities import is_coded, place_key

_HEALTH_REGION = r"regiao|region|regional|regsaud\w*|cir"
_WIDER = r"macro\w*|pais|brasil|geografica|imediata|intermediaria"
_TOWN = rf"{headings.MUNICIPALITY}|{headings.CODE}|town|name|nome"


def read_health_regions(path: Path) -> dict[str, str]:
    """The region for each town's `place_key`: of its code, and of its name."""
    table = read_table(path)
    named = table.matching(_HEALTH_REGION)
    likely = [i for i in named if i not in table.matching(_WIDER)]
    likely = [i for i in likely if i not in table.numeric()] or likely
    likely = [i for i in likely if i in table.matching("saude|health")] or likely
    column = table.only(likely, "the health region", "Call only that one 'health region'")

    numeric = table.numeric()
    towns = [i for i in table.matching(_TOWN) if i not in named]
    towns = [i for i in towns if i not in numeric or is_coded(table, i)]
    towns = [i for i in towns if i in table.matching(headings.MUNICIPALITY)] + [
        i for i in towns if i in table.named(_TOWN)
    ]
    if not towns:
        raise table.refuse("found no column for the town. Call one 'code', with IBGE's codes.")

    has_codes = any(is_coded(table, town) for town in towns)
    regions: dict[str, str] = {}
    namesakes = set()
    for town in towns:
        pairs = zip(table.texts(town), table.texts(column), strict=True)
        for row, (cell, region) in enumerate(pairs):
            key = place_key(cell)
            if not key or is_missing(region) or regions.setdefault(key, region) == region:
                continue
            if key.isdecimal() or not has_codes:
                problem = f"'{cell}' is in both '{regions[key]}' and '{region}'. Keep one."
                raise table.refuse(problem, row, town)
            namesakes.add(key)  # Their codes tell them apart.
    return {key: region for key, region in regions.items() if key not in namesakes}
