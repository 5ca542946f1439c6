"""Draws of the posterior, by randomised maximum likelihood (Oliver, He and Reynolds 1996).

Each member is the best fit to the cases with their noise drawn again, under a prior whose mean is
drawn too. That is exact for a linear model, and unlike a normal distribution about the mode it
follows the curved ridges on which reporting, immunity and importation make up for each other.
"""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import ceil, log2
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri
from scipy.stats import chi2, qmc

from ..arrays import Floats, Ints
from .descent import DAMPINGS, GaussNewton, Objective, descend
from .search import Mode, evidence, model_at, objective_for
from .simulator import Simulator

MOST_ROUNDS = 6
RESTING_GAIN = 0.5
"""A member rests once a round gains less log density than this, times `Unknowns.scale`."""
STILL_MOVING = 0.05
"""The rounds end when no more than this share of the members moves."""
MOST_JACOBIAN_NODES = 300
"""Of one member. With more, the members share the mode's Jacobian, and so its hyperparameters."""
SHARED_DAMPINGS = (0, 5)
CURVATURE_STEP = 0.3
"""Of the differences that give the evidence's curvature, in the priors' standard deviations."""
OCCAM_ROUNDS = 2
"""The members have spread over the posterior by then, so Occam's factor is not fitted again."""
OCCAM_RIDGE = 3
STEEPEST_OCCAM_SLOPE = 2
"""These two keep a regression on so few members from throwing any of them far."""
STRAY_CHANCE = 1e-4
"""The chance that a true draw of the posterior is taken for a stray, and left out."""
SMALLEST_CHANCE = 1e-9
"""Keeps the normal score of a point at 0 finite."""
_LOG = logging.getLogger(__name__)


class Members(NamedTuple):
    """A row for each draw that follows the cases."""

    points: Floats
    hyperparameters: Floats


def sample(
    simulator: Simulator,
    mode: Mode,
    count: int,
    rng: np.random.Generator,
    advanced: Callable[[], object],
) -> Members:
    """Move so many members from the mode to their best fits. `advanced` hears of each round."""
    unknowns = simulator.unknowns
    separate = unknowns.size * len(simulator.patches.areas) <= MOST_JACOBIAN_NODES
    log_density = np.vectorize(evidence(simulator, mode), signature="(n)->()")
    hyperparameters = draw_hyperparameters(log_density, mode.hyperparameters, count, rng)
    noises = evenly_normal(rng, count, len(mode.log_means) + len(mode.point))
    models = _first_models(simulator, mode, hyperparameters if separate else None, noises)
    prior_means = np.array([model.objective.prior_mean for model in models])
    points = np.tile(mode.point, (count, 1))
    log_means = np.tile(mode.log_means, (count, 1))

    moving = np.arange(count)
    for rounds in range(1, MOST_ROUNDS + 1):
        points[moving], log_means[moving], gains = descend(
            simulator.log_means,
            [models[k] for k in moving],
            points[moving],
            log_means[moving],
            DAMPINGS if separate else SHARED_DAMPINGS,
        )
        moving = moving[gains > RESTING_GAIN * unknowns.scale]
        _LOG.info("After round %d, %d draws still move.", rounds, len(moving))
        advanced()
        if len(moving) <= STILL_MOVING * count or rounds == MOST_ROUNDS:
            break
        if separate:
            _relinearise(simulator, models, points, moving)
        if separate and rounds <= OCCAM_ROUNDS:
            slopes = occam_slopes(models, points, hyperparameters, len(unknowns.parameters))
            models = list(map(_with_prior_mean, models, prior_means + slopes))
            moving = np.arange(count)

    kept = _near_the_mode(mode, models, log_means)
    return Members(points[kept], hyperparameters[kept])


def draw_hyperparameters(
    log_densities: Callable[[Floats], Floats], top: Floats, count: int, rng: np.random.Generator
) -> Floats:
    """Normal, with a density's curvature at its top, and never wider than the prior.

    `log_densities` takes a row for each place to look.
    """
    size = len(top)
    rows, columns = np.tril_indices(size)
    steps = CURVATURE_STEP * np.eye(size)
    along = steps[rows] + steps[columns]
    across = steps[rows] - steps[columns]
    corners = top + np.concatenate([along, -along, across, -across])
    mixed_differences = [1, 1, -1, -1] @ log_densities(corners).reshape(4, -1)
    curvature = np.zeros((size, size))
    curvature[rows, columns] = -mixed_differences / (2 * CURVATURE_STEP) ** 2
    precisions, axes = np.linalg.eigh(curvature, "L")
    root = axes / np.sqrt(precisions.clip(1)) @ axes.T
    return top + evenly_normal(rng, count, size) @ root


