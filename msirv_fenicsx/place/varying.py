"""A scenario's formulas, rasters and functions at a town's nodes."""

from math import inf
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..scenario.document import Keys
from ..scenario.schema import Scenario
from ..scenario.spatial import Formula, Function, Raster, Spatial
from .rasters import node_means
from .town import Town

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm


def at_nodes(town: Town, given: Spatial, t: float) -> Floats:
    """A formula or a function is taken at each node, and a raster as its mean about the node."""
    if isinstance(given, Raster):
        return node_means(town.grids[given.source], town.mesh)
    assert isinstance(given, Formula | Function)
    points = town.mesh.points
    return np.broadcast_to(np.asarray(given.at(points, t), float), len(points)).copy()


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
            fault = self._fault(values, t)
        except Exception as error:
            if not isinstance(self.given, Function):
                raise
            fault = f"the function failed ({error!r}). It takes arrays, and gives a value for each."
        if fault := next(filter(None, self.comm.allgather(fault)), ""):
            raise self.scenario.refuse(self.keys, fault)
        return values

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
