"""From draws to the keys of a fitted scenario; and whether its keys were edited since."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from ..arrays import Floats
from ..place.problem import Problem
from ..place.town import Town
from ..scenario.document import Keys
from ..scenario.fitted import Departures, Fitted
from ..scenario.schema import Scenario
from .draws import Draws, Factors

INITIAL = "initial_"
USUAL_RAINFALL = "usual_rainfall"
VALUE_DIGITS = 6
FACTOR_DIGITS = 5
DEPARTURE_DIGITS = 3
"""Significant digits. The draws' factors are most of a fitted scenario, so they get fewest."""
FIRST_RELEASE_DRAWS = 40


def keys_of(scenario: Scenario, name: str) -> Keys:
    """Where a scenario states a value that a fit can find."""
    if name in scenario.equations.parameters:
        return "parameters", name
    if name.startswith(INITIAL):
        return "initial", name.removeprefix(INITIAL)
    places: dict[str, Keys] = {
        "outbreaks": ("outbreaks",),
        "reporting": ("fitted", name),
        USUAL_RAINFALL: ("weather", name),
    }
    return places.get(name, ("parameters", name))


def stated(scenario: Scenario, name: str) -> object:
    """The scenario's own value of such a name; for a parameter, or else its default."""
    if name in (parameters := scenario.equations.parameters):
        return scenario.parameters.get(name, parameters[name].default)
    if name == "outbreaks":
        return sum(outbreak.people for outbreak in scenario.outbreaks)
    if name == "reporting":
        return scenario.fitted and scenario.fitted.reporting
    if name == USUAL_RAINFALL:
        return scenario.weather.usual_rainfall
    return scenario.initial.get(name.removeprefix(INITIAL))


def with_values(scenario: Scenario, values: Mapping[str, float | None]) -> Scenario:
    """With other values for such names, but for `reporting`. None takes a value out."""
    changes: dict[str, Any] = {
        "parameters": dict(scenario.parameters),
        "initial": dict(scenario.initial),
    }
    for name, value in values.items():
        section, *below = map(str, keys_of(scenario, name))
        if section == "weather":
            changes[section] = scenario.weather.model_copy(update={name: value})
        elif section == "outbreaks" and value:
            total = sum(outbreak.people for outbreak in scenario.outbreaks)
            changes[section] = [
                outbreak.model_copy(update={"people": value * (outbreak.people / total)})
                for outbreak in scenario.outbreaks
            ]
        elif section in ("parameters", "initial") and value is None:
            changes[section].pop(below[0], None)
        elif section in ("parameters", "initial"):
            changes[section][below[0]] = value
    return scenario.model_copy(update=changes)


def _rounded(values: Floats, digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]


def _dated(
    scenario: Scenario, factors: Factors, place: int, cell: Callable[[Floats], object]
) -> dict[date, object]:
    dates = (scenario.time.start + timedelta(day) for day in factors.knots.tolist())
    by_knot = np.exp(factors.logs[..., place]).T
    return dict(zip(dates, map(cell, by_knot), strict=True))


def _single(column: Floats) -> float:
    return _rounded(column, FACTOR_DIGITS)[0]


def _tables(
    scenario: Scenario, town: Town, draws: Draws, cell: Callable[[Floats], object]
) -> dict[str, Any]:
    """The factors that are not all 1, as under `fitted`. A `cell` is made of one's draws."""
    regions = list(enumerate(town.mesh.regions))
    tables = {
        "drift": _dated(scenario, draws.drift, 0, cell),
        "transmission": {
            name: _dated(scenario, draws.transmission, k, cell) for k, name in regions
        },
        "exposure": {name: cell(np.exp(draws.exposure.logs[:, 0, k])) for k, name in regions},
    }
    return {key: table for key, table in tables.items() if getattr(draws, key).logs.any()}


def at_draw(problem: Problem, draw: Draws, converged: bool, follows_cases: bool = True) -> Scenario:
    """The scenario that runs as one draw does. The problem's `fitted` gives the other keys."""
    scenario = problem.scenario
    assert scenario.fitted
    values = {
        name: _rounded(column, VALUE_DIGITS)[0]
        for name, column in draw.values.items()
        if name != "weather_effect"  # The drift holds it.
    }
    factors = _tables(scenario, problem.town, draw, _single)
    keys = {
        **scenario.fitted.model_dump(),
        **factors,
        "reporting": values["reporting"],
        "converged": converged,
        "follows_cases": follows_cases,
        "found": scenario.fitted.found | values,
    }
    return with_values(scenario, values).model_copy(update={"fitted": Fitted.model_validate(keys)})


def with_draws(scenario: Scenario, town: Town, best: Draws, draws: Draws) -> Scenario:
    """The scenario of the `best` draw, with others to stand for the uncertainty."""
    assert scenario.fitted
    over_best = replace(
        draws,
        drift=draws.drift / best.drift,
        transmission=draws.transmission / best.transmission,
        exposure=draws.exposure / best.exposure,
    )
    tables = _tables(scenario, town, over_best, lambda column: _rounded(column, DEPARTURE_DIGITS))
    fitted = scenario.fitted.model_copy(update={"draws": Departures.model_validate(tables)})
    values = {
        name: _rounded(column, FACTOR_DIGITS)
        for name, column in draws.values.items()
        if name in fitted.found
    }
    return scenario.model_copy(update={"draws": values, "fitted": fitted})


def with_split(scenario: Scenario, town: Town, split: Factors) -> Scenario:
    """A fitted scenario, with weights on its regions' reported cases."""
    assert scenario.fitted
    tables = {name: _dated(scenario, split, k, _single) for k, name in enumerate(town.mesh.regions)}
    fitted = scenario.fitted.model_copy(update={"split": tables})
    return scenario.model_copy(update={"fitted": fitted})


def refuse_edits(scenario: Scenario) -> None:
    """Refuse a value that was changed since the fit, which the draws would silently replace."""
    for name in scenario.draws:
        keys = keys_of(scenario, name)
        if scenario.overridden(*map(str, keys)) and not scenario.overridden("draws"):
            message = f"the fit's draws would replace this. To fix it, add --set draws.{name}="
            raise scenario.refuse(keys, message)
        if edited(scenario, name):
            raise scenario.refuse(
                keys,
                f"this is not what the fit found, and the fit's draws would replace it. Undo the "
                f"edit; or, to fix it at this value, remove `{name}` from `draws`; or fit again.",
            )


def edited(scenario: Scenario, name: str) -> bool:
    """Whether a value is no longer what the fit found."""
    value = stated(scenario, name)
    if scenario.fitted and name in scenario.fitted.found:
        found = scenario.fitted.found[name]
        return not (isinstance(value, float) and np.isclose(value, found, rtol=1e-9, atol=0))
    # The first release's fits kept no record, but their best lay among the draws.
    column = scenario.draws[name]
    if len(column) != FIRST_RELEASE_DRAWS or "reporting" not in scenario.draws or value is None:
        return False
    reach = (max(column) / max(min(column), 1e-300)) ** 0.25
    return not (isinstance(value, float) and min(column) / reach <= value <= max(column) * reach)
