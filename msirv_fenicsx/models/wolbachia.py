"""`host_vector` with a second population of mosquitoes, which carries wMel.

The carriers are Aw, Ws, We and Wi, with W adults; M is the wild adults, and q = W / (M + W). A
carrier passes it to all her young, and a wild female's eggs die if her mate carries it.

    A'  = (EFD/2) (1 − q) M (1 − (A + Aw)/K) − (MDR/pEA) A
    Aw' = (EFD/2) (1 − fitness_cost) W (1 − (A + Aw)/K) − (MDR/pEA) Aw
    Ws, We, Wi as Ms, Me, Mi, from Aw; released females join Ws
    F   = a b (Mi + (1 − blocking) Wi) / N + importation
"""

from dataclasses import replace

import numpy as np
from ufl import max_value

from ..arrays import Nodal
from . import host_vector as wild
from .base import Expr, Invasion, Model, Names, Parameter, Terms

CARRIER_OF = {"A": "Aw", "Ms": "Ws", "Me": "We", "Mi": "Wi"}
NONE = 1e-9  # Mosquitoes per km²: keeps a share defined where there are none.
FRONT = 4.4  # A front's width over √(α/μ), between those of the reference fronts at 28 °C.


def _young(u: Names, p: Names, mothers: Expr, aquatic: Expr, share_of_eggs: Expr) -> Expr:
    """What one kind gains in the water, from its fertile `mothers` and from dormant eggs.

    Above K crowding kills, but no faster than that kind has `aquatic` young to kill.
    """
    laid = max_value(wild.laying(p, mothers, u.A + u.Aw), -wild.REFILL * aquatic)
    return laid + share_of_eggs * wild.hatching(p)


def _infectious(u: Names, p: Names) -> Expr:
    """The infectious mosquitoes, with each carrier counted by what she transmits."""
    return u.Mi + (1 - p.blocking) * u.Wi


def reaction(u: Names, p: Names) -> Terms:
    """Dormant eggs carry it as the young in the water do."""
    M = u.Ms + u.Me + u.Mi
    W = u.Ws + u.We + u.Wi
    q = W / max_value(M + W, NONE)
    q_in_water = u.Aw / max_value(u.A + u.Aw, NONE)

    carrier_young = _young(u, p, (1 - p.fitness_cost) * W, u.Aw, q_in_water)
    as_wild = Names(I=u.I, **{name: getattr(u, twin) for name, twin in CARRIER_OF.items()})
    carrier_terms = wild.mosquito_terms(as_wild, p, carrier_young, p.release * p.N)
    wild_young = _young(u, p, (1 - q) * M, u.A, 1 - q_in_water)
    wild_terms = wild.mosquito_terms(u, p, wild_young, p.emergence)
    F = wild.force_of_infection(p, _infectious(u, p))
    return {
        **wild_terms,
        **{CARRIER_OF[name]: term for name, term in carrier_terms.items()},
        **wild.people_terms(u, p, F),
        "carrier_days": q * p.N,
    }


def derived(u: Names, p: Names) -> Terms:
    """The adults of each kind, R0, and the carriers' share."""
    M = u.Ms + u.Me + u.Mi
    W = u.Ws + u.We + u.Wi
    R0 = wild.reproduction_number(p, M + (1 - p.blocking) * W)
    return {"M": M, "R0": R0, "W": W, "q": W / np.maximum(M + W, NONE)}


def _front_width(p: Names) -> Nodal:
    return FRONT * np.sqrt(p.alpha_m / wild.mortality(p))


_WILD = wild.HOST_VECTOR
_ADULTS = ("Ws", "We", "Wi")
WOLBACHIA: Model = replace(
    _WILD,
    name="wolbachia",
    title="Wolbachia",
    fields=(*CARRIER_OF, *CARRIER_OF.values(), *_WILD.people),
    aquatic=("A", "Aw"),
    movement={**_WILD.movement, **dict.fromkeys(_ADULTS, _WILD.movement["Ms"])},
    parameters={
        **_WILD.parameters,
        "alpha_m": replace(_WILD.parameters["alpha_m"], default=2.5e-4),
        "fitness_cost": Parameter(0.42, "share", "eggs that a carrier loses", most=1),
        "blocking": Parameter(0.7, "share", "transmission that a carrier blocks", most=1),
    },
    controls=(*_WILD.controls, "release"),
    reaction=reaction,
    derived=derived,
    trips=wild.trips(_infectious),
    tallies=("carrier_days",),
    invasion=Invasion(
        adults=_ADULTS, share="q", tally="carrier_days", established=0.6, front=_front_width
    ),
    labels={
        **_WILD.labels,
        "cumulative_carrier_days": "Days that residents lived among carriers",
        "M": "Wild adult mosquitoes",
        "W": "Adult carriers",
        "Aw": "Carriers in the water",
        "Ws": "Uninfected carriers",
        "We": "Incubating carriers",
        "Wi": "Infectious carriers",
    },
)
