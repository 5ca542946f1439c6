"""The tuned path against the plainly assembled weak form."""

from dataclasses import replace

import numpy as np
import pytest
import ufl
from conftest import strip
from hypothesis import given, settings
from hypothesis import strategies as st
from mpi4py import MPI

from msirv_fenicsx import run
from msirv_fenicsx.models import MODELS
from msirv_fenicsx.models.base import Movement, Names
from msirv_fenicsx.solver.assembled import Assembled
from msirv_fenicsx.solver.galerkin import Galerkin
from msirv_fenicsx.solver.integrator import Integrator, stepper_for
from msirv_fenicsx.solver.space import Space
from msirv_fenicsx.solver.stepper import Discretisation
from msirv_fenicsx.solver.tuned import Tuned


def _tangle(u, p):
    """Every field feeds every other, at 40 a day."""
    turn = p.beta * 2e6 * (u.S * u.I / (1 + u.R) - u.R * ufl.sqrt(u.M + 1) / 20)
    rest = ufl.exp(-u.S / 500) * u.R - ufl.ln(1 + u.I**2) * u.M / 100
    return {
        "M": rest - abs(u.I - u.R) / 50,
        "S": -turn / 300,
        "I": u.R - ufl.conditional(ufl.Not(ufl.lt(p.mu, 0.03)), 1, 0.5) * u.I - rest / 9,
        "R": turn / 300,
        "infections": u.I,
    }


TANGLE = replace(
    MODELS["msir"],
    reaction=_tangle,
    movement={
        "M": Movement("alpha_m"),
        "S": Movement("alpha_h", mixing=True),
        "R": Movement("alpha_h"),
    },
)


@pytest.fixture(scope="module")
def space(sample_seed):
    mesh = strip(16)
    jitter = np.random.default_rng(sample_seed).uniform(-0.03, 0.03, mesh.points.shape)
    return Space(replace(mesh, points=mesh.points + jitter), MPI.COMM_SELF)


@pytest.mark.parametrize("model", [*MODELS.values(), TANGLE], ids=[*MODELS, "tangle"])
@pytest.mark.parametrize(("fast", "scheme"), [(Tuned, "lumped"), (Galerkin, "galerkin")])
@settings(max_examples=3)
@given(seed=st.integers(0, 1000))
def test_both_paths_agree_with_every_coefficient_varying(space, model, fast, scheme, seed):
    rng = np.random.default_rng(seed)

    def rough(scale):
        return scale * rng.uniform(0.5, 1.5, space.owned)

    p = {name: rough(parameter.default or 1e-3) for name, parameter in model.parameters.items()}
    p |= {name: rough(0.05) for name in model.at_rest} | {
        "N": rough(500),
        "wetness": 1.2,
        "habitat": 0.8,
    }
    p |= model.traits(Names(temperature=29.0)) if model.traits else {}
    start = np.column_stack([rough(400 if field == "S" else 20) for field in model.fields])
    ends = []
    for path in fast, Assembled:
        with path(space, model, Discretisation(scheme), None) as stepper:
            integrator = Integrator(stepper, start.copy(), guarded=False)
            tallies = 0
            for k in range(12):
                step = integrator.attempt(p, k / 2, (k + 1) / 2)
                integrator.accept(step, 0.5)
                tallies += np.column_stack(list(step.tallies.values()))
        assert not integrator.halved and not getattr(stepper, "plain", None)
        ends.append(np.hstack([integrator.state, tallies]))
    assert (abs(ends[0] - ends[1]) <= 12 * 1e-8 * abs(ends[1]).max(axis=0)).all()
    assert abs(ends[0][:, : start.shape[1]] / start - 1).max(axis=0).min() > 0.01


@pytest.mark.parametrize(
    ("method", "path"),
    [
        (Discretisation(), Tuned),
        (Discretisation("galerkin"), Galerkin),
        (Discretisation(petsc={"pc_type": "lu"}), Assembled),
    ],
)
def test_users_get_the_tuned_path_wherever_it_applies(space, method, path):
    with stepper_for(space, MODELS["msirv"], method) as stepper:
        assert type(stepper) is path


def coefficients(model, rng, nodes):
    p = {name: parameter.default or 1e-3 for name, parameter in model.parameters.items()}
    p |= dict.fromkeys(model.at_rest, 0.05) | {"habitat": 0.8, "wetness": 1.2}
    p |= model.traits(Names(temperature=29.0)) if model.traits else {}
    return p | {"N": rng.uniform(250, 750, nodes)}


def a_state(model, rng, nodes):
    return rng.uniform(0.5, 1.5, (nodes, len(model.fields))) * [
        400 if field == "S" else 20 for field in model.fields
    ]


def in_place(array, new):
    if not (isinstance(array, np.ndarray) and array.shape == new.shape and array.dtype == float):
        return new
    array[:] = new
    return array


