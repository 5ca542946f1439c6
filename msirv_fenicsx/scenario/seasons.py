"""A scenario brought to a day: a season that holds the day, and plans that start after it."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any

from ..data.weeks import sunday
from .measure import Measure
from .schema import Scenario, Time

YEAR = timedelta(363)  # From a Sunday to the last Saturday.
LEAD_IN = timedelta(weeks=12)  # At least this much of the current season has passed.
FEWEST_PAST = timedelta(weeks=4)  # For a fit.
FEWEST_AHEAD = timedelta(weeks=8)  # For an outlook, and for a plan to show its effect.
MOST_PAST = 2 * YEAR  # A longer fit is slow, and no better.


def season_end(day: date) -> date:
    """The last day of the season that holds a day. Seasons start on October's first Sunday."""
    starts = (sunday(date(year, 10, 7)) for year in (day.year, day.year - 1))
    return next(start for start in starts if start <= day) + YEAR


def season_start(last: date, day: date) -> date:
    """A year before the `last` day, or earlier if little of that has passed by `day`."""
    return min(last - YEAR, sunday(day) - LEAD_IN)


def around(time: Time, day: date) -> Time:
    """The run's own dates, as far as they hold the day with room; or else those of its season."""
    first = time.start
    last = time.on(time.days - 1)
    if not (FEWEST_PAST <= day - first <= MOST_PAST and day <= last + FEWEST_AHEAD):
        last = season_end(day)
        first = season_start(last, day)
    if last < day + FEWEST_AHEAD:
        last = max(season_end(day), sunday(day) + FEWEST_AHEAD + timedelta(6))
    return time.model_copy(update={"start": first, "days": (last - first).days + 1})


def plans_from(scenario: Scenario, first: date, last: date) -> dict[str, Any]:
    """Each plan as plain data. One that does not start in these days moves whole to the first."""
    moved = partial(_moved, undated=scenario.time.start, first=first, last=last)
    plans: dict[str, Any] = {}
    for name, plan in scenario.plans.items():
        if plan.swept_parameter:
            plans[name] = {"interventions": moved(plan.interventions), "sweep": plan.sweep}
            continue
        for value, measures in plan.variants().items():
            plans[f"{name}, {value}" if value else name] = moved(measures)
    return plans


def _moved(
    measures: Sequence[Measure], undated: date, first: date, last: date
) -> list[dict[str, Any]]:
    """A measure with no `start` starts on the day `undated`."""
    start = min((measure.start or undated for measure in measures), default=first)
    shift = timedelta(0) if first <= start <= last else first - start
    return [
        measure.model_dump(mode="json", exclude_none=True)
        | {"start": (measure.start or undated) + shift, "end": measure.end and measure.end + shift}
        for measure in measures
    ]
