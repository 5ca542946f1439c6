"""All that a finished fit found: its tables, its summary, and its fitted scenario."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from ..arrays import Floats
from ..fitted.keys import at_draw, with_draws, with_split
from ..language import tr
from ..place.town import CITY
from ..scenario.fitted import CasesToCome
from ..scenario.schema import Scenario
from ..weekly.paths import Paths
from ..weekly.season import answers, shares_to_come
from . import cautions, estimates
from .bands import draw_counts, model_bands, with_paths
from .estimates import ENDS_90, Band
from .likelihood import Overdispersion
from .matching import totals_of
from .observations import Observations
from .posterior import Posterior, disagreement, is_cheap
from .priors import free_priors
from .regions import Regional
from .simulator import Simulator

STORED_DRAWS = 60
CHEAP_STORED_DRAWS = 512
"""In a fitted scenario, for `compare` and `target`."""
MOST_STORED_FACTORS = 30_000
"""Draws times weeks, which keeps the fitted scenario of a long run within the limit on its size."""
LOWERED = 0.9
"""A parameter's effect is that of multiplying it by this."""
LARGE_SPLIT = 0.15
"""A note says so if the equations leave this share of the cases to the split."""


@dataclass(frozen=True)
class Fit:
    """A finished fit."""

    bands: dict[str, Band]
    """The columns of fit.csv by week, as in `bands["all"]["pred"]`."""
    summary: dict[str, Any]
    """The content of fit.json."""


@dataclass(frozen=True, eq=False)
class FitFindings:
    """Weekly columns go on to the run's last whole week."""

    summary: dict[str, Any]
    weeks: list[date]
    bands: dict[str, Band]
    paths: Paths
    reproduction: dict[str, Floats]
    risks: dict[str, Floats]
    samples: Mapping[str, Floats]
    scenario: Scenario
    """At the best fit, with its draws."""

    def bands_in(self, weeks: slice) -> dict[str, Band]:
        """The bands of some weeks."""
        return {
            place: {name: column[weeks] for name, column in band.items()}
            for place, band in self.bands.items()
        }


def findings(
    simulator: Simulator,
    posterior: Posterior,
    regional: Regional | None,
    notes: list[str],
    rng: np.random.Generator,
) -> FitFindings:
    """From the town's posterior, and the regions' if they have risks of their own."""
    problem = simulator.problem
    town = problem.town
    data = simulator.data
    best = regional.best if regional else posterior.best
    stored = posterior.representatives(_stored_count(simulator), data.fitted)
    draws = regional.draws if regional else posterior.draws[stored]
    cases = regional.cases if regional else posterior.cases
    mesh_error = disagreement(simulator, draws, regional.draw_cases if regional else cases[stored])
    converged = posterior.converged(mesh_error)

    overdispersions = _overdispersions(simulator, posterior, regional)
    counts = draw_counts(data, cases, overdispersions, _spared(simulator, posterior), rng)
    # Regions with risks of their own expect the best run's, so the fitted scenario runs to them.
    by_region = regional.curve if regional else np.median(cases, axis=0)
    of_model = model_bands(data, town, cases, by_region, counts.model)
    bands = with_paths(of_model, counts.paths, by_region[:, data.in_city].sum(axis=1))
    weekly = estimates.weekly_means(data, posterior.reproduction)
    reproduction = estimates.interval(weekly, "reproduction") if weekly.size else {}
    parameters = _parameters(simulator, posterior, regional)
    samples = {
        name: values[: posterior.members]
        for name, values in posterior.draws.values.items()
        if name in parameters
    }
    summary: dict[str, Any] = {
        "language": problem.scenario.language,
        "population": float(town.people.sum()),
        "converged": converged,
        "as_of": data.as_of.isoformat(),
        "weeks": [week.isoformat() for week in data.weeks],
        "parameters": parameters,
        **_scores(simulator, of_model, cases),
        "runs": simulator.runs,
        "failed_runs": simulator.failed,
        "rounds": posterior.mode.rounds,
        "draws": posterior.members,
        "emulator_error": mesh_error,
    }
    if data.has_a_future:
        summary["outlook"] = _outlook(data, counts.paths, bands[CITY])
    if reproduction:
        summary["last_week"] = {k: float(v[data.fitted - 1]) for k, v in reproduction.items()}
        summary["last_week"]["chance_above_1"] = float(np.mean(weekly[:, data.fitted - 1] > 1))
    summary["follows_cases"] = cautions.follows_cases(summary["fitted"], bands[CITY], data.fitted)
    at_best = at_draw(problem, best, converged, summary["follows_cases"])
    assert at_best.fitted
    alerts = [*at_best.fitted.alerts, *cautions.unfollowed_regions(data, town, bands)]
    summary["alerts"] = alerts
    summary["warnings"] = [
        *alerts,
        *cautions.poor_scores(summary),
        *cautions.limited_by_bounds(problem.scenario, free_priors(problem.scenario), samples),
        *cautions.confounded(problem.scenario, samples),
    ]
    summary["notes"] = [*notes, *_notes(simulator, regional)]

    scenario = with_draws(at_best, town, best, draws)
    if data.has_a_future and data.in_city.all():
        scenario = _with_cases_to_come(scenario, data, cases, summary["outlook"]["cases_to_come"])
    return FitFindings(
        summary=summary,
        weeks=data.sundays,
        bands=bands,
        paths=counts.paths,
        reproduction=reproduction,
        risks=estimates.risks(data, town, cases, draws.transmission),
        samples=samples,
        scenario=with_split(scenario, town, regional.split) if regional else scenario,
    )


