"""What people do, where and when. Each measure moves one of a model's controls.

A new kind is a subclass of `Measure`, entered in KINDS. It declares its keys, the `control` that it
moves, its `strengths`, and its `level`; one whose strength varies in time gives `switches` and
`mean` instead. Its sentence goes in report/measures.py.
"""

from datetime import date
from math import inf, log
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import BeforeValidator, SerializeAsAny, model_validator

from ..arrays import Floats
from ..errors import listed, suggest
from ..models import MODELS
from ..models.base import CONTROLS
from ..text import fold
from .crews import AGENT, SPRAYER, TRUCK, Team
from .document import Mistake
from .measure import ByDraw, Measure
from .methods import METHODS, Evidence
from .ranges import Duration, Kill, Range, Share, Strength
from .values import Heads, unit
from .visited import Visited, fading

MOST_KILL = 0.999  # To kill all would take an infinite rate.
WEARING_OFF = Range(low=15, middle=30, high=90)
"""The days in which half of the breeding sites come back, or a larvicide loses half of its
strength. An assumption: agents are meant to return every two months."""


def _folded(text: Any) -> str:
    return fold(str(text))


class Vaccination(Measure):
    """A share of the people a day, or a stock of doses spread evenly over the dates.

    By default one dose goes to each of the susceptible, and acts at once with the model's efficacy.
    """

    kind: Literal["vaccination"]
    rate: Strength | None = unit("1/day", default=None)
    doses: Heads | None = unit("doses", default=None)
    to: Annotated[Literal["susceptible", "everyone"], BeforeValidator(_folded)] | None = None
    doses_each: int | None = unit("doses a person", default=None, ge=1, le=10)
    delay: int | None = unit("days", default=None, ge=0, le=3650)
    efficacy: Share | None = unit("share", default=None)
    control: ClassVar[str] = "vaccination"
    strengths: ClassVar = {"rate": inf, "efficacy": 1}

    @model_validator(mode="after")
    def _rate_or_doses(self) -> Self:
        if (self.rate is None) == (self.doses is None):
            raise ValueError("give either `rate`, or `doses` with `end`.")
        if self.doses is not None and not self.end:
            raise Mistake(("doses",), "add `end`, the last day of the campaign.")
        return self

    @property
    def immediate(self) -> bool:
        """Whether each dose turns one of the susceptible into one of the vaccinated, at once."""
        waits_or_wastes = self.delay or self.to == "everyone" or (self.doses_each or 1) > 1
        return not waits_or_wastes and self.efficacy is None

    @property
    def evidence(self) -> Evidence:
        """The model's own efficacy is a trial's too."""
        tried = self.efficacy is None or self.by_method("efficacy")
        return Evidence.CASES if tried else Evidence.NONE

    @property
    def transfer(self) -> None:
        """An efficacy is against cases already."""
        return None

    def level(self) -> ByDraw:
        """The rate that gives a stock of doses is found during the run."""
        return self.strength("rate")

    def switches(self, origin: date, days: int) -> list[float]:
        return [edge + wait for edge in self.span(origin) for wait in (0, self.delay or 0)]


class Pulsed(Measure):
    """A measure that acts once, or `every` so many days."""

    every: int | None = unit("days", default=None, ge=1)

    @model_validator(mode="after")
    def _repeats(self) -> Self:
        if self.end and self.is_one_pulse and self.end != self.start:
            raise Mistake(("end",), "add `every`, the days between pulses, or remove `end`.")
        return self

    @property
    def is_one_pulse(self) -> bool:
        """Whether it is all done on its first day."""
        return not self.every

    def span(self, origin: date) -> tuple[float, float]:
        first, last = super().span(origin)
        return first, first + 1 if self.is_one_pulse else last

    def pulses(self, origin: date, days: int) -> list[float]:
        """The mornings on which it acts, before day `days`."""
        first, last = self.span(origin)
        return np.arange(first, min(last, days), self.every).tolist()


class _Insecticide(Visited, Pulsed):
    """Rounds of spraying, each of which fades."""

    kind: Literal["spraying"]
    control: ClassVar[str] = "adult_mortality"

    @property
    def is_one_pulse(self) -> bool:
        return not (self.every or self.by_visits)

    def switches(self, origin: date, days: int) -> list[float]:
        return super().switches(origin, days) if self.by_visits else self.pulses(origin, days)


