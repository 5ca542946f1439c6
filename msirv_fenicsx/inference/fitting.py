"""Fit a spatial model to weekly reported cases: the town first, and then its regions."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from ..fitted.draws import Draws, Factors
from ..fitted.keys import USUAL_RAINFALL, at_draw
from ..fitted.source import stated_before
from ..place.problem import Problem
from ..runtime.interruption import Interrupted, deferred
from ..runtime.parallel import Progress, directed, world
from ..scenario.fitted import Fitted
from ..scenario.schema import Scenario
from ..scenario.weather import WeatherFiles
from ..simulation.ensemble import Share, Sweeper
from ..simulation.season import under_way
from . import regions
from .findings import STORED_DRAWS, FitFindings, findings
from .observations import Observations
from .posterior import infer
from .priors import free_priors, has_regional_risk
from .simulator import Simulator

RECENT_WEEKS = 4
USUAL_ROUNDS = 14
"""For the progress bar."""


def standing_on(problem: Problem, data: Observations, looks_ahead: bool) -> Problem:
    """The problem to fit, whose `fitted` records what is known before the fit.

    If it `looks_ahead` to weeks left out, their rain has no part in P̄.
    """
    scenario, town, climate = problem
    assert scenario.fitted
    counts = data.counts[: data.fitted]
    names = {town.mesh.regions[k]: k for k in data.regions if data.by_region}
    recent = counts[-RECENT_WEEKS:]
    fitted = Fitted(
        reporting=1,
        until=data.until,
        as_of=data.as_of,
        cases=np.nansum(data.totals[: data.fitted]),
        reported={name: np.nansum(counts[:, k]) for name, k in names.items()} or None,
        recent={name: np.nansum(recent[:, k]) for name, k in names.items()} or None,
        weather_until=scenario.fitted.weather_until or (climate.known_until if climate else None),
        stated=stated_before(scenario, [*free_priors(scenario)]),
        given_plans=scenario.fitted.given_plans,
    )
    problem = problem.changed(fitted=fitted)
    weather = scenario.weather
    if climate and isinstance(weather.rainfall, WeatherFiles) and not weather.usual_rainfall:
        # P̄ is written down, as a longer run of the fitted scenario would have another.
        if looks_ahead:
            so_far = fitted.model_copy(update={"weather_until": data.until})
            climate = problem.changed(fitted=so_far).with_weather().climate
        if climate and (usual := climate.usual_rainfall):
            fitted = fitted.model_copy(update={"found": {USUAL_RAINFALL: usual}})
            problem = problem._replace(scenario=scenario.with_usual_rainfall(usual))
    return problem.changed(fitted=fitted).with_weather()


def fit_cases(
    problem: Problem,
    data: Observations,
    seed: int,
    improved: Callable[[Scenario], object],
    progress: Progress | None,
) -> FitFindings:
    """Fit on every rank. On the first, `improved` hears of the best scenario so far."""
    rounds = count(1)

    def advanced() -> None:
        if progress:
            done = next(rounds)
            progress(done, max(done + 1, USUAL_ROUNDS))

    def lead(share: Share) -> FitFindings:
        rng = np.random.default_rng(seed)
        risks = None
        crowding = 1.0
        if data.by_region and has_regional_risk(problem.scenario):
            risks = regions.learn_risks(problem, data, None, rng)
            crowding = regions.crowding(problem, data, risks, rng)
        simulator = Simulator(sweeper, data, share, crowding)
        posterior = infer(
            simulator, rng, lambda best: improved(_unfinished(problem, best, crowding)), advanced
        )
        regional = None
        if risks:
            regional = regions.by_region(simulator, posterior, risks, STORED_DRAWS, rng, advanced)
        found = findings(simulator, posterior, regional, notes, rng)
        if interrupts:
            raise Interrupted("Interrupted.")
        return found

    with deferred() as interrupts:
        sweeper = Sweeper(problem, interrupts)
        patches = sweeper.alike
        # Bad input shows here, on every rank.
        with under_way(problem._replace(town=patches), patches.graph(1)) as start:
            notes = [*start.schedule.notes(), *data.notes]
        return directed(world(), sweeper, lead)


def _unfinished(problem: Problem, best: Draws, crowding: float) -> Scenario:
    """The scenario of a draw whose regions are still alike."""
    exposure = Factors(best.exposure.knots, best.exposure.logs - np.log(crowding))
    return at_draw(problem, replace(best, exposure=exposure), converged=False)
