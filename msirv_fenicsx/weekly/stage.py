"""The Ministry of Health's stage, by the criteria of its national contingency plan of 2025.

One criterion is enough for a stage. docs/stage.md says how each is read here.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple, get_args

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats, Ints
from ..data.cases.diseases import DEFAULT
from ..data.cases.patients import Patients
from ..data.tables.column import Mask
from ..scenario.bulletin import Thresholds
from ..store.bulletins import Stage
from .diagram import Diagram, control_diagram
from .paths import Paths
from .profile import FEWEST_SHOWN, SEROTYPES
from .record import Record

STAGES: tuple[Stage, ...] = get_args(Stage)
NORMALITY, MOBILISATION, ALERT, EPIDEMIC = range(len(STAGES))
FEWEST_TESTS = 10  # In the weeks running, to judge their positivity by,
FEWEST_TYPED = 5  # and in a period, to tell its serotypes. Both are assumed.


class Criterion(NamedTuple):
    """One row of the plan's table, as judged."""

    name: str
    reached: int | None = None
    """A place in STAGES; None if it could not be judged."""
    share: tuple[float, float] | None = None
    """So many cases of so many, for a criterion that is a share."""
    lacks: str = ""
    """Why it could not be judged: "years", "weeks", "column" or "cases"."""


class Staging(NamedTuple):
    """A town's stage in its as-of week."""

    criteria: list[Criterion]
    """The incidence comes first."""
    chance_of_next: float
    """That the incidence reaches a higher stage in the coming weeks; NaN if that has no meaning."""

    @property
    def stage(self) -> Stage | None:
        """None if no criterion could be judged."""
        highest = _highest(self.criteria)
        return None if highest is None else STAGES[highest]


def _highest(criteria: Sequence[Criterion]) -> int | None:
    return max((one.reached for one in criteria if one.reached is not None), default=None)


def staging(record: Record, paths: Paths, thresholds: Thresholds, weeks_ahead: int) -> Staging:
    """The incidence is judged on the paths' medians, and its chance on each path."""
    history = record.history
    running = thresholds.weeks_running
    offsets = range(1 - 2 * running, weeks_ahead + 1)
    sundays = [history.last + timedelta(weeks=offset) for offset in offsets]
    diagram = control_diagram(history, sundays)
    draws = paths.totals_in(sundays, history)
    medians = np.median(draws, axis=0)

    recent = slice(running, 2 * running)
    if np.isnan(diagram.median[recent]).any():
        incidence = Criterion("incidence", lacks="years")
    elif np.isnan(medians[recent]).any():
        incidence = Criterion("incidence", lacks="weeks")
    else:
        incidence = Criterion("incidence", int(by_incidence(medians, diagram, running)[0]))
    criteria = [incidence, *_of_patients(record, thresholds)]

    highest = _highest(criteria)
    has_diagram = np.isfinite(diagram.median[running:]).all()
    if highest is None or highest == EPIDEMIC or incidence.lacks or not has_diagram:
        return Staging(criteria, np.nan)
    to_come = by_incidence(draws, diagram, running)[:, 1:]
    return Staging(criteria, float((to_come.max(axis=1) > highest).mean()))


def by_incidence(cases: Floats, diagram: Diagram, running: int) -> Ints:
    """The stage of each week that has 2 × `running` − 1 before it, along the last axis."""

    def windows(by_week: np.ndarray) -> np.ndarray:
        return sliding_window_view(by_week, 2 * running, axis=-1)

    above_median = windows(cases > diagram.median)
    above_quartile = windows(cases > diagram.upper)
    counts = windows(cases)
    rising = counts[..., -2:].sum(axis=-1) > counts[..., -4:-2].sum(axis=-1)
    conditions = {
        EPIDEMIC: above_quartile.all(axis=-1) & rising,
        ALERT: above_quartile[..., running:].all(axis=-1),
        MOBILISATION: above_median[..., running:].all(axis=-1),
    }
    return np.select([*conditions.values()], [*conditions], NORMALITY)


def _of_patients(record: Record, thresholds: Thresholds) -> list[Criterion]:
    """Severe forms and serotypes are dengue's alone."""
    names = ["deaths", "deaths_investigated", "positive_tests"]
    if record.cases.disease == DEFAULT:
        names = ["severe", "deaths", "deaths_of_severe", *names[1:], "serotype"]
    patients = record.cases.patients
    if not patients:
        return [Criterion(name, lacks="column") for name in names]

    last_week = record.history.last
    first = last_week - timedelta(weeks=thresholds.window - 1)
    probable = patients.between(first, record.nowcast.as_of) & ~patients.discarded
    severe = probable & (patients.severe | patients.with_warning_signs)

    def of_share(name: str, part: Mask, whole: Mask, *roles: str) -> Criterion:
        if not patients.roles.issuperset(roles):
            return Criterion(name, lacks="column")
        if patients.total(probable) < FEWEST_SHOWN or not whole.any():
            return Criterion(name, lacks="cases")
        cases = patients.total(part & probable)
        among = patients.total(whole)
        passed = sum(cases / among > limit for limit in getattr(thresholds, name))
        return Criterion(name, (NORMALITY, ALERT, EPIDEMIC)[passed], (cases, among))

    criteria = [
        of_share("severe", severe, probable, "class"),
        of_share("deaths", patients.died, probable, "outcome"),
        of_share("deaths_of_severe", patients.died, severe, "outcome", "class"),
        of_share("deaths_investigated", patients.death_investigated, probable, "outcome"),
        _of_tests(patients, last_week, thresholds),
        _of_serotypes(patients, first),
    ]
    return [criterion for criterion in criteria if criterion.name in names]


def _of_tests(patients: Patients, last_week: date, thresholds: Thresholds) -> Criterion:
    """The lowest threshold must be passed in each of the weeks, and the others in all together."""
    name = "positive_tests"
    if "tests" not in patients.roles:
        return Criterion(name, lacks="column")
    sundays = [last_week - timedelta(weeks=back) for back in range(thresholds.weeks_running)]
    weeks = [patients.between(sunday, sunday + timedelta(6)) for sunday in sundays]
    tested = np.array([patients.total(week & patients.tested) for week in weeks])
    positive = np.array([patients.total(week & patients.positive) for week in weeks])
    if tested.sum() < FEWEST_TESTS:
        return Criterion(name, lacks="cases")
    lowest, *higher = thresholds.positive_tests
    passed = sum(positive.sum() / tested.sum() > limit for limit in higher)
    otherwise = MOBILISATION if (positive > lowest * tested).all() else NORMALITY
    return Criterion(name, (otherwise, ALERT, EPIDEMIC)[passed], (positive.sum(), tested.sum()))


def _of_serotypes(patients: Patients, first: date) -> Criterion:
    """The cases from `first` on, against all earlier ones."""
    if "serotype" not in patients.roles:
        return Criterion("serotype", lacks="column")
    is_recent = patients.onset >= first.toordinal()
    recent, earlier = (
        np.array([patients.total(rows & (patients.serotype == number)) for number in SEROTYPES])
        for rows in (is_recent, ~is_recent)
    )
    if earlier.sum() < FEWEST_TYPED or not recent.any():
        return Criterion("serotype", lacks="cases")
    was_commonest = earlier == earlier.max()
    if recent.sum() >= FEWEST_TYPED and recent.max() > recent[was_commonest].max():
        return Criterion("serotype", EPIDEMIC)
    return Criterion("serotype", MOBILISATION if recent[earlier == 0].any() else NORMALITY)
