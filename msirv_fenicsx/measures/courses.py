"""The account of a vaccine that acts late, takes several doses, or goes to the immune too.

Let c(t) be the share of a campaign's people who have had a first dose. Until it acts, a dose
changes nobody's risk, so c is also that share among the uninfected, S + V. The vaccine then moves
c'(t − delay) (S + V) people a day from S to V. Doses that went to the immune, or to those who were
infected while they waited, are lost.
"""

from bisect import bisect
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..scenario.interventions import Vaccination
from ..scenario.schema import Time

MOST_REACHED = 6 / 7
"""The most of the susceptible that a campaign with doses reaches in one step."""
ROUNDING = 1e-12


class TargetPopulation(NamedTuple):
    """The people in a campaign's place, by part and member."""

    residents: Floats
    uninfected: Floats
    susceptible: Floats


class Dosed(NamedTuple):
    """A step from `start` to `end`. Each array is by part and member."""

    start: float
    end: float
    covered: Floats
    """c at its end."""
    doses: Floats
    """A person's later doses are set aside with the first, and count as given."""
    protected: Floats
    """The share of the uninfected whose doses begin to act."""
    taken: Floats
    """The same people, as a share of the susceptible."""


class Courses:
    """One vaccination, whose parts are some `rows` of the campaigns."""

    def __init__(
        self, campaign: Vaccination, time: Time, rows: slice, shape: tuple[int, int], leaky: bool
    ) -> None:
        """In a model that is not `leaky`, the vaccine protects some fully and the rest not."""
        self.campaign = campaign
        self.rows = rows
        self.first, self.last = campaign.span(time.start)
        self.take = 1.0 if leaky or campaign.efficacy is None else campaign.strength("efficacy")
        self.times = [0.0]
        self.covered = [np.zeros(shape)]
        """c at those times; it is linear between them."""
        self.protected = np.zeros(shape)
        """The share of the uninfected whom it has protected so far."""

    def attempt(
        self, place: TargetPopulation, shares: Floats, given: Floats, t0: float, t1: float
    ) -> Dosed:
        """A step of parts that have been `given` some doses, and `shares` of the rate or stock."""
        campaign = self.campaign
        doses_each = campaign.doses_each or 1
        people = place.residents if campaign.to == "everyone" else place.uninfected
        susceptible = _share(place.susceptible, place.uninfected)
        before = self.covered[-1]
        undosed = (susceptible - (before - self.protected)).clip(0)
        if not self.first <= t0 < self.last:
            gain = np.zeros_like(before)
        elif campaign.doses is None:
            gain = undosed * -np.expm1(-campaign.level() * shares * (t1 - t0))
        else:
            elapsed = (t1 - max(self.first, 0)) / (self.last - self.first)
            due = (campaign.doses * shares * elapsed - given).clip(0) / doses_each
            gain = np.minimum(_share(due, people), undosed)

        dosed_by = t1 - (campaign.delay or 0)
        acting = self._covered_on(min(dosed_by, t0)) + gain * max(dosed_by - t0, 0) / (t1 - t0)
        owed = self.take * acting - self.protected
        protected = np.minimum(np.where(owed > ROUNDING, owed, 0), MOST_REACHED * susceptible)
        doses = gain * people * doses_each
        return Dosed(t0, t1, before + gain, doses, protected, _share(protected, susceptible))

    def _covered_on(self, time: float) -> Floats:
        later = bisect(self.times, time)
        if later in (0, len(self.times)):
            return self.covered[max(later - 1, 0)]
        start, end = self.times[later - 1 : later + 1]
        before, after = self.covered[later - 1 : later + 1]
        return before + (after - before) * (time - start) / (end - start)

    def accept(self, dosed: Dosed) -> None:
        """Take a step."""
        self.protected = self.protected + dosed.protected
        if dosed.doses.any():
            self.times += [dosed.start, dosed.end]
            self.covered += [self.covered[-1], dosed.covered]

    def _key(self, name: str) -> str:
        return f"{name}_{self.rows.start}"

    def saved(self) -> dict[str, Any]:
        """All that `restore` needs."""
        names = "times", "covered", "protected"
        return {self._key(name): np.array(getattr(self, name)) for name in names}

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Go on from where `saved` was called."""
        self.times = saved[self._key("times")].tolist()
        self.covered = list(saved[self._key("covered")])
        self.protected = saved[self._key("protected")]


def _share(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
