"""Which premises crews reach on each day: on rounds, about the new cases, or by a calendar.

Each array has a row for each run, and a column for each region.
"""

from collections.abc import Mapping
from datetime import date
from math import exp, pi
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..scenario.crews import WORKING_DAYS
from ..scenario.measure import ByDraw
from ..scenario.visited import Visited

WEEK = 7
PATIENCE = 7
"""The mean working days for which a case waits for a crew, before it is given up. An assumption."""
TINY = 1e-300  # Keeps a divisor above 0.


class Visits:
    """Call `on` for one day after another, from the measure's first."""

    def __init__(
        self, measure: Visited, origin: date, premises: Floats, route: Ints | None, capacity: ByDraw
    ) -> None:
        """`premises` are those to treat, and `capacity` is the most in a working day.

        With no `route`, the crews work in all regions at once.
        """
        self.measure = measure
        self.first, self.last = measure.span(origin)
        self.weekday_of_day_0 = origin.weekday()
        self.days_a_week = measure.crews.days_a_week if measure.crews else WORKING_DAYS
        self.premises = premises
        self.route = route
        self.capacity = np.reshape(capacity, (-1, 1))

    def works_on(self, day: int) -> bool:
        """A week's work begins on Monday."""
        in_the_week = (self.weekday_of_day_0 + day) % WEEK < self.days_a_week
        return in_the_week and self.first <= day < self.last

    def on(self, day: int) -> Floats:
        """The premises that are treated."""
        raise NotImplementedError

    def _in_turn(self, work: Floats, wanted: Floats) -> Floats:
        """So much `work`, in premises, given to each region in full before the next has any."""
        if self.route is None:
            return wanted * np.minimum(work / (wanted.sum(axis=1, keepdims=True) + TINY), 1)
        in_order = wanted[:, self.route]
        before = in_order.cumsum(axis=1) - in_order
        done = np.zeros_like(wanted)
        done[:, self.route] = np.clip(work - before, 0, in_order)
        return done


class Rounds(Visits):
    """A round falls due `every` so many days, and begins once the one before it has ended."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.one_round = self.premises.sum(axis=1, keepdims=True)
        self.work = np.zeros_like(self.one_round)
        """The visits so far."""

    def on(self, day: int) -> Floats:
        if not self.works_on(day):
            return np.zeros_like(self.premises)
        every = self.measure.every
        due = 1 + (day - self.first) // every if every else 1
        before = self._so_far()
        today = np.minimum(self.capacity, self.one_round)
        self.work = np.minimum(self.work + today, due * self.one_round)
        return (self._so_far() - before).clip(0)

    def _so_far(self) -> Floats:
        whole_rounds, rest = np.divmod(self.work, self.one_round + TINY)
        return whole_rounds * self.premises + self._in_turn(rest, self.premises)


class AroundCases(Visits):
    """Crews treat a disc about each case, from the day on which it is reported.

    Cases lie anywhere in their region, so n discs cover the share 1 − exp(−n π r² / area) of it.
    """

    def __init__(self, areas: Floats, *arguments: Any) -> None:
        super().__init__(*arguments)
        assert self.measure.around_cases
        self.disc = pi * self.measure.around_cases**2 / areas
        self.onsets: dict[int, Floats] = {}
        """By day, the cases that will be reported."""
        self.waiting = np.zeros_like(self.premises)

    def observe(self, day: int, cases: Floats) -> None:
        """Take in some of the cases that began on a day."""
        self.onsets[day] = self.onsets.get(day, 0) + cases

    def on(self, day: int) -> Floats:
        self.waiting = self.waiting + self.onsets.get(day - self.measure.reporting_delay, 0)
        if not self.works_on(day):
            return np.zeros_like(self.premises)
        wanted = self.premises * -np.expm1(-self.disc * self.waiting.clip(0))
        treated = self._in_turn(
            np.minimum(self.capacity, wanted.sum(axis=1, keepdims=True)), wanted
        )
        self.waiting *= (1 - treated / (wanted + TINY)) * exp(-1 / PATIENCE)
        return treated

    def saved(self, key: str) -> dict[str, Any]:
        """All that `restore` needs."""
        cases = np.reshape([*self.onsets.values()], (-1, *self.premises.shape))
        return {f"{key}_days": np.array([*self.onsets], int), f"{key}_cases": cases}

    def restore(self, key: str, saved: Mapping[str, Any]) -> None:
        """Go on from where `saved` was called."""
        self.onsets = dict(zip(saved[f"{key}_days"].tolist(), saved[f"{key}_cases"], strict=True))


class Listed(Visits):
    """Visits that are given, by day from the measure's first."""

    def __init__(self, treated: Floats, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.treated = treated

    def on(self, day: int) -> Floats:
        listed = 0 <= (row := day - int(self.first)) < len(self.treated)
        return self.treated[row] if listed else np.zeros_like(self.premises)


class Calendar(Visits):
    """So many crews in each region on each day. They stop where they would come back too soon."""

    def __init__(self, crews: Floats, *arguments: Any) -> None:
        """`crews` are by run, day from the measure's first, and region."""
        super().__init__(*arguments)
        assert self.measure.crews
        self.crews = crews
        self.output = self.capacity / self.measure.crews.count
        self.by_week: dict[int, Floats] = {}

    def on(self, day: int) -> Floats:
        row = day - int(self.first)
        if not (self.works_on(day) and row < self.crews.shape[1]):
            return np.zeros_like(self.premises)
        week = week_of(self.weekday_of_day_0, day)
        weeks, rounds = revisits(self.measure)
        recent = sum(self.by_week.get(week - back, 0) for back in range(weeks))
        treated = np.clip(rounds * self.premises - recent, 0, self.crews[:, row] * self.output)
        treated = np.minimum(treated, self.premises)
        self.by_week[week] = self.by_week.get(week, 0) + treated
        return treated


def week_of(weekday_of_day_0: int, day: int) -> int:
    """The number of a day's working week, which begins on Monday."""
    return (weekday_of_day_0 + day) // WEEK


def revisits(measure: Visited) -> tuple[int, int]:
    """In so many weeks, a calendar may make so many rounds of a region."""
    every = measure.every or WEEK
    return max(round(every / WEEK), 1), max(WEEK // every, 1)
