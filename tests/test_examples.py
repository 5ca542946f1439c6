"""The examples run as a user runs them, and say what they should."""

import re
import subprocess
import sys

import pytest
from conftest import ROOT
from pytest import approx


@pytest.fixture
def example(tmp_path):
    def run(name, *arguments):
        script = ROOT / "examples" / f"{name}.py"
        assert script.read_text("utf-8").startswith("# %% [markdown]\n")
        command = [sys.executable, script, *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.mark.parametrize(
    ("paper", "said", "figure"),
    [
        ("msir-2025", "Table 1", "figures/study-A.pdf"),
        ("msirv-2026", "Table 4", "figure-7.pdf"),
        ("recife", "Figure 2", "sir.pdf"),
    ],
)
def test_a_paper(example, tmp_path, paper, said, figure):
    assert said in example("papers", paper)
    assert (tmp_path / "results" / paper / figure).is_file()


def test_the_front_meets_its_theory(example):
    speeds = [*map(float, re.findall(r"0\.\d{4}", example("front_in_the_wind")))]
    assert speeds == approx([0.31492, 0.31492, 0.23975, 0.23975], 0.01)


def test_more_sterile_males_leave_fewer_females(example):
    none, few, many = map(int, re.findall(r"(\d+)%", example("sterile_males")))
    assert none == approx(100, abs=3) and none > few > many


def test_the_study_of_sensitivity(example, tmp_path):
    assert re.search("Threshold: (capacity|field_mortality) matters most", example("sensitivity"))
    assert (tmp_path / "results/sensitivity.pdf").is_file()
