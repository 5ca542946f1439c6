"""The report of a run."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..language import tr
from ..models.base import Model
from ..scenario.schema import Scenario
from ..simulation.climate import Climate
from ..simulation.epidemic import INFECTED, Epidemic
from ..simulation.town import CITY
from ..store.fields import read_day
from .maps import Atlas, Layer
from .page import Page, Part, caution, key_numbers, people, percent
from .style import COLOURS, INK, calendar, figure, legend

MAP_VALUES = 8e6  # The most that the slider's frames hold, which keeps the page light.


def label(model: Model, name: str) -> str:
    """A field's name in words."""
    return tr(model.labels[name]) if name in model.labels else name


def dates(scenario: Scenario) -> NDArray[np.datetime64]:
    """Each day of a run, for an axis."""
    return np.datetime64(scenario.time.start) + np.arange(scenario.time.days + 1).astype("m8[D]")


def subtitle(scenario: Scenario, population: float) -> str:
    """The line under a report's title."""
    return tr(
        "{people} people, from {first} to {last}. Model: {model}.",
        people=people(population),
        first=scenario.time.start,
        last=scenario.time.on(scenario.time.days),
        model=scenario.model,
    )


def per_resident(values: Floats, residents: Floats, scale: float) -> Floats:
    """Values for each `scale` residents; NaN where nobody lives."""
    return scale * values / np.where(residents > 1e-6, residents, np.nan)


def write_report(
    folder: Path,
    epidemic: Epidemic,
    names: Sequence[str],
    days: Sequence[int],
    climate: Climate | None,
    reproduction: Floats,
) -> None:
    """Write report.html and its figures, from the fields `names` that were saved on `days`."""
    figures = folder / "figures"
    slider, snapshots = _maps(folder, epidemic, names, days)
    parts = [slider, _regions(figures / "regions", epidemic), _city(figures / "city", epidemic)]
    if climate and epidemic.scenario.equations.reproduction in names:
        parts.append(_season(figures / "season", epidemic.scenario, climate, reproduction))
    scenario = epidemic.scenario
    heading = subtitle(scenario, epidemic.town.people.sum())
    warning = f"{caution()} {tr(scenario.equations.caution)}"
    parts += [snapshots, _inputs(epidemic)]
    Page(
        scenario.title,
        heading,
        key_numbers(epidemic.figures(CITY), epidemic.doses_given),
        parts,
        epidemic.notes,
        warning,
    ).write(folder)


def _maps(
    folder: Path, epidemic: Epidemic, names: Sequence[str], days: Sequence[int]
) -> list[Part]:
    atlas, scenario = Atlas(epidemic.town.mesh), epidemic.scenario
    model = scenario.equations
    stride = int(np.ceil(len(days) * len(atlas.points) * (len(names) + 1) / MAP_VALUES))
    peak = epidemic.figures(CITY)["peak"]["day"]
    nearest = min(days, key=lambda day: abs(day - peak))
    days = sorted({*days[::stride], nearest, days[-1]})
    frames = np.stack([atlas.thin(read_day(folder, day)) for day in days], axis=1)
    fields = dict(zip(names, frames, strict=True))
    residents = np.sum([fields[name] for name in scenario.equations.people], axis=0)
    layers = [
        Layer(
            tr("Infectious, per 1,000 residents"),
            per_resident(fields[model.infectious], residents, 1000),
        ),
        Layer(
            tr("Infected so far, % of residents"),
            per_resident(fields.pop(INFECTED), residents, 100).clip(0, 100),
        ),
    ]
    if model.reproduction in fields:
        layers.append(Layer(tr("Reproduction number R0"), fields.pop(model.reproduction)))
    layers += [
        Layer(tr("{what}, per km²", what=label(model, k)), values) for k, values in fields.items()
    ]
    if not scenario.equations.settled:  # There, what differs between places is the density.
        layers.insert(0, layers.pop(len(layers) - len(fields) + [*fields].index(model.infectious)))
    captions = [tr("{date}", date=scenario.time.on(day)) for day in days]

    # The still maps span the outbreak: the days by which given shares of its infections occurred.
    course = epidemic.totals[CITY][INFECTED][days]
    shown = np.searchsorted(course, course[-1] * np.array([0.1, 0.35, 0.65, 0.9])).clip(
        0, len(days) - 1
    )
    still = folder / "figures" / "maps"
    shown = np.unique(shown)
    titles = {k: captions[frame] for k, frame in enumerate(shown)}
    atlas.panels(still, Layer(layers[0].label, layers[0].values[shown]), titles)
    return [
        Part(tr("Where and when"), map=atlas.slider(layers, captions, days.index(nearest))),
        Part(tr("The outbreak in still maps"), figure=still),
    ]


