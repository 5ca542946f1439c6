"""The periods that reports count in."""

from datetime import date

from ..scenario.schema import Time


def period_edges(time: Time) -> list[int]:
    """The days that begin and end the run's whole epidemiological weeks, which start on Sundays.

    A run of under three such weeks is counted by the day.
    """
    weeks = range((6 - time.start.weekday()) % 7, time.days + 1, 7)
    return list(weeks if len(weeks) > 3 else range(time.days + 1))


def period_starts(time: Time) -> list[date]:
    """The first day of each of those periods."""
    return [time.on(day) for day in period_edges(time)[:-1]]
