"""traps.csv: the traps' counts and indices, by week and region."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..data.traps.indices import Catches
from ..place.town import CITY
from .folder import write_columns

TRAPS = "traps.csv"
FIGURES = "traps", "positive", "eggs", "ipo", "ido", "idv", "adults", "imfa"


def write_catches(folder: Path, kinds: Sequence[Catches], regions: Sequence[str]) -> None:
    """A row for each week and region with a reading. The other kind's columns are empty."""
    names = [*regions, CITY]
    table: dict[str, list[object]] = {name: [] for name in ("kind", "date", "region", *FIGURES)}
    for catches in kinds:
        weeks, places = np.nonzero(catches.tally.examined)
        table["kind"] += [catches.kind] * len(weeks)
        table["date"] += [catches.weeks[week] for week in weeks.tolist()]
        table["region"] += [names[place] for place in places]
        columns = catches.columns
        for name in FIGURES:
            values = columns.get(name, np.nan * catches.tally.examined)
            table[name] += values[weeks, places].tolist()
    write_columns(folder / TRAPS, table)
