"""The wind on the compiled path: it adds to the rates between neighbours."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Nodal
from .edges import carried, harmonic_mean
from .operators import Operators, Spectrum
from .space import Space
from .stencil import Stencil


@lru_cache(maxsize=1)
def _edges(stencil: Stencil) -> tuple[Floats, Floats]:
    """For each neighbour of each node: the edge to it, and its weight over the node's land."""
    assert isinstance(stencil.space, Space)
    places = [_at_ends(stencil, along) for along in stencil.space.points.T]
    sides = np.column_stack([there - here for here, there in places])
    return sides, stencil.rates(1.0, 1.0)[stencil.apart]


def _at_ends(stencil: Stencil, values: Nodal) -> tuple[Nodal, Nodal]:
    """For each neighbour of each node: the value at the node, and at the neighbour."""
    if not isinstance(values, np.ndarray):
        return values, values
    widened = stencil.widened(values[: stencil.space.owned])
    return widened[stencil.rows[stencil.apart]], widened[stencil.neighbour]


class Windy(Operators):
    """The `still` operators, with a wind in the ways that are `blown`.

    They may be `transposed`, as adjoint/compiled.py takes them. Still air is its own transpose.
    """

    def __init__(
        self,
        still: Operators,
        blown: Sequence[bool],
        wind: Sequence[float],
        transposed: bool = False,
    ) -> None:
        stencil = self.stencil = still.stencil
        self.still = still
        self.ways = still.ways
        self.wind = wind
        sides, weights = _edges(stencil)
        along = sides @ wind
        inflow = still.inflow.copy()
        outflow = still.outflow.copy()
        for way in np.flatnonzero(blown).tolist():
            alpha, w = self.ways[way]
            w = 1.0 if stencil.moves_densities else w
            conducted = harmonic_mean(*_at_ends(stencil, alpha * w))
            forth, back = carried(along, conducted, *_at_ends(stencil, w))
            if transposed:
                back = forth * np.divide(*_at_ends(stencil, w))
            inflow[stencil.slices.places, way] += weights * back
            outflow[:, way] += np.add.reduceat(weights * forth, stencil.start[:-1])
        self._hold(inflow, outflow)
        self._crossing = np.add.reduceat(abs(weights * along), stencil.start[:-1]) / 2
        """The rate at which the wind would empty each node."""
        self._least_outflow = outflow[:, blown].min(axis=1)

    def spectrum(self, h: float, free: NDArray[np.bool_]) -> Spectrum:
        """Wind takes the eigenvalues off the real axis, by its share of the diagonal at most.

        The sweeps are planned for the mean share, unless they would then diverge at the largest.
        """
        if h not in self._spectra:
            space = self.stencil.space
            low, high, _ = self.still.spectrum(h, free)
            shares = h * self._crossing / (1 + h * np.maximum(self._least_outflow, self._crossing))
            total, count = space.total(np.array([shares.sum(), len(shares)]))
            (largest,) = space.largest(np.array([shares.max(initial=0)]))
            borne = 4 * low * high / (low + high) ** 2  # The square of a share that does no harm.
            skew = max(total / count, np.sqrt(max(largest**2 - borne, 0)))
            self._spectra[h] = Spectrum(low * (1 - skew), max(high, 1 + skew), skew)
        return self._spectra[h]
