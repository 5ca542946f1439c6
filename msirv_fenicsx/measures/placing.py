"""Where a measure acts and how strongly, whom it reaches, and what it costs."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..arrays import Floats, Nodal
from ..models.base import Model
from ..place.town import Town
from ..runtime.parallel import on_root
from ..scenario.interventions import Measure, Vaccination

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm


class PlacedMeasure(NamedTuple):
    """A measure at the nodes of one run, or of several that follow one another."""

    measure: Measure
    place: Nodal
    """The share of each node that it reaches; times its coverage, but for a vaccination."""
    share: Nodal = 1.0
    """Of a vaccination's rate or doses, for each run."""


def _chosen(town: Town, measure: Measure) -> Floats:
    """By region: 1 if the measure names it, or names none."""
    chosen = np.full(len(town.people), float(not measure.regions))
    chosen[[town.index(name) for name in measure.regions or ()]] = 1
    return chosen


def coverage_of(town: Town, measure: Measure) -> Floats:
    """By region, as the measure states it."""
    coverage = np.full(len(town.people), float(measure.coverage is None))
    for name, share in (measure.coverage or {}).items():
        coverage[town.index(name)] = share
    return coverage


def residents(town: Town, measure: Measure) -> Floats:
    """By region, those who live in its place."""
    if measure.near and measure.radius:
        at_nodes = town.around(measure.near, measure.radius) * town.density * town.areas
        return town.census.T @ at_nodes
    return town.people * _chosen(town, measure)


def _resident_shares(town: Town, measure: Measure) -> Floats:
    people = residents(town, measure)
    return people / (people.sum() or 1)


def reached(town: Town, measure: Measure) -> Floats:
    """By region, at full coverage: the residents in its place, or their part of its doses."""
    if isinstance(measure, Vaccination) and measure.doses is not None:
        return measure.doses * _resident_shares(town, measure)
    return residents(town, measure)


def costs(town: Town, measures: Sequence[Measure]) -> Floats:
    """By region. If none of the measures has a cost, each person whom they reach costs 1."""
    counts = [reached(town, measure) * coverage_of(town, measure) for measure in measures]
    if all(measure.cost is None for measure in measures):
        return np.max([0 * town.people, *counts], axis=0)
    return np.sum([(m.cost or 0) * n for m, n in zip(measures, counts, strict=True)], axis=0)


def placed(
    town: Town,
    model: Model,
    measure: Measure,
    runs: int,
    coverage: Floats | None,
    comm: "Intracomm",
) -> list[PlacedMeasure]:
    """A measure at all of a town's nodes. `coverage`, by run and region, replaces its own.

    With a coverage, a vaccination becomes one campaign for each region. Its doses are shared out
    by the first rank of `comm`, which has the whole town.
    """
    disc: Nodal = 1.0
    if measure.near and measure.radius:
        disc = town.around(measure.near, measure.radius)
    # Mosquitoes keep to their residents only where the residents keep to their census.
    by_people = measure.control == "vaccination" or model.settled
    shares = town.census if by_people and measure.control != "emergence" else town.land
    chosen = _chosen(town, measure)
    if coverage is None and measure.coverage is None:
        place = shares @ chosen if measure.regions else disc
        return [PlacedMeasure(measure, np.tile(place, runs) if np.ndim(place) else place)]
    if coverage is None:
        coverage = np.tile(coverage_of(town, measure), (runs, 1))
    if not isinstance(measure, Vaccination):
        by_region = chosen * measure.weakened(coverage)
        by_node = disc * (shares @ by_region.T).T
        return [PlacedMeasure(measure, by_node.ravel())]
    if measure.doses is not None:
        chosen = on_root(comm, lambda: _resident_shares(town, measure))
    parts = coverage * chosen
    return [
        PlacedMeasure(measure, np.tile(disc * shares[:, [k]].toarray().ravel(), runs), parts[:, k])
        for k in np.flatnonzero(parts.any(axis=0))
    ]
