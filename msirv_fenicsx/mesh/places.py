"""Where on a mesh a place lies."""

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..arrays import Floats
from .triangulation import Triangulation, thirds_of

SEGMENTS = 32  # To a quarter circle.


def disc_share(mesh: Triangulation, centres_km: ArrayLike, radius_km: float) -> Floats:
    """For each node, the share of its land that lies inside any of the discs.

    A node's land is the third of each of its cells that is cut off by the medians. So the
    shares times `node_areas` add up to the discs' area on land, however small the discs are.
    """
    turn = np.pi / (2 * SEGMENTS)
    radius = radius_km * np.sqrt(turn / np.sin(turn))  # The polygon gets the circle's area.
    centres = shapely.points(np.reshape(centres_km, (-1, 2)))
    discs = shapely.union_all(shapely.buffer(centres, radius, quad_segs=SEGMENTS))
    shapely.prepare(discs)

    # Only a cell that the rim may cross needs cutting; the others are wholly in or out.
    corners = mesh.points[mesh.cells]
    middles = corners.mean(axis=1)
    reach = np.linalg.norm(corners - middles[:, None], axis=2).max(initial=0)
    on_rim = shapely.intersects_xy(discs.boundary.buffer(1.1 * reach), middles)
    inside = np.outer(shapely.intersects_xy(discs, middles) * mesh.areas / 3, np.ones(3))
    thirds = shapely.polygons(thirds_of(corners[on_rim]))
    inside[on_rim] = shapely.area(shapely.intersection(thirds, discs))
    return np.minimum(np.bincount(mesh.cells.ravel(), inside.ravel()) / mesh.node_areas, 1)
