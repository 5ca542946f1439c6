"""From the town's posterior to the regions': their risks, and factors that make the equations
give them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import count
from math import ceil

import numpy as np

from ..arrays import Floats
from ..fitted.draws import Draws, Factors
from ..place.problem import Problem
from ..scenario.fitted import ALWAYS_FREE, Prior
from ..simulation.epidemic import REPORTED
from ..simulation.trials import trial
from ..weekly.shares import RegionalCounts, RiskHyperparameters, Sites, draw_log_risks, filtered
from .matching import to_regions
from .observations import Observations
from .posterior import Posterior
from .priors import free_priors
from .risk import learn_hyperparameters
from .simulator import FLOOR, Simulator

CROWDING_DRAWS = 20
MOST_FACTORS = 1200
"""Regions times knots. Each of the draws stores every factor."""
FEWEST_KNOTS = 5
MOST_KNOTS = 24
CLOSEST_KNOTS = 2
"""Weeks, about a generation of cases. Knots thin out from the last fitted day."""
SHARE_PASSES = 2
TOTAL_PASSES = 2
"""So often the best draw is matched and corrected to the mesh: by region, then its total alone."""
MOST_SPLIT_FACTORS = 5_000
MOST_TOTAL_MISS = 0.25
FEWEST_STORED = 10
"""A draw whose weekly totals miss by this share of the fitted cases is not stored, if so many
others are. Such a draw infects so many that the regions cannot hold their shares."""


@dataclass(frozen=True, eq=False)
class Risks:
    """The risks' hyperparameters, draws of them, and what the counts say under them."""

    hyper: RiskHyperparameters
    hyper_draws: RiskHyperparameters
    record: RegionalCounts
    sites: Sites


@dataclass(frozen=True, eq=False)
class Regional:
    """A posterior by region."""

    risks: Risks
    cases: Floats
    """Expected, by draw of the town's posterior, week and region."""
    best: Draws
    split: Factors
    """What the equations leave of the best draw's regional cases: see `Fitted.split`."""
    curve: Floats
    """The best draw's cases by week and region, as `msirv run` gives them."""
    left_to_split: float
    """The share of the fitted weeks' cases that the split moves."""
    draws: Draws
    draw_cases: Floats
    """Those of `cases` that go with the stored `draws`."""


def learn_risks(
    problem: Problem, data: Observations, expected: Floats | None, rng: np.random.Generator
) -> Risks:
    """From the weeks before the run and the fitted ones.

    `expected` has the model's cases by week of the run and region; by default, the people stand in.
    """
    people = problem.town.people
    run_weeks = len(data.edges) - 1
    unseen = np.full((run_weeks - data.fitted, len(people)), np.nan)
    counts = np.vstack([data.earlier, data.counts[: data.fitted], unseen])
    counts[:, people == 0] = np.nan
    shares = np.tile(people + FLOOR, (len(counts), 1))
    if expected is not None:
        shares[-run_weeks:] = expected
    record = RegionalCounts(counts, shares / shares.sum(axis=1, keepdims=True))
    hyper, hyper_draws = learn_hyperparameters(record, _hyperpriors(problem), rng)
    return Risks(hyper, hyper_draws, record, filtered(record, hyper).sites)


def _hyperpriors(problem: Problem) -> Mapping[str, Prior]:
    """With `regional_exposure` off, a lasting risk can still come from transmission."""
    priors = free_priors(problem.scenario)
    if priors["regional_exposure"].off and not priors["regional_transmission"].off:
        priors["regional_exposure"] = Prior.model_validate(ALWAYS_FREE["regional_exposure"])
    return priors


def _relative_risks(
    problem: Problem, data: Observations, risks: Risks, count: int, rng: np.random.Generator
) -> Floats:
    """By draw, week of the run and region: the cases over those expected at the same risk.

    The regions that the totals cover keep their sum.
    """
    weeks = len(data.edges) - 1
    logs = draw_log_risks(risks.sites, risks.hyper, problem.town.borders, weeks, count, rng)
    ratios = np.exp(logs)
    weights = risks.record.expected[-weeks:] * data.in_city
    return ratios / np.average(ratios, 2, np.broadcast_to(weights, ratios.shape), keepdims=True)


def _scales_with_exposure(problem: Problem) -> bool:
    """Whether a region's exposure scales its whole outbreak, as no first case is placed by hand."""
    scenario = problem.scenario
    placed = scenario.initial or scenario.outbreaks
    return _has_exposure(problem) and not placed


def _has_exposure(problem: Problem) -> bool:
    scenario = problem.scenario
    return bool(scenario.equations.seeding) and not free_priors(scenario)["regional_exposure"].off


def crowding(problem: Problem, data: Observations, risks: Risks, rng: np.random.Generator) -> float:
    """The incidence of the region where the typical case lives, over the town's."""
    if not _scales_with_exposure(problem):
        return 1.0
    ratios = _relative_risks(problem, data, risks, CROWDING_DRAWS, rng).mean(axis=0)
    cases = np.nan_to_num(data.totals[: data.fitted])
    relative = np.average(ratios[: data.fitted], axis=0, weights=cases)
    return float(np.average(relative, weights=relative * problem.town.people))


