"""The ends of colour scales. A scale that spans only round-off would draw it as hot spots.

So every scale includes zero, where differences in a value's last digits cannot show. It also has a
least length, for a quantity that is zero but for round-off.
"""

import numpy as np

from ..arrays import Floats

LEAST_AMOUNT = 1e-6
"""Of a density, a share or R0. Round-off beside a million mosquitoes a km² is about 1e-9."""
LEAST_INCIDENCE = 1.0
"""Per 100,000 residents. Runs of equal outcome differ by about 1e-3 at the default tolerance."""
_UNSEEN = 1 / 256  # Of a scale's length: less than one of its colours.


def colour_range(values: Floats) -> tuple[float, float]:
    """From zero to the highest value; or from the lowest, if that is visibly below zero."""
    finite = values[np.isfinite(values)]
    top = float(finite.max(initial=LEAST_AMOUNT))
    bottom = float(finite.min(initial=0))
    return (bottom if bottom < -max(LEAST_AMOUNT, _UNSEEN * top) else 0.0), top
