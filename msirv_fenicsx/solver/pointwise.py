"""Refuses a model whose terms at a point depend on more than the values at that point.

The compiled loops see one node at a time, a rank sees a part of the mesh, and patches have no mesh.
Each would give a derivative or a mean over the town another value, and none would say so.
"""

import zlib
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

import basix.ufl
import numpy as np
import ufl
from ufl import classes
from ufl.corealg.traversal import unique_pre_traversal

from ..arrays import Floats, Ints
from ..errors import InputError
from ..models.base import AT_RISK, Expr, Model, Names
from .form import Coefficients

_SCALAR_ALGEBRA = (
    classes.RealValue,
    classes.Zero,
    classes.Variable,
    classes.Label,
    classes.Sum,
    classes.Product,
    classes.Division,
    classes.Power,
    classes.Abs,
    classes.Real,
    classes.Conj,
    classes.MathFunction,
    classes.Atan2,
    classes.MinValue,
    classes.MaxValue,
    classes.Condition,
    classes.Conditional,
)
"""All that `codegen` writes in C."""
_IN_WORDS = {
    classes.CompoundDerivative: "a spatial derivative",
    classes.SpatialCoordinate: "a spatial coordinate",
    classes.GeometricQuantity: "a quantity of the mesh",
    classes.Restricted: "a restriction to one side of an edge",
    classes.CellAvg: "a mean over a cell",
    classes.FacetAvg: "a mean over an edge",
    classes.Coefficient: "a function that is neither a field nor a coefficient",
    classes.Constant: "a constant that is not a coefficient",
}
_MEND = (
    "Write it from the fields and coefficients at one point, with arithmetic, elementary functions "
    "and conditionals. Declare diffusion in `movement`, and let a parameter vary by region."
)
_SAMPLE = np.arange(8)
_HALVES = np.array([6, 0, 4, 2]), np.array([3, 7, 1, 5])
"""Of the sample's nodes, shuffled so that no node keeps its neighbours."""
_SAME = 1e-9  # The relative difference that round-off can explain, with room.

type OnArrays = Callable[[Names, Names], Mapping[str, Any]]


@cache
def check_pointwise(model: Model) -> None:
    """Raise an `InputError` that names the first term that is not pointwise."""
    _check_reaction(model)
    for name, function in _functions_of_arrays(model):
        _check_on_arrays(model, name, function)


def _refusal(model: Model, function: str, fault: str, mend: str = _MEND) -> InputError:
    return InputError(f"The model {model.name}, in `{function}`: {fault}. {mend}")


def _check_reaction(model: Model) -> None:
    """Its symbols vary in space, since UFL drops the derivative of a constant without a trace."""
    domain = ufl.Mesh(basix.ufl.element("Lagrange", "triangle", 1, shape=(2,)))
    space = ufl.FunctionSpace(domain, basix.ufl.element("Lagrange", "triangle", 1))
    u = Names(**{name: ufl.Coefficient(space) for name in model.fields})
    p = Coefficients(lambda _: ufl.Coefficient(space))
    try:
        terms = {name: ufl.as_ufl(term) for name, term in model.reaction(u, p).items()}
    except Exception as error:
        raise _refusal(model, "reaction", f"it is not scalar UFL ({error!r})") from error
    symbols = {*vars(u).values(), *vars(p).values()}
    for name in (*model.fields, *model.integrals):
        if name == AT_RISK:
            continue
        if name not in terms:
            raise _refusal(model, "reaction", f"there is no term for {name}", "Add one.")
        if found := _not_algebra(terms[name], symbols):
            fault = f"the term for {name} has {found}, and a reaction must be pointwise"
            raise _refusal(model, "reaction", fault)


def _not_algebra(term: Expr, symbols: set[Expr]) -> str:
    """In words, a part of a term that is not scalar algebra on the symbols; or else nothing."""
    strays = [
        part
        for part in unique_pre_traversal(term)
        if not isinstance(part, _SCALAR_ALGEBRA) and part not in symbols
    ]
    for kind, words in _IN_WORDS.items():
        for part in strays:
            if isinstance(part, kind):
                return f"{words} ({type(part).__name__})"
    return f"an operation that is not scalar algebra ({type(strays[0]).__name__})" if strays else ""


def _functions_of_arrays(model: Model) -> Iterator[tuple[str, OnArrays]]:
    """The model's other functions of the nodes, each by its attribute and in one form."""

    def named(name: str, function: Callable[[Names, Names], Any]) -> OnArrays:
        return lambda u, p: {name: function(u, p)}

    yield "derived", model.derived
    yield "start", lambda _, p: model.start(p)
    if model.breakthrough:
        yield "breakthrough", named("the result", model.breakthrough)
    if invasion := model.invasion:
        yield "invasion", named("front", lambda _, p: invasion.front(p))
    if model.trips:
        for name, density in {**model.trips.brought, **model.trips.met}.items():
            yield "trips", named(name, density)


def _check_on_arrays(model: Model, attribute: str, function: OnArrays) -> None:
    """A pointwise function gives a node the same value, whichever other nodes come with it."""
    try:
        try:
            moved = _moved_by_other_nodes(model, function, varying=True)
        except (TypeError, ValueError):  # It may take its parameters as plain numbers only.
            moved = _moved_by_other_nodes(model, function, varying=False)
    except Exception as error:
        fault = f"it is not arithmetic on arrays of values at the nodes ({error!r})"
        raise _refusal(model, attribute, fault) from error
    if moved:
        fault = f"{moved} at one node depends on other nodes, and it must be pointwise"
        raise _refusal(model, attribute, fault)


def _moved_by_other_nodes(model: Model, function: OnArrays, varying: bool) -> str:
    """The name of a result that differs between the sample and a half of it; or else nothing."""
    whole = _evaluate(model, function, _SAMPLE, varying)
    for half in _HALVES:
        for name, values in _evaluate(model, function, half, varying).items():
            if not np.allclose(values, whole[name][half], rtol=_SAME, atol=0, equal_nan=True):
                return name
    return ""


def _evaluate(model: Model, function: OnArrays, nodes: Ints, varying: bool) -> dict[str, Floats]:
    """At some of the sample's nodes. The census always varies, and with `varying` all else does."""

    def sample(name: str) -> Floats:
        """Arbitrary factors, which are the same for a name each time."""
        generator = np.random.default_rng(zlib.crc32(name.encode()))
        return generator.uniform(0.5, 1, len(_SAMPLE))[nodes]

    def coefficient(name: str) -> Floats | float:
        declared = model.parameters.get(name)
        usual = declared.default if declared and declared.default else 0.5
        return usual * sample(name) if varying or name == "N" else usual

    u = Coefficients(sample)
    p = Coefficients(coefficient)
    vars(u).update({name: sample(name) for name in model.fields})
    vars(p).update({name: coefficient(name) for name in model.parameters})
    with np.errstate(all="ignore"):
        results = function(u, p)
    return {
        name: np.broadcast_to(np.asarray(values, float), len(nodes))
        for name, values in results.items()
    }
