"""The adjoint against runs: Taylor's test, and differences for each kind of derivative."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import ufl
from conftest import BIN, strip
from pytest import approx

from msirv_fenicsx import InputError, Simulation, gradient, run
from msirv_fenicsx.adjoint import tape
from msirv_fenicsx.models import MODELS
from msirv_fenicsx.models.base import Parameter

REMOVAL = {"kind": "container_removal", "share": 0.4, "regions": ["east"], "start": "2024-01-05"}
FOG = {"kind": "spraying", "kill": 0.5, "every": 7, "start": "2024-01-03"}
TRIPS = {"commuting": {"away": 0.3, "distance": 2}}
CROWDING = replace(
    MODELS["host_vector"],
    name="crowding",
    parameters={**MODELS["host_vector"].parameters, "push": Parameter(2e-5, "", "")},
    flux=lambda u, p: {"Ms": -p.push * u.Ms * ufl.grad(u.Ms)},
)


@pytest.fixture
def uneven(town):
    """Few nodes, unequal halves, an outbreak at one end, and a tolerance near round-off."""

    def write(model="host_vector", parameters=(), **sections):
        weather = {} if model in ("msir", "msirv") else {"weather": {"temperature": 27}}
        outbreak = {"near": [0.5, 0.5], "people": 20, "radius": 1}
        keys = {
            "time": {"start": "2024-01-01", "days": 30, "step": 1},
            "regions": {"west": {"population": 3000}, "east": {"population": 1000}},
            "initial": {},
            "outbreaks": [outbreak | ({"serotype": 2} if model == "serotypes" else {})],
            "solver": {"tolerance": 1e-12},
            "parameters": {"alpha_m": 0.02, "alpha_h": 0.05, **dict(parameters)},
        }
        return town(model, strip(6), **weather | keys | sections)

    return write


def infections(path, overrides=(), **options):
    return run(path, overrides, **options).summary["infections"]


def orders(path, **options):
    """Of what the gradient leaves, as every parameter moves by a share that is halved twice."""
    found = gradient(path, **options)
    summary = run(path, **options).summary
    assert found.value == approx(summary["infections"], rel=1e-9)
    values = summary["scenario"]["parameters"]
    shares = np.random.default_rng(0).uniform(-1, 1, len(found.parameters))
    moves = {
        name: share * values[name] for name, share in zip(found.parameters, shares, strict=True)
    }
    slope = sum(found.parameters[name] * move for name, move in moves.items())
    remainders = [
        infections(path, {f"parameters.{k}": values[k] + h * moves[k] for k in moves}, **options)
        - found.value
        - h * slope
        for h in (4e-3, 2e-3, 1e-3)
    ]
    return -np.diff(np.log2(np.abs(remainders)))


STARTED = {"importation": 1e-4, "initial_incidence": 1e-4}
CASES = {
    "msir": ("msir", {}, {"interventions": [FOG]}),
    "msirv": ("msirv", {}, {"interventions": [{"kind": "vaccination", "rate": 0.01}]}),
    "host_vector": ("host_vector", STARTED | {"immunity": 0.2}, {}),
    "serotypes": ("serotypes", STARTED, {}),
    "wolbachia": (
        "wolbachia",
        STARTED,
        {"interventions": [{"kind": "release", "per_person": 1, "regions": ["west"]}], **TRIPS},
    ),
    "shelter and trips": (
        "host_vector",
        {"sheltered": 0.3},
        {"interventions": [FOG, REMOVAL], "mosquito_movement": "follow_people", **TRIPS},
    ),
    "halved steps": (
        "host_vector",
        {},
        {"interventions": [FOG | {"kill": 0.99, "half_life": 0.2}]},
    ),
    "wind": ("host_vector", {}, {"wind": [0.2, 0.05], "mosquito_movement": "follow_people"}),
    "wind and a boundary": (
        "msir",
        {},
        {"wind": [0.05, 0.01], "boundary_conditions": {"M": {"value": 100}, "I": {"loss": 0.1}}},
    ),
}


@pytest.mark.parametrize(("model", "parameters", "sections"), CASES.values(), ids=CASES)
def test_taylors_remainder_is_of_second_order(uneven, model, parameters, sections):
    assert orders(uneven(model, parameters, **sections)) == approx([2, 2], abs=0.05)


def test_and_so_it_is_with_a_flux(uneven):
    path = uneven(time={"start": "2024-01-01", "days": 16, "step": 2})
    assert orders(path, model=CROWDING) == approx([2, 2], abs=0.05)


def difference(path, key, value, step=1e-4, **others):
    above, below = (infections(path, {key: value * (1 + h), **others}) for h in (step, -step))
    return (above - below) / (2 * step * value)


def test_a_field_of_a_parameter(uneven):
    path = uneven()
    found = gradient(path)
    ramp = [infections(path, {"parameters.capacity": {"formula": f"2 {s} x / 1000"}}) for s in "+-"]
    assert found.fields["capacity"] @ found.points[:, 0] == approx(500 * (ramp[0] - ramp[1]), 1e-5)
    assert "alpha_m" not in found.fields


@pytest.mark.parametrize(
    ("measure", "key"),
    [
        (REMOVAL, "share"),
        (FOG | {"coverage": {"west": 0.5, "east": 1}}, "kill"),
        (FOG | {"near": [1, 0.5], "radius": 1}, "kill"),
        (FOG | {"crews": {"count": 1, "premises_a_day": 200}}, "kill"),
        (REMOVAL | {"every": 7, "crews": 3}, "share"),
        ({"kind": "vaccination", "rate": 0.02}, "rate"),
        ({"kind": "vaccination", "rate": 0.05, "regions": ["west"]}, "rate"),
        ({"kind": "vaccination", "doses": 1500, "end": "2024-01-20"}, "doses"),
    ],
)
def test_a_measures_table_adds_up_to_the_derivative_by_its_strength(uneven, measure, key):
    path = uneven(interventions=[REMOVAL | {"regions": None}, measure])
    expected = difference(path, f"interventions.1.{key}", measure[key])
    assert gradient(path).measures[1].sum() == approx(expected, rel=2e-3)


def test_a_stock_of_doses_is_given_whatever_the_parameters(uneven):
    """A step's miss is made up in the next, which the adjoint leaves out. That shrinks with it."""
    doses = {"kind": "vaccination", "doses": 2000, "end": "2024-01-25"}
    time = {"start": "2024-01-01", "days": 30, "step": 0.125}
    path = uneven("msirv", {"beta": 1e-4}, interventions=[doses], time=time)
    expected = difference(path, "parameters.beta", 1e-4)
    assert gradient(path).parameters["beta"] == approx(expected, 1e-3)


