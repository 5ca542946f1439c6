"""A scenario's formulas, rasters and functions at a town's nodes."""

from math import inf
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..mesh.triangulation import Triangulation
from ..scenario.document import Keys
from ..scenario.schema import Scenario
from ..scenario.spatial import Formula, Function, Raster, Spatial
from .rasters import node_means
from .town import Town

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm


IN_A_THIRD = np.array([[6, 1, 1], [10, 7, 1], [10, 1, 7]]) / [[8], [18], [18]]
"""Barycentric points that sample the land of a cell's first corner."""
JUMP = 0.1  # Of a node's range of values: a formula that is so far from linear there has jumped.


def at_nodes(town: Town, given: Spatial, t: float) -> Floats:
    """A formula or a function is taken at each node, and a raster as its mean about the node."""
    if isinstance(given, Raster):
        return node_means(town.grids[given.source], town.mesh)
    assert isinstance(given, Formula | Function)
    points = town.mesh.points
    return np.broadcast_to(np.asarray(given.at(points, t), float), len(points)).copy()


def across_jumps(mesh: Triangulation, formula: Formula, t: float, values: Floats) -> Floats:
    """From its values at the nodes. A node whose land a jump crosses takes the mean of that land.

    Its own value would move the jump by up to half a cell.
    """
    turns = np.array([np.roll(IN_A_THIRD, corner, axis=1) for corner in range(3)])
    points = np.einsum("kpj,cjx->ckpx", turns, mesh.points[mesh.cells])
    samples = np.broadcast_to(formula.at(points.reshape(-1, 2), t), points[..., 0].size)
    samples = samples.reshape(points.shape[:-1])
    linear = np.einsum("kpj,cj->ckp", turns, values[mesh.cells])
    spread = np.ptp(np.hstack([samples.reshape(len(samples), -1), values[mesh.cells]]), axis=1)
    jumps = (abs(samples - linear).max(axis=(1, 2)) > JUMP * spread) & (spread > 0)
    beside_a_jump = np.isin(np.arange(len(values)), mesh.cells[jumps])
    thirds = samples.mean(axis=2) * mesh.areas[:, None] / 3
    means = np.bincount(mesh.cells.ravel(), thirds.ravel()) / mesh.node_areas
    return np.where(beside_a_jump, means.clip(samples.min(), samples.max()), values)


class Sampler:
    """One such value, checked against its bounds. Every rank of `comm` makes the same calls."""

    def __init__(
        self,
        scenario: Scenario,
        town: Town,
        comm: "Intracomm",
        keys: Keys,
        given: Spatial,
        bounds: tuple[float, float] = (0, inf),
    ) -> None:
        self.scenario = scenario
        self.town = town
        self.comm = comm
        self.keys = keys
        self.given = given
        self.bounds = bounds
        self.timed = given.timed
        self.first = self._checked(0.0)

    @property
    def typical(self) -> float:
        """The median on day 0, over the first rank's nodes."""
        return self.comm.bcast(float(np.median(self.first)) if self.comm.rank == 0 else None)

    def __call__(self, t: float) -> Floats:
        """At all of the town's nodes that this rank has."""
        return self._checked(t) if self.timed else self.first

    def _checked(self, t: float) -> Floats:
        try:
            values = at_nodes(self.town, self.given, t)
            if self._is_a_rate_that_jumps:
                assert isinstance(self.given, Formula)
                values = across_jumps(self.town.mesh, self.given, t, values)
            fault = self._fault(values, t)
        except Exception as error:
            if not isinstance(self.given, Function):
                raise
            fault = f"the function failed ({error!r}). It takes arrays, and gives a value for each."
        if fault := next(filter(None, self.comm.allgather(fault)), ""):
            raise self.scenario.refuse(self.keys, fault)
        return values

    @property
    def _is_a_rate_that_jumps(self) -> bool:
        is_a_rate = self.keys[0] in ("parameters", "sources")
        return is_a_rate and isinstance(self.given, Formula) and self.given.may_jump

    def _fault(self, values: Floats, t: float) -> str:
        least, most = self.bounds
        wrong = np.flatnonzero(~(np.isfinite(values) & (least <= values) & (values <= most)))
        if not wrong.size:
            return ""
        x, y = self.town.mesh.points[wrong[0]]
        when = f" on day {t:g}" if self.timed else ""
        allowed = f"from {least:g} to {most:g}" if most < inf else f"finite, and {least:g} or more"
        found = f"this is {values[wrong[0]]:.4g} at x = {x:.4g}, y = {y:.4g}{when}"
        return f"{found}. Keep it {allowed if least > -inf else 'finite'}."
