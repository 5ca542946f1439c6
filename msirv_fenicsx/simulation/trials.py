"""Runs with no files, on one rank: a draw on the mesh, or many draws at once on patches."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from mpi4py import MPI

from ..arrays import Floats
from ..interruption import Interrupted
from ..models.base import INFECTIONS
from ..scenario.interventions import Measure
from ..scenario.schema import Solver
from ..solver.space import space_for
from .draws import Draws
from .epidemic import Epidemic
from .patches import Patches
from .season import Morning, Season, under_way
from .setting import Setting
from .totals import RegionalTotals

NUDGE = 1e-3  # For differences between the runs of a sweep.
MOST_NODES = 6_000  # In a sweep, which then stays in cache.


class Sweep(NamedTuple):
    """Many runs. `heads` has columns of totals.csv by run, day and region; NaN for a failure."""

    heads: dict[str, Floats]
    reproduction: Floats | None
    """The basic and the effective number, by run, kind and day; if asked for, and there is one."""
    doses: Floats
    notes: tuple[str, ...]


def roughly(setting: Setting) -> Setting:
    """With a long step and a loose tolerance, which make a sweep quick at a cost of about 1%."""
    time = setting.scenario.time
    longer = time.model_copy(update={"step": max(time.step, 1.75)})
    return setting.changed(time=longer, solver=Solver(tolerance=1e-3))


def _mornings(season: Season, last: int, signals: Sequence[int]) -> Iterator[Morning]:
    while season.today < last:
        if signals:
            raise Interrupted("Interrupted.")
        yield season.advance()


def trial(
    setting: Setting,
    draw: Draws | None = None,
    signals: Sequence[int] = (),
    days: int | None = None,
) -> tuple[Epidemic, Floats]:
    """The epidemic, or its first `days`, and the infections per km² at each node.

    It stops when `signals` fills.
    """
    regional = draw is not None and (draw.transmission.logs.any() or draw.exposure.logs.any())
    mesh, patches = setting.town.mesh, Patches.of(setting.town, setting.scenario, bool(regional))
    space = patches.graph(1) if patches.exact else space_for(mesh, MPI.COMM_SELF)
    with under_way(
        setting._replace(town=patches) if patches.exact else setting, space, draw
    ) as season:
        totals = RegionalTotals(season)
        for morning in _mornings(season, days or setting.scenario.time.days, signals):
            totals.count(morning)
        infected = space.gather(season.tallied[:, season.tallies.index(INFECTIONS)])
        if patches.exact:
            infected = infected * setting.town.density / patches.density
        return totals.epidemic(), infected


def sweep(
    setting: Setting,
    patches: Patches,
    draws: Draws,
    days: Sequence[int],
    columns: Sequence[str],
    signals: Sequence[int] = (),
    reproduction: bool = False,
    plan: Sequence[Measure] = (),
    coverage: Floats | None = None,
) -> Sweep:
    """Run every draw up to the last of `days`, and count some columns on those days.

    The measures of `plan` act too, with a row of `coverage` for each draw.
    """
    rows, regions = {day: k for k, day in enumerate(days)}, patches.residents.T * patches.areas
    heads = {name: np.empty((len(draws), len(days), len(patches.people))) for name in columns}
    numbers = []
    with under_way(setting._replace(town=patches), patches.graph(len(draws)), draws) as season:
        for measure in plan:
            season.add(measure, coverage)
        for morning in _mornings(season, days[-1], signals):
            if reproduction and (both := season.reproduction()) is not None:
                numbers.append(both)
            if morning.number in rows:
                values = season.counted(morning)
                for name in columns:
                    by_patch = values[name].reshape(len(draws), -1)
                    heads[name][:, rows[morning.number]] = (regions @ by_patch.T).T
    for table in heads.values():
        table[~season.possible] = np.nan
    doses, daily = season.campaigns, np.transpose(numbers) if numbers else None
    return Sweep(heads, daily, doses.given.sum(axis=0), tuple(doses.notes()))
