"""A scenario as the solver needs it: the steps, each step's coefficients, the first state."""

from bisect import bisect
from datetime import date
from typing import Any

import numpy as np

from ..geometry.triangulation import Floats, Ints
from ..language import tr
from ..models.base import CONTROLS, Names, Terms
from .document import Keys
from .interventions import Measure, Vaccination
from .schema import Scenario
from .town import Town
from .values import DEFAULT, is_timeline
from .weather import Climate


def _around(scenario: Scenario, town: Town, keys: Keys, points: Any, radius: float) -> Floats:
    order = "[longitude, latitude]" if town.mesh.origin else "[x, y] in the mesh's km"
    for point in points:
        if not (share := town.around([point], radius)).any():
            raise scenario.refuse((*keys, "near"), f"{[*point]} is off the map. Write {order}.")
    return town.around(points, radius) if len(points) > 1 else share


def check_places(scenario: Scenario, town: Town) -> None:
    """Refuse a plan that is off the map, before any is run."""
    for keys, measure in scenario.measures():
        if measure.near and measure.radius:
            _around(scenario, town, keys, measure.near, measure.radius)


class Schedule:
    """Coefficients at some of a town's nodes. One that is the same everywhere is a number, and one
    that has not changed since the last step is the same object."""

    def __init__(
        self, scenario: Scenario, town: Town, climate: Climate | None, nodes: Ints
    ) -> None:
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
        self.measures = [
            (measure, self.place(keys, measure)) for keys, measure in scenario.in_force()
        ]

        self.campaigns = [(m, place) for m, place in self.measures if isinstance(m, Vaccination)]

        changes = np.diff(np.hstack(list(self.tables.values())), axis=0).any(axis=1)
        self._turns = (np.flatnonzero(changes) + 1).tolist()
        switches = [
            t for measure, _ in self.measures for t in measure.switches(time.start, time.days)
        ]
        regular = np.round(np.arange(0, time.days, time.step), 9)
        times = np.unique(np.r_[regular, self._turns, switches, time.days])
        self.times: list[float] = times[(times >= 0) & (times <= time.days)].tolist()
        """The ends of the steps. A step is cut where a rate switches, so switches are exact."""
        self._held: dict[str, Any] = {"N": town.density[nodes]}
        self._rows: dict[str, Floats] = {}
        self._turn = -1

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

    def place(self, keys: Keys, measure: Measure) -> Any:
        """The share of each node that a measure reaches."""
        if measure.near and measure.radius:
            return _around(self.scenario, self.town, keys, measure.near, measure.radius)[self.nodes]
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

    def coefficients(self, t0: float, t1: float) -> dict[str, Any]:
        """Every coefficient's mean over a step. The rate of vaccination is left to the run."""
        day = int(t0)
        if (turn := bisect(self._turns, day)) != self._turn:
            for name, table in self.tables.items():
                if not np.array_equal(table[day], self._rows.get(name, ())):
                    row = self._rows[name] = table[day]
                    self._held[name] = self.census @ row if np.ptp(row) else float(row[0])
            self._turn = turn
        p = self._held | CONTROLS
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
                    p[name] * (1 - level * place) if name == "habitat" else p[name] + level * place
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
        fields["S"] = np.maximum(room, 0)
        for k, outbreak in enumerate(scenario.outbreaks):
            reached = fields["S"] * _around(
                scenario, town, ("outbreaks", k), outbreak.near, outbreak.radius
            )
            if (there := reached @ town.mesh.node_areas) < outbreak.people:
                raise scenario.refuse(
                    ("outbreaks", k, "people"),
                    f"only {there:,.1f} susceptible people live within {outbreak.radius:g} km. "
                    "Raise `radius`, or lower this.",
                )
            fields["S"] -= reached * (outbreak.people / there)
            fields["I"] += reached * (outbreak.people / there)
        return np.column_stack(list(fields.values()))
