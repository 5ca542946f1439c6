"""Whole paths from each week's quantiles, by a Gaussian copula.

A week's normal score is the sum of three independent parts: the error of the nowcast's last week,
which lasts; an error that is smooth in time; and the noise of counting.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ...arrays import Floats
from ..quantiles import DRAWS, MEDIAN, at_scores, deviation, quantiles_of
from ..settings import LEAST_SMOOTH_SHARE
from ..smoothing import noise
from .calibration import learned

JITTER = 1e-9
SCORES = ndtri(np.arange(1, DRAWS + 1).clip(max=DRAWS - 0.5) / DRAWS)
"""By rank. Each of LEVELS is among them, so the paths give back the very quantiles."""


class Futures(NamedTuple):
    """Of log(1 + cases), by draw and week ahead."""

    counts: Floats
    expected: Floats
    """Without the noise of counting."""


def draw_futures(quantiles: Floats, last_week: Floats, seed: int) -> Futures:
    """From quantiles of log(1 + cases), and the nowcast's draws of the week before them.

    A week's draws do not depend on how many weeks follow it.
    """
    weeks = len(quantiles)
    for_ties, for_errors, for_noise = np.random.default_rng(seed).spawn(3)
    lasting = _scores(last_week + for_ties.random(DRAWS))
    root = np.linalg.cholesky(learned().correlation(weeks) + JITTER * np.eye(weeks))
    smooth = (root @ for_errors.standard_normal((weeks, DRAWS))).T
    counting = for_noise.standard_normal((weeks, DRAWS)).T

    variance = deviation(quantiles) ** 2
    of_nowcast = deviation(np.log1p(quantiles_of(last_week))) ** 2
    of_counting = noise(quantiles[:, MEDIAN])
    of_smooth = np.maximum(variance - of_nowcast - of_counting, LEAST_SMOOTH_SHARE * variance)
    total = of_nowcast + of_smooth + of_counting
    expected = np.outer(lasting, np.sqrt(of_nowcast / total)) + smooth * np.sqrt(of_smooth / total)
    counts = expected + counting * np.sqrt(of_counting / total)
    return Futures(at_scores(quantiles, _scores(counts)), at_scores(quantiles, expected))


def _scores(draws: Floats) -> Floats:
    """The normal score of each draw's rank."""
    return SCORES[draws.argsort(axis=0).argsort(axis=0)]
