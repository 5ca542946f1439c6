"""The quantiles by which a nowcast or a forecast gives a week's cases."""

import numpy as np

INTERVALS = (50, 80, 90, 95)
LEVELS = np.array([0.5, *(0.5 + side * size / 200 for size in INTERVALS for side in (-1, 1))])
"""The median, then the lower and the upper end of each interval."""
NAMES = ("pred", *(f"{end}_{size}" for size in INTERVALS for end in ("lower", "upper")))
"""Their columns in a table."""

# Places among LEVELS.
MEDIAN = 0
LOWER = slice(1, None, 2)
UPPER = slice(2, None, 2)
ASCENDING = LEVELS.argsort()


def ends(size: int) -> list[int]:
    """The places of one interval's lower and upper end."""
    return [NAMES.index(f"lower_{size}"), NAMES.index(f"upper_{size}")]
