"""A town and its regions in longitude and latitude."""

import numpy as np
import shapely

from ..arrays import Ring
from ..gis.boundary import Boundary
from ..gis.projection import to_degrees
from ..mesh.triangulation import Triangulation
from ..scenario.schema import Scenario
from .town import Town, land_of

OUTLINE_DETAIL = 1 / 200  # Of a town's width, for the map of all towns.


def rough_outline(mesh: Triangulation) -> list[Ring]:
    """Empty for a mesh that lies nowhere."""
    if not mesh.origin:
        return []
    land = shapely.coverage_union_all(shapely.polygons(mesh.points[mesh.cells]))
    parts = shapely.get_parts(land.simplify(OUTLINE_DETAIL * np.ptp(mesh.points, axis=0).max()))
    rings = (to_degrees(part.exterior.coords, mesh.origin) for part in parts)
    return [ring.round(4).tolist() for ring in rings]


def region_shapes(scenario: Scenario, town: Town) -> list[shapely.Geometry | None]:
    """With the borders of the boundary file, or else of the mesh. None if the town lies nowhere."""
    mesh = town.mesh
    if not (origin := mesh.origin):
        return [None] * len(mesh.regions)
    land = land_of(scenario)
    if isinstance(land, Boundary):
        shapes = [*land.shapes.values()]
    else:
        cells = shapely.polygons(mesh.points[mesh.cells])
        regions = (cells[mesh.cell_region == k] for k in range(len(mesh.regions)))
        shapes = [*map(shapely.coverage_union_all, regions)]
    return [shapely.transform(shape, lambda km: to_degrees(km, origin)) for shape in shapes]
