"""From the derivative by a control at the nodes, to that by a measure's strength in each region."""

import numpy as np

from ..arrays import Floats
from ..measures.placing import disc_of, shares_for
from ..scenario.measure import Measure
from ..simulation.schedule import Schedule
from .tape import Step


class ByRegion:
    """The transpose of `Schedule.of_regions`, and of what is then done with a strength."""

    def __init__(self, schedule: Schedule, measure: Measure) -> None:
        """The measure is as the schedule holds it, with its strengths drawn."""
        self.schedule = schedule
        self.measure = measure
        self.space = space = schedule.space
        model = schedule.scenario.equations
        nodes = space.own[: space.owned // space.members]
        disc = np.broadcast_to(disc_of(schedule.town, measure), len(schedule.town.areas))
        self._to_regions = (shares_for(schedule.town, model, measure)[nodes] * disc[nodes, None]).T
        self._at_rest = model.at_rest[measure.control]

    def __call__(self, step: Step, by_control: Floats) -> Floats:
        """By run and region."""
        by_strength = by_control * self.space.areas
        if self._at_rest:  # Each measure removes a share of what the others leave.
            by_strength *= -self._at_rest
            for other, strength in self.schedule.strengths(step.start, step.end):
                if other.control == self.measure.control and other is not self.measure:
                    by_strength *= np.broadcast_to(1 - strength, len(self.space.nodes))[
                        : self.space.owned
                    ]
        if travellers := self.schedule.travellers_of(self.measure):
            by_strength = travellers.transposed(by_strength)
        by_run = by_strength.reshape(self.space.members, -1)
        return self.space.total(self._to_regions @ by_run.T).T
