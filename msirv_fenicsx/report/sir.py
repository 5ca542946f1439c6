"""The figures of `msirv sir`."""

from datetime import date, datetime, time, timedelta
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..language import tr
from ..temperature_sir.model import SirResult
from ..temperature_sir.temperature import Sinusoids
from .charts import Chart, Trace
from .figures import draw
from .style import BLUE, GREEN, INK, RED


def draw_sir(path: Path, name: str, result: SirResult) -> None:
    """S and R, then I on a scale of its own, then the temperature if there is one."""
    when = _moments(result.dates[0], result.days)
    healthy = [Trace(tr("Susceptible"), result.S), Trace(tr("Recovered"), result.R, GREEN)]
    charts = [
        Chart(tr("People"), when, healthy),
        Chart(tr("Infected"), when, [Trace("", result.I, RED)]),
    ]
    if result.temperature is not None:
        temperature = Trace("", result.temperature, INK)
        charts.append(Chart(tr("Temperature, °C"), when, [temperature], from_zero=False))
    draw(path, charts, height=1 + 1.8 * len(charts), heading=name)


def draw_fit(path: Path, start: date, fit: Sinusoids) -> None:
    """The measured temperatures and the curve fitted to them."""
    days = np.union1d(np.arange(fit.days[0], fit.days[-1] + 1), fit.days)
    measured = np.full(len(days), np.nan)
    measured[np.searchsorted(days, fit.days)] = fit.measured
    traces = [
        Trace(tr("Measured"), measured, BLUE, "dots"),
        Trace(tr("Fitted sinusoids"), fit(days), RED),
    ]
    draw(path, [Chart(tr("Temperature, °C"), _moments(start, days), traces, from_zero=False)])


def _moments(start: date, days: Floats) -> list[datetime]:
    return [datetime.combine(start, time()) + timedelta(day) for day in days.tolist()]
