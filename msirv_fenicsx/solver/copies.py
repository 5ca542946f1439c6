"""Several runs on one mesh, where a graph cannot stand in for it. They take each step in turn."""

import numpy as np

from ..arrays import Floats
from ..models.base import Terms
from .nodes import Nodes
from .space import Space
from .stepper import SolvedStep, Stepper


class Copies(Nodes):
    """A mesh on one rank, once for each member. As on a graph, nodes are in the town's order."""

    def __init__(self, mesh: Space, members: int) -> None:
        self.mesh = mesh
        self.comm = mesh.comm
        self.members = members
        self.owned = members * mesh.owned
        self.nodes = self.own = np.tile(np.arange(mesh.owned), members)
        self.areas = mesh.triangulation.weights[self.nodes]


class InTurn(Stepper):
    """Hands each member's part of a step to the stepper of the mesh."""

    space: Copies

    def __init__(self, space: Copies, on_mesh: Stepper) -> None:
        super().__init__(space, on_mesh.model, on_mesh.method, on_mesh.forcing)
        self.on_mesh = on_mesh
        self.path = on_mesh.path

    def step(
        self, old: Floats, guess: Floats, p: Terms, t0: float, t1: float, theta: float
    ) -> SolvedStep:
        mesh = self.space.mesh
        state = np.empty_like(old, order="C")
        tallies = {name: np.empty(len(old)) for name in self.model.integrals}
        steps = []
        for member in range(self.space.members):
            rows = member * mesh.owned + mesh.own
            own = {name: value[rows] if np.ndim(value) else value for name, value in p.items()}
            step = self.on_mesh.step(old[rows], guess[rows], own, t0, t1, theta)
            state[rows] = step.state
            for name, values in step.tallies.items():
                tallies[name][rows] = values
            steps.append(step)
        noise = np.max([step.noise for step in steps], axis=0).tolist()
        return SolvedStep(state, tallies, noise, max(step.iterations for step in steps))

    def unused_options(self) -> list[str]:
        return self.on_mesh.unused_options()

    def __exit__(self, *_: object) -> None:
        self.on_mesh.__exit__()


def mesh_of(space: Nodes) -> Space:
    """That on which some nodes lie. They must not be a graph's."""
    mesh = space.mesh if isinstance(space, Copies) else space
    assert isinstance(mesh, Space)
    return mesh
