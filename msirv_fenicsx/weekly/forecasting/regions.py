"""A town's forecast, shared among its regions by their recent and their long-run cases.

The town's cases are drawn from its quantiles, the regions' shares from gamma laws, and the split
from the multinomial. The constants make Recife's neighbourhoods of 2015 to 2020 most probable.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ...arrays import Floats, Ints
from ..quantiles import ASCENDING, LEVELS, LOWER, MEDIAN, NORMAL_SCORES, UPPER, extended

RECENT = 1.5  # The weeks over which a case stops counting as recent,
LONG_RUN = 105.0  # and at all.
USUAL = 370.0  # The recent cases that the long-run shares count as.
UNSTEADY = 0.22  # The variance of a share's log, a week ahead, however many cases showed it.
SAMPLES = 1000
UNTIE = 0.2  # Quantiles in whole cases can be equal. This many cases a normal score parts them.


class Shares(NamedTuple):
    """The gamma law of each region's share of the town's cases."""

    mean: Floats
    shape: Floats


def chance_above(quantiles: Floats, count: float) -> Floats:
    """For each row of quantiles, the chance of more than `count` cases."""
    logs = np.log1p(quantiles[:, ASCENDING] + UNTIE * NORMAL_SCORES)
    edge = np.log1p(np.array(np.floor(count) + 0.5))
    return ndtr(-np.array([extended(edge, row, NORMAL_SCORES) for row in logs]))


def shares(counts: Floats, ahead: int) -> Shares:
    """So many weeks after these counts, which go by week and region."""
    ages = np.arange(len(counts))[::-1]
    recent = np.exp(-ages / RECENT) @ np.nan_to_num(counts)
    long_run = np.exp(-ages / LONG_RUN) @ np.nan_to_num(counts) + 1  # No region is ruled out.
    cases = recent + USUAL * long_run / long_run.sum()
    return Shares(cases / cases.sum(), 1 / (1 / cases + UNSTEADY * np.sqrt(ahead)))


def shared_out(town: Floats, counts: Floats, seed: int) -> Floats:
    """Quantiles by week ahead, level and region, from the town's. The medians add up to its own."""
    rng = np.random.default_rng(seed)
    weeks = []
    for ahead, of_town in enumerate(town, start=1):
        mean, shape = shares(counts, ahead)
        weights = rng.gamma(shape, mean / shape, (SAMPLES, len(mean))) + 1e-300
        split = rng.multinomial(_totals(of_town), weights / weights.sum(axis=1, keepdims=True))
        ordered = np.sort(split, axis=0).astype(float)
        quantiles = ordered[(LEVELS * SAMPLES).astype(int)]
        quantiles[MEDIAN] = _adding_up(ordered, of_town[MEDIAN])
        quantiles[LOWER] = np.minimum(quantiles[LOWER], quantiles[MEDIAN])
        quantiles[UPPER] = np.maximum(quantiles[UPPER], quantiles[MEDIAN])
        weeks.append(quantiles)
    return np.array(weeks)


def _totals(quantiles: Floats) -> Ints:
    """Whole counts, evenly spread over the law that has these quantiles."""
    scores = ndtri((np.arange(SAMPLES) + 0.5) / SAMPLES)
    logs = extended(scores, NORMAL_SCORES, np.log1p(quantiles[ASCENDING]))
    return np.expm1(logs).clip(0).round().astype(int)


def _adding_up(ordered: Floats, total: float) -> Floats:
    """Whole counts that sum to `total`, each at about the same rank among its region's samples."""
    ordered = np.vstack([np.zeros_like(ordered[0]), ordered])
    rank = np.searchsorted(ordered.sum(axis=1), total, "right").clip(1, len(ordered) - 1)
    below = ordered[rank - 1]
    handed_out = np.cumsum(ordered[rank] - below).clip(0, total - below.sum())
    return below + np.diff(handed_out, prepend=0)
