"""A scenario's weather, day by day."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..data.weather.daily import Daily, Quantity
from ..data.weather.reading import read_weather
from ..data.weeks import notes_within
from ..errors import InputError
from ..language import tr
from ..scenario.schema import Scenario
from ..scenario.weather import WeatherFiles, between_months
from .usual_weather import YEAR, continued

RAIN_MEMORY = 28
"""The days whose rain fills the breeding sites."""


@dataclass(frozen=True)
class Climate:
    """A value for each day of a run."""

    temperature: Floats
    rainfall: Floats | None
    wetness: Floats
    """The rain of the last 28 days, today's included, over `usual_rainfall`."""
    notes: tuple[str, ...] = ()
    usual_rainfall: float = 0.0
    whole_series_rainfall: float = 0.0
    """The mean that format 1 took for the usual."""
    known_until: date | None = None
    """The files' last day, if the run goes on past any of them."""

    def first(self, days: int) -> "Climate":
        """The weather of so many days."""
        rainfall = None if self.rainfall is None else self.rainfall[:days]
        return Climate(self.temperature[:days], rainfall, self.wetness[:days])


@dataclass(frozen=True)
class _Record:
    """Temperature or rainfall, from some days before the run. NaN is unknown."""

    values: Floats
    mean: float
    """Of what is known, up to the run's last day."""
    whole_mean: float
    notes: list[str] = field(default_factory=list)
    known_until: date | None = None


def climate(scenario: Scenario, look_ahead: bool = False) -> Climate | None:
    """None for a model that takes no weather. With `look_ahead`, later rain fills gaps too."""
    if not scenario.equations.traits:
        return None
    temperature = _record(scenario, "temperature", lead=0, look_ahead=True)
    has_rain = scenario.weather.rainfall is not None
    rain = _Record(np.ones(RAIN_MEMORY - 1 + scenario.time.days), 0.0, 0.0)
    if has_rain:
        rain = _record(scenario, "rainfall", RAIN_MEMORY - 1, look_ahead)
    usual = (scenario.weather.usual_rainfall or rain.mean) if has_rain else 0.0
    recent = _running_sums(np.nan_to_num(rain.values, nan=usual))

    notes = [*temperature.notes, *rain.notes]
    if unknown := int(np.isnan(rain.values).sum()):
        text = tr(
            "Rainfall is unknown on {days} of the 27 days before the start; its mean stands in.",
            days=unknown,
        )
        notes.append(text)
    ends = [record.known_until for record in (temperature, rain) if record.known_until]
    return Climate(
        temperature.values,
        rain.values[RAIN_MEMORY - 1 :] if has_rain else None,
        recent / RAIN_MEMORY / usual if usual > 0 else np.ones_like(recent),
        notes=tuple(dict.fromkeys(notes)),
        usual_rainfall=usual,
        whole_series_rainfall=rain.whole_mean,
        known_until=max(ends, default=None),
    )


def _running_sums(rainfall: Floats) -> Floats:
    """Of each RAIN_MEMORY days.

    A checkpoint knows its weather by a digest, which the last bit changes, and a library's order of
    adding differs among processors. So the order is fixed: it is that of OpenBLAS with AVX2, under
    which earlier releases wrote theirs.
    """
    days = np.lib.stride_tricks.sliding_window_view(rainfall, RAIN_MEMORY).T
    first, second, third, fourth = (days[k : k + 2] + days[k + 2 : k + 4] for k in (0, 4, 8, 12))
    even, odd = (first + second) + (third + fourth)
    return reduce(np.add, days[16:], even + odd)


