"""A placing as a list in order of priority, and what that list gives at other budgets."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .budget import Budget
from .outcomes import Outcomes
from .rules import Rules
from .search import LEVELS, regional_returns

CHOSEN = "chosen"
MULTIPLES = np.linspace(0, 2, 9)
"""Of the budget, at which its curve is drawn."""
CURVE_DRAWS = 6
"""A few draws give a curve's shape, as its height is scaled to the scores."""
GAUSS_POINTS = 0.5 + np.array([-1, 1]) / np.sqrt(12)
"""Of the two-point quadrature rule, from 0 to 1."""


class Priorities(NamedTuple):
    """A placing, with what each region is worth to the whole town."""

    coverage: Floats
    worth: Floats
    """The cases that the town would lose by dropping a region, or gain by adding it, for each
    unit of cost. It is NaN for a region that costs nothing."""

    @classmethod
    def of(cls, outcomes: Outcomes, budget: Budget, coverage: Floats) -> "Priorities":
        """The mean slope as each treated region is switched off, and each other one on.

        All regions go that way together, as each one's returns rest mostly on its own coverage.
        That fails for crews, whose regions wait for one another, so theirs is the slope as it is.
        """
        switches = np.where(coverage == 0, 1, -coverage)
        on_rounds = any(getattr(measure, "crews", None) for measure in outcomes.planned.plan)
        points = [0.0] if on_rounds else GAUSS_POINTS
        slopes = np.mean([outcomes.slopes(coverage + share * switches) for share in points], axis=0)
        return cls(coverage, -slopes / np.where(budget.costs, budget.costs, np.nan))

    @property
    def order(self) -> Ints:
        """The treated regions, then the others; each from the greatest worth down."""
        return np.lexsort([-np.nan_to_num(self.worth, nan=-np.inf), self.coverage == 0])

    def within(self, budget: Budget) -> Floats:
        """The list cut short for a smaller budget, or carried on for a greater one."""
        ranks = self.order.argsort().astype(float)
        return budget.in_two_turns(self.coverage, -ranks, np.nan_to_num(self.worth))


def budget_curve(
    outcomes: Outcomes,
    budget: Budget,
    priorities: Priorities,
    rules: Rules,
    averted: Mapping[str, float],
) -> dict[str, list[float]]:
    """The cases averted at other budgets, by the chosen placing and by each rule.

    No search is made. The chosen placing's curve is the best of its list, a knapsack and the
    rules. All run on patches, and each curve is scaled to pass through what its placing `averted`
    at this budget.
    """
    outcomes = outcomes.thinned(CURVE_DRAWS)
    returns = regional_returns(outcomes)

    def placings(other: Budget) -> dict[str, Floats]:
        knapsack = other.by_returns(LEVELS, returns)
        return {"list": priorities.within(other), "knapsack": knapsack} | rules.coverages(other)

    whole = budget.costs.sum()
    amounts = MULTIPLES * (budget.amount if budget.leaves_a_choice else whole / 2)
    amounts = amounts[: np.searchsorted(amounts, whole) + 1].clip(0, whole)
    tried = [placings(replace(budget, amount=amount)) for amount in [*amounts, budget.amount]]
    coverages = np.array([coverage for named in tried for coverage in named.values()])
    cases = outcomes.totals(coverages).reshape(len(tried), -1)  # By amount and placing.
    with_no_budget = cases[0, 0]
    estimates = dict(zip(tried[0], (with_no_budget - cases).T, strict=True))
    estimates[CHOSEN] = np.max([*estimates.values()], axis=0)

    curves = {}
    for name, scored in averted.items():
        *at_amounts, at_budget = estimates[name]
        curves[name] = np.multiply(at_amounts, scored / at_budget if at_budget > 1e-9 else 1)
    return {"budget": amounts.tolist()} | {name: curve.tolist() for name, curve in curves.items()}
