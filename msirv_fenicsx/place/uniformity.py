"""Whether all of a town's residents fare alike, however densely they live."""

from functools import cache

import numpy as np

from ..models.base import Model, Names
from ..models.symbols import Coefficients
from ..scenario.schema import Scenario
from ..scenario.values import is_by_region
from ..solver.pointwise import needs_coordinates
from .town import Town


@cache
def _blind_to_density(model: Model) -> bool:
    """Whether twice the people and mosquitoes give twice every rate, and twice the first state."""
    weather = model.traits(Names(temperature=27.0)) if model.traits else {}
    usual = {name: p.default or 0.1 for name, p in model.parameters.items()}
    known = {**usual, **weather, "emergence": 0.0}
    # The other numbers here are arbitrary: any state with nothing special about it serves.

    def rates(scale: float) -> list[float]:
        p = Coefficients(lambda name: 1000 * scale if name == "N" else known.get(name, 0.3))
        u = Names(**{name: scale * (50 + 7 * k) for k, name in enumerate(model.fields)})
        return [float(rate) for rate in (*model.reaction(u, p).values(), *model.start(p).values())]

    mixing = all(how.mixing for how in model.movement.values())
    return (
        bool(model.people) and mixing and np.allclose(rates(2), np.multiply(rates(1), 2), 1e-6, 0)
    )


def visited_evenly(scenario: Scenario, town: Town) -> bool:
    """Whether commuting leaves each region as many people as live there, to share its bites."""
    if not scenario.commutes or town.destinations is None:
        return True
    return np.allclose(town.people @ town.destinations, town.people, rtol=1e-9, atol=0)


def fare_alike(scenario: Scenario) -> bool:
    """Whether they do but for commuting. Nothing may be given by place, nor per km²."""
    if needs_the_mesh(scenario) or _anything_local(scenario):
        return False
    return _blind_to_density(scenario.equations)


def needs_the_mesh(scenario: Scenario) -> bool:
    """Whether something happens within a region that well-mixed patches would leave out."""
    model = scenario.equations
    blown = any(how.blown for how in model.movement.values())
    if blown or model.flux or scenario.boundary_conditions or scenario.spatial_values():
        return True
    if needs_coordinates(model):
        return True
    if not scenario.domain.population_raster:
        return False
    about_points = scenario.outbreaks or any(measure.near for _, measure in scenario.measures())
    per_km2 = scenario.initial or scenario.sources
    return bool(about_points or per_km2) or not _blind_to_density(model)


def _anything_local(scenario: Scenario) -> bool:
    free = (name.removeprefix("initial_") for name in (*scenario.fit, *scenario.draws))
    if scenario.outbreaks or scenario.initial or set(free) & set(scenario.equations.whole.fields):
        return True
    if any(map(is_by_region, [*scenario.parameters.values(), scenario.weather.temperature_offset])):
        return True
    for _, measure in scenario.in_force():
        if measure.has_a_place or measure.control == "emergence":  # That is per km².
            return True
    factors = (scenario.fitted, scenario.fitted.draws) if scenario.fitted else ()
    return any(tables.transmission or tables.exposure for tables in factors)
