"""A model's own flux, and the place and the time, on the assembled path."""

from dataclasses import replace

import numpy as np
import pytest
import ufl
from pytest import approx
from ufl import grad

from msirv_fenicsx import ComputationError, InputError, Simulation, compare, run
from msirv_fenicsx.accuracy.spreading import porous_medium
from msirv_fenicsx.models import Model, msir
from msirv_fenicsx.models.host_vector import HOST_VECTOR
from msirv_fenicsx.solver import linear
from msirv_fenicsx.solver.integrator import stepper_for
from msirv_fenicsx.solver.nodes import Graph
from msirv_fenicsx.solver.stepper import Discretisation

SHORT = {"start": "2024-01-01", "days": 6}
PATCH = {"M": {"formula": "300 * exp(-(x - 1.7)^2 / 0.3)"}, "I": 1}
AS_FLUX = replace(
    msir.MSIR,
    name="as_flux",
    movement={name: how for name, how in msir.MSIR.movement.items() if name != "M"},
    flux=lambda u, p: {"M": -p.alpha_m * grad(u.M)},
)


def assert_alike(one, other, tolerance=1e-7):
    for region in one.totals:
        for name, column in one.totals[region].items():
            assert other.totals[region][name] == approx(column, tolerance, 1e-9), (region, name)


@pytest.mark.parametrize("scheme", ["lumped", "galerkin"])
def test_diffusion_as_a_flux_is_the_compiled_diffusion(town, scheme):
    path = town("msir", time=SHORT, initial=PATCH, solver={"scheme": scheme})
    keys = {"parameters": {"alpha_m": 0.05, "beta": {"west": 1e-4, "east": 3e-4}}}
    compiled = run(path, keys)
    assembled = run(path, keys, model=AS_FLUX)
    assert (compiled.summary["path"], assembled.summary["path"]) == ("compiled", "assembled")
    assert_alike(compiled, assembled)


def test_no_option_of_petsc_changes_a_flux_nor_does_multigrid(town, monkeypatch):
    seeking = replace(
        AS_FLUX, flux=lambda u, p: {"M": -p.alpha_m * u.M / 100 * grad(u.M) + u.M * grad(u.S) / 1e4}
    )
    path = town("msir", time=SHORT, initial=PATCH, parameters={"alpha_m": 0.05, "beta": 1e-3})
    usual = run(path, model=seeking)
    assert_alike(usual, run(path, {"solver.petsc.pc_type": "lu"}, model=seeking))
    chosen = []
    choose = linear.LinearSolver._precondition
    monkeypatch.setattr(linear, "MOST_WITH_ILU", 1)
    monkeypatch.setattr(
        linear.LinearSolver,
        "_precondition",
        lambda self, multigrid: chosen.append(multigrid) or choose(self, multigrid),
    )
    assert_alike(usual, run(path, model=seeking))
    assert any(chosen)


@pytest.mark.parametrize("exponent", [2, 2.5])
def test_barenblatts_solution_is_met_and_its_mass_kept(exponent):
    coarse, _ = porous_medium(0.08, exponent)
    fine, lost = porous_medium(0.04, exponent)
    assert fine < min(0.003, coarse / 2) and abs(lost) < 1e-13


@pytest.mark.parametrize("drift", [0, 0.3])
def test_a_sharp_front_has_its_exact_speed_and_no_negative_trace_grows(drift):
    """M' = (M Mₓ)ₓ + M (1 − M) has a front of speed 1/√2, and the drift adds to that."""
    model = Model(
        name="porous_fisher",
        fields=["M"],
        flux=lambda u, p: {"M": -u.M * grad(u.M) + ufl.as_vector([drift * u.M, 0])},
        reaction=lambda u, p: {"M": u.M * (1 - u.M)},
    )
    scenario = {
        "time": {"start": "2024-01-01", "days": 10, "step": 0.05},
        "domain": {"rectangle": [24, 0.2], "mesh_size": 0.1},
        "initial": {"M": {"formula": "9 < x < 13"}},
    }
    with Simulation(scenario, model=model) as simulation:
        days = [day.field("M").x.array for day in simulation]
        x = simulation._space.points[:, 0]
        ahead = np.array(days) @ (simulation._space.areas * (x > 12)) / 0.2
    assert np.min(days) == 0
    assert (ahead[10] - ahead[7]) / 3 == approx(0.5**0.5 + drift, 0.01)


def test_advection_alone_keeps_its_mass_and_its_sign_and_says_what_it_did(town):
    model = Model(
        name="swept", fields=["M"], flux=lambda u, p: {"M": u.M * ufl.as_vector([0.1, 0])}
    )
    keys = {"time": SHORT, "initial": {"M": {"formula": "0.9 < x < 1.6"}}}
    result = run(town(), keys, model=model)
    assert result.totals["all"]["M"] == approx(0.75, 1e-12)
    assert any("It was set to zero" in note for note in result.summary["notes"])


