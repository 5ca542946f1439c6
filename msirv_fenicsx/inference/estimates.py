"""What a posterior says in figures: its bands, its intervals and its scores."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Floats
from ..fitted.draws import Factors
from ..place.town import CITY, Town
from .observations import Observations

ENDS_90 = 0.05, 0.95
Band = dict[str, Floats]
"""The columns `observed`, `pred`, `lower_90` and `upper_90`, each by week."""


def interval(values: Floats, name: str, prefix: str = "") -> dict[str, Floats]:
    """The median over the draws as `name`, and the ends of the 90% interval."""
    low, high = np.quantile(values, ENDS_90, axis=0)
    return {name: np.median(values, axis=0), f"{prefix}lower_90": low, f"{prefix}upper_90": high}


def weekly_means(data: Observations, daily: Floats | None) -> Floats:
    """By draw and week, from values by draw and day. Empty, if there are none."""
    if daily is None:
        return np.zeros((0, 0))
    return daily[:, data.edges[0] : data.edges[-1]].reshape(len(daily), -1, 7).mean(axis=2)


def transmission_factors(data: Observations, town: Town, transmission: Factors) -> Floats:
    """By draw and region: the mean factor in the fitted weeks, over the residents' mean."""
    noons = np.arange(data.edges[0], data.edges[data.fitted]) + 0.5
    means = transmission.weights(noons).mean(axis=0) @ np.exp(transmission.logs)
    return means / np.average(means, axis=1, weights=town.people)[:, None]


def risks(
    data: Observations, town: Town, expected: Floats, transmission: Factors
) -> dict[str, Floats]:
    """The columns of risk.csv, by region of the town; none without cases by region.

    Relative risk is a region's expected cases a resident in the fitted weeks, over the town's.
    """
    if not data.by_region:
        return {}
    cases = expected[:, : data.fitted].sum(axis=1)
    of_people = np.where(town.people, town.people, np.nan) / town.people.sum()
    relative = cases / cases.sum(axis=1, keepdims=True) / of_people
    observed = np.full(len(town.people), np.nan)
    observed[data.regions] = np.nansum(data.counts[: data.fitted, data.regions], axis=0)
    factors = transmission_factors(data, town, transmission)
    return {
        "population": town.people,
        "observed": observed,
        **interval(relative, "relative_risk"),
        **interval(factors, "transmission", "transmission_"),
    }


def scores(
    by_place: dict[str, Band], data: Observations, town: Town, weeks: slice
) -> dict[str, Any]:
    """How the fit does on some weeks. Errors are mean absolute errors, in cases a week."""
    completeness = data.completeness[weeks, None]
    city = _so_far([by_place[CITY]], weeks, completeness)
    result: dict[str, Any] = {"weeks": len(completeness), **_figures(city)}
    if weeks.start:
        earlier = data.totals[: weeks.start]
        last = earlier[~np.isnan(earlier)][-1]
        result["persistence_error"] = _error(city["observed"], last * completeness)
    if data.regions:
        names = [town.mesh.regions[k] for k in data.regions]
        regions = _so_far([by_place[name] for name in names], weeks, completeness)
        observed = regions["observed"]
        by_people = shared_as(observed, town.people[data.regions])
        result["by_region"] = _figures(regions) | {
            "model_shares_error": _error(observed, shared_as(observed, regions["pred"])),
            "population_shares_error": _error(observed, by_people),
        }
    return result


def _so_far(some: Sequence[Band], weeks: slice, completeness: Floats) -> Band:
    """Each column by week and place, cut down to what should have been reported by now."""
    table = {name: np.column_stack([band[name][weeks] for band in some]) for name in some[0]}
    return table | {
        "pred": table["pred"] * completeness,
        "lower_90": np.floor(table["lower_90"] * completeness),
        "upper_90": np.ceil(table["upper_90"] * completeness),
    }


def _figures(band: Band) -> dict[str, float]:
    observed = band["observed"]
    seen = ~np.isnan(observed)
    inside = (band["lower_90"] <= observed) & (observed <= band["upper_90"])
    return {
        "observed": float(observed[seen].sum()),
        "expected": float(band["pred"][seen].sum()),
        "coverage_90": float(inside.sum() / max(seen.sum(), 1)),
        "error": _error(observed, band["pred"]),
    }


def shared_as(observed: Floats, weights: Floats) -> Floats:
    """Each week's cases, shared among the regions that reported in proportion to some weights."""
    weights = weights * ~np.isnan(observed) + 1e-300
    totals = np.nansum(observed, axis=1, keepdims=True)
    return totals * weights / weights.sum(axis=1, keepdims=True)


def _error(observed: Floats, predicted: Floats) -> float:
    gaps = np.abs(observed - predicted)
    return float(np.nansum(gaps) / max(np.isfinite(gaps).sum(), 1))
