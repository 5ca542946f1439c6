"""Crews against arithmetic: who is treated when, what that does, and how it wears off."""

from collections import Counter
from datetime import date
from math import pi

import numpy as np
import pytest
from conftest import read_csv, totals_of
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from msirv_fenicsx import InputError, Simulation, run
from msirv_fenicsx.measures.visits import Rounds
from msirv_fenicsx.scenario.interventions import of_its_kind
from msirv_fenicsx.scenario.plans import Plan

MONDAY = date(2024, 1, 1)
FOG = {"kind": "spraying", "kill": 0.5, "half_life": 0.5}
REMOVAL = {"kind": "container_removal", "share": 0.6}


@pytest.fixture
def worked(town, tmp_path):
    """Run a measure where each half has 1,000 premises, and its mosquitoes stay there."""

    def work(measure, days=30, people=2800, **keys):
        path = town(
            "host_vector",
            time={"start": "2024-01-01", "days": days},
            regions={"default": {"population": people}},
            parameters={"sheltered": 0, "alpha_m": 0} | keys.pop("parameters", {}),
            interventions=[measure],
            output={"figures": False},
            **keys,
        )
        found = run(path, out=tmp_path / "out")
        rounds = tmp_path / "out/rounds.csv"
        rows = read_csv(rounds) if rounds.exists() else []
        visits = [(row["date"][5:], row["region"], float(row["premises"])) for row in rows]
        return found.totals, visits

    return work


def test_crews_take_the_regions_in_turn_and_rest_at_the_weekend(worked):
    crews = {"count": 2, "premises_a_day": 150, "order": ["east", "west"]}
    totals, visits = worked(FOG | {"crews": crews})
    assert visits == [
        *((f"01-0{day}", "east", 300) for day in (1, 2, 3)),
        ("01-04", "west", 200),
        ("01-04", "east", 100),
        ("01-05", "west", 300),
        ("01-08", "west", 300),
        ("01-09", "west", 200),
    ]
    west, east = (totals[name]["Ms"] / totals[name]["Ms"][0] for name in ("west", "east"))
    assert east[3] < 0.75
    assert west[3] > 0.97  # But for the nodes on the border.
    assert west[5] < 0.85


def test_a_round_that_outlasts_every_delays_the_next_and_end_stops_it(worked):
    slow = FOG | {"every": 7, "end": "2024-01-17", "crews": {"count": 1, "premises_a_day": 200}}
    _, visits = worked(slow)
    assert [day for day, region, _ in visits if region == "west"] == [
        *(f"01-0{day}" for day in range(1, 6)),
        *(f"01-{day}" for day in (15, 16, 17)),
    ]
    _, visits = worked(slow | {"crews": {"count": 10, "premises_a_day": 200, "days_a_week": 7}})
    assert Counter(day for day, _, _ in visits) == {"01-01": 2, "01-08": 2, "01-15": 2}


def test_crews_enough_for_one_day_give_what_no_crews_do(worked):
    weekly = FOG | {"every": 7, "coverage": {"west": 1, "east": 0.4}}
    at_once, _ = worked(weekly)
    by_crews, _ = worked(weekly | {"crews": {"count": 100, "premises_a_day": 100}})
    for region in "west", "east":
        assert by_crews[region]["Ms"] == approx(at_once[region]["Ms"], rel=2e-3)


def strengths(town, measure, days):
    """The share of the breeding sites that is gone, at noon of each day."""
    path = town("host_vector", regions={"default": {"population": 2800}}, interventions=[measure])
    with Simulation(path) as simulation:
        schedule = simulation._totals.season.schedule
        noons = np.arange(days) + 0.5
        return np.array(
            [1 - schedule.coefficients(t - 1e-3, t + 1e-3)["habitat"][0] for t in noons]
        )


def test_breeding_sites_come_back_and_a_second_visit_does_not_add_to_the_first(town):
    crews = {"count": 1, "premises_a_day": 500, "days_a_week": 7, "order": ["west"]}
    gone = strengths(town, REMOVAL | {"half_life": 10, "every": 20, "crews": crews}, 40)
    ages = np.arange(20) + 0.5
    halves = 2 ** (-ages / 10) + np.r_[0, 2 ** (-ages[:-1] / 10)]
    assert gone[:20] == approx(0.6 * halves / 2, rel=1e-6)
    assert gone[21:] == approx(gone[1:20], rel=1e-6)
    assert gone[0] < gone[20] < 0.6


def test_a_residual_spray_fades_and_a_new_coat_replaces_it(town):
    coat = of_its_kind({"kind": "spraying", "rate": 0.2, "half_life": 10, "every": 20})
    assert [coat.mean(MONDAY, t, t + 1e-6) for t in (0, 10, 20)] == approx([0.2, 0.1, 0.2], 1e-6)