class Spraying(_Insecticide):
    """Pulses that each kill the share `kill` of adults, with an effect that fades."""

    kill: Kill = unit("share")
    half_life: Duration = unit("days", default=2.0)
    strengths: ClassVar = {"kill": MOST_KILL, "half_life": inf}
    usual_team: ClassVar[Team] = TRUCK

    def weakened(self, coverage: Floats) -> Floats:
        kill = np.reshape(self.strength("kill"), (-1, 1))
        in_full = np.log1p(-kill)
        left = np.array(coverage, dtype=float)
        return np.divide(np.log1p(-kill * coverage), in_full, out=left, where=kill > 0)

    def mean(self, origin: date, t0: float, t1: float) -> ByDraw:
        """Each pulse adds a mortality whose integral is −ln(1 − kill)."""
        half_life = self.strength("half_life")
        ages = t0 - np.array(self.pulses(origin, int(t0) + 1))
        remaining = np.exp2(-np.divide.outer(ages[ages >= 0], half_life)).sum(axis=0)
        spent = -np.expm1(-log(2) * (t1 - t0) / half_life)
        return -np.log(1 - self.strength("kill")) * remaining * spent / (t1 - t0)


class ResidualSpraying(_Insecticide):
    """A coat on the walls, which adds `rate` to the adults' mortality. A new one replaces it."""

    rate: Strength = unit("1/day")
    half_life: Duration = unit("days")
    strengths: ClassVar = {"rate": inf, "half_life": inf}
    usual_team: ClassVar[Team] = SPRAYER

    def level(self) -> ByDraw:
        return self.strength("rate")

    def mean(self, origin: date, t0: float, t1: float) -> ByDraw:
        if not (coats := self.pulses(origin, int(t0) + 1)):
            return 0.0
        return self.level() * fading(self.strength("half_life"), t0 - coats[-1], t1 - coats[-1])


class _WithinADay(Pulsed):
    """Each pulse lasts a day, at the measure's `level`."""

    def switches(self, origin: date, days: int) -> list[float]:
        if not self.every:
            return super().switches(origin, days)
        return [day + edge for day in self.pulses(origin, days) for edge in (0, 1)]

    def mean(self, origin: date, t0: float, t1: float) -> ByDraw:
        first, last = self.span(origin)
        acting = first <= t0 < last and (t0 - first) % (self.every or 1) < 1
        return self.level() if acting else 0.0


class Release(_WithinADay):
    """Females that carry Wolbachia, set free within a day."""

    kind: Literal["release"]
    per_person: Strength = unit("females a resident")
    control: ClassVar[str] = "release"
    strengths: ClassVar = {"per_person": inf}

    @property
    def evidence(self) -> Evidence:
        """The model's `blocking` is that of the trials of wMel."""
        return Evidence.CASES

    def level(self) -> ByDraw:
        return self.strength("per_person")


