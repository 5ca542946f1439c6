"""`Simulation`: stepping from Python."""

import subprocess
import sys
from datetime import date

import numpy as np
import pytest
import ufl
from conftest import BIN
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from msirv_fenicsx import InputError, Simulation, run

MEASURES = [
    {"kind": "spraying", "kill": 0.5},
    {"kind": "spraying", "kill": 0.4, "every": 3, "near": [1, 0.5], "radius": 0.6},
    {"kind": "vaccination", "doses": 300, "end": "2024-01-18", "regions": "west"},
    {"kind": "vaccination", "rate": 0.05},
    {"kind": "container_removal", "share": 0.6, "end": "2024-01-17"},
]


@settings(max_examples=25, suppress_health_check=["function_scoped_fixture"])
@given(
    st.sampled_from(["msirv", "host_vector"]),
    st.sampled_from([0.5, 0.7, 4]),
    st.dictionaries(st.integers(0, 15), st.sampled_from(MEASURES), min_size=1, max_size=3),
)
def test_a_measure_added_on_the_way_gives_the_run_that_has_it_in_yaml(town, model, step, chosen):
    running = [{"kind": "vaccination", "doses": 100, "end": "2024-01-12"}]
    path = town(
        model,
        time={"start": "2024-01-01", "days": 20, "step": step},
        regions={"west": {"population": 3000}, "east": {"population": 1000}},
        interventions=running,
    )
    with Simulation(path) as simulation:
        days = []
        for day in simulation:
            days.append(day)
            if day.number in chosen:
                simulation.intervene(chosen[day.number])
    dated = [measure | {"start": date(2024, 1, 1 + day)} for day, measure in chosen.items()]
    theirs = run(path, {"interventions": running + dated}).totals
    assert [day.number for day in days] == list(range(21))
    for day in days[max(chosen) + 1 :]:
        for region, columns in theirs.items():
            expected = {name: values[day.number] for name, values in columns.items()}
            assert day.totals[region] == approx(expected, 1e-5, 1e-9)


def test_fields_are_functions_for_forms_of_ones_own(town):
    with Simulation(town("host_vector", initial={"I": {"west": 4}})) as simulation:
        from dolfinx import fem

        first = next(simulation)
        later = next(day for day in simulation if day.date == date(2024, 1, 9))
        assert next(simulation).number == 9
    for day in first, later:
        total = fem.assemble_scalar(fem.form(day.field("I") * ufl.dx))
        assert total == approx(day.totals["all"]["I"], 1e-12)
    ill = first.field("I")
    x = ill.function_space.tabulate_dof_coordinates()[:, 0]
    assert ill.x.array[x < 1.9] == approx(4) and not ill.x.array[x > 2.1].any()
    assert first.field("R0").x.array == approx(2.3527, 1e-4)
    with pytest.raises(InputError, match="Did you mean 'Mi'"):
        first.field("mii")


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        ({"kind": "spraying", "kill": 2}, "kill: this should be less than 1"),
        ({"kind": "sprayng"}, "Did you mean 'spraying'"),
        ({"kind": "spraying", "kill": 0.5, "Start": "2024-01-02"}, "has passed.*2024-01-03"),
        ({"kind": "spraying", "kill": 0.5, "regions": "wets"}, "Did you mean 'west'"),
        ({"kind": "spraying", "kill": 0.5, "near": [9, 9], "radius": 1}, "off the map"),
        ({"kind": "larvicide", "rate": 0.5}, "does nothing in msirv"),
        ("spraying", "give one mapping"),
    ],
)
def test_a_bad_measure_is_refused_and_changes_nothing(town, measure, message):
    path = town(time={"start": "2024-01-01", "days": 5})
    with Simulation(path) as simulation:
        for day in simulation:
            if day.number == 2:
                with pytest.raises(InputError, match=message):
                    simulation.intervene(measure)
    assert day.totals["all"]["I"] == run(path).totals["all"]["I"][-1]
    with pytest.raises(InputError, match="inside `with"):
        next(simulation)


def test_on_two_ranks(town, tmp_path):
    path = town("host_vector", time={"start": "2024-01-01", "days": 20, "step": 0.7})
    script = f"""
import msirv_fenicsx, ufl
with msirv_fenicsx.Simulation("town.yaml") as simulation:
    for day in simulation:
        if day.number == 3:
            for measure in {MEASURES!r}:
                simulation.intervene(measure)
from dolfinx import fem
ill = day.field("I")
comm = ill.function_space.mesh.comm
integral = comm.allreduce(fem.assemble_scalar(fem.form(ill * ufl.dx)))
if comm.rank == comm.size - 1 == 1:
    print(integral, *day.totals["west"].values())
"""
    command = [BIN / "mpirun", "-n", "2", sys.executable, "-c", script]
    said = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=300)
    totals = run(path, {"interventions": [m | {"start": "2024-01-04"} for m in MEASURES]}).totals
    expected = [totals["all"]["I"][-1], *(values[-1] for values in totals["west"].values())]
    assert np.array(said.split(), float) == approx(expected, 1e-5)
