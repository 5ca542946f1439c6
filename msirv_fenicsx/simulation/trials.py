"""One of many runs: a scenario with other values, solved on one rank, with no files."""

from collections.abc import Mapping, Sequence
from typing import Any

from mpi4py import MPI

from ..arrays import Floats
from ..interruption import Interrupted
from ..models.base import INFECTIONS
from ..scenario.schema import Scenario
from ..solver.space import space_for
from .epidemic import Epidemic
from .season import under_way
from .setting import Setting
from .totals import RegionalTotals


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


def trial(setting: Setting, signals: Sequence[int] = ()) -> tuple[Epidemic, Floats]:
    """The epidemic, and the infections per km² at each node. Stops when `signals` fills."""
    with under_way(setting, space_for(setting.town.mesh, MPI.COMM_SELF)) as season:
        totals = RegionalTotals(season)
        while season.today < setting.scenario.time.days:
            if signals:
                raise Interrupted("Interrupted.")
            totals.count(season.advance())
        infected = season.tallied[:, season.tallies.index(INFECTIONS)]
        return totals.epidemic(), season.space.gather(infected)