def by_region(
    simulator: Simulator,
    posterior: Posterior,
    risks: Risks,
    stored: int,
    rng: np.random.Generator,
    advanced: Callable[[], object],
) -> Regional:
    """Share each draw's cases out, and match the best draw and `stored` others to theirs."""
    problem = simulator.problem
    data = simulator.data
    if not simulator.patches.exact:  # The model tells the regions apart, so risk is what it misses.
        risks = learn_risks(problem, data, np.median(posterior.cases, axis=0), rng)
    ratios = _relative_risks(problem, data, risks, len(posterior.cases), rng)
    cases = posterior.cases * ratios
    totals = cases.sum(axis=2, keepdims=True)
    middle = np.median(totals, axis=0) * _shares(cases).mean(axis=0)
    advanced()

    knots = knots_for(data.edges, data.fitted, len(problem.town.people))
    if (factors := len(knots) * len(problem.town.people)) > MOST_FACTORS:
        stored = max(stored * MOST_FACTORS // factors, FEWEST_STORED)
    # A trace of a factor puts the draw on the regions' patches from the first round.
    trace = Factors(knots, np.full((1, len(knots), len(problem.town.people)), 1e-12))
    start = _exposed(simulator, posterior.best, ratios.mean(axis=0, keepdims=True), trace)
    best = _matched_on_the_mesh(simulator, start, middle, advanced)
    split, curve, left_to_split = _split(simulator, best, middle)

    # A draw departs from the best one as its cases do, since both have the same split.
    rows = posterior.representatives(stored, data.fitted)
    wanted = cases[rows] * _shares(simulator.run(best).cases) / _shares(middle)
    wanted *= totals[rows] / wanted.sum(axis=2, keepdims=True)
    start = _exposed(simulator, posterior.draws[rows], ratios[rows], best.transmission)
    draws = to_regions(simulator, start, wanted)
    advanced()

    reached = simulator.run(draws, data.fitted).cases.sum(axis=2)
    fitted_totals = totals[rows, : data.fitted, 0]
    misses = abs(reached - fitted_totals).sum(axis=1) / fitted_totals.sum(axis=1)
    following = np.flatnonzero(misses < MOST_TOTAL_MISS)
    if len(following) < FEWEST_STORED:  # The worst comes first, for the check against the mesh.
        following = np.argsort(misses)[:FEWEST_STORED][::-1]
    return Regional(
        risks, cases, best, split, curve, left_to_split, draws[following], cases[rows[following]]
    )


def _shares(cases: Floats) -> Floats:
    return cases / cases.sum(axis=-1, keepdims=True)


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


def _exposed(simulator: Simulator, draws: Draws, ratios: Floats, transmission: Factors) -> Draws:
    """Ready to be matched, from one row of factors on `transmission`.

    A region's importation and first infections go with its risk in the first week.
    """
    exposure = draws.exposure
    if _has_exposure(simulator.problem):
        exposure = Factors(exposure.knots, np.log(ratios[:, :1] / simulator.crowding))
    return replace(draws, exposure=exposure, transmission=transmission[np.zeros(len(draws), int)])


def _matched_on_the_mesh(
    simulator: Simulator, start: Draws, wanted: Floats, advanced: Callable[[], object]
) -> Draws:
    """One draw, matched on patches that are corrected to the mesh ever nearer to it."""
    for _ in range(SHARE_PASSES):
        draw = to_regions(simulator, start, wanted[None])
        simulator.correct(draw)
        advanced()
    for _ in range(TOTAL_PASSES):
        draw = to_regions(simulator, draw, wanted[None], shares=False)
        simulator.correct(draw)
    return draw


def _split(simulator: Simulator, best: Draws, wanted: Floats) -> tuple[Factors, Floats, float]:
    """The factors that share the mesh's cases out as wanted, the weekly cases that they give, and
    the share of the fitted cases that they move."""
    data = simulator.data
    run = trial(simulator.problem, best, simulator.sweeper.interrupts)
    daily = np.diff(run.epidemic.column(REPORTED), axis=0).clip(0)

    def weekly(by_day: Floats) -> Floats:
        weeks = by_day[data.edges[0] : data.edges[-1]].reshape(len(wanted), 7, -1)
        return weeks.sum(axis=1) + FLOOR

    unsplit = weekly(daily)
    stride = ceil(wanted.size / MOST_SPLIT_FACTORS)
    wednesdays = np.add(data.edges[:-1], 3.0)
    logs = np.log(_shares(wanted) / _shares(unsplit))
    split = Factors(wednesdays[::stride], logs[None, ::stride])
    curve = weekly(split.shared_out(daily))
    moved = abs(curve - unsplit)[: data.fitted].sum() / 2 / curve[: data.fitted].sum()
    return split, curve, float(moved)
