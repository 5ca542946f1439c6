"""A model's traits where the temperature differs from the town's, by an offset."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import sparse

from ..arrays import Floats
from ..models.base import Names, Terms

SPACING = 0.02
"""°C, between the offsets at which the traits are found for a raster or a formula."""


class LocalWeather:
    """Traits take one temperature at a time. So they are found at a few offsets, and blended."""

    def __init__(
        self,
        traits: Callable[[Names], Terms],
        temperature: Floats,
        offsets: Floats,
        blend: sparse.csr_array,
    ) -> None:
        """`temperature` is the town's, by day; and `blend` is by node and offset."""
        self._traits = traits
        self._temperature = temperature
        self._offsets = offsets
        self._blend = blend
        self.names = list(traits(Names(temperature=temperature[0])))
        self.by_offset = lru_cache(maxsize=2)(self._by_offset)

    def _by_offset(self, day: int) -> Floats:
        degrees = (self._temperature[day] + self._offsets).tolist()
        return np.array([[*self._traits(Names(temperature=T)).values()] for T in degrees])

    def at_nodes(self, by_offset: Floats) -> dict[str, Floats]:
        """From the traits `by_offset` on a day, or their mean over some days."""
        return dict(zip(self.names, (self._blend @ by_offset).T.copy(), strict=True))


def between_levels(offsets: Floats) -> tuple[Floats, sparse.csr_array]:
    """For an offset at each node: evenly spaced levels, and the linear blend of those."""
    below, beyond = np.divmod(offsets / SPACING, 1)
    levels, columns = np.unique(np.r_[below, below + 1], return_inverse=True)
    nodes = np.tile(np.arange(len(offsets)), 2)
    return SPACING * levels, sparse.csr_array((np.r_[1 - beyond, beyond], (nodes, columns)))
