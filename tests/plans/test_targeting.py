"""Choosing, scoring and wording a placing, where returns are stated in place of the solver's."""

from datetime import date

import numpy as np
import pytest
from pytest import approx
from stated import CLEAN_UP, in_a_row, runs_of, stated

from msirv_fenicsx import run
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.plans import targeting
from msirv_fenicsx.plans.outcomes import Outcomes
from msirv_fenicsx.plans.rules import rules_for
from msirv_fenicsx.plans.targeting import Halves, place_budget
from msirv_fenicsx.report.target import headline, ranked_list, verdicts

FIT = {
    "reporting": 0.1,
    "as_of": "2024-01-21",
    "cases": 90,
    "reported": {"A": 15, "b": 35, "c": 40},
    "recent": {"b": 1, "c": 9},
}
PAST = 5


@pytest.fixture
def placed(town, monkeypatch):
    """Place 100 people among regions of 100, 200 and 400, where coverage averts its share of the
    cases `to_come`, by draw and region. The mesh may have other cases than the patches."""

    def place(to_come, on_mesh=None, budget=100, plan_notes=(), **sections):
        to_come = np.array(to_come, float)
        draws = {"beta": [1e-5] * len(to_come)}
        sections = {"fitted": FIT, "draws": draws} | sections
        problem = prepare(in_a_row(town, [100, 200, 400], **sections), ())

        def run_all(problems, draws, interrupts, progress):
            progress(1, 1)
            plans = (problem.scenario.interventions for problem in problems)
            shares = [[plan[0].coverage.get(k, 0) if plan else 0 for k in "abc"] for plan in plans]
            cases = to_come if on_mesh is None else np.array(on_mesh)
            notes = [("Dry.", *plan_notes * any(each)) for each in shares]
            left = [PAST + cases * (1 - np.array(each)) for each in shares]
            return [runs_of(x, PAST, notes=said) for x, said in zip(left, notes, strict=True)]

        monkeypatch.setattr(targeting, "run_all", run_all)
        planned = stated(problem, lambda c, row: PAST + to_come[row] * (1 - c))
        place.bar = []
        return place_budget(planned, budget, lambda *_: None, lambda *at: place.bar.append(at))

    return place


@pytest.mark.parametrize(
    ("count", "choosing", "scoring"),
    [
        (1, [0], [0]),
        (2, [0], [1]),
        (3, [0, 2], [1]),
        (4, [0, 1], [2, 3]),
        (6, [0, 1, 4, 5], [2, 3]),
    ],
)
def test_no_draw_both_chooses_and_scores(count, choosing, scoring):
    assert [list(rows) for rows in Halves.of(count)] == [choosing, scoring]


