"""The models with the periods of chikungunya or Zika, which Aedes aegypti carries too."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

from .base import Model


class Periods(NamedTuple):
    """In people, in days. In the mosquito, the incubation is taken to be dengue's."""

    incubation: float
    infectious: float

    @property
    def rates(self) -> dict[str, float]:
        """By the names of their parameters."""
        return {"delta": 1 / self.incubation, "sigma": 1 / self.infectious}


# docs/diseases.md says which of these we have at second hand.
PERIODS = {
    "chikungunya": Periods(incubation=3, infectious=6),  # Manore et al. 2014.
    "zika": Periods(incubation=6.8, infectious=6),  # Fourié et al. 2018; Ferguson et al. 2016.
}


@cache
def with_disease(model: Model, disease: str) -> Model:
    """With that disease's rates as its defaults, as far as it has those parameters."""
    rates = PERIODS[disease].rates
    parameters = {
        name: replace(parameter, default=rates[name]) if name in rates else parameter
        for name, parameter in model.parameters.items()
    }
    return replace(model, parameters=parameters, is_of_dengue=False)
