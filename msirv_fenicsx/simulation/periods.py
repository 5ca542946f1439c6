"""The periods that reports count in."""

from ..scenario.schema import Time


def period_edges(time: Time) -> list[int]:
    """The days that begin and end the run's whole epidemiological weeks, which start on Sundays.

    A run of under three such weeks is counted by the day.
    """
    weeks = range((6 - time.start.weekday()) % 7, time.days + 1, 7)
    return list(weeks if len(weeks) > 3 else range(time.days + 1))
