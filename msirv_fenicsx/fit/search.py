"""Where a fit spends its runs: a wide design first, then rounds drawn from the posterior."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import qmc

from ..arrays import Floats, Ints
from ..errors import ComputationError
from ..parallel import on_root, world
from .posterior import Posterior

FLOOR = 1e-6  # Infections a week: keeps logs finite.
ROUNDS = 8
AGREEMENT = 0.15
"""The search ends when new runs move the log posterior by no more than this, as a spread."""

Simulate = Callable[[Sequence[Floats]], Iterator[Floats | str]]
"""Weekly infections at each of some points, or why that run failed."""


@dataclass(frozen=True)
class Found:
    """Samples of the posterior, and the best of them with the simulator's own infections."""

    samples: Floats
    best: Floats
    infections: Floats
    disagreement: float


def budget(size: int) -> tuple[int, int]:
    """The runs of the first design, and of each round, for this many parameters."""
    return (2 ** (3 + min(size, 4)), 4 * size + 4) if size else (1, 0)


def search(
    posterior: Posterior, simulate: Simulate, improved: Callable[[Floats], object], seed: int
) -> Found:
    """Explore a posterior. `improved` hears of each run that beats those before it."""
    size, rng = posterior.size, np.random.default_rng(seed)
    first, each = budget(size)
    record, leaders, reasons = -np.inf, [], []

    def run(points: Floats) -> tuple[list[int], Floats]:
        """Which of the points ran, and their infections."""
        nonlocal record
        ran, before = [], len(posterior.outputs)
        for k, output in enumerate(simulate(list(points))):
            if isinstance(output, str):
                posterior.failures.append(points[k])
                reasons.append(output)
                continue
            ran.append(k)
            posterior.points.append(points[k])
            posterior.outputs.append(output.clip(0) + FLOOR)
            (sample,), (score,) = posterior.completed(
                points[k : k + 1], posterior.outputs[-1][None]
            )
            if score > record:
                record = score
                leaders.append((sample, output))
                improved(sample)
        return ran, np.array(posterior.outputs[before:])

    design = qmc.Sobol(size, rng=rng).random(first) if size else np.empty((1, 0))
    run(posterior.low[:size] + design * (posterior.high - posterior.low)[:size])
    if len(posterior.points) < min(first, size + 3):
        raise ComputationError(
            f"{len(reasons)} of the first {first} runs failed. Narrow the bounds under `fit`. "
            f"The first failure: {reasons[0]}"
        )
    posterior.emulate()
    disagreement = np.inf if size else 0.0
    for _ in range(ROUNDS):
        if disagreement <= AGREEMENT:
            break
        samples, densities = on_root(world(), lambda: posterior.sample(rng))
        chosen = _spread_out(
            samples[:, :size], np.array(posterior.points), each, densities.argmax()
        )
        ran, infections = run(samples[chosen, :size])
        if len(ran) > 1:
            true = posterior.density(samples[chosen[ran]], infections)
            disagreement = float(np.std(true - densities[chosen[ran]]))
        posterior.emulate()

    samples, densities = on_root(world(), lambda: posterior.sample(rng, length=3))
    best = on_root(world(), lambda: posterior.summit(samples[densities.argmax()]))
    if isinstance(output := next(simulate([best[:size]])), str):
        posterior.failures.append(best[:size])
        return Found(samples, *leaders[-1], disagreement)
    return Found(samples, best, output, disagreement)


def _spread_out(candidates: Floats, tried: Floats, count: int, first: Any) -> Ints:
    """`first`, then in turn the candidate farthest from every run, in the posterior's own scale."""
    scale = candidates.std(axis=0) + 1e-9
    gaps, chosen = cdist(candidates / scale, tried / scale).min(axis=1), [int(first)]
    while len(chosen) < count:
        gaps = np.minimum(
            gaps, np.linalg.norm((candidates - candidates[chosen[-1]]) / scale, axis=1)
        )
        chosen.append(int(gaps.argmax()))
    return np.array(chosen)
