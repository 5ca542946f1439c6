"""A formula of the place and the time. It is parsed into a tree of arithmetic, never executed."""

import ast
import warnings
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any

import numpy as np

from ..arrays import Nodal
from ..errors import suggest
from ..limits import enforce

type Values = Mapping[str, Nodal]
type Term = Callable[[Values], Any]

VARIABLES = "x", "y", "t"
_CONSTANTS = {"pi": np.pi, "e": np.e}
_OF_ONE = "abs", "sqrt", "exp", "log", "log10", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh"
_FUNCTIONS: dict[str, tuple[Callable[..., Any], int]] = {
    **{name: (getattr(np, name), 1) for name in (*_OF_ONE, "floor")},
    **{name: (getattr(np, name), 2) for name in ("atan2", "hypot")},
    "min": (np.minimum, 2),
    "max": (np.maximum, 2),
    "where": (np.where, 3),
}
"""Each with the number of its arguments."""
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
    ast.Not: np.logical_not,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}
_AS_TYPESET = str.maketrans({"^": "**", "−": "-", "×": "*", "·": "*", "π": "pi", "\n": " "})
_MEND = "Write it as in 2 * exp(-(x^2 + y^2) / 0.5), with * for each product, and decimal points."


class Parsed:
    """Raises a `ValueError` with the mend, if the text is no formula."""

    def __init__(self, text: str) -> None:
        enforce("FORMULA_LENGTH", len(text), f"this has {len(text):,} characters", "Shorten it")
        self.variables: set[str] = set()
        """Those that it reads."""
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(text.translate(_AS_TYPESET).strip(), mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise ValueError(f"this is not a formula. {_MEND}") from None
        self._whole = self._term(tree.body, depth=1)
        self.compares = any(isinstance(node, ast.Compare) for node in ast.walk(tree))
        """If so, it may jump."""

    def __call__(self, values: Values) -> Nodal:
        """Where it is not defined, it gives NaN."""
        with np.errstate(all="ignore"):
            return self._whole(values)

    def _term(self, node: ast.expr, depth: int) -> Term:
        enforce("FORMULA_DEPTH", depth, f"this nests {depth} deep", "Simplify it")

        def applied(function: Callable[..., Any], *operands: ast.expr) -> Term:
            terms = [self._term(operand, depth + 1) for operand in operands]
            return lambda values: np.asarray(function(*(term(values) for term in terms)), float)

        match node:
            case ast.Constant(int() | float() as number) if not isinstance(number, bool):
                value = float(str(number))  # So that a huge whole number is infinite.
                return lambda _: value
            case ast.Name(name):
                return self._named(name)
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return applied(_OPERATORS[type(op)], left, right)
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return applied(_OPERATORS[type(op)], operand)
            case ast.BoolOp(op, operands):
                return applied(lambda *each: reduce(_OPERATORS[type(op)], each), *operands)
            case ast.Compare(left, ops, others) if all(type(op) in _OPERATORS for op in ops):
                return applied(lambda *each: _all_hold(ops, each), left, *others)
            case ast.IfExp(test, if_true, if_false):
                return applied(np.where, test, if_true, if_false)
            case ast.Call(ast.Name(name), arguments, []):
                return applied(_function(name, len(arguments)), *arguments)
        raise ValueError(f"a formula cannot hold '{ast.unparse(node)[:60]}'. {_MEND}")

    def _named(self, name: str) -> Term:
        if name in _CONSTANTS:
            return lambda _: _CONSTANTS[name]
        if name not in VARIABLES:
            raise ValueError(f"a formula has no '{name}'. It has x and y in km, t in days, and pi.")
        self.variables.add(name)
        return lambda values: values[name]


def _all_hold(comparisons: list[ast.cmpop], operands: tuple[Nodal, ...]) -> Any:
    """As in 0 < x < 1."""
    links = zip(comparisons, pairwise(operands), strict=True)
    return reduce(np.logical_and, (_OPERATORS[type(op)](*pair) for op, pair in links))


def _function(name: str, given: int) -> Callable[..., Any]:
    if name not in _FUNCTIONS:
        raise ValueError(f"a formula has no function '{name}'. {suggest(name, _FUNCTIONS)}")
    function, taken = _FUNCTIONS[name]
    if given != taken:
        raise ValueError(f"{name} takes {taken} argument(s), and has {given}. Use decimal points.")
    return function


parsed = lru_cache(maxsize=64)(Parsed)
