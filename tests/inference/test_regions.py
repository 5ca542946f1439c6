"""A host–vector season whose transmission jumps in time and differs across the map."""

import json
from dataclasses import replace

import numpy as np
import pytest
import yaml
from conftest import read_csv, strip
from observed import weekly_onsets, write_cases, write_totals
from pytest import approx

from msirv_fenicsx import InputError, compare, fit, run
from msirv_fenicsx.mesh.msh import write_msh
from msirv_fenicsx.models.aedes import traits
from msirv_fenicsx.models.base import Names

PEOPLE = {"Água Fria": 40_000, "Bongi": 40_000, "Cabanga": 40_000, "Derby": 300}
JUMP = {"default": 3.2, "2024-03-17": 1.0}
TRUTH = {
    "capacity": {"default": JUMP, "Água Fria": {k: 1.5 * v for k, v in JUMP.items()}},
    "importation": 2e-5,
}
CLEAN_UP = {"kind": "container_removal", "start": "2024-02-04", "share": 0.3}


@pytest.fixture(scope="module")
def season(tmp_path_factory, sample_seed):
    """The folder of a fit to 18 of 22 weeks, the true expected cases by region, and R."""
    folder = tmp_path_factory.mktemp("season")
    mesh = strip(8, 8, 2)
    regions = (mesh.points[mesh.cells, 0].mean(axis=1) // 2).astype(int)
    write_msh(replace(mesh, cell_region=regions, regions=tuple(PEOPLE)), folder / "town.msh")
    scenario = {
        "model": "host_vector",
        "mosquito_movement": "follow_people",
        "time": {"start": "2024-01-07", "days": 168, "step": 1},
        "domain": {"mesh": "town.msh"},
        "regions": {name: {"population": n} for name, n in PEOPLE.items()},
        "weather": {"temperature": 27},
        "plans": {"clean-up": CLEAN_UP},
        "output": {"figures": False},
        # Cases cannot tell these from R, so they are stated, and R has one right answer.
        "parameters": {"importation": 2e-5},
        "fit": {"capacity": [0.2, 20], "immunity": [0.01, 0.05], "reporting": [0.45, 0.55]},
    }
    (folder / "town.yaml").write_text(yaml.safe_dump(scenario), "utf-8")
    totals = run(folder / "town.yaml", {"parameters": TRUTH}).totals
    rng = np.random.default_rng(sample_seed)
    true = {k: 0.5 * weekly_onsets(c) for k, c in totals.items()}
    t = Names(**traits(Names(temperature=27)))
    parts = [totals[name] for name in PEOPLE]
    mu = t.ageing + 0.07
    each = t.a**2 * t.b * t.c * t.PDR / ((t.PDR + mu) * mu * 0.2)
    numbers = [
        each * (c["Ms"] + c["Me"] + c["Mi"]) * c["S"] / n**2
        for c, n in zip(parts, PEOPLE.values(), strict=True)
    ]
    true["R"] = np.average(numbers, 0, [c["I"] + 1e-12 for c in parts])[3::7]
    counts = {name: rng.poisson(true[name].clip(0))[:22] for name in PEOPLE}
    counts["Derby"] = 3 * (np.arange(22) == 1)  # Far above the town's incidence at that time.
    write_cases(folder / "cases.csv", counts)
    fit(
        folder / "town.yaml",
        out=folder,
        cases=folder / "cases.csv",
        until="2024-05-11",
        seed=sample_seed,
    )
    return folder, true


def column(path, name, region=None):
    return np.array([float(row[name]) for row in read_csv(path) if row.get("region") == region])


def test_the_fit_follows_the_jump_and_its_band_widens_after_the_last_week(season):
    folder, true = season
    assert json.loads((folder / "fit.json").read_text("utf-8"))["converged"]
    pred = column(folder / "fit.csv", "pred", "all")
    assert abs(pred - true["all"][:22])[:18].sum() < 0.12 * true["all"][:18].sum()
    low, high = (column(folder / "reproduction.csv", end) for end in ("lower_90", "upper_90"))
    assert len(low) == 24 and len(column(folder / "outlook.csv", "pred", "all")) == 2
    # The drift is smooth, so it is held to the fall from before the jump of week 10 to well after.
    found = column(folder / "reproduction.csv", "reproduction")
    ours, theirs = (r[3:7].mean() / r[14:18].mean() for r in (found, true["R"]))
    assert ours == approx(theirs, 0.25)
    assert high[17] < low[6] and np.median((high / low)[:18]) < 2.5
    assert high[-1] / low[-1] > 1.5 * high[9] / low[9]


def test_a_steady_reproduction_number_is_found(town, tmp_path, sample_seed):
    """At 28 °C the default capacity has R0 = 2.3527, and here too few fall ill to lower it."""
    path = town(
        "host_vector",
        regions={"west": {"population": 1e7}, "east": {"population": 1e7}},
        mosquito_movement="follow_people",
        initial={},
        time={"start": "2024-01-07", "days": 84},
        parameters={"initial_incidence": 1e-6},
        fit={"capacity": [0.2, 20], "drift": "off"},
    )
    counts = np.random.default_rng(sample_seed).poisson(weekly_onsets(run(path).totals["all"]) / 3)
    summary = fit(path, cases=write_totals(tmp_path / "c.csv", counts), seed=sample_seed).summary
    assert summary["last_week"]["reproduction"] == approx(2.3527, 0.1)


def test_relative_risk_is_found_and_three_cases_make_no_hot_spot(season):
    folder, true = season
    risks = {row["region"]: row for row in read_csv(folder / "risk.csv")}
    for name in list(PEOPLE)[:3]:
        expected = (
            true[name][:18].sum() / true["all"][:18].sum() * sum(PEOPLE.values()) / PEOPLE[name]
        )
        assert float(risks[name]["relative_risk"]) == approx(expected, 0.15)
    assert float(risks["Água Fria"]["lower_90"]) > 1 > float(risks["Derby"]["lower_90"])
    assert float(risks["Água Fria"]["transmission"]) > float(risks["Cabanga"]["transmission"])


def test_the_fitted_scenario_runs_to_the_fitted_curve_in_every_region(season):
    folder, true = season
    result = run(folder / "fitted.yaml")
    for name in "Água Fria", "Cabanga", "all":
        cases = np.diff(result.totals[name]["cumulative_cases"][::7])[:22]
        pred = column(folder / "fit.csv", "pred", name)
        assert abs(cases - pred).sum() < 0.05 * pred.sum()
        if name != "all":  # The last four weeks are incomplete, and are the nowcast's.
            assert abs(cases - pred)[:18].sum() < 0.001 * pred[:18].sum()
    city = result.totals["all"]
    reporting = result.summary["reporting"]["best"]
    onsets = city["cumulative_infections"] - (city["E"] - city["E"][0])
    assert city["cumulative_cases"] == approx(reporting * onsets, 1e-6, 1e-6)
    low, best, high = result.summary["reported_cases"].values()
    assert best == approx(city["cumulative_cases"][-1]) and low < best < high
    assert city["cumulative_cases"][7 * 18] == approx(true["all"][:18].sum(), 0.1)


def test_an_edit_takes_effect_or_is_refused(season, tmp_path):
    def edited(change):
        data = yaml.safe_load((season[0] / "fitted.yaml").read_text("utf-8"))
        data["draws"] = {name: values[:2] for name, values in data["draws"].items()}
        change(data)
        (tmp_path / "edited.yaml").write_text(yaml.safe_dump(data), "utf-8")
        return compare(tmp_path / "edited.yaml").rows[0]["infections"]

    usual = edited(lambda _: None)
    for section, name in (
        ("parameters", "capacity"),
        ("parameters", "immunity"),
        ("fitted", "reporting"),
    ):
        with pytest.raises(InputError, match=rf"line \d+: {section}\.{name}: .*remove `{name}`"):
            edited(lambda data: data[section].update({name: data[section][name] * 1.01}))  # noqa: B023
    assert (
        edited(lambda d: (d["parameters"].update(capacity=0.1), d["draws"].pop("capacity")))
        < usual / 2
    )
    assert (
        edited(lambda d: d["fitted"].update(drift=dict.fromkeys(d["fitted"]["drift"], 0.1)))
        < usual / 2
    )


def test_a_measure_that_happened_is_not_explained_twice(town, tmp_path, sample_seed):
    spraying = {"kind": "spraying", "start": "2024-03-03", "every": 4, "kill": 0.5}
    crowd = {"west": {"population": 1e5}, "east": {"population": 1e5}}
    path = town(
        "host_vector",
        regions=crowd,
        initial={},
        time={"start": "2024-01-07", "days": 112},
        interventions=spraying,
        mosquito_movement="follow_people",
        output={"figures": False},
    )
    city = run(path, {"parameters": {"capacity": 3, "importation": 2e-5}}).totals["all"]
    counts = np.random.default_rng(sample_seed).poisson(0.1 * weekly_onsets(city))
    cases = write_totals(tmp_path / "c.csv", counts)
    falls = []
    for overrides in {}, {"interventions": []}:
        fit(path, overrides, tmp_path / "out", cases=cases, seed=sample_seed)
        fitted = yaml.safe_load((tmp_path / "out/fitted.yaml").read_text("utf-8"))["fitted"]
        drift = [*fitted["drift"].values()]
        falls.append(np.mean(drift[10:14]) / np.mean(drift[3:7]))
    stated, unstated = falls
    assert unstated < 0.5 * stated and abs(np.log(stated)) < abs(np.log(unstated)) / 2
