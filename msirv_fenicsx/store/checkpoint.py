"""A run's state on disk, in the mesh's own node order, so any number of ranks can go on."""

import hashlib
import json
import zlib
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from ..errors import InputError, listed
from ..models import shelter
from ..models.shelter import SHELTERED
from ..place.problem import Problem
from ..place.varying import at_nodes
from ..runtime.atomic import replacing
from ..runtime.parallel import on_root, world
from ..scenario.spatial import Formula
from ..simulation.totals import RegionalTotals
from ..solver.space import Space
from .folder import FORMAT, MALFORMED, check_format

# What a run's numbers depend on. Files count by what was read from them, so they may be moved.
_SECTIONS = ("model", "time", "parameters", "initial", "outbreaks", "sources", "interventions")
_LATER_KEYS: dict[str, Any] = {
    "mosquito_movement": "diffuse",
    "commuting": None,
    "output.fields": None,
    "wind": None,
    "boundary_conditions": None,
    "weather.temperature_offset": None,
    "domain.population_raster": None,
    "fitted": {"draws": None},
}
_NODAL = ("state", "rates", "infected", "reach", "commuters")  # These have a row for each node.
_IN_EVERY_CHECKPOINT = {
    "state",
    "rates",
    "products",
    "march",
    "steps",
    "infected",
    "totals",
    "given",
    "reach",
    "reproduction",
}
_BAD_ARCHIVE = BadZipFile, EOFError, RuntimeError, OSError, zlib.error
START_OVER = "Run without --resume, which starts over."


def _digest(*arrays: Any) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.ascontiguousarray(array).tobytes())
    return digest.hexdigest()


def _with_digests(problem: Problem) -> dict[str, Any]:
    """The resolved scenario, with each raster and function known by its values, not its name."""
    resolved = problem.scenario.resolved()
    for (*above, last), given in problem.scenario.spatial_values().items():
        if isinstance(given, Formula):
            continue
        section: Any = resolved
        for key in above:
            section = section[key]
        if isinstance(section, list):  # Of one boundary condition, whose key has no number.
            (section,) = section
        section[last] = _digest(np.float32(at_nodes(problem.town, given, 0)))
    return resolved


