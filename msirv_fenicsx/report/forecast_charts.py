"""The charts of `msirv forecast`, and its figures."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..language import tr
from ..weekly.forecasting.backtests import Backtest
from ..weekly.forecasting.paper import Trial
from ..weekly.forecasting.predictions import Forecast
from ..weekly.history import History
from ..weekly.quantiles import INTERVALS, LEVELS
from ..weekly.record import Record
from .charts import Axis, Chart, Locality, Trace
from .figures import draw, figure, lay_out
from .nowcast import banded, nowcast_trace
from .style import COLOURS, INK, RED

ON_A_PAGE = (90, 50)  # The intervals of a fan. A figure has them all.


def method_names() -> dict[str, str]:
    """Each method in words."""
    baselines = {"persistence": tr("Persistence"), "seasonal": tr("Seasonal")}
    return {"ensemble": tr("Ensemble"), "lstm": "LSTM", **baselines}


def town_fan(record: Record, made: Forecast, sizes: Sequence[int] = ON_A_PAGE) -> Chart:
    """The recent weeks, then the nowcast and the forecast with their intervals."""
    now = record.nowcast
    chart = _fan(record, made, record.history.cases, now.quantiles[-1], made.quantiles, sizes)
    if now.whole:
        return chart
    notified, *fan = chart.traces
    ahead = len(made.dates)
    nowcast = nowcast_trace(now, len(notified.values) - ahead, after=ahead)
    return replace(chart, traces=[notified, nowcast, *fan])


def region_fans(record: Record, made: Forecast) -> Chart:
    """Likewise for each region, which has no nowcast."""
    cases = _cases_by_place(record)
    quantiles = np.stack([each.quantiles for each in (*made.regions.values(), made)], axis=-1)
    start = np.tile(cases[-1] if record.nowcast.whole else np.nan * cases[-1], (len(LEVELS), 1))
    chart = _fan(record, made, cases, start, quantiles, ON_A_PAGE)
    return replace(chart, places=_places(record))


def _fan(
    record: Record,
    made: Forecast,
    cases: Floats,
    start: Floats,
    quantiles: Floats,
    sizes: Sequence[int],
) -> Chart:
    """The cases, and the fan that opens from the last week's `start`. Places may be a last axis."""
    cases = cases[-(40 + 2 * len(made.dates)) :]  # A long forecast stands beside the last seasons.
    to_come = np.full((len(quantiles), *cases.shape[1:]), np.nan)
    past = np.full((len(cases) - 1, *start.shape), np.nan)
    fan = np.concatenate([past, [start], quantiles])
    label = tr("Notified") if record.nowcast.whole else tr("Notified so far")
    traces = [Trace(label, np.concatenate([cases, to_come]), INK, "joined dots")]
    for size in sizes:
        traces.append(banded(tr("Forecast, with its {size}% interval", size=size), fan, size))
    weeks = [*sundays(record.history)[-len(cases) :], *made.dates]
    return Chart(tr("Cases a week"), weeks, traces, as_of=record.nowcast.as_of, up_to=1)


def backtest_chart(record: Record, result: Backtest) -> Chart:
    """The ensemble's furthest forecasts against what came."""
    history = record.history[: record.whole_weeks]
    made = [each for each in result.forecasts if each.method == "ensemble"]
    weeks = slice(history.week_of(made[0].origin), len(history))
    by_place = [[each.regions[name] for each in made] for name in record.regions]
    quantiles = np.stack([_furthest(history, each) for each in (*by_place, made)], axis=-1)
    label = tr("Forecast {ahead} week(s) earlier, with its 90% interval", ahead=len(made[0].dates))
    notified = Trace(tr("Notified"), _cases_by_place(record)[weeks], INK, "joined dots")
    traces = [banded(label, quantiles[weeks]), notified]
    return Chart(tr("Cases a week"), sundays(history)[weeks], traces, _places(record), up_to=1)


def _furthest(history: History, made: Sequence[Forecast]) -> Floats:
    """For each week, the quantiles of the forecast that reached it from furthest back, or NaN."""
    quantiles = np.full((len(history), len(LEVELS)), np.nan)
    for each in made:
        if len(each.dates) == len(made[0].dates):
            quantiles[history.week_of(each.dates[-1])] = each.quantiles[-1]
    return quantiles


def _score_charts(result: Backtest) -> list[Chart]:
    """Each method's error and coverage, by horizon."""
    horizons = sorted({score.horizon for score in result.scores if score.horizon})
    errors = []
    coverages = []
    for (method, name), colour in zip(method_names().items(), COLOURS, strict=False):
        if own := {s.horizon: (s.wis, s.coverage[90]) for s in result.scores if s.method == method}:
            wis, coverage = np.transpose([own.get(ahead, (np.nan, np.nan)) for ahead in horizons])
            errors.append(Trace(name, wis, colour, "joined dots"))
            coverages.append(Trace(name, 100 * coverage, colour, "joined dots"))
    axis = Axis(tr("Weeks ahead"), np.array(horizons))
    inside = tr("Counts inside the 90% interval (%)")
    return [
        Chart(tr("WIS, in cases; lower is better"), axis, errors),
        Chart(inside, axis, coverages, threshold=90, from_zero=False),
    ]


def sundays(history: History) -> list[date]:
    """The first day of each week."""
    return [*map(history.sunday, range(len(history)))]


def _places(record: Record) -> list[Locality]:
    """The regions, then the town."""
    town = Locality(tr("The whole town") if record.regions else "")
    return [*map(Locality, record.regions), town]


def _cases_by_place(record: Record) -> Floats:
    return np.column_stack([record.by_region.cases, record.history.cases])


def draw_fan(path: Path, title: str, record: Record, made: Forecast) -> None:
    """The town's forecast."""
    title = tr("{title}: weekly cases, and {n} week(s) ahead", title=title, n=len(made.dates))
    draw(path, [replace(town_fan(record, made, INTERVALS[::-1]), title=title)], height=4)


def draw_backtest(path: Path, title: str, record: Record, result: Backtest) -> None:
    """Past forecasts, over their scores."""
    title = tr("{title}: past forecasts against what came", title=title)
    with figure(path, height=6) as canvas:
        above, below = canvas.subfigures(2, squeeze=False).flat
        lay_out(above, [backtest_chart(record, result)], heading=title)
        lay_out(below, _score_charts(result), columns=2)


def draw_paper(path: Path, trials: Sequence[Trial]) -> None:
    """Each disease's year, and the weeks that the paper's LSTM predicts after its training."""
    charts = []
    for trial in trials:
        predicted = np.r_[np.full(trial.trained, np.nan), trial.predicted]
        notified = np.r_[trial.year.cases, np.full(len(predicted) - len(trial.year), np.nan)]
        weeks = [*map(trial.year.sunday, range(len(predicted)))]
        traces = [
            Trace("LSTM", predicted, RED),
            Trace(tr("Notified"), notified, INK, "joined dots"),
        ]
        charts.append(Chart(trial.name, weeks, traces, up_to=1))
    draw(path, charts, height=1 + 1.9 * len(trials), heading=tr("Cases a week"))
