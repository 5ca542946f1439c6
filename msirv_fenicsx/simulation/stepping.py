"""`Simulation`: a scenario stepped day by day from Python."""

import datetime
from collections.abc import Mapping
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from types import TracebackType
from typing import Self

import numpy as np
from dolfinx import fem
from dolfinx.mesh import Mesh, MeshTags, meshtags
from pydantic import ValidationError

from ..arrays import Floats
from ..errors import InputError, suggest
from ..models import Model
from ..place.problem import check_place, prepare
from ..runtime.parallel import on_root, world
from ..scenario.document import Document, Given, Mistake, Overrides, explain, own_copy, pairs
from ..scenario.interventions import of_its_kind
from ..scenario.measure import Measure
from ..solver.form import WeakForm
from ..solver.space import Space, space_for
from .dispatch import Dispatcher
from .epidemic import by_name
from .season import Snapshot, under_way
from .state import State
from .threshold import Threshold, Thresholds
from .totals import RegionalTotals


class Day:
    """One morning of a simulation. It keeps its values when the simulation moves on."""

    def __init__(self, totals: RegionalTotals, snapshot: Snapshot, thresholds: Thresholds) -> None:
        self._season = totals.season
        self._space = thresholds.space
        self._thresholds = thresholds
        self._snapshot = snapshot
        self._with_groups = totals.with_groups
        self._counts = totals.counts[snapshot.number].copy()
        self.number: int = snapshot.number
        """Days since the start."""
        self.date: datetime.date = self._season.schedule.scenario.time.on(snapshot.number)

    @cached_property
    def totals(self) -> dict[str, dict[str, float]]:
        """Heads by region and column, as in totals.csv: `totals["all"]["I"]`."""
        return by_name(self._season.schedule.town, *self._with_groups(self._counts))

    @cached_property
    def _quantities(self) -> dict[str, Floats]:
        return self._season.quantities(self._snapshot)

    def field(self, name: str) -> fem.Function:
        """A copy of a field, per km², as a function on the mesh, whose coordinates are km.

        Any name in fields.xdmf serves. Under MPI, call it on every rank.
        """
        if name not in self._quantities:
            raise InputError(f"There is no field '{name}'. {suggest(name, self._quantities)}")
        return self._space.function(self._quantities[name], name)

    @cached_property
    def _threshold(self) -> Threshold | None:
        return self._thresholds.on(self._snapshot)

    @property
    def threshold(self) -> float | None:
        """The reproduction number with movement; None if the infected cause no infections.

        Under MPI, read it on every rank.
        """
        return self._threshold and self._threshold.value

    @property
    def eigenfunction(self) -> fem.Function | None:
        """That of the `threshold`: where an outbreak would start, with 1 at its densest."""
        return self._threshold and self._space.function(self._threshold.shape, "eigenfunction")

    def __repr__(self) -> str:
        return f"<Day {self.number}, {self.date}>"


