"""How complete weeks are.

A week whose cases have met a cumulative hazard H of being entered has the share 1 - exp(-H) of them
entered. log H is taken as Gaussian: a slower office lowers it in all weeks alike.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from .laplace import Gaussian

WEEKS = 18  # Older weeks count as whole. In Rio's slow list they lack 3%.
SATURDAY = 6  # The age of a week, in days since its Sunday, on its last day.
NOTHING = -12.0  # The log hazard of a week of which nothing is entered,
WHOLE = 3.5  # and of one that lacks nothing.


class Regime(NamedTuple):
    """One account of how the delays stand, and its chance before the counts' course is seen."""

    chance: float
    log_hazard: Gaussian
    """By week, ending with the one that holds the as-of date."""
    silent_weeks: int = 0
    """The newest weeks that it takes to have failed to reach the file."""


class Delays(NamedTuple):
    """What a source says of how complete its weeks are."""

    regimes: list[Regime]
    widening: float = 1.0
    """A factor on the spread of the final counts' logs."""


def share_entered(log_hazard: Floats) -> Floats:
    """Of a week's final count."""
    return -np.expm1(-np.exp(log_hazard.clip(max=WHOLE)))


def log_hazard_of(share: Floats) -> Floats:
    """The inverse of `share_entered`."""
    with np.errstate(divide="ignore"):
        return np.log(-np.log1p(-share)).clip(NOTHING, WHOLE)


def fading(positions: Floats | Ints, reach: float) -> Floats:
    """The correlation of things at these positions, which falls by e over `reach`."""
    return np.exp(-abs(np.subtract.outer(positions, positions)) / reach)
