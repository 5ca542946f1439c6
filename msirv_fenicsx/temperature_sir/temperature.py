"""The temperature that drives the SIR, as a function of the days since the run began."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from ..arrays import Floats
from ..data.weather.daily import Daily
from ..data.weather.reading import read_weather
from ..language import tr
from ..scenario.weather import WeatherFiles, between_months
from .schema import SirScenario

Curve = Callable[[Floats], Floats]

YEAR = 365.25
MONTH = YEAR / 12
PAPER_ENDS = 12.6  # In the paper's months, just after the year that its curve was fitted to.


def paper_curve(month: Floats) -> Floats:
    """Equation 2 of Campos, Pedrosa and Cristino: Recife in 2022, in °C. January is month 1."""
    return 43.5206 * np.sin(0.002 * month + 2.4748) + 2.2518 * np.sin(0.6778 * month + 0.4144)


def _waves(days: Floats, count: int) -> Floats:
    """A constant, then the sines and the cosines of 1 to `count` cycles a year."""
    angles = 2 * np.pi / YEAR * np.multiply.outer(days, np.arange(1, count + 1))
    return np.column_stack([np.ones(len(days)), np.sin(angles), np.cos(angles)])


@dataclass(frozen=True, eq=False)
class Sinusoids:
    """The least-squares fit of a mean and `count` harmonics of the year to measurements."""

    days: Floats
    measured: Floats
    count: int

    @property
    def weights(self) -> Floats:
        """The coefficient of each wave."""
        return np.linalg.lstsq(_waves(self.days, self.count), self.measured)[0]

    def __call__(self, days: Floats) -> Floats:
        return _waves(days, self.count) @ self.weights

    def describe(self) -> str:
        """The formula, and how far the measurements lie from it."""
        sines, cosines = self.weights[1:].reshape(2, -1)
        formula = tr("{mean:.3f}", mean=self.weights[0])
        for cycles, wave in enumerate(sines + 1j * cosines, start=1):
            formula += tr(
                " + {size:.3f} sin({speed:.7f} t {phase:+.3f})",
                size=abs(wave),
                speed=2 * np.pi * cycles / YEAR,
                phase=np.angle(wave),
            )
        return tr(
            "Fitted temperature, with t in days from the start: {formula} °C. "
            "Its RMSE over {count:,} days is {rmse:.2f} °C.",
            formula=formula,
            count=len(self.days),
            rmse=np.sqrt(np.mean((self(self.days) - self.measured) ** 2)),
        )


def temperature_of(scenario: SirScenario) -> tuple[Curve | None, list[str]]:
    """The scenario's curve, if it has weather, and what the user should know about it."""
    weather = scenario.weather
    start = scenario.time.start
    length = scenario.time.days
    if weather is None:
        return None, []
    given = weather.temperature
    # A monthly mean belongs to the middle of its month, and a daily one to noon.
    first_month = 0.5 + (start - date(start.year, 1, 1)).days / MONTH
    if isinstance(given, float):
        return lambda days: np.full(len(days), given), []
    if isinstance(given, list):  # In the paper's months, which are equal.
        edges = np.arange(-1, first_month + length / MONTH + 2) + 0.5
        return lambda days: between_months(given, -1, edges, first_month + days / MONTH), []
    if not isinstance(given, WeatherFiles):
        beyond = tr("The paper's curve was fitted to one year, and does not repeat in the next.")
        notes = [beyond] if first_month + length / MONTH > PAPER_ENDS else []
        return lambda days: paper_curve(first_month + days / MONTH), notes
    column = weather.column or given.column
    daily = read_weather(given.file, "temperature", column=column, columns=given.columns)
    if weather.sinusoids:
        fit = _fitted(scenario, daily, weather.sinusoids)
        return fit, [*map(str, daily.notes), fit.describe()]
    values, filled = daily.between(start, start + timedelta(length - 1))
    return lambda days: np.interp(days, np.arange(length) + 0.5, values), list(filled)


def _fitted(scenario: SirScenario, daily: Daily, count: int) -> Sinusoids:
    """Refuses a fit that the measurements do not pin down on every day of the run."""
    known = np.flatnonzero(~np.isnan(daily.values))
    days = known + 0.5 + (daily.start - scenario.time.start).days
    run = np.arange(min(scenario.time.days, 366), dtype=float)
    measured = _waves(days, count)
    normal = measured.T @ measured + 1e-9 * np.eye(2 * count + 1)
    # The variance of the curve on each day of the run, in that of one measurement.
    leverage = (_waves(run, count) * np.linalg.solve(normal, _waves(run, count).T).T).sum(axis=1)
    if leverage.max() > 1:
        worst = scenario.time.start + timedelta(int(leverage.argmax()))
        raise scenario.refuse(
            ("weather", "sinusoids"),
            f"the file has too few temperatures from the time of year of {worst} to fit the curve "
            "there. Give a file with a whole year, ask for fewer sinusoids, or shorten the run.",
        )
    return Sinusoids(days, daily.values[known], count)
