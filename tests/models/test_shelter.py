"""The second population against the reference values, and against having none."""

import numpy as np
import pytest
from pytest import approx

from msirv_fenicsx import InputError, Simulation, run
from msirv_fenicsx.models import MODELS
from msirv_fenicsx.models.shelter import PARAMETER, with_shelter
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.schema import Scenario
from msirv_fenicsx.solver.pointwise import check_pointwise

REMOVAL = {"kind": "container_removal", "share": 0.5}
AQUATIC = [name for name, model in MODELS.items() if model.aquatic]


def reference(town, **parameters):
    return town(
        "host_vector",
        time={"start": "2024-01-01", "days": 180},
        regions={"default": {"population": 50_000}},
        initial={},
        parameters={"immunity": 0.3, "importation": 1e-5, **parameters},
    )


@pytest.mark.parametrize(
    ("sheltered", "share", "infections"),
    [(0, 0, 3101.96), (0.5, 0, 3101.96), (0, 0.5, 383.34), (0.5, 0.5, 989.66), (1, 0.5, 3101.96)],
)
def test_the_reference_values(town, sheltered, share, infections):
    found = run(reference(town, sheltered=sheltered), {"interventions": REMOVAL | {"share": share}})
    assert found.summary["infections"] == approx(infections, rel=1e-3)


@pytest.mark.parametrize("model", AQUATIC)
def test_a_source_a_vaccine_and_a_release_are_not_held_back(town, model):
    """So with an idle measure, every column is that of one population."""
    measures = [REMOVAL | {"share": 0}, {"kind": "vaccination", "rate": 0.01}]
    if model == "wolbachia":
        measures.append({"kind": "release", "per_person": 0.5, "regions": ["west"]})
    path = town(
        model,
        time={"start": "2024-01-01", "days": 20},
        weather={"temperature": 28},
        initial={"Ms": {"west": 500}},
        parameters={"importation": 1e-3},
        sources=[{"emergence": 50, "regions": ["east"]}],
        interventions=measures,
        **({"commuting": {"away": 0.3, "distance": 2}} if model == "host_vector" else {}),
    )
    one = run(path).totals["east"]
    two = run(path, {"parameters.sheltered": 0.4}).totals["east"]
    assert two["Ms_sheltered"] == approx(0.4 * one["Ms"], rel=1e-5)
    for name, counts in one.items():
        assert two[name] == approx(counts, rel=1e-5, abs=1e-6), name


@pytest.mark.parametrize("model", AQUATIC)
def test_each_is_pointwise_and_has_no_coefficient_but_one_more(model):
    sheltered = with_shelter(MODELS[model])
    check_pointwise(sheltered)
    assert sheltered.parameters.keys() - MODELS[model].parameters.keys() == {"sheltered"}


def test_a_fog_kills_only_in_the_open_and_r0_counts_both(town):
    def on_day_1(**parameters):
        with Simulation(reference(town, **parameters)) as simulation:
            before = next(simulation)
            simulation.intervene({"kind": "spraying", "kill": 0.9, "half_life": 0.5})
            after = next(simulation)
            return [after.field(k).x.array[0] / before.field(k).x.array[0] for k in ("M", "R0")]

    assert on_day_1(sheltered=0.3) == approx(0.3 + 0.7 * np.array(on_day_1()), rel=0.01)


def test_only_a_method_crews_or_the_key_bring_shelter_and_only_a_measure_needs_it(town):
    def loaded(**keys):
        return load(town("host_vector", **keys), Scenario)

    plain = loaded(interventions=[REMOVAL], plans={"jab": {"method": "qdenga", "rate": 0.01}})
    assert "sheltered" not in plain.resolved()["parameters"]
    assert plain.equations.fields == MODELS["host_vector"].fields
    for plan in {"method": "outdoor_ulv"}, REMOVAL | {"crews": 2}:
        planned = loaded(plans={"a": plan})
        assert planned.parameters["sheltered"] == PARAMETER.default
        assert planned.equations.fields == MODELS["host_vector"].fields  # As a fit runs it.
        assert "A_sheltered" in loaded(interventions=[plan]).equations.fields
        off = loaded(interventions=[plan], parameters={"sheltered": 0})
        assert "A_sheltered" not in off.equations.fields


@pytest.mark.parametrize(
    ("model", "value", "message"),
    [("msirv", 0.5, "this is for host_vector"), ("host_vector", 65, "within 1")],
)
def test_a_mistake_names_its_mend(town, model, value, message):
    with pytest.raises(InputError, match=message):
        run(town(model, parameters={"sheltered": value}))
