"""The coverage that leaves fewest cases within a budget.

A plan's returns can have thresholds, so there may be several local optima. The best of several
starts is refined, with the adjoint's gradient, by sequential quadratic programming: SciPy's
SLSQP (Kraft 1988, A software package for sequential quadratic programming, DFVLR-FB 88-28).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, minimize

from ..arrays import Floats
from ..runtime.parallel import Progress
from .budget import Budget
from .outcomes import Outcomes

LEVELS = np.linspace(0, 1, 7)
"""The coverages at which a region's returns are measured."""
ROUNDING_LOSS = 0.005
"""The share of the cases averted that a simpler list may cost."""


class Effort(NamedTuple):
    """How far to descend."""

    iterations: int
    tolerance: float
    """A descent ends when a step gains less than twice this share of the cases averted."""


THOROUGH = Effort(iterations=20, tolerance=1e-4)
"""For one draw, where the answer is sharp."""
BRISK = Effort(iterations=6, tolerance=2e-3)
"""Otherwise. What finer steps gain under the choosing draws, they lose under the others."""


def regional_returns(outcomes: Outcomes) -> Floats:
    """The cases that each region is spared, by level, when the whole town has that coverage."""
    cases = outcomes.cases(LEVELS[:, None] + outcomes.planned.nowhere)
    return cases[0] - cases


def best_placing(
    outcomes: Outcomes,
    budget: Budget,
    starts: Sequence[Floats],
    improved: Callable[[Floats], object],
    progress: Progress,
) -> Floats:
    """From the `starts`, and a knapsack over the regions' returns.

    `improved` hears of the best so far.
    """
    if not budget.leaves_a_choice:
        return budget.evenly()
    search = Search(outcomes, budget, improved)
    search.consider([*starts, budget.by_returns(LEVELS, regional_returns(outcomes))])
    search.descend(THOROUGH if len(outcomes.rows) == 1 else BRISK, progress)
    progress(1, 1)
    return search.practical()


@dataclass(eq=False)
class Search:
    """Remembers the `best` coverage that it has come upon, and tells `improved` of each."""

    outcomes: Outcomes
    budget: Budget
    improved: Callable[[Floats], object]
    best = np.empty(0)
    fewest_cases = np.inf

    def consider(self, coverages: Sequence[Floats]) -> Floats:
        """The town's mean cases under each of some coverages."""
        cases = self.outcomes.totals(np.array(coverages))
        if cases.min() < self.fewest_cases:
            self.fewest_cases = cases.min()
            self.best = coverages[int(cases.argmin())]
            self.improved(self.best)
        return cases

    def practical(self) -> Floats:
        """The best coverage; with no slivers of regions, if that loses next to nothing."""
        best = self.budget.tidied(self.best)
        rounded = self.budget.rounded(best)
        untreated, *cases = self.outcomes.totals(np.array([0 * best, best, rounded]))
        by_best, by_rounded = untreated - np.array(cases)
        return rounded if by_rounded >= (1 - ROUNDING_LOSS) * by_best else best

    def descend(self, effort: Effort, progress: Progress) -> None:
        """By SLSQP, from the best coverage so far.

        SLSQP first supposes a curvature of 1 in every variable. A region's returns, and so their
        curvature, go about as its cost. So its variable is its coverage times the root of its cost
        over the budget; and cases are counted in twice what the start averts.
        """
        budget = self.budget
        start = self.best
        priced = np.flatnonzero(budget.costs)
        scales = np.sqrt(budget.costs[priced] / budget.amount)
        untreated, at_start = self.outcomes.totals(np.array([0 * start, start]))
        unit = 2 * max(abs(untreated - at_start), 1e-9 * untreated, 1e-300)
        gradients = count(1)

        def coverage_at(x: Floats) -> Floats:
            coverage = start.copy()
            coverage[priced] = (x / scales).clip(0, 1)
            return coverage

        def objective(x: Floats) -> float:
            asked = coverage_at(x)
            coverage = budget.within(asked.round(9))
            (cases,) = self.consider([coverage])
            affordable = np.allclose(asked, coverage, rtol=0, atol=1e-5)
            return (cases - untreated) / unit if affordable else 0.0

        def gradient(x: Floats) -> Floats:
            progress(min(next(gradients), effort.iterations), effort.iterations + 1)
            return self.outcomes.slopes(coverage_at(x))[priced] / scales / unit

        minimize(
            objective,
            start[priced] * scales,
            jac=gradient,
            method="SLSQP",
            bounds=Bounds(0, scales),
            constraints=LinearConstraint(scales, ub=1),
            options={"maxiter": effort.iterations, "ftol": effort.tolerance},
        )
