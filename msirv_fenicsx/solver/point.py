"""A model's reaction at one point, as scalar algebra on symbols; its slopes; and their values."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import ufl
from ufl import classes
from ufl.algorithms import expand_derivatives, expand_indices
from ufl.corealg.traversal import traverse_unique_terminals

from ..arrays import Nodal
from ..models.base import Expr, Model, Names
from ..models.symbols import COORDINATES, symbol, with_place
from .form import rates

_ON_ARRAYS: dict[type, Any] = {
    classes.Sum: operator.add,
    classes.Product: operator.mul,
    classes.Division: np.divide,
    classes.Power: np.power,
    classes.Abs: np.abs,
    classes.Ln: np.log,
    classes.Erf: np.vectorize(math.erf),
    classes.Atan2: np.arctan2,
    classes.MinValue: np.minimum,
    classes.MaxValue: np.maximum,
    classes.Conditional: np.where,
    classes.EQ: np.equal,
    classes.NE: np.not_equal,
    classes.LT: np.less,
    classes.LE: np.less_equal,
    classes.GT: np.greater,
    classes.GE: np.greater_equal,
    classes.AndCondition: np.logical_and,
    classes.OrCondition: np.logical_or,
    classes.NotCondition: np.logical_not,
}
"""NumPy has the other functions under UFL's names."""


def as_scalars(term: Expr, p: Names) -> Expr:
    """With any algebra on the vector `p.x`, such as a dot product, written out by component."""
    term = ufl.as_ufl(term)
    return expand_indices(expand_derivatives(term)) if COORDINATES[0] in vars(p) else term


@dataclass(frozen=True, eq=False)
class PointTerms:
    """The symbols by name, and the terms that are made of them."""

    fields: dict[str, Expr]
    coefficients: dict[str, Expr]
    reaction: dict[str, Expr]
    integrals: dict[str, Expr]

    @classmethod
    @cache
    def of(cls, model: Model) -> "PointTerms":
        u = {name: symbol() for name in model.fields}
        p = with_place(symbol, model.parameters)
        reaction, tallied = rates(model, u.values(), p)
        return cls(
            u,
            {name: value for name, value in vars(p).items() if not value.ufl_shape},
            {name: as_scalars(term, p) for name, term in zip(u, reaction, strict=True)},
            {k: as_scalars(term, p) for k, term in zip(model.integrals, tallied, strict=True)},
        )

    def slope(self, term: Expr, name: str) -> Expr | None:
        """A term's derivative by a field or a coefficient; None if that is zero by structure."""
        by = self.fields[name] if name in self.fields else self.coefficients[name]
        return _slope(term, by)

    def evaluator(self, u: Mapping[str, Nodal], p: Mapping[str, Nodal]) -> Callable[[Expr], Nodal]:
        """Gives terms' values, for these fields and coefficients. Shared parts are found once."""
        known = {value: u[name] for name, value in self.fields.items()}
        known |= {value: p[name] for name, value in self.coefficients.items()}

        def value_of(term: Expr) -> Nodal:
            if term not in known:
                known[term] = _applied(term, [*map(value_of, term.ufl_operands)])
            return known[term]

        return np.errstate(all="ignore")(value_of)  # A conditional has both its branches found.


@cache
def _symbols_in(term: Expr) -> set[Expr]:
    return set(traverse_unique_terminals(term))


@cache
def _slope(term: Expr, by: Expr) -> Expr | None:
    if by not in _symbols_in(term):
        return None
    slope = expand_derivatives(ufl.diff(term, by))
    return None if isinstance(slope, classes.Zero) else slope


def _applied(term: Expr, operands: list[Nodal]) -> Any:
    if isinstance(term, classes.Zero | classes.ScalarValue):
        return float(term)
    if isinstance(term, classes.Label):
        return None
    if isinstance(term, classes.Variable | classes.Real | classes.Conj):
        return operands[0]
    return (_ON_ARRAYS.get(type(term)) or getattr(np, term._name))(*operands)
