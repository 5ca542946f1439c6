"""Each past measure against the regions that none had reached. Nothing here runs the equations."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cached_property

import numpy as np

from ..arrays import Flags
from .actions import Action
from .design import Cohort, Design, beside, controls_for, flags_of
from .estimate import estimate
from .expectation import Contrast, Expectation
from .findings import Curves, Finding, Judged, Verdict
from .panel import RECENT_WEEKS, Panel
from .timing import Outcome, cohorts_of

WEEKS_SHOWN = 16
"""Of the curves, before the work."""


class Judge:
    """Of a town's past measures, by one panel of counts."""

    def __init__(
        self, actions: Sequence[Action], panel: Panel, outcome: Outcome, inhabited: Flags
    ) -> None:
        self.panel = panel
        self.inhabited = inhabited
        self.cohorts = {action: cohorts_of(action, panel, outcome) for action in actions}

    def finding(self, action: Action) -> Finding:
        """With no prediction yet."""
        if self._is_everywhere(action):
            return Finding(action, obstacle=Verdict.WHOLE_TOWN)
        cohorts = [self._so_far(cohort) for cohort in self.cohorts[action]]
        if not (cohorts := [cohort for cohort in cohorts if cohort.weeks]):
            return Finding(action, obstacle=Verdict.TOO_EARLY)
        start = cohorts[0].start
        if start < RECENT_WEEKS or not self.panel.recent(start)[1].any():
            return Finding(action, obstacle=Verdict.NO_COUNTS)

        weeks = slice(start, max(cohort.weeks.stop for cohort in cohorts))
        reached = self._reached(action)
        busy = np.any([*self._acting.values()], axis=0)
        controls = controls_for(reached, busy[weeks].any(axis=0), self.panel, start)
        if not controls.any():
            return Finding(action, obstacle=Verdict.NO_CONTROL)
        design = Design(cohorts, controls)
        expectation = Expectation(self.panel, before=start)
        if not (found := estimate(design, expectation, busy)):
            return Finding(action, obstacle=Verdict.NO_COUNTS)

        final_week = max(cohort.weeks.stop for cohort in self.cohorts[action])
        judged = Judged(
            design=design,
            estimate=found,
            curves=_curves(design, expectation, found.contrast),
            first_day=self.panel.sunday(design.weeks.start),
            last_day=self.panel.sunday(design.weeks.stop) - timedelta(1),
            final_day=self.panel.sunday(final_week) - timedelta(1),
            neighbours_serve=bool((controls & beside(reached, self.panel.borders)).any()),
        )
        alongside = [
            other
            for other, acts in self._acting.items()
            if other is not action and acts[design.weeks][:, design.treated].any()
        ]
        return Finding(action, judged, alongside=alongside)

    def _reached(self, action: Action) -> Flags:
        return flags_of(np.array([*action.days, *action.touched]), len(self.inhabited))

    def _is_everywhere(self, action: Action) -> bool:
        return bool(self._reached(action)[self.inhabited].all())

    def _so_far(self, cohort: Cohort) -> Cohort:
        """Without the weeks that are not counted yet."""
        weeks = range(cohort.weeks.start, min(cohort.weeks.stop, len(self.panel)))
        return cohort._replace(weeks=weeks)

    @cached_property
    def _acting(self) -> dict[Action, Flags]:
        """For each measure, by week and region: from the start of its work until it is judged.

        One over the whole town acts on the controls as on the rest, and so rules out none of them.
        """
        acting = {}
        for action, cohorts in self.cohorts.items():
            if self._is_everywhere(action):
                continue
            acting[action] = np.zeros(self.panel.counts.shape, bool)
            for cohort in cohorts:
                weeks = slice(max(cohort.start, 0), max(cohort.weeks.stop, 0))
                acting[action][weeks, cohort.regions] = True
        return acting


def _curves(design: Design, expectation: Expectation, contrast: Contrast) -> Curves:
    """Before a cohort's work begins, what it had stands for what it would have had."""
    panel = expectation.panel
    weeks = range(max(design.start - WEEKS_SHOWN, 0), design.weeks.stop)
    counts = panel.counts[weeks][:, design.treated]
    observed = np.where(np.isnan(counts).all(axis=1), np.nan, np.nansum(counts, axis=1))
    expected = np.where(np.array(weeks) < design.start, np.nan, observed)
    to_median = contrast.expected / contrast.at_mean_risks
    by_cohort = np.zeros((len(design.cohorts), weeks.stop - design.start))
    for cohort, part in zip(design.cohorts, by_cohort, strict=True):
        course = expectation.course(cohort, design.controls, range(cohort.start, weeks.stop))
        part[cohort.start - design.start :] = to_median * course.expected
        expected[cohort.start - weeks.start :] += to_median * course.expected - course.observed
    return Curves([*map(panel.sunday, weeks)], observed, expected, by_cohort)
