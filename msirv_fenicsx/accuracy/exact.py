"""The manufactured problems, and the meshes and steps that each is solved on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import accumulate
from typing import NamedTuple
from zlib import crc32

import shapely
from ufl import as_vector, cos, exp, grad, pi, sin

from ..gis.boundary import Boundary, read_boundary
from ..gis.projection import to_degrees
from ..mesh.mesher import triangulate
from ..mesh.triangulation import Triangulation
from ..models import MODELS
from ..models.base import CONTROLS, Expr, Model, Names, Terms
from ..models.wind import with_wind
from ..scenario.document import BUNDLE
from ..solver.form import QUADRATURE
from ..solver.pointwise import check_names
from .manufactured import Manufactured

PAPER_A = {  # Cabral and Fontes Junior (2025): nodes, and the largest error of M, S, I and R.
    473: (6.9e-4, 2.0e-4, 2.0e-4, 7e-6),
    893: (1.2e-4, 1.2e-4, 1.2e-4, 7e-6),
    1660: (1.2e-4, 1.2e-4, 1.2e-4, 7e-6),
}
PAPER_B = {750: 1.5546e-4, 2891: 3.6295e-5, 11349: 8.8209e-6}  # The same (2026): one error.


class Level(NamedTuple):
    """A mesh, and the step to take on it."""

    mesh: Triangulation
    step: float


@dataclass(frozen=True)
class Study:
    """A problem on ever finer levels. If `halving`, the last two show its order."""

    name: str
    problem: Manufactured
    levels: Sequence[Level]
    halving: bool = True

    @property
    def order(self) -> int:
        """That of its elements, in L2."""
        return self.levels[0].mesh.degree + 1

    @property
    def schemes(self) -> list[str]:
        """Quadratic elements cannot be lumped."""
        return [*QUADRATURE] if self.order == 2 else ["galerkin"]


def _a(x: Expr, t: Expr) -> Terms:
    return {
        "M": exp(-t) * sin(pi * x[0]) * sin(pi * x[1]),
        "S": exp(-t) * sin(pi * x[0]) * cos(pi * x[0]),
        "I": x[0] + x[1] + t,
        "R": exp(x[0] + x[1] - t),
    }


def printed_sources(position: Expr, t: Expr) -> Terms:
    """Study A's sources as the paper prints them, to check the derived ones."""
    x, y = position
    fade = exp(-t)
    infections = fade**2 * sin(pi * x) ** 2 * cos(pi * x) * sin(pi * y)
    return {
        "M": (2 * pi**2 - 1) * fade * sin(pi * x) * sin(pi * y),
        "S": infections + 38.47841760435743 * fade * sin(pi * x) * cos(pi * x),
        "I": (t + x + y) - infections + 1,
        "R": -(t + x + y) - 3 * exp(-t + x + y),
    }


def _b(x: Expr, t: Expr) -> Terms:
    return dict.fromkeys("MSIR", (1 + t) * (x[0] ** 2 + x[1] ** 2))


def _planes(fields: Sequence[str], x: Expr, t: Expr) -> Terms:
    """Linear in space, which P1 holds exactly, so that all the error is from time."""
    return {
        name: 2 + sin((2 + k / 2) * t + k) * (1 + x[0] / (k + 2) - x[1] / 3)
        for k, name in enumerate(fields)
    }


