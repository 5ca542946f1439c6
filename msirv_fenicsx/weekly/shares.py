"""Each region's share of the cases, week by week: a lasting risk, and one that fades.

A region's cases are in proportion to its expected share, times exp(lasting + fading). The lasting
part is a slow random walk. The fading part is an autoregression, partly shared with neighbours.
Counts are Dirichlet-multinomial about that. Nothing here runs the equations.

Each week's counts become Gaussian *sites* by assumed-density filtering (Minka 2001), which also
gives the evidence that sets the hyperparameters. Paths are then drawn by forward filtering and
backward sampling (Carter and Kohn 1994).
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.linalg import block_diag
from scipy.special import gammaln

from ..arrays import Floats
from .settings import EVIDENCE_HALF_LIFE, LASTING_STEP, NEIGHBOUR_DECAY, NEIGHBOURLY

NEWTON_STEPS = 4
NODES, WEIGHTS = hermegauss(5)
"""A site's moments come from Gauss–Hermite quadrature about its mode."""
JITTER = 1e-10


class RiskHyperparameters(NamedTuple):
    """How risk differs. Each part may be a column, for several sets at once."""

    regional_exposure: Floats
    """The spread of the lasting part among regions."""
    regional_drift: Floats
    """The spread of the fading part."""
    regional_memory: Floats
    """The weeks in which that fades by a factor of e."""
    split_dispersion: Floats

    @property
    def kept(self) -> Floats:
        """The share of the fading part that lasts from one week to the next."""
        return np.exp(-1 / self.regional_memory)

    @property
    def lasting_shock(self) -> Floats:
        """The variance that the lasting part gains in a week: at most a hundredth of its own."""
        return np.minimum(LASTING_STEP, self.regional_exposure / 10) ** 2

    @property
    def fading_shock(self) -> Floats:
        return self.regional_drift**2 * (1 - self.kept**2)


class Sites(NamedTuple):
    """What counts say of a log risk x, as the factor exp(pull x − precision x² / 2)."""

    precision: Floats
    pull: Floats


class RegionalCounts(NamedTuple):
    """By week and region."""

    counts: Floats
    """NaN where not known."""
    expected: Floats
    """In proportion to the cases that the regions would have at the same risk."""


class RiskState(NamedTuple):
    """The normal posterior of each region's two parts, after a week's counts."""

    lasting: Floats
    fading: Floats
    lasting_variance: Floats
    fading_variance: Floats
    covariance: Floats

    def next_week(self, hyper: RiskHyperparameters) -> "RiskState":
        """Before that week's counts are seen."""
        return RiskState(
            lasting=self.lasting,
            fading=hyper.kept * self.fading,
            lasting_variance=self.lasting_variance + hyper.lasting_shock,
            fading_variance=hyper.kept**2 * self.fading_variance + hyper.fading_shock,
            covariance=hyper.kept * self.covariance,
        )

    @property
    def mean(self) -> Floats:
        """Of the log risk, which is the two parts' sum."""
        return self.lasting + self.fading

    @property
    def variance(self) -> Floats:
        return self.lasting_variance + self.fading_variance + 2 * self.covariance

    def updated(self, slope: Floats, curvature: Floats) -> "RiskState":
        """By a week's log evidence, which has this slope and curvature in the mean."""
        with_lasting = self.lasting_variance + self.covariance
        with_fading = self.fading_variance + self.covariance
        return RiskState(
            lasting=self.lasting + with_lasting * slope,
            fading=self.fading + with_fading * slope,
            lasting_variance=self.lasting_variance - with_lasting**2 * curvature,
            fading_variance=self.fading_variance - with_fading**2 * curvature,
            covariance=self.covariance - with_lasting * with_fading * curvature,
        )


class Filtered(NamedTuple):
    """Each array goes by set of hyperparameters, and then by region."""

    log_evidence: Floats
    sites: Sites
    """With the weeks along a first axis."""
    states: list[RiskState]
    """By week. Each has seen no later one."""


def filtered(record: RegionalCounts, hyper: RiskHyperparameters) -> Filtered:
    """Each region has a Kalman filter of its own two parts."""
    shape = np.broadcast_shapes(hyper.kept.shape, record.counts.shape[1:])
    zeros = np.zeros(shape)
    variances = zeros + hyper.regional_exposure**2, zeros + hyper.regional_drift**2
    state = RiskState(zeros, zeros, *variances, zeros)
    states = []
    sites = Sites(*np.zeros((2, len(record.counts), *shape)))
    log_evidence = np.zeros(shape[:-1])
    last = np.flatnonzero(np.nansum(record.counts, axis=1) > 0).max(initial=-1)
    for week, counts in enumerate(record.counts):
        if week <= last:
            log_evidence *= 0.5 ** (1 / EVIDENCE_HALF_LIFE)
        known = ~np.isnan(counts)
        if known.sum() > 1 and counts[known].any():
            mean, variance = state.mean, state.variance
            log_chance, precision, pull = _week_sites(
                counts[known],
                record.expected[week, known],
                mean[..., known],
                variance[..., known],
                hyper.split_dispersion,
            )
            sites.precision[week][..., known] = precision
            sites.pull[week][..., known] = pull

            curvature = sites.precision[week] / (1 + sites.precision[week] * variance)
            slope = sites.pull[week] * (1 - curvature * variance) - curvature * mean
            # Counts tell only of shares, so what all regions would do together is integrated out.
            common_curvature = curvature.sum(axis=-1, keepdims=True)
            common = slope.sum(axis=-1, keepdims=True) / common_curvature
            of_common = common**2 * common_curvature / 2 - np.log(common_curvature) / 2
            log_evidence += log_chance + of_common[..., 0]
            state = state.updated(slope - curvature * common, curvature)
        states.append(state)
        state = state.next_week(hyper)
    return Filtered(log_evidence, sites, states)


