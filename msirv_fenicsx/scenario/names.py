"""A scenario's keys in words."""

from ..language import LANGUAGE, tr
from ..models.base import Model

MEANINGS = {
    "outbreaks": "people in the first outbreaks",
    "reporting": "share of infections that are reported",
    "weather_effect": "share of the weather's effect that shows",
    "sheltered": "breeding sites that no measure reaches",
    "away": "share of the biting hours spent on trips",
    "dispersion": "regularity of the weekly counts",
    "scatter_power": "growth of the overdispersion with the count",
    "split_dispersion": "regularity of the split among regions",
    "drift": "size of the drift, over the usual",
    "regional_transmission": "spread of transmission among regions",
    "regional_exposure": "spread of lasting risk among regions",
    "regional_drift": "spread of passing risk among regions",
    "regional_memory": "weeks in which a passing risk fades",
}


def label(model: Model, name: str) -> str:
    """A field's name in words."""
    return tr(model.labels[name]) if name in model.labels else name


def meaning(model: Model, key: str) -> str:
    """What a name under `parameters` or `fit` stands for."""
    if key in model.parameters:
        return tr(model.parameters[key].meaning) or key
    if key in MEANINGS:
        return tr(MEANINGS[key])
    return tr("{what} on day 0, per km²", what=label(model, key.removeprefix("initial_")))


def spoken(model: Model, key: str) -> str:
    """A name for use in a sentence. Keys are English words, so they serve in English alone."""
    return key if LANGUAGE.get() == "en" else f"“{meaning(model, key)}”"
