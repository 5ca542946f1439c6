"""The table of a comparison, from runs whose outcomes are stated. Nothing is solved."""

from datetime import date

import numpy as np
import pytest
from pytest import approx
from stated import runs_of

from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.plans.comparison import Tried, ranked, regional_columns, tabulate
from msirv_fenicsx.plans.scores import against_rule, mean_and_interval
from msirv_fenicsx.report.verdict import verdict
from msirv_fenicsx.scenario.interventions import of_its_kind

UNTREATED = np.array([100.0, 1000, 300, 200, 500])
"""Reported cases by draw. The west has a quarter of them, and one infection in ten is reported."""


@pytest.fixture
def problem(town):
    return prepare(town(draws={"reporting": [0.1] * 5}), ())


def tried(name, averted, doses=0, measure=None, notes=()):
    cases = np.outer(UNTREATED - averted, [0.25, 0.75])
    infectious = np.zeros((5, 61))
    infectious[range(5), [3, 50, 9, 4, 20]] = UNTREATED - averted
    runs = runs_of(cases, [4, 6], infectious=infectious, doses=np.full(5, 7.0) + doses, notes=notes)
    given = [of_its_kind({"kind": "larvicide", "rate": 1} | measure)] if measure else []
    return Tried(name, given, runs)


def table(problem, *plans):
    return tabulate(problem, [tried("nothing", 0), *plans]).rows


def test_what_is_averted_is_taken_within_each_draw(problem):
    nothing, plan = table(problem, tried("a", [10, 30, 250, 20, 40], [5, 10, 25, 40, 10]))
    assert (nothing["infections"], nothing["averted"], nothing["doses"]) == (3000, 0, 0)
    assert (plan["infections"], plan["averted"], plan["cases_averted"]) == (1800, 300, 30)
    assert [plan[f"cases_averted_{end}_90"] for end in ("lower", "upper")] == approx([12, 208])
    assert (plan["doses"], plan["averted_per_dose"], nothing["averted_per_dose"]) == (10, 30, None)
    assert (plan["peak_date"], plan["peak_infectious"]) == (date(2024, 1, 10), 180)
    assert "cost" not in plan


def test_a_region_has_its_own_columns(problem):
    plan = tried("a", [10, 30, 250, 20, 40]).runs
    columns = regional_columns(problem.scenario, plan, tried("nothing", 0).runs)
    assert columns["infections"] == approx([450, 1350])
    assert columns["cases_averted"] == approx([7.5, 22.5])
    assert columns["averted_upper_90"] == approx([520, 1560])


def test_a_plan_beats_the_next_in_the_draws_where_it_leaves_fewer_cases(problem):
    rows = table(
        problem,
        tried("second", [20, 20, 20, 20, 20]),
        tried("first", [30, 30, 10, 30, 20.001]),
        tried("third", [5, 5, 5, 20, 25]),
    )
    assert ranked(rows) == [2, 1, 3]
    assert [row["beats_next"] for row in rows] == [None, 0.6, 0.8, None]


def test_plans_are_ranked_by_cases_where_there_are_any():
    rows = [{"averted": a, "cases_averted": c} for a, c in [(0, 0), (9, 1), (5, 2)]]
    assert ranked(rows) == [2, 1]
    assert ranked([{"averted": row["averted"]} for row in rows]) == [1, 2]


def test_costs_are_for_each_case_averted(problem):
    rows = table(
        problem,
        tried("west", 50, measure={"cost": 3, "regions": ["west"]}),
        tried("idle", 0, measure={"cost": 1}),
        tried("unpriced", 10, measure={"rate": 2}),
    )
    assert [row["cost"] for row in rows] == approx([0, 3000, 2000, None])
    assert [row["cost_per_case_averted"] for row in rows] == approx([None, 60, None, None])


def test_a_plans_own_notes_bear_its_name(problem):
    plans = tried("nothing", 0, notes=("Dry.",)), tried("a", 1, notes=("Dry.", "Late."))
    *notes, last = tabulate(problem, plans).notes
    assert notes == ["Dry.", "a: Late."] and "the same 5 draws" in last


def test_a_gain_is_taken_within_each_draw(problem):
    nothing = tried("nothing", 0).runs
    chosen = tried("chosen", [12, 94, 33, 21, 60]).runs.averted(nothing)
    rule = tried("rule", [10, 90, 30, 22, 48]).runs.averted(nothing)
    figures = against_rule(problem.scenario, chosen, rule)
    assert (figures["cases_averted"], figures["averted"]) == approx((40, 400))
    assert [figures[f"gain{end}"] for end in ("_lower_90", "", "_upper_90")] == approx(
        [0.8 * (4 - 7.2) + 0.2 * (-1 - 1.76), 4, 0.2 * (4 + 7.2) + 0.8 * (12 + 3.84)]
    )


