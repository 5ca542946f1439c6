"""Stand-ins for fields and coefficients, on which a model's functions show what they are."""

from collections.abc import Callable, Collection
from functools import cache
from types import SimpleNamespace
from typing import Any

import ufl

PLACE = "x"
TIME = "t"
COORDINATES = "x[0]", "x[1]"
"""The names of the place's two parts, where each is a coefficient of its own."""


class Coefficients(SimpleNamespace):
    """Makes each coefficient when an equation first names it."""

    __slots__ = ("_make",)

    def __init__(self, make: Callable[[str], Any]) -> None:
        self._make = make

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, self._make(name))
        return getattr(self, name)


def with_place(make: Callable[[str], Any], parameters: Collection[str]) -> Coefficients:
    """Scalar coefficients, and the vector `x` of two of them, unless a parameter has that name."""

    def made(name: str) -> Any:
        if name == PLACE and name not in parameters:
            return ufl.as_vector([getattr(p, part) for part in COORDINATES])
        return make(name)

    p = Coefficients(made)
    return p


@cache
def _scalars() -> ufl.FunctionSpace:
    import basix.ufl  # Slow to load, and a job with no mesh has no use for it.

    domain = ufl.Mesh(basix.ufl.element("Lagrange", "triangle", 1, shape=(2,)))
    return ufl.FunctionSpace(domain, basix.ufl.element("Lagrange", "triangle", 1))


def symbol(_name: str = "") -> ufl.Coefficient:
    """It varies in space, since UFL drops the derivative of a constant without a trace."""
    return ufl.Coefficient(_scalars())
