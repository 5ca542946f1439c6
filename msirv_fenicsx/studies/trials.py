"""One of many runs: a scenario with other values, solved on one rank, with no files."""

from collections.abc import Mapping, Sequence
from typing import Any

from mpi4py import MPI

from ..geometry.triangulation import Floats
from ..interruption import Interrupted
from ..results.outcome import Outcome
from ..scenario.schema import Scenario
from ..scenario.town import Town
from ..scenario.weather import Climate
from ..simulation import simulating


def with_values(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """The scenario with fitted values. Those about reporting are not part of a run."""
    parameters = {k: v for k, v in values.items() if k in scenario.equations.parameters}
    initial = {k.removeprefix("initial_"): v for k, v in values.items() if k.startswith("initial_")}
    changes: dict[str, Any] = {
        "parameters": scenario.parameters | parameters,
        "initial": scenario.initial | initial,
    }
    if "outbreaks" in values:
        total = sum(outbreak.people for outbreak in scenario.outbreaks)
        changes["outbreaks"] = [
            outbreak.model_copy(update={"people": outbreak.people * values["outbreaks"] / total})
            for outbreak in scenario.outbreaks
        ]
    return scenario.model_copy(update=changes)


def trial(
    scenario: Scenario, town: Town, climate: Climate | None, signals: Sequence[int]
) -> tuple[Outcome, Floats]:
    """The outcome, and the infections per km² at each node. Stops when `signals` fills."""
    with simulating(scenario, town, climate, MPI.COMM_SELF) as simulation:
        while not simulation.finished:
            if signals:
                raise Interrupted("Interrupted.")
            simulation.advance()
        return simulation.outcome(), simulation.space.gather(simulation.infected)
