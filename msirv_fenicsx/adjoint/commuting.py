"""The transpose of simulation/commuters.py: its sums by region, and its memory of earlier steps."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..models.base import Names
from ..simulation.commuters import Commuters
from .tape import Step

COMPLEX_STEP = 1e-100
"""A density of `Trips` is plain arithmetic, so such a step gives its derivative to round-off."""


class BackCommuting:
    """Holds the derivatives by the commuters' `slope` and `missed`, as a step left those."""

    def __init__(self, commuters: Commuters, wanted: Sequence[str]) -> None:
        self.commuters = commuters
        self.wanted = wanted
        self.by_slope = np.zeros((len(commuters.fields), commuters.space.owned))
        self.by_missed = np.zeros_like(self.by_slope)

    def before_the_solve(self, step: Step, after: Floats) -> Floats:
        """The derivative by the step's end, with what the commuters kept of that."""
        length = step.end - step.start
        after = after.copy()
        after[:, self.commuters.columns] += (length / 2 * self.by_missed + self.by_slope / length).T
        return after

    def after_the_solve(self, step: Step, before: Floats, slopes: Floats) -> None:
        """Add to the derivatives by the step's start, and to those by the coefficients."""
        length = step.end - step.start
        by_name = self._through_the_sums(step, slopes)
        for name in by_name.keys() & {*self.wanted}:
            slopes[self.wanted.index(name)] += by_name[name]
        by_mean = np.array([by_name[name] for name in self.commuters.fields])
        by_mean -= length * self.by_missed
        by_now = by_mean + length / 2 * self.by_missed - self.by_slope / length
        before[:, self.commuters.columns] += by_now.T
        self.by_slope = by_mean * length / 2
        self.by_missed = self.by_missed + by_mean / self.commuters.full_step

    def _through_the_sums(self, step: Step, slopes: Floats) -> dict[str, Floats]:
        """The derivatives by the foreseen fields, and by the wanted coefficients that trips read.

        What visitors bring and what they meet are each other's transposes.
        """
        commuters = self.commuters
        owned = commuters.space.owned
        assert step.foreseen is not None
        u = dict(zip(commuters.fields, step.foreseen, strict=True))
        p = {name: commuters.owned(step.solves[0].p[name]) for name in commuters.read}
        derivatives = {name: np.zeros(owned) for name in (*u, *p.keys() & {*self.wanted})}
        trips = commuters.trips
        for densities, transposed in (trips.brought, commuters.met), (trips.met, commuters.brought):
            for coefficient, density in densities.items():
                by_density = transposed(slopes[self.wanted.index(coefficient)])[:owned]
                for name, derivative in derivatives.items():
                    nudged = u | p
                    nudged[name] = nudged[name] + COMPLEX_STEP * 1j
                    names = Names(**nudged)
                    derivative += by_density * (np.imag(density(names, names)) / COMPLEX_STEP)
        return derivatives