class _AtBreedingSites(Visited):
    """With no crews it is kept up from `start` to `end`. The work of crews wears off."""

    usual_team: ClassVar[Team] = AGENT

    @model_validator(mode="before")
    @classmethod
    def _wears_off(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("crews") and data.get("half_life") is None:
            return data | {"half_life": WEARING_OFF}
        return data

    @model_validator(mode="after")
    def _kept_up_without_crews(self) -> Self:
        for key in "every", "half_life":
            if getattr(self, key) and not self.crews:
                why = "this goes with `crews`. With none, the measure is kept up until `end`."
                raise Mistake((key,), why)
        return self


class Larvicide(_AtBreedingSites):
    """Extra deaths in the water."""

    kind: Literal["larvicide"]
    rate: Strength = unit("1/day")
    control: ClassVar[str] = "larval_mortality"
    strengths: ClassVar = {"rate": inf, "half_life": inf}

    def level(self) -> ByDraw:
        return self.strength("rate")


class ContainerRemoval(_AtBreedingSites):
    """A share of the breeding sites is gone."""

    kind: Literal["container_removal"]
    share: Share = unit("share")
    control: ClassVar[str] = "habitat"
    strengths: ClassVar = {"share": 1, "half_life": inf}

    def level(self) -> ByDraw:
        return self.strength("share")


class Source(Measure):
    """A source of adult mosquitoes, such as a scrapyard, or a sink, such as traps."""

    emergence: Strength | None = unit("adults/km²/day", default=None)
    mortality: Strength | None = unit("1/day", default=None)
    strengths: ClassVar = {"emergence": inf, "mortality": inf}

    @model_validator(mode="after")
    def _source_or_sink(self) -> Self:
        if (self.emergence is None) == (self.mortality is None):
            raise ValueError("give either `emergence`, for a source, or `mortality`, for a sink.")
        if self.method:
            raise Mistake(("method",), "a source has none. Move this to `interventions`.")
        return self

    @property
    def control(self) -> str:
        return "adult_mortality" if self.emergence is None else "emergence"

    @property
    def transfer(self) -> None:
        """It is a part of the town, and no claim."""
        return None

    def level(self) -> ByDraw:
        return self.strength("mortality" if self.emergence is None else "emergence")


class OwnControl(_WithinADay):
    """A control that a model declares for itself, which `kind` names, at the strength `amount`.

    It is kept up from `start` to `end`; or with `every`, for one day in so many.
    """

    kind: str
    amount: Strength
    strengths: ClassVar = {"amount": inf}

    @property
    def control(self) -> str:
        return self.kind

    @property
    def is_one_pulse(self) -> bool:
        return False

    def level(self) -> ByDraw:
        return self.strength("amount")


KINDS: dict[str, type[Measure]] = {
    "vaccination": Vaccination,
    "spraying": Spraying,
    "larvicide": Larvicide,
    "container_removal": ContainerRemoval,
    "release": Release,
}


def _with_its_method(data: dict[str, Any]) -> dict[str, Any]:
    """An intervention's keys, over those that its `method` gives."""
    name = _folded(data["method"]).replace(" ", "_").replace("-", "_")
    if name not in METHODS:
        raise Mistake(("method",), f"unknown method. {suggest(name, METHODS)}")
    method = METHODS[name]
    if _folded(data.get("kind") or method.kind) != method.kind:
        mend = f"Write `kind: {method.kind}`, or name another method."
        raise Mistake(("method",), f"{name} is no {data['kind']}. {mend}")
    stated = {key: value for key, value in data.items() if value is not None}
    return {**method.keys, **stated, "kind": method.kind, "method": name}


def _refuse_visits(data: dict[str, Any], kind: str) -> None:
    able = listed(name for name, each in KINDS.items() if issubclass(each, Visited))
    for key in "crews", "around_cases", "cost_per":
        if data.get(key) is not None and data[key] != "resident":
            raise Mistake((key,), f"this is for {able}, not {kind}. Remove it.")


def of_its_kind(data: Any) -> Any:
    """An intervention, checked as the class that its `kind` names."""
    if not isinstance(data, dict):
        return data
    data = {key.lower(): value for key, value in data.items()}
    if data.get("method") is not None:
        data = _with_its_method(data)
    if not data.get("kind"):
        raise ValueError(f"add `kind`, one of {listed(KINDS)}.")
    kind = fold(str(data["kind"]))
    if kind in KINDS and not issubclass(KINDS[kind], Visited):
        _refuse_visits(data, kind)
    if kind == "spraying" and data.get("rate") is not None:
        if data.get("kill") is not None:
            raise ValueError("give either `kill`, for a fog, or `rate`, for a residual spray.")
        return ResidualSpraying.model_validate({**data, "kind": kind})
    if kind in KINDS:
        return KINDS[kind].model_validate({**data, "kind": kind})
    controls = (name for model in MODELS.values() for name in model.controls)
    declared = {fold(name): name for name in controls if name not in {*CONTROLS, *KINDS}}
    if kind not in declared:
        raise Mistake(("kind",), f"unknown kind. {suggest(kind, [*KINDS, *declared.values()])}")
    _refuse_visits(data, kind)
    return OwnControl.model_validate({**data, "kind": declared[kind]})


Intervention = Annotated[SerializeAsAny[Measure], BeforeValidator(of_its_kind)]
