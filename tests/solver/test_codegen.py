"""The order of elimination, and the kernels on unusual shapes of model and mesh."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import solve

from msirv_fenicsx.models import MODELS
from msirv_fenicsx.models.base import Movement
from msirv_fenicsx.solver.codegen import pivots
from msirv_fenicsx.solver.nodes import Graph
from msirv_fenicsx.solver.stepper import Discretisation
from msirv_fenicsx.solver.tuned import Tuned


def factors(size, pattern):
    return sum(1 + len(pivot.row) + len(pivot.column) for pivot in pivots(size, pattern))


def test_an_arrow_takes_no_fill_though_its_own_order_would_fill_it():
    arrow = [entry for k in range(1, 12) for entry in [(0, k), (k, 0)]]
    assert factors(12, arrow) == 12 + len(arrow)


def test_a_cycle_takes_one_entry_for_each_link_that_it_bridges():
    assert factors(12, [(k, (k + 5) % 12) for k in range(12)]) == 12 + 12 + 10


def _exchange(u, p):
    """It divides by a coefficient, which must not spoil the nodes past a block's last."""
    flow = (u.S - 2 * u.I) / p.N
    return {"S": -flow, "I": flow, "infections": flow}


PAIR = replace(MODELS["msir"], fields=("S", "I"), people=("S", "I"), reaction=_exchange)
MOVING = {"none": {}, "one": {"I": Movement("alpha_h")}}
PAIRS = {name: replace(PAIR, movement=movement) for name, movement in MOVING.items()}


@pytest.mark.parametrize("moving", PAIRS)
@pytest.mark.parametrize("nodes", [1, 3, 32, 45])
def test_a_linear_step_on_a_star_is_that_of_a_dense_solve(moving, nodes):
    rng = np.random.default_rng(nodes)
    edges = np.array([(0, k) for k in range(1, nodes)], int).reshape(-1, 2)
    star = Graph(np.ones(nodes), edges, np.ones(nodes - 1), members=1)
    p = {"alpha_h": 0.1, "N": rng.uniform(1, 2, nodes)}
    state = rng.uniform(1, 2, (nodes, 2))
    with Tuned(star, PAIRS[moving], Discretisation(), None) as stepper:
        ours = stepper.step(state, state.copy(), p, 0, 1, 0.5).state

    links = np.zeros((nodes, nodes))
    links[0, 1:] = links[1:, 0] = 0.1 * (moving == "one")
    rates = np.kron(np.diag(1 / p["N"]), [[-1, 2], [1, -2]])
    rates += np.kron(links - np.diag(links.sum(axis=1)), [[0, 0], [0, 1]])
    identity = np.eye(2 * nodes)
    exact = solve(identity - rates / 2, (identity + rates / 2) @ state.ravel())
    assert ours.ravel() == pytest.approx(exact, abs=1e-7)
