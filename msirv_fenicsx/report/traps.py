"""What the traps caught, in a bulletin: the indices by week and region, against earlier years."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from ..arrays import Floats
from ..data.traps.columns import kind_in_words
from ..data.traps.indices import Catches, Tally
from ..language import tr
from ..place.town import Town
from ..weekly.catches import earlier_years
from .charts import Chart, Locality, Trace
from .interactive import RegionLayer
from .page import PagePart
from .style import COLOURS, INK
from .words import BLANK, Cell, RegionName, people, significant

GREY = COLOURS[-1]
POOLED_WEEKS = 4
"""The weeks up to the last reading, which the table and the map add up. A region has few in one."""
CHARTED_WEEKS = 52
MAIN_INDEX = {"eggs": "idv", "adults": "imfa"}
"""The catch of a trap examined."""


def _title(index: str) -> str:
    return {
        "ipo": tr("IPO, the percentage of traps with eggs"),
        "ido": tr("IDO, eggs for each trap with any"),
        "idv": tr("IDV, eggs for each trap examined"),
        "imfa": tr("IMFA, females for each trap examined"),
    }[index]


def _figure(value: float) -> Cell:
    return BLANK if np.isnan(value) else significant(value)


def _last_weeks(catches: Catches, count: int) -> list[date]:
    return [catches.weeks[-1] - timedelta(weeks=back) for back in reversed(range(count))]


def _recent(catches: Catches) -> Tally:
    return catches.of_weeks(_last_weeks(catches, POOLED_WEEKS)).pooled()


def _usual(catches: Catches) -> Floats:
    """The main index of the same weeks in earlier years, by region."""
    weeks = _last_weeks(catches, POOLED_WEEKS)
    return earlier_years(catches, MAIN_INDEX[catches.kind], weeks, pooled=True).median


def in_short(catches: Catches) -> str:
    """The whole town's indices, and the main one of earlier years."""
    indices = _recent(catches).indices(catches.kind)
    now = tr(
        "{kind}, in the {weeks} weeks to {date}: {indices}.",
        kind=kind_in_words(catches.kind),
        weeks=POOLED_WEEKS,
        date=catches.last_day,
        indices="; ".join(f"{name.upper()} {_figure(x[-1])}" for name, x in indices.items()),
    )
    if np.isnan(usual := _usual(catches)[-1]):
        return f"{now} " + tr("No earlier year has readings of those weeks.")
    index = MAIN_INDEX[catches.kind].upper()
    return f"{now} " + tr("In earlier years {index} was {n}.", index=index, n=_figure(usual))


def map_layers(catches: Catches) -> list[RegionLayer]:
    """One for each index, the main one first."""
    recent = _recent(catches)
    indices = recent.indices(catches.kind)
    layers = []
    for name in sorted(indices, key=lambda name: name != MAIN_INDEX[catches.kind]):
        values = indices[name][:-1]
        texts = [
            tr("{index}: {x}, from {n} reading(s)", index=name.upper(), x=_figure(x), n=people(n))
            for x, n in zip(values, recent.examined, strict=False)
        ]
        layers.append(RegionLayer(_title(name), values, texts))
    return layers


def detail(catches: Catches, town: Town) -> list[PagePart]:
    """A chart of each index, for the region that a reader chooses; and a table of the regions."""
    weeks = _last_weeks(catches, min(CHARTED_WEEKS, len(catches.weeks)))
    places = [*map(Locality, [*town.mesh.regions, tr("The whole town")])]
    charts = []
    for name, values in catches.of_weeks(weeks).indices(catches.kind).items():
        traces = [Trace(tr("Counted"), values, INK, "joined dots")]
        lowest, median, highest = earlier_years(catches, name, weeks)
        if not np.isnan(median).all():
            label = tr("Earlier years: median and range")
            traces.insert(0, Trace(label, median, GREY, "dashed", (lowest, highest)))
        charts.append(Chart(_title(name), weeks, traces, places))
    text = tr(
        "The indices are counted, and a trap that was not examined is left out of them. The map "
        "and the table add up the {weeks} weeks up to the last reading. Choose a region to see "
        "its weeks.",
        weeks=POOLED_WEEKS,
    )
    table = _table(catches, town.mesh.regions)
    heading = kind_in_words(catches.kind)
    return [PagePart(heading, text, charts=charts, table=table, folded=True, minor=True)]


def _table(catches: Catches, regions: Sequence[str]) -> list[list[str]]:
    """The regions that have readings, from the highest main index down."""
    recent = _recent(catches)
    indices = recent.indices(catches.kind)
    main = MAIN_INDEX[catches.kind]
    earlier = tr("{index} in earlier years", index=main.upper())
    table = [[tr("Region"), tr("Readings"), *map(str.upper, indices), earlier]]
    columns = [*indices.values(), _usual(catches)]
    examined = np.flatnonzero(recent.examined[:-1]).tolist()
    for place in sorted(examined, key=lambda place: -indices[main][place]):
        figures = (_figure(column[place]) for column in columns)
        table.append([RegionName(regions[place], place), people(recent.examined[place]), *figures])
    return table if examined else []
