"""The search, the list of priorities and the budget's curve, where returns are stated."""

import numpy as np
import pytest
from pytest import approx
from stated import in_a_row, stated

from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.plans.budget import Budget
from msirv_fenicsx.plans.priorities import Priorities, budget_curve
from msirv_fenicsx.plans.rules import Rules
from msirv_fenicsx.plans.search import LEVELS, THOROUGH, Search, best_placing, regional_returns
from msirv_fenicsx.plans.stages import stage

COSTS = np.array([100.0, 200, 400])
TWO_DRAWS = {"beta": [1e-5, 2e-5]}


def outcomes_of(town, formula, people=COSTS, **sections):
    problem = prepare(in_a_row(town, np.array(people).tolist(), **sections), ())
    return stated(problem, formula).outcomes()


def best(outcomes, budget, improved=lambda _: None, progress=lambda *_: None):
    return best_placing(outcomes, budget, [budget.evenly()], improved, progress)


def dwindling(cases):
    """Each region's cases fall as exp(−2 × coverage)."""
    return lambda coverage, *_: np.multiply(cases, np.exp(-2 * coverage))


def at_equal_margins(coverage, costs):
    """The cases that make this coverage the best, by Lagrange's condition."""
    return costs * np.exp(2 * np.array(coverage))


def test_dwindling_returns_end_at_equal_margins(town):
    optimum = np.array([0.8, 0.45, 0.25])
    formula = dwindling(at_equal_margins(optimum, COSTS))
    heard = []
    bar = []
    outcomes = outcomes_of(town, formula)
    found = best(outcomes, Budget(optimum @ COSTS, COSTS), heard.append, lambda *at: bar.append(at))
    assert found == approx(optimum, abs=0.01)
    cases = np.array([formula(coverage).sum() for coverage in heard])
    assert (np.diff(cases) <= 0).all() and cases[0] > cases[-1] and heard[-1] == approx(found)
    shares = [done / total for done, total in bar]
    assert shares == sorted(shares) and shares[0] < 0.5 and shares[-1] == 1


def test_a_descent_finds_that_from_afar_in_a_few_steps(town):
    optimum = np.array([0.8, 0.45, 0.25])
    outcomes = outcomes_of(town, dwindling(at_equal_margins(optimum, COSTS)))
    budget = Budget(optimum @ COSTS, COSTS)
    search = Search(outcomes, budget, lambda _: None)
    search.consider([budget.in_turn(COSTS)])
    search.descend(THOROUGH._replace(iterations=6), lambda *_: None)
    assert search.best == approx(optimum, abs=0.01)


def test_a_threshold_is_crossed_where_no_slope_leads_to_it(town):
    def formula(coverage, *_):
        return [50 - 10 * coverage[0], 50 - 20 * coverage[1], 100 - 90 * (coverage[2] > 0.95)]

    found = best(outcomes_of(town, formula, draws=TWO_DRAWS), Budget(400, COSTS))
    assert sum(formula(found)) <= 110


def test_an_uncertain_hot_spot_earns_its_mean(town):
    def chosen(in_one_draw):
        by_draw = np.array([[30, in_one_draw, 40], [30, 0, 40]])
        outcomes = outcomes_of(town, lambda c, row: by_draw[row] * (1 - c), draws=TWO_DRAWS)
        return list(best(outcomes, Budget(100, COSTS)))

    assert chosen(110) == approx([1, 0, 0]) and chosen(130) == approx([0, 0.5, 0])


@pytest.mark.parametrize(("steepness", "kept"), [(2, False), (60, True)])
def test_a_sliver_is_kept_only_if_it_matters(town, steepness, kept):
    def formula(c, *_):
        sliver = 100 / steepness * np.exp(-steepness * (c[0] - 0.05))
        return [sliver, 200 * (1 - c[1]), 1 - c[2]]

    found = best(outcomes_of(town, formula), Budget(105, COSTS))
    assert found == (approx([0.05, 0.5, 0], abs=0.005) if kept else approx([0, 0.525, 0]))


def test_the_search_starts_from_a_knapsack_over_the_regions_returns(town):
    outcomes = outcomes_of(town, lambda c, *_: [9 - c[0], 9 - 3 * c[1], 9 - 8 * c[2] ** 8])
    assert regional_returns(outcomes) == approx(np.transpose([LEVELS, 3 * LEVELS, 8 * LEVELS**8]))
    heard = []
    best(outcomes, Budget(400, COSTS), heard.append)
    assert list(heard[0]) == [0, 0, 1]


def test_of_many_regions_those_that_avert_most_in_all_are_treated(town):
    """Each averts as much at home, and they differ in what they avert on either side."""
    spill = np.random.default_rng(0).uniform(0.04, 0.3, 21)
    beside = abs(np.arange(21) - np.arange(21)[:, None])
    effects = (beside == 0) + spill[:, None] * ((beside == 1) + 0.5 * (beside == 2))
    worth = effects.sum(axis=1)
    budget = Budget(500, np.full(21, 100.0))
    outcomes = outcomes_of(town, lambda c, *_: 9 - c @ effects, budget.costs)
    assert best(outcomes, budget) @ worth == approx(np.sort(worth)[-5:].sum(), 0.02)
    assert Priorities.of(outcomes, budget, 0 * worth).worth == approx(worth / 100)


def test_a_region_is_worth_what_the_town_would_lose_or_gain_by_it(town):
    costs = np.array([100.0, 200, 400, 0])
    outcomes = outcomes_of(town, lambda c, *_: [50, 300, 200, 7] * (1 - c**2), [1, 1, 1, 1])
    priorities = Priorities.of(outcomes, Budget(300, costs), np.array([1, 0, 0.5, 1]))
    assert priorities.worth == approx([0.5, 1.5, 0.25, np.nan], nan_ok=True)
    assert list(priorities.order) == [0, 2, 3, 1]
    assert priorities.within(Budget(200, costs)) == approx([1, 0, 0.25, 1])
    assert priorities.within(Budget(400, costs)) == approx([1, 0.5, 0.5, 1])


def test_the_curve_is_scaled_to_pass_through_the_scores(town):
    cases = np.array([30.0, 40, 50])
    outcomes = outcomes_of(town, lambda c, *_: cases * (1 - c))

    def curve(amount, **averted):
        budget = Budget(amount, COSTS)
        priorities = Priorities.of(outcomes, budget, budget.in_turn(cases / COSTS))
        return budget_curve(outcomes, budget, priorities, Rules(COSTS, cases), averted)

    found = curve(400, chosen=2 * 82.5, most_cases=50)
    assert found["budget"] == [0, 100, 200, 300, 400, 500, 600, 700]
    assert found["chosen"] == approx(2 * np.array([0, 30, 50, 70, 82.5, 95, 107.5, 120]))
    assert found["most_cases"] == approx([0, 12.5, 25, 37.5, 50, 70, 90, 120])
    assert curve(500)["budget"][-2:] == [625, 700]
    assert curve(0, evenly=0)["evenly"] == approx(np.linspace(0, 120, 9))


def test_a_stage_fills_its_part_of_the_bar():
    bar = []
    stage(lambda *at: bar.append(at), 20, 60)(1, 4)
    stage(None, 20, 60)(1, 4)
    assert bar == [(30, 100)]
