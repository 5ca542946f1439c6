"""A bulletin's answer on what comes, and its chart of the season."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from ..arrays import Floats
from ..data.weeks import sunday
from ..language import tr
from ..scenario.seasons import season_end, season_start
from ..weekly.diagram import Diagram, control_diagram, counts_in
from ..weekly.quantiles import LEVELS, MEDIAN, ends
from .answers import chance, outlook_numbers
from .bulletin_findings import FIT, WEEKS, Answer, BulletinFindings
from .charts import Chart, Trace
from .nowcast import nowcast_trace
from .page import REPORT, PagePart
from .style import COLOURS, INK
from .words import Link, on, with_range

GREY = COLOURS[-1]


def diagram_chart(found: BulletinFindings) -> Chart:
    """The season against earlier years, with the nowcast and the forecast."""
    record = found.record
    forecast = found.forecast
    first = season_start(season_end(found.as_of), found.as_of)
    sundays = _sundays(first, max(season_end(found.as_of), forecast.dates[-1]))
    past = sundays.index(record.history.last) + 1
    series = _usual(control_diagram(record.history, sundays))
    title = tr("Control diagram: cases a week") if series else tr("Cases a week")
    series.append(Trace(tr("Notified"), counts_in(record.history, sundays), INK, "dots"))
    if not record.nowcast.whole:
        series.append(nowcast_trace(record.nowcast, past, after=len(sundays) - past))
    series.append(_expected(forecast.dates, forecast.quantiles, sundays))
    return Chart(title, sundays, series, as_of=found.as_of)


def _usual(diagram: Diagram) -> list[Trace]:
    if np.isnan(diagram.median).all():
        return []
    label = tr("Earlier years: median and quartiles")
    return [Trace(label, diagram.median, GREY, "dashed", (diagram.lower, diagram.upper))]


def _sundays(first: date, last: date) -> list[date]:
    return [
        sunday(first) + timedelta(days) for days in range(0, (last - sunday(first)).days + 1, 7)
    ]


def _expected(weeks: Sequence[date], quantiles: Floats, sundays: list[date]) -> Trace:
    """The quantiles of some weeks, along a chart's own."""
    by_week = dict(zip(weeks, quantiles, strict=True))
    columns = np.transpose([by_week.get(day, np.nan * LEVELS) for day in sundays])
    lower, upper = columns[ends(90)]
    label = tr("Forecast, with its {size}% interval", size=90)
    return Trace(label, columns[MEDIAN], COLOURS[0], band=(lower, upper))


def what_comes(found: BulletinFindings) -> Answer:
    """The coming weeks, and the rest of the season if a fit gives it."""
    forecast = found.edition.forecast
    table = [[tr("Week of"), tr("Cases expected")]]
    table += [[on(week), with_range(*expected.ends)] for week, expected in forecast.items()]
    short = tr("Weekly cases expected in {weeks} weeks: {n}.", weeks=WEEKS, n=table[-1][-1])
    detail = [PagePart(tr("The coming weeks"), table=table, minor=True)]
    if not found.outlook:
        return Answer(f"{short} {found.why_no_outlook}", detail)

    link = Link(tr("The fit in full"), f"{FIT}{found.suffix}/{REPORT}")
    if not (answers := found.outlook.answers):
        why = tr("The model follows this season's cases poorly, so it gives no total.")
        return Answer(f"{short} {why}", [*detail, PagePart("", links=[link])])
    spread = answers["cases_to_come"]
    season = tr(
        "Up to {date}, {n} more are expected in all. Chance that the peak has passed: {chance}.",
        date=date.fromisoformat(answers["last_day"]),
        n=with_range(spread["lower_90"], spread["median"], spread["upper_90"]),
        chance=chance(answers["chance_peak_passed"]),
    )
    assert found.outlook.paths
    paths = found.outlook.paths
    sundays = _sundays(date.fromisoformat(answers["first_day"]), paths.sundays[-1])
    series = [
        Trace(tr("Notified"), counts_in(found.record.history, sundays), INK, "dots"),
        _expected(paths.sundays, paths.quantiles, sundays),
    ]
    if answers["pooled"]:
        origin = tr("Estimated from this town's cases, and from how Brazil's seasons have gone.")
    else:
        origin = tr("From the model, fitted to this season's cases.")
    caution = tr(
        "The curve is each week's median, so it is flatter than any one course of the season."
    )
    rest = PagePart(
        tr("The rest of the season"),
        f"{origin} {caution}",
        numbers=outlook_numbers(answers),
        charts=[Chart(tr("Cases a week"), sundays, series, as_of=found.as_of)],
        links=[link],
        minor=True,
    )
    return Answer(f"{short} {season}", [*detail, rest])
