"""A chart as data for charts.js, which counts the points from 0."""

from collections.abc import Sequence
from datetime import date, timedelta
from math import isfinite
from typing import Any

from epiweeks import Week

from ..arrays import Floats
from ..language import tr
from .charts import Axis, Chart, period_of
from .words import on


def to_json(chart: Chart) -> dict[str, Any]:
    """Each place has a column for each trace, and two more for its band."""
    places = []
    for k, place in enumerate(chart.places):
        traces = [trace.at(k) for trace in chart.traces]
        columns = [_rounded(ys) for one in traces for ys in (one.values, *(one.band or ()))]
        places.append({**place._asdict(), "columns": columns})
    rate = tr("{what}, per 100,000 residents", what=chart.title)
    return {
        "title": chart.title,
        "rate": rate if chart.places[-1].people else None,
        "hint": tr("Point at the chart, or touch it, for its values."),
        **(_numbers(chart.x) if isinstance(chart.x, Axis) else _timeline(chart.x, chart.as_of)),
        "series": [
            {"label": one.label, "colour": one.colour, "kind": one.kind, "band": bool(one.band)}
            for one in chart.traces
        ],
        "places": places,
        "first": chart.shown % len(places),
        "threshold": chart.threshold,
        "fromZero": chart.from_zero,
        "upTo": chart.up_to,
    }


def _numbers(axis: Axis) -> dict[str, Any]:
    names = [f"{axis.label}: {name}" for name in axis.names]
    return {"axis": axis.label, "when": names, "ticks": [*enumerate(axis.names)][::2]}


def _timeline(days: Sequence[date], as_of: date | None) -> dict[str, Any]:
    """Each point's name, the ticks that may show, and the periods up to the end of `as_of`."""
    period = period_of(days)
    weeks = [Week.fromdate(day) for day in days]
    names = []
    for day, week in zip(days, weeks, strict=True):
        name = tr("Week {week} of {year}", week=week.week, year=week.year)
        span = tr("{low} to {high}", low=day, high=day + timedelta(6))
        names.append(f"{name} · {span}" if period == 7 else f"{on(day)} · {name}")
    firsts = [k for k in range(len(weeks)) if k == 0 or weeks[k] != weeks[k - 1]]
    if len(days) >= 8 and weeks[0].startdate() != days[0]:
        del firsts[0]  # The tick of a broken week would crowd the next.
    ticks = [(k, tr("W{week}", week=weeks[k].week) + f"\n{weeks[k].year}") for k in firsts]
    timeline: dict[str, Any] = {"axis": tr("Epidemiological week"), "when": names, "ticks": ticks}
    if as_of:
        timeline["cut"] = ((as_of - days[0]).days + 1) / period
        timeline["cutLabel"] = tr("As of {date}", date=as_of)
    return timeline


def _rounded(values: Floats) -> list[float | None]:
    """To four digits or whole, which keeps the page light. None is a gap."""

    def short(y: float) -> float:
        return round(y) if abs(y) >= 1000 or y.is_integer() else float(f"{y:.4g}")

    return [short(y) if isfinite(y) else None for y in values.astype(float).tolist()]
