"""The figures of `msirv forecast`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..arrays import Floats
from ..language import tr
from ..weekly.forecasting.backtests import Backtest
from ..weekly.forecasting.paper import Trial
from ..weekly.forecasting.predictions import Forecast
from ..weekly.history import History
from ..weekly.quantiles import LEVELS, MEDIAN, ends
from ..weekly.record import Record
from .style import BLUE, COLOURS, INK, RED, calendar, figure, make_room, mark_as_of, moments, plain

SHADES = {95: "#dcebf5", 90: "#bcd9ec", 80: "#92c1e0", 50: "#5ba3d0"}


def method_names() -> dict[str, str]:
    """Each method in words."""
    baselines = {"persistence": tr("Persistence"), "seasonal": tr("Seasonal")}
    return {"ensemble": tr("Ensemble"), "lstm": "LSTM", **baselines}


def notified_label(record: Record) -> str:
    """What a record's counts are."""
    return tr("Notified") if record.nowcast.whole else tr("Notified so far")


def weeks_shown(made: Forecast) -> int:
    """How many weeks before a forecast are drawn: with a long one, the last seasons."""
    return 40 + 2 * len(made.dates)


def furthest(history: History, made: Sequence[Forecast]) -> Floats:
    """For each week, the quantiles of the forecast that reached it from furthest back, or NaN."""
    quantiles = np.full((len(history), len(LEVELS)), np.nan)
    for each in made:
        if len(each.dates) == len(made[0].dates):
            quantiles[history.week_of(each.dates[-1])] = each.quantiles[-1]
    return quantiles


def _observed(axes: Axes, title: str, history: History, label: str, first: int = 0) -> None:
    """Draw the cases from week `first`. Call it last, as it settles the axes."""
    weeks = np.arange(max(first, 0), len(history))
    when = moments(history.start, 7 * weeks)
    axes.plot(when, history.cases[weeks], ".-", color=INK, linewidth=0.8, markersize=3, label=label)
    axes.set(title=title, ylabel=tr("Cases a week"), ylim=(0, max(axes.get_ylim()[1], 1)))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    calendar(axes)
    make_room(axes)


def draw_fan(path: Path, title: str, record: Record, made: Forecast) -> None:
    """The recent weeks, then the nowcast and the forecast with their intervals."""
    now = record.nowcast
    quantiles = np.vstack([now.quantiles, made.quantiles])
    when = moments(now.weeks[0], 7 * np.arange(len(quantiles)))
    past = slice(len(now.weeks))
    ahead = slice(len(now.weeks) - 1, None)
    with figure(path) as canvas:
        axes = canvas.subplots()
        for size, shade in SHADES.items():
            lower, upper = quantiles.T[ends(size)]
            label = tr("{size}% interval", size=size)
            axes.fill_between(when, lower, upper, color=shade, linewidth=0, label=label)
        axes.plot(when[ahead], quantiles[ahead, MEDIAN], color=BLUE, label=tr("Forecast, median"))
        if not now.whole:
            axes.plot(when[past], quantiles[past, MEDIAN], color=RED, label=tr("Nowcast"))
        mark_as_of(axes, now.as_of)
        first = len(record.history) - weeks_shown(made)
        title = tr("{title}: weekly cases, and {n} week(s) ahead", title=title, n=len(made.dates))
        _observed(axes, title, record.history, notified_label(record), first)
        canvas.legend(loc="outside lower center", ncols=3, reverse=True)


def draw_backtest(path: Path, title: str, history: History, result: Backtest) -> None:
    """The ensemble's furthest forecasts against what came, and each method's scores by horizon."""
    made = [each for each in result.forecasts if each.method == "ensemble"]
    quantiles = furthest(history, made)
    lower, upper = quantiles.T[ends(90)]
    when = moments(history.start, 7 * np.arange(len(history)))
    with figure(path, height=5.4) as canvas:
        axes = canvas.subplot_mosaic([["cases", "cases"], ["wis", "coverage"]])
        cases = axes["cases"]
        label = tr("Median, {ahead}-week horizon", ahead=len(made[0].dates))
        band = tr("90% interval")
        cases.fill_between(when, lower, upper, color=BLUE, alpha=0.2, linewidth=0, label=band)
        cases.plot(when, quantiles[:, MEDIAN], color=BLUE, linewidth=1, label=label)
        title = tr("{title}: past forecasts against what came", title=title)
        _observed(cases, title, history, tr("Notified"), history.week_of(made[0].origin))
        cases.legend(reverse=True, ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.1))
        _scores(axes["wis"], axes["coverage"], result)
        canvas.legend(*axes["wis"].get_legend_handles_labels(), loc="outside lower center", ncols=4)


def _scores(wis: Axes, coverage: Axes, result: Backtest) -> None:
    for (method, name), colour in zip(method_names().items(), COLOURS, strict=False):
        if scores := [score for score in result.scores if score.method == method and score.horizon]:
            ahead = np.array([score.horizon for score in scores])
            wis.plot(ahead, [score.wis for score in scores], ".-", color=colour, label=name)
            coverage.plot(ahead, [100 * score.coverage[90] for score in scores], ".-", color=colour)
    wis.set(title=tr("WIS, in cases; lower is better"), ylim=(0, None))
    coverage.set_title(tr("Counts inside the 90% interval (%)"))
    coverage.axhline(90, color=INK, linewidth=0.8, linestyle="--")
    for panel in (wis, coverage):
        panel.set_xlabel(tr("Weeks ahead"))
        panel.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        panel.yaxis.set_major_formatter(plain)


def draw_paper(path: Path, trials: Sequence[Trial]) -> None:
    """Each disease's year, and the weeks that the paper's LSTM predicts after its training."""
    with figure(path, height=0.8 + 1.9 * len(trials)) as canvas:
        panels = canvas.subplots(len(trials), squeeze=False)[:, 0]
        for axes, trial in zip(panels, trials, strict=True):
            when = moments(trial.year.sunday(trial.trained), 7 * np.arange(len(trial.predicted)))
            axes.plot(when, trial.predicted, color=RED, label="LSTM")
            _observed(axes, trial.name, trial.year, tr("Notified"))
            axes.set_ylim(bottom=min(trial.predicted.min(), 0))
        canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
