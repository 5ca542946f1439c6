"""Wind: each field X of adult mosquitoes gains the flux w X, where w is their drift in km a day."""

from dataclasses import replace
from functools import cache

import ufl

from .base import Expr, Model, Names, Terms

WIND = "wind_east", "wind_north"
"""The coefficients that hold w."""


def drift(p: Names) -> Expr:
    """w, as a UFL vector."""
    return ufl.as_vector([getattr(p, name) for name in WIND])


@cache
def with_wind(model: Model) -> Model:
    """The model whose adults are blown: in their `movement`, or with none in their `flux`."""
    movement = {
        name: replace(how, blown=name in model.adults) for name, how in model.movement.items()
    }
    others = [name for name in model.adults if name not in movement]

    def flux(u: Names, p: Names) -> Terms:
        fluxes = dict(model.flux(u, p)) if model.flux else {}
        for name in others:
            carried = drift(p) * getattr(u, name)
            fluxes[name] = fluxes[name] + carried if name in fluxes else carried
        return fluxes

    return replace(model, movement=movement, flux=flux if others else model.flux)
