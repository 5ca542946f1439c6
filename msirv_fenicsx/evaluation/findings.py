"""What an evaluation found: of one measure, and of all."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Any, NamedTuple

from ..arrays import Floats
from ..scenario.measure import Measure
from .actions import Action
from .design import Design
from .estimate import Estimate


class Verdict(StrEnum):
    """The values are those of evaluation.csv. The last four come with no estimate."""

    FEWER = "fewer"
    MORE = "more"
    EXCLUDES_PREDICTION = "excludes_prediction"
    CANNOT_TELL = "cannot_tell"
    WHOLE_TOWN = "whole_town"
    NO_CONTROL = "no_control"
    TOO_EARLY = "too_early"
    NO_COUNTS = "no_counts"


class Curves(NamedTuple):
    """The treated regions' counts, from some weeks before the work. NaN is a gap."""

    weeks: list[date]
    observed: Floats
    expected: Floats
    by_cohort: Floats
    """Each cohort's part of that, by week from the start of the work."""


class Prediction(NamedTuple):
    """The ratio by the equations, with its 90% interval; and the counts, along the `Curves`."""

    lower: float
    median: float
    upper: float
    weekly: Floats


class Judged(NamedTuple):
    """A measure that could be set against controls."""

    design: Design
    estimate: Estimate
    curves: Curves
    first_day: date
    last_day: date
    """Of the weeks that were judged."""
    final_day: date
    """The last that will be judged, once it is counted."""
    neighbours_serve: bool
    """Whether regions beside the treated ones had to be controls."""


@dataclass(frozen=True, eq=False)
class Finding:
    """One of `judged` and `obstacle` is None."""

    action: Action
    judged: Judged | None = None
    obstacle: Verdict | None = None
    alongside: Sequence[Action] = ()
    """The other measures that acted in its regions, in the weeks that it is judged on."""
    prediction: Prediction | None = None
    why_no_prediction: str = ""

    @property
    def measures(self) -> list[Measure]:
        """All that the equations know of what acted there, each once."""
        known = [m for action in (self.action, *self.alongside) for m in action.measures]
        return [measure for k, measure in enumerate(known) if measure not in known[:k]]

    @property
    def excludes_prediction(self) -> bool:
        """Whether the equations predicted a fall, and the counts rule out one so large."""
        if not (self.judged and self.prediction):
            return False
        return self.prediction.median < min(self.judged.estimate.lower, 1)

    @property
    def verdict(self) -> Verdict:
        if not self.judged:
            assert self.obstacle
            return self.obstacle
        if self.judged.estimate.upper < 1:
            return Verdict.FEWER
        if self.judged.estimate.lower > 1:
            return Verdict.MORE
        return Verdict.EXCLUDES_PREDICTION if self.excludes_prediction else Verdict.CANNOT_TELL

    def row(self, unit: str) -> dict[str, Any]:
        """That of evaluation.csv, where the counts are of this unit. None is an empty cell."""
        judged = self.judged
        found = judged and judged.estimate
        predicted = self.prediction
        return {
            "measure": self.action.name,
            "ratio": found and found.contrast.ratio,
            "ratio_lower_90": found and found.lower,
            "ratio_upper_90": found and found.upper,
            "verdict": self.verdict.value,
            "outcome": unit,
            "start": self.action.first,
            "first_day": judged and judged.first_day,
            "last_day": judged and judged.last_day,
            "treated_regions": len(judged.design.treated if judged else self.action.days),
            "control_regions": judged and int(judged.design.controls.sum()),
            "observed": found and round(found.contrast.observed),
            "expected": found and found.contrast.expected,
            "placebos": found and len(found.placebos),
            "detectable_ratio": found and found.detectable,
            "predicted_ratio": predicted and predicted.median,
            "predicted_ratio_lower_90": predicted and predicted.lower,
            "predicted_ratio_upper_90": predicted and predicted.upper,
        }


@dataclass(frozen=True)
class Evaluation:
    """What `evaluate` found."""

    rows: list[dict[str, Any]]
    """The rows of evaluation.csv, one for each past measure."""
    verdicts: list[str]
    """For each of them, what the data show, in words."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    language: str
