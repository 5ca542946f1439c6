"""How the regions' risks differ in this town: the hyperparameters of weekly/shares.py."""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import minimize

from ..arrays import Floats
from ..scenario.fitted import Prior
from ..weekly.shares import RegionalCounts, RiskHyperparameters, filtered
from .priors import REACH, quantile
from .sampling import draw_hyperparameters

HYPERPARAMETER_DRAWS = 100
"""For their intervals."""
MOST_DRIFT = 1.5
"""The largest spread of the passing risk that is sought; Recife's is under 1. The evidence is an
approximation, which has false peaks where the spread is several times this."""


def _highest(name: str, prior: Prior) -> float:
    """The end of the search, in the prior's standard deviations."""
    if name != "regional_drift":
        return REACH
    entries = np.linspace(0, REACH)
    return float(np.interp(MOST_DRIFT, quantile(prior, entries), entries))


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
    bounds = [(-REACH, _highest(name, priors[name])) for name in RiskHyperparameters._fields]
    options = {"gtol": 0.05, "maxiter": 30}
    best = minimize(cost_and_gradient, start, jac=True, bounds=bounds, options=options).x
    return hyper_at(best), hyper_at(
        draw_hyperparameters(log_density, best, HYPERPARAMETER_DRAWS, rng)
    )
