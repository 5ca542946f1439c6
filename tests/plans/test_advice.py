"""How much a comparison says is known: shares, direct effects, evidence, crews and costs."""

import numpy as np
import pytest
from conftest import read_csv, strip
from pytest import approx
from scipy.special import logit

from msirv_fenicsx import InputError, compare, run, target
from msirv_fenicsx.measures.travellers import Travellers
from msirv_fenicsx.models.shelter import PARAMETER
from msirv_fenicsx.place.patches import Patches
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.plans.escape import POSTERIOR
from msirv_fenicsx.plans.uncertainty import draws_for
from msirv_fenicsx.report.verdict import verdict
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.schema import Scenario
from msirv_fenicsx.scenario.template import example_plans

START = {"start": "2024-01-08"}
FOG = {"method": "outdoor_ulv", **START, "every": 7, "end": "2024-02-04"}
CLEAN_UP = {"method": "community_clean_up", **START}
REMOVAL = {"kind": "container_removal", "share": 0.5}


@pytest.fixture
def city(town):
    """Two halves of 10,000 premises each."""

    def write(parameters=(), days=90, **sections):
        return town(
            **{"model": "host_vector", "weather": {"temperature": 28}} | sections,
            mesh=strip(2),
            mosquito_movement="follow_people",
            time={"start": "2024-01-01", "days": days, "step": 1},
            regions={"default": {"population": 28_000}},
            initial={},
            parameters={"importation": 1e-6, **dict(parameters)},
            output={"figures": False},
        )

    return write


@pytest.mark.parametrize("commuting", [None, {"away": 0.3, "distance": 2}], ids=["home", "trips"])
def test_the_direct_effect_is_the_fall_in_infectious_bites(city, commuting):
    """Half of the open sites go, and with them 30% of the mosquitoes."""
    parameters = {"sheltered": 0.4, "capacity": 4, "importation": 0, "initial_incidence": 1e-10}
    path = city(parameters, 150, plans={"p": REMOVAL}, commuting=commuting)
    nothing, plan = compare(path).rows
    assert plan["direct_share_averted"] == approx(0.3, abs=0.005)
    assert plan["share_averted"] == approx(plan["averted"] / nothing["infections"])
    assert plan["share_averted"] > 0.7


def test_the_direct_effect_is_of_the_treated_place_alone(town):
    """In this model nothing knocks on, so it is the share that is averted there."""
    plan = {"kind": "spraying", "kill": 0.5, "regions": ["west"]}
    path = town(plans={"p": plan}, parameters={"alpha_m": 0, "alpha_h": 0}, mesh=strip(64))
    treated, untreated = (run(path, plan=name).summary["regions"]["west"] for name in ("p", None))
    row = compare(path).rows[1]
    there = 1 - treated["infections"] / untreated["infections"]
    assert row["direct_share_averted"] == approx(there, rel=0.02)
    assert row["share_averted"] == approx(there / 2, rel=0.05)


def test_a_vaccines_direct_effect_is_its_efficacy_times_its_coverage(city):
    doses = {"kind": "vaccination", "doses": 28_000, "end": "2024-01-01"}
    row = compare(city({"efficacy": 0.6}, plans={"p": doses})).rows[1]
    assert row["direct_share_averted"] == approx(0.3, abs=0.005)
    assert (row["evidence"], row["ceiling"]) == ("a trial on cases", False)


def test_a_staffed_plan_leads_and_what_no_trial_bears_out_may_avert_nothing(city, tmp_path):
    plans = {
        "everywhere": FOG | {"cost": 0.5, "cost_per": "premises"},
        "a truck": FOG | {"crews": {"count": 1, "premises_a_day": 500}, "cost": 10},
        "agents": CLEAN_UP | {"crews": 100, "every": 30, "cost": 200, "cost_per": "crew_day"},
        "blocking": {"method": "case_blocking", **START, "crews": 1},
    }
    plans["a truck"]["cost_per"] = "crew-day"
    result = compare(city(plans=plans, currency="R$"), out=tmp_path / "out")
    _, everywhere, truck, agents, blocking = result.rows
    assert [row["evidence"] for row in result.rows[2:]] == [
        "a trial on mosquitoes only",
        "a trial on cases",
        "none",
    ]
    for row in everywhere, truck, blocking:
        assert row["share_averted_lower_90"] == approx(0, abs=1e-4)
    assert agents["share_averted_lower_90"] > 0.01
    assert truck["share_averted"] < everywhere["share_averted"] / 4

    assert (everywhere["ceiling"], everywhere["crews_needed"]) == (True, 20_000 / (5 * 2000))
    assert everywhere["cost"] == approx(4 * 20_000 * 0.5)
    assert (truck["premises"], truck["cost"]) == approx((20 * 500, 20 * 10))
    assert agents["cost"] == approx(3 * 20_000 / 22.5 * 200)
    said = verdict(result.rows)
    assert "The best value for money is a truck, at R$" in said
    assert "No trial has shown that a truck prevents cases" in said
    assert said.startswith("agents averts most") and said.endswith("only ceilings: everywhere.")

    rounds = read_csv(tmp_path / "out/rounds.csv")
    for row in truck, agents:
        visits = sum(float(each["premises"]) for each in rounds if each["plan"] == row["plan"])
        assert visits == approx(row["premises"])
    page = (tmp_path / "out/report.html").read_text()
    assert "Week of 2024-01-07: 2,500 premises" in page and "cluster within a region" in page


