"""Many draws on patches, corrected to the mesh."""

import numpy as np
import pytest
from pytest import approx
from stated import CLEAN_UP, alone, in_a_row, runs_of

from msirv_fenicsx import InputError, compare, run, target
from msirv_fenicsx.fitted.draws import stored_draws
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.plans import anchors, ensemble
from msirv_fenicsx.plans.anchors import anchors_among, corrected_to_mesh
from msirv_fenicsx.plans.ensemble import run_all
from msirv_fenicsx.plans.outcomes import Planned
from msirv_fenicsx.simulation import resolution

SIZES = np.array([5.0, 1, 9, 3, 7, 2, 8, 4, 6])[:, None]
ANCHORS = np.array([5, 0, 6])


def corrected(rough, exact):
    """Each is the cases without the plan, and those averted, by draw and region."""
    on_patches = [runs_of(rough[0], 10), runs_of(rough[0] - rough[1], 10)]
    on_mesh = [runs_of(cases[ANCHORS], 11) for cases in (exact[0], exact[0] - exact[1])]
    return corrected_to_mesh(on_patches, on_mesh, ANCHORS)


def test_the_anchors_are_the_middles_of_the_thirds():
    assert list(anchors_among(runs_of(SIZES))) == list(ANCHORS)


def test_an_error_in_proportion_is_taken_out_whole():
    rough = 10 + SIZES * [100, 200], SIZES**2 * [4, 1]
    exact = 11 + SIZES * [120, 190], SIZES**2 * [3, -1]
    nothing, plan = corrected(rough, exact)
    assert nothing.cases == approx(exact[0]) and plan.past == approx(np.full((9, 2), 11))
    assert plan.averted(nothing).cases == approx(exact[1])
    assert plan.averted(nothing).infections == approx(10 * exact[1])
    assert nothing.by_period[:, 0] == approx(exact[0], 0.01)


def test_where_the_patches_avert_nothing_the_correction_adds_nothing():
    averted = (SIZES > 1) * [4.0, 1]
    nothing, plan = corrected(
        (10 + SIZES * [99, 99], averted), (11 + SIZES * [99, 99], 2 * averted)
    )
    assert plan.averted(nothing).totals == approx(10 * (SIZES > 1).ravel())


@pytest.mark.parametrize(
    ("by_anchor", "agrees"),
    [([70, 100, 130], True), ([50, 100, 150], False), ([0, 0, 1], False), ([0, 0, 0.2], True)],
)
def test_patches_that_still_miss_the_anchors_are_given_up(by_anchor, agrees):
    untreated = np.full((9, 2), 200.0)
    averted = np.zeros((9, 2))
    averted[ANCHORS, 0] = by_anchor
    found = corrected((untreated, 0 * averted + [50, 0]), (untreated, averted))
    assert (found is not None) is agrees


@pytest.fixture
def fitted(town):
    """Three regions, ten draws, and a fit as of day 20."""
    return in_a_row(
        town,
        [3000, 1000, 2000],
        model="host_vector",
        time={"start": "2024-01-01", "days": 63, "step": 1},
        mosquito_movement="follow_people",
        parameters={"importation": 1e-4},
        initial={},
        fitted={"reporting": 0.2, "as_of": "2024-01-21", "exposure": {"a": 2}},
        draws={"capacity": np.linspace(1, 4, 10).tolist()},
    )


def test_corrected_patches_give_what_the_mesh_does(fitted, monkeypatch):
    problem = prepare(fitted, {"plans.clean-up": CLEAN_UP | {"regions": "a"}})
    draws = stored_draws(problem.scenario, problem.town)

    def both():
        bar = []
        plans = [problem, problem.with_plan("clean-up")]
        return *run_all(plans, draws, (), lambda *at: bar.append(at)), bar

    exact_nothing, exact_plan, bar = both()
    assert bar == [(k, 20) for k in range(1, 21)]
    monkeypatch.setattr(resolution, "QUICK", 1e6)
    assert both()[1].cases == approx(exact_plan.cases, 1e-4)  # Each node is a patch.
    monkeypatch.setattr(resolution, "SMALL_MESH", 0)
    nothing, plan, bar = both()
    assert bar == [(k, 8) for k in range(1, 9)]
    monkeypatch.setattr(anchors, "MOST_MISFIT", 0)
    assert np.array_equal(both()[1].cases, exact_plan.cases)
    assert plan.averted(nothing).totals == approx(exact_plan.averted(exact_nothing).totals, 0.05)
    for name in "infections", "cases", "past", "by_period", "infectious":
        assert getattr(plan, name) == approx(getattr(exact_plan, name), 0.05)
    assert plan.infection_density == approx(exact_plan.infection_density, 0.1)
    assert plan.past == approx(nothing.past)

    totals = run(fitted, {"draws": {}, "parameters.capacity": 4}).totals
    cases = np.transpose([totals[name]["cumulative_cases"] for name in "abc"])
    assert exact_nothing.to_come[-1] == approx(cases[-1] - cases[20])
    assert exact_nothing.by_period[-1] == approx(np.diff(cases[6::7], axis=0))
    assert exact_nothing.infectious[-1] == approx(totals["all"]["I"])


