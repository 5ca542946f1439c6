"""Weather as any scenario gives it: a number, twelve monthly means, or files."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import ValidationInfo

from ..arrays import Floats
from .document import File, Number, Section
from .values import Columns, Several


class WeatherFiles(Section):
    """Weather from files."""

    file: Several[File]
    column: str | None = None
    columns: Columns | None = None


class _Means(Section):
    values: list[Number]


def _is_number(value: Any) -> bool:
    return not isinstance(value, str) or not value.strip("0123456789+-.,eE ")


def weather_from(value: Any, info: ValidationInfo) -> float | list[float] | WeatherFiles:
    """The checked value of the key `temperature` or `rainfall`."""
    items = value if isinstance(value, list) else [value]
    if isinstance(value, dict) or not all(map(_is_number, items)):
        files = value if isinstance(value, dict) else {"file": value}
        return WeatherFiles.model_validate(files, context=info.context)
    means = _Means(values=items).values
    if len(means) not in (1, 12):
        raise ValueError(f"there are {len(means)} numbers. Give 12 monthly means, or one number.")
    low, high = (-50, 60) if info.field_name == "temperature" else (0, 100)
    if not low <= min(means) <= max(means) <= high:
        how = "°C" if low else "mm a day; divide a month's total by its days"
        raise ValueError(f"give values from {low} up, and less than or equal to {high}, in {how}.")
    return means if len(means) == 12 else means[0]


def between_months(means: Sequence[float], first: int, edges: Floats, at: Floats) -> Floats:
    """Monthly means, joined by straight lines from the middle of one month to the next.

    `edges` are the times at which the months begin, from month `first`, with 0 for a January.
    """
    values = np.array(means)[(first + np.arange(len(edges) - 1)) % 12]
    return np.interp(at, (edges[:-1] + edges[1:]) / 2, values)
