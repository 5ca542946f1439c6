"""From a fitted scenario back to the one that was fitted, so that no case counts twice."""

from ..data.cases.diseases import ARBOVIRUSES, DEFAULT
from ..language import tr
from ..models.diseases import PERIODS
from ..scenario.fitted import ALWAYS_FREE
from ..scenario.schema import FORMAT, Scenario
from .keys import USUAL_RAINFALL, edited, stated, with_values


def unfitted(scenario: Scenario) -> Scenario:
    """Without what a fit found. A value that the user has edited since counts as stated."""
    fitted = scenario.fitted
    found = (fitted.found if fitted else None) or scenario.draws
    before = (fitted.stated if fitted else None) or {}
    restored: dict[str, float | None] = {}
    for name in found:
        # A field's first density, or an outbreak, cannot go without taking the first cases along.
        places_cases = name not in scenario.equations.parameters and name != USUAL_RAINFALL
        unrecorded = not fitted or fitted.stated is None
        if not edited(scenario, name) and not (places_cases and unrecorded):
            restored[name] = before.get(name)
    if fitted or "reporting" in scenario.draws:
        scenario = with_values(scenario, restored)
    return scenario.model_copy(update={"fitted": None, "draws": {}, "format": str(FORMAT)})


def of_disease(scenario: Scenario, disease: str | None) -> Scenario:
    """For cases that name this disease. Periods that were left at their defaults become its own."""
    if disease not in ARBOVIRUSES or disease == (scenario.disease or DEFAULT):
        return scenario
    rates = {name for periods in PERIODS.values() for name in periods.rates}
    usual = {name: p.default for name, p in scenario.equations.parameters.items() if name in rates}
    kept = {name: value for name, value in scenario.parameters.items() if value != usual.get(name)}
    return scenario.model_copy(update={"disease": disease, "parameters": kept})


def stated_before(scenario: Scenario, names: list[str]) -> dict[str, float]:
    """What a scenario states of the values that a fit is about to replace."""
    values = {name: stated(scenario, name) for name in names if name not in ALWAYS_FREE}
    return {name: value for name, value in values.items() if isinstance(value, float)}


def notes_on_source(scenario: Scenario) -> list[str]:
    """An earlier release's fit did not record what it replaced."""
    fitted = scenario.fitted
    if (fitted.stated is not None) if fitted else "reporting" not in scenario.draws:
        return []
    text = tr(
        "This scenario was fitted by an earlier release. Its fitted values are set aside, and with "
        "them any `immunity` that the original stated. To keep that, fit the original."
    )
    return [text]
