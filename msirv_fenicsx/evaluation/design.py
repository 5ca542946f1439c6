"""Which regions are compared with which, and in which weeks."""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints
from .panel import Panel

MOST_SHARED = 0.2
"""Of a control's border with other regions, the share that may run along treated ones. Chosen on
Recife's 2016 to 2018, where leaving out all that touch them spread the shams by a tenth more."""
FEWEST_APART = 0.1
"""With a smaller share of the town apart from the treated regions, their neighbours must serve as
controls too. An assumption."""


class Cohort(NamedTuple):
    """Regions whose work began in one week."""

    regions: Ints
    start: int
    """That week. What is expected of them rests on the weeks before it."""
    weeks: range
    """Those in which they are judged."""

    def earlier(self, weeks: int, regions: Ints) -> "Cohort":
        """The same timing, so many weeks before, in other regions."""
        judged = range(self.weeks.start - weeks, self.weeks.stop - weeks)
        return Cohort(regions, self.start - weeks, judged)


class Design(NamedTuple):
    """Treated regions, and the controls that they are set against."""

    cohorts: list[Cohort]
    controls: Flags

    @property
    def treated(self) -> Ints:
        """The regions of all cohorts."""
        return np.concatenate([cohort.regions for cohort in self.cohorts])

    @property
    def start(self) -> int:
        """The week in which the work began."""
        return min(cohort.start for cohort in self.cohorts)

    @property
    def weeks(self) -> range:
        """From the first week in which any region is judged to the last."""
        first = min(cohort.weeks.start for cohort in self.cohorts)
        return range(first, max(cohort.weeks.stop for cohort in self.cohorts))


def controls_for(treated: Flags, taken: Flags, panel: Panel, week: int) -> Flags:
    """The regions that no measure has `taken`, without those into which a benefit may spill."""
    _, exposure = panel.recent(week)
    untreated = ~treated & ~taken & (exposure > 0)
    apart = untreated & ~beside(treated, panel.borders)
    return apart if exposure @ apart >= FEWEST_APART * exposure.sum() else untreated


def beside(regions: Flags, borders: Floats) -> Flags:
    """The other regions that share enough of their border with these for a benefit to spill."""
    return (borders @ regions > MOST_SHARED * borders.sum(axis=1)) & ~regions


def flags_of(regions: Ints, count: int) -> Flags:
    """For each of so many regions, whether it is one of these."""
    return np.isin(np.arange(count), regions)