class Checkpoint:
    """One file, replaced whole."""

    def __init__(self, stage: Path, problem: Problem) -> None:
        self.path = stage / ".checkpoint.npz"
        self.problem = problem
        self.scenario = problem.scenario
        self.node_count = len(problem.town.mesh.points)

    @cached_property
    def inputs(self) -> dict[str, Any]:
        """What the run's numbers depend on. Only the first rank has the whole mesh for it."""
        scenario, town, climate = self.problem
        resolved = _with_digests(self.problem)
        mesh = town.mesh
        away = scenario.commuting.away if scenario.commuting else 0
        fitted = resolved.get("fitted", {}) | {"draws": None}
        for finding in "follows_cases", "cases_to_come":  # These change no run.
            fitted.pop(finding, None)
        return {key: resolved[key] for key in (*_SECTIONS, "solver")} | {
            "domain": _digest(mesh.points, mesh.cells, mesh.cell_region, mesh.regions),
            "regions": town.people.tolist(),
            "weather": climate and _digest(climate.temperature, climate.wetness),
            "output.every": scenario.output.every,
            "output.fields": scenario.output.fields,
            "mosquito_movement": scenario.mosquito_movement,
            "commuting": _digest(away, np.float32(town.destinations)) if away else None,
            "fitted": fitted,
            "wind": resolved.get("wind"),
            "boundary_conditions": resolved.get("boundary_conditions"),
            "weather.temperature_offset": resolved["weather"].get("temperature_offset"),
            "domain.population_raster": town.population_grid
            and _digest(town.population_grid.grid.values),
        }

    def write(self, arrays: Mapping[str, Any]) -> None:
        """Store a state."""
        with replacing(self.path) as draft:
            np.savez(draft, format=FORMAT, inputs=json.dumps(self.inputs), **arrays)

    def _load(self) -> dict[str, Any] | None:
        """The stored arrays, with "inputs" as a mapping."""
        if not self.path.exists():
            return None
        with self.path.open("rb") as opened:
            try:
                with np.load(opened, allow_pickle=False) as file:
                    arrays = dict(file)
                check_format(arrays["format"].item(), self.path)
                inputs = json.loads(arrays["inputs"].item())
                whole = isinstance(inputs["parameters"], dict) and "weather" in inputs
            except InputError:
                raise
            except (*_BAD_ARCHIVE, *MALFORMED):
                raise self._damaged() from None
        if not whole or _IN_EVERY_CHECKPOINT - arrays.keys():
            raise self._damaged()
        return arrays | {"inputs": inputs}

    def _damaged(self) -> InputError:
        return InputError(f"{self.path} is damaged. {START_OVER}")

    def has_this_weather(self) -> bool:
        """Whether a state is stored, from a run under the same weather."""
        stored = self._load()
        if not stored:
            return False
        return stored["inputs"]["weather"] == self.inputs["weather"]

    def has_no_shelter(self) -> bool:
        """Whether a state is stored, from a run that had no `sheltered`."""
        stored = self._load()
        return stored is not None and SHELTERED not in stored["inputs"]["parameters"]

    def read(self) -> dict[str, Any] | None:
        """The stored state, or None if there is none yet. Refuses another scenario's."""
        if not (arrays := self._load()):
            return None
        # Keys and parameters that came after the checkpoint's release stood at their defaults.
        inputs = _LATER_KEYS | arrays["inputs"]
        defaults = {name: p.default for name, p in self.scenario.equations.parameters.items()}
        inputs["parameters"] = defaults | inputs["parameters"]
        if changed := [key for key in inputs if inputs[key] != self.inputs.get(key)]:
            raise InputError(
                f"{self.scenario.path}: the scenario has changed since the checkpoint, in "
                f"{listed(changed)}. Undo that, or start over without --resume."
            )
        if any(arrays[key].shape[:1] != (self.node_count,) for key in _NODAL if key in arrays):
            raise self._damaged()
        return arrays

    def read_in_parts(self, space: Space) -> dict[str, Any]:
        """As `read`, for every rank, which gets only the rows of its own triangulation."""
        whole: dict[str, Any] = {}

        def all_but_the_rows() -> dict[str, Any]:
            whole.update(self.read() or {})
            return {key: None if key in _NODAL else array for key, array in whole.items()}

        saved = on_root(space.comm, all_but_the_rows)
        return saved | {key: space.scatter(whole.get(key)) for key in _NODAL if key in saved}


def as_begun(stage: Path, problem: Problem) -> Problem:
    """The problem that a stored run goes on under.

    One of format 1 keeps the P̄ that it began with, and one from before shelter goes on with none.
    """
    parameters = problem.scenario.parameters
    unstated = parameters.get(SHELTERED) == shelter.PARAMETER.default
    if unstated and on_root(world(), Checkpoint(stage, problem).has_no_shelter):
        others = {name: value for name, value in parameters.items() if name != SHELTERED}
        problem = problem.changed(parameters=others)
    former = problem.as_in_format_1()
    fits_today = on_root(world(), Checkpoint(stage, problem).has_this_weather)
    fits_former = on_root(world(), Checkpoint(stage, former).has_this_weather)
    return former if fits_former and not fits_today else problem


def state_of(totals: RegionalTotals) -> dict[str, Any]:
    """All that `restore` needs, on the first rank: a run as its last step left it."""
    season = totals.season
    # The key "infected" holds every tally: at the last step's end, then on the morning before it.
    tallied = season.space.gather(np.hstack([season.tallied, totals.tallied[int(season.time)]]))
    progress = {"steps": season.steps, "infected": tallied, "totals": totals.counts}
    commuters = season.commuters.saved() if season.commuters else {}
    measures = season.campaigns.saved() | season.reports.saved()
    return season.integrator.saved() | measures | commuters | progress


def restore(totals: RegionalTotals, saved: Mapping[str, Any]) -> None:
    """Go on from where `state_of` was called."""
    season = totals.season
    season.integrator.restore(saved)
    season.campaigns.restore(saved)
    season.reports.restore(saved)
    if season.commuters:
        season.commuters.restore(saved)
    season.steps = int(saved["steps"])
    totals.counts = saved["totals"]
    season.today = int(season.time)
    season.tallied, totals.tallied[season.today] = np.hsplit(saved["infected"][season.space.own], 2)
