"""What the two ways of solving a step share: their interface and their PETSc options."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from math import isfinite
from operator import truediv
from typing import NamedTuple, Self

import numpy as np
from petsc4py import PETSc

from ..arrays import Floats
from ..models.base import Model, Terms
from .form import Forcing
from .nodes import Nodes
from .pointwise import check_pointwise
from .space import Space

NEWTON_ITERATIONS = 25  # A step that needs more is better halved.
OVERFLOW = 1e30  # A density beyond this is no solution.
_ROUND_OFF = 8 * np.finfo(float).eps.item()
_PREFIXES = (f"msirv{number}_" for number in count())
_REASON = PETSc.SNES.ConvergedReason
_REASONS = {code: name for name, code in vars(_REASON).items() if name.isupper()}


@dataclass(frozen=True)
class Discretisation:
    """How a step is discretised and solved."""

    scheme: str = "lumped"
    tolerance: float = 1e-8
    petsc: Mapping[str, str | None] = field(default_factory=dict)
    theta: float = 0.5
    """The weight of the step's end: ½ is Crank–Nicolson, and 1 backward Euler."""


class SolvedStep(NamedTuple):
    """A solved step, with a row for each owned node."""

    state: Floats
    tallies: dict[str, Floats]
    """Each of the model's integrals over the step, per km²."""
    noise: Sequence[float]
    """For each field, the size of error that the tolerance admits."""
    iterations: int
    """Of Newton's method."""


class Diverged(Exception):
    """Newton's method failed; the message is PETSc's reason."""


class Stepper(ABC):
    """Solves single steps. Use it in `with`, which frees its PETSc objects."""

    snes: PETSc.SNES
    path: str
    """How it solves: "compiled" or "assembled"."""

    def __init__(
        self, space: Nodes, model: Model, method: Discretisation, forcing: Forcing | None
    ) -> None:
        check_pointwise(model)
        self.space = space
        self.model = model
        self.method = method
        self.forcing = forcing
        self.boundary = None
        if forcing and forcing.boundary:
            assert isinstance(space, Space)
            self.boundary = space.sampler(forcing.boundary, model.fields)
        self._options = PETSc.Options(next(_PREFIXES))
        self._keys: list[str] = []

    @abstractmethod
    def step(
        self, old: Floats, guess: Floats, p: Terms, t0: float, t1: float, theta: float
    ) -> SolvedStep:
        """Go from t0 to t1. `p` holds numbers or values at the local nodes; `guess` is used up."""

    def configure(self, defaults: Mapping[str, object]) -> None:
        """Give the SNES its options; the user's win."""
        for key, value in {**defaults, **self.method.petsc}.items():
            self._options[key] = value
            self._keys.append(key)
        self.snes.setOptionsPrefix(self._options.prefix)
        self.snes.setFromOptions()

    def unused_options(self) -> list[str]:
        """The user's options that PETSc has not asked for so far."""
        used = PETSc.Options().used
        prefix = self._options.prefix
        return [key for key in self.method.petsc if not used(prefix + key)]

    def verdict(self, sizes: Floats, iterations: int, stiffness: float = 0) -> int:
        """Converged if every field, at every node, is within the tolerance of its largest value.

        `sizes` has each field's largest residual on this rank, and then its largest value.
        """
        worst, largest = self.space.largest(sizes).tolist()  # So few are quicker as floats.
        if not isfinite(sum(worst) + sum(largest)):
            return _REASON.DIVERGED_FUNCTION_NANORINF
        self.largest = largest
        self.admitted = self.noise(largest, stiffness)
        self.excess = max(map(truediv, worst, self.admitted))
        if self.excess == 0 or (iterations and self.excess <= 1):
            return _REASON.CONVERGED_FNORM_RELATIVE
        return _REASON.DIVERGED_MAX_IT if iterations >= self.snes.max_it else _REASON.ITERATING

    def check(self, sizes: Sequence[float]) -> None:
        """Raise if the last solve failed, or left a field of absurd size."""
        if (reason := self.snes.getConvergedReason()) <= 0:
            raise Diverged(_REASONS.get(reason, reason))
        if not all(size < OVERFLOW for size in sizes):
            raise Diverged("overflow")

    def solved(self, state: Floats, tallies: Floats, noise: Sequence[float]) -> SolvedStep:
        """The last solve as a step. `tallies` has a column for each of the model's integrals."""
        named = dict(zip(self.model.integrals, tallies.T, strict=True))
        return SolvedStep(state, named, noise, self.snes.getIterationNumber())

    def noise(self, sizes: Sequence[float], stiffness: float = 0) -> list[float]:
        """The error admitted in fields of these sizes: the tolerance, or else round-off."""
        tolerance = self.method.tolerance
        largest = max(sizes)
        return [tolerance * x + _ROUND_OFF * (stiffness * x + largest) + 1e-30 for x in sizes]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for key in self._keys:
            del self._options[key]
        self._keys.clear()
        self.snes.destroy()
