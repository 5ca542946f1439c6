"""A measure that is done from premises to premises, and so can have crews."""

from collections.abc import Mapping
from datetime import date
from math import ceil, inf, log
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from ..arrays import Floats
from ..text import fold
from .crews import BEST, Crews, Team
from .document import Mistake
from .measure import ByDraw, Measure
from .methods import METHODS
from .ranges import Duration, Range
from .values import Positive, unit

REPORTING_DELAY = 7
"""Days from a case's onset until crews hear of it, as in Cavany and others' model of Iquitos."""
OUTPUT = "premises_a_day"
WIDEST = 5  # km about a case. A greater number is in metres.


def fading(half_life: ByDraw, young: float, old: float) -> ByDraw:
    """The mean, between two ages, of what begins at 1 and halves in each `half_life`."""
    rate = log(2) / half_life
    return np.exp(-rate * young) * -np.expm1(-rate * (old - young)) / (rate * (old - young))


class Visited(Measure):
    """With no `crews`, its whole place is treated at once."""

    usual_team: ClassVar[Team]

    crews: Crews | None = None
    every: int | None = unit("days", default=None, ge=1)
    half_life: Duration | None = unit("days", default=None)
    around_cases: Positive | None = unit("km", default=None)
    delay: int | None = unit("days", default=None, ge=1, le=90)

    @classmethod
    def _team_of(cls, method: Any) -> Team:
        return (METHODS[method].team if method in METHODS else None) or cls.usual_team

    @model_validator(mode="before")
    @classmethod
    def _usual_output(cls, data: Any) -> Any:
        """A bare number of crews is their count."""
        if not isinstance(data, dict) or (crews := data.get("crews")) is None:
            return data
        crews = crews if isinstance(crews, dict) else {"count": crews}
        stated = {key.lower(): value for key, value in crews.items() if value is not None}
        return data | {"crews": {OUTPUT: cls._team_of(data.get("method")).output} | stated}

    @model_validator(mode="after")
    def _workable(self) -> Self:
        if isinstance(self.half_life, Range) and not self.half_life.low:
            raise Mistake(("half_life", "low"), "this should be greater than 0.")
        if self.around_cases and not (self.crews or "around_cases" in self._method_keys):
            raise Mistake(("around_cases",), "add `crews`, as in {count: 4}, who go to the cases.")
        if self.around_cases and self.around_cases > WIDEST:
            raise Mistake(("around_cases",), "this is in km. For 150 m, write 0.15.")
        if self.around_cases and self.every:
            raise Mistake(("every",), "crews go to each case once, as it is reported. Remove this.")
        if self.delay and not self.around_cases:
            raise Mistake(("delay",), "this goes with `around_cases`. Remove it, or move `start`.")
        if self.crews and self.around_cases and (self.crews.calendar or self.crews.rule == BEST):
            raise Mistake(
                ("crews",), "these go to the cases, so no calendar can be chosen for them."
            )
        if self.crews and self.crews.calendar:
            first, last = min(self.crews.calendar), max(self.crews.calendar)
            if not self.start or first < self.start or last > (self.end or last):
                mend = f"Give a `start` and an `end` that hold {first} to {last}."
                raise Mistake(("crews", "calendar"), f"this lies outside the dates. {mend}")
        if self.crews and self.regions:
            place = {*map(fold, self.regions)}
            if outside := [name for name in self.crews.listed if fold(name) not in place]:
                mend = "Add it to `regions`, or remove it here."
                raise Mistake(("crews", "order"), f"'{outside[0]}' is not in its place. {mend}")
        return self

    def _without_defaults(self, keys: dict[str, Any]) -> dict[str, Any]:
        """The usual output goes too, so that it follows a change of method."""
        if self.crews and self.crews.premises_a_day == self.team.output:
            keys["crews"].pop(OUTPUT, None)
        return super()._without_defaults(keys)

    @property
    def _method_keys(self) -> Mapping[str, object]:
        return METHODS[self.method].keys if self.method else {}

    @property
    def team(self) -> Team:
        """The kind of crew that does it."""
        return self._team_of(self.method)

    @property
    def by_visits(self) -> bool:
        """Whether premises are treated day by day, and not all at once."""
        return bool(self.crews or self.around_cases)

    @property
    def named_regions(self) -> list[str]:
        """With no `regions`, crews keep to those of their order."""
        return super().named_regions or (self.crews.listed if self.crews else [])

    @property
    def has_a_place(self) -> bool:
        return super().has_a_place or self.by_visits

    @property
    def is_fieldwork(self) -> bool:
        return super().is_fieldwork or self.crews is not None

    @property
    def reporting_delay(self) -> int:
        """Days from a case's onset to its report."""
        return self.delay or REPORTING_DELAY

    @property
    def output(self) -> float:
        """The premises that one crew treats in a day, at the middle of any range."""
        return self.crews.output if self.crews else self.team.output.median

    @property
    def _unknown_output(self) -> str:
        return f"{self.team.name}.{OUTPUT}"

    @property
    def unknowns(self) -> list[str]:
        uncertain = self.crews and isinstance(self.crews.premises_a_day, Range)
        return [*super().unknowns, *([self._unknown_output] if uncertain else [])]

    def with_crews(self, **keys: object) -> Self:
        """With other values for some of their keys. A rule is then yet to rank the regions."""
        assert self.crews
        return self.model_copy(
            update={"crews": Crews.model_construct(**{**dict(self.crews), **keys})}
        )

    def capacity(self, scores: Mapping[str, Floats]) -> ByDraw:
        """The premises that all its crews treat in a working day, under some draws' `scores`."""
        if not self.crews:
            return inf
        stated = self.crews.premises_a_day
        if isinstance(stated, Range) and self._unknown_output in scores and not self._settled:
            return self.crews.count * stated.at(scores[self._unknown_output])
        return self.crews.count * self.crews.output

    def rounds(self, origin: date, days: int) -> int:
        """How many fall due before day `days`."""
        first, last = self.span(origin)
        length = max(min(last, days) - first, 0)
        return ceil(length / self.every) if self.every else int(length > 0)

    def first_input(self, origin: date) -> float:
        return super().first_input(origin) - (self.reporting_delay if self.around_cases else 0)

    def switches(self, origin: date, days: int) -> list[float]:
        """Crews that follow the cases need each day's count."""
        first, last = self.span(origin)
        if not self.around_cases:
            return [first, last]
        return np.arange(max(self.first_input(origin), 0), min(last, days) + 1).tolist()