def test_a_ceiling_is_never_recommended(city):
    said = verdict(compare(city(plans={"a": REMOVAL, "b": REMOVAL | {"share": 0.2}})).rows)
    assert said.startswith("No plan has crews, so none is recommended. As a ceiling, a averts most")


def test_a_past_measures_figure_is_said_to_be_assumed(city):
    fitted = {"reporting": 0.1, "as_of": "2024-02-20", "cases": 500}
    said = verdict(compare(city(interventions=[REMOVAL], fitted=fitted)).rows)
    assert "assumed, not measured" in said and "msirv evaluate" in said


def drawn(path):
    problem = prepare(path, ())
    return draws_for(problem, problem.scenario.plan("p")).values


def test_shelter_and_trips_are_drawn_together_unless_stated_or_fitted(city):
    values = drawn(city(plans={"p": FOG}))
    logits = logit([values["sheltered"], values["away"]])
    assert np.median(values["sheltered"]) == approx(PARAMETER.default, abs=0.005)
    assert logits.std(axis=1) == approx(POSTERIOR.deviations, rel=0.05)
    assert np.corrcoef(logits)[0, 1] == approx(POSTERIOR.correlation, abs=0.05)

    assert "sheltered" not in drawn(city({"sheltered": 0.2}, plans={"p": FOG}))
    assert "away" not in drawn(city(plans={"p": FOG}, commuting={"away": 0.1, "distance": 2}))
    assert not {"sheltered", "away"} & {*drawn(city(plans={"p": REMOVAL}))}
    fitted = {"reporting": 0.1, "as_of": "2024-01-05"}
    past = city(plans={"p": FOG}, interventions=[REMOVAL], fitted=fitted)
    assert "sheltered" not in drawn(past)
    assert "sheltered" not in load(past, Scenario).parameters


def test_trips_move_a_part_of_a_measure_to_those_who_come_there(city):
    problem = prepare(city(), ())
    patches = Patches.of(problem.town, problem.scenario, by_region=True)
    travellers = Travellers(patches, patches.graph(2), np.array([0, 0.4]))
    leaving = 0.4 * np.exp(-1) / (1 + np.exp(-1))  # The halves' centres are 2 km apart.
    assert travellers.met(np.array([1.0, 0, 1, 0])) == approx([1, 0, 1 - leaving, leaving])


def test_a_placing_with_crews_has_their_rounds_and_their_cost(city, tmp_path):
    plan = CLEAN_UP | {"crews": 50, "cost": 2, "cost_per": "premises"}
    blocking = {"method": "case_blocking", "crews": 1}
    path = city({"capacity": {"west": 1, "east": 3}}, 50, plans={"p": plan, "b": blocking})
    found = target(path, out=tmp_path / "out", plan="p", budget=10_000)
    assert (found.rows[0]["region"], found.rows[0]["coverage"]) == ("east", approx(0.5))
    rounds = read_csv(tmp_path / "out/rounds.csv")
    assert {row["region"] for row in rounds} == {"east"}
    assert sum(float(row["premises"]) for row in rounds) == approx(5000)
    with pytest.raises(InputError, match="go to the cases"):
        target(path, plan="b", budget=1)


def test_the_example_crews_fit_the_towns_size():
    day = np.datetime64("2024-01-01").item()
    assert "count: 4," in example_plans(1_490_000, day, day)
    assert "count: 300," in example_plans(1_490_000, day, day)
    assert example_plans(3000, day, day).count("count: 1,") == 2
