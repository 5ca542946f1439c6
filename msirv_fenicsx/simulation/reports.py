"""The new cases of each day and region, for the crews that go to them."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from scipy import sparse

from ..arrays import Floats
from ..measures.visits import AroundCases
from ..scenario.fitted import USUAL_REPORTING
from .schedule import Schedule


class Reports:
    """With no fit, the share of infections that is reported is the prior's median."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule

    @property
    def _followers(self) -> list[AroundCases]:
        visits = (work.visits for work in self.schedule.fieldwork)
        return [each for each in visits if isinstance(each, AroundCases)]

    @cached_property
    def _to_regions(self) -> sparse.csr_array:
        """From the densities of one member at its owned nodes."""
        space = self.schedule.space
        owned = space.owned // space.members
        return (self.schedule.town.residents[space.own[:owned]] * space.areas[:owned, None]).T

    def accept(self, onsets: Floats, start: float) -> None:
        """Take in the onsets per km² of a step, which lies within one day."""
        if not (followers := self._followers):
            return
        space = self.schedule.space
        reporting = self.schedule.draws.values.get("reporting", USUAL_REPORTING)
        cases = space.total(self._to_regions @ onsets.reshape(space.members, -1).T) * reporting
        for crews in followers:
            crews.observe(int(start), cases.T)

    def saved(self) -> dict[str, Any]:
        """All that `restore` needs."""
        saved: dict[str, Any] = {}
        for k, crews in enumerate(self._followers):
            saved |= crews.saved(f"reports_{k}")
        return saved

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Go on from where `saved` was called."""
        for k, crews in enumerate(self._followers):
            crews.restore(f"reports_{k}", saved)
