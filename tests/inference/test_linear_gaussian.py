"""The search and the sampling, on a linear Gaussian model, whose posterior and evidence are known.

The data are J x plus noise of variance exp(h₀), and the prior of x has the spread exp(h₁ / 2).
"""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize
from scipy.stats import multivariate_normal, norm

from msirv_fenicsx.inference import sampling, search
from msirv_fenicsx.inference.descent import GaussNewton, Objective, descend
from msirv_fenicsx.inference.simulator import Linearisation


class Linear:
    """Stands in for the simulator. Its first entry is a parameter, with a standard prior."""

    def __init__(self, seed=0, weeks=8, size=3, learning=True):
        rng = np.random.default_rng(seed)
        self.matrix = 0.4 * rng.normal(size=(weeks, size))
        self.y = self.matrix @ rng.normal(size=size) + 0.5 * rng.normal(size=weeks)
        self.learning = learning
        self.patches = SimpleNamespace(exact=True, areas=[1])
        self.likelihood = SimpleNamespace(
            totals=np.exp(self.y),
            log=lambda means, variance, _: norm.logpdf(self.y, means, np.sqrt(variance)).sum(),
            score=lambda means, variance: (self.y - means) / variance,
            information=lambda _, variance: np.full(weeks, 1 / variance),
        )
        self.unknowns = SimpleNamespace(
            parameters=["first"],
            hyperpriors=["dispersion", "drift"],
            size=size,
            scale=1,
            overdispersion=lambda h: np.exp(h[0]) if learning else 0.5,
            prior_sd=lambda h: np.r_[1, np.full(size - 1, np.exp(h[1] / 2) if learning else 2)],
        )

    def log_means(self, points):
        return points @ self.matrix.T

    def linearise(self, points):
        return Linearisation(self.log_means(points), np.array([self.matrix] * len(points)))

    def posterior(self, h):
        weight = 1 / self.unknowns.overdispersion(h)
        precision = weight * self.matrix.T @ self.matrix + np.diag(
            self.unknowns.prior_sd(h) ** -2.0
        )
        covariance = np.linalg.inv(precision)
        return weight * covariance @ self.matrix.T @ self.y, covariance

    def log_evidence(self, h):
        prior = self.matrix * self.unknowns.prior_sd(h) ** 2 @ self.matrix.T
        covariance = prior + self.unknowns.overdispersion(h) * np.eye(len(self.y))
        return multivariate_normal.logpdf(self.y, cov=covariance) - h @ h / 2

    def mode(self, h):
        mean, _ = self.posterior(h)
        return search.Mode(mean, h, self.log_means(mean), self.matrix)


H = np.array([-0.7, 0.9])


@pytest.mark.parametrize("seed", range(3))
def test_one_step_reaches_the_posteriors_mean_and_keeps_its_promise(seed):
    linear = Linear(seed)
    mean, covariance = linear.posterior(H)
    model = search.model_at(linear, linear.mode(H))
    start = np.array([0.3, -0.2, 0.5])
    at_start = linear.log_means(start)
    assert start + model.step(start, at_start) == approx(mean)
    assert model.covariance() == approx(covariance)
    gain = (start - mean) @ np.linalg.solve(covariance, start - mean) / 2
    assert model.promised_gain(start, at_start) == approx(gain)
    done = descend(linear.log_means, [model], start[None], at_start[None])
    assert (done.points[0], done.gains[0]) == (approx(mean), approx(gain))
    assert done.log_means[0] == approx(linear.log_means(mean))
    prior_sd = linear.unknowns.prior_sd(H)
    volume = np.sqrt(np.linalg.det(covariance)) / prior_sd.prod()
    assert model.log_occam_factor() == approx(np.log(volume))
    damped = np.linalg.inv(covariance) + 5 * np.diag(prior_sd**-2)
    downhill = np.linalg.solve(covariance, mean - start)
    assert model.step(start, at_start, 5) == approx(np.linalg.solve(damped, downhill))


def far_from(target, prior_sd=2.0):
    weight = np.array([1e6])
    objective = Objective(
        lambda means: float(weight @ (target - means) ** 2 / 2),
        lambda means: weight * (target - means),
        weight,
        0.0,
        np.array([prior_sd]),
    )
    return GaussNewton(objective, np.ones((1, 1)))


def test_a_round_goes_at_most_twice_three_of_the_priors_spreads():
    done = descend(lambda points: points, [far_from(100)], np.zeros((1, 1)), np.zeros((1, 1)))
    assert done.points.item() == approx(12)


@pytest.mark.parametrize(("fails_above", "reached"), [(4, 3), (1, 0)])
def test_a_step_whose_run_fails_is_halved_or_not_taken(fails_above, reached):
    def log_means(points):
        return np.where(points > fails_above, np.nan, points)

    done = descend(log_means, [far_from(100)], np.zeros((1, 1)), np.zeros((1, 1)))
    assert done.points.item() == approx(reached)


