"""A second population of mosquitoes, which breeds where no crew or insecticide gets.

The share ρ (`sheltered`) of the breeding sites lies in closed houses, on roofs and in drains. Each
field X of mosquitoes then has two parts, and both obey the model's own equations:

    X_open        has (1 − ρ) of the habitat, and meets every measure
    X_sheltered   has ρ of it, and meets none

A flux J(X) of the model's own is ρ J(X_sheltered/ρ) in the one part, and likewise in the other, as
crowding is in `reaction`.

People are bitten by the sum. Adults that arrive, from a source or a release, join the parts in
those shares. So with no measure, the sum is the model's one population.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial

from ..arrays import Floats, Nodal
from .base import Expr, Model, Names, Parameter, Terms, Trips
from .overlays import Overlay

SHELTERED = "sheltered"
OPEN = "open"
PARAMETER = Parameter(0.648, "share", "breeding sites that no measure reaches", most=1)
"""Its default is the posterior's median, from verification/field_trials.py."""
ARRIVALS = "emergence", "release"
NOT_HELD_BACK = *ARRIVALS, "vaccination"
"""The controls that shelter does not weaken."""
NO_SHARE = 1e-12  # Keeps a divisor above 0.


def _mosquitoes(model: Model) -> tuple[str, ...]:
    return (*model.aquatic, *model.adults)


def _parts(model: Model, name: str) -> tuple[str, ...]:
    """The fields that stand for one of the model's own."""
    return (f"{name}_{OPEN}", f"{name}_{SHELTERED}") if name in _mosquitoes(model) else (name,)


def _all_parts(model: Model, names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(part for name in names for part in _parts(model, name))


def _seen(model: Model, u: Names, *populations: str) -> Names:
    """The fields and groups as the model names them, with the mosquitoes of some populations."""
    mosquitoes = _mosquitoes(model)
    sums: dict[str, tuple[str, ...]] = {name: (name,) for name in mosquitoes}
    sums |= {name: parts for name, parts in model.groups.items() if set(parts) <= set(mosquitoes)}

    def total(names: tuple[str, ...]) -> Expr:
        return sum(getattr(u, f"{name}_{each}") for name in names for each in populations)

    return Overlay(u, {name: partial(total, names) for name, names in sums.items()})


def _share(population: str, sheltered: Expr) -> Expr:
    return sheltered if population == SHELTERED else 1 - sheltered


def _met_by(model: Model, p: Names, population: str, scaled: bool = True) -> Names:
    """The coefficients of one population's equations; if `scaled`, with its share of habitat."""
    share = _share(population, p.sheltered) if scaled else 1

    def control(name: str) -> Expr:
        held_back = population == SHELTERED and name not in NOT_HELD_BACK
        value = model.at_rest[name] if held_back else getattr(p, name)
        return share * value if name in ("habitat", *ARRIVALS) else value

    return Overlay(p, {name: partial(control, name) for name in model.controls})


def _flux(model: Model, u: Names, p: Names) -> Terms:
    assert model.flux
    mosquitoes = _mosquitoes(model)
    fluxes = dict(model.flux(_seen(model, u, OPEN, SHELTERED), p))
    moved = [name for name in mosquitoes if fluxes.pop(name, None) is not None]
    for population in OPEN, SHELTERED:
        share = _share(population, p.sheltered) + NO_SHARE
        as_if_all = {name: getattr(u, f"{name}_{population}") / share for name in mosquitoes}
        own = model.flux(Names(**vars(u) | as_if_all), _met_by(model, p, population, scaled=False))
        fluxes |= {f"{name}_{population}": share * own[name] for name in moved}
    return fluxes


def _reaction(model: Model, u: Names, p: Names) -> Terms:
    terms = dict(model.reaction(_seen(model, u, OPEN, SHELTERED), p))
    for population in OPEN, SHELTERED:
        own = model.reaction(_seen(model, u, population), _met_by(model, p, population))
        terms |= {f"{name}_{population}": own[name] for name in _mosquitoes(model)}
    return terms


def _derived(model: Model, u: Names, p: Names) -> Terms:
    """Each population adds its own part of the reproduction number."""
    derived = dict(model.derived(_seen(model, u, OPEN, SHELTERED), p))
    if model.reproduction in derived:
        derived[model.reproduction] = sum(
            model.derived(_seen(model, u, each), _met_by(model, p, each))[model.reproduction]
            for each in (OPEN, SHELTERED)
        )
    return derived


def _trips(model: Model, trips: Trips) -> Trips:
    def of_both(density: Callable[[Names, Names], Floats]) -> Callable[[Names, Names], Floats]:
        return lambda u, p: density(_seen(model, u, OPEN, SHELTERED), p)

    return Trips(trips.brought, {name: of_both(density) for name, density in trips.met.items()})


@cache
def with_shelter(model: Model) -> Model:
    """Of any model with an aquatic stage. Its own fields of mosquitoes become groups."""
    sums = {name: (name,) for name in _mosquitoes(model)} | dict(model.groups)
    return replace(
        model,
        fields=_all_parts(model, model.fields),
        movement={k: how for name, how in model.movement.items() for k in _parts(model, name)},
        parameters={**model.parameters, SHELTERED: PARAMETER},
        reaction=partial(_reaction, model),
        flux=model.flux and partial(_flux, model),
        infected=_all_parts(model, model.infected),
        derived=partial(_derived, model),
        groups={name: _all_parts(model, parts) for name, parts in sums.items()},
        aquatic=_all_parts(model, model.aquatic),
        vectors=_all_parts(model, model.adults),
        trips=model.trips and _trips(model, model.trips),
        without_shelter=model,
    )


def parts_of(model: Model, name: str, p: Terms) -> dict[str, Nodal]:
    """The fields of a model that stand for one of `model.whole`, each with its share."""
    if name in model.fields:
        return {name: 1.0}
    return {f"{name}_{each}": _share(each, p[SHELTERED]) for each in (OPEN, SHELTERED)}


def split(model: Model, fields: Mapping[str, Floats], p: Terms) -> dict[str, Floats]:
    """A model's fields, from those of `model.whole`."""
    return {
        part: share * whole
        for name, whole in fields.items()
        for part, share in parts_of(model, name, p).items()
    }
