"""A town's forecast, shared among the regions that its file names, with no map.

It is the model of shares.py, with no neighbours, and with the regions' sizes unknown.
"""

import numpy as np
from scipy.special import ndtr, ndtri, softmax

from ...arrays import Floats, Ints
from ..paths import split
from ..quantiles import ASCENDING, LEVELS, LOWER, MEDIAN, NORMAL_SCORES, UPPER, at_scores, extended
from ..settings import RISKS_WITH_NO_MAP
from ..shares import RegionalCounts, RiskHyperparameters, RiskState, filtered

SAMPLES = 1000
UNTIE = 0.2  # Quantiles in whole cases can be equal. This many cases a normal score parts them.
USUAL = RiskHyperparameters(
    **{name: np.array([value]) for name, value in RISKS_WITH_NO_MAP.items()}
)


def chance_above(quantiles: Floats, count: float) -> Floats:
    """For each row of quantiles, the chance of more than `count` cases."""
    logs = np.log1p(quantiles[:, ASCENDING] + UNTIE * NORMAL_SCORES)
    edge = np.log1p(np.array(np.floor(count) + 0.5))
    return ndtr(-np.array([extended(edge, row, NORMAL_SCORES) for row in logs]))


def risk_states(counts: Floats) -> list[RiskState]:
    """After each week of these counts, which go by week and region."""
    return filtered(RegionalCounts(counts, np.ones_like(counts)), USUAL).states


def shared_out(town: Floats, risks: RiskState, seed: int) -> Floats:
    """Quantiles by week ahead, level and region, from the town's. The medians add up to its own."""
    rng = np.random.default_rng(seed)
    weeks = []
    for of_town in town:
        risks = risks.next_week(USUAL)
        log_risks = rng.normal(risks.mean, np.sqrt(risks.variance), (SAMPLES, len(risks.mean)))
        weights = USUAL.split_dispersion * softmax(log_risks, axis=1)
        ordered = np.sort(split(_totals(of_town), weights, rng), axis=0)
        quantiles = ordered[(LEVELS * SAMPLES).astype(int)]
        quantiles[MEDIAN] = _adding_up(ordered, of_town[MEDIAN])
        quantiles[LOWER] = np.minimum(quantiles[LOWER], quantiles[MEDIAN])
        quantiles[UPPER] = np.maximum(quantiles[UPPER], quantiles[MEDIAN])
        weeks.append(quantiles)
    return np.array(weeks)


def _totals(quantiles: Floats) -> Ints:
    """Whole counts, evenly spread over the distribution that has these quantiles."""
    scores = ndtri((np.arange(SAMPLES) + 0.5) / SAMPLES)
    logs = at_scores(np.log1p(quantiles[None]), scores[:, None])[:, 0]
    return np.expm1(logs).clip(0).round().astype(int)


def _adding_up(ordered: Floats, total: float) -> Floats:
    """Whole counts that sum to `total`, each at about the same rank among its region's samples."""
    ordered = np.vstack([np.zeros_like(ordered[0]), ordered])
    rank = np.searchsorted(ordered.sum(axis=1), total, "right").clip(1, len(ordered) - 1)
    below = ordered[rank - 1]
    handed_out = np.cumsum(ordered[rank] - below).clip(0, total - below.sum())
    return below + np.diff(handed_out, prepend=0)
