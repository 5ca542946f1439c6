"""The key `domain.mesh_size`: one side for all triangles, or the sides of a graded mesh."""

from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from .document import Mistake, Section
from .values import Amount, Points, Positive, Several, unit

MARGIN = 0.5
"""Km. A Wolbachia front went so far in 2.5 years in Cairns (Schmidt et al. 2017)."""


class Place(Section):
    """Some `regions`, or `radius` km about the points `near`."""

    regions: Several[str] | None = None
    near: Points | None = None
    radius: Positive | None = unit("km", default=None)

    @model_validator(mode="after")
    def _regions_or_discs(self) -> Self:
        if (self.regions is None) == (self.near is None):
            raise ValueError("give either `regions`, or `near` with `radius`.")
        if (self.near is None) != (self.radius is None):
            raise ValueError("`near` and `radius` go together. Add the missing one.")
        return self


class GradedSize(Section):
    """Triangles are `finest` at borders, and within `margin` of the rims of the places `around`."""

    finest: Positive = unit("km")
    coarsest: Positive = unit("km")
    margin: Amount = unit("km", default=MARGIN)
    around: list[Place] = Field(default_factory=list)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.finest > self.coarsest:
            raise Mistake(("finest",), f"this is above `coarsest`, {self.coarsest:g}. Swap them.")
        return self

    @property
    def states_places(self) -> bool:
        """Whether the scenario gives `around` itself."""
        return "around" in self.model_fields_set

    def default_to(self, sections: Iterable[Section]) -> None:
        """Unless `around` is stated, fill it with the places of some outbreaks and measures.

        A scenario that a job writes then states them, and so has this mesh whatever its measures.
        """
        if self.states_places:
            return
        for section in sections:
            keys = {key: value for key, value in section if key in Place.model_fields and value}
            if keys and (place := Place.model_validate(keys)) not in self.around:
                self.around.append(place)


def _form(value: Any) -> str:
    return "<graded>" if isinstance(value, dict | GradedSize) else "<uniform>"


MeshSize = Annotated[
    Annotated[Positive, Tag("<uniform>")] | Annotated[GradedSize, Tag("<graded>")],
    Discriminator(_form),
]
"""Errors leave out a tag in angle brackets when they name the key."""
