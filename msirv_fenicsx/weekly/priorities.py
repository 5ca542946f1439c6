"""Where field teams should go first: by the cases that a crew's day of work can reach.

A crew covers so many residents in a day. In a large region it reaches that share of the cases, and
in a region smaller than its day it reaches them all, and no more. So a hamlet with a high rate and
two cases does not lead the list.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from ..arrays import Floats, Ints
from .paths import split
from .settings import RISKS_WITH_NO_FIT
from .shares import RegionalCounts, RiskHyperparameters, filtered


class RegionalCases(NamedTuple):
    """By region of the map. NaN is a region whose cases cannot be told."""

    recent: Floats
    """As counted in the last weeks."""
    to_come: Floats
    """In the coming weeks, by draw and region."""


def together(diseases: Sequence[RegionalCases], seed: int) -> RegionalCases:
    """The sum of several diseases' cases, which are taken as independent."""
    rng = np.random.default_rng(seed)
    shuffled = [rng.permutation(one.to_come) for one in diseases]
    return RegionalCases(_known_sum([one.recent for one in diseases]), _known_sum(shuffled))


def _known_sum(counts: Sequence[Floats]) -> Floats:
    return np.where(np.isnan(counts).all(axis=0), np.nan, np.nansum(counts, axis=0))


def within_a_day(to_come: Floats, people: Floats, residents_a_day: float) -> Floats:
    """For each region, a cautious estimate of the cases among the residents of a crew's day.

    It is the mean of the lower half of the draws, which marks down the regions that are unsure.
    """
    lower_half = np.sort(to_come, axis=0)[: (len(to_come) + 1) // 2]
    return lower_half.mean(axis=0) * _share_reached(people, residents_a_day)


def _share_reached(people: Floats, residents_a_day: float) -> Floats:
    return residents_a_day / np.maximum(people, residents_a_day)


def ranked(to_come: Floats, people: Floats, residents_a_day: float) -> Ints:
    """The regions that have people and known cases, from the first to visit."""
    cautious = within_a_day(to_come, people, residents_a_day)
    mean = to_come.mean(axis=0) * _share_reached(people, residents_a_day)
    order = np.lexsort([-mean, -cautious])
    return order[(np.isfinite(mean) & (people > 0))[order]]


def shared_by_risk(
    totals: Floats, counts: Floats, people: Floats, on_map: float, seed: int
) -> Floats:
    """With no fit: the town's `totals` to come, by draw and week, as each region's in all.

    `counts` has the past weeks by region, and the share `on_map` of the cases can be placed. The
    model is that of shares.py, with no neighbours.
    """
    known = np.isfinite(counts).any(axis=0) & (people > 0)
    hyper = RiskHyperparameters(**{key: np.array([x]) for key, x in RISKS_WITH_NO_FIT.items()})
    by_people = np.broadcast_to(people[known] / people[known].sum(), counts[:, known].shape)
    risks = filtered(RegionalCounts(counts[:, known], by_people), hyper).states[-1]
    for _ in range((totals.shape[1] + 1) // 2):  # On to the middle of the coming weeks.
        risks = risks.next_week(hyper)

    rng = np.random.default_rng(seed)
    log_risks = rng.normal(risks.mean, np.sqrt(risks.variance), (len(totals), known.sum()))
    weights = hyper.split_dispersion * softmax(log_risks + np.log(people[known]), axis=1)
    to_come = np.full((len(totals), len(people)), np.nan)
    placed = rng.binomial(totals.sum(axis=1).astype(int), min(on_map, 1))
    to_come[:, known] = split(placed, weights, rng)
    return to_come