def _ripples(fields: Sequence[str], x: Expr, t: Expr) -> Terms:
    """Positive, unlike each other, and with no flux through the sides of the unit square."""
    exact = {}
    for k, name in enumerate(fields):
        across = cos((1 + k % 2) * pi * x[0])
        along = cos((1 + k % 3 // 2) * pi * x[1])
        exact[name] = 1 + k / 7 + cos(t + k / 9) * across * along / 2
    return exact


def _steady_ripples(fields: Sequence[str], x: Expr, t: Expr) -> Terms:
    """Linear in time, which a step holds exactly, so that all the error is from space."""
    return {name: (1 + t / 2) * ripple for name, ripple in _ripples(fields, x, 0).items()}


def _ones(name: str) -> float:
    return CONTROLS.get(name, 1.0)


def _unequal(name: str) -> float:
    """Another number for every name, so that two swapped coefficients cannot pass."""
    return {"alpha_h": 0.3, "alpha_m": 0.1}.get(name, 0.2 + 0.7 * crc32(name.encode()) / 2**32)


_VARYING = {
    "vaccination": lambda x, t: 0.5 + 0.4 * sin(3 * t),
    "N": lambda x, t: 5 + 2 * cos(pi * x[0]) * cos(pi * x[1]),
}


def _closed(model: Model) -> Manufactured:
    """What real runs use. Every model gets this study from the names of its fields.

    The ripples' own `flux` or wind may cross the boundary, which then has Dirichlet data.
    """
    stated = {k: "alpha_h" if k in model.people else "alpha_m" for k in model.fields}
    if model.name not in ("msir", "msirv", "host_vector", "wolbachia", "serotypes"):
        stated = {}
    exact = partial(_ripples, model.fields)
    crosses = bool(model.flux) or any(how.blown for how in model.movement.values())
    return Manufactured(model, exact, _unequal, _VARYING, dirichlet=crosses, diffusivities=stated)


def _crowding(u: Names, p: Names) -> Terms:
    """One of each kind of flux, which also reads the place and the time."""
    swirl = as_vector([-p.x[1], p.x[0]]) * cos(p.t)
    return {
        "M": -p.alpha_m * u.M**1.5 * grad(u.M) + p.nu * u.M * grad(u.S) / 10 + swirl * u.M / 4,
        "I": -p.alpha_h * u.I * grad(u.S + u.R) / 10,
    }


@cache
def _seropedica(nodes: int) -> Triangulation:
    """The outline in degrees of longitude and latitude, with about this many nodes."""
    boundary = read_boundary(BUNDLE / "meshes" / "seropedica.geojson")
    size = 19 / nodes**0.5  # A first guess, in km.
    for _ in range(3):
        mesh, _ = triangulate(boundary, size)
        size *= (len(mesh.points) / nodes) ** 0.5
    assert mesh.origin
    return replace(mesh, points=to_degrees(mesh.points, mesh.origin), origin=None)


@cache
def _square() -> Triangulation:
    return triangulate(Boundary({"square": shapely.box(0, 0, 1, 1)}), 0.2)[0]


def _refinements(mesh: Triangulation, levels: int) -> Iterator[Triangulation]:
    return accumulate(range(levels - 1), lambda coarser, _: coarser.refined(), initial=mesh)


def _squares(quick: bool) -> list[Level]:
    meshes = _refinements(_square(), 3 if quick else 4)
    return [Level(mesh, 0.1 / 2**k) for k, mesh in enumerate(meshes)]


def study_of(model: Model, quick: bool) -> Study:
    """The one that every model has."""
    check_names(model)
    kind = "flux" if model.flux else "closed"
    return Study(f"{kind}-{model.name}", _closed(model), _squares(quick))


def studies(quick: bool) -> list[Study]:
    """Every study. `quick` leaves out the finest level of each that has one to spare."""
    of_models = [study_of(model, quick) for model in MODELS.values()]
    msir = MODELS["msir"]
    msirv = MODELS["msirv"]
    squares = _squares(quick)
    levels = len(squares)
    in_space = Manufactured(with_wind(msir), partial(_steady_ripples, msir.fields), _unequal)
    timed = Manufactured(msirv, partial(_planes, msirv.fields), _unequal, _VARYING)
    refined = _refinements(_seropedica(min(PAPER_B)), levels - 1)
    as_in_paper_a = [Level(_seropedica(nodes), 0.1) for nodes in PAPER_A]
    return [
        Study("A", Manufactured(msir, _a, _ones), as_in_paper_a, halving=False),
        Study("B", Manufactured(msir, _b, _ones), [Level(mesh, 0.05) for mesh in refined]),
        Study("time", timed, [Level(_square(), 0.1 / 2**k) for k in range(levels)]),
        *of_models,
        Study("wind", _closed(with_wind(msir)), squares),
        Study("flux", _closed(replace(msir, flux=_crowding)), squares),
        Study("quadratic", in_space, [Level(mesh.quadratic(), 0.25) for mesh, _ in squares]),
    ]
