"""The charts of a run's days."""

from collections.abc import Callable
from datetime import date

import numpy as np

from ..arrays import Floats
from ..language import speaking, tr
from ..place.climate import Climate
from ..place.town import CITY
from ..scenario.names import label
from ..scenario.schema import Scenario
from ..simulation.epidemic import Epidemic
from .charts import Chart, Locality, Trace
from .figures import draw
from .finished import Finished
from .maps import per_resident
from .style import COLOURS, INK, LINES, PALE, RED
from .threshold import draw_threshold

NAMED = 6  # The regions that get a colour and a place in the legend.
STILL_SUSCEPTIBLE = 0.8  # While more than this share is, the susceptible are not drawn.


def draw_totals(run: Finished) -> None:
    """The figures that the page does not hold, if the scenario wants any."""
    scenario = run.epidemic.scenario
    figures = run.saved.folder / "figures"
    if not scenario.output.figures:
        return
    with speaking(scenario.language):
        if scenario.equations.people:
            draw(figures / "regions", _region_charts(run.epidemic), columns=2)
            draw(figures / "city", city_charts(run.epidemic), columns=2)
        if run.threshold:
            draw_threshold(figures, run.epidemic, run.threshold)


def dates(scenario: Scenario) -> list[date]:
    """Each day of a run, with the morning after its last."""
    return [scenario.time.on(day) for day in range(scenario.time.days + 1)]


def _region_charts(epidemic: Epidemic) -> list[Chart]:
    """The infectious by region, and their density. Those with most infections are in colour."""
    mesh = epidemic.town.mesh
    model = epidemic.scenario.equations
    ranked = sorted(mesh.regions, key=lambda region: -epidemic.figures(region)["infections"])
    named = [region for region in mesh.regions if region in ranked[:NAMED]]

    def chart(title: str, values: Callable[[str], Floats]) -> Chart:
        traces = [Trace("", values(region), PALE, "faint") for region in ranked[NAMED:]]
        traces += [Trace(region, values(region), COLOURS[k]) for k, region in enumerate(named)]
        return Chart(title, dates(epidemic.scenario), traces)

    def ill(region: str) -> Floats:
        return epidemic.totals[region][model.infectious]

    counts = chart(tr("Infectious people"), ill)
    if model.settled:
        title = tr("Infectious, per 1,000 residents")
        return [counts, chart(title, lambda k: per_resident(ill(k), epidemic.residents(k), 1000))]
    areas = dict(zip(mesh.regions, mesh.region_areas, strict=True))
    title = tr("{what}, per km²", what=label(model, model.infectious))
    return [counts, chart(title, lambda k: ill(k) / areas[k])]


def _compartments(epidemic: Epidemic) -> dict[str, str]:
    """The fields of people to show, with their colours. A small outbreak would lie flat under the
    susceptible."""
    city = epidemic.totals[CITY]
    model = epidemic.scenario.equations
    charted = model.charted or model.people
    order = dict.fromkeys([model.susceptible, model.infectious, *charted])
    colours = dict(zip(order, COLOURS, strict=False))
    susceptible = city[model.susceptible]
    large = model.charted or susceptible[-1] < STILL_SUSCEPTIBLE * susceptible[0]
    shown = [name for name in charted if large or name != model.susceptible]
    return {name: colours.get(name, INK) for name in shown}


def city_charts(epidemic: Epidemic) -> list[Chart]:
    """People and adult mosquitoes."""
    city = epidemic.totals[CITY]
    model = epidemic.scenario.equations
    days = dates(epidemic.scenario)
    groups = [
        Trace(label(model, name), city[name], colour, LINES[k % len(LINES)])
        for k, (name, colour) in enumerate(_compartments(epidemic).items())
    ]
    adults = sum((city[name] for name in model.adults), np.zeros(len(days)))
    mosquitoes = Trace(tr("Adult mosquitoes"), adults, INK)
    return [
        Chart(tr("People"), days, groups, [Locality("", epidemic.town.people.sum())]),
        Chart(mosquitoes.label, days, [mosquitoes]),
    ]


def season_charts(scenario: Scenario, climate: Climate, reproduction: Floats) -> list[Chart]:
    """R0 and the weather. A mean of R0 is no threshold, so no line marks 1."""
    days = dates(scenario)[:-1]
    mean, _, share_above_1 = reproduction[:-1].T
    r0 = Trace(tr("R0, mean over the residents"), mean)
    exposed = Trace(tr("Residents of places with R0 above 1, %"), 100 * share_above_1, COLOURS[3])
    temperature = Trace(tr("Temperature, °C"), climate.temperature, RED)
    charts = [
        Chart(r0.label, days, [r0]),
        Chart(exposed.label, days, [exposed], up_to=100),
        Chart(temperature.label, days, [temperature], from_zero=False),
    ]
    if climate.rainfall is not None:
        rain = Trace(tr("Rainfall, mm a day"), climate.rainfall, COLOURS[5], "bars")
        charts.append(Chart(rain.label, days, [rain]))
    return charts
