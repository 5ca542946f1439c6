import numpy as np
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats
from scipy.integrate import trapezoid

from msirv_fenicsx.weekly.nowcasting.laplace import Gaussian, posterior

PRIOR = Gaussian(np.array([1.0, -1]), np.array([[2, 0.6], [0.6, 0.5]]))


def test_the_posterior_and_evidence_are_those_of_quadrature():
    design = np.array([[1.0, 0], [1, 1], [0.5, -1]])
    counts = np.array([400.0, 90, 70])
    found = posterior(PRIOR, counts, lambda unknowns: (design @ unknowns, design))

    axes = np.linspace(5.5, 6.5, 201), np.linspace(-2, -0.8, 201)
    grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    likelihood = stats.poisson.pmf(counts, np.exp(grid @ design.T)).prod(axis=-1)
    density = likelihood * stats.multivariate_normal(*PRIOR).pdf(grid)
    evidence = trapezoid(trapezoid(density, axes[1]), axes[0])
    points = grid.reshape(-1, 2)
    assert found.log_evidence == approx(np.log(evidence), abs=0.02)
    assert found.gaussian.mean == approx(np.average(points, 0, density.ravel()), abs=0.005)
    assert_allclose(found.gaussian.covariance, np.cov(points.T, aweights=density.ravel()), 0.05)


def test_a_count_far_from_the_prior_is_reached():
    prior = Gaussian(np.zeros(1), np.array([[4.0]]))
    found = posterior(prior, np.array([1e7]), lambda unknowns: (unknowns, np.eye(1)))
    assert found.gaussian.mean == approx([np.log(1e7)], abs=1e-4)


def test_draws_have_the_laws_moments(sample_seed):
    gaussian = PRIOR.beside(Gaussian(np.array([5.0]), np.zeros((1, 1))))
    draws = gaussian.draws(40_000, np.random.default_rng(sample_seed))
    assert draws.mean(axis=0) == approx([1, -1, 5], abs=0.04)
    assert_allclose(np.cov(draws.T), [[2, 0.6, 0], [0.6, 0.5, 0], [0, 0, 0]], atol=0.08)
