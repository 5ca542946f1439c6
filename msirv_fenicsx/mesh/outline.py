"""The parts of a mesh's outer boundary that have names."""

import numpy as np

from ..arrays import Ints
from .triangulation import SIDES, Triangulation, anticlockwise

WHOLE_OUTLINE = ""
COMPASS = {"east": (1, 0), "north": (0, 1), "west": (-1, 0), "south": (0, -1)}


def outline_parts(mesh: Triangulation) -> dict[str, Ints]:
    """The ends of each part's edges. Where two parts have one name, the later here has it.

    They are the whole; the edges that face each way; each region's; and the mesh file's curves.
    """
    cells = anticlockwise(mesh.points, mesh.cells)
    ends = cells[:, SIDES].reshape(-1, 2)
    as_one_number = np.array([len(mesh.points), 1])
    keys = np.sort(ends) @ as_one_number
    _, of_side, uses = np.unique(keys, return_inverse=True, return_counts=True)
    outer = uses[of_side] == 1
    edges = ends[outer]

    east, north = (mesh.points[edges[:, 1]] - mesh.points[edges[:, 0]]).T
    outward = np.column_stack([north, -east])
    facing = (outward @ np.transpose([*COMPASS.values()])).argmax(axis=1)
    region = mesh.cell_region.repeat(3)[outer]
    parts = {WHOLE_OUTLINE: edges}
    parts |= {name: edges[facing == k] for k, name in enumerate(COMPASS)}
    parts |= {name: edges[region == k] for k, name in enumerate(mesh.regions)}
    for name, curve in mesh.curves.items():
        parts[name] = edges[np.isin(keys[outer], np.sort(curve) @ as_one_number)]
    return parts
