"""The report of a run."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..adjoint.result import Gradient
from ..arrays import Floats
from ..errors import listed
from ..language import speaking, tr
from ..models.base import cumulative
from ..place.climate import Climate
from ..place.town import CITY
from ..scenario.names import label
from ..scenario.schema import Scenario
from ..simulation.epidemic import INFECTED, REPORTED, Epidemic
from ..simulation.periods import period_edges, period_starts
from ..simulation.reported import Notified
from ..store.fields import read_day
from ..store.recorder import ThresholdRecord, main_fields
from ..text import PER
from .carriers import carriers_part
from .charts import Chart, Trace, each, places_of
from .densities import densities_part, frame_days
from .figures import draw
from .finished import Finished, Saved
from .interactive import RegionLayer, incidence_layer, interactive_map
from .maps import Atlas, Layer, per_resident
from .measures import in_force
from .mosquito_worth import worth_layer, worth_part
from .page import Page, PagePart, scenario_page
from .rounds import rounds_part
from .run_charts import city_charts, season_charts
from .run_words import path_in_words, run_numbers
from .serotypes import serotypes_part
from .threshold import start_layer, threshold_part
from .words import (
    Cell,
    RegionName,
    incidence,
    on,
    parameter,
    people,
    percent,
    ratio,
    with_range,
)

STILLS = (0.1, 0.35, 0.65, 0.9)  # Still maps show the days by which these shares had been infected.


def write_report(run: Finished) -> None:
    """Write report.html, and the figures that its parts draw."""
    with speaking(run.epidemic.scenario.language):
        _page(run).write(run.saved.folder)


def _page(run: Finished) -> Page:
    saved, epidemic, climate, reproduction, cases, work, threshold, gradient = run
    scenario = epidemic.scenario
    figures = saved.folder / "figures"
    atlas = Atlas(epidemic.town.mesh)
    if scenario.equations.people:
        parts = [
            _where(saved, epidemic, atlas, cases, threshold, gradient),
            PagePart(tr("The whole town"), charts=city_charts(epidemic)),
        ]
    else:
        parts = [densities_part(saved, epidemic, atlas, threshold)]
    if scenario.equations.serotypes:
        parts.insert(1, serotypes_part(figures, epidemic))
    if scenario.equations.invasion:
        parts.insert(0, carriers_part(figures, epidemic))
    parts += threshold_part(scenario, threshold)
    if climate and np.isfinite(reproduction).any():
        season = _season(scenario, climate, reproduction)
        if scenario.output.figures:
            draw(figures / "season", season.charts, height=1.7 * len(season.charts))
        parts.append(season)
    city = epidemic.figures(CITY) | {"doses_given": epidemic.doses_given}
    if cases:
        city |= cases.summary()
    if gradient:
        parts.append(worth_part(epidemic.town, gradient))
    parts += rounds_part(scenario, epidemic.town, {"": work})
    parts.append(_inputs(epidemic))
    population = epidemic.town.people.sum()
    page = scenario_page(scenario, population, run_numbers(city), parts, epidemic.notes)
    return page if scenario.equations.people else replace(page, subtitle=_dates_and_model(scenario))


def _dates_and_model(scenario: Scenario) -> str:
    time = scenario.time
    model = scenario.equations
    return tr(
        "From {first} to {last}. Model: {model}.",
        first=time.start,
        last=time.on(time.days),
        model=model.title or model.name,
    )


def _released(epidemic: Epidemic) -> bool:
    """Whether there are carriers, whose map then leads, and is shown on the last day."""
    return epidemic.figures(CITY).get("carriers", {}).get("trend", "none") != "none"


def _frames(saved: Saved, epidemic: Epidemic, atlas: Atlas) -> tuple[list[int], int]:
    """The days that the map's slider offers, and the one that shows first."""
    days = saved.days
    peak = days[-1] if _released(epidemic) else epidemic.figures(CITY)["peak"]["day"]
    opening = min(days, key=lambda day: abs(day - peak))
    return sorted({*frame_days(saved, atlas), opening}), opening


