"""A model with no knock-on: its mosquitoes take up the virus from people who are given.

If those are the infectious of a run with no plan, then a case that the plan averts spares nobody
else. What the plan still averts is its direct effect.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from ..arrays import Floats
from .base import Model, Names, Terms, Trips
from .overlays import Overlay


def given(field: str) -> str:
    """The name of the coefficient that stands in for a field of infectious people."""
    return f"given_{field}"


def infectious_fields(model: Model) -> tuple[str, ...]:
    """Those whose people can infect a mosquito."""
    return model.groups.get(model.infectious, (model.infectious,))


@cache
def without_knock_on(model: Model) -> Model:
    """The model whose mosquitoes, and whose visitors, read the `given` coefficients."""

    def as_given(u: Names, p: Names) -> Names:
        return Overlay(u, {k: partial(getattr, p, given(k)) for k in infectious_fields(model)})

    def reaction(u: Names, p: Names) -> Terms:
        fed = model.reaction(as_given(u, p), p)
        return {**model.reaction(u, p), **{name: fed[name] for name in model.adults}}

    def of_given(density: Callable[[Names, Names], Floats]) -> Callable[[Names, Names], Floats]:
        return lambda u, p: density(as_given(u, p), p)

    trips = model.trips
    if trips:
        brought = {name: of_given(density) for name, density in trips.brought.items()}
        trips = Trips(brought, trips.met)
    return replace(model, reaction=reaction, trips=trips)
