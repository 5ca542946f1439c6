"""What a run's page and its command both say. This file loads without Matplotlib."""

from collections.abc import Mapping
from typing import Any

from ..language import tr
from .words import Tile, key_numbers, people, ratio

MOST_FINALS = 6


def run_numbers(city: Mapping[str, Any]) -> list[Tile]:
    """The figures that lead, from a run's summary."""
    numbers: list[Tile]
    if "final" in city:  # The model has no people.
        finals = [*city["final"].items()][:MOST_FINALS]
        numbers = [(people(heads), tr("{what} at the end", what=name)) for name, heads in finals]
    else:
        numbers = key_numbers(city)
    if city.get("threshold") is not None:
        meaning = tr("is the first day's threshold, with movement")
        numbers.append((ratio(city["threshold"]), meaning))
    return numbers


def path_in_words(path: str) -> str:
    """Of `Stepper.path`."""
    if path == "compiled":
        return tr("The steps were taken by compiled loops.")
    return tr("The steps were assembled by DOLFINx, and solved by PETSc.")
