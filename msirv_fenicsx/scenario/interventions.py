"""What people do, where and when. Each measure moves one of a model's controls.

Times are days since the scenario's start. A measure lasts from the morning of `start` to the
night of `end`.

A new kind is a subclass of `Measure`, entered in KINDS. It declares its keys, the `control` that it
moves, its `strengths`, and its `level`; one whose strength varies in time gives `switches` and
`mean` instead. Its sentence goes in report/measures.py.
"""

from collections.abc import Mapping
from datetime import date
from math import inf, log
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import (
    BeforeValidator,
    Field,
    SerializeAsAny,
    SerializerFunctionWrapHandler,
    ValidationError,
    model_serializer,
    model_validator,
)

from ..arrays import Floats
from ..errors import listed, suggest
from ..models import MODELS
from ..models.base import CONTROLS
from ..text import fold
from .document import Day, Mistake, Number, Section, explain
from .methods import METHODS
from .ranges import Duration, Kill, Range, Share, Strength
from .values import Amount, Heads, Points, Positive, Several, unit

ByDraw = float | Floats
"""One number, or one for each draw."""
MOST_KILL = 0.999  # To kill all would take an infinite rate.


class Measure(Section):
    """The place is `regions`, or `radius` km about the points `near`, or else the whole city."""

    strengths: ClassVar[Mapping[str, float]] = {}
    """The keys that may be a range, each with the most that it can reach."""

    method: str | None = None
    start: Day | None = None
    end: Day | None = None
    regions: Several[str] | None = None
    near: Points | None = None
    radius: Positive | None = unit("km", default=None)
    coverage: dict[str, Annotated[Number, Field(ge=0, le=1)]] | None = None
    """By region: the share of its strength and cost that applies. One not named has none."""
    cost: Amount | None = unit("for each resident reached, or each dose", default=None)

    @model_validator(mode="after")
    def _one_place_and_time(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise Mistake(("end",), f"this is before the start, {self.start}. Correct one.")
        if self.regions and self.near:
            raise Mistake(("near",), "give either `regions` or `near`, not both.")
        if (self.near is None) != (self.radius is None):
            raise ValueError("`near` and `radius` go together. Add the missing one.")
        return self

    @model_validator(mode="after")
    def _possible_ranges(self) -> Self:
        for key, doubted in self.ranges.items():
            if doubted.high > (most := self.strengths[key]):
                raise Mistake((key, "high"), f"this is a share. Keep it within {most:g}.")
        return self

    @model_serializer(mode="wrap")
    def _as_typed(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Without the keys that its method gives."""
        return {key: value for key, value in dump(self).items() if not self.by_method(key)}

    def by_method(self, key: str) -> bool:
        """Whether a key has the value that the measure's method gives it."""
        given = METHODS[self.method].keys if self.method else {}
        return key in given and getattr(self, key) == given[key]

    @property
    def ranges(self) -> dict[str, Range]:
        """The strengths that are uncertain."""
        return {key: value for key, value in self if isinstance(value, Range)}

    def unknown(self, key: str) -> str:
        """The name of what a range stands for. All measures that share it draw alike."""
        return f"{self.method if self.by_method(key) else self.control}.{key}"

    def drawn(self, scores: Mapping[str, Floats]) -> Self:
        """With a value for each draw in place of each range whose unknown has normal `scores`."""
        values = {
            key: doubted.at(scores[self.unknown(key)], self.strengths[key])
            for key, doubted in self.ranges.items()
            if self.unknown(key) in scores
        }
        return self.model_copy(update=values) if values else self

    def at_middle(self) -> Self:
        """With no uncertainty left."""
        return self.model_copy(update={key: self.strength(key) for key in self.ranges})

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
        if self.end and not self.every and self.end != self.start:
            raise Mistake(("end",), "add `every`, the days between pulses, or remove `end`.")
        return self

    def span(self, origin: date) -> tuple[float, float]:
        first, last = super().span(origin)
        return first, last if self.every else first + 1

    def pulses(self, origin: date, days: int) -> list[float]:
        """The mornings on which it acts, before day `days`."""
        first, last = self.span(origin)
        return np.arange(first, min(last, days), self.every).tolist()


class Spraying(Pulsed):
    """Pulses that each kill the share `kill` of adults, with an effect that fades."""

    kind: Literal["spraying"]
    kill: Kill = unit("share")
    half_life: Duration = unit("days", default=2.0)
    control: ClassVar[str] = "adult_mortality"
    strengths: ClassVar = {"kill": MOST_KILL, "half_life": inf}

    @model_validator(mode="after")
    def _lasts(self) -> Self:
        if isinstance(self.half_life, Range) and not self.half_life.low:
            raise Mistake(("half_life", "low"), "this should be greater than 0.")
        return self

    def weakened(self, coverage: Floats) -> Floats:
        kill = np.reshape(self.strength("kill"), (-1, 1))
        in_full = np.log1p(-kill)
        left = np.array(coverage, dtype=float)
        return np.divide(np.log1p(-kill * coverage), in_full, out=left, where=kill > 0)

    def switches(self, origin: date, days: int) -> list[float]:
        return self.pulses(origin, days)

    def mean(self, origin: date, t0: float, t1: float) -> ByDraw:
        """Each pulse adds a mortality whose integral is −ln(1 − kill)."""
        half_life = self.strength("half_life")
        ages = t0 - np.array(self.pulses(origin, int(t0) + 1))
        remaining = np.exp2(-np.divide.outer(ages[ages >= 0], half_life)).sum(axis=0)
        spent = -np.expm1(-log(2) * (t1 - t0) / half_life)
        return -np.log(1 - self.strength("kill")) * remaining * spent / (t1 - t0)


class Release(Pulsed):
    """Females that carry Wolbachia, set free within a day."""

    kind: Literal["release"]
    per_person: Strength = unit("females a resident")
    control: ClassVar[str] = "release"
    strengths: ClassVar = {"per_person": inf}

    def switches(self, origin: date, days: int) -> list[float]:
        return [day + edge for day in self.pulses(origin, days) for edge in (0, 1)]

    def mean(self, origin: date, t0: float, t1: float) -> ByDraw:
        first, last = self.span(origin)
        releasing = first <= t0 < last and (t0 - first) % (self.every or 1) < 1
        return self.strength("per_person") if releasing else 0.0


class Larvicide(Measure):
    """Extra deaths in the water."""

    kind: Literal["larvicide"]
    rate: Strength = unit("1/day")
    control: ClassVar[str] = "larval_mortality"
    strengths: ClassVar = {"rate": inf}

    def level(self) -> ByDraw:
        return self.strength("rate")


class ContainerRemoval(Measure):
    """A share of the breeding sites is gone."""

    kind: Literal["container_removal"]
    share: Share = unit("share")
    control: ClassVar[str] = "habitat"
    strengths: ClassVar = {"share": 1}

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

    def level(self) -> ByDraw:
        return self.strength("mortality" if self.emergence is None else "emergence")


class OwnControl(Measure):
    """A control that a model declares for itself, which `kind` names, at the strength `amount`."""

    kind: str
    amount: Strength
    strengths: ClassVar = {"amount": inf}

    @property
    def control(self) -> str:
        return self.kind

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
    if kind in KINDS:
        return KINDS[kind].model_validate({**data, "kind": kind})
    controls = (name for model in MODELS.values() for name in model.controls)
    declared = {fold(name): name for name in controls if name not in {*CONTROLS, *KINDS}}
    if kind not in declared:
        raise Mistake(("kind",), f"unknown kind. {suggest(kind, [*KINDS, *declared.values()])}")
    return OwnControl.model_validate({**data, "kind": declared[kind]})


Intervention = Annotated[SerializeAsAny[Measure], BeforeValidator(of_its_kind)]


class Plan(Section):
    """Interventions to compare with doing nothing, once for each value of `sweep`."""

    interventions: Several[Intervention]
    sweep: dict[str, Several[Any]] | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_list(cls, data: Any) -> Any:
        lone = isinstance(data, dict) and {"kind", "method"} & {*map(fold, data)}
        return {"interventions": data} if lone or isinstance(data, list) else data

    @model_validator(mode="after")
    def _sweepable(self) -> Self:
        self.variants()
        return self

    def variants(self) -> dict[str, list[Measure]]:
        """The interventions for each swept value, by "key value"; with no sweep, by ""."""
        if not self.sweep:
            return {"": self.interventions}
        if len(self.sweep) > 1:
            raise Mistake(("sweep",), "a plan sweeps one key. Make a plan for each.")
        ((typed, values),) = self.sweep.items()
        given = {name for m in self.interventions for name, value in m if value is not None}
        key = fold(typed)
        if key not in given:
            raise Mistake(("sweep", typed), f"no intervention has it. {suggest(key, given)}")
        variants = {}
        for value in values:
            shown = _shown(value)
            try:
                variants[f"{key} {shown}"] = self._with(key, "" if value is None else value)
            except ValidationError as error:
                _, why = explain(error.errors()[0])
                raise Mistake(("sweep", typed), f"'{shown}' does not fit: {why}") from None
            except Mistake as why:
                raise Mistake(("sweep", typed), f"'{shown}' does not fit: {why}") from None
        return variants

    def _with(self, key: str, value: Any) -> list[Measure]:
        """A new `start` moves the whole plan, ends and all; another key is set where it occurs."""
        parts = [measure.model_dump(exclude_none=True) for measure in self.interventions]
        if key == "start":
            first = min(part["start"] for part in parts if "start" in part)
            shift = Measure(start=value).start - first
            for part in parts:
                part |= {edge: part[edge] + shift for edge in ("start", "end") if edge in part}
            return [of_its_kind(part) for part in parts]
        return [
            measure if getattr(measure, key, None) is None else of_its_kind(part | {key: value})
            for measure, part in zip(self.interventions, parts, strict=True)
        ]


def _shown(value: Any) -> object:
    """A swept value, as it stands in a plan's name."""
    if isinstance(value, dict) and value.keys() >= {"low", "high"}:
        return f"{value['low']}–{value['high']}"
    return listed(value) if isinstance(value, list) else value