def _field_layers(saved: Saved, epidemic: Epidemic, atlas: Atlas, days: list[int]) -> list[Layer]:
    """The fields through time, the most telling first."""
    model = epidemic.scenario.equations
    frames = np.stack([atlas.thin(read_day(saved.folder, day)) for day in days], axis=1)
    fields = dict(zip(saved.names, frames, strict=True))
    fields = {name: fields[name] for name in main_fields(model, saved.names)}
    if model.settled:
        (residents,) = atlas.thin(epidemic.town.density[None])
    else:
        residents = np.sum([fields[name] for name in model.people], axis=0)
    infectious = per_resident(fields[model.infectious], residents, 1000)
    infected = per_resident(fields.pop(INFECTED), residents, 100).clip(0, 100)
    layers = [
        Layer(tr("Infectious, per 1,000 residents"), infectious),
        Layer(tr("Infected so far, % of residents"), infected),
    ]
    if model.invasion:
        shares = 100 * fields.pop(model.invasion.share).clip(0, 1)
        carriers = Layer(tr("Carriers, % of adult mosquitoes"), shares)
        layers.insert(0 if shares.any() else len(layers), carriers)
    for serotype in model.serotypes.values():
        title = tr("{what}, per 1,000 residents", what=label(model, serotype.infectious))
        infectious = fields.pop(serotype.infectious)
        if epidemic.figures(CITY)["serotypes"][serotype.title]["peak"]:
            layers.append(Layer(title, per_resident(infectious, residents, 1000)))
    if model.severe:
        stays = per_resident(fields.pop(cumulative(model.severe)), residents, PER)
        layers.append(Layer(tr("Hospital stays so far, per 100,000 residents"), stays))
    if REPORTED in fields:
        so_far = per_resident(fields.pop(REPORTED), residents, PER)
        layers.append(Layer(tr("Reported cases so far, per 100,000 residents"), so_far))
    if model.reproduction in fields:
        local = fields.pop(model.reproduction)
        layers.append(Layer(tr("Reproduction number R0 at each place"), local))
    densities = {
        name: Layer(tr("{what}, per km²", what=label(model, name)), values)
        for name, values in fields.items()
    }
    if not model.settled:  # There, what differs between places is the density.
        layers.insert(0, densities.pop(model.infectious))
    return [*layers, *densities.values()]


def _draw_stills(
    path: Path, epidemic: Epidemic, atlas: Atlas, layer: Layer, days: list[int]
) -> None:
    """A few of a layer's frames, which span the outbreak, or for a release the run."""
    course = np.array(days) if _released(epidemic) else epidemic.totals[CITY][INFECTED][days]
    shown = np.searchsorted(course, course[-1] * np.array(STILLS))
    shown = np.unique(shown.clip(0, len(days) - 1))
    dates = [on(epidemic.scenario.time.on(days[frame])) for frame in shown]
    atlas.panels(path, Layer(layer.label, layer.values[shown]), dates)


def _counts(epidemic: Epidemic, cases: Notified | None) -> tuple[str, Trace, list[Floats]]:
    """What the page counts, its trace by period, and the regions' totals between their ends."""
    if cases:
        low, best, high = cases.by_period
        trace = Trace(tr("Expected, with its 90% interval"), best, band=(low, high))
        return tr("Reported cases"), trace, [totals[:-1] for totals in cases.totals]
    so_far = np.column_stack([columns[INFECTED] for columns in epidemic.totals.values()])
    trace = Trace(tr("Infections"), np.diff(so_far[period_edges(epidemic.scenario.time)], axis=0))
    return trace.label, trace, [so_far[-1, :-1]] * 3


def _table(epidemic: Epidemic, what: str, totals: list[Floats]) -> list[list[str]]:
    """The regions, with the largest total first."""
    town = epidemic.town
    low, best, high = totals
    peak = tr("Peak in this one run") if epidemic.scenario.fitted else tr("Peak")
    header = [tr("Region"), tr("People"), what, tr("Per 100,000"), tr("Share infected")]
    table = [[*header, peak, tr("Infectious at the peak")]]
    for k in np.argsort(-best, kind="stable").tolist():
        name = town.mesh.regions[k]
        facts = epidemic.figures(name)
        row = [
            RegionName(name, k),
            people(facts["population"]),
            with_range(low[k], best[k], high[k]),
            incidence(best[k], town.people[k]),
            percent(facts["infections"], facts["population"]),
            on(epidemic.scenario.time.on(facts["peak"]["day"])),
            people(facts["peak"]["infectious"]),
        ]
        table.append(row)
    return table


