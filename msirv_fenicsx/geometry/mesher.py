"""Regions to triangles, with Gmsh."""

from itertools import pairwise

import numpy as np
import shapely

from .boundary import Boundary
from .session import TRIANGLE, gmsh_session, used_nodes
from .triangulation import Triangulation


def triangulate(boundary: Boundary, size_km: float) -> tuple[Triangulation, tuple[str, ...]]:
    """Triangles of side `size_km` that follow the borders, and notes on what was changed."""
    shapes = shapely.coverage_clean(list(boundary.shapes.values()), gap_width=size_km / 10)
    faces, labels = shapely.get_parts(
        shapely.coverage_simplify(shapes, size_km / 5), return_index=True
    )
    with gmsh_session() as gmsh:
        geo = gmsh.model.geo
        points = {xy: 0 for xy in map(tuple, shapely.get_coordinates(faces))}
        points = {xy: geo.addPoint(*xy, 0) for xy in points}
        lines: dict[tuple[int, int], int] = {}
        for tag, face in enumerate(faces, 1):
            loops = []
            for ring in shapely.get_rings(face):
                sides = list(pairwise(points[xy] for xy in ring.coords))
                for a, b in sides:
                    if (a, b) not in lines:
                        lines[a, b] = geo.addLine(a, b)
                        lines[b, a] = -lines[a, b]
                loops.append(geo.addCurveLoop([lines[side] for side in sides]))
            geo.addPlaneSurface(loops, tag)
        geo.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", size_km)
        gmsh.model.mesh.generate(2)
        blocks = [gmsh.model.mesh.getElementsByType(TRIANGLE, k + 1)[1] for k in range(len(faces))]
        nodes, cells = used_nodes(gmsh, np.concatenate(blocks).reshape(-1, 3))
    region = np.repeat(labels, [len(block) // 3 for block in blocks])
    mesh = Triangulation(nodes[:, :2].copy(), cells, region, (*boundary.shapes,), boundary.origin)
    return mesh, boundary.notes
