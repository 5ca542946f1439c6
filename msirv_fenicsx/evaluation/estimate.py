"""A measure's ratio, with the interval that its placebos give it."""

from collections.abc import Sequence
from math import pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ..arrays import Flags
from .design import Design
from .expectation import Contrast, Expectation
from .placebos import Placebo, placebos_of

UPPER_QUANTILE = 0.95  # Of a 90% interval.
POWER = 0.8
"""The chance with which a detectable effect would have been shown, by convention."""
MODEL_WEIGHT = 2
"""The model's own spread counts as so many independent placebos, which steadies a short history.
An assumption."""
OVERLAP = 0.5
"""Successive placebos share weeks. For each week that is judged, so many of them count as one, by
their autocorrelation in Recife's 2016 to 2018."""
MEAN_SIZE = sqrt(2 / pi)  # Of a standard normal variable.


class Estimate(NamedTuple):
    """Ratios are of the treated regions' count to the one expected without the measure."""

    contrast: Contrast
    placebos: Sequence[Placebo]
    independent: float
    """How many independent ones they are worth."""
    spread: float
    """The standard deviation of a residual, by the placebos."""

    def _reach(self, quantile: float) -> float:
        """Of a residual, by Student's distribution."""
        return self.spread * stdtrit(self.independent + MODEL_WEIGHT, quantile)

    @property
    def lower(self) -> float:
        """The lower end of the ratio's 90% interval."""
        return self.contrast.moved(self.contrast.observed, -self._reach(UPPER_QUANTILE))

    @property
    def upper(self) -> float:
        return self.contrast.moved(self.contrast.observed, self._reach(UPPER_QUANTILE))

    @property
    def detectable(self) -> float:
        """The true ratio that would have been shown with the chance POWER. 0 if none would."""
        reach = self._reach(UPPER_QUANTILE) + self._reach(POWER)
        return self.contrast.moved(self.contrast.expected, -reach)


def estimate(design: Design, expectation: Expectation, busy: Flags) -> Estimate | None:
    """None if there is nothing to compare. `busy` marks where real measures were acting."""
    if not (contrast := expectation.contrast(design)):
        return None
    placebos = placebos_of(design, expectation, busy)
    overlap = max(OVERLAP * len(design.weeks), 1)
    independent = len(placebos) / overlap
    # The mean size of the residuals is moved less by one wild outbreak than their variance is.
    sizes = np.abs([placebo.contrast.residual for placebo in placebos])
    spread = (sizes.sum() / overlap / MEAN_SIZE + MODEL_WEIGHT) / (independent + MODEL_WEIGHT)
    # However calm the placebos were, counting alone spreads a count so far.
    of_counting = 1 / sqrt(1 + contrast.expected * contrast.variance)
    return Estimate(contrast, placebos, independent, max(spread, of_counting))
