"""The pages of `msirv forecast`."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from ..arrays import Floats
from ..language import tr
from ..weekly.forecasting.backtests import Backtest
from ..weekly.forecasting.predictions import Forecast
from ..weekly.forecasting.scores import Score
from ..weekly.quantiles import LEVELS, MEDIAN, ends
from ..weekly.record import Record
from .charts import Place, Series, timeline
from .forecast_figures import furthest, method_names, notified_label, weeks_shown
from .nowcast import marked, nowcast_number, nowcast_part, nowcast_series
from .page import Page, Part
from .receipts import receipts_part
from .style import INK
from .words import (
    NONE,
    Cell,
    RegionName,
    between,
    counted_in_words,
    interval_note,
    on,
    people,
    percent,
    ratio,
    with_range,
)

LISTED = 26  # A longer forecast's table has its first month, and then every fourth week.


def forecast_page(
    title: str, record: Record, made: Forecast, scores: Sequence[Score], threshold: float | None
) -> Page:
    """Where it stands, the coming weeks, the record against the baselines, and the regions."""
    now = record.nowcast
    parts = []
    if not now.whole:
        history = record.history
        parts.append(nowcast_part(now, [*map(history.sunday, range(len(history)))], history.cases))
    parts.append(_coming_weeks(record, made, threshold))
    if scores:
        origins = max(score.count for score in scores if score.horizon)
        text = tr("Forecasts from {weeks} recent whole week(s), against what came.", weeks=origins)
        if (reach := max(score.horizon or 0 for score in scores)) < len(made.dates):
            text += " " + tr("They reach only {weeks} week(s) ahead.", weeks=reach)
        parts.append(
            Part(tr("How well it has done"), f"{text} {_baselines()}", table=_scores(scores))
        )
    if made.regions:
        parts.append(_by_region(record, made))
    title = tr("Forecast: {title}", title=title)
    subtitle = tr(
        "Weekly cases to the week of {last}, from what was known on {date}.",
        last=made.dates[-1],
        date=now.as_of,
    )
    if now.last_day < now.as_of:
        subtitle += " " + tr("The data end on {date}.", date=now.last_day)
    return _page(title, subtitle, _key_numbers(record, made, threshold), parts, made.notes, record)


def _page(
    title: str,
    subtitle: str,
    numbers: list[tuple[str, str]],
    parts: list[Part],
    notes: Sequence[str],
    record: Record,
) -> Page:
    """With what was counted and the reading's warnings at its top, and the receipt at its end."""
    cases = record.cases
    return Page(
        title,
        f"{counted_in_words(cases.disease, cases.are_probable)}. {subtitle}",
        numbers,
        [*parts, receipts_part(cases.receipts)],
        [note for note in notes if note not in cases.warnings],
        alerts=cases.warnings,
    )


def backtest_page(title: str, record: Record, result: Backtest) -> Page:
    """The furthest forecasts against what came, and each method's scores."""
    history = record.history[: record.whole_weeks]
    made = [each for each in result.forecasts if each.method == "ensemble"]
    first = history.week_of(made[0].origin)
    cases = _cases_by_place(record)[first : len(history)]
    by_place = [[each.regions[name] for each in made] for name in record.regions]
    quantiles = np.stack([furthest(history, each) for each in (*by_place, made)], axis=-1)
    label = tr("Forecast {ahead} week(s) earlier, with its 90% interval", ahead=len(made[0].dates))
    series = [_banded(label, quantiles[first:], 90), Series(tr("Notified"), cases, INK, "dots")]
    axis = timeline([*map(history.sunday, range(first, len(history)))])
    chart = axis.chart(tr("Cases a week"), series, _places(record))

    numbers: list[tuple[str, str]] = [(people(len(made)), tr("weeks were forecast from"))]
    overall = next(s for s in result.scores if s.method == "ensemble" and not s.horizon)
    if overall.relative_wis is not None:
        text = tr("times the error of repeating the last week")
        numbers.append((ratio(overall.relative_wis), text))
    numbers.append((percent(overall.coverage[90]), tr("of the counts lie in the 90% interval")))
    table = _scores(result.scores, result.region_scores)
    parts = [
        Part(tr("How well it has done"), _baselines(), table=table),
        Part(tr("Forecasts against what came"), regions=record.regions, charts=[chart]),
    ]
    subtitle = tr("Past forecasts, each from the weeks before it.")
    return _page(title, subtitle, numbers, parts, result.notes, record)


def chance(share: float) -> Cell:
    """In whole percent. The tails are not known well enough to promise more."""
    text = "< 1%" if share < 0.01 else "> 99%" if share > 0.99 else f"{share:.0%}"
    return Cell(text, share)


def _key_numbers(record: Record, made: Forecast, threshold: float | None) -> list[tuple[str, str]]:
    numbers = [nowcast_number(record.nowcast)]
    for week in _first_and_last(made):
        text = tr("expected in the week of {date}", date=made.dates[week])
        interval = interval_note(made.lower[90][week], made.upper[90][week])
        numbers.append((people(made.median[week]), text + interval))
    if threshold is not None:
        chances = made.chance_above(threshold)
        text = tr(
            "chance of over {n} cases in the week of {date}",
            n=people(threshold),
            date=made.dates[chances.argmax()],
        )
        numbers.append((chance(chances.max()), text))
    return numbers


