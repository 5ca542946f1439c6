"""Transmission both ways, driven by weather.

Mosquitoes: aquatic females A, and adult females Ms, Me, Mi. People: S, E, I, R, V, whose sum is
the census density N.
"""

from typing import Any

import numpy as np
from ufl import conditional, gt, max_value, min_value

from .aedes import FASTEST, traits
from .base import CONTROLS, Model, Movement, Names, Parameter, Terms
from .msir import MOVEMENT_PARAMETERS

EMPTY = 1e-6  # Land with fewer people per km² than this has no one to bite.
REFILL = 50.0  # Per day: the cap on how fast A nears K, for where K reaches 0. It is about 4.


def _capped(rate: Any, most: float) -> Any:
    """A rate whose divisor may vanish, kept below `most`, and near 0 if a density undershoots."""
    return max_value(min_value(rate, most), -most / 100)


def _mu(p: Names) -> Any:
    return p.ageing + p.field_mortality


def _capacity(p: Names) -> Any:
    """K; wetness is the last 28 days' rain over its long-run mean."""
    return p.capacity * p.N * (1 - p.rain_share + p.rain_share * p.wetness)


def reaction(u: Names, p: Names) -> Terms:
    """With no intervention, habitat is 1 and the other controls are 0."""
    M = u.Ms + u.Me + u.Mi
    mu = _mu(p) + p.adult_mortality
    K = _capacity(p) * p.habitat
    bites = p.a * conditional(gt(p.N, EMPTY), 1 / p.N, 0)  # by one mosquito, on one person
    laying = _capped(p.EFD / 2 * M / (K + EMPTY), REFILL) * (K - u.A)  # (EFD/2) M (1 − A/K)
    uptake = bites * p.c * u.I * u.Ms
    F = _capped(bites * p.b * u.Mi, FASTEST) + p.importation
    breakthrough = (1 - p.efficacy) * F * u.V
    return {
        "A": laying - (p.aquatic_exit + p.larval_mortality) * u.A,
        "Ms": p.MDR * u.A + p.emergence - uptake - mu * u.Ms,
        "Me": uptake - (p.PDR + mu) * u.Me,
        "Mi": p.PDR * u.Me - mu * u.Mi,
        "S": -F * u.S - p.vaccination * u.S,
        "V": p.vaccination * u.S - breakthrough,
        "E": F * u.S + breakthrough - p.delta * u.E,
        "I": p.delta * u.E - p.sigma * u.I,
        "R": p.sigma * u.I,
        "infections": F * u.S + breakthrough,
    }


def equilibrium(p: Names) -> Terms:
    """The immune, and mosquitoes at rest with no virus; none where they cannot persist."""
    offspring = p.EFD / 2 * p.MDR / (_mu(p) * p.aquatic_exit)
    A = _capacity(p) * (1 - 1 / np.maximum(offspring, 1))
    return {"A": A, "Ms": p.MDR * A / _mu(p), "R": p.immunity * p.N}


def derived(u: Names, p: Names) -> Terms:
    """All adult mosquitoes, and the basic reproduction number."""
    M = u.Ms + u.Me + u.Mi
    mu = _mu(p) + p.adult_mortality
    per_person = M / np.where(p.N > EMPTY, p.N, np.inf)
    sigma = np.maximum(p.sigma, 1e-9)
    return {"M": M, "R0": p.a**2 * p.b * p.c * per_person * p.PDR / ((p.PDR + mu) * mu * sigma)}


HOST_VECTOR = Model(
    name="host_vector",
    fields=("A", "Ms", "Me", "Mi", "S", "E", "I", "R", "V"),
    people=("S", "E", "I", "R", "V"),
    movement={
        **dict.fromkeys(("Ms", "Me", "Mi"), Movement("alpha_m")),
        **dict.fromkeys("SEIRV", Movement("alpha_h", mixing=True)),
    },
    parameters={
        **MOVEMENT_PARAMETERS,
        "delta": Parameter(1 / 5.9, "1/day", "rate of incubation in people"),
        "sigma": Parameter(1 / 5, "1/day", "recovery rate"),
        "capacity": Parameter(2, "per person", "aquatic females that breeding sites hold"),
        "efficacy": Parameter(0.612, "share", "protection by the vaccine", most=1),
        "immunity": Parameter(0, "share", "residents immune on day 0", most=1),
        "importation": Parameter(0, "1/day", "risk of infection from outside"),
        "field_mortality": Parameter(0.07, "1/day", "deaths of adults beyond the laboratory's"),
        "rain_share": Parameter(0.5, "share", "breeding sites that rain fills", most=1),
    },
    controls=tuple(CONTROLS),
    reaction=reaction,
    fitted={"capacity": (0.2, 20), "importation": (1e-8, 1e-4)},
    traits=traits,
    start=equilibrium,
    derived=derived,
)
