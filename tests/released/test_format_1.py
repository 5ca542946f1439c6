"""Files that commit 8c7e6b5 wrote, in format_1/, open whole."""

import json
import shutil
from pathlib import Path

import pytest
from conftest import read_csv, totals_of
from pytest import approx

from msirv_fenicsx import InputError, compare, run, view

STORED = Path(__file__).with_name("format_1")


def test_a_scenario_on_its_mesh_resumes_from_its_checkpoint(tmp_path):
    stage = shutil.copytree(STORED / "interrupted", tmp_path / ".msirv/run.partial")
    (stage / "checkpoint.npz").rename(stage / ".checkpoint.npz")
    days = []
    run(STORED / "town.yaml", out=tmp_path, resume=True, progress=lambda day, _: days.append(day))
    assert days == list(range(7, 13))
    assert totals_of(tmp_path) == approx(totals_of(STORED), 1e-7, 1e-9)


def test_a_finished_run_is_shown_and_runs_again(tmp_path):
    view(STORED / "finished", out=tmp_path / "view.png")
    summary = json.loads((STORED / "finished/summary.json").read_text("utf-8"))
    (tmp_path / "again.yaml").write_text(json.dumps(summary["scenario"]), "utf-8")
    run(tmp_path / "again.yaml", out=tmp_path / "again")
    assert totals_of(tmp_path / "again") == approx(totals_of(STORED / "finished"), 1e-6)


def test_a_fitted_scenario_values_its_plan_as_it_did():
    for ours, theirs in zip(
        compare(STORED / "fitted.yaml").rows, read_csv(STORED / "comparison.csv"), strict=True
    ):
        for name in (name for name in theirs if "averted" in name and theirs[name]):
            assert ours[name] == approx(float(theirs[name]), 1e-5)


def test_an_edit_to_a_fitted_scenario_is_refused(tmp_path):
    text = (STORED / "fitted.yaml").read_text("utf-8").replace("2.8441573380511587", "6")
    (tmp_path / "fitted.yaml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=r"parameters\.capacity: this is not what the fit found"):
        compare(tmp_path / "fitted.yaml")


def test_a_fitted_scenario_runs_to_its_cases():
    low, best, high = run(STORED / "fitted.yaml").summary["reported_cases"].values()
    assert low < best < high and 168 < best < 260  # 168 came in 12 of its 13 weeks.


def test_a_fit_keeps_the_mean_of_its_whole_series_of_rain(tmp_path):
    summary = run(STORED / "rain/fitted.yaml", out=tmp_path).summary
    stored = totals_of(STORED / "rain")
    assert totals_of(tmp_path)[:, : stored.shape[1]] == approx(stored, 1e-6, 1e-9)
    rain = [float(row["rainfall"]) for row in read_csv(STORED / "rain/rain.csv")]
    assert summary["scenario"]["weather"]["usual_rainfall"] == approx(sum(rain) / len(rain))
    assert summary["scenario"]["format"] == 4


def test_a_checkpoint_goes_on_under_the_rain_it_began_with(tmp_path):
    stage = tmp_path / ".msirv/run.partial"
    shutil.copytree(STORED / "rain/interrupted", stage)
    (stage / "checkpoint.npz").rename(stage / ".checkpoint.npz")
    run(STORED / "rain/town.yaml", out=tmp_path, resume=True)
    assert totals_of(tmp_path) == approx(totals_of(STORED / "rain/unbroken"), 1e-7, 1e-9)
