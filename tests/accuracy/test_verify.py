"""The verification driver passes, and can fail."""

import subprocess
import sys
from dataclasses import replace
from functools import partial

import pytest
from conftest import BIN, ROOT, read_csv
from mpi4py import MPI

from msirv_fenicsx.accuracy import checks, exact, manufactured
from msirv_fenicsx.accuracy.references import islands, paper_scenario, warm_town
from msirv_fenicsx.cli import main
from msirv_fenicsx.models import MODELS
from msirv_fenicsx.models.base import Movement
from msirv_fenicsx.solver.space import space_for


def test_the_quick_script_passes_under_mpirun(tmp_path):
    script = [sys.executable, ROOT / "verification/verify.py", "--quick", "--out", tmp_path]
    done = subprocess.run([BIN / "mpirun", "-n", "2", *script], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    rows = read_csv(tmp_path / "convergence.csv")
    assert ",".join(rows[0]) == "study,scheme,nodes,cells,step,field,l2_error,max_error"
    studies = ["A", "B", "time", "wind", "flux", *(f"closed-{name}" for name in MODELS)]
    assert {(r["study"], r["scheme"]) for r in rows} == {
        (s, k) for s in studies for k in ("galerkin", "lumped")
    } | {("quadratic", "galerkin")}
    nodes = sorted({int(row["nodes"]) for row in rows if row["study"] == "A"})
    assert nodes == pytest.approx([473, 893, 1660], 0.15)
    assert "Study time" in (tmp_path / "report.html").read_text("utf-8")


def passes(name):
    study = next(study for study in exact.studies(quick=True) if study.name == name)
    levels = [
        manufactured.solve(study.problem, "lumped", space_for(m, MPI.COMM_SELF), dt)
        for m, dt in study.levels
    ]
    return all(check.passed for check in checks.judge(study, "lumped", levels))


@pytest.mark.parametrize(
    ("name", "field", "figures"),
    [
        ("msirv", "R", partial(paper_scenario, "lumped", 3)),
        ("host_vector", "Me", partial(warm_town, "lumped")),
        ("host_vector", "Mi", partial(islands, "lumped")),
    ],
)
def test_a_wrong_sign_is_caught(monkeypatch, name, field, figures):
    model = MODELS[name]
    assert all(figure.met for figure in figures())

    def reaction(u, p):
        terms = model.reaction(u, p)
        return {**terms, field: terms[field] + 2 * (p.sigma * u.R if field == "R" else 0.01 * u.Me)}

    monkeypatch.setitem(MODELS, name, replace(model, reaction=reaction))
    assert not all(figure.met for figure in figures())


def test_a_flipped_term_is_not_the_printed_source(monkeypatch):
    model = MODELS["msir"]
    flipped = replace(model, reaction=lambda u, p: {**model.reaction(u, p), "R": -p.sigma * u.I})
    monkeypatch.setitem(MODELS, "msir", flipped)
    study = exact.studies(quick=True)[0]
    assert not checks._sources(study, space_for(study.levels[0][0], MPI.COMM_SELF)).passed


def test_swapped_diffusivities_are_caught(monkeypatch):
    assert passes("closed-msir")
    swapped = {"M": Movement("alpha_h"), **dict.fromkeys("SIR", Movement("alpha_m"))}
    monkeypatch.setitem(MODELS, "msir", replace(MODELS["msir"], movement=swapped))
    assert not passes("closed-msir")


def test_backward_euler_is_caught_and_the_command_exits_1(monkeypatch, tmp_path, capsys):
    assert passes("time")
    monkeypatch.setattr(
        manufactured, "Discretisation", partial(manufactured.Discretisation, theta=1.0)
    )
    monkeypatch.setattr(checks, "QUADRATURE", ["lumped"])
    monkeypatch.setattr(exact, "QUADRATURE", ["lumped"])
    monkeypatch.setattr(checks, "_spreading", lambda _: [])
    monkeypatch.setattr(checks, "studies", lambda quick: exact.studies(quick)[0:3:2])
    assert main(["verify", "--quick", "--out", str(tmp_path)]) == 1
    (line,) = [line for line in capsys.readouterr().out.splitlines() if line.startswith("time")]
    assert line.endswith("FAIL")
