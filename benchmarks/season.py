"""The problems for a solver that knows nothing of msirv-fenicsx: the season of `seropedica`, and
an outbreak of `host_vector` in a uniform town at 28 °C.

Such a script is called with two .npz files: the problem to read, and the answer to write;
and perhaps with its step.
"""

import sys
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

DT = float(sys.argv[3]) if sys.argv[3:] else 0.5
TOLERANCE = 1e-8
DAYS = 40
PEOPLE = 1000  # Of the outbreak.
ALPHA_H = 0.01
ALPHA_M = 0.001
BETA = 2e-5
GROWTH = 0.01
SIGMA = 0.14
Solve = Callable[[Any], Any]


def problem() -> tuple[Any, Any, Any]:
    """Points, cells, and the fields on day 0 as rows."""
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
    if len(state) > 5:
        return _outbreak(state, mass, factor)
    h = DT / 2
    mosquitoes = factor(1 - h * GROWTH, ALPHA_M)
    infected = factor(1 + h * SIGMA, ALPHA_H)
    people = factor(1, ALPHA_H)
    M, S, I, R, V = state
    means = [state[1]] * 4
    start = perf_counter()
    for step in range(244):
        M1 = 2 * mosquitoes(mass * M) - M
        rate = BETA * M1 + vaccination(step)
        before = BETA * M * S
        S1 = 4 * (means[-1] + means[-3]) - 6 * means[-2] - means[-4]
        known = S - h / 2 * (before + vaccination(step) * S)
        while True:
            guess = S1
            S1 = 2 * people(mass * (known - h / 2 * rate * S1)) - S
            if h * np.abs(rate * (S1 - guess)).max() <= TOLERANCE * S1.max():  # The residual.
                break
        mean_I = infected(mass * (I + h / 2 * (before + BETA * M1 * guess)))
        R = 2 * people(mass * (R + h * SIGMA * mean_I)) - R
        if vaccination(step):
            V = 2 * people(mass * (V + h / 2 * vaccination(step) * (S + guess))) - V
        M = M1
        S = S1
        I = 2 * mean_I - I
        means = [*means[1:], S1]
    answer([M, S, I, R, V], 244, perf_counter() - start)


def _outbreak(state: Any, mass: Any, factor: Callable[[float, float], Solve]) -> None:
    """Strang's splitting, which needs no iteration: seven solves and two reactions a step."""
    with np.load(sys.argv[1]) as file:
        a, b, c, EFD, PDR, MDR, leaving, ageing = file["traits"].tolist()
    mu = ageing + 0.07
    solves = [*[factor(1, ALPHA_M)] * 3, *[factor(1, ALPHA_H)] * 4]

    def rates(x: Any) -> Any:
        A, Ms, Me, Mi, S, E, I, _ = x
        bitten = a * c / PEOPLE * I * Ms
        infected = a * b / PEOPLE * Mi * S
        young = (Ms + Me + Mi) * (EFD / 2 - EFD / 4 / PEOPLE * A) - leaving * A
        adults = MDR * A - bitten - mu * Ms, bitten - (PDR + mu) * Me, PDR * Me - mu * Mi
        onsets = E / 5.9
        recoveries = I / 5
        return np.array(
            [young, *adults, -infected, infected - onsets, onsets - recoveries, recoveries]
        )

    def reacted(x: Any, length: float) -> Any:
        return x + length * rates(x + length / 2 * rates(x))

    x = state[:8]
    steps = round(DAYS / DT)
    start = perf_counter()
    for step in range(steps):
        x = reacted(x, DT if step else DT / 2)
        for k, solve in enumerate(solves, start=1):
            x[k] = 2 * solve(mass * x[k]) - x[k]
    answer([*reacted(x, DT / 2), state[8]], steps, perf_counter() - start)
