"""Refuses a model that the solver would misread, and says where its fault is.

The compiled loops see one node at a time, a rank sees a part of the mesh, and patches have no mesh.
Each would give a derivative or a mean over the town another value, and none would say so. So only
`flux` may hold a derivative.
"""

import zlib
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np
import ufl
from ufl import classes
from ufl.corealg.traversal import unique_pre_traversal

from ..arrays import Floats, Ints
from ..errors import InputError, suggest
from ..models.base import AT_RISK, INFECTIONS, Expr, Model, Names, cumulative
from ..models.symbols import COORDINATES, PLACE, TIME, Coefficients, symbol, with_place
from .form import read_by_movement
from .point import as_scalars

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
_FOREIGN = classes.Coefficient, classes.Constant, classes.Restricted
"""What a flux may not hold, unless it came from `u` or `p`."""
_WARM = 27.0  # °C: any temperature shows the names of the traits.
_MEND = (
    "Write it from the fields and coefficients at one point, with arithmetic, elementary functions "
    "and conditionals. Put transport in `movement` or `flux`, and read the place as `p.x`."
)
_SAMPLE = np.arange(8)
_HALVES = np.array([6, 0, 4, 2]), np.array([3, 7, 1, 5])
"""Of the sample's nodes, shuffled so that no node keeps its neighbours."""
_SAME = 1e-9  # The relative difference that round-off can explain, with room.

type OnArrays = Callable[[Names, Names], Mapping[str, Any]]


def check_pointwise(model: Model) -> None:
    """Raise an `InputError` that names the first term that is missing or not pointwise."""
    _read_by(model)


def coefficients_read(model: Model) -> set[str]:
    """Those that any of the model's functions names, but for the place and the time."""
    names = set().union(*_read_by(model).values()) - {*COORDINATES}
    return names - ({PLACE, TIME} - model.parameters.keys())


def needs_coordinates(model: Model) -> bool:
    """Whether any of its functions reads `p.x`."""
    return PLACE not in model.parameters and any(PLACE in read for read in _read_by(model).values())


def check_names(model: Model) -> None:
    """Refuse a name that the model uses and does not declare. It is as its author wrote it."""
    _check_fields(model)
    known = {*model.parameters, *model.at_rest, "N", PLACE, TIME, *COORDINATES}
    if model.traits:
        known |= {*model.traits(Names(temperature=_WARM)), "wetness"}
    for function, names in _read_by(model).items():
        for name in sorted(names - known if function != "trips" else ()):
            mend = f"{suggest(name, model.parameters)} " if model.parameters else ""
            mend += "Declare each in `parameters` or `controls`."
            raise _refusal(model, function, f"there is no parameter '{name}'", mend)
    for name in _evaluate(model, lambda _, p: model.start(p), _SAMPLE, varying=False):
        _check_field(model, "start", name)


def _check_fields(model: Model) -> None:
    named = {key: getattr(model, key) for key in ("people", "movement", "vectors", "aquatic")}
    named["infected"] = model.infected
    if model.people:
        named["susceptible"] = [model.susceptible]
        named["infectious"] = model.groups.get(model.infectious, [model.infectious])
    for attribute, names in named.items():
        for name in names:
            _check_field(model, attribute, name)


def _check_field(model: Model, attribute: str, name: str) -> None:
    if name not in model.fields:
        raise _refusal(model, attribute, f"there is no field '{name}'", suggest(name, model.fields))


@cache
def _read_by(model: Model) -> dict[str, set[str]]:
    """Check each of the model's functions, and give the coefficients that it reads."""
    read = {"movement": read_by_movement(model), "reaction": _check_reaction(model)}
    if model.flux:
        read["flux"] = _check_flux(model)
    for name, function in _functions_of_arrays(model):
        read[name] = read.get(name, set()) | _check_on_arrays(model, name, function)
    return read


def _refusal(model: Model, function: str, fault: str, mend: str = _MEND) -> InputError:
    return InputError(f"The model {model.name}, in `{function}`: {fault}. {mend}")


