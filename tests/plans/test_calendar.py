"""The adjoint's slopes against runs, and the crews' calendar against every schedule."""

from collections import Counter
from datetime import date, timedelta
from itertools import product

import numpy as np
import pytest
import yaml
from conftest import read_csv
from pytest import approx
from stated import alone, in_a_row

from msirv_fenicsx import InputError, compare, run, target
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.plans.outcomes import Outcomes, Planned

MONDAY = date(2024, 1, 8)
START = {"start": str(MONDAY)}
FOUR_WEEKS = {**START, "end": "2024-02-04"}
FOG = {"kind": "spraying", "kill": 0.6, "every": 7, **FOUR_WEEKS}
REMOVAL = {"kind": "container_removal", "share": 0.6, **FOUR_WEEKS}


@pytest.fixture
def three(town):
    """Regions of 1,000 premises each, whose outbreaks come at different times."""

    def write(plan, **sections):
        importation = {
            "a": {"default": 2e-3, "2024-01-04": 0},
            "b": {"2024-01-08": 1e-3},
            "c": 2e-4,
        }
        return in_a_row(
            town,
            [2800] * 3,
            **{
                "model": "host_vector",
                "weather": {"temperature": 28},
                "time": {"start": "2024-01-01", "days": 70, "step": 1},
                "initial": {},
                "parameters": {"importation": importation, "capacity": {"a": 2, "b": 3, "c": 4}},
                "plans": {"p": plan},
                "output": {"figures": False},
            }
            | sections,
        )

    return write


@pytest.mark.parametrize(
    ("plan", "within"),
    [
        ([FOG, REMOVAL, REMOVAL | {"share": 0.3, "regions": ["a", "c"]}], 0.01),
        ({"method": "community_clean_up", **START}, 0.01),
        ({"kind": "vaccination", "rate": 0.01, **START}, 0.01),
        ({"kind": "vaccination", "doses": 3000, **FOUR_WEEKS}, 0.01),
        (FOG | {"crews": {"count": 1, "premises_a_day": 700}}, 0.1),
    ],
    ids=["three measures", "shelter and trips", "a rate", "doses", "crews"],
)
def test_slopes_by_coverage_are_those_of_runs(three, plan, within):
    problem = prepare(three(plan), ())
    planned = Planned.dispatched(problem, problem.scenario.plan("p"), "p")
    outcomes = Outcomes(planned, alone(planned), np.arange(min(len(planned.draws), 6)))
    coverage = np.array([0.3, 0.53, 0.78])
    above, below = (outcomes.totals(coverage + h * np.eye(3)) for h in (0.02, -0.02))
    assert outcomes.slopes(coverage) == approx((above - below) / 0.04, rel=within)


def one_crew(order, output=200, **keys):
    return {"count": 1, "premises_a_day": output, "order": order, **keys}


def by_week(regions):
    days = (MONDAY + timedelta(7 * week + day) for week in range(4) for day in range(5))
    return {str(day): {regions[k // 5]: 1} for k, day in enumerate(days)}


@pytest.mark.parametrize("measure", [FOG, REMOVAL | {"every": 7}], ids=["fog", "clean-up"])
def test_the_calendar_is_as_good_as_the_best_of_every_schedule(three, tmp_path, measure):
    path = three(measure | {"crews": one_crew("best")})
    target(path, out=tmp_path / "out", plan="p")

    problem = prepare(path, ())
    planned = Planned.dispatched(problem, problem.scenario.plan("p"), "p")
    outcomes = Outcomes(planned, alone(planned), np.arange(64, 80))  # These did not choose.
    calendars = np.zeros((83, 28, 3))
    for calendar, regions in zip(calendars[2:], product(range(3), repeat=4), strict=True):
        for week, region in enumerate(regions):
            calendar[7 * week : 7 * week + 5, region] = 1
    for row in read_csv(tmp_path / "out/rounds.csv"):
        day = (date.fromisoformat(row["date"]) - MONDAY).days
        calendars[1, day, "abc".index(row["region"])] = float(row["premises"]) / 200
    untreated, *cases = outcomes.totals(calendars)
    ours, *every_schedule = untreated - np.array(cases)
    assert ours > 0.98 * max(every_schedule) > np.median(every_schedule)


def test_a_calendar_is_workable_stored_and_scored_against_the_rules(three, tmp_path):
    crews = {"count": 3, "premises_a_day": 90, "order": "best", "days_a_week": 4}
    plan = FOG | {"every": 14, "crews": crews, "cost": 100, "cost_per": "crew_day"}
    path = three(plan)
    found = target(path, out=tmp_path / "out", plan="p", budget=4000)
    summary = found.summary
    stored = tmp_path / "out/target.yaml"
    calendar = yaml.safe_load(stored.read_text())["interventions"][0]["crews"]["calendar"]
    assert summary["cost"] == 100 * sum(sum(day.values()) for day in calendar.values()) == 4000
    assert summary["rules"].keys() == {"expected_cases", "recent_cases"}
    assert all(rule["gain"] > 0 for rule in summary["rules"].values())
    assert not {*summary["draws"]["choosing"]} & {*summary["draws"]["scoring"]}

    rounds = read_csv(tmp_path / "out/rounds.csv")
    weekly = Counter()
    for row in rounds:
        weekly[(date.fromisoformat(row["date"]) - MONDAY).days // 7, row["region"]] += float(
            row["premises"]
        )
    assert max(weekly[week, k] + weekly[week + 1, k] for week, k in [*weekly]) <= 1000.01
    run(stored, out=tmp_path / "run")
    again = read_csv(tmp_path / "run/rounds.csv")
    assert [[*row.values()][1:] for row in again] == [[*row.values()][1:] for row in rounds]
    assert "with the crews in each region" in (tmp_path / "out/report.html").read_text()


def test_a_calendar_does_what_rounds_do(three):
    by_order = FOG | {"end": "2024-01-28", "crews": one_crew(["b", "a", "c"])}
    calendar = dict([*by_week("bacc").items()][:15])
    by_calendar = by_order | {"crews": one_crew("best", calendar=calendar)}
    one, other = (
        run(three(plan), plan="p").summary["infections"] for plan in (by_order, by_calendar)
    )
    assert one == approx(other, rel=1e-9)


def test_until_target_has_chosen_the_crews_go_by_the_expected_cases(three):
    plans = {order: FOG | {"crews": one_crew(order)} for order in ("best", "expected_cases")}
    _, best, by_rule = compare(three(FOG, plans=plans)).rows
    assert best["averted"] == approx(by_rule["averted"])


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (FOG, "--budget is missing"),
        ([FOG | {"crews": one_crew("best")}, REMOVAL], "a plan of one measure"),
        (
            FOG | {"start": "2024-01-06", "end": "2024-01-07", "crews": one_crew("best")},
            "no working",
        ),
        (
            FOG | {"crews": one_crew("best", calendar={"2024-01-08": {"a": 2}})},
            "sends 2 crews of 1",
        ),
        (FOG | {"crews": one_crew("best", calendar={"2024-01-13": {"a": 1}})}, "no working day"),
        (FOG | {"crews": one_crew("best", calendar={"2024-01-01": {"a": 1}})}, "outside the dates"),
        (FOG | {"crews": one_crew("best", calendar={"2024-01-08": {"z": 1}})}, "no region 'z'"),
    ],
)
def test_a_mistake_names_its_mend(three, plan, message):
    with pytest.raises(InputError, match=message):
        target(three(plan), plan="p")
