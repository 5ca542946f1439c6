"""A flux, a wind and the threshold, each against a solution that is known without our solver."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import ufl

from ..arrays import Floats
from ..models import MODELS, Model, Movement, Parameter
from ..models.base import Names, Terms
from ..simulation.stepping import Simulation
from .references import Figure

START = "2024-01-01"
FRONT_SPEEDS = {0.0: 0.27651, 0.05: 0.31492, -0.05: 0.23975}
"""Km a day to the east, by the wind to the east: the least speeds of the linearised equations."""
THRESHOLDS = {0.1: 1.42230, 1.0: 0.86576}
"""On a strip with one km of high transmission, by the diffusivity."""
UNIFORM_R0 = 2.3527
"""The closed form of `host_vector` at 28 °C."""

POROUS_MEDIUM = Model(
    name="porous_medium",
    fields=("M",),
    parameters={"exponent": Parameter(2)},
    flux=lambda u, p: {"M": -ufl.grad(u.M**p.exponent)},
)


def _invasion(u: Names, p: Names) -> Terms:
    """After Takahashi et al. 2005, doi:10.1016/j.bulm.2004.08.005."""
    return {
        "M": 0.2 * u.A * (1 - u.M / 25) - 0.04 * u.M,
        "A": 30 * (1 - u.A / 100) * u.M - 0.21 * u.A,
    }


AQUATIC_AT_REST = (30 * 0.2 - 0.21 * 0.04) / (30 * 0.2 / 100 + 0.21 * 0.2 / 25)
"""The A at which both of those terms are 0."""
INVASION = Model(
    name="invasion",
    fields=("M", "A"),
    movement={"M": Movement("diffusivity")},
    parameters={"diffusivity": Parameter(0.0125)},
    reaction=_invasion,
)
HOT_SPOT = Model(
    name="hot_spot",
    fields=("I",),
    movement={"I": Movement("diffusivity")},
    parameters={"diffusivity": Parameter(0.1), "beta": Parameter(0.1)},
    reaction=lambda u, p: {"I": (p.beta - 0.2) * u.I, "infections": p.beta * u.I},
)


@contextmanager
def _simulation(model: Model, keys: Mapping[str, Any]) -> Iterator[Simulation]:
    """It leaves the registered models as they were."""
    before = dict(MODELS)
    try:
        with Simulation(keys, model=model) as simulation:
            yield simulation
    finally:
        MODELS.clear()
        MODELS.update(before)


def barenblatt(x: Floats, y: Floats, t: float, m: float = 2) -> Floats:
    """Barenblatt's solution of M' = Δ(Mᵐ) in the plane, which is 0 beyond a widening circle."""
    core = 0.05 - (m - 1) / (4 * m**2) * (x**2 + y**2) / t ** (1 / m)
    return core.clip(0) ** (1 / (m - 1)) / t ** (1 / m)


def porous_medium(size: float, exponent: float = 2) -> tuple[float, float]:
    """From t = 1 to 4, on a quarter of the plane: the relative L1 error, and the change in mass."""
    keys = {
        "time": {"start": START, "days": 3, "step": 2 * size},
        "domain": {"rectangle": [1.6, 1.6], "mesh_size": size},
        "parameters": {"exponent": exponent},
        "initial": {"M": lambda x, y: barenblatt(x, y, 1, exponent)},
    }
    with _simulation(POROUS_MEDIUM, keys) as simulation:
        first, *_, last = simulation
        space = simulation._space
        x, y = space.points[: space.owned].T
        exact = barenblatt(x, y, 4, exponent)
        ours = last.field("M").x.array[: space.owned]
        error, mass = space.total(space.areas @ np.column_stack([abs(ours - exact), exact]))
    return float(error / mass), float(last.totals["all"]["M"] / first.totals["all"]["M"] - 1)


def fronts_in_wind() -> Iterator[Figure]:
    """A front nears its speed as 1/t, so that is measured late."""
    first = 60
    last = 80
    size = 0.02
    width = 2 * size
    for wind, speed in FRONT_SPEEDS.items():
        keys = {
            "time": {"start": START, "days": last, "step": 0.05},
            "domain": {"rectangle": [29, width], "mesh_size": size},
            "wind": [wind, 0],
            "initial": {"M": {"formula": "20 * (x < 0.5)"}},
        }
        with _simulation(INVASION, keys) as simulation:
            totals = [day.totals["all"]["A"] for day in simulation]
        # Behind the front A is at rest, so its total gives the front's place.
        km = (totals[last] - totals[first]) / (AQUATIC_AT_REST * width)
        name = f"a front with a wind of {wind:g} behind it: km a day"
        yield Figure(name, km / (last - first), speed, 0.01)


def thresholds() -> Iterator[Figure]:
    """On a strip with a hot spot, and in a uniform town."""
    time = {"start": START, "days": 1}
    size = 0.02
    for diffusivity, reference in THRESHOLDS.items():
        keys = {
            "time": time,
            "domain": {"rectangle": [10, 2 * size], "mesh_size": size},
            "parameters": {
                "diffusivity": diffusivity,
                "beta": {"formula": "0.4 if x < 1 else 0.1"},
            },
        }
        with _simulation(HOT_SPOT, keys) as simulation:
            ours = next(simulation).threshold or 0
        name = f"the threshold of a strip, diffusivity {diffusivity:g}"
        yield Figure(name, ours, reference, 1e-3)
    uniform = {
        "time": time,
        "domain": {"rectangle": [2, 2]},
        "regions": {"town": {"density": 1000}},
        "weather": {"temperature": 28},
    }
    with _simulation(MODELS["host_vector"], uniform) as simulation:
        ours = next(simulation).threshold or 0
    yield Figure("the threshold of a uniform town at 28 °C", ours, UNIFORM_R0, 1e-3)
