"""The regions' risks, against exact sums and direct Gaussian algebra."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.special import softmax

from msirv_fenicsx.inference.risk import learn_hyperparameters
from msirv_fenicsx.scenario.fitted import ALWAYS_FREE, Prior
from msirv_fenicsx.weekly import shares as risk
from msirv_fenicsx.weekly.shares import RegionalCounts, RiskHyperparameters, Sites

PRIORS = {name: Prior.model_validate(prior) for name, prior in ALWAYS_FREE.items()}


def in_a_row(regions):
    return np.eye(regions, k=1) + np.eye(regions, k=-1)


def a_hyper(lasting=0.5, fading=0.6, memory=5, concentration=1e4):
    return RiskHyperparameters(*np.array([[lasting], [fading], [memory], [concentration]]))


def shares_of(counts, people, hyper=None, seed=0, draws=200):
    """By draw, week and region."""
    rng = np.random.default_rng(seed)
    record = RegionalCounts(counts, np.tile(people / people.sum(), (len(counts), 1)))
    hyper = hyper or learn_hyperparameters(record, PRIORS, rng)[0]
    _, sites, _ = risk.filtered(record, hyper)
    logs = risk.draw_log_risks(sites, hyper, in_a_row(len(people)), len(counts), draws, rng)
    return softmax(logs + np.log(people), axis=2)


def test_a_site_has_the_moments_of_the_exact_posterior():
    counts = np.array([0.0, 3, 40])
    expected = np.array([0.2, 0.3, 0.5])
    mean = np.array([0.1, -0.4, 0.3])
    variance = np.array([0.5, 0.3, 0.2])
    _, precision, pull = risk._week_sites(counts, expected, mean, variance, np.array([200.0]))
    weights = expected * np.exp(mean + variance / 2)
    size = 200 * weights / weights.sum()
    x = np.linspace(-6, 6, 4001)[:, None]
    cases = 43 * expected / weights.sum() * np.exp(x)
    density = stats.nbinom.pmf(counts, size, size / (size + cases))
    density *= stats.norm.pdf(x, mean, np.sqrt(variance))
    exact_mean = (x * density).sum(axis=0) / density.sum(axis=0)
    exact_variance = ((x - exact_mean) ** 2 * density).sum(axis=0) / density.sum(axis=0)
    assert 1 / (precision + 1 / variance) == approx(exact_variance, 0.03)
    assert (pull + mean / variance) / (precision + 1 / variance) == approx(exact_mean, abs=0.01)


def test_the_evidence_is_that_of_a_gaussian_process_when_counts_are_large():
    """With two regions, each week shows the difference of their log risks almost exactly."""
    differences = np.array([0.3, 0.1, 0.35, 0.2, -0.1, 0.15])
    counts = np.round(1e5 * softmax(np.outer(differences, [1, 0]), axis=1))
    record = RegionalCounts(counts, np.full(counts.shape, 0.5))
    weeks = np.arange(6)
    ours = []
    theirs = []
    for lasting, fading, memory in (0.5, 0.6, 5), (0.2, 0.15, 2), (0.1, 0.3, 9):
        ours.append(risk.filtered(record, a_hyper(lasting, fading, memory, 1e9))[0])
        walk = min(0.045, lasting / 10) ** 2 * np.minimum(weeks, weeks[:, None])
        passing = fading**2 * np.exp(-abs(weeks - weeks[:, None]) / memory)
        root = np.linalg.cholesky(2 * (lasting**2 + walk + passing) + 4e-5 * np.eye(6))
        surprises = stats.norm.logpdf(np.linalg.solve(root, differences)) - np.log(np.diag(root))
        theirs.append(surprises @ 0.5 ** (weeks[::-1] / 52))
    assert np.diff(ours) == approx(np.diff(theirs), abs=0.05)


def test_paths_are_those_of_the_exact_gaussian_posterior(sample_seed):
    rng = np.random.default_rng(0)
    sites = Sites(rng.uniform(1, 9, (4, 3)), rng.normal(0, 3, (4, 3)))
    sites.precision[3] = sites.pull[3] = 0  # A week to come.
    weeks = np.arange(4)
    walk = 0.5**2 + 0.045**2 * np.minimum(weeks, weeks[:, None])
    passing = 0.6**2 * np.exp(-abs(weeks - weeks[:, None]) / 5)
    correlation = risk.neighbour_correlation(in_a_row(3))
    prior = np.kron(walk, np.eye(3)) + np.kron(passing, correlation)
    # Each week with counts has a level of its own, under a flat prior.
    seen = np.linalg.inv(
        np.diag(1 / sites.precision[:3].ravel())
        + np.kron(1e7 * np.eye(3), np.ones((3, 3)))
        + prior[:9, :9]
    )
    mean = prior[:, :9] @ seen @ (sites.pull[:3] / sites.precision[:3]).ravel()
    covariance = prior - prior[:, :9] @ seen @ prior[:9]

    rng = np.random.default_rng(sample_seed)
    paths = risk.draw_log_risks(sites, a_hyper(), in_a_row(3), 3, 100_000, rng).reshape(-1, 9)
    assert paths.mean(axis=0) == approx(mean[3:], abs=1e-5)
    assert np.cov(paths.T) == approx(covariance[3:, 3:], abs=0.015)


def test_neighbours_share_half_of_a_field_that_is_smooth_across_borders():
    # For two regions the autoregression's precision is [[1.2, −1], [−1, 1.2]].
    assert risk.neighbour_correlation(in_a_row(2)) == approx(np.array([[1, 5 / 12], [5 / 12, 1]]))


def test_a_region_with_no_counts_leans_towards_its_neighbour():
    counts = np.tile([np.nan, 60, 20, 20, 20, np.nan], (4, 1))
    shares = shares_of(counts, np.ones(6), a_hyper(), draws=2000)[:, -1]
    beside_the_hot, beside_the_cold = np.log(shares).mean(axis=0)[[0, 5]]
    assert beside_the_hot > beside_the_cold + 0.1


def test_a_flare_fades_and_earlier_years_last():
    counts = np.tile([150.0, 50, 100, 100], (120, 1))
    counts[97:100, 2] = 400
    counts[100:] = np.nan
    shares = np.exp(np.log(shares_of(counts, np.ones(4), a_hyper(), draws=2000)).mean(axis=0))
    assert shares[99, 2] / shares[99, 3] == approx(4, 0.1)
    assert 1 < shares[-1, 2] / shares[-1, 3] < 4 ** (1 / 3)  # A little is taken to last.
    assert shares[-1, 0] / shares[-1, 1] == approx(3, 0.15)


def test_the_law_is_learned(sample_seed):
    rng = np.random.default_rng(sample_seed)
    fading = np.zeros((100, 120))
    fading[0] = rng.normal(0, 0.25, 120)
    for week in range(1, 100):
        shock = rng.normal(0, 0.25 * np.sqrt(1 - np.exp(-2 / 3)), 120)
        fading[week] = np.exp(-1 / 3) * fading[week - 1] + shock
    walk = np.cumsum(rng.normal(0, 0.045, fading.shape), axis=0)
    shares = softmax(rng.normal(0, 1, 120) + walk + fading, axis=1)
    record = RegionalCounts(rng.multinomial(20_000, shares) + 0.0, np.full(shares.shape, 1 / 120))
    hyper, draws = learn_hyperparameters(record, PRIORS, rng)
    assert hyper.regional_exposure == approx(1, 0.3) and hyper.regional_drift == approx(0.25, 0.15)
    assert hyper.regional_memory == approx(3, 0.35) and hyper.split_dispersion > 20_000
    assert np.median(draws.regional_drift) == approx(hyper.regional_drift.item(), 0.05)


def test_a_few_weeks_of_many_regions_give_no_wild_spread(sample_seed):
    """As a city's list has in its first months. The evidence has false peaks at huge spreads."""
    rng = np.random.default_rng(sample_seed)
    people = np.exp(rng.normal(0, 2, 94))
    shares = softmax(np.log(people) + rng.normal(0, 1, 94) + rng.normal(0, 1, (18, 94)), axis=1)
    counts = rng.multinomial(np.linspace(30, 160, 18).astype(int), shares) + 0.0
    record = RegionalCounts(counts, np.tile(people / people.sum(), (18, 1)))
    hyper, _ = learn_hyperparameters(record, PRIORS, rng)
    assert np.hypot(hyper.regional_exposure, hyper.regional_drift) < 2.5  # The truth is 1.4.


