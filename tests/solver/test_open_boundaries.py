"""Dirichlet and Robin conditions, and quadratic elements, against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from msirv_fenicsx import InputError, Simulation, run
from msirv_fenicsx.mesh.session import gmsh_session
from msirv_fenicsx.models import Model

HEAT = Model(
    name="heat", fields=["M", "W"], movement={"M": "alpha", "W": "alpha"}, parameters={"alpha": 0.5}
)
BAR = {
    "model": HEAT,
    "time": {"start": "2024-01-01", "days": 2, "step": 0.02},
    "domain": {"rectangle": [2, 0.5], "mesh_size": 0.05},
}
AT_REST = {"time.days": 40, "time.step": 0.25, "domain.mesh_size": 0.25}


def last_state(scenario, keys, name="M"):
    """x, y, and a field there."""
    with Simulation(scenario, keys) as simulation:
        *_, last = simulation
    field = last.field(name)
    return *field.function_space.tabulate_dof_coordinates().T[:2], field.x.array


def test_a_mode_decays_between_dirichlet_walls_and_the_other_field_stays_in():
    mode = {"formula": "sin(pi * x / 2) * sin(2 * pi * y) + 1e-12"}
    keys = {"initial": {"M": mode, "W": mode}, "boundary_conditions.M.value": 0}
    city = run(BAR, keys | {"parameters.alpha": 0.01}).totals["all"]
    rate = 0.01 * np.pi**2 * (1 / 4 + 4)
    assert city["M"][-1] / city["M"][0] == approx(np.exp(-2 * rate), 0.01)
    assert city["W"][-1] == approx(city["W"][0], 1e-12)


@pytest.mark.parametrize("solver", [{}, {"scheme": "galerkin"}, {"petsc": {"pc_type": "lu"}}])
def test_a_mode_decays_through_a_robin_end(solver):
    k = brentq(lambda k: 0.5 * k * np.tan(2 * k) - 0.3, 0, np.pi / 4 - 1e-9)
    keys = {
        "initial.M": lambda x, y: np.cos(k * x),
        "boundary_conditions.M": {"loss": 0.3, "part": "east"},
        "solver": solver,
    }
    x, _, M = last_state(BAR, keys | {"time.step": 0.1})
    assert M == approx(np.cos(k * x) * np.exp(-0.5 * k**2 * 2), 3e-4)


@pytest.mark.parametrize("degree", [1, 2])
def test_a_value_at_one_end_and_an_exchange_at_the_other(degree):
    conditions = [{"value": 10, "part": "West"}, {"loss": 0.5, "value": 4, "part": "east"}]
    keys = {"boundary_conditions.M": conditions, "solver.degree": degree}
    keys["initial.M"] = {"formula": "10 - 2 * x + sin(pi * x / 2)^2"}
    x, _, M = last_state(BAR, AT_REST | keys)
    assert M == approx(10 - 2 * x, 1e-3)


def test_a_value_that_changes_with_place_and_time_is_exact_on_quadratic_elements():
    exact = {"formula": "x^2 + y^2 + 2 * t"}
    keys = {"initial.M": exact, "boundary_conditions.M.value": exact, "solver.degree": 2}
    keys |= {"domain.mesh_size": 0.3, "time.step": 0.5}
    x, y, M = last_state(BAR, keys)
    assert M == approx(x**2 + y**2 + 4, 1e-7)
    assert run(BAR, keys).totals["all"]["M"][-1] == approx(4 / 3 + 1 / 12 + 4, 1e-7)


def test_a_part_may_be_a_curve_of_a_mesh_file_or_a_region(tmp_path, town):
    with gmsh_session() as gmsh:
        gmsh.model.occ.addRectangle(0, 0, 0, 2, 0.5)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(2, [1], name="land")
        gmsh.model.addPhysicalGroup(1, [4], name="River")
        gmsh.model.addPhysicalGroup(1, [2], name="road")
        gmsh.model.mesh.generate(2)
        gmsh.write(str(tmp_path / "bar.msh"))
    conditions = [{"value": 2, "part": "river"}, {"value": 0, "part": "road"}]
    keys = {"domain": {"mesh": tmp_path / "bar.msh"}, "boundary_conditions.M": conditions}
    x, _, M = last_state(BAR, AT_REST | keys)
    assert M == approx(2 - x, abs=1e-3)

    keys = {"time.days": 1, "boundary_conditions.M": {"value": 0, "part": "east"}}
    x, y, M = last_state(town(), keys)
    on_its_outline = (x > 3.99) | (x > 1.99) & (abs(y - 0.5) > 0.49)
    assert ((M < 1e-9) == on_its_outline).all()


def test_with_shelter_each_part_has_its_share_of_the_value(town):
    conditions = {"Ms": [{"value": 50, "part": "west"}, {"loss": 0.1, "value": 9, "part": "east"}]}
    path = town("host_vector", boundary_conditions=conditions, output={"thresholds": 0})
    idle = {"parameters.sheltered": 0.3, "interventions": [{"kind": "larvicide", "rate": 0}]}
    whole, in_parts = (run(path, {"time.days": 3} | keys).totals["all"] for keys in ({}, idle))
    assert in_parts["Ms"] == approx(whole["Ms"], 1e-6)


def test_quadratic_elements_keep_the_census_and_meet_the_papers_ode(tmp_path):
    keys = {"solver.degree": 2, "domain.mesh_size": 4, "time.step": 1, "output.figures": False}
    result = run("seropedica", keys, tmp_path)
    city = result.totals["all"]
    assert result.summary["regions"]["Region 1"]["population"] == approx(20_000, 1e-12)
    assert result.summary["conservation_error"] < 1e-8
    assert [city[name][-1] for name in "SIRV"] == approx([20505.4, 3193.98, 63577.2, 723.4], 1e-3)
    assert city["cumulative_infections"] == approx(city["I"] + city["R"] - city["I"][0], 1e-7)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"boundary_conditions.M": {"part": "east"}}, "give `value`"),
        ({"boundary_conditions.Q.value": 0}, "no such name"),
        ({"boundary_conditions.Ms": {"value": 0, "part": "eats"}}, "Did you mean 'east'"),
        ({"boundary_conditions.Ms.loss": -1}, "cannot be negative"),
        ({"boundary_conditions.Ms.value": {"formula": "1 - t"}}, "on day 1.5. Keep it"),
        ({"solver.degree": 3}, "solver.degree"),
        ({"solver.degree": 2, "regions.east.population": 0}, "too sharply"),
    ],
)
def test_what_is_refused(town, keys, message):
    with pytest.raises(InputError, match=message):
        run(town("host_vector", output={"thresholds": 0}), keys)
