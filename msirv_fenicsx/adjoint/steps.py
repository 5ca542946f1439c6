"""The transpose of one solve of the θ-method.

With F the movement and the reaction, g the rates of the model's integrals and ω their weights in
the total, a solve is x₁ − θΔt F(x₁) = x₀ + (1 − θ)Δt F(x₀). From the derivative z₁ by its end,

    λ − θΔt F'(x₁)ᵀ λ = z₁ + θΔt g'(x₁)ᵀ ω
    z₀ = λ + (1 − θ)Δt (F'(x₀)ᵀ λ + g'(x₀)ᵀ ω)

and the derivative by a coefficient is Δt ∂(λ·F + ω·g)/∂p, with the same weights on the two ends.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager

import numpy as np

from ..arrays import Floats, Nodal
from ..solver.copies import Copies
from .tape import Solve

Weights = Mapping[str, Nodal]
"""ω, by the name of each integral that counts."""


class Transposed(AbstractContextManager["Transposed"], ABC):
    """For one model, and the coefficients that are `wanted`. Leaving it frees its solver."""

    wanted: Sequence[str]

    @abstractmethod
    def back(self, solve: Solve, after: Floats, weights: Weights) -> tuple[Floats, Floats]:
        """z₀, from z₁; and the derivative by each wanted coefficient, a row each."""


class EachCopy(Transposed):
    """Hands each member's part to the transpose on the mesh."""

    def __init__(self, space: Copies, on_mesh: Transposed) -> None:
        self.space = space
        self.on_mesh = on_mesh
        self.wanted = on_mesh.wanted

    def back(self, solve: Solve, after: Floats, weights: Weights) -> tuple[Floats, Floats]:
        mesh = self.space.mesh
        before = np.empty_like(after)
        slopes = np.empty((len(self.wanted), len(after)))
        for member in range(self.space.members):
            rows = member * mesh.owned + mesh.own
            p, own_weights = (
                {name: np.take(value, rows) if np.ndim(value) else value for name, value in given}
                for given in (solve.p.items(), weights.items())
            )
            own = solve._replace(old=solve.old[rows], new=solve.new[rows], p=p)
            before[rows], slopes[:, rows] = self.on_mesh.back(own, after[rows], own_weights)
        return before, slopes

    def __exit__(self, *_: object) -> None:
        self.on_mesh.__exit__(None, None, None)
