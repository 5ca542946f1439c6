"""Where a fit should not be taken at its word."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import listed
from ..language import tr
from ..place.town import Town
from ..scenario.fitted import Prior
from ..scenario.names import spoken
from ..scenario.schema import Scenario
from .estimates import ENDS_90, Band, shared_as
from .observations import Observations

# Rules of thumb, each far enough from a sound fit that chance seldom sets it off.
LEAST_COVERAGE = 0.75
LEAST_COVERAGE_AHEAD = 0.6
MOST_MISSED = 0.25
"""Of the reported cases of the town, or of a region."""
MOST_MISSED_WEEKLY = 0.4
"""Of the town's reported cases, by the sum of each week's error."""
SURPRISING = 4
"""Poisson's standard deviations."""
UNINFORMED = 0.7
INFORMED = 0.3
"""Shares of a prior's range, in logs, that an interval takes up."""
NEAR_BOUND = 0.1, 0.02
"""A bound is near within this share of the interval's width, plus this share of the range."""
CONFOUNDED = 0.8
"""A correlation."""


def unfollowed_regions(data: Observations, town: Town, bands: Mapping[str, Band]) -> list[str]:
    """An alert, if the fit's shares miss some regions' totals by more than chance would."""
    if not data.by_region:
        return []
    names = np.array(town.mesh.regions)[data.regions]
    observed = data.counts[: data.fitted, data.regions]
    pred = np.column_stack([bands[name]["pred"][: data.fitted] for name in names])
    expected = shared_as(observed, pred).sum(axis=0)
    reported = np.nansum(observed, axis=0)
    larger = np.maximum(reported, expected)
    misses = abs(reported - expected)
    missed = (misses > MOST_MISSED * larger) & (misses > SURPRISING * np.sqrt(larger))
    if not missed.any():
        return []
    worst_first = np.argsort(-misses * missed)[: missed.sum()]
    text = tr(
        "The fit does not follow the cases of {names}. Do not act on its figures by region.",
        names=listed(names[worst_first], 6),
    )
    return [text]


def follows_cases(fitted: Mapping[str, Any], town: Band, weeks: int) -> bool:
    """Whether the fit has the town's total, its band holds the weeks, and its curve is near them.

    A band can hold every week by being wide, so the curve's own error counts too, beyond what
    chance gives to whole counts.
    """
    miss = abs(fitted["expected"] - fitted["observed"])
    observed = town["observed"][:weeks]
    by_chance = np.nansum(np.sqrt(observed))
    weekly_miss = fitted["error"] * np.isfinite(observed).sum() - by_chance
    return bool(
        fitted["coverage_90"] >= LEAST_COVERAGE
        and miss <= MOST_MISSED * fitted["observed"]
        and weekly_miss <= MOST_MISSED_WEEKLY * fitted["observed"]
    )


def poor_scores(summary: Mapping[str, Any]) -> list[str]:
    """Of the weeks left out."""
    texts = []
    if "held_out" in summary and summary["held_out"]["coverage_90"] < LEAST_COVERAGE_AHEAD:
        texts.append(tr("The fit misses the weeks left out. Do not use it to look ahead."))
    return texts


def limited_by_bounds(
    scenario: Scenario, priors: Mapping[str, Prior], samples: Mapping[str, Floats]
) -> list[str]:
    """The parameters that their bounds settle. Of a default prior, only a firm push is told."""
    texts = []
    for name, values in samples.items():
        low, high = np.quantile(np.log(values), ENDS_90)
        bounds = np.log(priors[name].bounds)
        taken_up = (high - low) / np.ptp(bounds)
        margin = np.dot(NEAR_BOUND, [high - low, np.ptp(bounds)])
        reached = [bound for bound in bounds if low - margin < bound < high + margin]
        words = spoken(scenario.equations, name)
        if taken_up > UNINFORMED and name in scenario.fit:
            text = tr(
                "The data say little about {name}: its interval is nearly its bounds.", name=words
            )
            texts.append(text)
        elif reached and (name in scenario.fit or taken_up < INFORMED):
            text = tr(
                "{name} reaches its bound of {bound:.3g}, so the bound, and not the data, "
                "limits it.",
                name=words,
                bound=np.exp(reached[0]),
            )
            texts.append(text)
    return texts


def confounded(scenario: Scenario, samples: Mapping[str, Floats]) -> list[str]:
    """The pairs of parameters that make up for each other."""
    logs = {name: np.log(values) for name, values in samples.items() if np.ptp(values)}
    texts = []
    for one, other in combinations(logs, 2):
        correlation = np.corrcoef(logs[one], logs[other])[0, 1]
        if abs(correlation) > CONFOUNDED:
            text = tr(
                "The data cannot tell {one} from {other} (correlation {r:.2f}): a change in one "
                "is made up by the other.",
                one=spoken(scenario.equations, one),
                other=spoken(scenario.equations, other),
                r=correlation,
            )
            texts.append(text)
    return texts
