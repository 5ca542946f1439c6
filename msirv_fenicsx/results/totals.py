"""From densities at nodes to heads by region."""

from typing import Any

import numpy as np

from ..geometry.triangulation import Floats, Ints
from ..models.base import Model
from ..scenario.town import Town


class Counter:
    """Sums densities by region over some nodes.

    A node on a border belongs to several regions. Its people are shared out as the census had
    them, so that each region starts with exactly its own. Where people diffuse, that difference
    within a node's land evens out at the rate `evening`, and the shares tend to those of the land.
    """

    def __init__(self, town: Town, model: Model, nodes: Ints, evening: Floats) -> None:
        areas = town.mesh.node_areas[nodes]
        land, census = town.land[nodes] * areas[:, None], town.census[nodes] * areas[:, None]
        self.land = (census if model.settled else land).T.tocsr()
        self.border = np.flatnonzero((np.diff(town.land.indptr)[nodes] > 1) & (not model.settled))
        self.excess = (census - land).tocsr()[self.border].T.tocsr()
        self.evening = evening[self.border, None]

    def heads(self, densities: Floats, day: float, of_people: Any = True) -> Floats:
        """A row for each region. `of_people` says which columns count people."""
        uneven = densities[self.border] * np.exp(-self.evening * day) * of_people
        return self.land @ densities + self.excess @ uneven
