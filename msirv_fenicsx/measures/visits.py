"""Which premises crews reach on each day: on rounds of the regions, or about the new cases.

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
        in_the_week = (self.weekday_of_day_0 + day) % 7 < self.days_a_week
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
