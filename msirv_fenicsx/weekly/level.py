"""A town's level, from the cases of its last fortnight. The rule is this project's own.

verification/levels.py measures it. Its settings were chosen on one half of Brazil's towns of over
20,000 people, and FOLLOWED comes from the other half.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple, get_args

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats, Ints
from ..store.bulletins import Level
from ..text import PER
from .diagram import control_diagram, counts_in
from .forecasting.predictions import completed
from .history import History
from .quantiles import ends, quantiles_of
from .record import Record

LEVELS: tuple[Level, ...] = get_args(Level)
LIKELY = 0.8  # The chance from which cases count as rising, or as falling.
KNOWN_WEEKS = 4  # The cases of so many last weeks are the evidence for a level,
LEAST_SEEN = 0.05  # not counting a week that is less complete, as after a feed has stalled.
DISPERSION = 30  # Of a week's negative binomial count, as in the middle of a fit's prior.


class Step(NamedTuple):
    """What a fortnight needs for a level. Incidences are for each PER residents."""

    cases: int
    """So that a few cases cannot move a small town. As many must be known, and not estimated."""
    incidence: float
    """Enough alone,"""
    with_a_sign: float
    """and enough if the fortnight is above the diagram's third quartile, or rising."""


STEPS = {
    "watch": Step(cases=8, incidence=30, with_a_sign=10),
    "alert": Step(cases=15, incidence=100, with_a_sign=50),
    "epidemic": Step(cases=30, incidence=150, with_a_sign=150),
}
EPIDEMIC = 300  # Cases for each PER residents,
EPIDEMIC_WEEKS = 12  # in so many weeks.
FOLLOWED = {"normal": 0.04, "watch": 0.24, "alert": 0.45, "epidemic": 0.85}
"""The share of each level's weeks that such an epidemic followed."""


class Signs(NamedTuple):
    """Of the fortnights that end with some weeks: by week, and by place if there are several."""

    cases: Floats
    incidence: Floats
    usual: Floats
    """The third quartiles of its two weeks, added; NaN with too few earlier years."""
    rising: Floats
    """The chance that its rate is above that of the fortnight before."""


def signs_of(history: History, people: float | Floats, sundays: Sequence[date]) -> Signs:
    """They use no week after their own."""

    def weeks_back(count: int) -> list[date]:
        return [sunday - timedelta(weeks=count) for sunday in sundays]

    cases = counts_in(history, sundays) + counts_in(history, weeks_back(1))
    before = counts_in(history, weeks_back(2)) + counts_in(history, weeks_back(3))
    usual = control_diagram(history, sundays).upper + control_diagram(history, weeks_back(1)).upper
    return Signs(cases, PER * cases / people, usual, chance_of_rise(before, cases))


def chance_of_rise(before: Floats, after: Floats) -> Floats:
    """From two fortnights' counts. The log of their ratio is about normal.

    Each count gets half a case, as from Jeffreys's prior. Its log has the variance 1 / count, and
    1 / (2 DISPERSION) more for the scatter of its two weeks.
    """
    variance = 1 / (before + 0.5) + 1 / (after + 0.5) + 1 / DISPERSION
    return ndtr(np.log((after + 0.5) / (before + 0.5)) / np.sqrt(variance))


def levels(signs: Signs, known: float = np.inf) -> Ints:
    """Places in LEVELS: the highest whose step is met, with so many recent cases `known`."""
    with_a_sign = (signs.cases > signs.usual) | (signs.rising >= LIKELY)
    level = np.zeros(np.shape(signs.cases), int)
    for name, step in STEPS.items():
        needed = np.where(with_a_sign, step.with_a_sign, step.incidence)
        enough_cases = np.minimum(signs.cases, known) >= step.cases
        level[enough_cases & (signs.incidence >= needed)] = LEVELS.index(name)
    return level


@dataclass(frozen=True)
class Standing:
    """A town in its as-of week. The figures are those of `Signs`."""

    level: Level
    cases: float
    incidence: float
    usual: float
    rising: float
    interval: tuple[float, float]
    """Of `cases`, at 90%."""
    notified: float
    """Of `cases`, those that the files show. It is NaN if they show neither week."""
    known: float
    """The recent cases that the files show, which are the evidence for a level."""
    estimated_level: Level
    """What the estimate alone would give. With few known cases, `level` is lower."""


def standing(record: Record, people: float) -> Standing:
    """Over the nowcast's draws: the median fortnight, and the mean chance of a rise."""
    history = record.history
    by_draw = signs_of(completed(history, record.nowcast.draws.T), people, [history.last])
    signs = Signs(
        cases=np.median(by_draw.cases, axis=1),
        incidence=np.median(by_draw.incidence, axis=1),
        usual=np.median(by_draw.usual, axis=1),
        rising=np.mean(by_draw.rising, axis=1),
    )
    lower, upper = quantiles_of(by_draw.cases[0])[ends(90)].tolist()
    known = _known_cases(record)
    counts = history.cases[-2:]
    return Standing(
        level=LEVELS[levels(signs, known).item()],
        cases=signs.cases.item(),
        incidence=signs.incidence.item(),
        usual=signs.usual.item(),
        rising=signs.rising.item() if known else np.nan,  # With no case there is no trend.
        interval=(lower, upper),
        notified=float(np.nansum(counts)) if np.isfinite(counts).any() else np.nan,
        known=known,
        estimated_level=LEVELS[levels(signs).item()],
    )


def _known_cases(record: Record) -> float:
    """Those of the last KNOWN_WEEKS weeks that the files show anything of, and of later ones."""
    now = record.nowcast
    unseen = int(np.argmax([*(now.completeness[::-1] >= LEAST_SEEN), True]))
    return float(np.nansum(record.history.cases[-(unseen + KNOWN_WEEKS) :]))