def test_a_gain_in_every_size_of_outbreak_is_sure(problem):
    nothing = tried("nothing", 0).runs
    by_rule = np.array([1.0, 800, 10, 3, 100])
    chosen, rule = (tried("", x * by_rule).runs.averted(nothing) for x in (1.2, 1))
    figures = against_rule(problem.scenario, chosen, rule)
    assert figures["gain_lower_90"] == approx(0.12 * 1.4) and not figures["as_good"]


@pytest.mark.parametrize(
    ("gains", "as_good"),
    [([6] * 5, False), ([4.9] * 5, True), ([8, 8, 50, 50, 50], True), ([8, 9, 9, 9, 50], False)],
)
def test_a_rule_is_as_good_if_the_gain_is_slight_or_uncertain(problem, gains, as_good):
    nothing = tried("nothing", 0).runs
    chosen, rule = (tried("", np.add(100, more)).runs.averted(nothing) for more in (gains, 0))
    assert against_rule(problem.scenario, chosen, rule)["as_good"] is as_good


def test_a_close_call_is_called_so(problem):
    close, clear = (
        verdict(table(problem, tried("a", [30, 30, 30, 30, last]), tried("b", 20)))
        for last in (10, 30)
    )
    assert close.endswith("Its effect cannot be told apart from that of: b.")
    assert clear.endswith("It beats b in 100% of the fit's draws.")


def fitted_on(town, start="2024-01-21", plans=True, **keys):
    """A comparison of two plans, of which the first starts on a day."""
    fitted = {"reporting": 0.1, "as_of": "2024-01-21", "until": "2024-01-13", "cases": 50} | keys
    named = {"a": {"kind": "vaccination", "rate": 1}} if plans else {}
    problem = prepare(town(draws={"reporting": [0.1] * 5}, fitted=fitted, plans=named), ())
    first = tried("a", 30, measure={"start": start})
    second = tried("b", 20, measure={"start": "2024-03-30"})
    return tabulate(problem, [tried("nothing", 0), first, second])


def test_plans_are_valued_for_the_weeks_to_come(town):
    result = fitted_on(town)
    assert [row["cases_to_come"] for row in result.rows] == [290, 260, 270]
    assert {(row["as_of"], row["fitted_cases"]) for row in result.rows} == {(date(2024, 1, 21), 50)}
    assert not result.warnings and "known on 2024-01-21" in result.notes[0]


@pytest.mark.parametrize(
    ("keys", "day", "mend"),
    [
        ({"start": "2024-01-20"}, "2024-01-21", "set its `start`"),
        ({"start": None}, "2024-01-21", "set its `start`"),
        ({"start": "2024-01-12", "as_of": None}, "2024-01-13", "set its `start`"),
        ({"as_of": "2024-02-23"}, "2024-02-23", "set its `start`"),
        ({"as_of": "2024-02-24"}, "2024-02-24", "raise time.days"),
        ({"as_of": "2024-03-30"}, "2024-03-30", "raise time.days"),
    ],
)
def test_a_plan_that_comes_too_late_is_warned_of(town, keys, day, mend):
    result = fitted_on(town, **keys)
    (warning,) = result.warnings
    assert warning.startswith(f"a: a measure starts before {day}") and mend in warning
    assert result.notes[0] == warning and "cases_to_come" not in result.rows[0]


def test_the_scenarios_own_interventions_did_happen(town):
    assert not fitted_on(town, "2024-01-02", plans=False).warnings


@pytest.mark.parametrize(("cases", "counted"), [(3, 3), (None, 10)])
def test_three_cases_give_no_ranking(town, cases, counted):
    result = fitted_on(town, cases=cases)
    assert result.warnings[0].startswith(
        f"Too few cases for a verdict: the fit rests on {counted},"
    )
    assert {row["beats_next"] for row in result.rows} == {None}
    assert verdict(result.rows).startswith("The cases are too few to rank")


def test_one_draw_gives_no_interval(problem):
    assert mean_and_interval(problem.scenario, "x", np.array([3.0])) == {"x": 3}
    assert len(mean_and_interval(problem.scenario, "x", np.array([3.0, 4]))) == 3
