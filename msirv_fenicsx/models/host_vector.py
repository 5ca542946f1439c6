"""Transmission both ways, driven by weather.

Mosquitoes: aquatic females A, and adult females Ms, Me, Mi. People: S, E, I, R, V, whose sum is
the census density N. Adults diffuse with α_M, and people mix as ∇·(α_H N ∇(X/N)).

    A'  = (EFD/2) M (1 − A/K) − (MDR/pEA) A         S' = −F S − λ S
    Ms' = MDR A − a c (I/N) Ms − μ Ms               V' = λ S − (1 − efficacy) F V
    Me' = a c (I/N) Ms − (PDR + μ) Me               E' = F S + (1 − efficacy) F V − δ E
    Mi' = PDR Me − μ Mi                             I' = δ E − σ I
    F   = a b Mi / N + importation                  R' = σ I

In cold that the mosquitoes cannot outbreed, dormant eggs keep A at the share EGGS of K, or more.

Under commuting, people spend the share w of the biting hours on trips. Mosquitoes then bite the H
people who are present, of whom I_H are infectious: the residents who stay, and the visitors.

    I_H/H in place of I/N        F = (1 − w) a b Mi / H + (what trips meet of that) + importation
"""

from collections.abc import Callable

import numpy as np
from ufl import conditional, gt, max_value, min_value

from ..arrays import Nodal
from .aedes import FASTEST, traits
from .base import (
    CONTROLS,
    PRESENT,
    STAYING,
    Expr,
    Model,
    Movement,
    Names,
    Parameter,
    Terms,
    Trips,
    commuted,
)
from .msir import LABELS, MOVEMENT_PARAMETERS

EMPTY = 1e-6  # Land with fewer people per km² than this has no one to bite.
REFILL = 50.0  # Per day: the cap on how fast A nears K, for where K reaches 0. It is about 4.
EGGS = 0.01  # The share of K that dormant eggs keep in the water; an assumption.
SLOWEST = 1e-9  # Per day: stands in for a rate of 0 that divides.


def _capped(rate: Expr, most: float) -> Expr:
    """A rate whose divisor may vanish, kept below `most`, and near 0 if a density undershoots."""
    return max_value(min_value(rate, most), -most / 100)


def mortality(p: Names) -> Expr:
    """μ, with no measures."""
    return p.ageing + p.field_mortality


def _capacity(p: Names) -> Expr:
    """K; wetness is the last 28 days' rain over its long-run mean."""
    return p.capacity * p.N * (1 - p.rain_share + p.rain_share * p.wetness)


def hosts(p: Names) -> Expr:
    """H: the people who are there to be bitten. With no commuting it is N."""
    return p.N * commuted(p, PRESENT, 1)


def bites(p: Names) -> Expr:
    """a/H: how often one mosquito bites one person."""
    return p.a * conditional(gt(hosts(p), EMPTY), 1 / hosts(p), 0)


def laying(p: Names, adults: Expr, aquatic: Expr) -> Expr:
    """(EFD/2) M (1 − A/K)."""
    K = _capacity(p) * p.habitat
    return _capped(p.EFD / 2 * adults / (K + EMPTY), REFILL) * (K - aquatic)


def _births_and_deaths(p: Names) -> tuple[Expr, Expr]:
    """Their ratio is the number of adult daughters that a female leaves, with no crowding."""
    return p.EFD / 2 * p.MDR, mortality(p) * p.aquatic_exit


def hatching(p: Names) -> Expr:
    """What dormant eggs add to the water. It is 0 in any weather that mosquitoes can live in."""
    births, deaths = _births_and_deaths(p)
    dormant = conditional(gt(deaths, births), p.cool, 0)
    return dormant * p.aquatic_exit * EGGS * _capacity(p) * p.habitat


def uptake_rate(p: Names, residents: Expr, suffix: str = "") -> Expr:
    """a c I_H/H, from the infectious `residents`. With no commuting they are all of I_H.

    Where there are several viruses, the names that belong to each end in its `suffix`.
    """
    visitors = commuted(p, f"infectious_visitors{suffix}", 0) * p.N
    return bites(p) * p.c * (commuted(p, STAYING, 1) * residents + visitors)


def uptake(u: Names, p: Names) -> Expr:
    """a c (I_H/H) Ms: mosquitoes that take up the virus."""
    return uptake_rate(p, u.I) * u.Ms


def force_of_bites(p: Names, infectious: Expr, suffix: str = "") -> Expr:
    """F less importation, from the density of infectious mosquitoes."""
    at_home = commuted(p, STAYING, 1) * bites(p) * p.b * infectious
    return _capped(at_home + commuted(p, f"force_on_trips{suffix}", 0), FASTEST)


def force_of_infection(p: Names, infectious: Expr) -> Expr:
    """F, from the density of infectious mosquitoes."""
    return force_of_bites(p, infectious) + p.importation


def force_among_visitors(p: Names, infectious: Expr) -> Expr:
    """The force a b Mi / H of the `infectious` mosquitoes, times the census."""
    return p.a * p.b * infectious / p.present


def trips(infectious: Callable[[Names, Names], Expr]) -> Trips:
    """Visitors bring the virus, and meet the force of the `infectious` mosquitoes."""
    return Trips(
        brought={"infectious_visitors": lambda u, p: u.I},
        met={"force_on_trips": lambda u, p: force_among_visitors(p, infectious(u, p))},
    )


