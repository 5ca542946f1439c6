"""Courses that a town's weekly counts may take. Every page reads its counts from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from ..arrays import Floats, Ints
from .diagram import counts_in
from .history import History
from .quantiles import quantiles_of


@dataclass(frozen=True, eq=False)
class Paths:
    """Equally likely final counts, from the first incomplete week on."""

    first: date
    """The Sunday of that week."""
    counts: Floats
    """By draw, week and place. The places add up to the town, which may be the only one."""

    @property
    def sundays(self) -> list[date]:
        return [self.first + timedelta(weeks=week) for week in range(self.counts.shape[1])]

    @property
    def totals(self) -> Floats:
        """The town's, by draw and week."""
        return self.counts.sum(axis=2)

    @property
    def quantiles(self) -> Floats:
        """Of the town's counts, by week and LEVELS."""
        return quantiles_of(self.totals).T

    def since(self, sunday: date) -> "Paths":
        """Without any weeks before this one."""
        first = max(sunday, self.first)
        return Paths(first, self.counts[:, (first - self.first).days // 7 :])

    def totals_in(self, sundays: Sequence[date], history: History) -> Floats:
        """The town's, by draw and by these weeks. Those before the paths are as counted."""
        totals = np.tile(counts_in(history, sundays), (len(self.counts), 1))
        own = self.totals
        for column, sunday in enumerate(sundays):
            if 0 <= (week := (sunday - self.first).days // 7) < own.shape[1]:
                totals[:, column] = own[:, week]
        return totals

    def shared_out(
        self, shares: Floats, concentration: Floats, rng: np.random.Generator
    ) -> "Paths":
        """With each total split among places.

        `shares` are the expected ones, by draw, week and place. `concentration` goes by draw.
        """
        weights = concentration[:, None, None] * shares
        return replace(self, counts=split(self.totals.astype(int), weights, rng))


def split(totals: Ints, weights: Floats, rng: np.random.Generator) -> Floats:
    """Dirichlet-multinomial counts, whose Dirichlet parameters lie along the last axis."""
    drawn = rng.gamma(weights) + 1e-300
    return rng.multinomial(totals, drawn / drawn.sum(axis=-1, keepdims=True)).astype(float)


def representatives(courses: Floats, count: int) -> Ints:
    """The rows of so many courses, which stand for all in their totals and their weekly medians.

    The i-th has about the rank i / (count + 1) among the totals. Of the courses near that rank, it
    is the one that best keeps as many above each week's median as below it (herding: Welling 2009).
    """
    by_size = np.argsort(courses.sum(axis=1), kind="stable")
    if count >= len(courses):
        return by_size
    sides = np.sign(courses - np.median(courses, axis=0))
    edges = (np.arange(count + 1) + 0.5) * len(courses) / (count + 1)
    balance = np.zeros(courses.shape[1])
    rows = []
    for near in np.split(by_size, np.ceil(edges - 0.5).astype(int))[1:-1]:
        row = near[np.argmin(((balance + sides[near]) ** 2).sum(axis=1))]
        balance += sides[row]
        rows.append(row)
    return np.array(rows)
