"""The posterior's mode, by Gauss–Newton; and the hyperparameters that make the cases likeliest."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from ..arrays import Floats
from ..errors import ComputationError
from .descent import GaussNewton, Objective, descend
from .priors import REACH
from .simulator import Simulator

STARTS = 128
"""Sobol' points of the parameters, from which the search picks where to begin."""
STARTS_WIDTH = 3.5
"""The side of their box, in the prior's standard deviations: its middle 92%."""
STARTS_PRIOR_WEIGHT = 0.25
"""Of a start's squared distance from the prior's mean, beside its squared misses in log cases."""
FIRST_WEEKS = 4
FIRST_ROUNDS = 3
"""Each of the few starts climbs for so long, and then only the best goes on."""
FIRST_DISPERSION = -2
"""In its prior's standard deviations: much overdispersion, so no one week steers at first."""
MOST_ROUNDS = 30
SETTLED_GAIN = 0.1
SETTLED_PROMISE = 2.0
"""The search has converged when a round gains less than SETTLED_GAIN in log density, and the
Jacobian promises less than SETTLED_PROMISE. Both grow with `Unknowns.scale`."""
TUNING_ROUNDS = 3
_LOG = logging.getLogger(__name__)


@dataclass(frozen=True)
class Mode:
    """A point and its hyperparameters, with the log means there and their Jacobian."""

    point: Floats
    hyperparameters: Floats
    log_means: Floats
    jacobian: Floats
    rounds: int = 0
    converged: bool = False


def objective_for(simulator: Simulator, hyperparameters: Floats, about: Floats) -> Objective:
    """Minus the log posterior, with the overdispersion's sizes taken at the log means `about`."""
    likelihood = simulator.likelihood
    overdispersion = simulator.unknowns.overdispersion(hyperparameters)
    return Objective(
        misfit=lambda log_means: -likelihood.log(log_means, overdispersion, about),
        score=lambda log_means: likelihood.score(log_means, overdispersion),
        information=likelihood.information(about, overdispersion),
        prior_mean=0.0,
        prior_sd=simulator.unknowns.prior_sd(hyperparameters),
    )


def model_at(simulator: Simulator, at: Mode) -> GaussNewton:
    """The posterior's Gauss–Newton model."""
    return GaussNewton(objective_for(simulator, at.hyperparameters, at.log_means), at.jacobian)


def evidence(simulator: Simulator, at: Mode) -> Callable[[Floats], float]:
    """The log density of the hyperparameters, with the point integrated out by Laplace's method.

    This is the local form of MacKay 1992, Bayesian Interpolation. It holds the posterior's
    covariance fixed, so its slope is exact at the hyperparameters of `at`.
    """
    unknowns = simulator.unknowns
    likelihood = simulator.likelihood
    covariance = model_at(simulator, at).covariance()
    log_mean_variances = (at.jacobian @ covariance * at.jacobian).sum(axis=1)
    # How far the data, and not the prior, determine each entry: from 0 to 1.
    determined = 1 - np.diag(covariance) / unknowns.prior_sd(at.hyperparameters) ** 2

    def log_density(hyperparameters: Floats) -> float:
        overdispersion = unknowns.overdispersion(hyperparameters)
        prior_sd = unknowns.prior_sd(hyperparameters)
        best_fit = likelihood.log(at.log_means, overdispersion, at.log_means)
        lost_to_doubt = (
            likelihood.information(at.log_means, overdispersion) @ log_mean_variances / 2
        )
        prior_cost = determined @ np.log(prior_sd) + ((at.point / prior_sd) ** 2).sum() / 2
        hyperprior_cost = hyperparameters @ hyperparameters / 2
        return float(best_fit - lost_to_doubt - prior_cost - hyperprior_cost)

    return log_density


