"""The placing of a budget, against grids of single runs."""

import json
import signal
import subprocess
import time
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from conftest import command, read_csv, strip
from pytest import approx
from stated import alone

from msirv_fenicsx import InputError, compare, run, target
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.plans.outcomes import Outcomes, Planned

PEOPLE = {"north": 6000, "=centre": 3000, "south": 9000}
MEASURES = {
    "share": {"kind": "container_removal", "share": 0.9},
    "kill": {"kind": "spraying", "kill": 0.8, "every": 10},
    "rate": {"kind": "larvicide", "rate": 2.0},
    "doses": {"kind": "vaccination", "doses": 14_000, "end": "2024-01-25"},
    "daily": {"kind": "vaccination", "rate": 0.05, "end": "2024-02-10"},
}


@pytest.fixture
def three(town, request):
    mesh = strip(getattr(request, "param", 6), 9, 3)
    regions = (mesh.points[mesh.cells, 0].mean(axis=1) // 3).astype(int)
    return town(
        "host_vector",
        replace(mesh, cell_region=regions, regions=tuple(PEOPLE)),
        time={"start": "2024-01-01", "days": 120, "step": 1},
        regions={name: {"population": n} for name, n in PEOPLE.items()},
        parameters={"capacity": {"north": 3.5, "=centre": 5, "south": 2}, "importation": 1e-5},
        initial={},
        plans=MEASURES,
    )


def by_hand(measure, coverage):
    """A measure for each region, at its own strength."""
    key = next(key for key in ("share", "kill", "rate", "doses") if key in measure)
    return [
        measure | {"regions": name, key: measure[key] * c * (n / 18_000 if key == "doses" else 1)}
        for (name, n), c in zip(PEOPLE.items(), coverage, strict=True)
    ]


def infections(path, measures):
    return run(path, {"interventions": measures}).summary["infections"]


@pytest.mark.parametrize("plan", MEASURES)
def test_it_averts_what_the_best_of_a_grid_does(three, plan):
    costs = np.array([*PEOPLE.values()]) * (14 / 18 if plan == "doses" else 1)
    budget = 0.3 * costs.sum()
    nothing = infections(three, [])
    grid = [
        (a, b, (budget - costs[:2] @ (a, b)) / costs[2])
        for a, b in product(np.linspace(0, 1, 6), repeat=2)
    ]
    grid = [c for c in grid if c[2] >= 0] + [
        ((budget - b * costs[1]) / costs[0], b, 0) for b in (0, 0.5, 1)
    ]
    best = max(nothing - infections(three, by_hand(MEASURES[plan], c)) for c in grid)

    found = target(three, plan=plan, budget=budget)
    rows = {row["region"]: row for row in found.rows}
    coverage = [rows[name]["coverage"] for name in PEOPLE]
    ours = nothing - infections(three, by_hand(MEASURES[plan], coverage))
    assert ours >= 0.98 * best and coverage @ costs <= budget * (1 + 1e-9)
    assert [rows[name]["cost"] for name in PEOPLE] == approx(coverage * costs)
    assert found.summary["averted"] == approx(ours, 2e-2)
    assert all(rule["gain"] >= 0 for rule in found.summary["rules"].values())


@pytest.mark.parametrize("plan", MEASURES)
@pytest.mark.parametrize("three", [36], indirect=True)  # A fine mesh, whose borders blend little.
def test_slopes_agree_with_differences_of_single_runs(three, plan):
    problem = prepare(three, ())
    at = np.array([0.3, 0.7, 0.1])
    planned = Planned(problem, problem.scenario.plans[plan].interventions)
    outcomes = Outcomes(planned, alone(planned), np.arange(1))

    def differences(left):
        return [(left(at + step) - left(at - step)) / 0.04 for step in 0.02 * np.eye(3)]

    slopes = outcomes.slopes(at)
    assert slopes == approx(differences(lambda c: outcomes.totals(c[None])[0]), 1e-2)
    single = differences(lambda c: infections(three, by_hand(MEASURES[plan], c)))
    assert (
        abs(slopes - single).max() < 0.15 * abs(slopes).max()
    )  # A patch is well mixed, and a region of the mesh is not.


def test_a_fitted_town_under_mpirun_is_scored_on_other_draws(three, msirv, opened, tmp_path):
    draws = {"field_mortality": [0.05, 0.06, 0.07, 0.08, 0.09, 0.1], "reporting": [0.1, 0.2] * 3}
    overrides = [f"--set=draws={json.dumps(draws)}", "--set=plans.share.cost=2.5"]
    msirv(
        "target", three, *overrides, "--plan", "SHARE", "--budget", "12000", "--out", "o", ranks=2
    )
    summary = json.loads((tmp_path / "o/target.json").read_text())
    rows = read_csv(tmp_path / "o/target.csv")
    assert list(rows[0])[:3] == ["region", "coverage", "cost"] and "'=centre" in {
        r["region"] for r in rows
    }
    assert sum(float(row["cost"]) for row in rows) == approx(12_000, 1e-4)
    assert not {*summary["draws"]["choosing"]} & {*summary["draws"]["scoring"]}

    def averted(k):
        one = {"draws": {name: [values[k]] for name, values in draws.items()}}
        return compare(tmp_path / "o/target.yaml", one).rows[1]

    scored = [averted(k) for k in summary["draws"]["scoring"]]
    assert summary["cases_averted"] == approx(
        np.mean([row["cases_averted"] for row in scored]), 1e-6
    )
    assert scored[0]["cost"] == approx(12_000, 1e-4)
    page = opened(tmp_path / "o")
    assert page.locator("h2").first.inner_text() == "Where to go" and "status" not in rows[0]
    assert "reported cases averted (90% interval" in page.inner_text(".numbers")
    assert page.locator(
        "tr[data-region]"
    ).count() == 3 and "It costs 2.5 a resident." in page.inner_text("main")


def test_no_budget_and_a_whole_one(three):
    none, whole = (target(three, plan="share", budget=budget) for budget in (0, 1e6))
    assert {row["coverage"] for row in none.rows} == {0} and none.summary["averted"] == 0
    assert {row["coverage"] for row in whole.rows} == {1} and whole.summary["cost"] == 18_000
    assert whole.summary["averted"] == approx(
        infections(three, []) - infections(three, [MEASURES["share"]])
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": -1}, "cannot be negative"),
        ({"budget": "12.500"}, "Write 12500"),
        ({"budget": "plenty"}, "not a finite number"),
        ({"plan": "dose"}, "Did you mean 'doses'"),
        ({"overrides": {"plans": {}}}, "no plan 'share'. Add it"),
        ({"overrides": {"plans.share.coverage": {"west": 1}}}, "no region 'west'"),
    ],
)
def test_what_cannot_be_placed(three, options, message):
    with pytest.raises(InputError, match=message):
        target(three, **{"plan": "share", "budget": 10} | options)