def _on_symbols(model: Model, attribute: str, kind: str) -> tuple[dict[str, Expr], Names, Names]:
    """The terms of `reaction` or of `flux`, and the fields and coefficients that they are of."""
    u = Names(**{name: symbol() for name in model.fields})
    p = with_place(symbol, model.parameters)
    try:
        terms = {name: ufl.as_ufl(term) for name, term in getattr(model, attribute)(u, p).items()}
    except Exception as error:
        if isinstance(error, AttributeError) and error.obj is u:
            _check_field(model, attribute, str(error.name))
        mend = "Return a mapping from names to terms, written with the functions of `ufl`."
        raise _refusal(model, attribute, f"it is not {kind} ({error!r})", mend) from error
    return terms, u, p


def _check_reaction(model: Model) -> set[str]:
    terms, u, p = _on_symbols(model, "reaction", "scalar UFL")
    symbols = {*vars(u).values(), *vars(p).values()}
    optional = {AT_RISK} if model.people else {AT_RISK, INFECTIONS}
    for name in (*model.fields, *model.integrals):
        if name not in terms and name in optional:
            continue
        if name not in terms:
            raise _refusal(model, "reaction", f"there is no term for {name}", "Add one, or give 0.")
        if terms[name].ufl_shape:
            raise _refusal(model, "reaction", f"the term for {name} is not scalar UFL")
        if found := _not_algebra(as_scalars(terms[name], p), symbols):
            fault = f"the term for {name} has {found}, and a reaction must be pointwise"
            raise _refusal(model, "reaction", fault)
    return set(vars(p))


def _check_flux(model: Model) -> set[str]:
    fluxes, u, p = _on_symbols(model, "flux", "UFL")
    symbols = {*vars(u).values(), *vars(p).values()}
    for name, flux in fluxes.items():
        _check_field(model, "flux", name)
        if flux.ufl_shape != (2,):
            mend = "Write it with ufl.grad or ufl.as_vector."
            raise _refusal(model, "flux", f"that of {name} is not a vector in the plane", mend)
        for part in unique_pre_traversal(flux):
            if _is_derivative(part) and _has_derivative(*part.ufl_operands):
                fault = f"that of {name} has a second derivative, which the elements lack"
                raise _refusal(model, "flux", fault, "Give J itself: the equation gains −∇·J.")
            if isinstance(part, _FOREIGN) and part not in symbols:
                fault = f"that of {name} has {_not_algebra(part, set())}"
                raise _refusal(model, "flux", fault, "Write it from `u` and `p`.")
    return set(vars(p))


def _is_derivative(part: Expr) -> bool:
    return isinstance(part, classes.CompoundDerivative)


def _has_derivative(term: Expr) -> bool:
    return any(map(_is_derivative, unique_pre_traversal(term)))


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


def _check_on_arrays(model: Model, attribute: str, function: OnArrays) -> set[str]:
    """A pointwise function gives a node the same value, whichever other nodes come with it."""
    read: set[str] = set()

    def noting(u: Names, p: Names) -> Mapping[str, Any]:
        results = function(u, p)
        read.update(vars(p))
        for name in vars(u).keys() - model.groups.keys():
            if attribute == "derived" and not name.startswith(cumulative("")):
                _check_field(model, attribute, name)
        return results

    try:
        try:
            moved = _moved_by_other_nodes(model, noting, varying=True)
        except InputError:
            raise
        except (TypeError, ValueError):  # It may take its parameters as plain numbers only.
            moved = _moved_by_other_nodes(model, noting, varying=False)
    except InputError:
        raise
    except Exception as error:
        fault = f"it is not arithmetic on arrays of values at the nodes ({error!r})"
        raise _refusal(model, attribute, fault) from error
    if moved:
        fault = f"{moved} at one node depends on other nodes, and it must be pointwise"
        raise _refusal(model, attribute, fault)
    return read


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
        if name == PLACE and not declared:
            return np.array([*map(sample, COORDINATES)])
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
