"""Diffusion and wind on linear elements, as flows along the edges (Xu and Zikatanov 1999).

An edge's flow has its cotangent weight, which is not negative on a Delaunay mesh. So no node
loses what it does not have. The flows of a cell's three edges make a tensor on that cell, and so
enter the weak form.
"""

from typing import NamedTuple

import numpy as np
import ufl
from dolfinx import fem

from ..arrays import Floats, Nodal
from ..mesh.triangulation import SIDES, cotangents
from ..models.base import Expr
from .space import Space


def harmonic_mean(a: Nodal, b: Nodal) -> Floats:
    """What an edge conducts, from what its two ends do."""
    return 2 * a * b / np.maximum(a + b, 1e-300)


def carried(along: Floats, conducted: Nodal, w_start: Nodal, w_end: Nodal) -> tuple[Floats, Floats]:
    """The wind's flow along an edge is the first times X at its start, less the second at its end.

    `along` is the wind times the edge, and diffusion's flow is `conducted` times the fall in X/w.
    This is the hybrid scheme (Spalding 1972). It takes the mean of the two ends, which has second
    order. Where that would draw more from the downwind end than diffusion returns, it adds just
    enough diffusion.
    """
    returned = conducted / np.where(along > 0, w_end, w_start)
    added = np.maximum(abs(along) / 2 - returned, 0)
    return added + along / 2, added - along / 2


class _Cells(NamedTuple):
    """Each array is by cell and side."""

    ends: Floats
    """The places of the side's start and end, from the cell's centre."""
    sides: Floats
    weights: Floats
    """The cotangent weights, over the cell's area."""

    @classmethod
    def of(cls, space: Space) -> "_Cells":
        corners = space.points[space.cells]
        ends = corners[:, SIDES]
        sides = np.diff(ends, axis=2)[:, :, 0]
        twice_area = np.abs(np.linalg.det(sides[:, :2]))[:, None]
        centres = corners.mean(axis=1)[:, None, None]
        return cls(ends - centres, sides, cotangents(corners) / twice_area)


def _at_ends(space: Space, values: Nodal) -> Floats:
    """By end, cell and side."""
    return np.broadcast_to(values, space.nodes.shape)[space.cells[:, SIDES]].transpose(2, 0, 1)


def _on_cells(space: Space, shape: tuple[int, ...]) -> fem.Function:
    return fem.Function(fem.functionspace(space.domain, ("DG", 0, shape)))


def _fill(function: fem.Function, by_cell: Floats) -> None:
    rows = function.function_space.dofmap.list[:, 0]
    function.x.array.reshape(-1, *by_cell.shape[1:])[rows] = by_cell


class Conductivity:
    """The c of a flux −c ∇z, as a tensor on each cell.

    It gives each edge the harmonic mean of c at its ends, and is c times the identity where c is
    uniform. So on a Delaunay mesh no edge carries people against the gradient, however c jumps.
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        self.tensor = _on_cells(space, (2, 2))

    def set(self, c: Nodal) -> None:
        """Take c at the local nodes."""
        if not isinstance(c, np.ndarray):
            self.tensor.x.array.reshape(-1, 2, 2)[:] = c * np.eye(2)
            return
        _, sides, weights = _Cells.of(self.space)
        conducted = harmonic_mean(*_at_ends(self.space, c)) * weights
        _fill(self.tensor, np.einsum("ce,cei,cej->cij", conducted, sides, sides))

    def term(self, potential: Expr, v: Expr) -> Expr:
        """c ∇z · ∇v."""
        return ufl.dot(self.tensor * ufl.grad(potential), ufl.grad(v))

    def mixing(self, density: Expr, w: Expr, v: Expr) -> Expr:
        """c w ∇(X/w) · ∇v."""
        return w * self.term(density / w, v)


class Drift:
    """The wind's flux of X = w z, as `velocity` z + `tensor` ∇z on each cell."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.velocity = _on_cells(space, (2,))
        self.tensor = _on_cells(space, (2, 2))

    def set(self, wind: Floats, c: Nodal, w: Nodal) -> None:
        """Take the wind; and at the local nodes, the c of the field's `Conductivity`, and w."""
        ends, sides, weights = _Cells.of(self.space)
        w_start, w_end = _at_ends(self.space, w)
        conducted = harmonic_mean(*_at_ends(self.space, c))
        forth, back = carried(sides @ wind, conducted, w_start, w_end)
        by_end = np.stack([forth * w_start, -back * w_end], axis=2) * weights[:, :, None]
        _fill(self.velocity, np.einsum("cen,cei->ci", by_end, sides))
        _fill(self.tensor, np.einsum("cen,cei,cenj->cij", by_end, sides, ends))

    def term(self, z: Expr, v: Expr) -> Expr:
        """−J · ∇v."""
        return -ufl.dot(self.velocity * z + self.tensor * ufl.grad(z), ufl.grad(v))
