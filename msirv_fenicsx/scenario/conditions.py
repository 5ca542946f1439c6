"""The key `boundary_conditions`. docs/space.md explains it."""

from typing import Self

from pydantic import model_validator

from .document import Section
from .values import Level, unit


class BoundaryCondition(Section):
    """With `value` alone it is Dirichlet's. With `loss`, the flux out is loss (X − value)."""

    value: Level = unit("per km²", default=None)
    loss: Level = unit("km/day", default=None)
    part: str | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.value is None and self.loss is None:
            raise ValueError("give `value`, the density there, or `loss`, in km a day.")
        return self
