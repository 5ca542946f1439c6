"""How good forecasts were: the weighted interval score (WIS), the RMSE and the coverage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ..history import History
from ..quantiles import INTERVALS, LEVELS, LOWER, MEDIAN, UPPER

METHODS = ("ensemble", "lstm", "persistence", "seasonal")


@dataclass(frozen=True)
class Score:
    """Means over `count` forecasts made `horizon` weeks ahead; None is all horizons together.

    `relative_wis` is over the WIS of persistence on the same weeks, and None if that is 0.
    `coverage` is the share of counts inside the 50, 80, 90 and 95% intervals, ends included.
    """

    method: str
    horizon: int | None
    count: int
    wis: float
    relative_wis: float | None
    rmse: float
    coverage: Mapping[int, float]


def wis(observed: Floats, quantiles: Floats) -> float:
    """The mean WIS (Bracher and others 2021): the CRPS, estimated from the quantiles."""
    from scoringrules import crps_quantile

    return float(np.mean(crps_quantile(observed, quantiles, LEVELS)))


def score(
    history: History, origins: list[int], made: Sequence[Mapping[str, Floats]], weeks: int
) -> tuple[Score, ...]:
    """Score what each method `made` from each origin, on the weeks that have a count."""
    observed = np.expm1(history.following(weeks)[origins]).round(6)
    absent = np.full((weeks, len(LEVELS), *history.cases.shape[1:]), np.nan)
    quantiles = {}  # By origin, region if there are any, week ahead and level.
    for method in METHODS:
        by_origin = np.array([methods.get(method, absent)[:weeks] for methods in made])
        quantiles[method] = np.moveaxis(by_origin, (1, 2), (-2, -1))
    scores = []
    ahead = np.arange(1, weeks + 1)
    for horizon in (*range(1, weeks + 1), None):
        wanted = ~np.isnan(observed) & (horizon == ahead if horizon else True)
        for method, given in quantiles.items():
            if (scored := wanted & ~np.isnan(given[..., MEDIAN])).any():
                baseline = quantiles["persistence"][scored]
                scores.append(_score(method, horizon, observed[scored], given[scored], baseline))
    return tuple(scores)


def _score(
    method: str, horizon: int | None, observed: Floats, quantiles: Floats, baseline: Floats
) -> Score:
    error = wis(observed, quantiles)
    baseline_error = wis(observed, baseline)
    inside = (quantiles.T[LOWER] <= observed) & (observed <= quantiles.T[UPPER])
    return Score(
        method=method,
        horizon=horizon,
        count=len(observed),
        wis=error,
        relative_wis=error / baseline_error if baseline_error else None,
        rmse=float(np.sqrt(np.mean((quantiles[:, MEDIAN] - observed) ** 2))),
        coverage=dict(zip(INTERVALS, inside.mean(axis=1).tolist(), strict=True)),
    )
