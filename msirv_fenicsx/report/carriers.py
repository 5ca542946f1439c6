"""The part of a run's report on a release."""

from datetime import date
from pathlib import Path

import numpy as np

from ..data.notes import Kind, kind_of
from ..language import tr
from ..place.town import CITY
from ..simulation.carriers import share_of
from ..simulation.epidemic import Epidemic
from ..simulation.periods import period_edges
from .charts import Chart, Locality, Trace, places_of
from .figures import draw
from .page import PagePart
from .run_charts import dates
from .style import PALE
from .words import NONE, RegionName, on, percent, trend_in_words, trend_word


def carriers_part(figures: Path, epidemic: Epidemic) -> PagePart:
    """The carriers' share through time, and when each region passes the mark."""
    scenario = epidemic.scenario
    town = epidemic.town
    model = epidemic.scenario.equations
    assert model.invasion
    mark = 100 * model.invasion.established
    title = tr("Carriers, % of adult mosquitoes")
    shares = 100 * np.column_stack(
        [share_of(model, columns) for columns in epidemic.totals.values()]
    )
    if scenario.output.figures:
        regions = [Trace("", column, PALE, "faint") for column in shares.T[:-1]]
        traces = [*regions, Trace(title, shares)]
        draw(
            figures / "carriers", [Chart(title, dates(scenario), traces, threshold=mark, up_to=100)]
        )

    table = [
        [tr("Region"), tr("Passes {mark:g}%", mark=mark), tr("Carriers at the end"), tr("Trend")]
    ]
    for k, name in enumerate(town.mesh.regions):
        carriers = epidemic.figures(name)["carriers"]
        first = carriers["established"]
        passes = on(date.fromisoformat(first)) if first else NONE
        share = percent(carriers["share"])
        table.append([RegionName(name, k), passes, share, trend_word(carriers["trend"])])
    days = period_edges(scenario.time)
    places = [Locality(place.name) for place in places_of(town.mesh.regions, town.people)]
    when = [scenario.time.on(day) for day in days]
    return PagePart(
        tr("Does the release take hold?"),
        trend_in_words(epidemic.figures(CITY)["carriers"]["trend"]),
        [note for note in epidemic.notes if kind_of(note) is Kind.COARSE_MESH],
        charts=[Chart(title, when, [Trace(title, shares[days])], places, threshold=mark)],
        table=table,
    )
