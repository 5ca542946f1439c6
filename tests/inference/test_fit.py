"""Fits to cases simulated from known parameters."""

import json
from datetime import date

import numpy as np
import pytest
import yaml
from conftest import read_csv
from observed import SUNDAY, weekly_onsets, write_cases, write_totals
from pytest import approx

from msirv_fenicsx import ComputationError, InputError, compare, fit, run
from msirv_fenicsx.inference import search
from msirv_fenicsx.simulation import ensemble

CROWD = {"west": {"population": 30000}, "east": {"population": 10000}}
REGIONAL = "exposure", "transmission", "drift"
TIME = {"start": "2024-01-03", "days": 120, "step": 2}


def simulate(town, folder, seed=0):
    """A scenario, and cases by region from beta = 4e-5 with four infections in ten reported."""
    path = town(regions=CROWD, time=TIME, fit={"beta": [1e-6, 1e-4]}, output={"figures": False})
    totals = run(path, {"parameters.beta": 4e-5}).totals
    rng = np.random.default_rng(seed)
    weekly = {
        k.upper(): rng.poisson(0.4 * np.diff(totals[k]["cumulative_infections"][4::7]))
        for k in CROWD
    }
    return path, write_cases(folder / "cases.csv", weekly)


@pytest.fixture
def simulated(town, tmp_path):
    return simulate(town, tmp_path)


@pytest.mark.parametrize("regional", [{}, {f"fit.regional_{k}": "off" for k in REGIONAL}])
def test_known_parameters_are_found(town, tmp_path, sample_seed, regional):
    path, cases = simulate(town, tmp_path, sample_seed)
    overrides = {"fit.drift": "off", **regional}
    summary = fit(path, overrides, cases=cases, until="2024-03-30", seed=sample_seed).summary
    for name, truth in ("beta", 4e-5), ("reporting", 0.4):
        best, low, high, _ = summary["parameters"][name].values()
        assert best == approx(truth, 0.15) and low < best < high < 1.5 * low
    # Reports are in proportion to the share reported.
    assert summary["parameters"]["reporting"]["effect_of_10_percent_less"] == approx(-0.1, 1e-3)
    assert ("regional_drift" in summary["parameters"]) == (not regional)
    assert not {"drift", "weather_effect"} & summary["parameters"].keys()
    assert summary["converged"] and not summary["alerts"]
    fitted = summary["fitted"]
    assert fitted["expected_lower_90"] < fitted["observed"] < fitted["expected_upper_90"]
    later = run(path, {"parameters.beta": 4e-5}).totals["all"]["cumulative_infections"]
    assert summary["held_out"]["expected"] == approx(0.4 * (later[116] - later[88]), 0.15)


def test_a_fit_by_region_under_mpirun_then_run_and_compare(msirv, simulated, tmp_path):
    path, cases = simulated
    options = "--until", "30/03/2024", "--set", "fit.drift=off", "--out", "out"
    done = msirv("fit", path, "--cases", cases, *options, ranks=2)
    assert "of the 4 weeks left out" in done.stdout
    summary = json.loads((tmp_path / "out/fit.json").read_text("utf-8"))
    alone = fit(path, {"fit.drift": "off"}, cases=cases, until="2024-03-30").summary
    for name in "beta", "reporting":
        assert summary["parameters"][name] == approx(alone["parameters"][name], 0.02)

    rows = read_csv(tmp_path / "out/fit.csv")
    assert ",".join(rows[0]) == "date,region,observed,pred,lower_90,upper_90"
    assert [row["region"] for row in rows[:3]] == ["west", "east", "all"] and len(rows) == 3 * 16
    fitted = tmp_path / "out/fitted.yaml"
    weekly = np.diff(run(fitted).totals["all"]["cumulative_infections"][4::7])
    pred = [float(row["pred"]) for row in rows[2::3]]
    assert weekly * summary["parameters"]["reporting"]["best"] == approx(pred, 0.05)
    plan = compare(fitted, {"plans.shots": [{"kind": "vaccination", "rate": 0.01}]}).rows[1]
    assert (
        0 < plan["cases_averted_lower_90"] < plan["cases_averted"] < plan["cases_averted_upper_90"]
    )


def test_later_weeks_do_not_reach_a_fit_with_until(simulated):
    path, cases = simulated
    before = fit(path, cases=cases, until="2024-03-02").summary
    lines = cases.read_text().splitlines()
    cases.write_text("\n".join(line + "0" * ("2024-03-03" <= line < "3") for line in lines))
    after = fit(path, cases=cases, until="2024-03-02").summary
    assert after["parameters"] == before["parameters"]
    assert after["held_out"]["observed"] == 10 * before["held_out"]["observed"]