def test_taxis_up_a_parameter_comes_to_rest_at_boltzmanns_profile(town):
    model = Model(
        name="seeker",
        fields=["M"],
        movement={"M": "diffusivity"},
        parameters={"diffusivity": 1, "scent": 0},
        flux=lambda u, p: {"M": u.M * grad(p.scent)},
    )
    keys = {"initial": {"M": 1}, "parameters.scent": {"formula": "x^2 / 16"}, "time.days": 30}
    with Simulation(town(), keys, model=model) as simulation:
        *_, last = simulation
        M = last.field("M")
    x = M.function_space.tabulate_dof_coordinates()[:, 0]
    ratio = M.x.array / np.exp(x**2 / 16)
    assert ratio == approx(ratio.mean(), 0.01)
    assert last.totals["all"]["M"] == approx(4, 1e-12)


@pytest.mark.parametrize("keys", [{}, {"scheme": "galerkin"}, {"petsc": {"pc_type": "lu"}}])
def test_a_reaction_reads_the_place_and_the_time(town, keys):
    model = Model(
        name="sown",
        fields=["M"],
        reaction=lambda u, p: {"M": ufl.dot(p.x, ufl.as_vector([3, 1])) * p.t},
        start=lambda p: {"M": p.x[1]},
        derived=lambda u, p: {"elapsed": p.t + 0 * p.x[0]},
    )
    with Simulation(town(time=SHORT, initial={}, solver=keys), model=model) as simulation:
        *_, last = simulation
    x, y, _ = last.field("M").function_space.tabulate_dof_coordinates().T
    assert last.field("M").x.array == approx(y + (3 * x + y) * 6**2 / 2, 1e-6, 1e-5)
    assert last.field("elapsed").x.array == approx(6)


def test_with_shelter_the_parts_add_up_to_the_one_population(town):
    crowded = replace(
        HOST_VECTOR, name="crowded", flux=lambda u, p: {"Ms": -1e-5 * u.Ms * grad(u.Ms)}
    )
    path = town(
        "host_vector",
        time=SHORT,
        parameters={"capacity": {"west": 4, "east": 1}},
        output={"thresholds": 0},
    )
    idle = {"parameters.sheltered": 0.3, "interventions": [{"kind": "larvicide", "rate": 0}]}
    whole = run(path, model=crowded)
    in_parts = run(path, idle, model=crowded)
    assert "Ms_open" in in_parts.totals["all"]
    assert_alike(whole, in_parts, 1e-6)
    assert whole.totals["east"]["Ms"][-1] > 1.02 * run(path).totals["east"]["Ms"][-1]
    beside_empty_land = run(path, {"regions.east.population": 0}, model=crowded).summary
    assert beside_empty_land["conservation_error"] < 1e-12
    assert not [note for note in beside_empty_land["notes"] if "halved" in note]


def test_plans_run_on_the_mesh_and_patches_are_refused(town):
    spray = {"kind": "spraying", "kill": 0.5, "regions": ["east"]}
    path = town("msir", time=SHORT, initial=PATCH, parameters={"alpha_m": 0.05})
    keys = {"model": AS_FLUX, "plans.spray": [spray]}
    ours = compare(path, keys).rows[1]["averted"]
    assert ours == approx(compare(path, keys | {"model": "msir"}).rows[1]["averted"], 1e-5)
    patches = Graph(np.ones(2), np.array([[0, 1]]), np.ones(1), members=1)
    with pytest.raises(ComputationError, match="needs a mesh"):
        stepper_for(patches, AS_FLUX, Discretisation())


@pytest.mark.parametrize(
    ("flux", "message"),
    [
        (lambda u, p: {"M": -u.M}, "not a vector"),
        (lambda u, p: {"m": grad(u.M)}, "no field 'm'. Did you mean 'M'"),
        (lambda u, p: {"M": grad(u.Z)}, "no field 'Z'"),
        (lambda u, p: {"M": p.alpha * grad(u.M)}, "no parameter 'alpha'. Did you mean"),
        (lambda u, p: {"M": grad(ufl.div(grad(u.M)))}, "a second derivative"),
        (lambda u, p: {"M": np.exp(u.M) * grad(u.M)}, "functions of `ufl`"),
    ],
)
def test_a_wrong_flux_is_named(town, flux, message):
    with pytest.raises(InputError, match=f"The model wrong, in `flux`: .*{message}"):
        run(town("msir"), model=replace(msir.MSIR, name="wrong", flux=flux))
