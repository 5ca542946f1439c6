"""An uncertain strength."""

from math import inf
from statistics import NormalDist
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, model_validator

from ..arrays import Floats
from .document import Mistake, Number, Section
from .values import Amount, Positive

SCORE_OF_HIGH = NormalDist().inv_cdf(0.95)
NO_ROOM = 1e-100  # Keeps a divisor above 0.


class Range(Section):
    """It lies between `low` and `high` 9 times in 10, and as often above `middle` as below."""

    low: Amount
    high: Amount
    middle: Amount | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.high < self.low:
            raise Mistake(("high",), f"this is below `low`, {self.low:g}. Swap them.")
        if not self.low <= self.median <= self.high:
            raise Mistake(("middle",), "this is not between `low` and `high`. Move or remove it.")
        return self

    @property
    def median(self) -> float:
        """The middle: as stated, or else halfway."""
        return (self.low + self.high) / 2 if self.middle is None else self.middle

    def at(self, scores: Floats, most: float = inf) -> Floats:
        """The values that lie in the range where the `scores` lie in the standard normal.

        Each side of the middle is a half-normal. Its tail bends, to stay from 0 to `most`.
        """
        reach = np.where(scores < 0, self.median - self.low, self.high - self.median)
        values = self.median + reach * scores / SCORE_OF_HIGH
        inside = values.clip(self.low, self.high)
        below = _bent((inside - values).clip(0), self.low)
        above = _bent((values - inside).clip(0), most - self.high)
        return (inside - below + above).clip(0, most)  # Against rounding.


def _bent(excess: Floats, room: float) -> Floats:
    """As the excess while that is small, and never more than the room."""
    return excess / (1 + excess / max(room, NO_ROOM))


def _form(value: Any) -> str:
    return "<range>" if isinstance(value, dict | Range) else "<number>"


_Range = Annotated[Range, Tag("<range>")]
_NUMBER = Tag("<number>")
_EITHER = Discriminator(_form)

# Each is a number, or a range.
Strength = Annotated[Annotated[Amount, _NUMBER] | _Range, _EITHER]
Duration = Annotated[Annotated[Positive, _NUMBER] | _Range, _EITHER]
Share = Annotated[Annotated[Number, Field(ge=0, le=1), _NUMBER] | _Range, _EITHER]
Kill = Annotated[Annotated[Number, Field(ge=0, lt=1), _NUMBER] | _Range, _EITHER]