def _coming_weeks(record: Record, made: Forecast, threshold: float | None) -> Part:
    now = record.nowcast
    sundays = _sundays(record, made)
    cases = record.history.cases[-weeks_shown(made) :]
    notified, *fan = _series(record, cases, now.quantiles[-1], made.quantiles)
    if not now.whole:
        fan.insert(0, nowcast_series(now, len(cases), after=len(made.dates)))
    chart = timeline(sundays).chart(tr("Cases a week"), [notified, *fan], threshold=threshold)

    table = [[tr("Week of"), tr("Median"), tr("50% interval"), tr("90% interval")]]
    for day, quantiles in zip(made.dates, made.quantiles, strict=True):
        intervals = (between(*quantiles[ends(size)]) for size in (50, 90))
        table.append([on(day), people(quantiles[MEDIAN]), *intervals])
    if threshold is not None:
        heading = tr("Chance of over {n}", n=people(threshold))
        column = [heading, *map(chance, made.chance_above(threshold))]
        table = [[*row, cell] for row, cell in zip(table, column, strict=True)]
    text = ""
    if len(made.dates) > LISTED:
        table = table[:4] + table[4:-1:4] + table[-1:]
        text = tr(
            "The line is each week's median, and no season's course: a real season may peak "
            "higher, and at another date. The table has some weeks, and forecast.csv has all."
        )
    charts = [marked(chart, sundays[0], now.as_of)]
    return Part(tr("The coming weeks"), text, charts=charts, table=table)


def _by_region(record: Record, made: Forecast) -> Part:
    now = record.nowcast
    sundays = _sundays(record, made)
    cases = _cases_by_place(record)[-weeks_shown(made) :]
    regions = list(made.regions.values())
    quantiles = np.stack([each.quantiles for each in (*regions, made)], axis=-1)
    start = np.tile(cases[-1] if now.whole else np.nan * cases[-1], (len(LEVELS), 1))
    series = _series(record, cases, start, quantiles)
    largest_first = np.argsort([-each.median.sum() for each in regions], kind="stable").tolist()
    chart = timeline(sundays).chart(tr("Cases a week"), series, _places(record))
    chart = marked(chart, sundays[0], now.as_of) | {"first": largest_first[0]}

    weeks = _first_and_last(made)
    table = [[tr("Region"), on(made.origin), *(on(made.dates[week]) for week in weeks)]]
    for place in largest_first:
        region = regions[place]
        cells = (
            with_range(region.lower[90][k], region.median[k], region.upper[90][k]) for k in weeks
        )
        table.append([RegionName(record.regions[place], place), people(cases[-1, place]), *cells])
    text = tr(
        "The cases notified in the last week, then medians with 90% intervals. The medians add up "
        "to the town's."
    )
    return Part(tr("By region"), text, regions=record.regions, charts=[chart], table=table)


def _series(record: Record, cases: Floats, start: Floats, quantiles: Floats) -> list[Series]:
    """The cases, and the fan that opens from the last week's `start`. Places may be a last axis."""
    to_come = np.full((len(quantiles), *cases.shape[1:]), np.nan)
    past = np.full((len(cases) - 1, *start.shape), np.nan)
    fan = np.concatenate([past, [start], quantiles])
    notified = Series(notified_label(record), np.concatenate([cases, to_come]), INK, "dots")
    bands = [
        _banded(tr("Forecast, with its {size}% interval", size=size), fan, size)
        for size in (90, 50)
    ]
    return [notified, *bands]


def _banded(label: str, quantiles: Floats, size: int) -> Series:
    """From quantiles by week and level, and then by place if there are several."""
    lower, upper = ends(size)
    return Series(label, quantiles[:, MEDIAN], band=(quantiles[:, lower], quantiles[:, upper]))


def _sundays(record: Record, made: Forecast) -> list[date]:
    history = record.history
    return [*map(history.sunday, range(len(history))[-weeks_shown(made) :]), *made.dates]


def _first_and_last(made: Forecast) -> list[int]:
    return sorted({0, len(made.dates) - 1})


def _places(record: Record) -> list[Place]:
    """The regions, then the town."""
    return [*map(Place, record.regions), Place(tr("The whole town") if record.regions else "")]


def _cases_by_place(record: Record) -> Floats:
    return np.column_stack([record.by_region.cases, record.history.cases])


def _scores(of_town: Sequence[Score], of_regions: Sequence[Score] = ()) -> list[list[str]]:
    header = [
        tr("Method"),
        tr("Forecasts"),
        tr("Error (WIS), in cases"),
        tr("Over persistence"),
        tr("Inside the 90% interval"),
    ]
    rows = [header]
    for scores, suffix in (of_town, ""), (of_regions, f", {tr('by region')}"):
        for score in scores:
            if not score.horizon:
                name = method_names()[score.method] + suffix
                relative = NONE if score.relative_wis is None else ratio(score.relative_wis)
                inside = percent(score.coverage[90])
                rows.append([name, people(score.count), ratio(score.wis), relative, inside])
    return rows


def _baselines() -> str:
    return tr(
        "Persistence repeats the last week, and the seasonal baseline the same weeks of earlier "
        "years. An error below 1 times that of persistence is a gain."
    )
