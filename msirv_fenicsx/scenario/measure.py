"""What every measure has: a place, dates, strengths that may be uncertain, and a cost.

Times are days since the scenario's start. A measure lasts from the morning of `start` to the
night of `end`.
"""

from collections.abc import Mapping
from datetime import date
from math import inf
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import (
    BeforeValidator,
    Field,
    PrivateAttr,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)
from scipy.special import ndtr

from ..arrays import Floats
from ..models.shelter import NOT_HELD_BACK
from ..text import fold
from .document import Day, Mistake, Number, Section
from .methods import METHODS, Evidence
from .ranges import Range
from .values import Amount, Points, Positive, Several, unit

ByDraw = float | Floats
"""One number, or one for each draw."""
TRANSFER = "transfer"
"""The share of its strength that a measure keeps against cases, where no trial has shown any."""
NO_TRANSFER = 0.1
FULL_TRANSFER = 0.5
"""The quantiles below which it is 0, and above which it is 1. Both are assumptions."""


def _with_underscores(text: Any) -> str:
    return fold(str(text)).replace(" ", "_").replace("-", "_")


CostUnit = Annotated[
    Literal["resident", "premises", "crew_day"], BeforeValidator(_with_underscores)
]


class Measure(Section):
    """The place is `regions`, or `radius` km about the points `near`, or else the whole city."""

    strengths: ClassVar[Mapping[str, float]] = {}
    """The keys that may be a range, each with the most that it can reach. The main one is first."""

    method: str | None = None
    start: Day | None = None
    end: Day | None = None
    regions: Several[str] | None = None
    near: Points | None = None
    radius: Positive | None = unit("km", default=None)
    coverage: dict[str, Annotated[Number, Field(ge=0, le=1)]] | None = None
    """By region: the share of its strength and cost that applies. One not named has none."""
    cost: Amount | None = unit("the scenario's currency", default=None)
    cost_per: CostUnit | None = None
    """By default each resident reached; or with `doses`, each dose."""
    _settled: bool = PrivateAttr(False)

    @model_validator(mode="after")
    def _one_place_and_time(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise Mistake(("end",), f"this is before the start, {self.start}. Correct one.")
        if self.regions and self.near:
            raise Mistake(("near",), "give either `regions` or `near`, not both.")
        if (self.near is None) != (self.radius is None):
            raise ValueError("`near` and `radius` go together. Add the missing one.")
        if self.cost_per and self.cost is None:
            raise Mistake(("cost_per",), "add `cost`, the price of each.")
        return self

    @model_validator(mode="after")
    def _possible_ranges(self) -> Self:
        for key, doubted in self.ranges.items():
            if doubted.high > (most := self.strengths[key]):
                raise Mistake((key, "high"), f"this is a share. Keep it within {most:g}.")
        return self

    @model_serializer(mode="wrap")
    def _as_typed(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return self._without_defaults(dump(self))

    def _without_defaults(self, keys: dict[str, Any]) -> dict[str, Any]:
        """Those that its method gives."""
        return {key: value for key, value in keys.items() if not self.by_method(key)}

    def by_method(self, key: str) -> bool:
        """Whether a key has the value that the measure's method gives it."""
        given = METHODS[self.method].keys if self.method else {}
        value = getattr(self, key, None)
        return key in given and not isinstance(value, np.ndarray) and value == given[key]

    @property
    def named_regions(self) -> list[str]:
        """Those that it keeps to, if it names any."""
        return self.regions or []

    @property
    def has_a_place(self) -> bool:
        """Whether it may act more in one part of the town than in another."""
        return bool(self.regions or self.near or self.coverage is not None)

    @property
    def ranges(self) -> dict[str, Range]:
        """The strengths that are uncertain."""
        return {key: value for key, value in self if isinstance(value, Range)}

    def unknown(self, key: str) -> str:
        """The name of what a range stands for. All measures that share it draw alike."""
        return f"{self.method if self.by_method(key) else self.control}.{key}"

    @property
    def unknowns(self) -> list[str]:
        """The names of all its ranges."""
        return [*map(self.unknown, self.ranges)]

    @property
    def held_back(self) -> bool:
        """Whether sheltered mosquitoes escape it."""
        return self.control not in NOT_HELD_BACK

    @property
    def is_fieldwork(self) -> bool:
        """Whether it acts on mosquitoes as a department would: by a method, or with crews."""
        return self.held_back and self.method is not None

    @property
    def evidence(self) -> Evidence:
        """That of its method. A strength of the scenario's own has none."""
        main = next(iter(self.strengths))
        return (
            METHODS[self.method].evidence if self.method and self.by_method(main) else Evidence.NONE
        )

    @property
    def transfer(self) -> str | None:
        """The name of its unknown TRANSFER, if it has one."""
        unproven = self.evidence is not Evidence.CASES and not self._settled
        return f"{self.method or self.control}.{TRANSFER}" if unproven else None

    def drawn(self, scores: Mapping[str, Floats]) -> Self:
        """With a value for each draw in place of each range whose unknown has normal `scores`."""
        values = {
            key: doubted.at(scores[self.unknown(key)], self.strengths[key])
            for key, doubted in self.ranges.items()
            if self.unknown(key) in scores
        }
        if self.transfer and self.transfer in scores:
            main = next(iter(self.strengths))
            kept = np.interp(ndtr(scores[self.transfer]), [NO_TRANSFER, FULL_TRANSFER], [0, 1])
            values[main] = values.get(main, self.strength(main)) * kept
        return self.model_copy(update=values) if values else self

    def at_middle(self) -> Self:
        """With no uncertainty left."""
        measure = self.model_copy(update={key: self.strength(key) for key in self.ranges})
        measure._settled = True
        return measure

    def strength(self, key: str) -> Any:
        """A key's number, the middle of its range, or what was `drawn`; 0 if it is not given."""
        value = getattr(self, key)
        if isinstance(value, Range):
            return value.median
        return 0.0 if value is None else value

    @property
    def control(self) -> str:
        """The coefficient that this moves."""
        raise NotImplementedError

    def span(self, origin: date) -> tuple[float, float]:
        """When it begins and ends."""
        first = (self.start - origin).days if self.start else 0
        last = (self.end - origin).days + 1 if self.end else inf
        return first, last

    def first_input(self, origin: date) -> float:
        """The first day whose events bear on what it does."""
        return self.span(origin)[0]

    def level(self) -> ByDraw:
        """Its strength while it lasts."""
        raise NotImplementedError

    def weakened(self, coverage: Floats) -> Floats:
        """The share of its effect on the control that is left at a coverage, by draw and region."""
        return coverage

    def switches(self, origin: date, days: int) -> list[float]:
        """The times at which its strength jumps."""
        return list(self.span(origin))

    def mean(self, origin: date, t0: float, t1: float) -> ByDraw:
        """Its mean strength over a step that holds no switch."""
        first, last = self.span(origin)
        return self.level() if first <= t0 < last else 0.0
