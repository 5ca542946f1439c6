"""What the treated regions' counts would have been, by their own past and by the controls.

The model of weekly/shares.py gives each region's risk, from the weeks before the work began. It
knows that a hot spot fades. The controls' counts of each later week then set the level:

    expected_t = (the controls' count)_t × Σ_treated w_it / Σ_controls w_it

Here w is a region's exposure times its mean risk. A week that is still being reported is short
in the treated regions and in the controls alike, so late reports cancel.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats
from ..inference.risk import learn_hyperparameters
from ..scenario.fitted import ALWAYS_FREE, Prior
from ..weekly.shares import RegionalCounts, RiskState, filtered
from .design import Cohort, Design, flags_of
from .panel import Panel

LEARNING_WEEKS = 156
"""Before a measure, those that say how a town's risks change. Older ones weigh little."""
SHORTFALL = 3 / 8
"""Anscombe's (1948) constant, which steadies the root of a small count."""
TINY = 1e-300  # Keeps a divisor above 0.


class Contrast(NamedTuple):
    """The treated regions' count, against the one to be expected with no measure."""

    observed: float
    expected: float
    """The median, so that a measure that does nothing lies above it as often as below."""
    at_mean_risks: float
    """The sum of the weeks' expected counts, which lies a little above that."""
    variance: float
    """Of the log of the expected count, by the model."""

    @property
    def ratio(self) -> float:
        """Under 1 if there were fewer than expected."""
        return self.observed / self.expected

    @property
    def residual(self) -> float:
        """Anscombe's, which spreads alike for few cases and for many."""
        return self.stabilised(self.observed) - self.stabilised(self.expected)

    def stabilised(self, count: float) -> float:
        """A negative binomial count, on the scale where its standard deviation is 1."""
        root = np.sqrt(self.variance)
        return float(2 / root * np.arcsinh(root * np.sqrt(count + SHORTFALL)))

    def moved(self, count: float, deviations: float) -> float:
        """The count that lies so far from this one on that scale, over the expected count."""
        root = np.sqrt(self.variance)
        there = max(self.stabilised(count) + deviations, 0)
        moved = (np.sinh(there * root / 2) / root) ** 2 - SHORTFALL
        return float(max(moved, 0) / self.expected)


class Course(NamedTuple):
    """A cohort's counts in some weeks. A week with nothing to compare has none."""

    observed: Floats
    expected: Floats
    controls: Floats
    """Their count."""
    errors: Floats
    """By week and region: what a standard deviation of its log risk adds to the expected count."""


class Expectation:
    """The regions' risks, as they stood at each week of a panel."""

    def __init__(self, panel: Panel, before: int) -> None:
        """How risks change is learned from the weeks `before` this one."""
        self.panel = panel
        learning = slice(max(before - LEARNING_WEEKS, 0), before)
        known = RegionalCounts(panel.counts[learning], panel.exposure[learning])
        priors = {name: Prior.model_validate(prior) for name, prior in ALWAYS_FREE.items()}
        self.hyper, _ = learn_hyperparameters(known, priors, np.random.default_rng(0))
        self.states = filtered(RegionalCounts(panel.counts, panel.exposure), self.hyper).states

    def _foreseen(self, start: int, weeks: range) -> Iterator[RiskState]:
        """In some later weeks, from the counts before the week `start`."""
        state = self.states[start - 1]
        for week in range(start, weeks.stop):
            state = state.next_week(self.hyper)
            if week >= weeks.start:
                yield state

    def course(self, cohort: Cohort, controls: Flags, weeks: range) -> Course:
        """In any weeks from its start on."""
        state = RiskState(*np.stack([*self._foreseen(cohort.start, weeks)], axis=1))
        counts = self.panel.counts[weeks]
        weights = self.panel.exposure[weeks] * np.exp(state.mean + state.variance / 2)
        weights[np.isnan(counts)] = 0
        treated = flags_of(cohort.regions, len(controls))
        treated_weight = weights @ treated
        control_weight = weights @ controls
        comparable = (treated_weight > 0) & (control_weight > 0)

        counts = np.nan_to_num(counts) * comparable[:, None]
        control_count = counts @ controls
        expected = control_count * treated_weight / (control_weight + TINY)
        shares = weights * treated / (treated_weight[:, None] + TINY)
        shares -= weights * controls / (control_weight[:, None] + TINY)
        errors = expected[:, None] * shares * np.sqrt(state.variance)
        return Course(counts @ treated, expected, control_count, errors)

    def contrast(self, design: Design) -> Contrast | None:
        """Over the weeks in which the design judges. None if nothing is expected in them."""
        courses = [self.course(one, design.controls, one.weeks) for one in design.cohorts]
        mean = sum(course.expected.sum() for course in courses)
        if not mean:
            return None
        observed = sum(course.observed.sum() for course in courses)
        weeks = np.array(design.weeks)
        errors = np.zeros((len(weeks), len(design.controls)))
        for cohort, course in zip(design.cohorts, courses, strict=True):
            errors[np.isin(weeks, cohort.weeks)] += course.errors / mean
        # A region's error fades as its risk does. The regions' errors are taken as independent.
        correlation = self.hyper.kept ** np.abs(weeks[:, None] - weeks)
        variances = np.sum(errors * (correlation @ errors), axis=0)
        of_controls = variances @ design.controls
        of_treated = variances @ ~design.controls
        of_counting = 1 / max(course.controls.sum() for course in courses)
        # Each side's risk is about log-normal, with its median below its mean.
        median = mean * np.exp((of_controls - of_treated) / 2)
        variance = of_treated + of_controls + of_counting
        return Contrast(float(observed), float(median), float(mean), float(variance))
