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
MEAN_SIZE = sqrt(2 / pi)  # Of a standard normal variable.


class Estimate(NamedTuple):
    """Ratios are of the treated regions' count to the one expected without the measure."""

    contrast: Contrast
    lower: float
    upper: float
    """The ends of the ratio's 90% interval."""
    detectable: float
    """The true ratio that would have been shown with the chance POWER. 0 if none would."""
    placebos: Sequence[Placebo]
    independent: float
    """How many of them there would be, if no two shared a week."""


def estimate(design: Design, expectation: Expectation, busy: Flags) -> Estimate | None:
    """None if there is nothing to compare. `busy` marks where real measures were acting."""
    if not (contrast := expectation.contrast(design)):
        return None
    placebos = placebos_of(design, expectation, busy)
    overlap = len(design.weeks)
    independent = len(placebos) / overlap
    degrees_of_freedom = independent + MODEL_WEIGHT

    # The mean size of the residuals is moved less by one wild outbreak than their variance is.
    sizes = np.abs([placebo.contrast.residual for placebo in placebos])
    spread = (sizes.sum() / overlap / MEAN_SIZE + MODEL_WEIGHT) / degrees_of_freedom
    reach, margin = spread * stdtrit(degrees_of_freedom, [UPPER_QUANTILE, POWER])
    return Estimate(
        contrast=contrast,
        lower=contrast.moved(contrast.observed, -reach),
        upper=contrast.moved(contrast.observed, reach),
        detectable=contrast.moved(contrast.expected, -reach - margin),
        placebos=placebos,
        independent=independent,
    )
