"""A scenario as the solver needs it: the steps, each step's coefficients, the first state."""

from bisect import bisect
from datetime import date
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Nodal
from ..language import tr
from ..models.base import Names, Terms
from ..scenario.interventions import Measure, Vaccination
from ..scenario.values import DEFAULT, is_timeline
from .setting import Setting


class Schedule:
    """Coefficients at some of a town's nodes. One that is the same everywhere is a number."""

    def __init__(self, setting: Setting, nodes: Ints) -> None:
        scenario, town, climate = setting
        self.scenario, self.town, self.climate, self.nodes = scenario, town, climate, nodes
        self.census = town.census[nodes]
        model, time = scenario.equations, scenario.time
        self.tables = {
            name: self._table(scenario.parameters.get(name, parameter.default), parameter.default)
            for name, parameter in model.parameters.items()
        }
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
        self._turn, self._at_rest = -1, model.at_rest

        regular = np.round(np.arange(0, time.days, time.step), 9)
        self.times: list[float] = np.unique(np.r_[regular, self._turns, time.days]).tolist()
        """The ends of the steps. A step is cut where a rate switches, so switches are exact."""
        self.measures: list[tuple[Measure, Nodal]] = []
        for _, measure in scenario.in_force():
            self.add(measure, self.place(measure))

    def add(self, measure: Measure, place: Nodal) -> None:
        """Put a measure in force, with the share of each node that it reaches."""
        time = self.scenario.time
        self.measures.append((measure, place))
        switches = [float(t) for t in measure.switches(time.start, time.days) if 0 < t < time.days]
        self.times = sorted({*self.times, *switches})

    def _by_region(self, value: Any, default: Any) -> list[Any]:
        if not isinstance(value, dict) or is_timeline(value):
            return [value]
        parts = [value.get(DEFAULT, default)] * len(self.town.people)
        for name in value.keys() - {DEFAULT}:
            parts[self.town.index(name)] = value[name]
        return parts

    def _table(self, value: Any, default: float) -> Floats:
        """A parameter by day and region; with one column if it is the same in all."""
        time, parts = self.scenario.time, self._by_region(value, default)
        table = np.empty((time.days, len(parts)))
        for column, part in zip(table.T, parts, strict=True):
            column[:] = part.get(DEFAULT, default) if isinstance(part, dict) else part
            for day in sorted(part.keys() - {DEFAULT}) if isinstance(part, dict) else ():
                column[max(0, (date.fromisoformat(day) - time.start).days) :] = part[day]
        return table

    def place(self, measure: Measure) -> Nodal:
        """The share of each node that a measure reaches."""
        if measure.near and measure.radius:
            return self.town.around(measure.near, measure.radius)[self.nodes]
        if not measure.regions:
            return 1.0
        chosen = np.zeros(len(self.town.people))
        chosen[[self.town.index(name) for name in measure.regions]] = 1
        # Mosquitoes keep to their residents only where the residents keep to their census.
        by_people = measure.control == "vaccination" or self.scenario.equations.settled
        if by_people and measure.control != "emergence":
            return self.census @ chosen
        return self.town.land[self.nodes] @ chosen

    def notes(self) -> list[str]:
        """What the user should know of the inputs."""
        notes, time, weather = list(self.town.notes), self.scenario.time, self.scenario.weather
        if self.climate:
            notes += self.climate.notes
        elif (weather.temperature, weather.rainfall) != (None, None):
            notes.append(tr("This model takes no weather, so it was left out."))
        if time.step > 1:
            notes.append(tr("Steps over a day long can mislead. Check with a shorter time.step."))
        for measure, _ in self.measures:
            first, last = measure.span(time.start)
            if first >= time.days or last <= 0:
                day = measure.start or measure.end
                notes.append(tr("The measure dated {date} lies outside the run.", date=day))
        return notes

    def coefficients(self, t0: float, t1: float) -> dict[str, Nodal]:
        """Every coefficient's mean over a step. The rate of vaccination is left to the run."""
        day = int(t0)
        if (turn := bisect(self._turns, day)) != self._turn:
            for name, table in self.tables.items():
                if not np.array_equal(table[day], self._rows.get(name, ())):
                    row = self._rows[name] = table[day]
                    self._held[name] = self.census @ row if np.ptp(row) else float(row[0])
            self._turn = turn
        p = self._at_rest | self._held
        if self.weather:
            means = self._daily[day]
            if t1 > day + 1:
                overlaps = np.diff(np.clip(np.arange(day, np.ceil(t1) + 1), t0, t1))
                means = overlaps @ self._daily[day : day + len(overlaps)] / (t1 - t0)
            p.update(zip(self.weather, means.tolist(), strict=True))
        for measure, place in self.measures:
            level = measure.mean(self.scenario.time.start, t0, t1)
            if level and not isinstance(measure, Vaccination):
                name = measure.control
                p[name] = (
                    p[name] * (1 - level * place)
                    if self._at_rest[name]
                    else p[name] + level * place
                )
        return p

    def initial(self) -> Floats:
        """The densities on day 0 at all of the town's nodes."""
        scenario, town, model = self.scenario, self.town, self.scenario.equations
        first: Terms = {
            **{
                name: town.census @ np.resize(t[0], len(town.people))
                for name, t in self.tables.items()
            },
            **{name: values[0] for name, values in self.weather.items()},
            "N": town.density,
        }
        fields = {name: np.zeros_like(town.density) for name in model.fields}
        for name, value in model.start(Names(**first)).items():
            fields[name] += value
        for name, value in scenario.initial.items():
            values = np.resize(self._by_region(value, np.nan), len(town.people))
            stated, values = ~np.isnan(values), np.nan_to_num(values)
            if name in model.people:
                values[town.people == 0] = 0
            fields[name] = town.land @ values + fields[name] * (town.land @ ~stated)
        room = town.density - sum(fields[name] for name in model.people)
        if room.min() < -1e-9:
            crowded = town.mesh.regions[town.land[[room.argmin()]].argmax()]
            raise scenario.refuse(
                ("initial",),
                f"these are more people per km² than live in {crowded}. "
                "Lower them, with any who are immune, or give them by region.",
            )
        fields[model.susceptible] = np.maximum(room, 0)
        for k, outbreak in enumerate(scenario.outbreaks):
            reached = fields[model.susceptible] * town.around(outbreak.near, outbreak.radius)
            if (there := reached @ town.mesh.node_areas) < outbreak.people:
                raise scenario.refuse(
                    ("outbreaks", k, "people"),
                    f"only {there:,.1f} susceptible people live within {outbreak.radius:g} km. "
                    "Raise `radius`, or lower this.",
                )
            fields[model.susceptible] -= reached * (outbreak.people / there)
            fields[model.infectious] += reached * (outbreak.people / there)
        return np.column_stack(list(fields.values()))
