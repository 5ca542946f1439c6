"""The reproduction number with movement, against closed forms and against growth itself."""

from dataclasses import replace

import numpy as np
import pytest
from conftest import strip
from pytest import approx
from ufl import grad

from msirv_fenicsx import Simulation, run
from msirv_fenicsx.accuracy.spreading import HOT_SPOT
from msirv_fenicsx.mesh.triangulation import Triangulation
from msirv_fenicsx.models import Model

DAY = {"start": "2024-01-01", "days": 1}
R0 = 2.3527  # At 28 °C and the default `capacity`, 2.


def threshold(path, keys=(), **options):
    return run(path, keys, **options).summary["threshold"]


@pytest.mark.parametrize("name", ["host_vector", "wolbachia", "serotypes"])
def test_in_a_uniform_town_it_is_r0_whoever_is_infected_or_immune(town, name):
    path = town(name, time=DAY, weather={"temperature": 28}, initial={})
    deaths = (name == "serotypes") / (75 * 365.25)
    surviving = 1 / (1 + 5.9 * deaths) / (1 + 5 * deaths)
    assert threshold(path, {"parameters.initial_incidence": 0.01}) == approx(R0 * surviving, 1e-4)


def test_shelter_holds_back_what_a_measure_takes_off_it(town):
    traps = {"sources": [{"mortality": 0.1}], "parameters.sheltered": 0.4}
    path = town("host_vector", time=DAY)
    in_the_open = threshold(path, traps | {"parameters.sheltered": 0})
    assert in_the_open < 0.5 * R0
    assert threshold(path, traps) == approx(0.4 * R0 + 0.6 * in_the_open, 1e-4)


def test_the_papers_models_have_none(town):
    assert threshold(town(time=DAY)) is None


def sir(u, p):
    infections = p.beta * u.S * u.I / (u.S + u.I + u.R)
    waning = u.R / 100
    return {
        "S": waning - infections,
        "I": infections - 0.2 * u.I,
        "R": 0.2 * u.I - waning,
        "infections": infections,
    }


SIR = Model(
    name="sirs",
    fields=[*"SIR"],
    people=[*"SIR"],
    movement={"I": "D"},
    reaction=sir,
    parameters={"D": 0.1, "beta": 0.1},
)


@pytest.mark.parametrize(("D", "reference"), [(0.1, 1.42230), (1, 0.86576)])
@pytest.mark.parametrize(
    "model",
    [SIR, replace(SIR, movement={}, flux=lambda u, p: {"I": -p.D * grad(u.I)})],
    ids=["movement", "flux"],
)
def test_a_strip_with_a_hot_spot(town, model, D, reference):
    mesh = strip(400, 10, 0.05)
    mesh = replace(mesh, cell_region=(mesh.points[mesh.cells, 0].mean(axis=1) > 1).astype(int))
    regions = {"default": {"density": 100}}
    path = town(mesh=mesh, time=DAY, regions=regions, parameters={"D": D, "beta": {"west": 0.4}})
    with Simulation(path, model=model) as simulation:
        day = next(simulation)
        assert day.threshold == approx(reference, 1e-3)
        shape = day.eigenfunction.x.array
        x = simulation._space.points[:, 0]
    assert x[shape.argmax()] < 0.05
    k = np.sqrt((0.4 / reference - 0.2) / D)
    assert shape[x < 0.99] == approx(np.cos(k * x[x < 0.99]), abs=2e-3)


@pytest.mark.parametrize("degree", [1, 2])
def test_hostile_ends_and_a_wind_lower_it_as_the_closed_form_says(degree):
    scenario = {
        "time": DAY,
        "domain": {"rectangle": [2, 0.2], "mesh_size": 0.04 * degree**2},
        "parameters": {"beta": 0.5},
        "wind": [0.1, 0],
        "boundary_conditions": {"I": [{"value": 0, "part": side} for side in ("west", "east")]},
        "solver": {"degree": degree},
    }
    losses = 0.2 + 0.1 * (np.pi / 2) ** 2 + 0.1**2 / (4 * 0.1)
    assert threshold(scenario, model=HOT_SPOT) == approx(0.5 / losses, 1e-3)


