"""Bites away from home, in a scenario that has no `commuting`.

People spend the share w of the biting hours on trips, so a measure in one place reaches fewer of
the mosquitoes that bite its residents, and some of those that bite their neighbours. For the
residents of region i, a strength s counts as

    (1 − w) s + w Σ_j P_ij s_j

where s_j is its mean over the residents of j, and P is the share of i's trips that go to j. Unlike
`commuting`, this leaves a run with no measure as it was, and so it does not undo a fit.
"""

import numpy as np

from ..arrays import Floats, Nodal
from ..place.destinations import by_distance
from ..place.town import Town
from ..solver.nodes import Nodes

AWAY = "away"
TRIP_DISTANCE = 2.0
"""The km over which trips thin out. An assumption, which verification/field_trials.py shares."""


class Travellers:
    """The trips of some runs, each wholly on this rank. `away` has a share for each run."""

    def __init__(self, town: Town, space: Nodes, away: Floats) -> None:
        self.away = away[:, None]
        nodes = space.nodes[: len(space.nodes) // space.members]
        self.residents = town.residents[nodes]
        trips = by_distance(town.mesh, town.people, TRIP_DISTANCE)
        inhabitants = np.where(town.people > 0, town.people, np.inf)
        self.destinations = trips / trips.sum(axis=1, keepdims=True) / inhabitants
        """P_ij / N_j."""
        self.people = self.residents.T * (town.density * town.areas)[nodes]
        """By region and node."""

    def met(self, strength: Nodal) -> Nodal:
        """What each node's residents meet of a strength at the nodes, over their day."""
        if not isinstance(strength, np.ndarray):
            return strength
        at_home = strength.reshape(len(self.away), -1)
        on_trips = (self.residents @ (self.destinations @ (self.people @ at_home.T))).T
        return ((1 - self.away) * at_home + self.away * on_trips).ravel()

    def transposed(self, by_met: Floats) -> Floats:
        """From a derivative by what is `met` at each node, that by the strength there."""
        by_run = by_met.reshape(len(self.away), -1)
        on_trips = (self.people.T @ (self.destinations.T @ (self.residents.T @ by_run.T))).T
        return ((1 - self.away) * by_run + self.away * on_trips).ravel()
