"""A scenario as the solver needs it: the steps, each step's coefficients, the first state."""

from bisect import bisect
from collections.abc import Callable, Iterator
from datetime import date
from math import ceil, inf
from typing import Any

import numpy as np

from ..arrays import Floats, Nodal
from ..errors import listed
from ..fitted.draws import Draws, Factors
from ..language import tr
from ..measures.fieldwork import Fieldwork
from ..measures.placing import PlacedMeasure, disc_of, placed, shares_for
from ..measures.travellers import AWAY, Travellers
from ..models.base import Names
from ..place.problem import Problem
from ..place.varying import Sampler
from ..scenario.document import Keys
from ..scenario.interventions import Vaccination
from ..scenario.measure import Measure
from ..scenario.schema import MOST_OFFSET
from ..scenario.sources import VaryingSource
from ..scenario.spatial import Spatial
from ..scenario.values import DEFAULT, is_by_region
from ..scenario.visited import Visited
from ..solver.nodes import Nodes
from .local_weather import LocalWeather, between_levels

CROWDING = 0.25
"""Mosquitoes from next door, over a region's own, beyond which a note warns of a false hot spot."""
FLIGHT_DAYS = 10
SPARSE = 0.01  # Of the mean density where people live: below it, land is nearly empty.


def _mean(on_day: Callable[[int], Floats], t0: float, t1: float) -> Floats:
    """The mean over a step of values that each hold for a day."""
    if t1 <= int(t0) + 1:
        return on_day(int(t0))
    days = range(int(t0), ceil(t1))
    overlaps = np.array([min(day + 1, t1) - max(day, t0) for day in days])
    return np.moveaxis(np.array([*map(on_day, days)]), 0, -1) @ overlaps / (t1 - t0)


