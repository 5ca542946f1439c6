"""A term that is not pointwise is refused, on every path alike."""

import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import ufl
from conftest import BIN
from pytest import approx
from ufl.domain import extract_unique_domain as mesh_of

from msirv_fenicsx import InputError, compare, run, verify
from msirv_fenicsx.models import MODELS, msir
from msirv_fenicsx.models.base import Invasion, Trips
from msirv_fenicsx.solver.integrator import stepper_for
from msirv_fenicsx.solver.nodes import Graph
from msirv_fenicsx.solver.pointwise import check_pointwise
from msirv_fenicsx.solver.stepper import Discretisation

PATHS = [{}, {"solver.scheme": "galerkin"}, {"solver.petsc.pc_type": "lu"}]


def adding(extra, to="M", **declared):
    def reaction(u, p):
        terms = msir.reaction(u, p)
        return {**terms, to: terms.get(to, 0) + extra(u, p)}

    return replace(msir.MSIR, name="mine", reaction=reaction, **declared)


def wind(u, p):
    return -0.05 * u.M.dx(0)


@pytest.mark.parametrize(
    ("extra", "named"),
    [
        (wind, "for M has a spatial derivative"),
        (lambda u, p: ufl.div(ufl.grad(u.M)), "a spatial derivative"),
        (lambda u, p: ufl.nabla_grad(u.M)[1], "a spatial derivative"),
        (lambda u, p: ufl.curl(u.M)[1], "a spatial derivative"),
        (lambda u, p: p.beta.dx(1) * u.M, "a spatial derivative"),
        (lambda u, p: ufl.conditional(p.N.dx(0) > 0, 1, 0), "a spatial derivative"),
        (lambda u, p: ufl.SpatialCoordinate(mesh_of(u.M))[0], "a spatial coordinate"),
        (lambda u, p: ufl.CellDiameter(mesh_of(u.M)), "a quantity of the mesh"),
        (lambda u, p: u.M("+"), "a restriction"),
        (lambda u, p: ufl.cell_avg(u.M), "a mean over a cell"),
        (lambda u, p: ufl.Constant(mesh_of(u.M)), "not a coefficient"),
        (lambda u, p: ufl.bessel_J(0, u.M), "not scalar algebra"),
        (lambda u, p: ufl.grad(u.M), "not scalar UFL"),
        (lambda u, p: max(u.M, 0), "not scalar UFL"),
    ],
)
def test_what_a_reaction_may_not_hold(extra, named):
    with pytest.raises(InputError, match=f"The model mine, in `reaction`: .*{named}"):
        check_pointwise(adding(extra))


@pytest.mark.parametrize(
    ("term", "declared"),
    [("infections", {}), ("blown", {"tallies": ("blown",)}), ("ill", {"onsets": "ill"})],
)
def test_nor_may_a_rate_that_is_added_up(term, declared):
    with pytest.raises(InputError, match=f"for {term} has a spatial derivative"):
        check_pointwise(adding(wind, term, **declared))


def test_a_declared_tally_needs_a_term():
    with pytest.raises(InputError, match="no term for blown"):
        check_pointwise(replace(msir.MSIR, tallies=("blown",)))


@pytest.mark.parametrize(
    "declared",
    [
        {"derived": lambda u, p: {"slope": u.M.dx(0)}},
        {"derived": lambda u, p: {"slope": np.gradient(u.M)}},
        {"derived": lambda u, p: {"relative": u.M / u.M.max()}},
        {"derived": lambda u, p: {"relative": u.M / np.mean(p.beta)}},
        {"start": lambda p: {"M": p.N / p.N.sum()}},
        {"breakthrough": lambda u, p: np.roll(u.R, 1)},
        {"invasion": Invasion(("M",), "q", "q", 0.5, lambda p: np.min(p.alpha_m))},
        {"trips": Trips({"visitors": lambda u, p: u.I.mean()}, {})},
    ],
)
def test_a_function_of_arrays_may_not_read_other_nodes(declared):
    with pytest.raises(InputError, match=f"in `{next(iter(declared))}`"):
        check_pointwise(replace(msir.MSIR, **declared))


def test_a_function_of_arrays_may_take_a_parameter_as_a_number():
    check_pointwise(replace(msir.MSIR, derived=lambda u, p: {"left": u.I * math.exp(-p.sigma)}))


def test_every_job_and_path_refuses_it(town, monkeypatch):
    monkeypatch.setitem(MODELS, "mine", adding(wind))
    path = town("mine", plans={"spray": [{"kind": "spraying", "kill": 0.2}]})
    patches = Graph(np.ones(2), np.array([[0, 1]]), np.ones(1), members=1)
    jobs = [
        *(lambda keys=keys: run(path, keys) for keys in PATHS),
        lambda: compare(path),
        lambda: verify(quick=True),
        lambda: stepper_for(patches, MODELS["mine"], Discretisation()),
    ]
    for job in jobs:
        with pytest.raises(InputError, match="a spatial derivative"):
            job()


def test_every_rank_refuses_it(town):
    script = f"""from dataclasses import replace; import sys
from msirv_fenicsx.cli import main; from msirv_fenicsx.models import MODELS, msir
def reaction(u, p): return {{**msir.reaction(u, p), "M": u.M.dx(0)}}
MODELS["msir"] = replace(msir.MSIR, reaction=reaction)
sys.exit(main(["run", "{town("msir")}"]))"""
    launch = [BIN / "mpirun", "-n", "2", sys.executable, "-c", script]
    done = subprocess.run(launch, capture_output=True, text=True, timeout=120)
    assert done.returncode == 2 and done.stderr.count("a spatial derivative") == 1


def test_what_is_allowed_means_the_same_compiled_and_assembled(town, monkeypatch):
    def extra(u, p):
        crowded = ufl.And(u.M > 100, ufl.Not(p.N < 1))
        capped = ufl.min_value(ufl.sqrt(abs(u.M)), 18) + ufl.atan2(u.I, 2) + ufl.erf(u.I) ** 2
        return -ufl.conditional(crowded, 0.1 * capped, ufl.ln(u.M))

    monkeypatch.setitem(MODELS, "mine", adding(extra))
    path = town("mine", time={"start": "2024-01-01", "days": 5})
    compiled, assembled = (run(path, keys).totals["all"]["M"] for keys in PATHS[::2])
    assert compiled == approx(assembled, 1e-6)
