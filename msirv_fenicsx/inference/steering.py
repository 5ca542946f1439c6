"""Each region's factor on transmission, so that the equations give the cases wanted of it.

A region's cases depend mostly on its own factor. So one run that nudges every region at one knot
gives them all a column of their Jacobians, and each takes a Gauss–Newton step of its own. The
regions follow their shares, and a level common to all keeps the town's total.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..fitted.draws import Draws, Factors
from ..simulation.ensemble import NUDGE

MOST_FACTORS = 1200
"""Regions times knots. Each of the draws stores every factor."""
FEWEST_KNOTS = 5
MOST_KNOTS = 24
CLOSEST_KNOTS = 2
"""Weeks, about a generation of cases. Knots thin out from the last fitted day."""
SHARE_TOLERANCE = 0.15
TOTAL_TOLERANCE = 0.02
"""The misses in log cases, in a week of the mean size, that cost as much as the prior's width."""
LEVEL_STEP = 0.2
"""The width of the prior that damps a step of the level."""
HEAVIEST_WEEK = 3.0
"""A week counts by its cases over the mean week's, up to this."""
LONGEST_STEP = 0.7
"""In the log of a factor: a doubling."""
SETTLED = 0.005
"""The rounds end when no draw's misfit changes by more."""

Run = Callable[[Draws, int], Floats]
"""Cases by draw, week and region. Each group of so many rows shares a sweep."""


def knots_for(edges: list[int], fitted: int, regions: int) -> Floats:
    """The days at which the factors are set: closest about the last fitted week."""
    most = np.clip(MOST_FACTORS // regions, FEWEST_KNOTS, MOST_KNOTS)
    for growth in count(0, 0.05):
        distances = [0]
        while distances[-1] < len(edges):
            distances.append(distances[-1] + round(CLOSEST_KNOTS + growth * distances[-1]))
        weeks = fitted + np.r_[distances, np.negative(distances)]
        weeks = np.unique(weeks.clip(0, len(edges) - 1))
        if len(weeks) <= most:
            break
    return np.array(edges, float)[weeks]


def responses(run: Run, draws: Draws) -> Floats:
    """By draw, region, week and knot: the slope of log cases in the log of the factor."""
    factors = draws.transmission
    knots = len(factors.knots)
    nudges = NUDGE * np.eye(knots + 1)[:, 1:, None]
    logs = (factors.logs[:, None] + nudges).reshape(-1, *factors.logs.shape[1:])
    rows = np.arange(len(draws)).repeat(knots + 1)
    cases = run(replace(draws[rows], transmission=Factors(factors.knots, logs)), knots + 1)
    unmoved, nudged = np.split(np.log(cases).reshape(len(draws), -1, *cases.shape[1:]), [1], axis=1)
    return np.nan_to_num((nudged - unmoved) / NUDGE).transpose(0, 3, 2, 1)


def step(
    jacobians: Floats, cases: Floats, wanted: Floats, departures: Floats, prior_sd: float | None
) -> Floats:
    """By draw, knot and region: how to move the logs of the factors.

    `cases` and `wanted` are by draw, week and region. A normal prior holds the factors'
    `departures`, less their level, towards 0. With no `prior_sd`, only the level moves.
    """
    totals = cases.sum(axis=2)
    wanted_totals = wanted.sum(axis=2)
    shares = cases / totals[..., None]
    weights = (wanted_totals / wanted_totals.mean(axis=1, keepdims=True)).clip(max=HEAVIEST_WEEK)

    regional = np.zeros_like(departures.mT)
    if prior_sd is not None:
        misses = np.log(wanted / wanted_totals[..., None] / shares)
        levels = (departures * shares.mean(axis=1, keepdims=True)).sum(axis=2, keepdims=True)
        precisions = weights[:, None] / SHARE_TOLERANCE**2
        regional = _ridge(jacobians, misses.mT, precisions, (departures - levels).mT, prior_sd)

    total_misses = np.log(wanted_totals / totals)
    total_misses -= np.einsum("drwk,drk,dwr->dw", jacobians, regional, shares, optimize=True)
    of_total = np.einsum("drwk,dwr->dwk", jacobians, shares)
    level = _ridge(of_total, total_misses, weights / TOTAL_TOLERANCE**2, 0.0, LEVEL_STEP)
    return regional.mT + level[..., None]


def _ridge(
    jacobians: Floats, misses: Floats, precisions: Floats, start: Floats | float, prior_sd: float
) -> Floats:
    """Ridge regressions along the last axes, each shortened to LONGEST_STEP."""
    weighted = (jacobians * precisions[..., None]).mT
    curvature = weighted @ jacobians + np.eye(jacobians.shape[-1]) / prior_sd**2
    downhill = np.einsum("...kw,...w->...k", weighted, misses) - start / prior_sd**2
    steps = np.linalg.solve(curvature, downhill[..., None])[..., 0]
    return steps / np.maximum(1, abs(steps).max(axis=-1, keepdims=True) / LONGEST_STEP)


def misfit(cases: Floats, wanted: Floats) -> Floats:
    """For each draw, its misses as a share of the cases wanted. Infinite for a run that failed."""
    misses = abs(cases - wanted).reshape(len(cases), -1).sum(axis=1)
    return np.nan_to_num(misses / wanted.reshape(len(cases), -1).sum(axis=1), nan=np.inf)


class Steered(NamedTuple):
    draws: Draws
    cases: Floats
    """By draw, week and region."""


def steer(
    run: Run,
    start: Steered,
    wanted: Floats,
    jacobians: Callable[[Draws], Floats],
    rounds: int,
    prior: tuple[Floats, float] | None = None,
) -> Steered:
    """The best factors that some rounds find. A step that makes a draw worse is halved.

    `prior` has the mean and the standard deviation of the regions' log factors. Without one, only
    the level moves, and only the totals count.
    """
    prior_logs, prior_sd = prior or (0.0, None)

    def cost(cases: Floats) -> Floats:
        of_totals = misfit(cases.sum(axis=2), wanted.sum(axis=2))
        return of_totals + misfit(cases, wanted) if prior else of_totals

    draws, cases = start
    lengths = np.ones((len(draws), 1, 1))
    for _ in range(rounds):
        knots = draws.transmission.knots
        logs = draws.transmission.logs
        usable = np.where(np.isnan(cases), wanted, cases)
        moved = logs + lengths * step(jacobians(draws), usable, wanted, logs - prior_logs, prior_sd)
        tried = run(replace(draws, transmission=Factors(knots, moved)), 1)
        before = cost(cases)
        after = cost(tried)
        better = (after < before)[:, None, None]
        draws = replace(draws, transmission=Factors(knots, np.where(better, moved, logs)))
        cases = np.where(better, tried, cases)
        lengths = np.where(better, lengths, lengths / 2)
        if np.allclose(after, before, rtol=0, atol=SETTLED):
            break
    return Steered(draws, cases)