@pytest.mark.parametrize("seed", range(3))
def test_the_evidence_has_the_exact_slope(seed):
    linear = Linear(seed)
    ours = search.evidence(linear, linear.mode(H))
    for step in 1e-5 * np.eye(2):
        exact = linear.log_evidence(H + step) - linear.log_evidence(H - step)
        assert ours(H + step) - ours(H - step) == approx(exact, rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_search_ends_at_the_top_of_the_evidence_and_of_the_posterior(seed):
    linear = Linear(seed, weeks=30, size=6)
    heard = []
    mode = search.find_mode(linear, np.random.default_rng(0), heard.append)
    top = minimize(lambda h: -linear.log_evidence(h), np.zeros(2))
    assert mode.converged and mode.rounds == len(heard) < 5
    assert linear.log_evidence(mode.hyperparameters) == approx(-top.fun, abs=0.01)
    mean, covariance = linear.posterior(mode.hyperparameters)
    gap = mode.point - mean
    assert gap @ np.linalg.solve(covariance, gap) / 2 < search.SETTLED_GAIN


def test_a_search_that_stalls_short_of_its_promise_has_not_converged():
    linear = Linear(learning=False)
    linear.y = linear.y * 20
    linear.log_means = lambda points: np.zeros((*points.shape[:-1], 8))  # No step helps.
    mode = search.find_mode(linear, np.random.default_rng(0), lambda _: None)
    assert not mode.converged and mode.rounds == search.MOST_ROUNDS


@pytest.mark.parametrize("separate", [True, False])
def test_the_members_are_draws_of_the_posterior(separate, monkeypatch, sample_seed):
    monkeypatch.setattr(sampling, "MOST_JACOBIAN_NODES", 1e9 * separate)
    linear = Linear(weeks=4, learning=False)  # The prior and the data both matter.
    mean, covariance = linear.posterior(H)
    rng = np.random.default_rng(sample_seed)
    points = sampling.sample(linear, linear.mode(H), 2000, rng, lambda: None).points
    white = np.linalg.solve(np.linalg.cholesky(covariance), (points - mean).T)
    assert len(points) > 1990
    assert white.mean(axis=1) == approx(0, abs=0.05)
    assert np.cov(white) == approx(np.eye(3), abs=0.2)


def test_a_member_that_is_far_from_the_cases_is_left_out():
    linear = Linear(learning=False)
    mode = linear.mode(H)
    # With 3 entries, chi-squared passes 21.1 once in 10,000 times. Each week weighs 2.
    far = mode.log_means + np.sqrt([[0], [20.5], [21.5]]) / 4
    assert [*sampling._near_the_mode(mode, [search.model_at(linear, mode)] * 3, far)] == [0, 1]


def test_hyperparameters_have_the_evidences_width_but_at_most_the_priors(sample_seed):
    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
    precision = turn @ np.diag([4, 0.25]) @ turn.T
    top = np.array([1.0, -2.0])

    def log_densities(rows):
        return -((rows - top) @ precision * (rows - top)).sum(axis=1) / 2

    draws = sampling.draw_hyperparameters(
        log_densities, top, 50_000, np.random.default_rng(sample_seed)
    )
    assert draws.mean(axis=0) == approx(top, abs=0.03)
    assert np.cov(draws.T) == approx(turn @ np.diag([0.25, 1]) @ turn.T, abs=0.03)


def test_occams_slope_is_that_of_the_posteriors_log_volume():
    points = np.column_stack([np.linspace(-2, 2, 4001), np.zeros(4001)])
    first = points[:, 0]
    models = [SimpleNamespace(log_occam_factor=lambda x=x: 0.5 * x - 0.2 * x**2) for x in first]
    slopes = sampling.occam_slopes(models, points, np.zeros((4001, 1)), 1)
    assert slopes[:, 0] == approx(0.5 - 0.4 * first, abs=0.01) and not slopes[:, 1].any()


def test_occams_factor_favours_where_the_drift_need_not_be_set_narrowly(sample_seed):
    """One week's log mean is exp(x₀ / 2) x₁, seen closely as 0. With x₁ integrated out, x₀ has the
    density exp(−x₀² / 2 − x₀ / 2): a standard normal about −½."""
    model = Linear(weeks=1, size=2, learning=False)
    model.y = np.zeros(1)
    model.unknowns.overdispersion = lambda _: 1e-4
    model.log_means = lambda x: np.exp(x[..., :1] / 2) * x[..., 1:]

    def linearise(x):
        means = model.log_means(x)
        return Linearisation(means, np.stack([means / 2, np.exp(x[:, :1] / 2)], axis=2))

    model.linearise = linearise
    mode = replace(model.mode(H), point=np.zeros(2), jacobian=np.array([[0.0, 1.0]]))
    members = sampling.sample(model, mode, 1000, np.random.default_rng(sample_seed), lambda: None)
    assert members.points[:, 0].mean() == approx(-0.5, abs=0.2)
