"""How the regions' risks differ in this town: the hyperparameters of weekly/shares.py."""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import minimize

from ..arrays import Floats
from ..scenario.fitted import Prior
from ..weekly.shares import RegionalCounts, RiskHyperparameters, filtered
from .priors import quantile
from .sampling import draw_hyperparameters

HYPERPARAMETER_DRAWS = 100
"""For their intervals."""


def learn_hyperparameters(
    record: RegionalCounts, priors: Mapping[str, Prior], rng: np.random.Generator
) -> tuple[RiskHyperparameters, RiskHyperparameters]:
    """Those that make the counts likeliest, and a column of draws about them."""

    def hyper_at(entries: Floats) -> RiskHyperparameters:
        columns = zip(RiskHyperparameters._fields, entries.T, strict=True)
        return RiskHyperparameters(
            *(quantile(priors[name], column)[..., None] for name, column in columns)
        )

    def log_density(entries: Floats) -> Floats:
        return filtered(record, hyper_at(entries)).log_evidence - (entries**2).sum(axis=1) / 2

    def cost_and_gradient(entries: Floats) -> tuple[float, Floats]:
        step = 1e-5
        at_entries, *nudged = -log_density(entries + step * np.eye(len(entries) + 1)[:, 1:])
        return at_entries, (np.array(nudged) - at_entries) / step

    start = np.zeros(len(RiskHyperparameters._fields))
    options = {"gtol": 0.05, "maxiter": 30}
    # With bounds, the first step would go to a corner of them. The evidence is an approximation,
    # which has false peaks at such spreads. With none, that step is one standard deviation long.
    best = minimize(cost_and_gradient, start, method="L-BFGS-B", jac=True, options=options).x
    return hyper_at(best), hyper_at(
        draw_hyperparameters(log_density, best, HYPERPARAMETER_DRAWS, rng)
    )
