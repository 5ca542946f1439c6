"""Counts whose log means depend on Gaussian unknowns: the posterior, by Laplace's method.

The mode is found by Fisher scoring, in the form that never inverts the prior's covariance
(Rasmussen and Williams 2006, Gaussian Processes for Machine Learning, section 3.4).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.special import gammaln

from ...arrays import Floats

MOST_STEPS = 40
SETTLED = 0.01  # A gain in the log posterior that is not worth another step.
LONGEST_STEP = 3.0  # In any count's log mean.
STEP_LENGTHS = 0.5 ** np.arange(8)
LARGEST_LOG = 30.0  # Keeps a trial step's means finite.


class Gaussian(NamedTuple):
    """A normal distribution of several unknowns."""

    mean: Floats
    covariance: Floats

    def beside(self, other: "Gaussian") -> "Gaussian":
        """The joint distribution with more unknowns, which are independent of these."""
        count = len(self.mean)
        mean = np.concatenate([self.mean, other.mean])
        covariance = np.zeros((len(mean), len(mean)))
        covariance[:count, :count] = self.covariance
        covariance[count:, count:] = other.covariance
        return Gaussian(mean, covariance)

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        """By draw and unknown. Cholesky's factor is unique, so a seed means the same anywhere."""
        factor = np.linalg.cholesky(self.covariance + 1e-8 * np.eye(len(self.mean)))
        return self.mean + rng.standard_normal((count, len(self.mean))) @ factor.T


class LaplaceFit(NamedTuple):
    """The unknowns given the counts, and the log of the counts' probability under the prior."""

    gaussian: Gaussian
    log_evidence: float


def posterior(
    prior: Gaussian, counts: Floats, log_means: Callable[[Floats], tuple[Floats, Floats]]
) -> LaplaceFit:
    """Of Poisson counts. `log_means` gives their log means, and its Jacobian, at some unknowns."""

    def log_posterior(pull: Floats) -> float:
        shift = prior.covariance @ pull
        logs = log_means(prior.mean + shift)[0].clip(-LARGEST_LOG, LARGEST_LOG)
        return float(counts @ logs - np.exp(logs).sum() - pull @ shift / 2)

    pull = np.zeros_like(prior.mean)  # The unknowns are the prior's mean + covariance @ pull.
    height = log_posterior(pull)
    for _ in range(MOST_STEPS):
        shift = prior.covariance @ pull
        logs, jacobian = log_means(prior.mean + shift)
        deviation = np.exp(logs.clip(-LARGEST_LOG, LARGEST_LOG) / 2)
        scaled = deviation[:, None] * jacobian
        cross = scaled @ prior.covariance
        factor = cho_factor(np.eye(len(counts)) + cross @ scaled.T, check_finite=False)
        residual = counts / deviation - deviation
        step = scaled.T @ cho_solve(factor, scaled @ shift + residual) - pull
        step /= max(1, abs(jacobian @ (prior.covariance @ step)).max() / LONGEST_STEP)
        before = height
        for length in STEP_LENGTHS:
            if (trial := log_posterior(pull + length * step)) > height:
                pull = pull + length * step
                height = trial
                break
        if height - before < SETTLED:
            break
    mode = prior.mean + prior.covariance @ pull
    covariance = prior.covariance - cross.T @ cho_solve(factor, cross)
    occam = -np.log(np.diag(factor[0])).sum()
    return LaplaceFit(Gaussian(mode, covariance), height + occam - gammaln(counts + 1).sum())
