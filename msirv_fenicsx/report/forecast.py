"""The pages of `msirv forecast`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..language import tr
from ..weekly.forecasting.backtests import Backtest
from ..weekly.forecasting.predictions import Forecast
from ..weekly.forecasting.scores import Score
from ..weekly.quantiles import MEDIAN, ends
from ..weekly.record import Record
from .answers import chance
from .forecast_charts import backtest_chart, method_names, region_fans, sundays, town_fan
from .nowcast import nowcast_number, nowcast_part
from .page import Page, PagePart
from .receipts import receipts_part
from .words import (
    RegionName,
    Tile,
    between,
    counted_in_words,
    on,
    people,
    percent,
    ratio,
    tile,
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
        parts.append(nowcast_part(now, sundays(record.history), record.history.cases))
    parts.append(_coming_weeks(record, made, threshold))
    if scores:
        origins = max(score.count for score in scores if score.horizon)
        text = tr("Forecasts from {weeks} recent whole week(s), against what came.", weeks=origins)
        if (reach := max(score.horizon or 0 for score in scores)) < len(made.dates):
            text += " " + tr("They reach only {weeks} week(s) ahead.", weeks=reach)
        parts.append(
            PagePart(tr("How well it has done"), f"{text} {_baselines()}", table=_scores(scores))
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
    numbers: list[Tile],
    parts: list[PagePart],
    notes: Sequence[str],
    record: Record,
) -> Page:
    """With what was counted and the reading's warnings at its top, and the receipt at its end."""
    cases = record.cases
    counted = counted_in_words(cases.disease, cases.are_probable)
    parts = [*parts, receipts_part(cases.receipts)]
    return Page(title, f"{counted}. {subtitle}", numbers, parts, notes, alerts=cases.warnings)


def backtest_page(title: str, record: Record, result: Backtest) -> Page:
    """The furthest forecasts against what came, and each method's scores."""
    origins = sum(each.method == "ensemble" for each in result.forecasts)
    numbers: list[Tile] = [(people(origins), tr("weeks were forecast from"))]
    overall = next(s for s in result.scores if s.method == "ensemble" and not s.horizon)
    if overall.relative_wis is not None:
        text = tr("times the error of repeating the last week")
        numbers.append((ratio(overall.relative_wis), text))
    numbers.append((percent(overall.coverage[90]), tr("of the counts lie in the 90% interval")))
    table = _scores(result.scores, result.region_scores)
    chart = backtest_chart(record, result)
    parts = [
        PagePart(tr("How well it has done"), _baselines(), table=table),
        PagePart(tr("Forecasts against what came"), regions=record.regions, charts=[chart]),
    ]
    subtitle = tr("Past forecasts, each from the weeks before it.")
    return _page(title, subtitle, numbers, parts, result.notes, record)


def _key_numbers(record: Record, made: Forecast, threshold: float | None) -> list[Tile]:
    numbers = [nowcast_number(record.nowcast)]
    for week in _first_and_last(made):
        text = tr("expected in the week of {date}", date=made.dates[week])
        numbers.append(tile(text, *_ends(made, week)))
    if threshold is not None:
        chances = made.chance_above(threshold)
        text = tr(
            "chance of over {n} cases in the week of {date}",
            n=people(threshold),
            date=made.dates[chances.argmax()],
        )
        numbers.append((chance(chances.max()), text))
    return numbers


def _coming_weeks(record: Record, made: Forecast, threshold: float | None) -> PagePart:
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
    chart = replace(town_fan(record, made), threshold=threshold)
    return PagePart(tr("The coming weeks"), text, charts=[chart], table=table)


def _by_region(record: Record, made: Forecast) -> PagePart:
    regions = list(made.regions.values())
    largest_first = np.argsort([-each.median.sum() for each in regions], kind="stable").tolist()
    chart = replace(region_fans(record, made), shown=largest_first[0])
    weeks = _first_and_last(made)
    table = [[tr("Region"), on(made.origin), *(on(made.dates[week]) for week in weeks)]]
    for place in largest_first:
        last = people(record.by_region.cases[-1, place])
        cells = (with_range(*_ends(regions[place], week)) for week in weeks)
        table.append([RegionName(record.regions[place], place), last, *cells])
    text = tr(
        "The cases notified in the last week, then medians with 90% intervals. The medians add up "
        "to the town's."
    )
    return PagePart(tr("By region"), text, regions=record.regions, charts=[chart], table=table)


def _ends(made: Forecast, week: int) -> tuple[float, float, float]:
    return made.lower[90][week], made.median[week], made.upper[90][week]


def _first_and_last(made: Forecast) -> list[int]:
    return sorted({0, len(made.dates) - 1})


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
                errors = ratio(score.wis), ratio(score.relative_wis)
                rows.append([name, people(score.count), *errors, percent(score.coverage[90])])
    return rows


def _baselines() -> str:
    return tr(
        "Persistence repeats the last week, and the seasonal baseline the same weeks of earlier "
        "years. An error below 1 times that of persistence is a gain."
    )
