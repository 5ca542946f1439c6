"""Commuting: the coefficients that tie each node to the sums of other regions.

A resident of region i spends the share w of the biting hours on trips, which go to region j with
probability P_ij. For a density y, whose sum over region i is y_i, a node of region j has

    brought(y) = w Σ_i y_i P_ij / N_j        what visitors bring, for each resident
    met(y)     = w Σ_k P_jk y_k / N_k        what a resident meets on trips

Each is a sum by region, a product with one small matrix, and a value spread over each region.

A step takes them as it takes every coefficient, at their mean over the step, so each node's
equations stay its own. That mean is foreseen from the last step's slope, as in the two-step
Adams–Bashforth method, which keeps second order. What it then missed of the trapezoid's is made up
in the steps that follow, so a sudden change such as a round of spraying leaves no lasting error.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Floats, Nodal
from ..models.base import PRESENT, STAYING, Model, Names, Terms
from ..models.symbols import Coefficients
from .schedule import Schedule

FEWEST_PRESENT = 1e-12  # For each resident: keeps a divisor above 0 where everyone has left.


class Commuters:
    """The commuting of a season's members, at one rank's nodes."""

    def __init__(self, schedule: Schedule, model: Model, state: Floats) -> None:
        town = schedule.town
        scenario = schedule.scenario
        space = schedule.space
        assert scenario.commuting and model.trips and town.destinations is not None
        self.space = space
        self.trips = model.trips
        self.full_step = scenario.time.step

        self._spread = town.residents[space.nodes[: len(space.nodes) // space.members]]
        owned = space.owned // space.members
        inhabited = space.areas[:owned] * (town.density[space.own[:owned]] > 0)
        self._sum = (self._spread[:owned] * inhabited[:, None]).T.tocsr()
        people = np.where(town.people > 0, town.people, np.inf)
        self._visits = scenario.commuting.away * town.destinations / people
        """w P_ij / N_j."""
        self.staying = 1 - scenario.commuting.away
        self._census = town.density[space.own]
        visitors = self.brought(self._census)
        self.present = np.maximum(self.staying + visitors, FEWEST_PRESENT)
        """The people at each node in the biting hours, for each of its residents."""

        # Stand-ins that note which fields and coefficients the sums read.
        u = Coefficients(lambda _: 1.0)
        p = Coefficients(lambda _: 1.0)
        for density in *self.trips.brought.values(), *self.trips.met.values():
            density(u, p)
        self.fields = list(vars(u))
        self.read = list(vars(p))
        self.columns = [model.fields.index(name) for name in self.fields]

        # Each of these has a row for each of those fields, and a column for each owned node.
        self._now = state.T[self.columns]
        self._slope = np.zeros_like(self._now)
        self._missed = np.zeros_like(self._now)
        """The trapezoid's integral over the steps so far, less that of the foreseen means."""
        self.foreseen = self._now

    def brought(self, density: Floats) -> Floats:
        """From a density at the owned nodes: what visitors bring of it, for each resident."""
        return self._through(self._visits.T, density)

    def met(self, density: Floats) -> Floats:
        """From a density at the owned nodes: what a resident's trips meet of it, a head."""
        return self._through(self._visits, density)

    def _through(self, matrix: Floats, density: Floats) -> Floats:
        by_region = self.space.total(self._sum @ density.reshape(self.space.members, -1).T)
        return (self._spread @ (matrix @ by_region)).T.ravel()

    def coefficients(self, p: Terms, length: float) -> dict[str, Nodal]:
        """What commuting adds to the coefficients `p` of the next step, of `length` days."""
        mean = self._now + self._slope * (length / 2) + self._missed / self.full_step
        self.foreseen = np.maximum(mean, 0, out=mean)
        added: dict[str, Nodal] = {STAYING: self.staying, PRESENT: self.present}
        known = {**p, **added}
        u = Names(**dict(zip(self.fields, mean, strict=True)))
        here = Names(**{name: self.owned(known[name]) for name in self.read})
        for name, density in self.trips.brought.items():
            added[name] = self.brought(density(u, here))
        for name, density in self.trips.met.items():
            added[name] = self.met(density(u, here))
        return added

    def owned(self, value: Nodal) -> Nodal:
        """A coefficient without its copies of other ranks' nodes."""
        return value[: self.space.owned] if isinstance(value, np.ndarray) else value

    def accept(self, state: Floats, length: float) -> None:
        """Take in the step for which `coefficients` was last called."""
        new = state.T[self.columns]
        self._missed += length * ((self._now + new) / 2 - self.foreseen)
        self._slope = (new - self._now) / length
        self._now = new

    def share_of_hosts(self, density: Floats) -> Floats:
        """At each owned node, the share of those present who belong to a group of people."""
        at_home = density / np.where(self._census > 0, self._census, np.inf)
        visiting = self.owned(self.brought(density))
        return (self.staying * at_home + visiting) / self.owned(self.present)

    def over_the_day(self, values: Floats) -> Floats:
        """For each owned node's residents, the mean of values over where they spend the day."""
        on_trips = self.owned(self.met(values * self._census))
        return self.staying * values + on_trips * (self._census > 0)

    @property
    def memory(self) -> Floats:
        """What it keeps of the steps so far, with a row for each owned node."""
        return np.vstack([self._slope, self._missed]).T

    def recall(self, state: Floats, memory: Floats) -> None:
        """Go on from a state, and the `memory` that went with it."""
        self._now = state.T[self.columns]
        self._slope, self._missed = np.vsplit(memory.T, 2)

    def saved(self) -> dict[str, Any]:
        """All that `restore` needs, on the first rank."""
        return {"commuters": self.space.gather(self.memory)}

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Go on from where `saved` was called, with the state that was saved beside it."""
        self.recall(saved["state"][self.space.own], saved["commuters"][self.space.own])