def test_under_commuting_it_is_that_of_the_islands_matrix(town, tmp_path):
    halves = np.array([[0, 1, 2], [0, 2, 3]])
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    points = np.vstack([square, square + np.array([2, 0])])
    mesh = Triangulation(
        points, np.vstack([halves, halves + 4]), np.array([0, 0, 1, 1]), ("west", "east")
    )
    (tmp_path / "trips.csv").write_text(
        "origin,destination,trips\nwest,west,1\nwest,east,3\neast,west,1\neast,east,1\n"
    )
    keys = {
        "regions.east.population": 3000,
        "parameters.capacity": {"west": 3, "east": 0.5},
        "commuting": {"away": 0.3, "table": tmp_path / "trips.csv"},
    }
    people = np.array([1000, 3000])
    time_spent = 0.7 * np.eye(2) + 0.3 * np.array([[0.25, 0.75], [0.5, 0.5]])
    hosts = people @ time_spent
    local = R0 * np.array([3, 0.5]) / 2 * people / hosts
    matrix = (time_spent * people[:, None] / hosts * local) @ time_spent.T
    ours = threshold(town("host_vector", mesh=mesh, time=DAY), keys)
    assert ours == approx(np.linalg.eigvals(matrix).real.max(), 2e-4)


@pytest.mark.parametrize(("factor", "grows"), [(0.97, False), (1.03, True)])
def test_an_outbreak_grows_just_where_it_is_above_1(town, factor, grows):
    """The mosquitoes follow the people, so they are at rest, and it is linear in `capacity`."""
    regions = {"west": {"population": 500}, "east": {"population": 2000}}
    path = town(
        "host_vector", regions=regions, initial={"I": 1e-6}, mosquito_movement="follow_people"
    )

    def keys(scale):
        capacity = {"west": 3 * scale, "east": 0.5 * scale}
        return {"parameters": {"capacity": capacity, "alpha_h": 0.5, "alpha_m": 0}}

    at_one = threshold(path, keys(1) | {"time.days": 1})
    infectious = run(path, keys(factor / at_one) | {"time.days": 300}).totals["all"]["I"]
    assert (infectious[-1] > infectious[-50]) == grows


def test_infected_eggs_make_a_cycle_within_the_mosquitoes(town):
    def reaction(u, p):
        infections = 0.2 * u.Mi * u.S / p.N
        return {
            "S": -infections,
            "I": infections - 0.25 * u.I,
            "R": 0.25 * u.I,
            "Ms": 0.1 * u.Ms + 0.07 * u.Mi - 0.3 * u.Ms * u.I / p.N - 0.1 * u.Ms,
            "Mi": 0.3 * u.Ms * u.I / p.N + 0.5 * u.Ai - 0.1 * u.Mi,
            "Ai": 0.03 * u.Mi - 0.5 * u.Ai,
            "infections": infections,
        }

    fields = "S", "I", "R", "Ms", "Mi", "Ai"
    model = Model(name="vertical", fields=fields, people=fields[:3], reaction=reaction)
    ours = threshold(town(time=DAY), {"initial": {"Ms": 900, "Mi": 100}}, model=model)
    assert ours == approx(0.2 * 0.3 * 2 / (0.25 * 0.07), 1e-4)


def test_an_infection_that_never_ends_has_a_note(town):
    summary = run(town("host_vector", time=DAY), {"parameters": {"sigma": 0, "alpha_h": 0}}).summary
    assert summary["threshold"] is None and "Does every infection end?" in " ".join(
        summary["notes"]
    )


def test_the_page_has_its_course_and_its_map(town, tmp_path, opened):
    capacity = {"formula": "(1 + 4 * exp(-(x - 3)^2)) * (1 + t / 30)"}
    result = run(town("host_vector"), {"parameters.capacity": capacity}, tmp_path / "out")
    text = opened(tmp_path / "out").inner_text("body")
    assert f"The threshold is {result.summary['threshold']:.2f} on the first day" in text
    assert "Reproduction number with movement" in text
    assert "Where an outbreak on the first day would start" in text
    assert {"threshold.pdf", "threshold_map.pdf"} <= {
        f.name for f in (tmp_path / "out/figures").iterdir()
    }
