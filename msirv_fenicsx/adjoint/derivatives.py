"""All the derivatives of one run's total: by its parameters, its controls and its measures."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..arrays import Floats
from ..data.weeks import sunday
from ..errors import InputError, suggest
from ..measures.campaigns import EFFICACY
from ..measures.fieldwork import Fieldwork
from ..measures.placing import covered
from ..place.problem import Problem
from ..scenario.interventions import Vaccination
from ..scenario.measure import Measure
from ..simulation.initial import initial_state
from ..simulation.schedule import Schedule
from ..simulation.season import Season
from .backward import Sensitivity, Total, backward
from .controls import ByRegion
from .result import Gradient
from .tape import Tape

NUDGE = 1e-6
"""Of a value. The first state and a measure's course are cheap, and take differences."""
SMALLEST_SCALE = 1e-3
"""A value that is less is nudged as this would be, lest round-off swamp the difference."""


def total_named(season: Season, name: str) -> tuple[Total, Floats]:
    """A tally, a field or a group of fields; and the weight of each column of a morning in it."""
    model = season.model
    tallies = [each for each in season.tallies if each != "infections" or model.counts_infections]
    groups = {k: parts for k, parts in model.groups.items() if {*parts} <= {*model.fields}}
    sums = {field: (field,) for field in model.fields} | groups
    name = name.removeprefix("cumulative_")
    if name not in (known := [*tallies, *sums]):
        raise InputError(f"of={name!r}: the run has no such total. {suggest(name, known)}")
    at_the_end = np.isin(model.fields, sums.get(name, ())).astype(float)
    weights = dict([season.tally_rates[name]]) if name in tallies else {}
    return Total(weights, at_the_end), np.r_[at_the_end, np.equal(season.tallies, name)]


def gradient_of(
    problem: Problem, season: Season, of: str, interrupts: Sequence[int] = ()
) -> Gradient:
    """Of a season that has not begun, with one member. Every rank calls it."""
    if problem.town.mesh.degree > 1:
        raise problem.scenario.refuse(
            ("solver", "degree"), "the adjoint is for degree 1. Use that."
        )
    total, columns = total_named(season, of)
    tape = Tape(season, interrupts)
    last = np.hstack([season.integrator.state, season.tallied])
    value = season.space.total(np.array([season.space.areas @ last @ columns])).item()
    sums = _Sums(problem, season)
    for sensitivity in backward(tape, total, sums.wanted):
        sums.add(sensitivity)
    return sums.gradient(value, sensitivity.by_state)


