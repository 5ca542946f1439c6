"""How finely an ensemble runs.

| for | nodes | step |
| --- | --- | --- |
| a search, a fit or a run's interval | the fewest `Patches` that serve | `roughly` |
| the figures of plans, if `is_quick` | the mesh | the scenario's |
| those figures otherwise | `fine_patches` | `daily` |
| the few draws that correct those | the mesh | `for_anchors` |

The stored results of earlier releases rest on these limits.
"""

from ..place.patches import NodePatches, Patches
from ..place.problem import Problem
from ..scenario.schema import Solver

ROUGH_STEP = 1.75
"""Days. Four such steps make a week."""
ROUGH_TOLERANCE = 1e-3
DAILY_STEP = 1.0
"""Days. Measures switch on whole days, so all plans take the same steps, whose error cancels."""
DAILY_TOLERANCE = 1e-5
ANCHOR_TOLERANCE = 1e-6
"""What the anchors lose by it is far less than the correction leaves."""
SMALL_MESH = 200
"""Up to so many nodes, each is a patch, which leaves next to nothing to correct."""
FEW_DRAWS = 8
"""So few would save little by patches, as three of them run on the mesh in any case."""
QUICK = 2.5e7
"""Nodes times steps: some seconds."""
STEP_OVERHEAD = 1000
"""A time step costs as much as so many nodes, however small the mesh."""


def is_quick(problem: Problem, draws: int, plans: int) -> bool:
    """Whether every plan can run on the mesh under every draw."""
    time = problem.scenario.time
    work = (len(problem.town.mesh.points) + STEP_OVERHEAD) * time.days / time.step
    return draws <= FEW_DRAWS or plans * draws * work <= QUICK


def fine_patches(patches: Patches) -> Patches:
    """The same ones; or on a small mesh, one for each node."""
    town = patches.whole
    small = len(town.mesh.points) <= SMALL_MESH
    return NodePatches.of_mesh(town) if small and not isinstance(patches, NodePatches) else patches


def roughly(problem: Problem) -> Problem:
    """With a long step and a loose tolerance, which make a sweep quick at a cost of about 1%."""
    step = max(problem.scenario.time.step, ROUGH_STEP)
    return _stepping(problem, step, Solver(tolerance=ROUGH_TOLERANCE))


def daily(problem: Problem) -> Problem:
    """With a step and a tolerance that keep the small differences between plans."""
    return _stepping(problem, DAILY_STEP, Solver(tolerance=DAILY_TOLERANCE))


def for_anchors(problem: Problem) -> Problem:
    """With twice the scenario's step, up to a day."""
    step = problem.scenario.time.step
    solver = problem.scenario.solver
    looser = solver.model_copy(update={"tolerance": max(solver.tolerance, ANCHOR_TOLERANCE)})
    return _stepping(problem, max(step, min(2 * step, DAILY_STEP)), looser)


def _stepping(problem: Problem, step: float, solver: Solver) -> Problem:
    time = problem.scenario.time.model_copy(update={"step": step})
    return problem.changed(time=time, solver=solver)
