"""The key `plans`: interventions to compare with doing nothing."""

from typing import Any, Self

from pydantic import ValidationError, model_validator

from ..errors import listed
from ..text import fold
from .document import Mistake, Section, explain
from .interventions import Intervention, of_its_kind
from .measure import Measure
from .values import Several

PARAMETERS = "parameters."
"""Before a swept key, it says that a parameter is meant, even if an intervention has that key."""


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

    @property
    def keys(self) -> set[str]:
        """Those that its interventions have."""
        return {name for m in self.interventions for name, value in m if value is not None}

    @property
    def swept_parameter(self) -> str | None:
        """As typed, if what it sweeps is none of those keys. The scenario checks the name."""
        typed = next(iter(self.sweep or ()), None)
        return None if not typed or fold(typed) in self.keys else typed

    def variants(self) -> dict[str, list[Measure]]:
        """The interventions for each swept value, by "key value"; with no sweep, by ""."""
        if not self.sweep:
            return {"": self.interventions}
        if len(self.sweep) > 1:
            raise Mistake(("sweep",), "a plan sweeps one key. Make a plan for each.")
        ((typed, values),) = self.sweep.items()
        key = fold(typed)
        if self.swept_parameter:
            return {label: self.interventions for label in self.swept_values}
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

    @property
    def swept_values(self) -> dict[str, Any]:
        """Those of its `swept_parameter`, named as its variants are."""
        if not (self.sweep and (typed := self.swept_parameter)):
            return {}
        name = typed.removeprefix(PARAMETERS)
        return {f"{name} {_shown(value)}": value for value in self.sweep[typed]}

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
            measure if getattr(measure, key, None) is None else of_its_kind(_set(part, key, value))
            for measure, part in zip(self.interventions, parts, strict=True)
        ]


def _set(keys: dict[str, Any], key: str, value: Any) -> dict[str, Any]:
    """A bare number of `crews` is their count, and leaves their other keys as they are."""
    if key == "crews" and not isinstance(value, dict):
        value = keys[key] | {"count": value}
    return keys | {key: value}


def _shown(value: Any) -> object:
    """A swept value, as it stands in a plan's name."""
    if isinstance(value, dict) and value.keys() >= {"low", "high"}:
        return f"{value['low']}–{value['high']}"
    return listed(value) if isinstance(value, list) else value