LATE = {"start": "2024-01-25"}
DOSES = {"kind": "vaccination", "doses": 900, "end": "2024-02-20"}


@pytest.mark.parametrize(
    ("keys", "day"),
    [
        ({}, 24),
        ({"time.step": 1.75}, 21),
        ({"commuting": {"away": 0.3, "distance": 5}}, 24),
        ({"interventions": [DOSES | {"start": "2024-01-11"}]}, 10),
        ({"interventions": [CLEAN_UP | {"start": "2024-01-11"}]}, 24),
        ({"fitted.exposure": {}}, 24),  # Doing nothing is then one patch.
        ({"plans.doses": DOSES}, 0),
    ],
)
@pytest.mark.parametrize("count", [2, 10], ids=["mesh", "patches"])
def test_plans_that_share_their_past_end_as_whole_runs_do(fitted, monkeypatch, keys, day, count):
    plans = {"clean-up": CLEAN_UP | LATE | {"regions": "a"}, "doses": DOSES | LATE}
    problem = prepare(fitted, {"plans": plans, "time.days": 56} | keys)
    problems = [problem, *map(problem.with_plan, plans)]
    draws = stored_draws(problem.scenario, problem.town)[:count]
    assert ensemble._parting_day(problems) == day
    monkeypatch.setattr(resolution, "QUICK", 0)
    shared = run_all(problems, draws, (), lambda *_: None)
    monkeypatch.setattr(ensemble, "_parting_day", lambda _: 0)
    for ours, whole in zip(shared, run_all(problems, draws, (), lambda *_: None), strict=True):
        assert ours.notes == whole.notes
        for name in "cases", "past", "by_period", "infectious", "doses", "infection_density":
            assert getattr(ours, name) == approx(getattr(whole, name), 1e-5)


def test_anchors_at_a_longer_step_give_what_the_scenarios_own_does(fitted, monkeypatch):
    problem = prepare(fitted, {"time.step": 0.5})
    problems = [problem, problem.with_plan("clean-up")]
    draws = stored_draws(problem.scenario, problem.town)
    exact_nothing, exact = run_all(problems, draws[-2:], (), lambda *_: None)
    monkeypatch.setattr(resolution, "QUICK", 0)
    nothing, plan = run_all(problems, draws, (), lambda *_: None)
    assert plan.averted(nothing).totals[-2:] == approx(exact.averted(exact_nothing).totals, 0.005)


@pytest.mark.parametrize(("dates", "parting"), [({}, 14), (LATE, 21)])
def test_each_coverage_runs_under_each_of_the_draws(fitted, dates, parting):
    plans = {"plans.clean-up": CLEAN_UP | dates}
    problem = prepare(fitted, plans)
    planned = Planned(problem, problem.scenario.plan("clean-up"))
    cases = planned.run(alone(planned), np.array([9, 0]), np.array([[0.0, 0, 0], [1, 1, 1]]))
    for capacity, by_coverage in zip((4, 1), cases.sum(axis=2), strict=True):
        single = plans | {"draws": {}, "parameters.capacity": capacity}
        totals = (run(fitted, single, plan=plan).totals["all"] for plan in (None, "clean-up"))
        so_far = np.array([each["cumulative_cases"] for each in totals])
        assert by_coverage == approx(so_far[:, -1] - so_far[:, parting], 0.1)


def test_in_a_town_that_is_one_patch_the_infections_follow_the_people(fitted):
    problem = prepare(fitted, {"fitted.exposure": {}})
    draws = stored_draws(problem.scenario, problem.town)
    bar = []
    (runs,) = run_all([problem], draws, (), lambda *at: bar.append(at))
    assert bar == [(1, 1)]
    assert runs.infection_density @ problem.town.areas == approx(runs.infections.sum() / 10)


def test_a_draw_that_cannot_be_is_refused(fitted, monkeypatch):
    monkeypatch.setattr(resolution, "QUICK", 0)
    with pytest.raises(InputError, match="more people per km²"):
        compare(fitted, {"draws.initial_I": [0.1] * 9 + [1e6]})
    with pytest.raises(InputError, match="more people per km²"):
        target(fitted, {"draws.initial_I": [1e6] + [0.1] * 9}, plan="clean-up", budget=1000)
