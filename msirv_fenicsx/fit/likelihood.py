"""How cases scatter about the model's expectation.

A week's total is negative binomial. With mean m, and m̄ the mean over the fitted weeks, its
variance is m + m̄² (m / m̄)^`scatter_power` / `dispersion`. Power 2 is a constant relative scatter
and power 1 a multiple of Poisson's; the data choose. The total's split among regions is
Dirichlet-multinomial with concentration `split_dispersion`. So a bad week for the whole city
counts as one surprise, and not as one for each region.

`expected` has the axes (sample, week, region); `scatter` has those three numbers for each sample.
"""

import numpy as np
from scipy.special import gammaln

from ..arrays import Floats


def _rising(base: Floats, count: Floats) -> Floats:
    """The log of base (base + 1) … (base + count − 1)."""
    return gammaln(base + count) - gammaln(base)


def _size(mean: Floats, scatter: Floats, fitted: int) -> Floats:
    typical = mean[:, :fitted].mean(axis=1, keepdims=True)
    return scatter[:, :1] * (mean / typical) ** (2 - scatter[:, 1:2])


def log_likelihood(counts: Floats, expected: Floats, scatter: Floats) -> Floats:
    """For each sample, up to a constant. A count that is NaN is left out."""
    seen = ~np.isnan(counts)
    weeks = seen.any(axis=1)
    counts, expected = np.nan_to_num(counts[weeks]), (expected * seen)[:, weeks]
    total, mean = counts.sum(axis=1), expected.sum(axis=2)
    size, concentration = _size(mean, scatter, len(total)), scatter[:, 2:]
    log = _rising(size, total) - size * np.log1p(mean / size) - total * np.log1p(size / mean)
    if counts.shape[1] == 1:
        return log.sum(axis=1)
    week, region = np.nonzero(counts)
    weights = concentration * expected[:, week, region] / mean[:, week]
    split = _rising(weights, counts[week, region]).sum(axis=1)
    return (log - _rising(concentration, total)).sum(axis=1) + split


def simulate(expected: Floats, scatter: Floats, fitted: int, rng: np.random.Generator) -> Floats:
    """Counts drawn from that law, one set a sample."""
    mean = expected.sum(axis=2)
    size = _size(mean, scatter, fitted)
    total = rng.poisson(rng.gamma(size, mean / size))
    weights = rng.gamma(scatter[:, 2:, None] * expected / mean[..., None]) + 1e-300
    return rng.multinomial(total, weights / weights.sum(axis=2, keepdims=True)).astype(float)
