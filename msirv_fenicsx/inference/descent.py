"""One round of Levenberg–Marquardt for several objectives at once, in two sweeps.

An objective is minus a log posterior: a misfit of the model's log means, and a normal prior of the
point. See Nocedal and Wright 2006, Numerical Optimization, section 10.3.
"""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Nodal

DAMPINGS = (0, 1, 5, 30, 500)
"""In units of the prior's precision. All are tried, in one sweep."""
CORRECTION_DAMPING = 10
"""Firm enough that a correction moves only what the data fix."""
LONGEST_STEP = 3
"""In the prior's standard deviations, for any one entry."""


@dataclass(frozen=True)
class Objective:
    """Minus a log posterior, up to a constant."""

    misfit: Callable[[Floats], float]
    """Minus the log likelihood, as a function of the log means."""
    score: Callable[[Floats], Floats]
    """The gradient of the log likelihood."""
    information: Floats
    """The misfit's expected curvature in each log mean."""
    prior_mean: Nodal
    prior_sd: Floats

    @classmethod
    def least_squares(
        cls, wanted: Floats, precisions: Floats, prior_mean: Nodal, prior_sd: Floats
    ) -> "Objective":
        """With normal errors of the log means about those `wanted`."""
        return cls(
            misfit=lambda log_means: float(np.vdot((wanted - log_means) ** 2, precisions) / 2),
            score=lambda log_means: (wanted - log_means) * precisions,
            information=precisions,
            prior_mean=prior_mean,
            prior_sd=prior_sd,
        )

    def cost(self, point: Floats, log_means: Floats) -> float:
        """Infinite where the run failed."""
        if not np.isfinite(log_means).all():
            return np.inf
        departures = (point - self.prior_mean) / self.prior_sd
        return self.misfit(log_means) + (departures**2).sum() / 2


class GaussNewton:
    """An objective's quadratic model, from the Jacobian J of the log means at a point.

    With the information W, and in units of the prior's standard deviations, its curvature is
    JᵀWJ + I. One eigendecomposition of JᵀWJ then serves every damping.

    A block-diagonal J may be given as a stack of its blocks. A point and its log means then have a
    row for each block.
    """

    def __init__(self, objective: Objective, jacobian: Floats) -> None:
        self.objective = objective
        self.jacobian = jacobian
        scaled = jacobian * np.sqrt(objective.information)[..., None] * objective.prior_sd
        eigenvalues, eigenvectors = np.linalg.eigh(scaled.mT @ scaled)
        self._eigenvalues = eigenvalues.clip(0)
        self._axes = eigenvectors * objective.prior_sd[:, None]

    def for_objective(self, objective: Objective) -> "GaussNewton":
        """The same curvature, for an objective with the same information and prior's widths."""
        other = copy(self)
        other.objective = objective
        return other

    def _downhill(self, point: Floats, log_means: Floats) -> Floats:
        """Minus the cost's gradient, along each axis."""
        objective = self.objective
        from_prior = (point - objective.prior_mean) / objective.prior_sd**2
        downhill = _times(objective.score(log_means), self.jacobian) - from_prior
        return _times(downhill, self._axes)

    def step(self, point: Floats, log_means: Floats, damping: float = 0) -> Floats:
        """Towards the least cost."""
        along_axes = self._downhill(point, log_means) / (self._eigenvalues + 1 + damping)
        return _times(along_axes, self._axes.mT)

    def bounded_step(self, point: Floats, log_means: Floats, damping: float) -> Floats:
        """The step, shortened in each block until no entry moves by more than LONGEST_STEP."""
        step = self.step(point, log_means, damping)
        longest = abs(step / self.objective.prior_sd).max(axis=-1, keepdims=True)
        return step / np.maximum(1, longest / LONGEST_STEP)

    def promised_gain(self, point: Floats, log_means: Floats) -> float:
        """How far an undamped step should lower the cost."""
        return float((self._downhill(point, log_means) ** 2 / (self._eigenvalues + 1)).sum() / 2)

    def covariance(self) -> Floats:
        """Of the point, under Laplace's approximation."""
        return self._axes / (self._eigenvalues + 1) @ self._axes.T

    def log_occam_factor(self) -> float:
        """The log of the posterior's volume over the prior's. It is never above 0."""
        return float(-np.log1p(self._eigenvalues).sum() / 2)


def _times(rows: Floats, matrices: Floats) -> Floats:
    """Each row times its own matrix."""
    return (rows[..., None, :] @ matrices)[..., 0, :]


class Descent(NamedTuple):
    """A row for each objective."""

    points: Floats
    log_means: Floats
    gains: Floats
    """How far the cost fell."""


def descend(
    log_means_at: Callable[[Floats], Floats],
    models: Sequence[GaussNewton],
    points: Floats,
    log_means: Floats,
    dampings: Sequence[float] = DAMPINGS,
) -> Descent:
    """Move each point to the best of its damped steps, or leave it if none is better.

    A step along a curved ridge leaves the ridge, so each is tried with a correction back to it too.
    """
    stepped = np.array(
        [
            [point + model.bounded_step(point, means, damping) for damping in dampings]
            for model, point, means in zip(models, points, log_means, strict=True)
        ]
    )
    stepped_means = log_means_at(stepped)
    corrected = np.array(list(map(_corrected, models, points, stepped, stepped_means)))
    corrected_means = log_means_at(corrected)

    candidates = np.concatenate([points[:, None], stepped, corrected], axis=1)
    their_means = np.concatenate([log_means[:, None], stepped_means, corrected_means], axis=1)
    costs = np.array(
        [
            list(map(model.objective.cost, tried, means))
            for model, tried, means in zip(models, candidates, their_means, strict=True)
        ]
    )
    best = np.arange(len(costs)), costs.argmin(axis=1)
    unmoved_costs = costs[:, 0]
    return Descent(candidates[best], their_means[best], unmoved_costs - costs[best])


def _corrected(
    model: GaussNewton, start: Floats, stepped: Floats, log_means: Floats
) -> list[Floats]:
    """Each point after a firm further step; or, if its run failed, half way back."""
    return [
        point + model.bounded_step(point, means, CORRECTION_DAMPING)
        if np.isfinite(means).all()
        else (point + start) / 2
        for point, means in zip(stepped, log_means, strict=True)
    ]
