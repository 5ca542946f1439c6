"""The draws under which plans run: a fit's, beside those of each range and each assumption.

The ranges are drawn at the points of a scrambled Sobol' sequence, which fill the space more evenly
than random ones. Each unknown keeps its own dimension, whatever the plans, so that a plan's result
does not depend on its rivals.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import ceil, log2

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats
from ..fitted.draws import Draws, Factors, best_draw, stored_draws
from ..fitted.keys import stated
from ..measures.travellers import AWAY
from ..models import shelter
from ..models.shelter import SHELTERED
from ..place.problem import Problem
from ..place.uniformity import fare_alike
from ..scenario.crews import AGENT, BACKPACK_TEAM, SPRAYER, TRUCK
from ..scenario.fitted import Prior
from ..scenario.interventions import Release
from ..scenario.measure import TRANSFER, Measure
from ..scenario.methods import BLOCKING
from ..scenario.schema import MORTALITY, Scenario
from ..scenario.visited import OUTPUT
from ..simulation.ensemble import Request, Sweeper
from ..simulation.epidemic import INFECTED
from .escape import POSTERIOR
from .standing import backdated

DRAWS = 128
DRAWS_WITH_FIT = 256
"""A fit's few large outbreaks set the upper bound, so each needs several strengths. So do the wide
tails of `sheltered`.
verification/seeds_and_bounds.py measures how far seeds move a bound at these counts."""
FRONT_DRAWS = 32
"""Where carriers spread as a front, each draw is a run on a fine mesh."""
DIMENSIONS = (
    MORTALITY,
    "outdoor_ulv.kill",
    "indoor_ulv.kill",
    "community_clean_up.share",
    "pyriproxyfen_stations.rate",
    "qdenga.efficacy",
    "butantan.efficacy",
    "adult_mortality.kill",
    "habitat.share",
    "larval_mortality.rate",
    "vaccination.efficacy",
    "blocking",
    "release.per_person",
    "vaccination.rate",
    "adult_mortality.half_life",
    "adult_mortality.mortality",
    "emergence.emergence",
)
"""The most used come first, where the sequence is most even. Any other unknown comes after."""
FIELD_DIMENSIONS = (
    SHELTERED,
    AWAY,
    *(f"{name}.{TRANSFER}" for name in ("outdoor_ulv", "case_blocking", "indoor_ulv")),
    *(f"{name}.{TRANSFER}" for name in ("indoor_residual", "adult_mortality", "habitat")),
    *(f"{team.name}.{OUTPUT}" for team in (TRUCK, AGENT, BACKPACK_TEAM, SPRAYER)),
    "case_blocking.kill",
    "indoor_residual.rate",
    "habitat.half_life",
    "larval_mortality.half_life",
)
"""These go before the others, in a scenario that has a method against mosquitoes, or crews."""


def as_fitted(problem: Problem, measures: Sequence[Measure]) -> Problem:
    """With some `measures` that happen under every plan as its interventions.

    A fit ran with the ranges in force at their middles. To draw them now would undo its fit.
    """
    scenario = problem.scenario

    def settled(in_force: Sequence[Measure]) -> list[Measure]:
        return [m.at_middle() if scenario.began(m) else m for m in in_force]

    return problem.changed(interventions=settled(measures), sources=settled(scenario.sources))


def draws_for(
    problem: Problem, plans: Iterable[Measure], seed: int = 0, most: int = DRAWS_WITH_FIT
) -> Draws:
    """For some measures, beside those in force. With no method or range, the stored draws.

    Each stored draw is repeated 2ᵏ times in a row, up to about `most` in all. So many successive
    points of the sequence lie one in each of 2ᵏ strata, of every range.
    """
    scenario = problem.scenario
    stored = stored_draws(scenario, problem.town)
    measures = [*plans, *(measure for _, measure in scenario.in_force())]
    in_the_field = scenario.names_fieldwork or any(each.is_fieldwork for each in measures)
    if not (in_the_field or any(measure.ranges or measure.method for measure in measures)):
        return stored
    names = {name for measure in measures for name in measure.unknowns}
    assumed = _assumed(scenario, measures)
    if in_the_field:
        names |= {measure.transfer for measure in measures if measure.transfer}
        assumed += _escapes(scenario, measures)
    ranges = sorted(names)
    if not ranges and not assumed:
        return stored

    everything = problem.changed(interventions=measures).scenario
    on_fine_mesh = scenario.equations.invasion and not fare_alike(everything)
    wanted = FRONT_DRAWS if on_fine_mesh else most if len(stored) > 1 or in_the_field else DRAWS
    copies = 2 ** max(round(log2(wanted / len(stored))), 0)
    draws = stored[np.arange(len(stored)).repeat(copies)]
    scores = normal_scores([*assumed, *ranges], len(draws), seed, in_the_field)
    if len(stored) == 1:
        scores = _most_central_first(scores)
    draws = replace(draws, strengths={name: scores[name] for name in ranges})
    if MORTALITY in assumed:
        prior = Prior.model_validate(scenario.equations.fitted[MORTALITY])
        assert prior.median
        values = {MORTALITY: prior.median * prior.factor ** (scores[MORTALITY] / ndtri(0.975))}
        draws = replace(draws, values=values, drift=_keeping_r0(problem, values))
    if "blocking" in assumed:
        blocking = BLOCKING.at(scores["blocking"], most=1)
        draws = replace(draws, values={**draws.values, "blocking": blocking})
    independent = (scores.get(name, np.zeros(len(draws))) for name in (SHELTERED, AWAY))
    shares = dict(zip((SHELTERED, AWAY), POSTERIOR.at(*independent), strict=True))
    escapes = {name: values for name, values in shares.items() if name in assumed}
    return replace(draws, values={**draws.values, **escapes})


def thinned(draws: Draws, count: int) -> Draws:
    """At most so many. Each run of successive draws gives one, by lot.

    Every 2ᵏth point of Sobol's sequence would lie to one side.
    """
    if len(draws) <= count:
        return draws
    edges = np.arange(count + 1) * len(draws) // count
    return draws[np.random.default_rng(0).integers(edges[:-1], edges[1:])]


def _escapes(scenario: Scenario, measures: Sequence[Measure]) -> list[str]:
    """Those of `sheltered` and `away` that are not stated, and that no fit rests on."""
    held_back = [measure for measure in measures if measure.held_back]
    if not (held_back and scenario.equations.aquatic):
        return []
    # With no plans, the measures that are compared are the scenario's own.
    fitted = scenario.fitted_a_measure or (not scenario.plans and backdated(scenario, held_back))
    unstated = scenario.parameters.get(SHELTERED) == shelter.PARAMETER.default
    names = [SHELTERED] if unstated and not fitted else []
    return names if scenario.commuting else [*names, AWAY]


def _assumed(scenario: Scenario, measures: Sequence[Measure]) -> list[str]:
    """The assumed parameters to draw: not those that the user states, or that a fit rests on."""
    model = scenario.equations
    names = []
    if MORTALITY in model.fitted and not (scenario.fitted or scenario.draws):
        names.append(MORTALITY)
    past_releases = (m for m in scenario.interventions if isinstance(m, Release))
    if any(isinstance(m, Release) for m in measures) and not backdated(scenario, past_releases):
        names.append("blocking")
    return [
        name
        for name in names
        if name in model.parameters
        and name not in scenario.draws
        and stated(scenario, name) == model.parameters[name].default
    ]


def normal_scores(
    names: Sequence[str], count: int, seed: int, in_the_field: bool = False
) -> dict[str, Floats]:
    """For each unknown, the middles of `count` equally likely strata of the standard normal."""
    from scipy.stats import qmc  # Slow to load.

    known = [*FIELD_DIMENSIONS, *DIMENSIONS] if in_the_field else DIMENSIONS
    dimensions = [*known, *(name for name in names if name not in known)]
    # The scrambling depends on the count of dimensions, so that is rounded up.
    sobol = qmc.Sobol(2 ** ceil(log2(len(dimensions))), rng=np.random.default_rng(seed))
    points = sobol.random_base2(ceil(log2(count)))[:count]
    ranks = points.argsort(axis=0).argsort(axis=0)
    return {name: ndtri((ranks[:, dimensions.index(name)] + 0.5) / count) for name in names}


def _most_central_first(scores: Mapping[str, Floats]) -> dict[str, Floats]:
    """The notes and the carriers' fate are told of the first draw, so it should be a usual one."""
    first = int(np.linalg.norm([*scores.values()], axis=0).argmin())
    order = np.arange(len(next(iter(scores.values()))))
    order[[0, first]] = first, 0
    return {name: column[order] for name, column in scores.items()}


def _keeping_r0(problem: Problem, values: Mapping[str, Floats]) -> Factors:
    """Factors on transmission with which draws of some values have the scenario's own mean R0.

    R0 falls about as the cube of the mosquitoes' mortality. Drawn alone, that would swamp every
    plan's interval with towns that have no outbreak, where the scenario supposes one.
    """
    scenario, town, _ = problem
    sweeper = Sweeper(problem.changed(interventions=[]))

    def mean_r0(draws: Draws) -> Floats:
        request = Request(draws, [0, scenario.time.days], INFECTED, reproduction=True)
        numbers = sweeper(request).reproduction
        return numbers.basic.mean(axis=1) if numbers else np.ones(len(draws))

    best = best_draw(scenario, town)
    count = max(map(len, values.values()))
    drawn = mean_r0(replace(best[np.zeros(count, int)], values=values))
    own = mean_r0(best)
    factors = np.divide(own, drawn, out=np.ones(count), where=own * drawn > 0)
    return Factors(np.zeros(1), np.log(factors).reshape(count, 1, 1))