def _where(
    saved: Saved,
    epidemic: Epidemic,
    atlas: Atlas,
    cases: Notified | None,
    threshold: ThresholdRecord | None,
    gradient: Gradient | None,
) -> PagePart:
    scenario = epidemic.scenario
    town = epidemic.town
    days, opening = _frames(saved, epidemic, atlas)
    fields = _field_layers(saved, epidemic, atlas, days)
    if scenario.output.figures:
        _draw_stills(saved.folder / "figures" / "maps", epidemic, atlas, fields[0], days)

    what, trace, totals = _counts(epidemic, cases)
    title = tr("{what} in the whole run, per 100,000 residents", what=what)
    regional = incidence_layer(title, what, totals, town.people)
    several = len(town.people) > 1
    layers: list[Layer | RegionLayer] = list(fields)
    layers.insert(0 if cases and several and not _released(epidemic) else len(layers), regional)
    if threshold:
        layers.append(start_layer(atlas, threshold, len(days)))
    if gradient:
        layers.append(worth_layer(gradient))
    captions = [on(scenario.time.on(day)) for day in days]
    periods = period_starts(scenario.time)
    places = places_of(town.mesh.regions, town.people)
    drift_note = tr("People drift between regions; an infection counts where it happens.")
    return PagePart(
        tr("Where and when"),
        drift_note if several and not scenario.equations.settled else "",
        map=interactive_map(atlas, layers, captions, days.index(opening)),
        charts=[Chart(each(periods, what), periods, [trace], places)],
        table=_table(epidemic, what, totals),
    )


def _season(scenario: Scenario, climate: Climate, reproduction: Floats) -> PagePart:
    _, highest, share_above_1 = reproduction[:-1].T
    text = tr(
        "A place's R0 is how many people one case would infect if nobody were immune, and the "
        "whole town were like that place on that day. Its mean is no threshold: with a mean below "
        "1, an outbreak can still grow in places above 1. That also depends on how people and "
        "mosquitoes move."
    )
    if np.isfinite(highest).all():
        day = int(highest.argmax())
        text += " " + tr(
            "The highest R0 where people live is {highest}, on {date}. The share of residents who "
            "live where it is above 1 reaches {share}.",
            highest=ratio(highest[day]),
            date=scenario.time.on(day),
            share=percent(share_above_1.max()),
        )
    return PagePart(tr("The season"), text, charts=season_charts(scenario, climate, reproduction))


def _commuting(scenario: Scenario) -> str:
    commuting = scenario.commuting
    if not commuting or not scenario.commutes:
        return ""
    away = tr(
        "People spend {share:.0%} of the biting hours on trips, and an infection counts where the "
        "person lives.",
        share=commuting.away,
    )
    if commuting.table:
        where = tr("The trips are those of {name}.", name=commuting.table.name)
    else:
        where = tr("Trips thin out with distance, on a scale of {d:g} km.", d=commuting.distance)
    return f"{away} {where}"


def _transport(scenario: Scenario) -> Iterator[str]:
    """What moves people and mosquitoes, beside diffusion."""
    yield _commuting(scenario)
    if isinstance(scenario.wind, dict):
        yield tr("A wind that changes by date carries the adult mosquitoes.")
    elif scenario.wind:
        east, north = scenario.wind
        yield tr(
            "The wind carries adult mosquitoes {east:g} km east and {north:g} km north a day.",
            east=east,
            north=north,
        )
    if scenario.boundary_conditions:
        yield tr("The boundary is open for {names}.", names=listed(scenario.boundary_conditions))


def _inputs(epidemic: Epidemic) -> PagePart:
    scenario = epidemic.scenario
    model = epidemic.scenario.equations
    table: list[list[str]] = [[tr("Parameter"), tr("Value"), tr("Unit")]]
    for name, declared in model.parameters.items():
        value = scenario.parameters.get(name, declared.default)
        shown = tr("varies") if isinstance(value, dict) else Cell(tr("{y:.4g}", y=value), value)
        title = parameter(model, name) if declared.meaning else name
        table.append([title, shown, tr(declared.unit)])
    text = tr(
        "{cells:,} triangles, and steps of {step:g} days. summary.json holds the whole scenario, "
        "and totals.csv the numbers.",
        cells=len(epidemic.town.mesh.elements),
        step=scenario.time.step,
    )
    return PagePart(
        tr("Assumptions"),
        " ".join(filter(None, [text, path_in_words(epidemic.path), *_transport(scenario)])),
        terms=in_force(scenario),
        table=table,
    )
