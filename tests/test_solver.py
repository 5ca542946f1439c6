"""The tuned path against the plainly assembled weak form."""

from dataclasses import replace

import numpy as np
import pytest
import ufl
from conftest import strip
from hypothesis import given, settings
from hypothesis import strategies as st
from mpi4py import MPI

from msirv_fenicsx.models import MODELS
from msirv_fenicsx.models.base import CONTROLS, Movement, Names
from msirv_fenicsx.solver.assembled import Assembled
from msirv_fenicsx.solver.march import March, stepper_for
from msirv_fenicsx.solver.space import Space
from msirv_fenicsx.solver.stepper import Method
from msirv_fenicsx.solver.tuned import Tuned


def _tangle(u, p):
    """Every field feeds every other, at 40 a day."""
    turn = p.beta * 2e6 * (u.S * u.I / (1 + u.R) - u.R * ufl.sqrt(u.M + 1) / 20)
    rest = ufl.exp(-u.S / 500) * u.R - ufl.ln(1 + u.I**2) * u.M / 100
    return {
        "M": rest,
        "S": -turn / 300,
        "I": u.R - u.I - rest / 9,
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
def space():
    mesh = strip(16)
    jitter = np.random.default_rng(0).uniform(-0.03, 0.03, mesh.points.shape)
    return Space(replace(mesh, points=mesh.points + jitter), MPI.COMM_SELF)


@pytest.mark.parametrize("model", [*MODELS.values(), TANGLE], ids=[*MODELS, "tangle"])
@settings(max_examples=3)
@given(seed=st.integers(0, 1000))
def test_both_paths_agree_with_every_coefficient_varying(space, model, seed):
    rng = np.random.default_rng(seed)

    def rough(scale):
        return scale * rng.uniform(0.5, 1.5, space.owned)

    p = {name: rough(parameter.default or 1e-3) for name, parameter in model.parameters.items()}
    p |= {name: rough(0.05) for name in CONTROLS} | {
        "N": rough(500),
        "wetness": 1.2,
        "habitat": 0.8,
    }
    p |= model.traits(Names(temperature=29.0)) if model.traits else {}
    start = np.column_stack([rough(400 if field == "S" else 20) for field in model.fields])
    ends = []
    for path in Tuned, Assembled:
        with path(space, model, Method(), None) as stepper:
            march, tallies = March(stepper, start.copy(), guarded=False), 0
            for k in range(12):
                step = march.attempt(p, k / 2, (k + 1) / 2)
                march.accept(step, 0.5)
                tallies += step.tallies
        assert not march.halved
        ends.append(np.hstack([march.state, tallies]))
    assert (abs(ends[0] - ends[1]) <= 12 * 1e-8 * abs(ends[1]).max(axis=0)).all()
    assert abs(ends[0][:, : start.shape[1]] / start - 1).max(axis=0).min() > 0.01


@pytest.mark.parametrize(
    ("method", "path"),
    [
        (Method(), Tuned),
        (Method("galerkin"), Assembled),
        (Method(petsc={"pc_type": "lu"}), Assembled),
    ],
)
def test_users_get_the_tuned_path_wherever_it_applies(space, method, path):
    with stepper_for(space, MODELS["msirv"], method) as stepper:
        assert type(stepper) is path