def _regions(path: Path, epidemic: Epidemic) -> Part:
    time, regions = epidemic.scenario.time, epidemic.town.mesh.regions
    facts = {region: epidemic.figures(region) for region in regions}
    ranked = sorted(regions, key=lambda region: -facts[region]["infections"])
    model = epidemic.scenario.equations
    settled = model.settled
    per_area = tr("{what}, per km²", what=label(model, model.infectious))
    measure = tr("Infectious, per 1,000 residents") if settled else per_area
    named = [region for region in regions if region in ranked[:6]]
    with figure(path) as canvas:
        pair = canvas.subplots(1, 2)
        for region in [*ranked[6:], *named]:
            ill, look = (
                epidemic.totals[region][model.infectious],
                {"color": "#cccccc", "linewidth": 0.5},
            )
            if region in named:
                look = {"color": COLOURS[named.index(region)], "linewidth": 1.5}
            pair[0].plot(dates(epidemic.scenario), ill, **look)
            area = epidemic.town.mesh.region_areas[regions.index(region)]
            density = per_resident(ill, epidemic.residents(region), 1000) if settled else ill / area
            pair[1].plot(dates(epidemic.scenario), density, **look)
        titles = tr("Infectious people"), measure
        for axes, title in zip(pair, titles, strict=True):
            axes.set(title=title, ylim=(0, None))
            calendar(axes, most=5)
        legend(canvas, pair[0].lines[-len(named) :], named)
    table = [
        [tr("Region"), tr("People"), tr("Infected"), tr("Share"), tr("Peak"), tr("At the peak")]
    ]
    for region in ranked:
        fact = facts[region]
        table.append([
            region,
            people(fact["population"]),
            people(fact["infections"]),
            percent(fact["infections"], fact["population"]),
            tr("{date}", date=time.on(fact["peak"]["day"])),
            people(fact["peak"]["infectious"]),
        ])  # fmt: skip
    text = tr("The six regions with most infections are in colour.") if ranked[6:] else ""
    if not settled and len(regions) > 1:
        text += " " + tr("People drift between regions; an infection counts where it happens.")
    return Part(tr("By region"), text, figure=path, table=table)


def _city(path: Path, epidemic: Epidemic) -> Part:
    city, model = epidemic.totals[CITY], epidemic.scenario.equations
    # A small outbreak would lie flat under the susceptible.
    shown = [k for k in model.people if k != model.susceptible or city[k][-1] < 0.8 * city[k][0]]
    order = dict.fromkeys([model.susceptible, model.infectious, *model.people])
    colours = dict(zip(order, COLOURS, strict=False))
    with figure(path) as canvas:
        left, right = canvas.subplots(1, 2)
        for field in shown:
            left.plot(dates(epidemic.scenario), city[field], color=colours.get(field, INK))
        adults = sum((city[field] for field in model.adults), np.zeros(len(epidemic.heads)))
        right.plot(dates(epidemic.scenario), adults, color=INK)
        for axes, title in (left, tr("People")), (right, tr("Adult mosquitoes")):
            axes.set(title=title, ylim=(0, 1.05 * axes.dataLim.y1 or 1))
            calendar(axes, most=5)
        legend(canvas, left.lines, [label(model, field) for field in shown])
    return Part(tr("The whole city"), figure=path)


def _season(path: Path, scenario: Scenario, climate: Climate, reproduction: Floats) -> Part:
    days = dates(scenario)
    with figure(path, height=3.6 if climate.rainfall is None else 5) as canvas:
        rows = canvas.subplots(2 if climate.rainfall is None else 3, sharex=True)
        rows[0].plot(days, reproduction)
        rows[0].axhline(1, color=INK, linewidth=0.8, linestyle="--")
        rows[0].set(title=tr("Reproduction number R0"), ylim=(0, None))
        rows[1].plot(days[:-1], climate.temperature, color=COLOURS[1])
        rows[1].set_title(tr("Temperature, °C"))
        if climate.rainfall is not None:
            rows[2].fill_between(days[:-1], climate.rainfall, step="post", color=COLOURS[5])
            rows[2].set(title=tr("Rainfall, mm a day"), ylim=(0, None))
        for axes in rows:
            calendar(axes)
    text = tr(
        "R0 is how many people one case would infect if nobody were immune, averaged over the "
        "residents. Above 1, an outbreak can grow."
    )
    return Part(tr("The season"), text, figure=path)


def _inputs(epidemic: Epidemic) -> Part:
    scenario, table = epidemic.scenario, [[tr("Parameter"), tr("Value"), tr("Unit")]]
    for name, parameter in scenario.equations.parameters.items():
        value = scenario.parameters.get(name, parameter.default)
        shown = tr("varies") if isinstance(value, dict) else tr("{y:.4g}", y=value)
        table.append([name, shown, tr(parameter.unit)])
    text = tr(
        "{cells:,} triangles, steps of {step:g} days, scheme {scheme}. summary.json holds the "
        "whole scenario, and totals.csv the numbers.",
        cells=len(epidemic.town.mesh.cells),
        step=scenario.time.step,
        scheme=scenario.solver.scheme,
    )
    return Part(tr("Assumptions"), text, table=table)
