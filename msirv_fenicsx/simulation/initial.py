"""The densities on day 0."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from ..models.base import Names
from ..models.shelter import split
from ..models.symbols import PLACE, TIME
from ..scenario.spatial import Spatial
from .boundaries import impose
from .schedule import Schedule

Flags = NDArray[np.bool_]
ROUNDING = 1e-9
"""People per km²."""


def initial_state(
    schedule: Schedule, shifts: Mapping[str, float] | None = None
) -> tuple[Floats, Flags]:
    """The state by draw, node of the town and field; and whether each draw is possible.

    A single draw that asks for more people than there are is refused. `shifts` are added to some
    parameters.
    """
    solved = schedule.scenario.equations
    model = solved.whole
    first_day = _first_day(schedule)
    for name, shift in (shifts or {}).items():
        setattr(first_day, name, getattr(first_day, name) + shift)
    shape = len(schedule.draws), len(schedule.town.density)
    fields = {name: np.zeros(shape) for name in model.fields}
    for name, value in model.start(first_day).items():
        fields[name] += value
    fields = {name: _as_stated(schedule, name, usual) for name, usual in fields.items()}
    possible = np.ones(len(schedule.draws), bool)
    if model.people:
        possible &= _fill_with_susceptible(schedule, fields)
        possible &= _place_outbreaks(schedule, fields)
    impose(schedule, fields)
    if solved.without_shelter:
        fields = split(solved, fields, vars(first_day))
    return np.stack([fields[name] for name in solved.fields], axis=2), possible


def _own_nodes(schedule: Schedule) -> Ints:
    """The town's nodes that this rank answers for, so that the ranks count each once."""
    space = schedule.space
    return space.own[: space.owned // space.members]


def _as_stated(schedule: Schedule, name: str, usual: Floats) -> Floats:
    """A field as the draws or the scenario give it, and elsewhere as the model starts it."""
    scenario = schedule.scenario
    town = schedule.town
    by_region = np.ones((len(schedule.draws), len(town.people)))
    if (drawn := schedule.draws.values.get(f"initial_{name}")) is not None:
        by_region *= drawn[:, None]
    elif isinstance(given := scenario.initial.get(name), Spatial):
        values = schedule.sampler(("initial", name), given).first
        return np.tile(_where_they_can_be(schedule, name, values), (len(usual), 1))
    elif name in scenario.initial:
        by_region *= schedule.by_region(scenario.initial[name], np.nan)
    else:
        return usual
    unstated = np.isnan(by_region[0])
    by_region = np.nan_to_num(by_region)
    if name in scenario.equations.people:
        by_region[:, town.people == 0] = 0
    stated = (town.land @ by_region.T).T
    if town.population_grid:
        stated = _where_they_can_be(schedule, name, stated)
    return stated + usual * (town.land @ unstated)


def _where_they_can_be(schedule: Schedule, name: str, values: Floats) -> Floats:
    """People are left out of empty land; and under a grid, where it has fewer than these."""
    town = schedule.town
    if name not in schedule.scenario.equations.people:
        return values
    return np.minimum(values, town.density) if town.population_grid else values * (town.density > 0)


def _fill_with_susceptible(schedule: Schedule, fields: dict[str, Floats]) -> Flags:
    """Make them the residents who remain. Says for which draws there is room."""
    town = schedule.town
    model = schedule.scenario.equations
    room = town.density - sum(fields[name] for name in model.people)
    own = _own_nodes(schedule)
    excess = -room[:, own]
    possible = schedule.space.largest(excess.max(axis=1, initial=0)) <= ROUNDING
    if len(possible) == 1 and not possible.all():
        by_region = np.zeros(len(town.people))
        np.maximum.at(by_region, town.land[own].argmax(axis=1), excess[0])
        crowded = town.mesh.regions[schedule.space.largest(by_region).argmax()]
        raise schedule.scenario.refuse(
            ("initial",),
            f"these are more people per km² than live in {crowded}. "
            "Lower them, with any who are immune, or give them by region.",
        )
    fields[model.susceptible] = np.maximum(room, 0)
    return possible


def _place_outbreaks(schedule: Schedule, fields: dict[str, Floats]) -> Flags:
    """Make some of the susceptible infectious. Says for which draws there are enough."""
    scenario = schedule.scenario
    town = schedule.town
    model = scenario.equations
    susceptible = fields[model.susceptible]
    possible = np.ones(len(susceptible), bool)
    own = _own_nodes(schedule)
    total = sum(outbreak.people for outbreak in scenario.outbreaks)
    for k, outbreak in enumerate(scenario.outbreaks):
        people = outbreak.people * (schedule.draws.values.get("outbreaks", total) / total)
        nearby = susceptible * town.around(outbreak.near, outbreak.radius)
        available = schedule.space.total(nearby[:, own] @ town.areas[own])
        possible &= available >= people
        if len(possible) == 1 and not possible.all():
            raise scenario.refuse(
                ("outbreaks", k, "people"),
                f"only {available[0]:,.1f} susceptible people live within {outbreak.radius:g} km. "
                "Raise `radius`, or lower this.",
            )
        infected = nearby * (people / np.maximum(available, people))[:, None]
        susceptible -= infected
        seeded = (
            model.serotypes[outbreak.serotype].seeded if outbreak.serotype else model.infectious
        )
        fields[seeded] += infected
    return possible


def _first_day(schedule: Schedule) -> Names:
    """The parameters and the weather of day 0, by draw and node of the town."""
    town = schedule.town
    draws = schedule.draws
    p = {
        name: town.census @ np.resize(t[0], len(town.people)) for name, t in schedule.tables.items()
    }
    p |= {name: sampler.first for name, sampler in schedule.samplers.items()}
    p |= {name: values[:, None] for name, values in draws.values.items() if name in p}
    if draws.exposure.logs.any():
        for name in schedule.scenario.equations.seeding:
            p[name] = p[name] * (town.census @ np.exp(draws.exposure.logs[:, 0]).T).T
    weather = {name: values[0] for name, values in schedule.weather.items()}
    if local := schedule.local_weather:
        weather |= local.at_nodes(local.by_offset(0))
    unless_parameters = {PLACE: town.mesh.points.T, TIME: 0.0, "N": town.density}
    return Names(**unless_parameters | p | weather)