class Simulation:
    """A scenario to step through, deciding measures on the way. It yields each `Day` from 0.

    Under MPI the ranks share the mesh, and all must make the same calls.

    Args:
        scenario: Its path, its bundled name, or a mapping of its keys.
        overrides: Dotted keys, as a mapping or as "KEY=VALUE" texts.
        model: A model of your own, in place of the scenario's.

    Example:
        with Simulation("seropedica-climate") as simulation:
            for day in simulation:
                if day.totals["all"]["I"] > 5:
                    simulation.intervene({"kind": "spraying", "kill": 0.5})
    """

    def __init__(
        self, scenario: Given, overrides: Overrides = (), *, model: Model | None = None
    ) -> None:
        if model:
            overrides = {**dict(pairs(overrides)), "model": model}
        problem = prepare(scenario, overrides, one_run=True)
        self._problem = problem._replace(scenario=problem.scenario.awaiting_measures())
        self._stack = ExitStack()
        self._open: RegionalTotals | None = None

    def __enter__(self) -> Self:
        if self._open:
            raise InputError("This simulation is already under way. Make another.")
        town = self._problem.town
        stated = self._problem.scenario.interventions
        routed = on_root(world(), lambda: Dispatcher(self._problem).routed(stated))
        self._problem = self._problem.changed(interventions=routed)
        space = space_for(town.mesh, world())
        problem = self._problem._replace(town=town.on(space.triangulation))
        self._open = RegionalTotals(self._stack.enter_context(under_way(problem, space)))
        self._thresholds = Thresholds(self._open.season)
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        self._open = None
        self._stack.__exit__(kind, error, trace)

    @property
    def _totals(self) -> RegionalTotals:
        if not self._open:
            raise InputError("Step a simulation inside `with Simulation(...) as simulation:`.")
        return self._open

    @property
    def _space(self) -> Space:
        space = self._totals.season.space
        assert isinstance(space, Space)
        return space

    @property
    def mesh(self) -> Mesh:
        """The DOLFINx mesh, in km."""
        return self._space.domain

    @property
    def regions(self) -> tuple[str, ...]:
        """Their names, in the order of their tags."""
        return self._problem.town.mesh.regions

    @property
    def cell_tags(self) -> MeshTags:
        """Each cell's region, counted from 0. Under MPI, read it on every rank."""
        space = self._space
        whole = self._problem.town.mesh
        cells = np.arange(len(space.cells), dtype=np.int32)
        of_element = whole.cell_region[:: whole.degree**2].astype(np.int32)
        tags = space.comm.bcast(of_element)[space.domain.topology.original_cell_index]
        return meshtags(space.domain, 2, cells, tags)

    @property
    def state(self) -> State:
        """This morning's fields, to read and to set: `simulation.state["M"] = 0`."""
        return State(self._totals.season)

    @property
    def forms(self) -> WeakForm:
        """The UFL `residual` and `jacobian` of a step from this morning, in `old` and `new`.

        Both functions start as this morning's state. It is a copy, which the run does not read.
        Dirichlet conditions lie outside it, and so does vaccination, whose rate a step finds.
        """
        season = self._totals.season
        stepper = season.integrator.stepper
        form = WeakForm(self._space, season.model, stepper.method.scheme, stepper.forcing)
        time = self._problem.scenario.time
        t0 = min(season.snapshot.number, time.days - 1)  # The last morning has no weather.
        t1 = min(t0 + time.step, time.days)
        p = {**season.snapshot.p, **season.schedule.coefficients(t0, t1)}
        form.start(season.snapshot.state, p, t0, t1, stepper.method.theta)
        return form

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Day:
        totals = self._totals
        if totals.season.today == self._problem.scenario.time.days:
            raise StopIteration
        snapshot = totals.season.advance()
        totals.count(snapshot)
        return Day(totals, snapshot, self._thresholds)

    def intervene(self, measure: Mapping[str, object]) -> None:
        """Add a measure, with the keys that it would have under `interventions`.

        Its `start` is by default this morning, and cannot be earlier. Shelter holds it back only
        if the scenario has `sheltered`.
        """
        season = self._totals.season
        today = season.today
        date = self._problem.scenario.time.on(max(today, 0))
        season.add(on_root(season.space.comm, lambda: self._checked(measure, date)))
        while season.today < today:  # These days lay inside a step that the measure now cuts.
            next(self)

    def _checked(self, given: Mapping[str, object], today: datetime.date) -> Measure:
        scenario, town, _ = self._problem
        blame = Document(Path("Simulation.intervene")).blame
        data = own_copy(given)
        if not isinstance(data, dict):
            raise InputError(
                blame((), "give one mapping, as in {'kind': 'spraying', 'kill': 0.5}.")
            )
        stated = {key.lower(): value for key, value in data.items() if value is not None}
        try:
            measure = of_its_kind({"start": today} | stated)
            scenario.check_measure((), measure)
            if measure.start < today:
                raise Mistake(("start",), f"this has passed. Give {today} or later.")
            check_place(town, measure)
        except ValidationError as error:
            raise InputError(blame(*explain(error.errors()[0]))) from None
        except ValueError as error:
            raise InputError(blame(getattr(error, "keys", ()), str(error))) from None
        return Dispatcher(self._problem).routed([measure])[0]