class Schedule:
    """Coefficients at some of a town's nodes. One that is the same everywhere is a number."""

    def __init__(self, problem: Problem, space: Nodes, draws: Draws) -> None:
        """`space` has a member for each of the draws."""
        scenario, town, climate = problem
        self.scenario = scenario
        self.town = town
        self.climate = climate
        self.space = space
        self.nodes = nodes = space.nodes
        self.draws = draws
        self.census = town.census[nodes]
        model = scenario.equations
        time = scenario.time
        self.samplers = {
            name: self.sampler(("parameters", name), given, (parameter.least, parameter.most))
            for name, parameter in model.parameters.items()
            if isinstance(given := scenario.parameters.get(name), Spatial)
        }
        """The parameters that vary within a region. Their `tables` have only a typical value."""
        stated = scenario.parameters | {k: v.typical for k, v in self.samplers.items()}
        self.tables = {
            name: self._table(stated.get(name, parameter.default), parameter.default)
            for name, parameter in model.parameters.items()
        }
        self.tables |= {name: self._table(part, 0.0) for name, part in scenario.drifts.items()}
        self._patterns = {
            id(source.pattern): self.sampler(("sources", k, source.key), source.pattern)
            for k, source in enumerate(scenario.sources)
            if isinstance(source, VaryingSource)
        }
        self.local_weather = self._local_weather()
        self.weather: dict[str, Floats] = {}
        if climate and model.traits:
            days = [model.traits(Names(temperature=T)) for T in climate.temperature.tolist()]
            self.weather = {name: np.array([day[name] for day in days]) for name in days[0]}
            self.weather["wetness"] = climate.wetness
        self._daily = np.column_stack([np.zeros((time.days, 0)), *self.weather.values()])
        tables = np.column_stack([np.zeros(time.days), *self.tables.values()])
        self._turns = (np.flatnonzero(np.diff(tables, axis=0).any(axis=1)) + 1).tolist()
        self._held: dict[str, Nodal] = {"N": town.density[nodes]}
        self._rows: dict[str, Floats] = {}
        self._turn = -1
        self._at_rest = model.at_rest

        self._drifting = model.drifting or next(iter(model.fitted), "")
        self._regional = dict.fromkeys(model.seeding, self._at_nodes(draws.exposure)[0])
        self._factors = [
            (factors.weights(np.arange(time.days) + 0.5), np.array(self._at_nodes(factors)))
            for factors in (draws.drift, draws.transmission)
            if factors.logs.any()
        ]
        self._drawn = {k: self.each(v) for k, v in draws.values.items() if k in model.parameters}

        regular = np.round(np.arange(0, time.days, time.step), 9)
        self.times: list[float] = np.unique(np.r_[regular, self._turns, time.days]).tolist()
        """The ends of the steps. A step is cut where a rate switches, so switches are exact."""
        self.in_force: list[Measure] = []
        """As they were added, each with its strengths drawn."""
        self.measures: list[PlacedMeasure] = []
        self.fieldwork: list[Fieldwork] = []
        """The measures that go by visits, which are not among the others."""
        self._travellers = (
            Travellers(town, space, draws.values[AWAY]) if AWAY in draws.values else None
        )
        for _, measure in scenario.in_force():
            self.add(measure)

    def sampler(
        self, keys: Keys, given: Spatial, bounds: tuple[float, float] = (0, inf)
    ) -> Sampler:
        """Of one of the scenario's formulas, rasters or functions."""
        return Sampler(self.scenario, self.town, self.space.comm, keys, given, bounds)

    def _local_weather(self) -> LocalWeather | None:
        offset = self.scenario.weather.temperature_offset
        traits = self.scenario.equations.traits
        if not (offset and traits and self.climate):
            return None
        if isinstance(offset, Spatial):
            keys = "weather", "temperature_offset"
            sampler = self.sampler(keys, offset, (-MOST_OFFSET, MOST_OFFSET))
            offsets, blend = between_levels(sampler.first)
        else:
            offsets = np.resize(self.by_region(offset, 0.0), len(self.town.people))
            blend = self.town.census
        return LocalWeather(traits, self.climate.temperature, offsets, blend)

    def each(self, values: Floats) -> Nodal:
        """A value for each draw, at the nodes."""
        return (
            np.repeat(values, len(self.nodes) // len(values))
            if len(values) > 1
            else float(values[0])
        )

    def _at_nodes(self, factors: Factors) -> list[Nodal]:
        """For each knot."""
        by_knot = np.exp(factors.logs).transpose(1, 0, 2)
        if not np.ptp(by_knot, axis=2).any():
            return [self.each(values[:, 0]) for values in by_knot]
        census = self.census[: len(self.nodes) // len(factors.logs)]
        return [(census @ values.T).T.ravel() for values in by_knot]

    def add(self, measure: Measure, coverage: Floats | None = None) -> list[PlacedMeasure]:
        """Put a measure in force. `coverage`, by draw and region, replaces its own."""
        time = self.scenario.time
        runs = len(self.draws)
        comm = self.space.comm
        switches = [float(t) for t in measure.switches(time.start, time.days) if 0 < t < time.days]
        self.times = sorted({*self.times, *switches})
        measure = measure.drawn(self.draws.strengths).model_copy()
        self.in_force.append(measure)
        if isinstance(measure, Visited) and measure.by_visits:
            capacity = measure.capacity(self.draws.strengths)
            self.fieldwork.append(
                Fieldwork(self.scenario, self.town, measure, capacity, coverage, runs, comm)
            )
            return []
        parts = placed(self.town, self.scenario.equations, measure, runs, coverage, comm)
        parts = [part._replace(place=self._local(part.place)) for part in parts]
        self.measures += parts
        return parts

    def _local(self, place: Nodal) -> Nodal:
        """From all of the town's nodes. Those of a lone run may be one rank's."""
        return np.take(place, self.nodes) if len(self.draws) == 1 and np.ndim(place) else place

    def of_regions(self, measure: Measure, by_region: Floats) -> Nodal:
        """A measure's values by run and region, at the nodes of its place."""
        shares = shares_for(self.town, self.scenario.equations, measure)
        return self._local((disc_of(self.town, measure) * (shares @ by_region.T).T).ravel())

    def by_region(self, value: Any, default: Any) -> list[Any]:
        if not is_by_region(value):
            return [value]
        parts = [value.get(DEFAULT, default)] * len(self.town.people)
        for name in value.keys() - {DEFAULT}:
            parts[self.town.index(name)] = value[name]
        return parts

    def _table(self, value: Any, default: float) -> Floats:
        """A parameter by day and region; with one column if it is the same in all."""
        time = self.scenario.time
        parts = self.by_region(value, default)
        table = np.empty((time.days, len(parts)))
        for column, part in zip(table.T, parts, strict=True):
            column[:] = part.get(DEFAULT, default) if isinstance(part, dict) else part
            for day in sorted(part.keys() - {DEFAULT}) if isinstance(part, dict) else ():
                column[max(0, (date.fromisoformat(day) - time.start).days) :] = part[day]
        return table

    def notes(self) -> list[str]:
        """What the user should know of the inputs."""
        notes = list(self.town.notes)
        time = self.scenario.time
        weather = self.scenario.weather
        if self.climate:
            notes += self.climate.notes
        elif (weather.temperature, weather.rainfall, weather.temperature_offset) != (None,) * 3:
            notes.append(tr("This model takes no weather, so it was left out."))
        if crowded := self._false_hot_spots():
            text = tr(
                "Mosquitoes diffuse from crowded land into {names}, where each resident then gets "
                "too many bites. `mosquito_movement: follow_people` removes such false hot spots.",
                names=listed(crowded, 6),
            )
            notes.append(text)
        if self._strays_into_sparse_pixels():
            text = tr(
                "Mosquitoes stray into nearly empty pixels, whose few residents then get too many "
                "bites. That can make the highest R0 and the threshold huge. In still air, "
                "`mosquito_movement: follow_people` avoids it."
            )
            notes.append(text)
        if fitted := self.scenario.fitted:
            notes[:0] = fitted.alerts
        if fitted and (why_kept := self.scenario.equations.why_kept):
            notes.append(tr(why_kept))
        if fitted and fitted.drift and (end := max(fitted.drift)) < time.on(time.days):
            notes.append(
                tr("The fit's drift ends on {date}, and is held level from there.", date=end)
            )
        if time.step > 1:
            notes.append(tr("Steps over a day long can mislead. Check with a shorter time.step."))
        at_once = [part.measure for part in self.measures]
        for measure in (*at_once, *(work.measure for work in self.fieldwork)):
            first, last = measure.span(time.start)
            if first >= time.days or last <= 0:
                day = measure.start or measure.end
                notes.append(tr("The measure dated {date} lies outside the run.", date=day))
        return notes

    def _strays_into_sparse_pixels(self) -> bool:
        town = self.town
        model = self.scenario.equations
        if not (town.population_grid and model.people and model.settled):
            return False
        ways = [model.movement[name] for name in model.adults if name in model.movement]
        inhabited = town.density[town.density > 0]
        sparse = inhabited.min() < SPARSE * inhabited.mean()
        return bool(sparse) and any(how.blown or not how.mixing for how in ways)

    def _false_hot_spots(self) -> list[str]:
        """The regions that diffusion crowds with mosquitoes, the worst first.

        Across a step ΔN in density, flights of length L = √(α τ) carry over the mosquitoes of
        ΔN L / 2 people for each km of border.
        """
        town = self.town
        model = self.scenario.equations
        ways = [model.movement[name] for name in model.adults if name in model.movement]
        if not (model.people and model.settled) or len(town.people) == 1:
            return []
        if all(how.mixing for how in ways):
            return []
        alpha = max(np.max(self.tables.get(how.diffusivity, 0)) for how in ways)
        density = town.people / town.mesh.region_areas
        steps = (town.borders * (density - density[:, None])).sum(axis=1)
        excess = (
            steps * np.sqrt(alpha * FLIGHT_DAYS) / 2 / np.where(town.people, town.people, np.inf)
        )
        return [town.mesh.regions[k] for k in np.argsort(-excess) if excess[k] > CROWDING]

    def coefficients(self, t0: float, t1: float) -> dict[str, Nodal]:
        """Every coefficient's mean over a step. The rate of vaccination is left to the run."""
        day = int(t0)
        if (turn := bisect(self._turns, day)) != self._turn:
            for name, table in self.tables.items():
                if not np.array_equal(table[day], self._rows.get(name, ())):
                    row = self._rows[name] = table[day]
                    own = self.census @ row if np.ptp(row) else float(row[0])
                    self._held[name] = self._drawn.get(name, own) * self._regional.get(name, 1.0)
            self._turn = turn
        p = self._at_rest | self._held
        for name, sampler in self.samplers.items():
            if name not in self._drawn:
                p[name] = sampler((t0 + t1) / 2)[self.nodes] * self._regional.get(name, 1.0)
        if self.weather:
            means = _mean(self._daily.__getitem__, t0, t1)
            p.update(zip(self.weather, means.tolist(), strict=True))
        if local := self.local_weather:
            traits = local.at_nodes(_mean(local.by_offset, t0, t1))
            p |= {name: values[self.nodes] for name, values in traits.items()}
        for weights, factors in self._factors:
            near = np.flatnonzero(mean := _mean(weights.__getitem__, t0, t1))
            p[self._drifting] = p[self._drifting] * (mean[near] @ factors[near])
        for measure, strength in self.strengths(t0, t1):
            name = measure.control
            p[name] = p[name] * (1 - strength) if self._at_rest[name] else p[name] + strength
        return p

    def travellers_of(self, measure: Measure) -> Travellers | None:
        """Those whose trips spread a measure's strength, if any do."""
        return self._travellers if measure.held_back and not self.scenario.began(measure) else None

    def strengths(self, t0: float, t1: float) -> Iterator[tuple[Measure, Nodal]]:
        """The measures that act in a step, but for vaccinations; each with its mean strength."""
        for measure, strength in self._where_they_are_done(t0, t1):
            travellers = self._travellers and self.travellers_of(measure)
            yield measure, travellers.met(strength) if travellers else strength

    def _where_they_are_done(self, t0: float, t1: float) -> Iterator[tuple[Measure, Nodal]]:
        for measure, place, _ in self.measures:
            if isinstance(measure, Vaccination):
                continue
            by_draw = np.atleast_1d(measure.mean(self.scenario.time.start, t0, t1))
            if by_draw.any():
                if isinstance(measure, VaryingSource):
                    pattern = self._patterns[id(measure.pattern)]
                    place = place * pattern((t0 + t1) / 2)[self.nodes]
                is_share = self._at_rest[measure.control]
                yield measure, self.each(np.minimum(by_draw, 1) if is_share else by_draw) * place
        for work in self.fieldwork:
            by_region = work.mean(t0, t1)
            if by_region is not None:
                yield work.measure, self.of_regions(work.measure, by_region)
