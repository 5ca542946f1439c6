"""The part of a run's report on serotypes, second infections and hospital stays."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..language import tr
from ..models.base import cumulative
from ..place.town import CITY
from ..simulation.epidemic import Epidemic
from ..simulation.periods import period_edges, period_starts
from .charts import Chart, Trace, each, places_of
from .figures import draw
from .page import PagePart
from .style import COLOURS, INK, nth_look
from .words import NONE, on, people


def serotypes_part(figures: Path, epidemic: Epidemic) -> PagePart:
    """Infections by serotype, and by whether they are a person's first or second."""
    scenario = epidemic.scenario
    model = scenario.equations
    serotypes = model.serotypes.values()
    found = epidemic.figures(CITY)["serotypes"]
    by_serotype = [
        Trace(one.title, _by_period(epidemic, [one.first, one.second]), *nth_look(k))
        for k, one in enumerate(serotypes)
        if found[one.title]["peak"]
    ]
    first = _by_period(epidemic, [serotype.first for serotype in serotypes])
    second = _by_period(epidemic, [serotype.second for serotype in serotypes])
    by_order = [
        Trace(tr("First infections"), first, COLOURS[4]),
        Trace(tr("Second infections"), second, INK, "dashed"),
    ]
    periods = period_starts(scenario.time)
    counted = each(periods, tr("Infections"))
    places = places_of(epidemic.town.mesh.regions, epidemic.town.people)
    panels = {
        tr("{what}, by serotype", what=counted): by_serotype,
        tr("{what}, first and second", what=counted): by_order,
    }
    charts = [Chart(title, periods, traces, places) for title, traces in panels.items() if traces]
    if scenario.output.figures:
        draw(figures / "serotypes", charts, columns=2)
    if model.severe:
        stays = Trace(tr("Hospital stays"), _by_period(epidemic, [model.severe]), COLOURS[1])
        charts.append(Chart(each(periods, stays.label), periods, [stays], places))
    text = tr(
        "Second infections are more often severe. Hospital stays are what the risks under "
        "Assumptions give, and are not fitted to any admissions."
    )
    return PagePart(tr("Serotypes and severe cases"), text, charts=charts, table=_table(epidemic))


def _by_period(epidemic: Epidemic, tallies: Sequence[str]) -> Floats:
    """The sum of some tallies, by period and place: the regions, then the town."""
    so_far = [
        sum(columns[cumulative(tally)] for tally in tallies) for columns in epidemic.totals.values()
    ]
    return np.diff(np.column_stack(so_far)[period_edges(epidemic.scenario.time)], axis=0)


def _table(epidemic: Epidemic) -> list[list[str]]:
    table = [[tr("Serotype"), tr("First infections"), tr("Second infections"), tr("Peak")]]
    for title, found in epidemic.figures(CITY)["serotypes"].items():
        peak = on(date.fromisoformat(found["peak"])) if found["peak"] else NONE
        first = people(found["first_infections"])
        table.append([title, first, people(found["second_infections"]), peak])
    return table