def test_a_control_in_one_week_and_region(uneven):
    path = uneven()
    found = gradient(path)
    assert (found.regions, str(found.weeks[1])) == (("west", "east"), "2024-01-07")
    week = {"start": "2024-01-07", "end": "2024-01-13", "regions": ["west"]}
    treated = infections(path, {"interventions": {"kind": "larvicide", "rate": 1e-5, **week}})
    assert found.controls["larval_mortality"][1, 0] == approx((treated - found.value) / 1e-5, 1e-4)


def test_one_mosquito_is_worth_what_removing_some_averts(uneven):
    path = uneven(regions={"default": {"population": 1000}}, outbreaks=[], initial={"I": 5})
    found = gradient(path)
    with Simulation(path) as simulation:
        for day in simulation:
            if day.number == 9:  # The middle of the second week.
                removed = 1e-4 * sum(day.totals["all"][name] for name in ("Ms", "Me", "Mi"))
                for name in "Ms", "Me", "Mi":
                    simulation.state[name] = (1 - 1e-4) * simulation.state[name].x.array
    averted = found.value - day.totals["all"]["cumulative_infections"]
    assert found.one_mosquito[1] == approx([averted / removed] * 2, rel=0.05)


def test_a_fits_cases_and_a_field_at_the_end(uneven):
    drift = {"2024-01-01": 1.3, "2024-01-31": 0.6}
    path = uneven("msir", fitted={"reporting": 0.2, "drift": drift})
    for of, column in ("cases", "cumulative_cases"), ("I", "I"):
        found = gradient(path, of=of)
        ends = [
            run(path, {"parameters.beta": b}).totals["all"][column][-1]
            for b in (1.999e-5, 2.001e-5)
        ]
        assert found.value == approx(np.mean(ends), 1e-6)
        assert found.parameters["beta"] == approx((ends[1] - ends[0]) / 2e-8, 1e-5)
    with pytest.raises(InputError, match=r"no such total.*infections"):
        gradient(path, of="infection")


def test_checkpoints_change_nothing_and_bound_the_steps_that_are_kept(uneven, monkeypatch):
    doses = {"method": "qdenga", "doses": 900, "end": "2024-01-09", "delay": 5}
    path = uneven(interventions=[doses, FOG], **TRIPS)
    whole = gradient(path).parameters
    kept = []
    reverse = tape.Tape.__reversed__

    def counted(self):
        for step in reverse(self):
            kept.append(len(self._last) + len(self._checkpoints))
            yield step

    monkeypatch.setattr(tape, "MOST_BYTES", 0)
    monkeypatch.setattr(tape.Tape, "__reversed__", counted)
    assert gradient(path).parameters == approx(whole, rel=1e-7)
    assert len(kept) == 30 and max(kept) <= 2 * np.sqrt(30)


@pytest.mark.parametrize(
    "sections",
    [TRIPS | {"wind": [0.05, 0]}, {"boundary_conditions": {"I": {"value": 1}}}],
    ids=["compiled", "assembled"],
)
def test_two_ranks_give_the_same(uneven, sections):
    path = uneven(interventions=[REMOVAL], time={"start": "2024-01-01", "days": 10}, **sections)
    script = (
        "import json, sys; from msirv_fenicsx import gradient; found = gradient(sys.argv[1])\n"
        "if found.fields: print(json.dumps([found.parameters, found.fields['sigma'].tolist(), "
        "found.measures[0].tolist()]))"
    )
    command = [BIN / "mpirun", "-n", "2", sys.executable, "-c", script, path]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert not done.returncode, done.stderr
    parameters, field, measure = json.loads(done.stdout)
    alone = gradient(path)
    assert parameters == approx(alone.parameters, rel=1e-5)
    assert field == approx(alone.fields["sigma"], rel=1e-6)
    assert measure == approx(alone.measures[0], rel=1e-6)


def test_a_runs_page_shows_where_one_mosquito_fewer_averts_most(uneven, opened, tmp_path):
    path = uneven(output={"sensitivity": True, "figures": False})
    run(path, out=tmp_path / "out")
    rows = opened(tmp_path / "out").locator("section:has-text('one mosquito fewer') tbody tr")
    region, week, worth = rows.first.locator("td").all_inner_texts()
    most = 1000 * gradient(path).one_mosquito.max()
    assert (region, week, float(worth)) == ("west", "2023-12-31", approx(most, 0.01))
