"""The weeks in which a measure can show in the counts. All of these spans are assumptions."""

from collections import defaultdict
from datetime import date, timedelta
from typing import Literal

import numpy as np

from ..scenario.interventions import Vaccination
from ..scenario.measure import Measure
from .actions import Action
from .design import Cohort
from .panel import Panel

type Outcome = Literal["cases", "traps"]

TO_ONSET = {"cases": 10, "traps": 0}
"""Days from a fall in bites to one in the counts. Dengue incubates for 4 to 10 days."""
TO_ADULT = 10
"""Days from the water to the wing: 1/MDR at 25 °C. Work on breeding sites shows that much later."""
SHORTEST = {"cases": timedelta(weeks=8), "traps": timedelta(weeks=4)}
"""From the first day of the work, the time over which it is judged,"""
AFTERMATH = {"cases": timedelta(weeks=4), "traps": timedelta(weeks=2)}
"""or until so long after its last day, if that is later;"""
LONGEST = timedelta(weeks=26)
"""but for no longer than this. A region's past says little of what comes after."""


def _days_to_act(measure: Measure) -> int:
    if isinstance(measure, Vaccination):
        return measure.delay or 0
    return TO_ADULT if measure.control in ("larval_mortality", "habitat", "release") else 0


def judged_days(action: Action, region: int, outcome: Outcome) -> tuple[date, date]:
    """The first day on which the work in a region can show, and the day after the last judged."""
    first, last = action.days[region]
    lag = timedelta(TO_ONSET[outcome] + min(map(_days_to_act, action.measures), default=0))
    end = max(first + SHORTEST[outcome], max(last, first + lag) + AFTERMATH[outcome])
    return first + lag, min(end, first + max(LONGEST, lag + AFTERMATH[outcome]))


def cohorts_of(action: Action, panel: Panel, outcome: Outcome) -> list[Cohort]:
    """Its regions, grouped by their weeks. Those may reach beyond the panel's."""
    groups = defaultdict(list)
    for region, (first, _) in action.days.items():
        weeks = range(*map(panel.first_week_from, judged_days(action, region, outcome)))
        groups[panel.week_of(first), weeks].append(region)
    cohorts = [Cohort(np.array(regions), *timing) for timing, regions in groups.items()]
    return sorted(cohorts, key=lambda cohort: cohort.start)
