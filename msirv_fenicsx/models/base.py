"""What a model is: ∂X/∂t = movement + reaction, for each of its fields X."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

Terms = Mapping[str, Any]
Names = SimpleNamespace
"""Fields or coefficients by name: `u.S`, `p.beta`."""

CONTROLS = {
    "vaccination": 0.0,  # share of the susceptible vaccinated, per day
    "adult_mortality": 0.0,  # extra deaths of adult mosquitoes, per day
    "larval_mortality": 0.0,  # extra deaths in the water, per day
    "habitat": 1.0,  # share of the breeding sites that remain
    "emergence": 0.0,  # adults from sources, per km² per day
}
"""The coefficients that interventions and sources move, at their values when nothing is done."""


@dataclass(frozen=True)
class Parameter:
    """A number that a scenario may set, between 0 and `most`."""

    default: float
    unit: str
    meaning: str
    most: float = float("inf")


@dataclass(frozen=True)
class Movement:
    """∇·(α ∇X), where `diffusivity` names α.

    With `mixing` it is ∇·(α N ∇(X/N)), which leaves the census density N where it is.
    """

    diffusivity: str
    mixing: bool = False


def _nothing(*_: Names) -> Terms:
    return {}


@dataclass(frozen=True, eq=False)
class Model:
    """A model's one definition. Weak forms, Jacobians, kernels and manufactured sources derive
    from `reaction`, which returns UFL; the other functions work on numbers and arrays."""

    name: str
    fields: tuple[str, ...]
    people: tuple[str, ...]
    """The fields that count people. S is among them, and they sum to the population."""
    movement: Mapping[str, Movement]
    """How each field moves; one that is left out stays put."""
    parameters: Mapping[str, Parameter]
    controls: tuple[str, ...]
    reaction: Callable[[Names, Names], Terms]
    """The reaction term of each field, and under "infections" the rate of new infections."""
    fitted: Mapping[str, tuple[float, float]]
    """The parameters that a fit frees by default, with their bounds."""
    traits: Callable[[Names], Terms] | None = None
    """Coefficients that follow from the weather; None if the model ignores weather."""
    start: Callable[[Names], Terms] = _nothing
    """Initial values where the scenario gives none; the rest are 0."""
    derived: Callable[[Names, Names], Terms] = _nothing
    """Further quantities to map, from the fields and the coefficients."""

    @property
    def settled(self) -> bool:
        """Whether people stay where the census puts them."""
        return "S" not in self.movement or self.movement["S"].mixing