def tuned_hyperparameters(simulator: Simulator, at: Mode) -> Floats:
    """Step the point and maximise the evidence in turn, on the linear model, which costs no run."""
    for _ in range(TUNING_ROUNDS):
        step = model_at(simulator, at).step(at.point, at.log_means)
        step /= max(1, abs(at.jacobian @ step).max())  # The model holds within a factor of e.
        at = replace(at, point=at.point + step, log_means=at.log_means + at.jacobian @ step)
        at = replace(at, hyperparameters=_highest(evidence(simulator, at), at.hyperparameters))
    return at.hyperparameters


def _highest(log_density: Callable[[Floats], float], start: Floats) -> Floats:
    bounds = [(-REACH, REACH)] * len(start)
    return minimize(lambda x: -log_density(x), start, bounds=bounds, tol=1e-6).x


def _starts(simulator: Simulator, rng: np.random.Generator) -> Floats:
    """Of many values of the parameters, with no drift: those that best follow the first weeks, the
    first half and the whole."""
    count = len(simulator.unknowns.parameters)
    totals = simulator.likelihood.totals
    points = np.zeros((STARTS, simulator.unknowns.size))
    points[1:, :count] = STARTS_WIDTH * (qmc.Sobol(count, rng=rng).random(STARTS)[1:] - 0.5)
    expected = np.exp(simulator.log_means(points)[:, : len(totals)])
    if np.isnan(expected).all():
        simulator.on_mesh(simulator.unknowns.draws(points[:1]))  # It says what is wrong.
        raise ComputationError(
            f"All of the first {STARTS} runs failed. Narrow the bounds under `fit`."
        )
    misses = (np.log1p(expected) - np.log1p(totals)) ** 2
    prior_costs = STARTS_PRIOR_WEIGHT * (points**2).sum(axis=1)
    spans = min(FIRST_WEEKS, len(totals)), len(totals) // 2, len(totals)
    best = [np.nanargmin(misses[:, :weeks].sum(axis=1) + prior_costs) for weeks in spans]
    return points[np.unique(best)]


def _best_start(simulator: Simulator, hyperparameters: Floats, points: Floats) -> Floats:
    """The best of some starts, after a few rounds of each."""
    for _ in range(FIRST_ROUNDS):
        log_means, jacobians = simulator.linearise(points)
        models = [
            GaussNewton(objective_for(simulator, hyperparameters, means), jacobian)
            for means, jacobian in zip(log_means, jacobians, strict=True)
        ]
        points, log_means, _ = descend(simulator.log_means, models, points, log_means)
    costs = [
        objective_for(simulator, hyperparameters, means).cost(point, means)
        for point, means in zip(points, log_means, strict=True)
    ]
    return points[np.argmin(costs)]


def find_mode(
    simulator: Simulator, rng: np.random.Generator, improved: Callable[[Floats], object]
) -> Mode:
    """Climb the posterior. `improved` hears of the point that each round starts from."""
    unknowns = simulator.unknowns
    hyperparameters = np.zeros(len(unknowns.hyperpriors))
    hyperparameters[list(unknowns.hyperpriors).index("dispersion")] = FIRST_DISPERSION
    point = _best_start(simulator, hyperparameters, _starts(simulator, rng))
    for rounds in range(1, MOST_ROUNDS + 1):
        improved(point)
        if not simulator.patches.exact:
            simulator.correct(unknowns.draws(point[None]), simulator.data.fitted)
        (log_means,), (jacobian,) = simulator.linearise(point[None])
        at = Mode(point, hyperparameters, log_means, jacobian, rounds)
        # The first correction to the mesh moves the log means, which is no overdispersion.
        can_tune = rounds > 1 or simulator.patches.exact
        if can_tune:
            hyperparameters = tuned_hyperparameters(simulator, at)
            at = replace(at, hyperparameters=hyperparameters)
        model = model_at(simulator, at)
        promised = model.promised_gain(point, log_means)
        (point,), _, (gained,) = descend(simulator.log_means, [model], point[None], log_means[None])
        _LOG.info("Round %d gains %.3g of %.3g in log density.", rounds, gained, promised)
        small_gain = gained < SETTLED_GAIN * unknowns.scale
        if can_tune and small_gain and promised < SETTLED_PROMISE * unknowns.scale:
            return replace(at, converged=True)
    return at
