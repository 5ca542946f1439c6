"""The figures of a run, for papers and slides."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..language import speaking, tr
from ..place.climate import Climate
from ..place.town import CITY
from ..scenario.names import label
from ..scenario.schema import Scenario
from ..simulation.epidemic import Epidemic
from .finished import Finished
from .style import COLOURS, INK, calendar, figure, legend

NAMED = 6  # The regions that get a colour and a place in the legend.
STILL_SUSCEPTIBLE = 0.8  # While more than this share is, the susceptible are not drawn.


def draw_totals(run: Finished) -> None:
    """The figures that every model has, if the scenario wants any."""
    scenario = run.epidemic.scenario
    figures = run.saved.folder / "figures"
    if scenario.output.figures:
        with speaking(scenario.language):
            _draw_regions(figures / "regions", run.epidemic)
            _draw_city(figures / "city", run.epidemic)


def dates(scenario: Scenario) -> NDArray[np.datetime64]:
    """Each day of a run, for an axis."""
    return np.datetime64(scenario.time.start) + np.arange(scenario.time.days + 1).astype("m8[D]")


def per_resident(values: Floats, residents: Floats, scale: float) -> Floats:
    """Values for each `scale` residents; NaN where nobody lives."""
    return scale * values / np.where(residents > 1e-6, residents, np.nan)


def _draw_regions(path: Path, epidemic: Epidemic) -> None:
    """The infectious by region. Those with most infections are in colour."""
    regions = epidemic.town.mesh.regions
    facts = {region: epidemic.figures(region) for region in regions}
    ranked = sorted(regions, key=lambda region: -facts[region]["infections"])
    model = epidemic.scenario.equations
    settled = model.settled
    per_area = tr("{what}, per km²", what=label(model, model.infectious))
    measure = tr("Infectious, per 1,000 residents") if settled else per_area
    named = [region for region in regions if region in ranked[:NAMED]]
    with figure(path) as canvas:
        counts_axes, density_axes = canvas.subplots(1, 2)
        for region in [*ranked[NAMED:], *named]:
            ill = epidemic.totals[region][model.infectious]
            look = {"color": "#cccccc", "linewidth": 0.5}
            if region in named:
                look = {"color": COLOURS[named.index(region)], "linewidth": 1.5}
            counts_axes.plot(dates(epidemic.scenario), ill, **look)
            area = epidemic.town.mesh.region_areas[regions.index(region)]
            density = per_resident(ill, epidemic.residents(region), 1000) if settled else ill / area
            density_axes.plot(dates(epidemic.scenario), density, **look)
        for axes, title in (counts_axes, tr("Infectious people")), (density_axes, measure):
            axes.set(title=title, ylim=(0, None))
            calendar(axes, most=5)
        legend(canvas, counts_axes.lines[-len(named) :], named)


def compartments(epidemic: Epidemic) -> dict[str, str]:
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


def adults(epidemic: Epidemic) -> Floats:
    """The city's adult mosquitoes on each day."""
    columns = (epidemic.totals[CITY][name] for name in epidemic.scenario.equations.adults)
    return sum(columns, np.zeros(len(epidemic.counts)))


def _draw_city(path: Path, epidemic: Epidemic) -> None:
    """People and adult mosquitoes."""
    city = epidemic.totals[CITY]
    model = epidemic.scenario.equations
    shown = compartments(epidemic)
    with figure(path) as canvas:
        left, right = canvas.subplots(1, 2)
        for field in shown:
            left.plot(dates(epidemic.scenario), city[field], color=shown[field])
        right.plot(dates(epidemic.scenario), adults(epidemic), color=INK)
        for axes, title in (left, tr("People")), (right, tr("Adult mosquitoes")):
            axes.set(title=title, ylim=(0, 1.05 * axes.dataLim.y1 or 1))
            calendar(axes, most=4)
        legend(canvas, left.lines, [label(model, field) for field in shown])


def draw_season(path: Path, scenario: Scenario, climate: Climate, reproduction: Floats) -> None:
    """R0 and the weather. A mean of R0 is no threshold, so no line marks 1."""
    days = dates(scenario)
    mean, _, share_above_1 = reproduction.T
    with figure(path, height=5 if climate.rainfall is None else 6.4) as canvas:
        rows = canvas.subplots(3 if climate.rainfall is None else 4, sharex=True)
        rows[0].plot(days, mean)
        rows[0].set(title=tr("R0, mean over the residents"), ylim=(0, None))
        rows[1].plot(days, 100 * share_above_1, color=COLOURS[3])
        rows[1].set(title=tr("Residents of places with R0 above 1, %"), ylim=(-5, 105))
        rows[2].plot(days[:-1], climate.temperature, color=COLOURS[1])
        rows[2].set_title(tr("Temperature, °C"))
        if climate.rainfall is not None:
            rows[3].fill_between(days[:-1], climate.rainfall, step="post", color=COLOURS[5])
            rows[3].set(title=tr("Rainfall, mm a day"), ylim=(0, None))
        for axes in rows:
            calendar(axes)
