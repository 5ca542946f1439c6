"""The wind on the compiled path: it adds to the rates between neighbours."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .edges import carried, harmonic_mean
from .operators import Operators, Spectrum
from .stencil import MeshStencil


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
        assert isinstance(stencil, MeshStencil)
        sides, weights = stencil.edges
        along = sides @ wind
        inflow = still.inflow.copy()
        outflow = still.outflow.copy()
        for way in np.flatnonzero(blown).tolist():
            alpha, w = self.ways[way]
            w = 1.0 if stencil.moves_densities else w
            conducted = harmonic_mean(*stencil.at_ends(alpha * w))
            forth, back = carried(along, conducted, *stencil.at_ends(w))
            if transposed:
                back = forth * np.divide(*stencil.at_ends(w))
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