def _first_models(
    simulator: Simulator, mode: Mode, hyperparameters: Floats | None, noises: Floats
) -> list[GaussNewton]:
    """Each member's objective, with the mode's Jacobian. None shares the mode's hyperparameters."""
    at_mode = model_at(simulator, mode)
    if hyperparameters is None:
        exact = at_mode.objective
        return [at_mode.for_objective(_perturbed(exact, mode, noise)) for noise in noises]
    objectives = (objective_for(simulator, row, mode.log_means) for row in hyperparameters)
    return [
        GaussNewton(_perturbed(exact, mode, noise), mode.jacobian)
        for exact, noise in zip(objectives, noises, strict=True)
    ]


def _perturbed(exact: Objective, mode: Mode, noise: Floats) -> Objective:
    """The posterior as least squares about the mode, with noise in the data and in the prior."""
    weights = exact.information + 1e-12
    data_noise, prior_noise = np.split(noise, [len(mode.log_means)])
    working_response = mode.log_means + exact.score(mode.log_means) / weights
    target = working_response + data_noise / np.sqrt(weights)
    return Objective.least_squares(target, weights, prior_noise * exact.prior_sd, exact.prior_sd)


def _relinearise(
    simulator: Simulator, models: list[GaussNewton], points: Floats, members: Ints
) -> None:
    """Give some members the Jacobian of the point that each has reached."""
    for k, jacobian in zip(members, simulator.linearise(points[members]).jacobians, strict=True):
        models[k] = GaussNewton(models[k].objective, jacobian)


def _with_prior_mean(model: GaussNewton, prior_mean: Floats) -> GaussNewton:
    return model.for_objective(replace(model.objective, prior_mean=prior_mean))


def occam_slopes(
    models: Sequence[GaussNewton], points: Floats, hyperparameters: Floats, count: int
) -> Floats:
    """For each member, the slope of the log of Occam's factor along the first `count` entries.

    A best fit overlooks how narrowly the drift must be set to reach it, and so favours local
    transmission over importation. Occam's factor measures that width (MacKay 1992). Its log is
    regressed over the members, on each entry and its square. To add the slope to a standard normal
    prior's mean is to multiply that prior by the factor.
    """
    log_factors = np.array([model.log_occam_factor() for model in models])
    centred = points[:, :count] - points[:, :count].mean(axis=0)
    terms = np.hstack([centred, centred**2 / 2, hyperparameters])
    terms -= terms.mean(axis=0)
    normal_matrix = terms.T @ terms + OCCAM_RIDGE * np.eye(terms.shape[1])
    coefficients = np.linalg.solve(normal_matrix, terms.T @ log_factors)
    linear, quadratic, _ = np.split(coefficients, [count, 2 * count])
    slopes = np.zeros_like(points)
    slopes[:, :count] = linear + quadratic * centred
    return slopes.clip(-STEEPEST_OCCAM_SLOPE, STEEPEST_OCCAM_SLOPE)


def _near_the_mode(mode: Mode, models: Sequence[GaussNewton], log_means: Floats) -> Ints:
    """Under the posterior, the distance from the mode's log means is at most chi-squared."""
    information = np.array([model.objective.information for model in models])
    distances = ((log_means - mode.log_means) ** 2 * information).sum(axis=1)
    return np.flatnonzero(distances < chi2.isf(STRAY_CHANCE, min(mode.jacobian.shape)))


def evenly_normal(rng: np.random.Generator, rows: int, columns: int) -> Floats:
    """Standard normal rows from a scrambled Sobol' sequence, which steadies the quantiles.

    The first columns are the most even.
    """
    if not 0 < columns <= qmc.Sobol.MAXDIM:
        return rng.normal(size=(rows, columns))
    points = qmc.Sobol(columns, rng=rng).random_base2(ceil(log2(rows)))[:rows]
    return ndtri(points.clip(SMALLEST_CHANCE))
