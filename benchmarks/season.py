"""The season of `seropedica` for a solver that knows nothing of msirv-fenicsx.

Such a script is called with two .npz files: the problem to read, and the answer to write.
"""

import sys
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

DT, TOLERANCE = 0.5, 1e-8
ALPHA_H, ALPHA_M, BETA, GROWTH, SIGMA = 0.01, 0.001, 2e-5, 0.01, 0.14
Solve = Callable[[Any], Any]


def problem() -> tuple[Any, Any, Any]:
    """Points, cells, and M, S, I, R and V on day 0 as rows."""
    with np.load(sys.argv[1]) as file:
        return file["points"], file["cells"], file["state"].T.copy()


def vaccination(step: int) -> float:
    """λ during a step."""
    return 0.00064 * (step * DT >= 84)


def answer(state: Any, steps: int, seconds: float) -> None:
    """Hand in the state after some steps, and the time that they took."""
    np.savez(sys.argv[2], state=np.transpose(state), steps=steps, seconds=seconds)


def march(state: Any, mass: Any, factor: Callable[[float, float], Solve]) -> None:
    """The fastest way found to use a direct solver. It leans on this model being triangular.

    `factor(c, alpha)` factors c·mass + Δt/2·alpha·stiffness, once. Each field is solved for its
    mean over the step, which needs no product with a matrix. Only S iterates, from an
    extrapolated guess, so a step takes little more than five solves.
    """
    h = DT / 2
    mosquitoes, infected = factor(1 - h * GROWTH, ALPHA_M), factor(1 + h * SIGMA, ALPHA_H)
    people = factor(1, ALPHA_H)
    (M, S, I, R, V), means = state, [state[1]] * 4
    start = perf_counter()
    for step in range(244):
        M1 = 2 * mosquitoes(mass * M) - M
        rate, before = BETA * M1 + vaccination(step), BETA * M * S
        S1 = 4 * (means[-1] + means[-3]) - 6 * means[-2] - means[-4]
        known = S - h / 2 * (before + vaccination(step) * S)
        while True:
            guess, S1 = S1, 2 * people(mass * (known - h / 2 * rate * S1)) - S
            if h * np.abs(rate * (S1 - guess)).max() <= TOLERANCE * S1.max():  # The residual.
                break
        mean_I = infected(mass * (I + h / 2 * (before + BETA * M1 * guess)))
        R = 2 * people(mass * (R + h * SIGMA * mean_I)) - R
        if vaccination(step):
            V = 2 * people(mass * (V + h / 2 * vaccination(step) * (S + guess))) - V
        M, S, I, means = M1, S1, 2 * mean_I - I, [*means[1:], S1]
    answer([M, S, I, R, V], 244, perf_counter() - start)
