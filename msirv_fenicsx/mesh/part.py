"""The part of a mesh that one rank keeps."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Floats, Ints
from .triangulation import Triangulation


@dataclass(frozen=True, eq=False, kw_only=True)
class MeshPart(Triangulation):
    """Every cell that touches some chosen nodes, in the order of the whole mesh.

    So whatever is summed from a node's cells, such as its land or its people, is that of the
    whole mesh at the chosen nodes. At the rim of nodes around them it is not, and nor are sums
    over all the nodes, or the borders.
    """

    node_numbers: Ints
    """Each point's number in the whole mesh, rising."""
    whole_region_areas: Floats

    @classmethod
    def around(cls, nodes: Ints, whole: Triangulation) -> Self:
        """The part of a mesh that touches some of its nodes."""
        chosen = np.zeros(len(whole.points), bool)
        chosen[nodes] = True
        cell_numbers = np.flatnonzero(chosen[whole.cells].any(axis=1))
        node_numbers, corners = np.unique(whole.cells[cell_numbers], return_inverse=True)
        return cls(
            whole.points[node_numbers],
            corners.reshape(-1, 3),
            whole.cell_region[cell_numbers],
            whole.regions,
            whole.origin,
            first_midpoint=whole.first_midpoint,
            node_numbers=node_numbers,
            whole_region_areas=whole.region_areas,
        )

    @classmethod
    def empty(cls, whole: Triangulation) -> Self:
        """No cells yet: only the regions, and where the mesh lies."""
        return cls.around(np.empty(0, np.int64), whole)

    @property
    def numbers(self) -> Ints:
        return self.node_numbers

    @property
    def region_areas(self) -> Floats:
        """Each region's area in the whole mesh."""
        return self.whole_region_areas
