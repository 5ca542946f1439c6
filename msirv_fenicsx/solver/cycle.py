"""A model's cycle of infection, as the slopes of its reaction show it.

The infected fields are those that the infectious feed, at any remove, and that feed them in turn.
A field that infection drains, such as the uninfected mosquitoes, is not among them.
"""

from collections.abc import Collection, Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..models.base import INFECTIONS, Model
from ..models.direct import infectious_fields
from .point import PointTerms

CROWD = 10.0  # People per km² in the sample state, whose other densities are below 1.


class Cycle(NamedTuple):
    """The fields that carry an infection from one person to the next."""

    infected: tuple[str, ...]
    entries: tuple[str, ...]
    """Those that a newly infected person joins."""
    origins: dict[str, str]
    """For a field of infected mosquitoes, the one that they came from."""


class _Slopes:
    """Of each field's reaction by each other, in a state with nothing special about it.

    Some fields are `absent`. A slope has a value for that state, then for it without each field.
    """

    def __init__(self, model: Model, absent: Collection[str]) -> None:
        self.point = point = PointTerms.of(model)
        self.fields = model.fields
        generator = np.random.default_rng(0)
        size = len(model.fields)
        states = generator.uniform(0.5, 1, (size, 1)) * (1 - np.eye(size, size + 1, 1))
        states[np.isin(model.fields, [*absent])] = 0
        p = {name: generator.uniform(0.2, 0.4) for name in point.coefficients}
        p |= {
            name: declared.default
            for name, declared in model.parameters.items()
            if declared.default
        }
        from_elsewhere = [*model.trips.brought, *model.trips.met] if model.trips else []
        p |= dict.fromkeys([*model.seeding, *from_elsewhere], 0.0)
        p |= model.at_rest | {"N": CROWD}
        self._value_of = point.evaluator(dict(zip(model.fields, states, strict=True)), p)

    def of(self, name: str, by: str) -> Floats:
        terms = self.point.integrals if name == INFECTIONS else self.point.reaction
        slope = self.point.slope(terms[name], by)
        values = 0.0 if slope is None else self._value_of(slope)
        return np.nan_to_num(np.broadcast_to(values, len(self.fields) + 1))

    def without(self, other: str, name: str, by: str) -> float:
        return self.of(name, by)[1 + self.fields.index(other)]

    def feeds(self, by: str, name: str) -> bool:
        return self.of(name, by)[0] > 0 and self.without(name, name, by) > 0

    def drains(self, by: str, name: str) -> bool:
        return self.of(name, by)[0] < 0 <= self.without(name, name, by)


@cache
def cycle_of(model: Model) -> Cycle | None:
    """None if infections do not depend on the infected, as in the papers' models."""
    point = PointTerms.of(model)
    infectious = [name for name in infectious_fields(model) if name in model.fields]
    if not model.counts_infections:
        return None
    infected = list(model.infected) or _on_a_cycle(model, infectious)
    slopes = _Slopes(model, infected)
    if not any(slopes.of(INFECTIONS, by)[0] for by in infected):
        return None
    people = [name for name in infected if name in model.people]
    entries = [k for k in people if point.slope(point.reaction[k], model.susceptible) is not None]
    entries += [
        k for k in people if k not in entries and _fed_by_others(slopes, k, infected, people)
    ]
    origins = _origins(slopes, [name for name in infected if name not in people], infected, model)
    return Cycle(tuple(infected), tuple(entries or infectious or infected[:1]), origins)


def _fed_by_others(slopes: _Slopes, name: str, infected: list[str], people: list[str]) -> bool:
    """By mosquitoes, as a second infection is."""
    return any(slopes.feeds(by, name) for by in infected if by not in people)


def _on_a_cycle(model: Model, infectious: list[str]) -> list[str]:
    reached = list(infectious)
    drained = {model.susceptible} if model.people else set()
    newest = infectious
    while newest:
        slopes = _Slopes(model, reached)
        others = [name for name in model.fields if name not in reached]
        drained |= {name for name in others for by in newest if slopes.drains(by, name)}
        newest = _fed(slopes, newest, (name for name in others if name not in drained))
        reached += newest

    slopes = _Slopes(model, reached)
    return _leading_to(slopes, infectious, reached)


def _fed(slopes: _Slopes, feeders: list[str], names: Iterable[str]) -> list[str]:
    return [name for name in names if any(slopes.feeds(by, name) for by in feeders)]


def _leading_to(slopes: _Slopes, ends: list[str], names: list[str]) -> list[str]:
    """Those of some fields that feed the `ends`, at any remove; and the ends."""
    kept = list(ends)
    for name in kept:  # It grows as it is read.
        kept += [by for by in names if by not in kept and slopes.feeds(by, name)]
    return kept


def _origins(
    slopes: _Slopes, mosquitoes: list[str], infected: list[str], model: Model
) -> dict[str, str]:
    """The uninfected field without which one is not fed; or else the origin of what feeds it."""
    uninfected = [name for name in model.fields if name not in (*infected, *model.people)]
    origins: dict[str, str] = {}
    for name in reversed(mosquitoes):  # From the first stage of their infection on.
        for by in infected:
            if name not in origins and by != name and slopes.feeds(by, name):
                needed = [other for other in uninfected if not slopes.without(other, name, by)]
                if origin := next((k for k in needed if slopes.drains(by, k)), origins.get(by)):
                    origins[name] = origin
    return origins
