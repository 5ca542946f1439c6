"""Files that commits 21e1812 and ee16378 wrote, in format_2/ and format_3/, open whole."""

import json
import shutil
from datetime import date
from pathlib import Path

import pytest
from conftest import read_csv, totals_of
from pytest import approx

from msirv_fenicsx import bulletin, compare, run

FORMAT_2 = Path(__file__).with_name("format_2")
FORMAT_3 = Path(__file__).with_name("format_3")
both_formats = pytest.mark.parametrize("stored", [FORMAT_2, FORMAT_3], ids=["2", "3"])


@both_formats
def test_a_fitted_run_resumes_from_its_checkpoint_and_ends_as_it_did(stored, tmp_path):
    stage = shutil.copytree(stored / "interrupted", tmp_path / ".msirv/run.partial")
    (stage / "checkpoint.npz").rename(stage / ".checkpoint.npz")
    days = []
    fitted = stored / "fit/fitted.yaml"
    run(fitted, out=tmp_path, resume=True, progress=lambda day, _: days.append(day))
    assert days[0] > 30
    last = [[*map(float, [*row.values()][3:])] for row in read_csv(stored / "last_day.csv")]
    assert totals_of(tmp_path)[-3:].tolist() == [approx(row, 1e-6, 1e-9) for row in last]


@both_formats
def test_a_fit_by_region_values_its_plan_as_it_did(stored):
    ours = compare(stored / "fit/fitted.yaml").rows[1]
    theirs = read_csv(stored / "comparison.csv")[1]
    for name in (name for name in theirs if "averted" in name and theirs[name]):
        assert ours[name] == approx(float(theirs[name]), 1e-5)


def test_a_bulletin_goes_on_from_its_stored_history(tmp_path):
    (tmp_path / "town").mkdir()
    kept = Path(shutil.copy(FORMAT_3 / "bulletin.json", tmp_path / "town"))
    before = json.loads(kept.read_text())["editions"]
    bulletin([FORMAT_3 / "town.yaml"], out=tmp_path, as_of=date(2024, 3, 9))
    *carried, _ = json.loads(kept.read_text())["editions"]
    assert [{key: edition[key] for key in before[0]} for edition in carried] == before
    assert read_csv(tmp_path / "bulletins.csv")[0]["previous_level"] == "alert"


def test_a_run_of_a_method_from_before_shelter_resumes_with_none(tmp_path):
    stored = FORMAT_3 / "method"
    stage = shutil.copytree(stored / "interrupted", tmp_path / ".msirv/run.partial")
    (stage / "checkpoint.npz").rename(stage / ".checkpoint.npz")
    run(stored / "town.yaml", out=tmp_path, resume=True)
    assert totals_of(tmp_path) == approx(totals_of(stored), 1e-6, 1e-9)