def mosquito_terms(
    u: Names, p: Names, young: Expr, arriving: Expr, uptakes: Terms | None = None
) -> Terms:
    """The right-hand sides of A, Ms, Me and Mi, as `young` and adults are added.

    With `uptakes` of several viruses, by suffix, each has its own Me and Mi.
    """
    mu = mortality(p) + p.adult_mortality
    uptakes = uptakes or {"": uptake(u, p)}
    terms = {
        "A": young - (p.aquatic_exit + p.larval_mortality) * u.A,
        "Ms": p.MDR * u.A + arriving - sum(uptakes.values()) - mu * u.Ms,
    }
    for suffix, infected in uptakes.items():
        Me = getattr(u, f"Me{suffix}")
        Mi = getattr(u, f"Mi{suffix}")
        terms[f"Me{suffix}"] = infected - (p.PDR + mu) * Me
        terms[f"Mi{suffix}"] = p.PDR * Me - mu * Mi
    return terms


def people_terms(u: Names, p: Names, F: Expr) -> Terms:
    """The right-hand sides of S, E, I, R and V under a force of infection, and the tallies."""
    breakthrough = (1 - p.efficacy) * F * u.V
    return {
        "S": -F * u.S - p.vaccination * u.S,
        "V": p.vaccination * u.S - breakthrough,
        "E": F * u.S + breakthrough - p.delta * u.E,
        "I": p.delta * u.E - p.sigma * u.I,
        "R": p.sigma * u.I,
        "infections": F * u.S + breakthrough,
        "onsets": p.delta * u.E,
    }


def reaction(u: Names, p: Names) -> Terms:
    """With no intervention, habitat is 1 and the other controls are 0."""
    young = laying(p, u.Ms + u.Me + u.Mi, u.A) + hatching(p)
    people = people_terms(u, p, force_of_infection(p, u.Mi))
    return {**mosquito_terms(u, p, young, p.emergence), **people}


def steady_infection(p: Names) -> Terms:
    """Mosquitoes at rest, and the infected that a steady incidence keeps up."""
    mu = mortality(p)
    daughters = np.divide(*_births_and_deaths(p))
    filled = np.where(daughters < 1, EGGS * p.cool, 1 - 1 / np.maximum(daughters, 1))
    A = _capacity(p) * filled
    M = p.MDR * A / mu
    incubating = p.initial_incidence / np.maximum(p.delta, SLOWEST)
    ill = p.initial_incidence / np.maximum(p.sigma, SLOWEST)
    infection_rate = p.a * p.c * ill
    carrying = infection_rate / (infection_rate + mu)
    return {
        "A": A,
        "Ms": M * (1 - carrying),
        "Me": M * carrying * mu / (p.PDR + mu),
        "Mi": M * carrying * p.PDR / (p.PDR + mu),
        "E": incubating * p.N,
        "I": ill * p.N,
    }


def equilibrium(p: Names) -> Terms:
    """That steady state, and the immune."""
    return {**steady_infection(p), "R": p.immunity * p.N}


def reproduction_number(p: Names, adults: Nodal) -> Nodal:
    """R0 = a² b c (M/H) PDR / ((PDR + μ) μ σ)."""
    mu = mortality(p) + p.adult_mortality
    sigma = np.maximum(p.sigma, SLOWEST)
    per_person = adults / np.where(hosts(p) > EMPTY, hosts(p), np.inf)
    return p.a**2 * p.b * p.c * per_person * p.PDR / ((p.PDR + mu) * mu * sigma)


def derived(u: Names, p: Names) -> Terms:
    """All adult mosquitoes, and the basic reproduction number."""
    M = u.Ms + u.Me + u.Mi
    return {"M": M, "R0": reproduction_number(p, M)}


HOST_VECTOR = Model(
    name="host_vector",
    fields=("A", "Ms", "Me", "Mi", "S", "E", "I", "R", "V"),
    people=("S", "E", "I", "R", "V"),
    aquatic=("A",),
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
        "initial_incidence": Parameter(0, "1/day", "infections a resident before day 0", most=1),
        "field_mortality": Parameter(0.07, "1/day", "deaths of adults beyond the laboratory's"),
        "rain_share": Parameter(0.5, "share", "breeding sites that rain fills", most=1),
    },
    controls=tuple(CONTROLS),
    reaction=reaction,
    fitted={
        "capacity": (0.2, 20),
        "importation": {"median": 4e-6, "factor": 15},
        "immunity": (0.05, 0.8),
        "initial_incidence": (1e-8, 1e-2),
        # An assumption: at 26 °C, 9 times in 10 an adult lives 5 to 15 days on average.
        "field_mortality": {"median": 0.07, "factor": 2.5},
    },
    onsets="onsets",
    drifting="b",
    seeding=("importation", "initial_incidence"),
    breakthrough=lambda u, p: (1 - p.efficacy) * u.V,
    trips=trips(lambda u, p: u.Mi),
    traits=traits,
    start=equilibrium,
    derived=derived,
    title="host–vector",
    labels={
        **LABELS,
        "E": "Incubating",
        "A": "Mosquitoes in the water",
        "Ms": "Uninfected mosquitoes",
        "Me": "Incubating mosquitoes",
        "Mi": "Infectious mosquitoes",
    },
)
