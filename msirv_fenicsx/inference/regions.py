"""From the town's posterior to the regions': their risks, and factors that make the equations
give them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import ceil

import numpy as np

from ..arrays import Floats
from ..fitted.draws import Draws, Factors
from ..place.problem import Problem
from ..scenario.fitted import ALWAYS_FREE, Prior
from ..simulation.ensemble import mesh_ratio
from ..simulation.epidemic import REPORTED
from ..simulation.trials import trial
from ..weekly.shares import RegionalCounts, RiskHyperparameters, Sites, draw_log_risks, filtered
from .observations import Observations
from .posterior import Posterior
from .priors import free_priors
from .risk import learn_hyperparameters
from .simulator import FLOOR, Simulator
from .steering import MOST_FACTORS, Run, Steered, knots_for, misfit, responses, steer

CROWDING_DRAWS = 20
BEST_ROUNDS = 12
DRAW_ROUNDS = 3
LEVEL_ROUNDS = 3
"""The most rounds of steering: of the best draw's regions, of the others', and then of levels."""
MOST_JACOBIAN_NODES = 30_000
"""With more, the draws share the best one's Jacobians."""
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
    """Share each draw's cases out, and steer the best draw and `stored` others to theirs."""
    problem = simulator.problem
    data = simulator.data
    if not simulator.patches.exact:  # The model tells the regions apart, so risk is what it misses.
        risks = learn_risks(problem, data, np.median(posterior.cases, axis=0), rng)
    ratios = _relative_risks(problem, data, risks, len(posterior.cases), rng)
    cases = posterior.cases * ratios
    totals = cases.sum(axis=2, keepdims=True)
    middle = np.median(totals, axis=0) * _shares(cases).mean(axis=0)
    advanced()

    steering = _Steering(simulator, advanced)
    if (factors := len(steering.knots) * len(problem.town.people)) > MOST_FACTORS:
        stored = max(stored * MOST_FACTORS // factors, FEWEST_STORED)
    best, (on_mesh,) = steering.best(posterior.best, ratios.mean(axis=0), middle)
    split, curve, left_to_split = _split(simulator, best, middle)
    # A draw departs from the best one as its cases do, since both have the same split.
    rows = posterior.representatives(stored, data.fitted)
    wanted = cases[rows] * _shares(on_mesh) / _shares(middle)
    wanted *= totals[rows] / wanted.sum(axis=2, keepdims=True)
    draws, reached = steering.others(posterior.draws[rows], ratios[rows], wanted, best)

    fitted = slice(data.fitted)
    misses = misfit(reached[:, fitted].sum(axis=2), wanted[:, fitted].sum(axis=2))
    following = np.flatnonzero(misses < MOST_TOTAL_MISS)
    if len(following) < FEWEST_STORED:  # The worst comes first, for the check against the mesh.
        following = np.argsort(misses)[:FEWEST_STORED][::-1]
    return Regional(
        risks, cases, best, split, curve, left_to_split, draws[following], cases[rows[following]]
    )


def _shares(cases: Floats) -> Floats:
    return cases / cases.sum(axis=-1, keepdims=True)


class _Steering:
    """Steers on patches, which it corrects to the mesh at the best draw."""

    def __init__(self, simulator: Simulator, advanced: Callable[[], object]) -> None:
        self.simulator = simulator
        self.advanced = advanced
        self.correction: Floats | float = 1.0
        data = simulator.data
        self.knots = knots_for(data.edges, data.fitted, simulator.unknowns.regions)
        # The cases say what the factors must be. The prior only holds back what they leave open.
        prior = free_priors(simulator.problem.scenario)["regional_transmission"]
        self.prior_sd = prior.median * prior.factor if prior.median else prior.bounds[1]

    def _run(self, draws: Draws, group: int) -> Floats:
        return self.simulator.on_patches(draws, None, group).cases * self.correction

    def _exposed(self, draws: Draws, ratios: Floats, logs: Floats) -> Draws:
        """A region's importation and first infections go with its risk in the first week."""
        exposure = draws.exposure
        if _has_exposure(self.simulator.problem):
            exposure = Factors(exposure.knots, np.log(ratios[:, :1] / self.simulator.crowding))
        logs = np.broadcast_to(logs, (len(draws), len(self.knots), ratios.shape[2]))
        return replace(draws, exposure=exposure, transmission=Factors(self.knots, logs))

    def _on_mesh(self, draw: Draws, _: int) -> Floats:
        return self.simulator.on_mesh(draw)[None]

    def _start(self, run: Run, draws: Draws) -> Steered:
        return Steered(draws, run(draws, 1))

    def _correct(self, on_mesh: Steered) -> None:
        on_patches = self.simulator.on_patches(on_mesh.draws).cases
        self.correction = mesh_ratio(on_mesh.cases, on_patches)
        self.advanced()

    def best(self, draw: Draws, ratios: Floats, wanted: Floats) -> Steered:
        """On patches, then on patches that are corrected, and last its level on the mesh."""
        # A trace of a factor puts the draw on the regions' patches from the first round.
        draw = self._exposed(draw, ratios[None], np.array(1e-12))
        jacobians = partial(responses, self._run)
        prior = np.zeros(1), self.prior_sd
        for _ in range(2):
            start = self._start(self._run, draw)
            draw = steer(self._run, start, wanted[None], jacobians, BEST_ROUNDS, prior).draws
            on_mesh = self._start(self._on_mesh, draw)
            self._correct(on_mesh)
        on_mesh = steer(self._on_mesh, on_mesh, wanted[None], jacobians, LEVEL_ROUNDS)
        self._correct(on_mesh)
        return on_mesh

    def others(self, draws: Draws, ratios: Floats, wanted: Floats, best: Draws) -> Steered:
        """From the best draw's factors, with the Jacobians that they have there."""
        draws = self._exposed(draws, ratios, best.transmission.logs)
        nodes = len(draws) * len(self.knots) * len(self.simulator.sweeper.by_region.areas)
        if nodes <= MOST_JACOBIAN_NODES:
            jacobians = responses(self._run, draws)
        else:
            jacobians = responses(self._run, best).repeat(len(draws), axis=0)
        prior = best.transmission.logs, self.prior_sd
        steered = self._start(self._run, draws)
        steered = steer(self._run, steered, wanted, lambda _: jacobians, DRAW_ROUNDS, prior)
        self.advanced()
        return steer(self._run, steered, wanted, lambda _: jacobians, LEVEL_ROUNDS)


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