def test_failed_runs_are_counted_and_a_bound_is_named(simulated, monkeypatch):
    path, cases = simulated
    real = ensemble.sweep

    def flaky(problem, patches, draws, *rest):
        if (draws.values.get("beta", np.ones(1)) < 1.17e-6).any():
            raise ComputationError("no convergence")
        return real(problem, patches, draws, *rest)

    monkeypatch.setattr(ensemble, "sweep", flaky)
    summary = fit(path, {"fit": {"beta": [1e-6, 3e-5], "drift": "off"}}, cases=cases).summary
    assert 0 < summary["failed_runs"] < summary["runs"]
    assert any(text.startswith("beta reaches its bound of 3e-05") for text in summary["warnings"])


def test_a_small_outbreak_cannot_tell_its_size_from_reporting(town, tmp_path, sample_seed):
    path = town(regions=CROWD, time=TIME, fit={"beta": [1e-8, 1e-6], "reporting": [0.01, 1]})
    cases = write_cases(
        tmp_path / "c.csv", {"west": np.round(5 * np.exp(0.07 * np.arange(16))).astype(int)}
    )
    warnings = fit(path, cases=cases, seed=sample_seed).summary["warnings"]
    assert "cannot tell beta from reporting" in " ".join(warnings)


@pytest.mark.parametrize(
    ("columns", "first", "options", "message"),
    [
        (
            {"west": [1] * 9, "east": [1] * 9},
            date(2020, 1, 5),
            {},
            "no whole weeks lie inside the run",
        ),
        ({"west": [1] * 9}, SUNDAY, {"overrides": {"time.days": 30000}}, "MSIRV_MAX_FIT_DAYS"),
        ({"west": [1] * 9}, SUNDAY, {"seed": -1}, "--seed -1"),
        ({"west": [0] * 9, "east": [0] * 9}, SUNDAY, {}, "hold no case"),
        ({"west": [1] * 9, "east": [1] * 9}, SUNDAY, {"until": "2025-01-01"}, "0 to score"),
        ({"west": [1] * 9, "east": [1] * 9}, SUNDAY, {"until": "March"}, "--until.*not a date"),
    ],
)
def test_cases_that_do_not_suit(town, tmp_path, columns, first, options, message):
    with pytest.raises(InputError, match=message):
        fit(town(), cases=write_cases(tmp_path / "c.csv", columns, first), **options)


def test_a_plan_is_valued_rightly_when_capacity_jumps(town, tmp_path, monkeypatch, sample_seed):
    """What cases cannot tell is stated here, so that the plan's value has one right answer.
    verification/fit_plans.py measures how it is valued with all of that unknown."""
    known = {"importation": 5e-6, "immunity": 0.2}
    clean_up = {"kind": "container_removal", "start": "2024-02-04", "share": 0.25}
    path = town(
        "host_vector",
        regions={"west": {"population": 2e5}, "east": {"population": 2e5}},
        mosquito_movement="follow_people",
        time={"start": SUNDAY, "days": 168},
        initial={},
        parameters=known,
        plans={"clean-up": clean_up},
        fit={"capacity": [0.2, 20], "reporting": [0.19, 0.21]},
        output={"figures": False},
    )
    truth = {"parameters.capacity": {"default": 4, "2024-03-17": 1.2}}
    expected = 0.2 * weekly_onsets(run(path, truth).totals["all"])
    treated = 0.2 * weekly_onsets(run(path, truth, plan="clean-up").totals["all"])
    cases = write_totals(tmp_path / "c.csv", np.random.default_rng(sample_seed).poisson(expected))
    fit(path, out=tmp_path / "out", cases=cases, seed=sample_seed)
    row = compare(tmp_path / "out/fitted.yaml").rows[1]
    assert row["cases_averted"] == approx((expected - treated).sum(), 0.15)
    stored = yaml.safe_load((tmp_path / "out/fitted.yaml").read_text("utf-8"))
    assert len(stored["draws"]["capacity"]) > 256
    monkeypatch.setenv("MSIRV_MAX_RUNS", "200")
    thinned = compare(tmp_path / "out/fitted.yaml")
    assert any("the same 100 draws" in note for note in thinned.notes)
    assert thinned.rows[1]["cases_averted"] == approx(row["cases_averted"], 0.1)


def test_a_fit_that_did_not_converge_says_so_first_and_wherever_it_goes(
    simulated, tmp_path, monkeypatch
):
    path, cases = simulated
    monkeypatch.setattr(search, "MOST_ROUNDS", 1)
    summary = fit(path, out=tmp_path / "out", cases=cases).summary
    assert not summary["converged"] and "did not converge" in summary["warnings"][0]
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert page.index("did not converge") < page.index('<dl class="numbers">')
    assert "did not converge" in run(tmp_path / "out/fitted.yaml").summary["notes"][0]


def test_seropedicas_season(shared, sample_seed):
    cases = shared / "seropedica/infodengue.csv"
    band = fit("seropedica-climate", {"domain.mesh_size": 3}, cases=cases, seed=sample_seed).bands[
        "all"
    ]
    assert band["pred"].sum() == approx(band["observed"].sum(), 0.2)
    assert (
        np.mean((band["lower_90"] <= band["observed"]) & (band["observed"] <= band["upper_90"]))
        >= 0.8
    )
