"""What `gradient` found. This file loads without the solver."""

from dataclasses import dataclass
from datetime import date

from ..arrays import Floats


@dataclass(frozen=True)
class Gradient:
    """A total at a run's end, and its derivatives. A table is by week and region."""

    value: float
    parameters: dict[str, float]
    """By each parameter, as it rises by the same amount everywhere and on every day."""
    fields: dict[str, Floats]
    """By each parameter but the diffusivities, at each of the `points` alone."""
    controls: dict[str, Floats]
    """A table for each of the model's controls."""
    measures: list[Floats]
    """A table for each of the scenario's `interventions`: by its main strength, there and then."""
    one_mosquito: Floats
    """A table of what one more adult mosquito adds, of the kind that is found there."""
    weeks: list[date]
    """Their Sundays."""
    regions: tuple[str, ...]
    points: Floats
    """The mesh's nodes, in km. Under MPI only the first rank has these and the `fields`."""
