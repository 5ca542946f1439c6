"""How reported cases scatter about the model's expectation.

A week's total is negative binomial. With mean m, and m̄ the mean over the fitted weeks, its
variance is m + m̄² (m / m̄)^`scatter_power` / `dispersion`. Power 2 is a constant relative scatter
and power 1 a multiple of Poisson's; the data choose. The total's split among regions is
Dirichlet-multinomial with concentration `split_dispersion`. So a bad week for the whole city
counts as one surprise, and not as one for each region.

Of a week that is still being entered, only a share has been reported. Thinning a negative binomial
scales its mean and keeps its size, and uncertainty about the share adds to its relative variance.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import digamma, gammaln

from ..arrays import Floats, Nodal
from .observations import Observations

LEAST_RELATIVE_MEAN = 1e-3
"""Of the mean week. It keeps the size of an empty week above 0."""
LARGEST_LOG = 50
"""Keeps the exponentials of a wild trial point finite."""


class Overdispersion(NamedTuple):
    """The three numbers of that distribution."""

    dispersion: float
    power: float
    concentration: float

    def size(self, means: Floats, typical: float) -> Floats:
        """The negative binomial's size in whole weeks of these means."""
        relative = (means / typical).clip(LEAST_RELATIVE_MEAN)
        return self.dispersion * relative ** (2 - self.power)


def _log_rising(base: Nodal, count: Floats) -> Floats:
    """The log of base (base + 1) … (base + count − 1)."""
    return gammaln(base + count) - gammaln(base)


class Likelihood:
    """Of the fitted weeks' totals and, `with_split`, of their counts by region.

    It is a function of *log means*: the log of what each week is expected to have reported, then
    the log of each region's share of it. Their information is diagonal, so a fit is weighted least
    squares.
    """

    def __init__(self, data: Observations, with_split: bool) -> None:
        self._weeks = np.flatnonzero(~np.isnan(data.totals[: data.fitted]))
        self.totals = data.totals[self._weeks]
        self._covered = data.covered[self._weeks]
        self._completeness = data.completeness[self._weeks]
        self._completeness_variance = np.expm1(data.completeness_spread[self._weeks] ** 2)
        counts = data.counts[self._weeks]
        self._in_split = ~np.isnan(counts) & with_split
        self._counts = counts[self._in_split]
        self._week_of = np.nonzero(self._in_split)[0]
        self._split_totals = np.bincount(self._week_of, self._counts, len(self._weeks))

    def log_means(self, expected: Floats) -> Floats:
        """From the cases expected in the end, whose last axes are week and region."""
        expected = expected[..., self._weeks, :]
        totals = (expected * self._covered).sum(axis=-1)
        shares = expected[..., self._in_split] / totals[..., self._week_of]
        return np.log(np.concatenate([totals * self._completeness, shares], axis=-1))

    def _means_and_shares(self, log_means: Floats) -> tuple[Floats, Floats]:
        """Shares are scaled to add up, which after a linear step they need not."""
        values = np.exp(log_means.clip(-LARGEST_LOG, LARGEST_LOG))
        means, shares = np.split(values, [len(self.totals)])
        return means, shares / np.bincount(self._week_of, shares)[self._week_of]

    def _size(self, overdispersion: Overdispersion, about: Floats) -> Floats:
        final_means = self._means_and_shares(about)[0] / self._completeness
        relative_variance = 1 / overdispersion.size(final_means, final_means.mean())
        return 1 / (relative_variance + (1 + relative_variance) * self._completeness_variance)

    def log(self, log_means: Floats, overdispersion: Overdispersion, about: Floats) -> float:
        """Up to a constant. The sizes are those of the log means `about`."""
        means, shares = self._means_and_shares(log_means)
        size = self._size(overdispersion, about)
        of_totals = (
            _log_rising(size, self.totals)
            - size * np.log1p(means / size)
            - self.totals * np.log1p(size / means)
        )
        some = self._counts > 0
        of_counts = _log_rising(overdispersion.concentration * shares[some], self._counts[some])
        of_split = (
            of_counts.sum() - _log_rising(overdispersion.concentration, self._split_totals).sum()
        )
        return float(of_totals.sum() + of_split)

    def information(self, log_means: Floats, overdispersion: Overdispersion) -> Floats:
        """How much the counts say of each log mean: Fisher's, and for the split by its moments."""
        means, shares = self._means_and_shares(log_means)
        of_totals = 1 / (1 / means + 1 / self._size(overdispersion, log_means))
        cases = self._split_totals[self._week_of]
        effective_cases = (
            cases * (overdispersion.concentration + 1) / (overdispersion.concentration + cases)
        )
        return np.r_[of_totals, effective_cases * shares]

    def score(self, log_means: Floats, overdispersion: Overdispersion) -> Floats:
        """The gradient of `log` about these log means."""
        means, shares = self._means_and_shares(log_means)
        of_totals = (self.totals - means) / (1 + means / self._size(overdispersion, log_means))
        weights = overdispersion.concentration * shares
        of_shares = weights * (digamma(weights + self._counts) - digamma(weights))
        of_shares -= shares * np.bincount(self._week_of, of_shares)[self._week_of]
        return np.r_[of_totals, of_shares]


def simulate(
    expected: Floats, overdispersion: Overdispersion, fitted: int, rng: np.random.Generator
) -> Floats:
    """The town's final counts by week, drawn about these means."""
    size = overdispersion.size(expected, expected[:fitted].mean())
    return rng.poisson(rng.gamma(size, expected / size)).astype(float)
