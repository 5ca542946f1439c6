"""Borders redrawn at the scale of the mesh, keeping every region, its area and its ties."""

from collections import defaultdict
from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely

from ..arrays import Floats, Shapes
from ..errors import ComputationError
from ..gis.repair import half_widths
from .network import WATER, BorderNetwork
from .snapping import blunt, snap

CLEARANCE = 0.3  # The narrowest feature kept, as a share of the mesh size.
SHARPEST = 28.0  # Degrees.
AREA_ERROR = 2e-3  # Of each region.
MISSHAPEN = 0.3  # An error in area that shifting the borders should not be left to mend.
ROUNDS = 100  # Of tidying, at most.
ATTEMPTS = 8  # Of redrawing, of rejoining and of shifting, at most.


def generalise(shapes: Shapes, size: float) -> BorderNetwork:
    """The borders of a coverage without the detail that triangles of `size` cannot follow.

    A region too narrow for that size is drawn at its own scale, and more finely again for as
    long as it comes out badly.
    """
    areas = shapely.area(shapes)
    on_land = np.minimum(CLEARANCE * size, 0.6 * half_widths(shapes))
    clearance = np.append(on_land, np.inf)  # The last is that of WATER.
    exact = BorderNetwork.of(shapes, np.arange(len(shapes)))
    exact = exact.thinned(clearance[exact.sides].min(axis=1) / 30)
    for attempt in range(ATTEMPTS):
        net = _tidied(exact.thinned(clearance[exact.sides].min(axis=1) / 3), clearance, SHARPEST)
        spoilt = _errors(net, areas) > MISSHAPEN
        if not spoilt.any():
            net = _with_areas(net, areas, clearance)
            for _ in range(ATTEMPTS):
                joined = _rejoined(net, exact, clearance)
                if joined is None:
                    break
                net = _with_areas(_tidied(joined, clearance, SHARPEST), areas, clearance)
            spoilt = _errors(net, areas) > AREA_ERROR
            if attempt < ATTEMPTS / 2:
                spoilt[_parted(net, exact, clearance)] = True
        if not spoilt.any():
            return net
        clearance[:-1][spoilt] /= 2
    raise ComputationError(
        f"The borders could not be redrawn for a mesh size of {size:g} km. Try a smaller one."
    )


def _errors(net: BorderNetwork, areas: Floats) -> Floats:
    """Each region's error in area, as a share."""
    return np.abs(net.areas(len(areas)) / areas - 1)


def _tidied(net: BorderNetwork, clearance: Floats, degrees: float) -> BorderNetwork:
    """The network with no short edge, narrow place or sharp corner."""
    for _ in range(ROUNDS):
        edited = len(net.edges) and (snap(net, clearance) or blunt(net, clearance, degrees))
        if not edited:
            break
        net = edited
    return net


def _with_areas(net: BorderNetwork, areas: Floats, clearance: Floats) -> BorderNetwork:
    """Shift borders sideways, as little as possible, until each region has its area again."""
    for _ in range(ATTEMPTS):
        if not 1e-7 < _errors(net, areas).max() < 0.5:
            break
        # Laxer than at first, or a feature at the threshold would be redrawn again and again.
        net = _tidied(_shifted(net, areas).untangled(), 0.7 * clearance, 0.8 * SHARPEST)
        if _errors(net, areas).max() < AREA_ERROR / 10:
            break
    return net


def _shifted(net: BorderNetwork, areas: Floats) -> BorderNetwork:
    """One Gauss–Newton step towards the areas, of least shift for each km of border.

    Moving a point adds to a region's area half the normal of each of its edges there.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import lsqr

    a, b = net.points[net.edges.T]
    normal = (b - a) @ [[0, -0.5], [0.5, 0]]
    freedom = np.bincount(net.edges.ravel(), np.repeat(net.lengths, 2)) ** -0.5
    edge, side, end, axis = np.indices((len(a), 2, 2, 2)).reshape(4, -1)
    region = net.sides[edge, side]
    point = net.edges[edge, end]
    coordinate = 2 * point + axis
    gain = (1 - 2 * side) * normal[edge, axis] * freedom[point]
    land = region != WATER
    shape = len(areas), net.points.size
    jacobian = coo_array((gain[land], (region[land], coordinate[land])), shape).tocsr()
    shift, *_ = lsqr(jacobian, areas - net.areas(len(areas)), atol=1e-9, btol=1e-9)
    return replace(net, points=net.points + shift.reshape(-1, 2) * freedom[:, None])


def _parted(net: BorderNetwork, exact: BorderNetwork, clearance: Floats) -> list[int]:
    """The regions that no longer touch a neighbour with which they had more than a corner."""
    meeting = defaultdict(set)
    for ends, sides in zip(net.edges.tolist(), net.sides.tolist(), strict=True):
        for end in ends:
            meeting[end].update(sides)
    touching = {pair for labels in meeting.values() for pair in combinations(sorted(labels), 2)}
    pairs, pair = np.unique(np.sort(exact.sides), axis=0, return_inverse=True)
    long = np.bincount(pair, exact.lengths) > 1.5 * clearance[pairs].max(axis=1)
    return [k for a, b in pairs[long].tolist() if (a, b) not in touching for k in (a, b)]


def _rejoined(net: BorderNetwork, exact: BorderNetwork, clearance: Floats) -> BorderNetwork | None:
    """The network with causeways where necks of land were snapped through, if any were."""
    bodies = shapely.get_parts(shapely.multipolygons(net.bodies).buffer(clearance.min() / 1000))
    body, source = shapely.STRtree(exact.bodies).query(bodies, "intersects")
    overlap = shapely.area(shapely.intersection(bodies[body], exact.bodies[source]))
    lies_on = overlap > 0.3 * shapely.area(bodies)[body]
    faces, labels = net.faces
    joined = None
    for whole in np.flatnonzero(np.bincount(source[lies_on]) > 1):
        pieces = sorted(bodies[body[lies_on & (source == whole)]], key=shapely.area)
        for k, piece in enumerate(pieces[:-1], 1):
            line = shapely.shortest_line(piece, shapely.multipolygons(pieces[k:]))
            label = labels[[shapely.distance(faces, line.centroid).argmin()]]
            causeway = line.buffer(0.7 * clearance[label[0]], cap_style="square")
            joined = (joined or net).overlaid(BorderNetwork.of(np.array([causeway]), label))
    return joined
