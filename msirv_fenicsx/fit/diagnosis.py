"""What a finished fit says: its band, its intervals, its warnings and its scores."""

from itertools import combinations
from typing import Any

import numpy as np

from ..arrays import Floats
from ..language import tr
from ..simulation.town import CITY, Town
from .likelihood import simulate
from .observations import Observations
from .posterior import Posterior
from .search import AGREEMENT, Found

Band = dict[str, Floats]
"""The columns `observed`, `pred`, `lower_90` and `upper_90`, each by week."""


def bands(posterior: Posterior, found: Found, seed: int) -> dict[str, Band]:
    """For each region and the city: the median expectation, and where 90% of counts should lie."""
    data, values = posterior.data, np.exp(found.samples[:, posterior.size :])
    expected = values[:, :1, None] * posterior.infections(found.samples)
    counts = simulate(expected, values[:, 1:], data.fitted, np.random.default_rng(seed))
    regions = {name: [k] for k, name in enumerate(data.regions)}
    result = {}
    for name, columns in (regions | {CITY: list(range(data.counts.shape[1]))}).items():
        low, high = np.quantile(
            counts[..., columns].sum(axis=2), [0.05, 0.95], axis=0, method="inverted_cdf"
        )
        result[name] = {
            "observed": data.counts[:, columns].sum(axis=1),
            "pred": np.median(expected[..., columns].sum(axis=2), axis=0),
            "lower_90": low,
            "upper_90": high,
        }
    return result


def scores(
    by_region: dict[str, Band], data: Observations, town: Town, weeks: slice
) -> dict[str, Any]:
    """How the fit does on some weeks. Errors are mean absolute errors, in cases a week."""

    def measure(names: list[str]) -> tuple[Floats, Floats, dict[str, float]]:
        observed, pred, low, high = (
            np.column_stack([by_region[name][column][weeks] for name in names])
            for column in by_region[CITY]
        )
        seen = ~np.isnan(observed)
        inside = (low <= observed) & (observed <= high)
        figures = {
            "observed": float(observed[seen].sum()),
            "expected": float(pred[seen].sum()),
            "coverage_90": float(inside.sum() / max(seen.sum(), 1)),
            "error": _error(observed, pred),
        }
        return observed, pred, figures

    observed, _, city = measure([CITY])
    result: dict[str, Any] = {"weeks": len(observed), **city}
    if weeks.start:
        before = np.nansum(
            data.counts[: weeks.start][~np.isnan(data.counts[: weeks.start]).all(axis=1)][-1]
        )
        result["persistence_error"] = _error(observed, before)
    if data.regions:
        observed, pred, result["by_region"] = measure(list(data.regions))
        people = town.people[[town.index(name) for name in data.regions]]
        for key, weights in ("model_shares_error", pred), ("population_shares_error", people):
            weights = weights * ~np.isnan(observed) + 1e-300
            shared = (
                np.nansum(observed, axis=1, keepdims=True)
                * weights
                / weights.sum(axis=1, keepdims=True)
            )
            result["by_region"][key] = _error(observed, shared)
    return result


def _error(observed: Floats, predicted: Any) -> float:
    gaps = np.abs(observed - predicted)
    return float(np.nansum(gaps) / max(np.isfinite(gaps).sum(), 1))


def warnings(posterior: Posterior, found: Found, summary: dict[str, Any]) -> list[str]:
    """Where the fit should not be taken at its word."""
    fitted = summary["fitted"]
    said, names = [], posterior.names[: posterior.size + 1]
    low, high = np.quantile(found.samples, [0.05, 0.95], axis=0)
    for k, name in enumerate(names):
        near = 0.1 * (high[k] - low[k])
        ends = [
            end
            for end in (posterior.low[k], posterior.high[k])
            if low[k] - near < end < high[k] + near
        ]
        if len(ends) == 2:
            said.append(
                tr(
                    "The data say little about {name}: its interval is nearly its bounds.",
                    name=name,
                )
            )
        elif ends:
            text = tr(
                "{name} reaches its bound of {bound:.3g}, so the bound, and not the data, "
                "limits it.",
                name=name,
                bound=np.exp(ends[0]),
            )
            said.append(text)
    correlation = np.atleast_2d(np.corrcoef(found.samples.T))
    for i, j in combinations(range(len(names)), 2):
        if abs(correlation[i, j]) > 0.8:
            text = tr(
                "The data cannot tell {one} from {other} (correlation {r:.2f}): a change in one "
                "is made up by the other.",
                one=names[i],
                other=names[j],
                r=correlation[i, j],
            )
            said.append(text)
    if found.disagreement > 3 * AGREEMENT:
        said.append(
            tr("The search did not settle, so the intervals are rough. Free fewer parameters.")
        )
    if (
        fitted["coverage_90"] < 0.75
        or abs(fitted["expected"] - fitted["observed"]) > 0.25 * fitted["observed"]
    ):
        said.append(
            tr("The model follows these cases poorly. Free other parameters, or try another model.")
        )
    if "held_out" in summary and summary["held_out"]["coverage_90"] < 0.6:
        said.append(tr("The fit misses the weeks left out. Do not use it to look ahead."))
    return said
