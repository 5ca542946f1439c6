"""A scenario with its files read: all that a run needs."""

import logging
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..errors import suggest
from ..language import speaking
from ..mesh.part import MeshPart
from ..mesh.triangulation import SIDES
from ..models import MODELS
from ..runtime.parallel import on_root, world
from ..scenario.document import Given, Keys, Mistake, Overrides, load
from ..scenario.measure import Measure
from ..scenario.schema import Outbreak, Scenario
from ..scenario.visited import Visited
from ..solver.pointwise import check_names, check_pointwise
from ..text import fold
from .climate import Climate, climate
from .town import Town, build_town

_LOG = logging.getLogger(__name__)


class Problem(NamedTuple):
    """A checked scenario, its meshed town, and its weather if its model takes any."""

    scenario: Scenario
    town: Town
    climate: Climate | None

    def check_places(self, places: Iterable[tuple[Keys, Measure | Outbreak]]) -> None:
        """Refuse a place that is off the map, naming its key."""
        for keys, where in places:
            try:
                check_place(self.town, where)
            except Mistake as mistake:
                raise self.scenario.refuse((*keys, *mistake.keys), str(mistake)) from None

    def changed(self, **keys: object) -> "Problem":
        """The same town and weather, with other values for some of the scenario's keys."""
        return self._replace(scenario=self.scenario.model_copy(update=keys))

    def ready_for(self, measures: Iterable[Measure]) -> "Problem":
        """With the sheltered mosquitoes, if some measures that are yet to be added need them."""
        if not any(measure.held_back for measure in measures):
            return self
        return self._replace(scenario=self.scenario.awaiting_measures())

    def with_plan(self, name: str | None) -> "Problem":
        """With one of the scenario's plans in force, if one is named. Every rank calls it."""
        if name is None:
            return self
        plan = self.scenario.plan(name)
        on_root(world(), lambda: self.check_places((("plans", name), each) for each in plan))
        return self.changed(interventions=[*self.scenario.interventions, *plan], plans={})

    def shortened(self, days: int) -> "Problem":
        """The same run, ending after so many days, so that no later weather touches it."""
        time = self.scenario.time.model_copy(update={"days": days})
        return self.changed(time=time)._replace(climate=self.climate and self.climate.first(days))

    def with_weather(self, look_ahead: bool = False) -> "Problem":
        """With the weather read again, for every rank."""
        with speaking(self.scenario.language):
            weather = on_root(world(), lambda: climate(self.scenario, look_ahead))
        return self._replace(climate=weather)

    def as_in_format_1(self) -> "Problem":
        """With P̄ written down as format 1 had it: the whole series' mean, and dry if that is 0."""
        scenario, town, weather = self
        if not weather or weather.rainfall is None or scenario.weather.usual_rainfall:
            return self
        scenario = scenario.with_usual_rainfall(weather.whole_series_rainfall or 1.0)
        return Problem(scenario, town, weather).with_weather(look_ahead=True)


def prepare(source: Given, overrides: Overrides, one_run: bool = False) -> Problem:
    """Load and check a scenario, read its files and mesh its town, for every rank."""
    return problem_of(load(source, Scenario, overrides), one_run)


def problem_of(scenario: Scenario, one_run: bool = False) -> Problem:
    """Read a loaded scenario's files and mesh its town, for every rank.

    For `one_run`, which the ranks share, only the first gets the whole mesh, and the others an
    empty `MeshPart`. Every other job counts infections, and so needs people.
    """
    comm = world()
    model = MODELS[scenario.model]
    check_names(model)
    if scenario.wind and not model.adults:
        mend = "Name them in its `vectors`, or remove this."
        raise scenario.refuse(("wind",), f"{model.name} has no adult mosquitoes to carry. {mend}")
    if not (model.people or one_run):
        why = f"this job counts infections, and {model.name} has no people."
        raise scenario.refuse(("model",), f"{why} `run` takes it, with any one of its plans.")
    check_pointwise(scenario.equations)
    scenario.check_size()
    scenario.credited()
    with speaking(scenario.language):
        weather = on_root(comm, lambda: climate(scenario))
        town = _shared_town(scenario, one_run and comm.size > 1)
    problem = Problem(scenario, town, weather)
    if scenario.is_first_fit and not scenario.overridden("weather", "rainfall"):
        problem = problem.as_in_format_1()
    outbreaks = [(("outbreaks", k), where) for k, where in enumerate(scenario.outbreaks)]
    on_root(comm, lambda: problem.check_places([*scenario.in_force(), *outbreaks]))
    on_root(comm, lambda: _check_census(scenario, town))
    _LOG.info(
        "%s: %d regions on %d triangles.", scenario.title, len(town.people), len(town.mesh.cells)
    )
    return problem


def _check_census(scenario: Scenario, town: Town) -> None:
    """A quadratic through a sharp change dips below zero, and mixing divides by the census.

    It is positive if its Bernstein coefficients are.
    """
    if town.mesh.degree == 1 or not any(how.mixing for how in scenario.equations.movement.values()):
        return
    corners, middles = np.hsplit(town.density[town.mesh.elements], 2)
    if min(corners.min(), (2 * middles - corners[:, SIDES].mean(axis=2)).min()) <= 0:
        why = "the density of people changes too sharply for it, or is 0 in places. Use degree 1."
        raise scenario.refuse(("solver", "degree"), why)


def _shared_town(scenario: Scenario, in_parts: bool) -> Town:
    """The first rank builds it, and keeps the whole."""
    whole: Town | None = None

    def for_the_others() -> Town:
        nonlocal whole
        whole = build_town(scenario)
        return whole.on(MeshPart.empty(whole.mesh)) if in_parts else whole

    received = on_root(world(), for_the_others)
    return whole or received


def check_place(town: Town, where: Measure | Outbreak) -> None:
    """Raise a `Mistake` if a place is not on the map of a town, whose mesh must be whole."""
    known = {*map(fold, town.mesh.regions)}
    named: dict[Keys, Iterable[str]] = {
        (key,): getattr(where, key, None) or () for key in ("regions", "coverage")
    }
    if isinstance(where, Visited) and where.crews:
        named |= {("crews", key): names for key, names in where.crews.named.items()}
    for keys, names in named.items():
        for name in names:
            if fold(name) not in known:
                mend = suggest(name, town.mesh.regions)
                raise Mistake(keys, f"there is no region '{name}'. {mend}")
    order = "[longitude, latitude]" if town.mesh.origin else "[x, y] in the mesh's km"
    for point in where.near or ():
        if not town.around([point], where.radius or 0).any():
            raise Mistake(("near",), f"{[*point]} is off the map. Write {order}.")
