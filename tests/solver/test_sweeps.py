"""The plan of sweeps, and the blocks that join them late."""

from unittest.mock import Mock

import numpy as np
import pytest
from conftest import strip
from hypothesis import given
from hypothesis import strategies as st
from mpi4py import MPI
from scipy import sparse
from scipy.sparse.linalg import spsolve

from msirv_fenicsx.models import MODELS
from msirv_fenicsx.models.base import CONTROLS
from msirv_fenicsx.solver import predictor, sweeps, tuned
from msirv_fenicsx.solver.integrator import Integrator
from msirv_fenicsx.solver.space import Space
from msirv_fenicsx.solver.stepper import Discretisation
from msirv_fenicsx.solver.tuned import PIPELINE_DEPTH, Tuned

MSIR = MODELS["msir"]
STILL = dict.fromkeys([*MSIR.parameters, *CONTROLS], 0.0) | {"alpha_h": 0.01, "N": 1.0}


@given(low=st.floats(0.01, 0.9), high=st.floats(1.1, 2), digits=st.floats(1, 5))
def test_the_sweeps_gain_what_is_asked_at_every_eigenvalue(low, high, digits):
    gain, rows, _ = sweeps.plan(low, high, 10**-digits)
    eigenvalue = np.linspace(low, high, 200)
    before = 0
    now = gain + 0 * eigenvalue
    for a, b, c, _ in rows.astype(float):
        before, now = now, a * (1 + (1 - eigenvalue) * now) + b * now + c * before
    assert abs(1 - eigenvalue * now).max() <= 10**-digits + 1e-6 / low


@pytest.fixture(scope="module")
def space():
    return Space(strip(400), MPI.COMM_SELF)


def diffused(space, people):
    """A step of diffusion from a guess of no change, and the same step by a direct solver."""
    state = np.zeros((space.owned, len(MSIR.fields)))
    state[:, MSIR.fields.index("S")] = people
    with Tuned(space, MSIR, Discretisation(), None) as stepper:
        step = stepper.step(state, state.copy(), STILL, 0, 0.5, 0.5)
        way = stepper.ways.index(MSIR.movement["S"])
        rates = stepper.operators
        move = rates.arrivals(way, 1) - sparse.diags_array(rates.outflow[:, way])
    exact = spsolve((sparse.eye_array(space.owned) - move / 4).tocsc(), people + move @ people / 4)
    return step.state[:, MSIR.fields.index("S")], exact


def test_blocks_far_from_a_jump_wait_and_the_step_is_as_good(space, monkeypatch):
    """Waiting may cost a second, short correction, so the sweeps of all corrections count."""
    work = []
    apply = Tuned.apply
    plan = Mock(wraps=sweeps.plan)

    def counted(self, *vectors):
        apply(self, *vectors)
        rows = sweeps.plan(*plan.call_args.args)[1]
        work.append((self.level[:, None] >= rows[:, 3]).mean(axis=0).sum())

    monkeypatch.setattr(tuned, "plan", plan)
    monkeypatch.setattr(Tuned, "apply", counted)
    x = space.triangulation.points[space.own, 0]
    people = 1000 + 1e-3 * (x > 1) + 1e-4 * np.cos(x * np.pi)
    ours, exact = diffused(space, people)
    assert abs(ours - exact).max() < 1e-8 * 1000 < abs(people - exact).max() / 10
    waiting = sum(work)
    work[:] = []
    monkeypatch.setattr(sweeps, "EARLY", 0)
    monkeypatch.setattr(sweeps, "_chebyshev", sweeps._chebyshev.__wrapped__)
    diffused(space, people)
    assert PIPELINE_DEPTH < waiting < 0.75 * sum(work)


def test_the_faint_edge_of_a_wave_does_not_wait(space):
    """It is far below the tolerance, yet it sets the speed of an epidemic's front."""
    x = space.triangulation.points[space.own, 0]
    ours, exact = diffused(space, 1000 * np.exp(-8 * x))
    assert exact.min() < 1e-12 * exact.max()
    assert abs(ours / exact - 1).max() < 1e-5


def test_the_guess_expects_the_ripples_of_a_jump_to_flip(space, monkeypatch):
    def sweeps_of_a_run():
        plan = Mock(wraps=sweeps.plan)
        monkeypatch.setattr(tuned, "plan", plan)
        state = np.zeros((space.owned, len(MSIR.fields)))
        state[:, MSIR.fields.index("S")] = 1000 + 500 * (
            space.triangulation.points[space.own, 0] > 1
        )
        with Tuned(space, MSIR, Discretisation(), None) as stepper:
            integrator = Integrator(stepper, state, guarded=False)
            for t in np.arange(0, 10, 0.05):
                integrator.accept(integrator.attempt(STILL, t, t + 0.05), 0.05)
        counts = [len(sweeps.plan(*call.args).rows) for call in plan.call_args_list]
        return sum(counts[20:]), integrator.state  # The first steps take the most in any case.

    expecting, ours = sweeps_of_a_run()
    monkeypatch.setattr(predictor, "RINGING", 0)
    unwarned, theirs = sweeps_of_a_run()
    assert expecting < 0.95 * unwarned
    assert abs(ours - theirs).max() < 1e-7 * 1500