class _Sums:
    """Adds up the steps' derivatives, from the last step."""

    def __init__(self, problem: Problem, season: Season) -> None:
        self.season = season
        self.schedule = schedule = season.schedule
        self.space = season.space
        self.model = model = season.model
        self.names = [*model.parameters]
        self.controls = [name for name in model.controls if name not in model.parameters]
        self.wanted = [*self.names, *self.controls]

        ones = replace(schedule.draws, values=dict.fromkeys(self.names, np.ones(1)))
        bare = problem._replace(town=schedule.town).changed(interventions=[], sources=[])
        self._unit = Schedule(bare, self.space, ones) if problem.scenario.fitted else None
        """With each parameter at 1, so that its coefficient is the fit's factor on it."""

        time = problem.scenario.time
        sundays = [sunday(time.on((t0 + t1) / 2)) for t0, t1 in pairwise(schedule.times)]
        self.weeks = sorted({*sundays})
        self._week_of = dict(zip(schedule.times, map(self.weeks.index, sundays), strict=False))
        self._to_regions = (schedule.census[: self.space.owned] * self.space.areas[:, None]).T
        self._adults = np.isin(model.fields, model.adults).astype(float)
        self._by_parameter = np.zeros((len(self.names), self.space.owned))
        self._this_week = np.zeros((len(self.controls) + 2, self.space.owned))
        self._by_week = np.zeros((len(self._this_week), len(self.weeks), len(schedule.town.people)))
        self._week = len(self.weeks) - 1
        interventions = schedule.in_force[len(problem.scenario.sources) :]
        self._measures = [
            _OfMeasure(season, each, self._by_week[0].shape) for each in interventions
        ]

    def add(self, sensitivity: Sensitivity) -> None:
        step, by_state, slopes, _ = sensitivity
        if (week := self._week_of[step.start]) != self._week:
            self._end_week()
            self._week = week
        by_parameter, by_control = np.split(slopes, [len(self.names)])
        factors = self._unit.coefficients(step.start, step.end) if self._unit else {}
        if EFFICACY in self.names:
            factors[EFFICACY] = step.own_efficacy
        for name in factors.keys() & {*self.names}:
            by_parameter[self.names.index(name)] *= self._owned(factors[name])
        self._by_parameter += by_parameter

        state = step.solves[0].old
        length = step.end - step.start
        self._this_week[:-2] += by_control
        self._this_week[-2] += length * ((by_state * state) @ self._adults)
        self._this_week[-1] += length * (state @ self._adults)
        for each in self._measures:
            each.add(sensitivity, slopes[self.wanted.index(each.measure.control)], week)

    def _owned(self, value: Floats | float) -> Floats | float:
        return value[: self.space.owned] if isinstance(value, np.ndarray) else value

    def _end_week(self) -> None:
        self._by_week[:, self._week] = self.space.total(self._to_regions @ self._this_week.T).T
        self._this_week[:] = 0

    def _through_the_start(self, name: str, by_state: Floats) -> Floats:
        """What a parameter does through the first state, at each owned node."""
        parameter = self.model.parameters[name]
        values = self.schedule.tables[name][0]
        nudge = NUDGE * max(abs(values).max(), SMALLEST_SCALE)
        sampled = name in self.schedule.samplers  # Then its bounds may be met somewhere.
        low = 0 if sampled or values.min() - nudge < parameter.least else -nudge
        high = 0 if values.max() + nudge > parameter.most else nudge
        below, above = (initial_state(self.schedule, {name: shift})[0][0] for shift in (low, high))
        return (by_state * (above - below)[self.space.own]).sum(axis=1) / (high - low)

    def gradient(self, value: float, by_first_state: Floats) -> Gradient:
        self._end_week()
        for row, name in zip(self._by_parameter, self.names, strict=True):
            row += self._through_the_start(name, by_first_state)
        at_nodes = self._by_parameter * self.space.areas
        totals = self.space.total(at_nodes.sum(axis=1)).tolist()
        diffusivities = {how.diffusivity for how in self.model.movement.values()}
        whole = self.space.gather(at_nodes.T)
        fields = {} if whole is None else dict(zip(self.names, whole.T, strict=True))
        *by_control, worth, adults = self._by_week
        town = self.schedule.town
        return Gradient(
            value=value,
            parameters=dict(zip(self.names, totals, strict=True)),
            fields={name: field for name, field in fields.items() if name not in diffusivities},
            controls=dict(zip(self.controls, by_control, strict=True)),
            measures=[each.table for each in self._measures],
            one_mosquito=np.divide(worth, adults, out=np.zeros_like(worth), where=adults > 0),
            weeks=self.weeks,
            regions=town.mesh.regions,
            points=np.empty((0, 2)) if whole is None else town.mesh.points,
        )


class _OfMeasure:
    """The derivative by one measure's main strength, as it acts in each week and region."""

    def __init__(self, season: Season, measure: Measure, shape: tuple[int, ...]) -> None:
        self.season = season
        self.measure = measure
        self.table = np.zeros(shape)
        self._by_region = ByRegion(season.schedule, measure)
        self._index = {start: k for k, start in enumerate(season.schedule.times)}
        self._course = None if isinstance(measure, Vaccination) else self._slope_of_course()

    def _slope_of_course(self) -> Floats:
        """By step and region: how its strength there changes with its main key."""
        key = next(iter(self.measure.strengths))
        value = self.measure.strength(key)
        nudge = NUDGE * max(value, SMALLEST_SCALE) * (-1 if value > SMALLEST_SCALE else 1)
        nudged, own = (self._course_at(key, at) for at in (value + nudge, value))
        return (nudged - own) / nudge

    def _course_at(self, key: str, value: float) -> Floats:
        schedule = self.season.schedule
        scenario, town = schedule.scenario, schedule.town
        measure = self.measure.model_copy(update={key: value})
        for work in schedule.fieldwork:
            if work.measure is self.measure:
                crews = work.measure.model_copy(update={key: value})
                again = Fieldwork(scenario, town, crews, 0.0, None, 1, schedule.space.comm)
                return again.doing(work.up_to(scenario.time.days)).by_step(schedule.times)[:, 0]
        means = [measure.mean(scenario.time.start, *step) for step in pairwise(schedule.times)]
        return np.outer(np.array(means), measure.weakened(covered(town, measure)[None]))

    def add(self, sensitivity: Sensitivity, by_control: Floats, week: int) -> None:
        step = sensitivity.step
        measure = self.measure
        if self._course is not None:
            if (course := self._course[self._index[step.start]]).any():
                self.table[week] += course * self._by_region(step, by_control)[0]
        elif sensitivity.by_campaign is not None and isinstance(measure, Vaccination):
            amount = measure.doses or measure.level() or np.inf
            space = self.season.space
            own = [each is measure for each in self.season.campaigns.all]
            at_nodes = space.areas * sensitivity.by_campaign[own].sum(axis=0)
            residents = self.season.schedule.census[: space.owned]
            self.table[week] += space.total(residents.T @ at_nodes) / amount
