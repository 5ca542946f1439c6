"""Runs with no files, on one rank: a draw on the mesh, or many draws at once on patches."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from mpi4py import MPI

from ..arrays import Floats
from ..fitted.draws import Draws
from ..models.base import INFECTIONS
from ..place.patches import Patches
from ..place.problem import Problem
from ..runtime.interruption import Interrupted
from ..scenario.measure import Measure
from ..solver.space import space_for
from .epidemic import Epidemic
from .past import Past
from .season import Reproduction, Season, Snapshot, under_way
from .totals import RegionalTotals


class MeshRun(NamedTuple):
    """One run on the mesh."""

    epidemic: Epidemic
    infection_density: Floats
    """Infections per km² at each node, up to its last day."""
    end: Past


class Sweep(NamedTuple):
    """Many runs on patches."""

    counts: dict[str, Floats]
    """Columns of totals.csv, each by run, day and region. A run that is not possible has NaN."""
    reproduction: Reproduction | None
    """By run and day; if it was asked for, and the model has one."""
    doses: Floats
    """Those given in each run."""
    end: Past


def mornings(season: Season, days: Iterable[int], interrupts: Sequence[int]) -> Iterator[Snapshot]:
    """Advance to each of the days that is yet to come."""
    for day in days:
        if interrupts:
            raise Interrupted("Interrupted.")
        if day > season.today:  # Or else it is of the past.
            yield season.advance(day - season.today)


def trial(
    problem: Problem,
    draw: Draws | None = None,
    interrupts: Sequence[int] = (),
    days: int | None = None,
    past: Past | None = None,
) -> MeshRun:
    """Run one draw to the last day, or for some `days`. It stops when `interrupts` fills.

    A town that is one patch needs no mesh, as that patch is exact. The run goes on from a `past`,
    unless that is of one patch and this run needs the mesh.
    """
    town = problem.town
    patches = Patches.of(town, problem.scenario, by_region=draw is not None and draw.regional)
    if patches.exact:
        problem = problem._replace(town=patches)
    space = patches.graph(1) if patches.exact else space_for(town.mesh, MPI.COMM_SELF)
    with under_way(problem, space, draw) as season:
        totals = RegionalTotals(season)
        counts = dict(zip(totals.columns, np.moveaxis(totals.counts[None], -1, 0), strict=True))
        if past and past.nodes == space.owned:
            past.restore(season, counts)
            totals.tallied[season.today] = season.tallied
        last = days or problem.scenario.time.days
        for snapshot in mornings(season, range(last + 1), interrupts):
            totals.count(snapshot)
        end = Past.of(season, {name: x[:, : season.today + 1] for name, x in counts.items()})
        infections = space.gather(season.tallied[:, season.tallies.index(INFECTIONS)])
        if patches.exact:
            infections = infections * town.density / patches.density
        return MeshRun(totals.epidemic(), infections, end)


def sweep(
    problem: Problem,
    patches: Patches,
    draws: Draws,
    days: Sequence[int],
    columns: Sequence[str],
    interrupts: Sequence[int] = (),
    reproduction: bool = False,
    plan: Sequence[Measure] = (),
    coverage: Floats | None = None,
    past: Past | None = None,
) -> Sweep:
    """Run every draw up to the last of `days`, and count some columns on those days.

    The measures of `plan` act too, with a row of `coverage` for each draw. The runs go on from a
    `past`, whose counts are of the first of `days`.
    """
    position = {day: k for k, day in enumerate(days)}
    to_regions = patches.residents.T * patches.areas
    counts = {name: np.empty((len(draws), len(days), len(patches.people))) for name in columns}
    daily: list[Reproduction] = []
    on_patches = problem.ready_for(plan)._replace(town=patches)
    with under_way(on_patches, patches.graph(len(draws)), draws) as season:
        for measure in plan:
            season.add(measure, coverage)
        if past:
            past.restore(season, counts)
        read = range(days[-1] + 1) if reproduction else sorted(position)
        for snapshot in mornings(season, read, interrupts):
            if reproduction and (today := season.reproduction()):
                daily.append(today)
            if snapshot.number in position:
                densities = season.counted(snapshot)
                for name in columns:
                    by_patch = densities[name].reshape(len(draws), -1)
                    counts[name][:, position[snapshot.number]] = (to_regions @ by_patch.T).T
    for table in counts.values():
        table[~season.possible] = np.nan
    numbers = Reproduction(*map(np.column_stack, zip(*daily, strict=True))) if daily else None
    return Sweep(counts, numbers, season.campaigns.given.sum(axis=0), Past.of(season, counts))


def refuse_impossible(problem: Problem, draws: Draws, counts: Floats) -> None:
    """Raise the error of a draw for which a sweep's `counts` have NaN, by running it alone."""
    for row in np.flatnonzero(np.isnan(counts).any(axis=(1, 2))).tolist():
        trial(problem, draws[row : row + 1])