@settings(max_examples=25)
@given(st.integers(2, 30), st.floats(2, 5), st.floats(0, 3), st.integers(0, 10**6))
def test_a_lasting_difference_wins_over_scatter_however_large(regions, digits, spread, seed):
    rng = np.random.default_rng(seed)
    people = np.exp(rng.normal(0, 1, regions))
    true = softmax(np.log(people) + rng.normal(0, spread, regions))
    season = softmax(-(((np.arange(20) - 10) / 4) ** 2) / 2)
    counts = rng.multinomial(rng.poisson(10**digits * season), true) + 0.0
    expected = counts.sum(axis=1) @ shares_of(counts, people, seed=seed).mean(axis=0)
    reported = counts.sum(axis=0)
    assert (abs(expected - reported) < 3 * np.sqrt(reported + expected) + 0.03 * reported).all()


@pytest.mark.parametrize("counts", [np.zeros((5, 3)), np.full((5, 3), np.nan)])
def test_with_no_case_the_prior_stands(counts):
    record = RegionalCounts(counts, np.full((5, 3), 1 / 3))
    hyper, _ = learn_hyperparameters(record, PRIORS, np.random.default_rng(0))
    assert np.ravel(hyper) == approx([0.5, 0.4, 6, 1000], 1e-3)


def test_antithetic_rows_come_in_opposite_pairs():
    rows = risk._antithetic(np.random.default_rng(0), 5, 3)
    assert rows.shape == (5, 3) and (rows[1::2] == -rows[:4:2]).all() and len({*rows[:, 0]}) == 5
