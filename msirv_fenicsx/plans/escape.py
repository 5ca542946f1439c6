"""The two ways in which bites escape a measure: mosquitoes that are `sheltered`, and people `away`.

A trial in small clusters cannot tell one from the other, so they have one joint distribution.
verification/field_trials.py learns it from four trials, and fails if this one differs.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ..arrays import Floats


class LogitNormal(NamedTuple):
    """Two shares, whose logits are jointly normal."""

    means: tuple[float, float]
    deviations: tuple[float, float]
    correlation: float

    def at(self, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        """The shares, from two independent standard normal scores."""
        correlated = self.correlation * first + np.sqrt(1 - self.correlation**2) * second
        shares = expit(self.means + self.deviations * np.column_stack([first, correlated]))
        return shares[:, 0], shares[:, 1]


POSTERIOR = LogitNormal(means=(0.61, -1.73), deviations=(1.5, 1.59), correlation=-0.24)
"""Of `sheltered` and `away`, in a town that had no trial."""
