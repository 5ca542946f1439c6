"""A fit's weekly counts: the model's in the settled weeks, and the paths' in all later ones."""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..place.town import CITY, Town
from ..weekly.paths import Paths
from ..weekly.quantiles import DRAWS, MEDIAN, ends, quantiles_of
from .estimates import Band
from .likelihood import Overdispersion, simulate
from .observations import Observations


class Counts(NamedTuple):
    """The places are the regions that have cases, and then all the rest of the town."""

    model: Paths
    """As the fitted model alone would have them, in all the run's weeks."""
    paths: Paths
    """After the settled weeks: the nowcast, and then the pooled forecast or else the model."""


def draw_counts(
    data: Observations,
    expected: Floats,
    overdispersions: Sequence[Overdispersion],
    spared: Floats | None,
    rng: np.random.Generator,
) -> Counts:
    """`expected` is by draw, week and region of the town, and `overdispersions` by draw.

    `spared` is the share of each draw's weekly cases that measures yet to start will leave.
    """
    known = expected[..., data.regions]
    means = expected[..., data.in_city].sum(axis=2)
    shares = np.dstack([known, (means - known.sum(axis=2)).clip(1e-9)]) / means[..., None]
    by_size = np.argsort(means[:, data.fitted :].sum(axis=1), kind="stable")
    rows = by_size[np.arange(DRAWS) * len(by_size) // DRAWS]
    concentrations = np.array([overdispersions[row].concentration for row in rows])

    def shared_out(first: int, totals: Floats) -> Paths:
        of_town = Paths(data.weeks[0] + timedelta(weeks=first), totals[..., None])
        return of_town.shared_out(shares[rows, first:], concentrations, rng)

    own = np.array([simulate(means[row], overdispersions[row], data.fitted, rng) for row in rows])
    if data.pooled:
        totals = data.pooled.paths.totals
        totals = totals[np.argsort(data.pooled.expected.sum(axis=1), kind="stable")]
        if spared is not None:
            totals = (totals * spared[rows, data.settled :]).round()
    else:
        totals = _with_the_nowcast(data, own)[:, data.settled :]
    return Counts(shared_out(0, own), shared_out(data.settled, totals))


def _with_the_nowcast(data: Observations, simulated: Floats) -> Floats:
    """In place of the model's, up to the as-of week. A high path gets a high nowcast."""
    finals = np.resize(data.finals, (DRAWS, data.finals.shape[1]))[:, : simulated.shape[1]]
    weeks = finals.shape[1]
    finals = finals[np.argsort(np.nansum(finals, axis=1))]
    ranks = simulated[:, min(weeks, simulated.shape[1] - 1)].argsort().argsort()
    totals = simulated.copy()
    totals[:, :weeks] = np.where(np.isnan(finals[ranks]), simulated[:, :weeks], finals[ranks])
    return totals


def model_bands(
    data: Observations, town: Town, expected: Floats, by_region: Floats, model: Paths
) -> dict[str, Band]:
    """For each region with cases and for the city: what is expected, and where 90% of counts lie.

    The city expects the median of the draws' `expected` cases, and the regions `by_region`.
    """
    city = np.median(expected[..., data.in_city].sum(axis=2), axis=0)
    pred = np.column_stack([by_region[:, data.regions], city])
    whole = data.covered[:, data.in_city].all(axis=1)
    observed = np.full(pred.shape, np.nan)
    observed[: len(whole)] = np.c_[
        data.counts[:, data.regions], np.where(whole, data.totals, np.nan)
    ]
    lower, upper = _quantiles(model)[ends(90)]
    columns = {"observed": observed, "pred": pred, "lower_90": lower, "upper_90": upper}
    names = [*(town.mesh.regions[k] for k in data.regions), CITY]
    return {
        name: {key: column[:, place] for key, column in columns.items()}
        for place, name in enumerate(names)
    }


def with_paths(bands: dict[str, Band], paths: Paths, regions_sum: Floats) -> dict[str, Band]:
    """Their last weeks as the paths have them.

    A region keeps its share of `regions_sum`, but of the town's median. Where that is 0, the
    model's figure stays.
    """
    quantiles = _quantiles(paths)
    first = len(bands[CITY]["pred"]) - len(paths.sundays)
    median = quantiles[MEDIAN, :, -1]
    scale = np.where(median > 0, median / regions_sum[first:], 1)
    joined = {}
    for place, (name, band) in enumerate(bands.items()):
        lower, upper = quantiles[ends(90), :, place]
        pred = median if name == CITY else band["pred"][first:] * scale
        later = {"pred": pred, "lower_90": lower, "upper_90": upper}
        joined[name] = band | {key: np.r_[band[key][:first], x] for key, x in later.items()}
    return joined


def _quantiles(paths: Paths) -> Floats:
    """By LEVELS, week and place: the regions with cases, and then the city."""
    return quantiles_of(np.dstack([paths.counts[..., :-1], paths.totals]))
