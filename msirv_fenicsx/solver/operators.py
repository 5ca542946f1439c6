"""The movement terms as rates between neighbouring nodes."""

from collections.abc import Sequence
from copy import deepcopy
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..arrays import Floats, Nodal
from .stencil import Stencil, in_blocks

LANCZOS_STEPS = 30  # On a mild problem; a stiff one gets more.
CLOSE = 0.2  # Gershgorin's bounds serve if they lie this near to 1.
WIDER_BELOW = 0.95  # Lanczos's estimates lie inside the spectrum, so they are widened.
WIDER_ABOVE = 1.02


class Diffusion(NamedTuple):
    """The values in one way of moving, ∇·(α w ∇(X/w))."""

    alpha: Nodal
    w: Nodal


class Spectrum(NamedTuple):
    """An ellipse about some eigenvalues: its ends on the real axis, and its height above that."""

    low: float
    high: float
    skew: float = 0.0


class Operators:
    """Each way of moving, for given diffusivities: `inflow` by edge and `outflow` by node."""

    def __init__(self, stencil: Stencil, ways: Sequence[Diffusion]) -> None:
        self.stencil = stencil
        self.ways = deepcopy(ways)
        rates = np.empty((len(stencil.rows), len(ways)))
        for column, (alpha, w) in zip(rates.T, ways, strict=True):
            column[:] = stencil.rates(alpha, w)
        self._hold(stencil.slices.of(rates[stencil.apart], np.float64), -rates[~stencil.apart])

    def _hold(self, inflow: Floats, outflow: Floats) -> None:
        self.inflow = inflow
        self.outflow = outflow
        self.rough_inflow = inflow.astype(np.float32)
        self.outflow_in_blocks = in_blocks(outflow)
        self.fastest = self.stencil.space.largest(outflow.max(axis=0, initial=0))
        self.stiffness = float(self.fastest.max(initial=0))
        self._spectra: dict[float, Spectrum] = {}

    def serves(self, ways: Sequence[Diffusion]) -> bool:
        """Whether each way's α and w have the values that these were made from, on every rank."""
        same = len(ways) == len(self.ways) and all(
            new == old if type(new) is type(old) is float else np.array_equal(new, old)
            for new, old in zip(chain(*ways), chain(*self.ways), strict=True)
        )
        space = self.stencil.space
        return same if space.comm.size == 1 else not space.largest(np.array([not same], float))[0]

    def arrivals(self, way: int, h: float) -> sparse.csr_array:
        """h times one way's `inflow`, as a matrix from the stencil's columns to its rows."""
        stencil = self.stencil
        shape = stencil.space.owned, stencil.width
        inflow = self.inflow[stencil.slices.places, way]
        return sparse.csr_array((h * inflow, stencil.neighbour, stencil.start), shape)

    def spectrum(self, h: float, free: NDArray[np.bool_]) -> Spectrum:
        """Bounds on the eigenvalues of 1 − h·movement, scaled by its diagonal."""
        if h not in self._spectra:
            bounds = [self._bounds(k, h, free) for k in range(len(self.ways))]
            lows, highs = zip((1.0, 1.0), *bounds, strict=True)
            self._spectra[h] = Spectrum(min(lows), max(highs))
        return self._spectra[h]

    def _bounds(self, way: int, h: float, free: NDArray[np.bool_]) -> tuple[float, float]:
        """Gershgorin's bounds where they are close, and else Lanczos's estimates, widened."""
        reach = h * self.fastest[way] / (1 + h * self.fastest[way])
        if reach < CLOSE:
            return 1 - reach, 1 + reach
        lowest, highest = self._lanczos(way, h, free)
        return max(WIDER_BELOW * min(lowest, 1), 1 - reach), WIDER_ABOVE * max(highest, 1)

    def _lanczos(self, way: int, h: float, free: NDArray[np.bool_]) -> tuple[float, float]:
        """The extreme eigenvalues of the tridiagonal matrix that Lanczos's iteration builds."""
        stencil = self.stencil
        space = stencil.space
        diagonal = 1 + h * self.outflow[:, way]
        w = np.broadcast_to(self.ways[way].w, space.nodes.shape)[: space.owned]
        root = np.sqrt(stencil.mass * diagonal / w)  # Scaling by it makes the matrix symmetric.
        inflow = self.arrivals(way, h)

        def dot(a: Floats, b: Floats) -> float:
            return space.total(np.array([np.einsum("i,i", a, b)]))[0]

        # Smooth plus rough, to find both ends.
        q = free * (1 + np.sin(space.own * 12345.678))
        alphas: list[float] = []
        before = 0 * q
        betas = [np.sqrt(dot(q, q))]
        steps = LANCZOS_STEPS * max(1, h * self.fastest[way] / 100) ** 0.5
        while len(alphas) < steps:
            if betas[-1] < 1e-9:
                break
            q /= betas[-1]
            gain = inflow @ stencil.widened(q / root)
            product = q - free * root * gain / diagonal
            alphas.append(dot(product, q))
            q, before = product - alphas[-1] * q - betas[-1] * before, q
            betas.append(np.sqrt(dot(q, q)))
        if not alphas:
            return 1.0, 1.0
        values = np.linalg.eigvalsh(np.diag(alphas) + np.diag(betas[1:-1], -1))
        return values[0], values[-1]
