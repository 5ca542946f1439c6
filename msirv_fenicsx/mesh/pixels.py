"""Exact integrals of a grid of pixels over each node's land, whichever of the two is finer.

By Green's theorem the integral of f over a polygon is that of F dy round its outline, where F is
the integral of f along a row. Within a pixel F is linear, so a side is cut where it changes pixel.
"""

import numpy as np

from ..arrays import Floats, Ints
from .triangulation import cross, thirds_of

PIECES = 500_000  # Of sides, in one pass: it bounds the memory.
ROUND_OFF = 1e-13  # Of the largest sum along a row: a smaller integral is 0.


def over_thirds(values: Floats, points: Floats, cells: Ints) -> Floats:
    """By cell and corner: the sum of the pixels in that third, each times its share inside it.

    `points` are columns and rows. Beyond the grid the values are 0.
    """
    padded = np.pad(values, 1)
    before = padded.cumsum(axis=1) - padded
    corners = points[cells] + 1
    crossings = 12 * (1 + np.ptp(corners, axis=1).sum(axis=1)).sum()
    passes = np.array_split(corners, int(crossings // PIECES) + 1)
    sums = np.concatenate([_round_thirds(padded, before, some) for some in passes])
    sums[abs(sums) < ROUND_OFF * abs(before).max() * np.ptp(corners, axis=1)[:, 1:]] = 0
    turn = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return sums * np.sign(turn)[:, None]


def _round_thirds(values: Floats, before: Floats, corners: Floats) -> Floats:
    outlines = thirds_of(corners)
    starts = outlines.reshape(-1, 2)
    steps = np.roll(outlines, -1, axis=2).reshape(-1, 2) - starts
    side, first, last = _pieces(starts, steps)
    middles = starts[side] + steps[side] * ((first + last) / 2)[:, None]
    column, row = np.floor(middles).clip(0, np.array(values.shape[::-1]) - 1).astype(int).T
    along_row = before[row, column] + values[row, column] * (middles[:, 0] - column)
    by_side = np.bincount(side, along_row * (last - first) * steps[side, 1], len(starts))
    return by_side.reshape(-1, 3, 4).sum(axis=2)


def _pieces(starts: Floats, steps: Floats) -> tuple[Ints, Floats, Floats]:
    """For each piece of a side within one pixel: that side, and its ends as shares of the side."""
    every = np.arange(len(starts))
    sides = [every, every]
    cuts = [np.zeros(len(starts)), np.ones(len(starts))]
    for start, step in zip(starts.T, steps.T, strict=True):
        lowest = np.floor(np.minimum(start, start + step)) + 1
        counts = (np.ceil(np.maximum(start, start + step)) - lowest).clip(0).astype(int)
        side = every.repeat(counts)
        line = lowest[side] + np.arange(len(side)) - (counts.cumsum() - counts)[side]
        sides.append(side)
        cuts.append(((line - start[side]) / step[side]).clip(0, 1))
    side = np.concatenate(sides)
    cut = np.concatenate(cuts)
    order = np.lexsort((cut, side))
    side = side[order]
    cut = cut[order]
    same = side[1:] == side[:-1]
    return side[1:][same], cut[:-1][same], cut[1:][same]