def _measures_act_on_the_forecast(simulator: Simulator) -> bool:
    """Whether any has yet to start, which the pooled forecast cannot know of."""
    scenario = simulator.problem.scenario
    return bool(simulator.data.pooled) and not all(map(scenario.began, scenario.interventions))


def _spared(simulator: Simulator, posterior: Posterior) -> Floats | None:
    """By draw and week: the share of the forecast's cases that measures yet to start will leave."""
    if not _measures_act_on_the_forecast(simulator):
        return None
    with_them = posterior.cases[..., simulator.data.in_city].sum(axis=2)
    return np.nan_to_num(with_them / totals_of(simulator, posterior.draws), nan=1)


def _outlook(data: Observations, paths: Paths, city: Band) -> dict[str, Any]:
    """The season is the run's weeks. A past week with no count is the model's."""
    finals = np.median(data.finals[:, : data.settled], axis=0)
    past = np.where(np.isnan(finals), city["pred"][: data.settled], finals).round()
    found = answers(paths, past, data.earlier_totals, data.as_of)
    return {"pooled": data.pooled is not None, **found}


def _with_cases_to_come(
    scenario: Scenario, data: Observations, cases: Floats, of_paths: dict[str, float]
) -> Scenario:
    """With the paths' cases to come, for `compare`."""
    assert scenario.fitted
    expected = cases.sum(axis=2) @ shares_to_come(data.sundays, data.as_of)
    to_come = CasesToCome(**of_paths, by_equations=np.median(expected).round(1))
    fitted = scenario.fitted.model_copy(update={"cases_to_come": to_come})
    return scenario.model_copy(update={"fitted": fitted})


def _stored_count(simulator: Simulator) -> int:
    room = MOST_STORED_FACTORS // len(simulator.unknowns.drift.knots) if is_cheap(simulator) else 0
    return int(np.clip(room, STORED_DRAWS, CHEAP_STORED_DRAWS))


def _overdispersions(
    simulator: Simulator, posterior: Posterior, regional: Regional | None
) -> list[Overdispersion]:
    """Of each draw's counts."""
    overdispersions = [simulator.unknowns.overdispersion(row) for row in posterior.hyperparameters]
    if not regional:
        return overdispersions
    concentration = regional.risks.hyper.split_dispersion.item()
    return [
        overdispersion._replace(concentration=concentration) for overdispersion in overdispersions
    ]


def _scores(simulator: Simulator, bands: dict[str, Band], cases: Floats) -> dict[str, Any]:
    data = simulator.data
    town = simulator.problem.town
    seen = np.flatnonzero(~np.isnan(bands[CITY]["observed"][: data.fitted]))
    reported = (cases[:, seen] * data.covered[seen]).sum(axis=2) @ data.completeness[seen]
    low, high = np.quantile(reported, ENDS_90).tolist()
    fitted = estimates.scores(bands, data, town, slice(0, data.fitted))
    scores = {"fitted": fitted | {"expected_lower_90": low, "expected_upper_90": high}}
    if data.fitted < len(data.weeks):
        left_out = slice(data.fitted, len(data.weeks))
        scores["held_out"] = estimates.scores(bands, data, town, left_out)
    return scores


