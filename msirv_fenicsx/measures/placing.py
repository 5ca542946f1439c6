"""Where a measure acts and how strongly, and whom it reaches."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from ..arrays import Floats, Nodal
from ..models.base import Model
from ..place.town import Town
from ..runtime.parallel import on_root
from ..scenario.interventions import Vaccination
from ..scenario.measure import Measure
from ..scenario.schema import Scenario
from ..scenario.visited import Visited

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm


class PlacedMeasure(NamedTuple):
    """A measure at the nodes of one run, or of several that follow one another."""

    measure: Measure
    place: Nodal
    """The share of each node that it reaches; times its coverage, but for a vaccination."""
    share: Nodal = 1.0
    """Of a vaccination's rate or doses, for each run."""


def chosen_by(town: Town, measure: Measure) -> Floats:
    """By region: 1 if the measure names it, or names none."""
    chosen = np.full(len(town.people), float(not measure.named_regions))
    chosen[[town.index(name) for name in measure.named_regions]] = 1
    return chosen


def coverage_of(town: Town, measure: Measure) -> Floats:
    """By region, as the measure states it."""
    coverage = np.full(len(town.people), float(measure.coverage is None))
    for name, share in (measure.coverage or {}).items():
        coverage[town.index(name)] = share
    return coverage


def covered(town: Town, measure: Measure) -> Floats:
    """By region: its coverage in those that it names, and 0 elsewhere."""
    return chosen_by(town, measure) * coverage_of(town, measure)


def residents(town: Town, measure: Measure) -> Floats:
    """By region, those who live in its place."""
    if measure.near and measure.radius:
        at_nodes = town.around(measure.near, measure.radius) * town.density * town.areas
        return town.census.T @ at_nodes * chosen_by(town, measure)
    return town.people * chosen_by(town, measure)


def resident_shares(town: Town, measure: Measure) -> Floats:
    """By region, their part of all who live in its place."""
    people = residents(town, measure)
    return people / (people.sum() or 1)


def campaign_shares(town: Town, measure: Vaccination) -> Floats:
    """By region, at full coverage: the share of its rate, or of its doses."""
    return chosen_by(town, measure) if measure.doses is None else resident_shares(town, measure)


def premises(scenario: Scenario, town: Town, measure: Measure) -> Floats:
    """By region, those in its place."""
    return residents(town, measure) / scenario.residents_per_premises


def calendar_of(scenario: Scenario, town: Town, measure: Visited) -> Floats:
    """The crews that its calendar sends, by day from its first and region."""
    assert measure.crews and measure.crews.calendar
    first = measure.start or scenario.time.start
    stated = {(day - first).days: crews for day, crews in measure.crews.calendar.items()}
    calendar = np.zeros((max(stated) + 1, len(town.people)))
    for row, crews in stated.items():
        calendar[row, [*map(town.index, crews)]] = [*crews.values()]
    return calendar


def disc_of(town: Town, measure: Measure) -> Nodal:
    """The share of each node that lies within its radius, if it has one."""
    return town.around(measure.near, measure.radius) if measure.near and measure.radius else 1.0


def shares_for(town: Town, model: Model, measure: Measure) -> sparse.csr_array:
    """By node and region: whose strength of the measure holds there."""
    # Mosquitoes keep to their residents only where the residents keep to their census.
    by_people = measure.control == "vaccination" or model.settled
    return town.census if by_people and measure.control != "emergence" else town.land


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
    disc = disc_of(town, measure)
    shares = shares_for(town, model, measure)
    chosen = chosen_by(town, measure)
    if coverage is None and measure.coverage is None:
        place = shares @ chosen if measure.regions else disc
        return [PlacedMeasure(measure, np.tile(place, runs) if np.ndim(place) else place)]
    if coverage is None:
        coverage = np.tile(coverage_of(town, measure), (runs, 1))
    if not isinstance(measure, Vaccination):
        by_region = chosen * measure.weakened(coverage)
        by_node = disc * (shares @ by_region.T).T
        return [PlacedMeasure(measure, by_node.ravel())]
    parts = coverage * on_root(comm, lambda: campaign_shares(town, measure))
    return [
        PlacedMeasure(measure, np.tile(disc * shares[:, [k]].toarray().ravel(), runs), parts[:, k])
        for k in np.flatnonzero(parts.any(axis=0))
    ]
