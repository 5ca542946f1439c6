"""A scenario's weather, day by day."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..data.daily import Quantity
from ..data.timeline import notes_within
from ..data.weather import read_weather
from ..errors import InputError
from ..language import tr
from ..scenario.schema import Scenario
from ..scenario.weather import Series, between_months

RAIN_MEMORY = 28  # days


@dataclass(frozen=True)
class Climate:
    """A value for each day of a run."""

    temperature: Floats
    rainfall: Floats | None
    wetness: Floats
    """The rain of the last 28 days, today's included, over the mean of the whole series."""
    notes: tuple[str, ...]


def _monthly(means: list[float], days: NDArray[np.datetime64]) -> Floats:
    """Monthly means at the noon of each day, in the calendar's months."""
    first, last = days[[0, -1]].astype("M8[M]").astype(int)  # Months since January 1970.
    edges = np.arange(first - 1, last + 3).astype("M8[M]").astype("M8[D]").astype(float)
    return between_months(means, first - 1, edges, days.astype(float) + 0.5)


def _daily(scenario: Scenario, quantity: Quantity, lead: int) -> tuple[Floats, float, list[str]]:
    """Values from `lead` days before the run (NaN where unknown), their long-run mean, notes."""
    given, time = getattr(scenario.weather, quantity), scenario.time
    if isinstance(given, float):
        return np.full(lead + time.days, given), given, []
    if not isinstance(given, Series):
        days = np.datetime64(time.start) + np.arange(-lead, time.days).astype("m8[D]")
        year = np.datetime64("2001-01-01") + np.arange(365).astype("m8[D]")
        return _monthly(given, days), float(_monthly(given, year).mean()), []
    series = read_weather(
        given.file, quantity, column=given.column, max_gap=scenario.weather.max_gap
    )
    try:
        values, notes = series.between(time.start, time.on(time.days - 1))
    except InputError as error:
        hint = " Twelve monthly means also serve, and weather.max_gap sets the longest gap filled."
        raise scenario.refuse(("weather", quantity), f"{error}{hint}") from None
    read = notes_within(series.notes, time.start, time.on(time.days - 1))
    offset = (time.start - timedelta(lead) - series.start).days
    before = [series.values[k] if k >= 0 else np.nan for k in range(offset, offset + lead)]
    return np.r_[before, values], float(np.nanmean(series.values)), [*read, *notes]


def climate(scenario: Scenario) -> Climate | None:
    """None for a model that takes no weather."""
    if not scenario.equations.traits:
        return None
    temperature, _, notes = _daily(scenario, "temperature", 0)
    if scenario.weather.rainfall is None:
        return Climate(temperature, None, np.ones_like(temperature), tuple(notes))
    rain, mean, more = _daily(scenario, "rainfall", RAIN_MEMORY - 1)
    if unknown := int(np.isnan(rain).sum()):
        text = tr(
            "Rainfall is unknown on {days} of the 27 days before the start; its mean stands in.",
            days=unknown,
        )
        more.append(text)
    recent = np.convolve(np.nan_to_num(rain, nan=mean), np.ones(RAIN_MEMORY), "valid") / RAIN_MEMORY
    wetness = recent / mean if mean > 0 else np.zeros_like(recent)
    return Climate(
        temperature, rain[RAIN_MEMORY - 1 :], wetness, tuple(dict.fromkeys([*notes, *more]))
    )