def _parameters(
    simulator: Simulator, posterior: Posterior, regional: Regional | None
) -> dict[str, dict[str, float | None]]:
    """Each free value that acts in this fit: its best, its interval, and its effect."""
    unknowns = simulator.unknowns
    best = {name: column.item() for name, column in posterior.best.values.items()}
    best |= unknowns.named(posterior.mode.hyperparameters)
    named = [unknowns.named(row) for row in posterior.hyperparameters]
    samples = {name: np.array([row[name] for row in named]) for name in unknowns.hyperpriors}
    samples |= posterior.draws.values
    if not simulator.with_split:
        del best["split_dispersion"]
    if not (unknowns.drifting and unknowns.drift.response.any()):
        del best["weather_effect"]
    if regional:
        best |= {name: value.item() for name, value in regional.risks.hyper._asdict().items()}
        samples |= regional.risks.hyper_draws._asdict()
        spreads = _transmission_spreads(simulator, regional)
        best["regional_transmission"] = float(np.median(spreads))
        samples["regional_transmission"] = spreads

    effects = _effects(simulator, posterior)
    priors = free_priors(simulator.problem.scenario)
    table: dict[str, dict[str, float | None]] = {}
    for name in (name for name in best if not priors[name].off):
        low, high = np.quantile(samples[name], ENDS_90).tolist()
        table[name] = {
            "best": best[name],
            "lower_90": low,
            "upper_90": high,
            "effect_of_10_percent_less": effects.get(name),
        }
    return table


def _transmission_spreads(simulator: Simulator, regional: Regional) -> Floats:
    """For each draw, the standard deviation of the residents' log factors on transmission."""
    town = simulator.problem.town
    factors = estimates.transmission_factors(simulator.data, town, regional.draws.transmission)
    return np.sqrt(np.average(np.log(factors) ** 2, axis=1, weights=town.people))


def _effects(simulator: Simulator, posterior: Posterior) -> dict[str, float]:
    """The change in the best draw's cases, as a share, when each parameter is lowered."""
    values = posterior.best.values
    names = [name for name in values if name != "weather_effect"]
    # A run for each parameter, and a last one with none lowered.
    factors = np.where(np.eye(len(names), len(names) + 1), LOWERED, 1)
    lowered = {name: values[name] * row for name, row in zip(names, factors, strict=True)}
    draws = replace(posterior.best[np.zeros(len(names) + 1, int)], values=lowered)
    *totals, unchanged = simulator.run(draws, len(simulator.data.weeks)).cases.sum(axis=(1, 2))
    effects = zip(names, np.divide(totals, unchanged) - 1, strict=True)
    return {name: float(effect) for name, effect in effects if np.isfinite(effect)}


def _notes(simulator: Simulator, regional: Regional | None) -> list[str]:
    notes = []
    if simulator.failed:
        text = tr(
            "{failed} of {runs} runs failed, and were left out.",
            failed=simulator.failed,
            runs=simulator.runs,
        )
        notes.append(text)
    if regional and regional.left_to_split > LARGE_SPLIT:
        text = tr(
            "The equations blur the regions, so {share:.0%} of the cases are moved between regions "
            "when they are counted. Plans by region are blurred too. A smaller domain.mesh_size "
            "sharpens both.",
            share=regional.left_to_split,
        )
        notes.append(text)
    if _measures_act_on_the_forecast(simulator):
        text = tr(
            "The outlook is lower than `msirv forecast` by what the equations expect of the "
            "measures under `interventions` that have yet to start."
        )
        notes.append(text)
    if _knows_later_weather(simulator):
        text = tr(
            "The weeks left out ran on the weather that came, which nobody knew on {date}. "
            "--as-of looks ahead without it.",
            date=simulator.data.until,
        )
        notes.append(text)
    return notes


def _knows_later_weather(simulator: Simulator) -> bool:
    scenario, _, climate = simulator.problem
    data = simulator.data
    if not (climate and scenario.weather.series and data.fitted < len(data.weeks)):
        return False
    return not climate.known_until or climate.known_until > data.until
