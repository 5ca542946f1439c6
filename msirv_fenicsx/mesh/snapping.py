"""Edits that rid a border network of what would force tiny or thin triangles.

Each takes `clearance`, the narrowest feature to keep in each region, with a last and infinite
entry for WATER. Each makes edits that do not touch one another, and returns None if it finds
nothing to do.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from ..arrays import Floats, Ints
from .network import WATER, BorderNetwork
from .triangulation import cross

CHANNEL = 0.25  # Water holds no triangles, so it may be this much narrower than land.
# Of two points that meet, that of higher rank stays put; equals meet halfway. Ranks add up.
JUNCTION = 1
SHORE = 2
PINNED = 4


def snap(net: BorderNetwork, clearance: Floats) -> BorderNetwork | None:
    """Join each point to an edge, or to another point, that is too near."""
    of_edge = clearance[net.sides].min(axis=1)
    of_point = np.full(len(net.points), np.inf)
    np.minimum.at(of_point, net.edges, of_edge[:, None])
    # Each pair of a point and an edge near it, with the foot of the perpendicular between them.
    point, edge = shapely.STRtree(net.lines).query(shapely.points(net.points), "dwithin", of_point)
    apart = (net.edges[edge] != point[:, None]).all(axis=1)
    point = point[apart]
    edge = edge[apart]
    here = net.points[point]
    a, b = net.points[net.edges[edge].T]
    along = np.clip(((here - a) * (b - a)).sum(axis=1) / net.lengths[edge] ** 2, 0, 1)
    foot = a + along[:, None] * (b - a)
    end = net.edges[edge, (along > 0.5).astype(int)]
    wet = net.sides[edge, (cross(b - a, here - a) < 0).astype(int)] == WATER
    key = [len(net.points), 1]
    joined = np.isin(np.sort(np.column_stack([point, end])) @ key, np.sort(net.edges) @ key)
    room = np.minimum(of_point[point], of_edge[edge])
    gap = np.linalg.norm(here - foot, axis=1)
    close = np.flatnonzero(gap < room * np.where(wet & ~joined, CHANNEL, 1))
    if not len(close):
        return None

    shore = (net.sides == WATER).any(axis=1)
    rank = np.where(np.bincount(net.edges.ravel()) > 2, JUNCTION, 0)
    rank[net.edges[shore]] |= SHORE
    points = net.points.copy()
    target = np.arange(len(net.points))
    detours = {}
    close = close[np.argsort(gap[close] / room[close], kind="stable")]
    involved = np.column_stack([point, net.edges[edge]])
    for k in close[list(_apart(involved[close]))]:
        if np.linalg.norm(foot[k] - points[end[k]]) < room[k]:
            there = points[end[k]]
            its_rank = rank[end[k]]
            if np.linalg.norm(there - here[k]) > 2 * of_point[end[k]]:
                its_rank = PINNED  # It is a corner of a narrow region, which the move would ruin.
            target[end[k]] = point[k]
        else:
            there = foot[k]
            its_rank = SHORE if shore[edge[k]] else 0
            detours[edge[k]] = [point[k]]
        points[point[k]] += (there - here[k]) * (1 + np.sign(its_rank - rank[point[k]])) / 2
    return _rerouted(BorderNetwork(points, target[net.edges], net.sides), detours)


def blunt(net: BorderNetwork, clearance: Floats, degrees: float) -> BorderNetwork | None:
    """Cut the tip off each wedge of land that is sharper than `degrees`."""
    # A spoke is an edge seen from one of its ends; they go anticlockwise round each point.
    hub = net.edges.ravel()
    edge = np.repeat(np.arange(len(net.edges)), 2)
    rim = net.edges[:, ::-1].ravel()
    ray = (net.points[rim] - net.points[hub]) / net.lengths[edge, None]
    bearing = np.arctan2(ray[:, 1], ray[:, 0])
    spokes = np.lexsort([bearing, hub])
    following = np.roll(spokes, -1)
    last = hub[following] != hub[spokes]
    following[last] = spokes[np.roll(last, 1)]
    angle = (bearing[following] - bearing[spokes]) % (2 * np.pi)
    sharp = (angle < np.radians(degrees)) & (net.sides.ravel()[spokes] != WATER)
    if not sharp.any():
        return None

    wedges = np.column_stack([spokes, following])[sharp]
    angle = angle[sharp]
    points = list(net.points)
    detours = {}
    for k in _apart(edge[wedges]):
        short, long = sorted(wedges[k], key=lambda spoke: net.lengths[edge[spoke]])
        width = 1.5 * clearance[net.sides[edge[wedges[k]]]].min()
        depth = min(width / (2 * np.sin(angle[k] / 2) + 1e-12), net.lengths[edge[short]])
        on_long = len(points)
        on_short = len(points) + 1
        points += list(net.points[hub[long]] + depth * ray[[long, short]])
        detours[edge[long]] = [on_long]
        detours[edge[short]] = [on_short, on_long] if short % 2 else [on_long, on_short]
        if depth == net.lengths[edge[short]]:
            detours[edge[short]] = [on_long]
    return _rerouted(BorderNetwork(np.array(points), net.edges, net.sides), detours)


def _apart(groups: Ints) -> Iterator[int]:
    """The rows, first come first served, that share no number with one another."""
    taken: set[int] = set()
    for row, group in enumerate(groups.tolist()):
        if taken.isdisjoint(group):
            taken.update(group)
            yield row


def _rerouted(net: BorderNetwork, detours: dict[int, list[int]]) -> BorderNetwork:
    """The network with some edges led through further points."""
    edges = net.edges.tolist()
    sides = net.sides.tolist()
    for edge, stops in detours.items():
        end = edges[edge][1]
        edges[edge][1] = stops[0]
        edges += zip(stops, [*stops[1:], end], strict=True)
        sides += [sides[edge]] * len(stops)
    return BorderNetwork(net.points, np.array(edges), np.array(sides)).untangled()