@given(
    st.lists(st.floats(0, 1e4), min_size=1, max_size=5),
    st.floats(1, 5e3),
    st.integers(1, 7),
    st.integers(1, 20),
)
def test_no_day_exceeds_the_crews_and_no_region_its_rounds(premises, output, days_a_week, every):
    crews = {"count": 1, "premises_a_day": output, "days_a_week": days_a_week}
    measure = of_its_kind(FOG | {"every": every, "crews": crews})
    rounds = Rounds(measure, MONDAY, np.array([premises]), np.arange(len(premises)), output)
    days = np.concatenate([rounds.on(day) for day in range(40)])
    due = 1 + np.arange(40) // every
    assert days.min() >= 0 and days.sum(axis=1).max() <= output + 1e-6
    assert np.all(days.cumsum(axis=0) <= np.outer(due, premises) + 1e-6)
    assert days[0].sum() == approx(min(output, sum(premises)), abs=1e-6)


@pytest.mark.parametrize(("order", "first"), [("expected_cases", "east"), ("recent_cases", "west")])
def test_a_rule_ranks_by_the_cases_to_come_or_by_those_before(worked, order, first):
    importation = {"west": {"default": 1e-3, "2024-01-15": 0}, "east": {"2024-01-29": 1e-2}}
    measure = FOG | {"start": "2024-01-29", "crews": {"count": 1, "premises_a_day": 10}}
    measure["crews"]["order"] = order
    _, visits = worked(measure, 60, parameters={"importation": importation}, initial={})
    assert {region for _, region, _ in visits} == {first}


BLOCKING = FOG | {"around_cases": 0.02, "delay": 3, "start": "2024-01-15"}
STEADY = {"parameters": {"importation": {"west": 1e-4}, "capacity": 0, "alpha_h": 0}, "initial": {}}


def test_blocking_treats_a_disc_for_each_case_after_the_delay(worked):
    crews = {"count": 100, "days_a_week": 7}
    totals, visits = worked(BLOCKING | {"crews": crews}, 20, 28_000, **STEADY)
    west = totals["west"]
    onsets = np.diff(west["I"] + west["R"])
    a_disc = pi * 0.02**2 * 10_000 / 2
    treated = [premises for _, region, premises in visits if region == "west"]
    assert treated == approx(0.1 * onsets[11:17] * a_disc, abs=0.006)


def test_blocking_stops_where_the_crews_run_out(worked):
    crews = {"count": 1, "premises_a_day": 5}
    _, visits = worked(BLOCKING | {"around_cases": 0.15, "crews": crews}, 30, 28_000, **STEADY)
    by_day = Counter()
    for day, _, premises in visits:
        by_day[day] += premises
    assert len(by_day) == 12 and [*by_day.values()] == approx([5] * 12, abs=0.011)


def test_a_resumed_run_and_one_on_two_ranks_do_the_same_work(town, msirv, tmp_path):
    measures = [
        BLOCKING | {"around_cases": 0.15, "crews": 1},
        REMOVAL | {"crews": 3, "near": [1, 0.5], "radius": 1.5},
    ]
    path = town("host_vector", interventions=measures, output={"checkpoint": 0, "figures": False})

    def interrupt(day, _):
        if day == 25:
            raise KeyboardInterrupt

    run(path, out=tmp_path / "whole")
    with pytest.raises(KeyboardInterrupt):
        run(path, out=tmp_path / "resumed", progress=interrupt)
    msirv("run", path, "--out", "resumed", "--resume", ranks=2)
    assert totals_of(tmp_path / "resumed") == approx(totals_of(tmp_path / "whole"), 1e-5, 1e-6)
    whole, resumed = (read_csv(tmp_path / name / "rounds.csv") for name in ("whole", "resumed"))
    assert [float(row["premises"]) for row in resumed] == approx(
        [float(row["premises"]) for row in whole], abs=0.011
    )


@pytest.mark.parametrize(
    ("sweep", "found"), [({"method": ["indoor_ulv"]}, (2, 150)), ({"crews": [5]}, (5, 2000))]
)
def test_a_sweep_keeps_the_crews_other_keys_and_their_methods_output(sweep, found):
    fog = {"method": "outdoor_ulv", "crews": {"count": 2, "days_a_week": 6}}
    ((measure,),) = Plan(interventions=fog, sweep=sweep).variants().values()
    assert (measure.crews.count, measure.crews.output, measure.crews.days_a_week) == (*found, 6)


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        (FOG | {"crews": 0}, "crews.count"),
        (FOG | {"crews": {"count": 1, "order": "recent"}}, "expected_cases, recent_cases"),
        (FOG | {"crews": {"count": 1, "order": ["wets"]}}, "no region 'wets'"),
        (FOG | {"crews": {"count": 1, "order": ["west", "West"]}}, "named twice"),
        (FOG | {"regions": "west", "crews": {"count": 1, "order": ["east"]}}, "not in its place"),
        (FOG | {"around_cases": 0.15}, "add `crews`"),
        (FOG | {"around_cases": 150, "crews": 1}, "in km"),
        (FOG | {"rate": 0.1}, "either `kill`"),
        (FOG | {"cost_per": "premises"}, "add `cost`"),
        (REMOVAL | {"half_life": 30}, "goes with `crews`"),
        ({"kind": "vaccination", "rate": 0.1, "crews": 3}, "not vaccination"),
    ],
)
def test_a_mistake_names_its_mend(town, measure, message):
    with pytest.raises(InputError, match=message):
        run(town("host_vector", interventions=[measure]))
