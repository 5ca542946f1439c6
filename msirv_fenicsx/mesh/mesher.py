"""Regions to triangles, with Gmsh."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ..arrays import Floats, Ints, Shapes
from ..errors import ComputationError, InputError, listed
from ..gis.boundary import Boundary
from ..gis.repair import half_widths, repair
from ..language import tr
from ..limits import enforce, limit
from .delaunay import improve
from .generalise import generalise
from .grading import Grading
from .network import BorderNetwork
from .session import TRIANGLE, gmsh_session, used_nodes
from .triangulation import UNIT_TRIANGLE, Triangulation, anticlockwise

COARSEST = 50_000  # Cells; a mesh that is to be split starts from no fewer.
SLIGHT = 20  # A length under the mesh size over this is neither split further nor missed.
DISPLACED = 0.02  # The share of the land that may change region without a note.


def triangulate(boundary: Boundary, size: float | Grading) -> tuple[Triangulation, tuple[str, ...]]:
    """Triangles that follow the borders, and every note on the boundary.

    `size` is their side in km, or how that varies. Borders have the detail of the smallest side.
    """
    grading = size if isinstance(size, Grading) else None
    size_km = size.finest if isinstance(size, Grading) else size
    if not 0 < size_km < math.inf:
        raise InputError(f"The mesh size is {size_km:g}. Give a length in km, above 0.")
    area = sum(shape.area for shape in boundary.shapes.values())
    coarsest = max(grading.largest) if grading else size_km
    count = area / UNIT_TRIANGLE / coarsest / coarsest
    _enforce_cells(count, coarsest)
    shapes, notes = repair(boundary.shapes, size_km)
    splits = 0 if grading else _splits(shapes, size_km, count)
    net = generalise(shapes, size_km * 2**splits)
    if grading and area / UNIT_TRIANGLE / size_km / size_km > limit("CELLS"):  # Counting is slow.
        _enforce_cells(grading.count(net), size_km)
    with gmsh_session() as gmsh:
        points, cells, region = _fill(gmsh, net, coarsest * 2**splits, grading)
    mesh = Triangulation(points, cells, region, tuple(boundary.shapes), boundary.origin)
    shortest = min(net.lengths.min(), size_km) / SLIGHT
    mesh = improve(mesh, shortest)
    notes = [*notes, *_losses(shapes, net), *_lost_borders(shapes, mesh, size_km)]
    for _ in range(splits):
        mesh = improve(mesh.refined(), shortest)
    _enforce_cells(len(mesh.cells), size_km)
    if not np.allclose(mesh.region_areas, net.areas(len(shapes)), rtol=1e-6, atol=0):
        raise ComputationError("Gmsh left part of the land unmeshed. Try another mesh size.")
    return mesh, (*boundary.notes, *notes)


def _enforce_cells(count: float, size: float) -> None:
    problem = f"A mesh size of {size:g} km would make about {count:,.0f} cells"
    enforce("CELLS", count, problem, "Choose a larger mesh size")


def _splits(shapes: Shapes, size: float, count: float) -> int:
    """How often to split a coarser mesh in four, which is far quicker than Gmsh on a large one.

    The coarser mesh must still fit the narrowest region, or its small cells would be split too.
    """
    if count < 4 * COARSEST:
        return 0
    room = min(math.sqrt(count / COARSEST), 2 * half_widths(shapes).min() / size)
    return max(0, int(math.log2(room)))


def _fill(
    gmsh: Any, net: BorderNetwork, size: float, grading: Grading | None
) -> tuple[Floats, Ints, Ints]:
    """Gmsh's triangles, of `size` at most, for each face: points, cells and the cells' regions."""
    geo = gmsh.model.geo
    faces, labels = net.faces
    tags = {xy: geo.addPoint(*xy, 0) for xy in map(tuple, net.points.tolist())}
    lines = {}
    for (a, b), length in zip((net.edges + 1).tolist(), net.lengths, strict=True):
        lines[a, b] = geo.addLine(a, b)
        lines[b, a] = -lines[a, b]
        if not grading:
            pieces = max(1, int(length / size + 0.7))
            geo.mesh.setTransfiniteCurve(lines[a, b], pieces + 1)

    def loop(ring: shapely.LinearRing) -> int:
        return geo.addCurveLoop([lines[tags[a], tags[b]] for a, b in pairwise(ring.coords)])

    surfaces = [geo.addPlaneSurface([*map(loop, shapely.get_rings(face))]) for face in faces]
    geo.synchronize()
    if grading:
        grading.impose(gmsh, net, np.array(surfaces))
    gmsh.option.setNumber("Mesh.MeshSizeMax", size)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    try:
        gmsh.model.mesh.generate(2)
    except Exception as error:  # Gmsh raises nothing more specific.
        raise ComputationError(f"Gmsh failed ({error}). Try another mesh size.") from None
    blocks = [gmsh.model.mesh.getElementsByType(TRIANGLE, tag)[1] for tag in surfaces]
    nodes, cells = used_nodes(gmsh, np.concatenate(blocks).reshape(-1, 3))
    points = nodes[:, :2].copy()
    return points, anticlockwise(points, cells), np.repeat(labels, [len(b) // 3 for b in blocks])


def _losses(shapes: Shapes, net: BorderNetwork) -> list[str]:
    """Notes on the islands and holes that the mesh lacks, and on how far its borders moved."""
    notes = []
    before = shapely.get_parts(shapely.coverage_union_all(shapes))
    after = shapely.multipolygons(net.bodies)
    shapely.prepare(after)
    islands = before[~shapely.intersects(after, before)]
    if len(islands):
        text = tr(
            "Islands too small for this mesh size were left out: {count}, {area:.2g} km² in all. "
            "Their regions keep their whole area and population.",
            count=len(islands),
            area=shapely.area(islands).sum(),
        )
        notes.append(text)
    holes = np.array([shapely.Polygon(ring) for body in before for ring in body.interiors], object)
    holes = holes[shapely.covers(after, holes)]
    if len(holes):
        text = tr(
            "Holes too small for this mesh size were filled: {count}, {area:.2g} km² in all.",
            count=len(holes),
            area=shapely.area(holes).sum(),
        )
        notes.append(text)
    faces, labels = net.faces
    moved = 1 - shapely.area(shapely.intersection(faces, shapes[labels])).sum() / after.area
    if moved > DISPLACED:
        text = tr(
            "Simplifying the borders displaced {share:.0%} of the land. "
            "A smaller mesh size follows them more closely.",
            share=moved,
        )
        notes.append(text)
    return notes


def _lost_borders(shapes: Shapes, mesh: Triangulation, size: float) -> list[str]:
    """A note on the regions that share a border on the map, and no edge in the mesh."""
    if len(shapes) == 1:
        return []
    kept = set(map(tuple, mesh.contacts(mesh.cell_region).labels.tolist()))
    pairs = shapely.STRtree(shapes).query(shapes, "intersects").T.tolist()
    lengths = {
        (a, b): shapes[a].intersection(shapes[b]).length
        for a, b in pairs
        if a < b and (a, b) not in kept
    }
    lost = [pair for pair, length in lengths.items() if length > size / SLIGHT]
    lost.sort(key=lambda pair: -lengths[pair])
    names = (
        tr(
            "{one} – {other} ({km:.2g} km)",
            one=mesh.regions[a],
            other=mesh.regions[b],
            km=lengths[a, b],
        )
        for a, b in lost
    )
    text = tr(
        "These borders are too short for this mesh size, and shrank to a point: {names}.",
        names=listed(names, 4),
    )
    return [text] if lost else []
