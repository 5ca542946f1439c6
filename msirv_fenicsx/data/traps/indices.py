"""Catches by week and region, and the indices of the Ministry of Health's guidelines."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from .columns import Kind
from .reading import Readings

NOWHERE = -1
"""The region of a reading that counts for the whole town alone."""


class Tally(NamedTuple):
    """Three arrays of one shape."""

    examined: Floats
    positive: Floats
    """The traps that held anything."""
    caught: Floats

    def pooled(self) -> "Tally":
        """With the rows added up."""
        return Tally(*(counts.sum(axis=0) for counts in self))

    @property
    def mean(self) -> Floats:
        """The catch of a trap examined."""
        return _over(self.caught, self.examined)

    def indices(self, kind: Kind) -> dict[str, Floats]:
        """By name. Each is NaN where it has nothing to divide by.

        IPO is the percentage of ovitraps with eggs, IDO the eggs of each such trap, and IDV the
        eggs of each trap examined. IMFA is the females of each adult trap examined.
        """
        if kind == "adults":
            return {"imfa": self.mean}
        return {
            "ipo": 100 * _over(self.positive, self.examined),
            "ido": _over(self.caught, self.positive),
            "idv": self.mean,
        }


def _over(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, np.nan)


@dataclass(frozen=True, eq=False)
class Catches:
    """One kind of trap, from its first week with a reading to its last."""

    kind: Kind
    weeks: Sequence[date]
    tally: Tally
    """By week and region, with the whole town as a last column."""
    last_day: date
    """Of any reading."""

    def of_weeks(self, sundays: Sequence[date]) -> Tally:
        """One that lies outside its own had no trap examined."""
        rows = np.array([(sunday - self.weeks[0]).days // 7 for sunday in sundays])
        inside = (rows >= 0) & (rows < len(self.weeks))
        return Tally(*(counts[rows * inside] * inside[:, None] for counts in self.tally))

    @property
    def columns(self) -> dict[str, Floats]:
        """The counts and the indices, by the names that files give them."""
        examined, positive, caught = self.tally
        known = np.where(examined > 0, 1, np.nan)
        counts = {"traps": examined, "positive": known * positive, self.kind: known * caught}
        return counts | self.tally.indices(self.kind)


def catches_of(readings: Readings, places: Ints | None = None, regions: int = 0) -> Catches:
    """`places` has each reading's position among so many `regions`, or NOWHERE."""
    rows = readings.rows
    first = min(row.week for row in rows)
    weeks = np.array([(row.week - first).days // 7 for row in rows])
    caught = np.array([row.caught for row in rows])
    tally = Tally(*np.zeros((3, weeks.max() + 1, regions + 1)))
    columns = np.full(len(rows), NOWHERE) if places is None else places
    for counts, added in zip(tally, (np.ones(len(rows)), caught > 0, caught), strict=True):
        np.add.at(counts, (weeks, columns), added)
        # The last column has had only the readings of no region.
        counts[:, -1] = counts.sum(axis=1)
    sundays = [first + timedelta(weeks=week) for week in range(len(tally.caught))]
    return Catches(readings.kind, sundays, tally, max(row.day for row in rows))
