"""The wind: what it carries, what it keeps, and both paths."""

from dataclasses import replace

import numpy as np
import pytest
from conftest import strip
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from ufl import grad

from msirv_fenicsx import InputError, Simulation, run
from msirv_fenicsx.models import BUNDLED, Model

BLOWN = Model(name="blown", fields=["M"], movement={"M": "alpha"}, parameters={"alpha": 0.01})
AS_FLUX = replace(BLOWN, movement={}, flux=lambda u, p: {"M": -p.alpha * grad(u.M)})
PUFF = {
    "time": {"start": "2024-01-01", "days": 10, "step": 0.25},
    "domain": {"rectangle": [4, 4], "mesh_size": 0.1},
    "initial": {"M": {"formula": "exp(-((x - 2)^2 + (y - 2)^2) / 0.1)"}},
}


def moments(simulation):
    """The centre of M, and its variance along x."""
    M = simulation.state["M"].x.array * simulation._space.areas
    points = simulation._space.points
    centre = M @ points / M.sum()
    return centre, M @ (points[:, 0] - centre[0]) ** 2 / M.sum()


@pytest.mark.parametrize("model", [BLOWN, AS_FLUX], ids=["movement", "flux"])
def test_a_puff_goes_with_each_dates_wind_and_spreads_as_in_still_air(model):
    wind = {"default": [0.05, 0], "2024-01-05": [-0.02, 0.04], "2024-01-10": [0, 0]}
    with Simulation(PUFF, {"wind": wind}, model=model) as simulation:
        _, first = moments(simulation)
        list(simulation)
        centre, last = moments(simulation)
    assert centre == approx([2 + 4 * 0.05 - 5 * 0.02, 2 + 5 * 0.04], abs=2e-3)
    assert last - first == approx(2 * 0.01 * 10, 0.01)


@settings(max_examples=8)
@given(speed=st.floats(0.1, 3), angle=st.floats(0, 6.3), alpha=st.sampled_from([0, 1e-4, 1e-2]))
def test_any_gale_keeps_every_mosquito_and_no_density_goes_negative(speed, angle, alpha):
    keys = {"wind": [speed * np.cos(angle), speed * np.sin(angle)], "parameters.alpha": alpha}
    keys |= {"domain.mesh_size": 0.25, "initial.M": {"formula": "hypot(x - 2, y - 2) < 1"}}
    with Simulation(PUFF, keys, model=BLOWN) as simulation:
        days = list(simulation)
        assert not simulation._totals.season.integrator.undershoot
    assert min(day.field("M").x.array.min() for day in days) >= 0
    assert days[-1].totals["all"]["M"] == approx(days[0].totals["all"]["M"], 1e-6)


def test_against_a_closed_boundary_they_pile_up_as_the_closed_form_has_it(town):
    keys = {"wind": [0.5, 0], "parameters.alpha": 1, "initial": {"M": 1}}
    east = run(town(mesh=strip(40)), keys, model=BLOWN).totals["east"]["M"][-1]
    assert east == approx(4 * (np.e**2 - np.e) / (np.e**2 - 1), 1e-3)


@pytest.mark.parametrize("name", BUNDLED)
def test_it_carries_the_adults_of_every_bundled_model(town, name):
    path = town(name, initial={}, weather={"temperature": 28})
    keys = {"time.days": 2, "time.step": 0.05, "regions.east.population": 1000}
    still, blown = (run(path, keys | {"wind": [east, 0]}) for east in (0, 0.05))
    adults = BUNDLED[name].adults[0]
    gain = blown.totals["east"][adults][-1] / still.totals["east"][adults][-1] - 1
    assert gain == approx(0.05 * 2 / 2, 0.2)
    assert blown.summary["path"] == "compiled" and blown.summary["conservation_error"] < 1e-9


@pytest.mark.parametrize(
    "keys",
    [
        {"wind": [0.3, -0.1]},
        {"wind": [0.3, -0.1], "mosquito_movement": "follow_people", "regions.east.population": 0},
        {"wind": [0.01, 0.02], "solver.scheme": "galerkin", "parameters.alpha_m.east": 0.02},
    ],
    ids=["gale", "into empty land", "galerkin"],
)
def test_both_paths_agree(town, keys):
    path = town("host_vector", time={"start": "2024-01-01", "days": 4}, output={"thresholds": 0})
    compiled, assembled = (run(path, keys | more) for more in ({}, {"solver.petsc.pc_type": "lu"}))
    assert (compiled.summary["path"], assembled.summary["path"]) == ("compiled", "assembled")
    for name, column in assembled.totals["east"].items():
        assert compiled.totals["east"][name] == approx(column, 1e-6, 1e-6)
    assert compiled.totals["east"]["Ms"][-1] > compiled.totals["east"]["Ms"][0] + 10


def test_with_shelter_both_populations_are_carried(town):
    path = town("host_vector", time={"start": "2024-01-01", "days": 4}, wind=[0.1, 0])
    idle = {"parameters.sheltered": 0.3, "interventions": [{"kind": "larvicide", "rate": 0}]}
    assert run(path, idle).totals["east"]["Ms"] == approx(run(path).totals["east"]["Ms"], 1e-6)


def test_a_note_says_when_it_outruns_diffusion():
    def notes(east):
        return run(PUFF, {"wind": [east, 0], "time.days": 1}, model=BLOWN).summary["notes"]

    assert not notes(0.15) and "Cells of under 0.08 km" in notes(0.25)[0]


@pytest.mark.parametrize(
    "wind", [0.05, [1, 2, 3], ["east", 0], {"2024-01-01": 3}, {"formula": "x"}]
)
def test_a_wrong_wind_is_refused(town, wind):
    with pytest.raises(InputError, match="wind"):
        run(town(), {"wind": wind})


def test_so_is_one_with_nothing_to_carry():
    with pytest.raises(InputError, match="no adult mosquitoes to carry"):
        run(PUFF, {"wind": [1, 0]}, model=replace(BLOWN, movement={}))