@pytest.mark.parametrize(("count", "choosing"), [(60, 30), (256, 32)])
def test_draws_in_order_of_size_give_both_sides_every_size(count, choosing):
    sizes = np.roll(np.linspace(0, 1, count), count // 2)
    halves = Halves.of(count, paired=False)
    assert len(halves.choosing) == choosing
    assert sorted([*halves.choosing, *halves.scoring]) == [*range(count)]
    few = Outcomes(None, None, halves.choosing).thinned(6).rows
    for rows, error in (halves.choosing, 0.03), (halves.scoring, 0.03), (few, 0.08):
        quartiles = np.quantile(sizes[rows], [0.25, 0.5, 0.75], method="hazen")
        assert quartiles == pytest.approx([0.25, 0.5, 0.75], abs=error)


def test_a_placing_and_its_gains_over_rules_that_rank_the_reported_cases(placed):
    found = placed([[50, 20, 40], [40, 20, 40], [50, 20, 40], [60, 60, 80]])
    summary = found.summary
    assert [(row["region"], row["coverage"], row["cost"]) for row in found.rows[:1]] == [
        ("a", 1, 100)
    ]
    assert [row["averted_per_cost"] for row in found.rows] == approx([0.5, 0.1, 0.1])
    assert [row["cases_averted"] for row in found.rows] == [50, 0, 0]
    assert (summary["cost"], summary["full_cost"], summary["unit"]) == (100, 700, "people")
    assert (summary["cases_averted"], summary["averted"]) == (50, 500)
    assert (summary["to_come"], summary["without"]) == (150, 165)
    assert (summary["as_of"], summary["fitted_cases"]) == ("2024-01-21", 90)
    rules = summary["rules"]
    assert rules["highest_incidence"]["coverage"] == {"b": 0.5}
    assert rules["most_cases"]["coverage"] == rules["recent_incidence"]["coverage"] == {"c": 0.25}
    assert [rule["gain"] for rule in rules.values()] == approx([200 / 7, 35, 30, 35])
    assert summary["curve"]["chosen"][4] == approx(50)
    assert rules["evenly"]["gain_upper_90"] == approx(60 - 200 / 7 + 0.08 * 200 / 7)
    assert verdicts(summary)[0].endswith("rule of thumb, evenly by population: a gain of 133.3%.")
    assert not summary["warnings"] and summary["notes"] == [
        "The fit stands on what was known on 2024-01-21.",
        "Dry.",
        "The rules rank by the cases reported up to 2024-01-21.",
    ]
    assert placed.bar == sorted(placed.bar) and placed.bar[-1] == (90, 100)


def test_the_notes_have_those_of_the_placings_own_run(placed):
    notes = placed([[50, 20, 40]] * 2, plan_notes=("Doses went unused.",)).summary["notes"]
    assert notes[1:3] == ["Dry.", "Doses went unused."]


def test_a_placing_that_loses_on_the_scoring_draws_is_kept_and_says_so(placed):
    found = placed([[50, 20, 40], [10, 60, 40]])
    assert found.rows[0]["region"] == "a" and found.summary["cases_averted"] == 10
    assert found.summary["rules"]["highest_incidence"]["gain"] == -20
    assert verdicts(found.summary)[0].endswith("as good as this placing: highest incidence first.")


def test_a_gain_that_some_draws_deny_is_not_counted_on(placed):
    summary = placed([[50, 20, 40], [90, 20, 40], [50, 20, 40], [10, 60, 40]]).summary
    assert verdicts(summary) == [
        "A rule of thumb may be as good as this placing: highest incidence first.",
        "The placing's gain over it, 30 (90% interval: -22 to 81), is too uncertain to count on.",
    ]


def test_a_rule_that_wins_the_choosing_draws_on_the_mesh_is_given(placed):
    found = placed([[50, 20, 40]] * 2, on_mesh=[[10, 60, 40], [50, 20, 40]])
    assert (found.rows[0]["region"], found.rows[0]["coverage"]) == ("b", 0.5)
    assert found.summary["cases_averted"] == 10
    assert "nothing better than a rule" in found.summary["notes"][-1]
    assert verdicts(found.summary)[-1].endswith("the list is a rule's: most cases first.")


def test_a_budget_of_people_is_not_money(placed):
    def words(plan):
        found = placed([[50, 20, 40]] * 2, plans={"clean-up": plan})
        return " ".join([*dict(headline(found)).values(), *ranked_list(found)[0]]), found.summary

    said, summary = words(CLEAN_UP)
    assert "people reached" in said and "spent" not in said and "Cost" not in said
    said, summary = words([CLEAN_UP | {"cost": 1}, CLEAN_UP])
    assert "spent" in said and "reached" not in said and "count as free" in summary["notes"][-1]


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"cases": 49}, "Too few cases for a verdict: the fit rests on 49"),
        ({"reported": {"a": 49}}, "too few cases by region"),
        ({"reported": None}, "too few cases by region"),
        ({"cases": 50, "reported": {"a": 20, "c": 30}}, None),
        ({"reported": None, "exposure": {"a": 2}}, None),
    ],
)
def test_few_cases_carry_no_verdict(placed, changes, warning):
    summary = placed([[50, 20, 40]] * 2, fitted=FIT | changes).summary
    assert ("too few" in verdicts(summary)[0]) == bool(warning)
    assert [warning in text for text in summary["warnings"]] == [True] * bool(warning)
    assert summary["notes"][: bool(warning)] == summary["warnings"]


def test_an_unfitted_town_is_warned_only_if_its_regions_are_alike(placed):
    def summary(**sections):
        return placed([[50, 20, 40]], fitted=None, draws={}, **sections).summary

    plain = summary()
    assert not plain["warnings"] and plain["as_of"] is None and "to_come" not in plain
    assert plain["counted"] == "averted"
    alike = summary(model="host_vector", mosquito_movement="follow_people", initial={})
    assert "Nothing in this scenario tells" in alike["warnings"][0] and not alike["too_few_cases"]


def test_a_plan_from_before_the_as_of_day_is_warned_of(placed):
    plans = {"clean-up": CLEAN_UP | {"start": "2024-01-20"}}
    summary = placed([[50, 20, 40]] * 2, plans=plans).summary
    assert summary["warnings"][0].startswith("clean-up: a measure starts before 2024-01-21")
    assert "to_come" not in summary


@pytest.mark.parametrize(
    ("fitted", "column", "day", "source"),
    [
        (None, "cumulative_infections", 60, "nobody would know in advance"),
        ({"reporting": 0.5, "until": date(2024, 1, 13)}, "cumulative_cases", 12, "2024-01-13"),
    ],
)
def test_without_reported_cases_the_rules_take_the_models(town, fitted, column, day, source):
    path = in_a_row(town, [100, 200, 400], fitted=fitted)
    rules = rules_for(prepare(path, ()))
    totals = run(path).totals
    assert rules.cases == approx([totals[name][column][day] for name in "abc"])
    assert rules.recent is None and source in rules.source