def _week_sites(
    counts: Floats, expected: Floats, mean: Floats, variance: Floats, concentration: Floats
) -> tuple[Floats, Floats, Floats]:
    """A week's log probability, and its sites' precision and pull, given normal log risks.

    Negative binomials whose sizes go with their means are Dirichlet-multinomial given their sum.
    """
    weights = expected * np.exp(mean + variance / 2)
    whole = weights.sum(axis=-1, keepdims=True)
    at_no_risk = counts.sum() * expected / whole
    size = concentration * weights / whole

    mode = mean.copy()
    for _ in range(NEWTON_STEPS):
        cases = at_no_risk * np.exp(mode)
        slope = (counts - cases) * size / (cases + size) - (mode - mean) / variance
        curvature = (counts + size) * cases * size / (cases + size) ** 2 + 1 / variance
        mode += (slope / curvature).clip(-1, 1)

    nodes = NODES.reshape(-1, *[1] * mode.ndim)
    log_risks = mode + nodes / np.sqrt(curvature)
    cases = at_no_risk * np.exp(log_risks)
    log_likelihood = -counts * np.log1p(size / cases) - size * np.log1p(cases / size)
    log_prior = -((log_risks - mean) ** 2) / (2 * variance) - np.log(curvature * variance) / 2
    log_weights = np.log(WEIGHTS / WEIGHTS.sum()).reshape(nodes.shape) + nodes**2 / 2
    log_terms = log_likelihood + log_prior + log_weights
    log_total = np.logaddexp.reduce(log_terms)
    chances = np.exp(log_terms - log_total)
    new_mean = (chances * log_risks).sum(axis=0)
    new_variance = (chances * (log_risks - new_mean) ** 2).sum(axis=0)

    precision = np.maximum(1 / new_variance.clip(0.5 / curvature) - 1 / variance, JITTER)
    pull = new_mean * precision + (new_mean - mean) / variance
    log_chance = log_total + gammaln(counts + size) - gammaln(size)
    return log_chance.sum(axis=-1), precision, pull


def neighbour_correlation(borders: Floats) -> Floats:
    """Of the fading part: a share of each region's own, and one that is smooth across borders."""
    touching = borders > 0
    identity = np.eye(len(touching))
    smooth = np.linalg.inv(np.diag(touching.sum(axis=1)) - touching + NEIGHBOUR_DECAY * identity)
    spread = np.sqrt(np.diag(smooth))
    return NEIGHBOURLY * smooth / np.outer(spread, spread) + (1 - NEIGHBOURLY) * identity


def draw_log_risks(
    sites: Sites,
    hyper: RiskHyperparameters,
    borders: Floats,
    weeks: int,
    count: int,
    rng: np.random.Generator,
) -> Floats:
    """By draw, week and region, in the last so many `weeks` of the sites.

    The state is every region's lasting part, then every region's fading part.
    """
    regions = len(borders)
    identity = np.eye(regions)
    correlation = neighbour_correlation(borders)
    kept = np.r_[np.ones(regions), np.full(regions, hyper.kept)]
    shocks = block_diag(hyper.lasting_shock * identity, hyper.fading_shock * correlation)
    shocks += JITTER * np.eye(len(kept))
    to_risk = np.hstack([identity, identity])

    mean = np.zeros(len(kept))
    covariance = block_diag(
        hyper.regional_exposure**2 * identity, hyper.regional_drift**2 * correlation
    )
    states = []
    for week, (precision, pull) in enumerate(zip(*sites, strict=True)):
        if precision.any():  # As in `filtered`, the sites say nothing of a common level.
            of_shares = np.diag(precision) - np.outer(precision, precision) / precision.sum()
            pull = pull - precision * pull.sum() / precision.sum()
            with_risk = covariance @ to_risk.T
            gain = with_risk @ np.linalg.inv(of_shares @ to_risk @ with_risk + identity)
            mean = mean + gain @ (pull - of_shares @ to_risk @ mean)
            covariance = covariance - gain @ of_shares @ with_risk.T
            covariance = (covariance + covariance.T) / 2
        if week >= len(sites.pull) - weeks:
            states.append((mean, covariance))
        mean = kept * mean
        covariance = np.outer(kept, kept) * covariance + shocks

    path: list[Floats] = []
    for mean, covariance in reversed(states):
        if path:  # Condition on the week after.
            predicted = np.outer(kept, kept) * covariance + shocks
            gain = np.linalg.solve(predicted, kept[:, None] * covariance).T
            mean = mean + (path[-1] - kept * mean) @ gain.T
            covariance = covariance - gain @ predicted @ gain.T
        variances, axes = np.linalg.eigh(covariance)
        root = axes * np.sqrt(variances.clip(0)) @ axes.T
        path.append(mean + _antithetic(rng, count, len(kept)) @ root)
    return np.stack(path[::-1], axis=1) @ to_risk.T


def _antithetic(rng: np.random.Generator, rows: int, columns: int) -> Floats:
    """Standard normal rows in opposite pairs, which steadies the medians."""
    half = rng.normal(size=((rows + 1) // 2, columns))
    return np.stack([half, -half], axis=1).reshape(2 * len(half), columns)[:rows]