def _record(scenario: Scenario, quantity: Quantity, lead: int, look_ahead: bool) -> _Record:
    given = getattr(scenario.weather, quantity)
    time = scenario.time
    if isinstance(given, float):
        return _Record(np.full(lead + time.days, given), given, given)
    if not isinstance(given, WeatherFiles):
        days = np.datetime64(time.start) + np.arange(-lead, time.days).astype("m8[D]")
        year = np.datetime64("2001-01-01") + np.arange(365).astype("m8[D]")
        mean = float(_monthly(given, year).mean())
        return _Record(_monthly(given, days), mean, mean)
    as_of = scenario.fitted.weather_until if scenario.fitted else None
    max_gap = scenario.weather.max_gap
    series = read_weather(
        given.file,
        quantity,
        column=given.column,
        columns=given.columns,
        max_gap=max_gap,
        as_of=as_of,
    )
    try:
        return _from_series(scenario, series, lead, look_ahead)
    except InputError as error:
        hint = " Twelve monthly means also serve, and weather.max_gap sets the longest gap filled."
        raise scenario.refuse(("weather", quantity), f"{error}{hint}") from None


def _monthly(means: list[float], days: NDArray[np.datetime64]) -> Floats:
    """Monthly means at the noon of each day, in the calendar's months."""
    first, last = days[[0, -1]].astype("M8[M]").astype(int)  # Months since January 1970.
    edges = np.arange(first - 1, last + 3).astype("M8[M]").astype("M8[D]").astype(float)
    return between_months(means, first - 1, edges, days.astype(float) + 0.5)


def _from_series(scenario: Scenario, series: Daily, lead: int, look_ahead: bool) -> _Record:
    """A file's days, with their short gaps filled; and past its end, the usual."""
    time = scenario.time
    last = time.on(time.days - 1)
    known = series.until(series.start + timedelta(_last_known(series)))
    # A few empty rows at a file's end are a gap like any other.
    covered = series.end >= last and (series.end - known.end).days <= series.max_gap
    runs_out = known.end < last and not covered
    # A short file that ends before the run begins is more likely the wrong one than the usual.
    if runs_out and (known.end >= time.start or len(known.values) >= YEAR):
        measured, notes = _filled(scenario, known, known.end)
        future = continued(known, last)
        notes += _notes_on_future(known, future.unseen)
        whole = np.r_[known.values, future.expected]
    else:
        measured, notes = _filled(scenario, series if look_ahead else series.until(last), last)
        whole = series.values

    start = (time.start - series.start).days
    window = np.r_[np.full(lead, np.nan), whole][start : start + lead + time.days]
    window[lead : lead + len(measured)] = measured
    so_far = series.values[: start + time.days]
    return _Record(
        values=window,
        mean=float(np.nanmean(measured if np.isnan(so_far).all() else so_far)),
        whole_mean=float(np.nanmean(series.values)),
        notes=[*notes_within(series.notes, time.start, min(last, series.end)), *notes],
        known_until=known.end if runs_out else None,
    )


def _last_known(series: Daily) -> int:
    return int(np.flatnonzero(~np.isnan(series.values))[-1])


def _filled(scenario: Scenario, series: Daily, last: date) -> tuple[Floats, list[str]]:
    """The run's days up to `last`. No day after a fit's last one fills a gap before it."""
    first = scenario.time.start
    if last < first:
        return np.zeros(0), []
    values, notes = series.between(first, last)
    fitted = scenario.fitted
    if fitted and fitted.as_of and fitted.until and first <= fitted.until < last:
        early, _ = series.until(fitted.until).between(first, fitted.until)
        values[: len(early)] = early
    return values, list(notes)


def _notes_on_future(series: Daily, unseen: float) -> list[str]:
    what = tr("temperature") if series.quantity == "temperature" else tr("rainfall")
    notes = [
        tr(
            "The {what} is known up to {date}. From there it returns to the usual for the date.",
            what=what,
            date=series.end,
        )
    ]
    if unseen:
        text = tr(
            "The file of {what} has never seen {share:.0%} of the dates to come, so their usual is "
            "a guess from its other dates. Add earlier years.",
            what=what,
            share=unseen,
        )
        notes.append(text)
    return notes
