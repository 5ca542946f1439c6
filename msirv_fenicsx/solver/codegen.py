"""C for what happens at one node, derived from a model's UFL: its reaction, and the factors of
its block of the Jacobian. Entries that are zero by structure cost nothing."""

from collections.abc import Iterable, Mapping
from functools import cache
from math import ceil
from typing import NamedTuple

import numpy as np
from ufl import classes

from ..models.base import Expr, Model, Movement
from .compiler import c_source
from .point import PointTerms
from .stencil import BLOCK, SLICE

_INFIX = {classes.Sum: "+", classes.Product: "*", classes.Division: "/"}
_CALLS = {classes.Power: "pow", classes.Abs: "fabs", classes.Ln: "log", classes.Atan2: "atan2"}
_PICKS = {classes.MinValue: "LESSER", classes.MaxValue: "GREATER"}
Entry = tuple[int, int]
"""A row and a column of a node's block."""


class KernelSource(NamedTuple):
    """C, the coefficients that it reads in order, and how many factors it keeps a node."""

    text: str
    coefficients: tuple[str, ...]
    factors: int
    row: int
    """The floats that a node shows its neighbours in a sweep."""


def movements(model: Model) -> list[Movement]:
    """The model's distinct ways of moving; each has an operator."""
    return list(dict.fromkeys(model.movement.values()))


def _c(expression: Expr, symbols: dict[Expr, str]) -> str:
    """A scalar UFL expression in C."""
    if isinstance(expression, classes.Coefficient):
        return symbols[expression]
    if isinstance(expression, classes.Zero | classes.ScalarValue):
        return f"({float(expression)!r})"
    if isinstance(expression, classes.Variable | classes.Real | classes.Conj):
        return _c(expression.ufl_operands[0], symbols)
    kind = type(expression)
    parts = [_c(part, symbols) for part in expression.ufl_operands]
    if kind in _INFIX or isinstance(expression, classes.BinaryCondition):
        return f"({parts[0]} {_INFIX.get(kind) or expression._name} {parts[1]})"
    if kind is classes.NotCondition:
        return f"(!{parts[0]})"
    if kind is classes.Conditional:
        return "({} ? {} : {})".format(*parts)
    if kind in _CALLS | _PICKS or isinstance(expression, classes.MathFunction):
        return f"{(_CALLS | _PICKS).get(kind) or expression._name}({', '.join(parts)})"
    raise NotImplementedError(f"A reaction must be scalar algebra, and {kind.__name__} is not.")


class Pivot(NamedTuple):
    """A step of Gaussian elimination: its field, and the later ones in its column and its row."""

    field: int
    column: list[int]
    row: list[int]


def pivots(size: int, pattern: Iterable[Entry]) -> list[Pivot]:
    """An order of elimination in which each pivot adds the fewest entries to the pattern.

    This is the minimum-deficiency ordering (Tinney and Walker 1967). The pivots stay on the
    diagonal, as the block is the identity less a short step's worth of rates.
    """
    nonzero = np.zeros((size, size), bool)
    for entry in pattern:
        nonzero[entry] = True
    waiting = list(range(size))
    order = []
    while waiting:
        np.fill_diagonal(nonzero, False)
        absent = ~(nonzero | np.eye(size, dtype=bool))
        fill = (nonzero.T.astype(int) @ absent * nonzero).sum(axis=1)
        k = min(waiting, key=fill.__getitem__)
        waiting.remove(k)
        column = np.flatnonzero(nonzero[:, k]).tolist()
        row = np.flatnonzero(nonzero[k]).tolist()
        order.append(Pivot(k, column, row))
        nonzero[np.ix_(column, row)] = True
        nonzero[k] = nonzero[:, k] = False
    return order


class Elimination(NamedTuple):
    """Statements of C, on a block's entries `lu` in the order in which a solve reads them."""

    jacobian: list[str]
    factor: list[str]
    solve: list[str]
    """Of `y`, with one for each entry."""


def _elimination(size: int, slopes: Mapping[Entry, str]) -> Elimination:
    """Sparse Gaussian elimination of a block that is its `diagonal`, less h times the slopes."""
    order = pivots(size, slopes)
    lower = [(i, k) for k, column, _ in order for i in column]
    upper = [(k, j) for k, _, row in reversed(order) for j in (*row, k)]
    a = {entry: f"lu[{slot}]" for slot, entry in enumerate(lower + upper)}
    jacobian = []
    solve = []
    for slot, ((i, j), entry) in enumerate(a.items()):
        diagonal = f"diagonal[{i}]" if i == j else "0"
        slope = f" - h * {slopes[i, j]}" if (i, j) in slopes else ""
        jacobian.append(f"ENTRY({slot}) = {diagonal}{slope};")
        solve.append(f"y[{i}] *= {entry};" if i == j else f"y[{i}] -= {entry} * y[{j}];")
    factor = []
    for k, column, row in order:
        factor.append(f"{a[k, k]} = 1 / {a[k, k]};")
        for i in column:
            factor.append(f"{a[i, k]} *= {a[k, k]};")
            factor += [f"{a[i, j]} -= {a[i, k]} * {a[k, j]};" for j in row]
    return Elimination(jacobian, factor, solve)


def _padded(count: int) -> int:
    """Up to whole vectors of floats, of which the widest has eight."""
    return 8 * ceil(count / 8)


@cache
def kernel_source(model: Model, galerkin: bool = False) -> KernelSource:
    """The kernels of a model."""
    size = len(model.fields)
    point = PointTerms.of(model)
    symbols = {value: f"x[{k}]" for k, value in enumerate(point.fields.values())}
    symbols |= {value: f"P({k})" for k, value in enumerate(point.coefficients.values())}
    terms = [*point.reaction.values(), *point.integrals.values()]
    slopes = {
        (i, j): _c(slope, symbols)
        for i, term in enumerate(point.reaction.values())
        for j, field in enumerate(model.fields)
        if (slope := point.slope(term, field)) is not None
    }
    jacobian, factor, solve = _elimination(size, slopes)

    ways = movements(model)
    way = {field: ways.index(how) for field, how in model.movement.items()}
    moving = [field for field in model.fields if field in way]
    still = [field for field in model.fields if field not in way]
    row = _padded(len(moving)) + galerkin * _padded(size)
    place = {field: k for k, field in (*enumerate(moving), *enumerate(still, start=row))}
    lanes = moving + moving[-1:] * (_padded(len(moving)) - len(moving))
    macros = {
        "BLOCK": BLOCK,
        "SLICE": SLICE,
        "GALERKIN": int(galerkin),
        "FIELDS": size,
        "MOVING": len(moving),
        "IMAGE": _padded(len(moving)),
        "ROW": row,
        "TALLIES": len(point.integrals),
        "WAYS": len(ways),
        "COEFFICIENTS": len(point.coefficients),
        "FACTORS": len(solve),
        "WAY_OF_FIELD": ", ".join(str(way.get(field, -1)) for field in model.fields),
        "PLACE_OF_FIELD": ", ".join(str(place[field]) for field in model.fields),
        "WAY_OF_PLACE": ", ".join(str(way[field]) for field in lanes),
        "REACTION": " ".join(f"rate[{k}] = {_c(r, symbols)};" for k, r in enumerate(terms)),
        "JACOBIAN": " ".join(jacobian),
        "FACTOR": " ".join(factor),
        "SOLVE": " ".join(solve),
    }
    files = ["lanes.c", "kernels.c", "sweeps.c", *["cells.c"] * galerkin]
    return KernelSource(c_source(macros, files), tuple(point.coefficients), len(solve), row)
