"""How many Chebyshev sweeps a correction takes, and at which of them each block of nodes joins.

On a fine mesh the largest residuals lie in thin strips, at borders between regions. A block whose
residual is small beside its own values waits until the sweeps have brought the rest down to that.
"""

from functools import lru_cache
from math import acosh, ceil, log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .stencil import BLOCK, Stencil

MOST_SWEEPS = 20_000  # Sweeps in one correction.
DEEPEST = 1e-5  # The most that one correction, in single precision, is asked to gain.
SHORT = 4  # A run of more sweeps aims deeper in proportion, which spares second iterations,
MARGIN = 2  # by up to this factor.
FOR_ALL = 4  # Every block takes so many of the last sweeps.
EARLY = 0.1  # A late start gains a little less, so a block joins at this share of its turn.
LAG = 4  # A block joins at most so many sweeps after its neighbours, which disturb it.


class Sweeps(NamedTuple):
    """The sweeps of one correction."""

    gain: float
    """The weight of the first."""
    rows: NDArray[np.float32]
    """One for each later sweep, as `sweep` in sweeps.c takes it."""
    decay: float
    """The least share of a block's level that its neighbours take on."""


def plan(low: float, high: float, reduction: float, skew: float = 0.0) -> Sweeps:
    """Sweeps that gain `reduction` on a spectrum from `low` to `high`.

    Chebyshev's bound is on the mean square. The worst node lags the more, the longer the run.

    With `skew` the spectrum fills an ellipse of that height, and the sweeps are those for the line
    between its foci (Manteuffel 1977).
    """
    radius = max((high - low) / (high + low), 1e-9)
    rate = acosh(1 / radius)
    if skew:
        height = min(2 * skew / (high + low), radius)
        focus = max(sqrt(radius**2 - height**2), 1e-9)
        rate = log((1 + sqrt(1 - focus**2)) / (radius + height))
        radius = focus
    in_the_mean = acosh(1 / reduction) / rate
    margin = min(max(in_the_mean / SHORT, 1), MARGIN)
    aim = max(reduction / margin, DEEPEST)
    count = min(ceil(acosh(1 / aim) / rate), MOST_SWEEPS)
    return _chebyshev(2 / (high + low), radius, count - 1)


@lru_cache(maxsize=64)
def _chebyshev(gain: float, radius: float, count: int) -> Sweeps:
    """The weights ω are those of the Chebyshev semi-iterative method (Golub and Varga 1961)."""
    rows = np.empty((count, 4), np.float32)
    omega = 2.0
    residual = radius
    for done in range(count):
        omega = 1 / (1 - radius**2 * omega / 4)
        waiting = EARLY * residual if count - done > FOR_ALL else 0
        momentum = 1 - omega if done else 0
        rows[done] = omega * gain, omega * (1 - gain), momentum, waiting
        residual *= radius * omega / 2
    return Sweeps(gain, rows, (radius * omega / 2) ** LAG)


def neighbours(stencil: Stencil) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The blocks beside each, in compressed rows. One more block stands for all other ranks."""
    owned = stencil.space.owned
    blocks = owned // BLOCK + 1
    columns = np.where(stencil.columns < owned, stencil.columns // BLOCK, blocks)
    pairs = np.ones(len(columns), bool), (stencil.rows // BLOCK, columns)
    graph = sparse.csr_array(pairs, (blocks, blocks + 1))
    return graph.indptr.astype(np.int32), graph.indices.astype(np.int32)
