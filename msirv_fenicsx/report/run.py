"""The report of a run."""

from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..language import speaking, tr
from ..models.base import cumulative
from ..place.climate import Climate
from ..place.town import CITY
from ..scenario.names import label
from ..scenario.schema import Scenario
from ..simulation.epidemic import INFECTED, REPORTED, Epidemic
from ..simulation.periods import period_edges, period_starts
from ..simulation.reported import Estimate, Notified
from ..store.fields import read_day
from ..store.recorder import main_fields
from ..text import PER
from .carriers import carriers_part
from .charts import LINES, Axis, Place, Series, each, places_of, timeline
from .finished import Finished, Saved
from .interactive import RegionLayer, interactive_map
from .maps import Atlas, Layer
from .measures import describe
from .page import Page, Part
from .run_figures import adults, compartments, draw_season, per_resident
from .serotypes import serotypes_part
from .style import COLOURS, INK
from .words import (
    Cell,
    RegionName,
    alerts,
    caution,
    incidence,
    key_numbers,
    on,
    parameter,
    people,
    percent,
    ratio,
    subtitle,
    with_range,
)

MAP_VALUES = 3e6  # The most that the slider's frames hold, which keeps the page light.
STILLS = (0.1, 0.35, 0.65, 0.9)  # Still maps show the days by which these shares had been infected.


def write_report(run: Finished) -> None:
    """Write report.html, and the figures that its parts draw."""
    with speaking(run.epidemic.scenario.language):
        _page(run).write(run.saved.folder)


def _page(run: Finished) -> Page:
    saved, epidemic, climate, reproduction, cases = run
    scenario = epidemic.scenario
    figures = saved.folder / "figures"
    parts = [_where(saved, epidemic, cases), _city(epidemic)]
    if scenario.equations.serotypes:
        parts.insert(1, serotypes_part(figures, epidemic))
    if scenario.equations.invasion:
        parts.insert(0, carriers_part(figures, epidemic))
    if climate and scenario.equations.reproduction in saved.names:
        if scenario.output.figures:
            draw_season(figures / "season", scenario, climate, reproduction)
        parts.append(_season(scenario, climate, reproduction))
    city = epidemic.figures(CITY) | {"doses_given": epidemic.doses_given}
    if cases:
        city |= cases.summary()
    return Page(
        scenario.title,
        subtitle(scenario, epidemic.town.people.sum()),
        key_numbers(city),
        [*parts, _inputs(epidemic)],
        notes=[note for note in epidemic.notes if note not in alerts(scenario)],
        caution=f"{caution()} {tr(scenario.equations.caution)}",
        alerts=alerts(scenario),
        credits=scenario.credited(),
    )


def _released(epidemic: Epidemic) -> bool:
    """Whether there are carriers, whose map then leads, and is shown on the last day."""
    return epidemic.figures(CITY).get("carriers", {}).get("trend", "none") != "none"


def _frames(saved: Saved, epidemic: Epidemic, atlas: Atlas) -> tuple[list[int], int]:
    """The days that the map's slider offers, and the one that shows first."""
    days = saved.days
    peak = days[-1] if _released(epidemic) else epidemic.figures(CITY)["peak"]["day"]
    opening = min(days, key=lambda day: abs(day - peak))
    stride = int(np.ceil(len(days) * len(atlas.points) * (len(saved.names) + 1) / MAP_VALUES))
    return sorted({*days[::stride], opening, days[-1]}), opening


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
    dates: list[str] = [on(epidemic.scenario.time.on(days[frame])) for frame in shown]
    atlas.panels(path, Layer(layer.label, layer.values[shown]), dict(enumerate(dates)))


def _counts(epidemic: Epidemic, cases: Notified | None) -> tuple[str, Series, list[Estimate]]:
    """What the page counts, its series by period, and each region's total."""
    if cases:
        low, best, high = cases.by_period
        what = tr("Reported cases")
        series = Series(tr("Expected, with its 90% interval"), best, band=(low, high))
        totals = cases.totals
    else:
        so_far = np.column_stack([columns[INFECTED] for columns in epidemic.totals.values()])
        what = tr("Infections")
        series = Series(what, np.diff(so_far[period_edges(epidemic.scenario.time)], axis=0))
        totals = Estimate(so_far[-1], so_far[-1], so_far[-1])
    return what, series, [totals.at(region) for region in range(len(epidemic.town.people))]


