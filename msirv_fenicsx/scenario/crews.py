"""The key `crews`: who does a measure's work, and how fast. docs/crews.md explains it."""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from ..errors import listed
from ..text import fold
from .document import Day, Mistake, Section
from .ranges import Duration, Range
from .values import unit

EXPECTED_CASES = "expected_cases"
RECENT_CASES = "recent_cases"
BEST = "best"
"""The order that `target` chooses. Until it has, the crews go by the expected cases."""
RULES = EXPECTED_CASES, RECENT_CASES
"""The orders that rank the regions, each by its cases for each resident."""
WORKING_DAYS = 5
RESIDENTS_PER_PREMISES = "residents_per_premises"
USUAL_RESIDENTS = 2.8
"""To a home. An assumption, near Brazil's census of 2022."""


class Team(NamedTuple):
    """A kind of crew, and the premises that one treats in a working day."""

    name: str
    output: Range


# FUNASA's manual of 2001 gives an agent's output, which we have from a summary of it.
AGENT = Team("agent", Range(low=20, high=25))
# These three are assumptions.
TRUCK = Team("truck", Range(low=1000, middle=2000, high=3000))
BACKPACK_TEAM = Team("backpack team", Range(low=100, middle=150, high=200))
SPRAYER = Team("sprayer", Range(low=8, middle=15, high=25))


def _rule_or_regions(order: Any) -> Any:
    """A lone word is a rule, and so that a slip in one shows, a lone region needs brackets."""
    if order and isinstance(order, list | tuple) and all(isinstance(k, str | int) for k in order):
        return [*map(str, order)]
    rule = fold(str(order)).replace(" ", "_").replace("-", "_")
    if rule not in (*RULES, BEST):
        raise ValueError(
            f"write one of {listed([*RULES, BEST])}, or a list of regions in brackets."
        )
    return rule


class Crews(Section):
    """So many teams, which work from Monday on, and take the regions in turn."""

    count: int = unit("crews", ge=1, le=1_000_000)
    premises_a_day: Duration = unit("premises a crew")
    days_a_week: int = unit("days", default=WORKING_DAYS, ge=1, le=7)
    order: Annotated[Any, BeforeValidator(_rule_or_regions)] = EXPECTED_CASES
    calendar: dict[Day, dict[str, Annotated[int, Field(ge=0)]]] | None = None
    """For each working day, the crews in each region. It takes the place of the order."""
    _ranking: Sequence[str] | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if isinstance(self.premises_a_day, Range) and not self.premises_a_day.low:
            raise Mistake(("premises_a_day", "low"), "this should be greater than 0.")
        folded = [*map(fold, self.listed)]
        if twice := [name for name in self.listed if folded.count(fold(name)) > 1]:
            mend = "Name it once; `every` repeats the round."
            raise Mistake(("order",), f"'{twice[0]}' is named twice. {mend}")
        for day, crews in (self.calendar or {}).items():
            keys = "calendar", day.isoformat()
            if (sent := sum(crews.values())) > self.count:
                raise Mistake(keys, f"this sends {sent} crews of {self.count}. Raise `count`.")
            if sent and day.weekday() >= self.days_a_week:
                raise Mistake(keys, "this is no working day. Raise `days_a_week`, or move it.")
        return self

    @property
    def named(self) -> dict[str, list[str]]:
        """The regions under each of its keys."""
        in_calendar = [name for crews in (self.calendar or {}).values() for name in crews]
        return {"order": self.listed, "calendar": in_calendar}

    @property
    def rule(self) -> str | None:
        """One of RULES, or BEST; or None if the order is a list of regions."""
        return self.order if isinstance(self.order, str) else None

    @property
    def listed(self) -> list[str]:
        """The regions that the order names."""
        return [] if self.rule else self.order

    @property
    def route(self) -> Sequence[str] | None:
        """The regions from the first; None for a rule that has not `ranked` them."""
        return self.listed or self._ranking

    @property
    def output(self) -> float:
        """The premises that one crew treats in a day: the number, or the middle of its range."""
        stated = self.premises_a_day
        return stated.median if isinstance(stated, Range) else stated

    def ranked(self, regions: Sequence[str]) -> Self:
        """With the order that its rule gives."""
        crews = self.model_copy()
        crews._ranking = tuple(regions)
        return crews