FORMS = {
    "strided": lambda _, new: np.column_stack([new, 0 * new])[:, 0],
    "reversed": lambda _, new: new[::-1].copy()[::-1],
    "integer": lambda _, new: np.ceil(new).astype(int),
    "single": lambda _, new: new.astype(np.float32),
    "list": lambda _, new: new.tolist(),
    "no axes": lambda _, new: np.array(new[0]),
    "number": lambda _, new: new[0],
    "new": lambda _, new: new,
    "in place": in_place,
}
SCALES = {"alpha_h": 0.05, "alpha_m": 0.01, "N": 500, "capacity": 2, "sigma": 0.2}


def assert_paths_agree_through(space, changes, seed):
    model = MODELS["host_vector"]
    rng = np.random.default_rng(seed)
    p = coefficients(model, rng, space.owned)
    state = a_state(model, rng, space.owned)
    with (
        Tuned(space, model, Discretisation(), None) as ours,
        Assembled(space, model, Discretisation(), None) as plain,
    ):
        for name, form in changes:
            p[name] = FORMS[form](p[name], SCALES[name] * rng.uniform(0.5, 1.5, space.owned))
            tuned, theirs = (
                path.step(np.asfortranarray(state), state.copy(), p, 0, 0.1, 0.5).state
                for path in (ours, plain)
            )
            assert (abs(tuned - theirs) <= 1e-7 * abs(theirs).max(axis=0)).all()


@settings(max_examples=15)
@given(
    changes=st.lists(
        st.tuples(*map(st.sampled_from, ([*SCALES], [*FORMS]))), min_size=4, max_size=8
    ),
    seed=st.integers(0, 1000),
)
def test_both_paths_agree_however_coefficients_come_and_change(space, changes, seed):
    assert_paths_agree_through(space, changes, seed)


@pytest.mark.parametrize("name", ["alpha_h", "N", "sigma"])
def test_each_form_of_a_coefficient(space, name, sample_seed):
    assert_paths_agree_through(space, [(name, form) for form in FORMS], sample_seed)


def test_a_coefficient_of_the_wrong_length_is_refused(space):
    model = MODELS["msir"]
    rng = np.random.default_rng(0)
    p = coefficients(model, rng, space.owned)
    state = a_state(model, rng, space.owned)
    with (
        Tuned(space, model, Discretisation(), None) as path,
        pytest.raises(ValueError, match="sigma"),
    ):
        path.step(state, state.copy(), p | {"sigma": np.ones(3)}, 0, 0.5, 0.5)


EVERY_MODEL = pytest.mark.parametrize("model", [*MODELS.values(), TANGLE], ids=[*MODELS, "tangle"])


@EVERY_MODEL
def test_a_correction_inverts_the_differences_of_the_residual(space, model, sample_seed):
    rng = np.random.default_rng(sample_seed)
    p = coefficients(model, rng, space.owned)
    state = a_state(model, rng, space.owned)
    direction = state * rng.uniform(-1, 1, state.shape)
    with Tuned(space, model, Discretisation(), None) as path:
        path.step(state, state.copy(), p, 0, 0.5, 0.5)
        residuals = [path.x.duplicate() for _ in range(2)]
        correction = path.x.duplicate()
        for residual, sign in zip(residuals, (1, -1), strict=True):
            path.x.array[:] = (state + sign * 1e-6 * direction).ravel()
            path.snes.computeFunction(path.x, residual)
        path.x.array[:] = state.ravel()
        path.excess = 1e9
        path.apply(None, (residuals[0] - residuals[1]) / 2e-6, correction)
        error = abs(correction.array.reshape(state.shape) - direction)
    assert (error <= 1e-4 * abs(direction).max(axis=0)).all()


@EVERY_MODEL
@pytest.mark.parametrize("path", [Tuned, Assembled])
def test_newton_converges_fast_with_no_guess(space, model, path, sample_seed):
    """Near the solution, one iteration gains four digits; with a wrong Jacobian, far fewer."""
    rng = np.random.default_rng(sample_seed)
    p = coefficients(model, rng, space.owned)
    state = a_state(model, rng, space.owned)

    def iterations(tolerance):
        with path(space, model, Discretisation(tolerance=tolerance), None) as stepper:
            return stepper.step(state, state.copy(), p, 0, 0.5, 0.5).iterations

    rough = iterations(1e-6)
    assert rough >= 1 and iterations(1e-10) - rough <= 2


@pytest.mark.parametrize("name", ["seropedica", "seropedica-climate"])
def test_one_iteration_is_the_rule_in_a_run(name, caplog):
    with caplog.at_level("DEBUG", "msirv_fenicsx.simulation.season"):
        run(name, {"domain.mesh_size": 2, "weather": {"temperature": 28}})
    iterations = [record.args[-1] for record in caplog.records]
    assert len(iterations) > 200 and np.mean(iterations) < 1.2


@pytest.mark.parametrize("east", [1000, 10, 0])
def test_galerkin_gives_what_its_assembled_form_does_across_any_jump_in_density(town, east):
    regions = {"west": {"population": 4000}, "east": {"population": east}}
    path = town("host_vector", regions=regions, time={"start": "2024-01-01", "days": 6})
    fast, plain = (
        run(path, {"solver": {"scheme": "galerkin", "petsc": options}}).totals["west"]
        for options in ({}, {"pc_type": "lu"})
    )
    for name, column in plain.items():
        assert fast[name] == pytest.approx(column, 1e-6, 1e-6)