def _by_region(
    epidemic: Epidemic, what: str, totals: list[Estimate]
) -> tuple[RegionLayer, list[list[str]]]:
    """The regions' totals on the map, and in a table with the largest first."""
    town = epidemic.town
    rates = []
    tooltips = []
    rows: list[list[str]] = []
    for k, (name, total) in enumerate(zip(town.mesh.regions, totals, strict=True)):
        facts = epidemic.figures(name)
        low, best, high = map(float, total)
        count = with_range(low, best, high)
        rate = incidence(best, town.people[k])
        rates.append(rate.value)
        tooltips.append(f"{what}: {count}\n" + tr("{n} per 100,000 residents", n=rate))
        rows.append(
            [
                RegionName(name, k),
                people(facts["population"]),
                count,
                rate,
                percent(facts["infections"], facts["population"]),
                on(epidemic.scenario.time.on(facts["peak"]["day"])),
                people(facts["peak"]["infectious"]),
            ]
        )
    header = [
        tr("Region"),
        tr("People"),
        what,
        tr("Per 100,000"),
        tr("Share infected"),
        tr("Peak in this one run") if epidemic.scenario.fitted else tr("Peak"),
        tr("Infectious at the peak"),
    ]
    order = np.argsort([-total.best for total in totals], kind="stable")
    title = tr("{what} in the whole run, per 100,000 residents", what=what)
    return RegionLayer(title, np.array(rates), tooltips), [header, *(rows[k] for k in order)]


def _where(saved: Saved, epidemic: Epidemic, cases: Notified | None) -> Part:
    scenario = epidemic.scenario
    town = epidemic.town
    atlas = Atlas(town.mesh)
    days, opening = _frames(saved, epidemic, atlas)
    fields = _field_layers(saved, epidemic, atlas, days)
    if scenario.output.figures:
        _draw_stills(saved.folder / "figures" / "maps", epidemic, atlas, fields[0], days)

    what, series, totals = _counts(epidemic, cases)
    regional, table = _by_region(epidemic, what, totals)
    several = len(town.people) > 1
    layers: list[Layer | RegionLayer] = list(fields)
    layers.insert(0 if cases and several and not _released(epidemic) else len(layers), regional)
    captions = [on(scenario.time.on(day)) for day in days]
    periods = period_starts(scenario.time)
    places = places_of(town.mesh.regions, town.people)
    drift_note = tr("People drift between regions; an infection counts where it happens.")
    return Part(
        tr("Where and when"),
        drift_note if several and not scenario.equations.settled else "",
        map=interactive_map(atlas, layers, captions, days.index(opening)),
        charts=[timeline(periods).chart(each(periods, what), [series], places)],
        table=table,
    )


def _days(scenario: Scenario, count: int) -> Axis:
    return timeline([scenario.time.on(day) for day in range(count)])


def _city(epidemic: Epidemic) -> Part:
    city = epidemic.totals[CITY]
    model = epidemic.scenario.equations
    days = _days(epidemic.scenario, len(epidemic.counts))
    town = Place("", epidemic.town.people.sum())
    groups = [
        Series(label(model, name), city[name], colour, LINES[k % len(LINES)])
        for k, (name, colour) in enumerate(compartments(epidemic).items())
    ]
    mosquitoes = Series(tr("Adult mosquitoes"), adults(epidemic), INK)
    return Part(
        tr("The whole town"),
        charts=[
            days.chart(tr("People"), groups, [town]),
            days.chart(mosquitoes.label, [mosquitoes]),
        ],
    )


def _season(scenario: Scenario, climate: Climate, reproduction: Floats) -> Part:
    days = _days(scenario, scenario.time.days)
    mean, highest, share_above_1 = reproduction[:-1].T
    series = [
        Series(tr("R0, mean over the residents"), mean),
        Series(tr("Residents of places with R0 above 1, %"), 100 * share_above_1, COLOURS[3]),
        Series(tr("Temperature, °C"), climate.temperature, COLOURS[1]),
    ]
    if climate.rainfall is not None:
        series.append(Series(tr("Rainfall, mm a day"), climate.rainfall, COLOURS[5]))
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
    return Part(tr("The season"), text, charts=[days.chart(one.label, [one]) for one in series])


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


def _inputs(epidemic: Epidemic) -> Part:
    scenario = epidemic.scenario
    model = epidemic.scenario.equations
    table: list[list[str]] = [[tr("Parameter"), tr("Value"), tr("Unit")]]
    for name, declared in model.parameters.items():
        value = scenario.parameters.get(name, declared.default)
        shown = tr("varies") if isinstance(value, dict) else Cell(tr("{y:.4g}", y=value), value)
        table.append([parameter(model, name), shown, tr(declared.unit)])
    text = tr(
        "{cells:,} triangles, and steps of {step:g} days. summary.json holds the whole scenario, "
        "and totals.csv the numbers.",
        cells=len(epidemic.town.mesh.cells),
        step=scenario.time.step,
    )
    measures = [describe(measure) for _, measure in scenario.in_force()]
    return Part(
        tr("Assumptions"),
        " ".join(filter(None, [text, _commuting(scenario)])),
        terms=[(tr("Measures in force"), measures)] if measures else [],
        table=table,
    )
