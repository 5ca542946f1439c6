"""The distribution of the counts."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from observed import SUNDAY, observed
from pytest import approx
from scipy import stats

from msirv_fenicsx.inference.likelihood import Likelihood, Overdispersion, simulate
from msirv_fenicsx.weekly.paths import Paths


def a_case(seed):
    rng = np.random.default_rng(seed)
    overdispersion = Overdispersion(rng.uniform(1, 20), rng.uniform(1, 2), rng.uniform(1, 50))
    return rng.poisson(3, (5, 3)) + 0.0, rng.uniform(0.1, 9, (2, 5, 3)), overdispersion


@given(st.integers(0, 10**6), st.booleans(), st.booleans())
def test_the_likelihood_is_scipys(seed, with_split, incomplete):
    counts, expected, overdispersion = a_case(seed)
    share = np.array([1, 1, 0.9, 0.6, 0.2]) ** incomplete
    spread = np.array([0, 0, 0.05, 0.2, 0.5]) * incomplete
    totals = counts.sum(axis=1) + np.arange(5)  # Some cases name no region.
    data = observed(counts, totals=totals, completeness=share, completeness_spread=spread)
    theirs = []
    for means in expected:
        m = means.sum(axis=1)
        excess = m.mean() ** 2 * (m / m.mean()) ** overdispersion.power / overdispersion.dispersion
        # The rate of reports is a product of two independent factors, with this second moment.
        second_moment = share**2 * (m**2 + excess) * np.exp(spread**2)
        mean = share * m
        variance = mean + second_moment - mean**2
        log = stats.nbinom.logpmf(totals, mean**2 / (variance - mean), mean / variance).sum()
        weights = overdispersion.concentration * means / m[:, None]
        split = stats.dirichlet_multinomial.logpmf(counts, weights, counts.sum(axis=1))
        theirs.append(log + with_split * split.sum())
    likelihood = Likelihood(data, with_split)
    ours = [likelihood.log(at, overdispersion, at) for at in likelihood.log_means(expected)]
    assert np.diff(ours) == approx(np.diff(theirs), abs=1e-8)


@given(st.integers(0, 10**6))
def test_the_score_is_that_of_differences_with_counts_missing(seed):
    counts, expected, overdispersion = a_case(seed)
    counts[1] = np.nan
    counts[3, 0] = np.nan
    likelihood = Likelihood(observed(counts, completeness=np.linspace(1, 0.3, 5)), True)
    at = likelihood.log_means(expected[0])
    differences = [
        (likelihood.log(at + h, overdispersion, at) - likelihood.log(at - h, overdispersion, at))
        / 2e-6
        for h in 1e-6 * np.eye(4 + 11)
    ]
    assert likelihood.score(at, overdispersion) == approx(differences, abs=1e-6)


def test_a_total_is_of_the_regions_that_reported_in_the_fitted_weeks():
    data = observed([[1, np.nan], [2, 3], [9, 9]], fitted=2)
    expected = np.array([[10.0, 30], [20, 60], [5, 5]])
    assert np.exp(Likelihood(data, True).log_means(expected)) == approx([10, 80, 1, 0.25, 0.75])


def test_the_information_is_the_squared_mean_over_the_variance():
    likelihood = Likelihood(observed([[10, 30], [60, 60]]), True)
    at = likelihood.log_means(np.array([[10.0, 30], [60, 60]]))
    of_totals, of_shares = np.split(likelihood.information(at, Overdispersion(8, 1.5, 20)), [2])
    assert of_totals == approx([m**2 / (m + 800 * (m / 80) ** 1.5) for m in (40, 120)])
    # A multinomial of N cases has the variance p (1 − p) / N in a share, and the information N p.
    effective = 0.25 * 0.75 / (stats.dirichlet_multinomial.var([5, 15], 40)[0] / 40**2)
    assert of_shares[:2] == approx([0.25 * effective, 0.75 * effective])


def test_simulated_counts_have_the_stated_moments(sample_seed):
    expected = np.array([[10.0, 30.0], [60.0, 60.0], [500, 500]])
    rng = np.random.default_rng(sample_seed)
    means = expected.sum(axis=1)
    totals = np.array([simulate(means, Overdispersion(8, 1.5, 20), 2, rng) for _ in range(50_000)])
    shares = np.broadcast_to(expected / means[:, None], (len(totals), 3, 2))
    counts = (
        Paths(SUNDAY, totals[..., None]).shared_out(shares, np.full(len(totals), 20), rng).counts
    )
    assert counts.mean(axis=0) == approx(expected, 0.02)
    assert (counts.sum(axis=2) == totals).all()
    assert totals.var(axis=0) == approx([m + 800 * (m / 80) ** 1.5 for m in (40, 120, 1000)], 0.05)
    assert np.var(counts[:, 2, 0] / totals[:, 2]) == approx(0.25 / 21 * 1.02, 0.05)
