"""The town's unknowns as one vector, whose entries are independent and normal under the prior."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..fitted.draws import Draws, Factors
from ..scenario.fitted import OVERDISPERSION, REGIONAL, Prior
from .drift import Drift
from .likelihood import Overdispersion
from .priors import quantile

HYPERPARAMETERS = (*OVERDISPERSION, "drift")


@lru_cache(maxsize=256)  # A search for the hyperparameters moves one at a time.
def _quantile(prior: Prior, normal: float) -> float:
    return float(quantile(prior, np.array(normal)))


class Unknowns:
    """A *point* holds the parameters, then an entry of the drift for each of its past knots.

    The overdispersion and the drift's spread are the *hyperparameters*: a short vector of their
    own, standard normal under the prior.
    """

    def __init__(self, priors: Mapping[str, Prior], drift: Drift, regions: int) -> None:
        self.drift = drift
        self.regions = regions
        self.hyperpriors = {name: priors[name] for name in HYPERPARAMETERS}
        others = {*HYPERPARAMETERS, *REGIONAL}
        self.parameters = {name: prior for name, prior in priors.items() if name not in others}
        self.size = len(self.parameters) + int(drift.past.sum())
        self.drifting = not priors["drift"].off

    @property
    def scale(self) -> float:
        """Tolerances in log density are for 100 entries or fewer, and grow by this for more."""
        return max(1, self.size / 100)

    def draws(self, points: Floats) -> Draws:
        """What rows of entries stand for, up to the last fitted week, with all regions alike."""
        of_parameters, of_drift = np.split(points, [len(self.parameters)], axis=1)
        values = {
            name: quantile(prior, entries)
            for (name, prior), entries in zip(self.parameters.items(), of_parameters.T, strict=True)
        }
        alike = Factors.ones(len(points), self.regions)
        return Draws(values, self.drift.fitted(of_drift, values["weather_effect"]), alike, alike)

    def named(self, hyperparameters: Floats) -> dict[str, float]:
        """The values of the hyperparameters."""
        return {
            name: _quantile(prior, float(entry))
            for (name, prior), entry in zip(self.hyperpriors.items(), hyperparameters, strict=True)
        }

    def overdispersion(self, hyperparameters: Floats) -> Overdispersion:
        """The overdispersion of the counts."""
        named = self.named(hyperparameters)
        return Overdispersion(
            named["dispersion"], named["scatter_power"], named["split_dispersion"]
        )

    def prior_sd(self, hyperparameters: Floats) -> Floats:
        """The prior's standard deviation of each entry."""
        prior_sd = np.ones(self.size)
        prior_sd[len(self.parameters) :] = self.named(hyperparameters)["drift"]
        return prior_sd