def test_a_town_of_one_region():
    overrides = {
        "regions": {"town": {"population": 1000}},
        "domain.mesh_size": 6,
        "plans": MEASURES,
    }
    with pytest.raises(InputError, match=r"one region.*region_field"):
        target("seropedica-climate", overrides, plan="share", budget=10)


def test_an_interruption_keeps_the_best_placing(three, tmp_path):
    words = command(
        "target", three, "--plan", "kill", "--budget", 5000, "--set", "time.days=3000", "--out", "o"
    )
    job = subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.PIPE, text=True)
    while not (tmp_path / "o/target.csv").exists() and job.poll() is None:
        time.sleep(0.02)
    job.send_signal(signal.SIGINT)
    assert "target.csv" in job.communicate(timeout=60)[1] and job.returncode == 130
    rows = read_csv(tmp_path / "o/target.csv")
    assert sum(float(row["cost"]) for row in rows) == approx(5000)
    assert {row["status"] for row in rows} == {"unfinished search"}
    assert compare(tmp_path / "o/target.yaml", {"time.days": 60}).rows[1]["averted"] > 0


def test_compare_prices_residents_and_doses(three):
    plans = {
        "disc": MEASURES["share"] | {"near": [4.5, 1.5], "radius": 9, "cost": 2},
        "half": [
            MEASURES["kill"] | {"coverage": {"south": 0.5}, "cost": 3},
            MEASURES["doses"] | {"cost": 10},
        ],
        "unpriced": MEASURES["rate"],
    }
    rows = compare(three, {"plans": plans}).rows
    assert [row["cost"] for row in rows] == approx([0, 36_000, 153_500, None])
    assert rows[1]["cost_per_case_averted"] == approx(36_000 / rows[1]["averted"])
