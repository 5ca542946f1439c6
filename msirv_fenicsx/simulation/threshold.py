"""The reproduction number with movement, on a morning of a run."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import ComputationError
from ..language import tr
from ..models.base import Names
from ..models.symbols import COORDINATES, TIME
from ..scenario.schema import Scenario
from ..solver.cycle import cycle_of
from ..solver.space import Space
from .season import Season, Snapshot

if TYPE_CHECKING:
    from ..solver.generations import Fields, Generations, Remote

USUAL_DATES = 13  # In a run, on which it is found. Each costs about as much as twenty steps.
LARGE = 100_000  # Nodes. On a larger mesh it is by default found on day 0 alone.
TRACE = 1e-6  # Of the start of the search, so that no place is left out of it.

type Density = Callable[[Names, Names], Floats]


class Threshold(NamedTuple):
    """An outbreak among people who are all susceptible can grow if `value` is above 1."""

    value: float
    shape: Floats
    """Its eigenfunction at the owned nodes: new infections per km², as a share of their most."""


def threshold_days(scenario: Scenario, nodes: int) -> list[int]:
    """The days on which a run's page gives it, evenly spaced from the first to the last."""
    count = scenario.output.thresholds
    if count is None:
        count = USUAL_DATES if nodes <= LARGE else 1
    days = scenario.time.days
    return np.unique(np.linspace(0, days, min(count, days + 1)).round()).astype(int).tolist()


class Thresholds:
    """Of a season on a mesh. Every rank makes the same calls."""

    def __init__(self, season: Season) -> None:
        assert isinstance(season.space, Space)
        self.season = season
        self.space = season.space
        self.model = season.model
        self.notes: list[str] = []
        self._last: Floats | None = None

    @cached_property
    def _generations(self) -> "Generations | None":
        if not (cycle := cycle_of(self.model)):
            return None
        from ..solver.generations import Generations  # It loads more of DOLFINx.

        forcing = self.season.integrator.stepper.forcing
        return Generations(self.space, self.model, cycle, forcing.conditions if forcing else ())

    def on(self, snapshot: Snapshot) -> Threshold | None:
        """None if the model's infections do not depend on its infected."""
        if not (generations := self._generations):
            return None
        u = self._uninfected(snapshot)
        here = self.season.coefficients(snapshot)
        place = dict(zip(COORDINATES, self.space.points.T, strict=True))
        p = {TIME: float(snapshot.number), **place, **snapshot.p}
        start = self._start(u) + TRACE
        try:
            value, shape = generations.leading(u, p, snapshot.number, self._remote(u, here), start)
        except ComputationError as why:
            raise ComputationError(f"Day {snapshot.number} has no threshold: {why}.") from None
        self._last = self._scaled(shape)
        return Threshold(value, self._last)

    def noted(self, snapshot: Snapshot) -> Threshold | None:
        """The same; but if it cannot be found, a run goes on with one of the `notes`."""
        try:
            return self.on(snapshot)
        except ComputationError:
            date = self.season.schedule.scenario.time.on(snapshot.number)
            text = tr(
                "The threshold could not be found on {date}. Does every infection end?", date=date
            )
            self.notes = self.notes or [text]
            return None

    def _start(self, u: "Fields") -> Floats:
        """The last eigenfunction; or at first the people, which is exact if all fare alike."""
        if self._last is not None:
            return self._last
        if self.model.people:
            return self._scaled(u[self.model.susceptible])
        return np.ones(self.space.owned)

    def _scaled(self, shape: Floats) -> Floats:
        """An eigenvector has no size or sign of its own."""
        extremes = np.array([shape, -shape]).max(axis=1, initial=0)
        highest, lowest = self.space.largest(extremes)
        return (shape / (highest if highest > lowest else -lowest or 1)).clip(0)

    def _uninfected(self, snapshot: Snapshot) -> "Fields":
        """This morning's mosquitoes with none infected, and its people all susceptible."""
        model = self.model
        cycle = cycle_of(model)
        assert cycle
        goes_to = {name: name for name in model.fields if name not in cycle.infected}
        goes_to |= cycle.origins | dict.fromkeys(model.people, model.susceptible)
        u = {name: np.zeros(self.space.owned) for name in model.fields}
        for name, values in zip(model.fields, snapshot.state.T, strict=True):
            if name in goes_to:
                u[goes_to[name]] += values
        return u

    def _remote(self, u: "Fields", p: Names) -> "Remote":
        """What commuting brings and meets, of some infected."""
        commuters = self.season.commuters
        if not commuters:
            return {}

        def carried(through: Callable[[Floats], Floats], density: Density, x: "Fields") -> Floats:
            return through(density(Names(**u | x), p))[: self.space.owned]

        trips = commuters.trips
        brought = {
            k: partial(carried, commuters.brought, each) for k, each in trips.brought.items()
        }
        return brought | {k: partial(carried, commuters.met, each) for k, each in trips.met.items()}
