"""The posterior of a fit, sampled by emcee on an emulator of the simulator.

Sampling takes some 100,000 evaluations, and the simulator affords about a hundred. So the log of
its weekly infections is interpolated between the runs made, and further runs go where the
posterior lies until the interpolation agrees with them.

A sample is a row of logs: the simulator's free parameters, then those of reporting.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import emcee
import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.optimize import Bounds, minimize
from scipy.spatial.distance import cdist

from ..arrays import Floats
from ..scenario.schema import REPORTING, Prior
from .likelihood import log_likelihood
from .observations import Observations

WALKERS, BURN, KEEP = 40, 300, 400


@dataclass
class Posterior:
    """The priors, the data, and the runs made so far."""

    priors: Mapping[str, Prior]
    data: Observations
    points: list[Floats] = field(default_factory=list)
    outputs: list[Floats] = field(default_factory=list)
    """The weekly infections at each point, all above zero."""
    failures: list[Floats] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.names = list(self.priors)
        self.size = len(self.names) - len(REPORTING)
        """How many parameters the simulator takes."""
        self.low, self.high = np.log([prior.bounds for prior in self.priors.values()]).T
        self.centre = np.log([prior.median or 1 for prior in self.priors.values()])
        self.precision = np.array(
            [1.96 / np.log(p.factor) if p.median else 0 for p in self.priors.values()]
        )
        self.seen = ~np.isnan(self.data.counts)
        self.seen[self.data.fitted :] = False

    def emulate(self) -> None:
        """Interpolate between the runs so far."""
        logs = np.log(self.outputs).reshape(len(self.points), -1)
        self._range = logs.min() - 1, logs.max() + 1
        if self.size:
            shape = {"kernel": "cubic", "degree": 1, "smoothing": 1e-12}
            self._emulator = RBFInterpolator(self._unit(np.array(self.points)), logs, **shape)

    def _unit(self, samples: Floats) -> Floats:
        return (samples[:, : self.size] - self.low[: self.size]) / (self.high - self.low)[
            : self.size
        ]

    def infections(self, samples: Floats) -> Floats:
        """The emulator's infections by sample, week and region."""
        if not self.size:
            return np.tile(self.outputs[0], (len(samples), 1, 1))
        logs = self._emulator(self._unit(samples)).clip(*self._range)
        return np.exp(logs).reshape(-1, *self.data.counts.shape)

    def density(self, samples: Floats, infections: Floats) -> Floats:
        """The log posterior, up to a constant."""
        values = np.exp(samples.clip(self.low, self.high)[:, self.size :])
        weeks = self.data.fitted
        expected = values[:, :1, None] * infections[:, :weeks]
        log = log_likelihood(self.data.counts[:weeks], expected, values[:, 1:])
        log -= (((samples - self.centre) * self.precision) ** 2).sum(axis=1) / 2
        return np.where(((self.low <= samples) & (samples <= self.high)).all(axis=1), log, -np.inf)

    def completed(self, points: Floats, infections: Floats) -> tuple[Floats, Floats]:
        """Samples from the simulator's parameters, with the reporting that matches the total and
        the best dispersions of a few; and their densities."""
        share = np.log(self.data.counts[self.seen].sum() / infections[:, self.seen].sum(axis=1))
        samples = np.column_stack([points, share, np.tile([3, 0.4, 3], (len(points), 1))])
        samples = samples.clip(self.low, self.high)
        for column in -3, -1:
            grid, scores = np.linspace(self.low[column], self.high[column], 9)[1:-1], []
            for samples[:, column] in grid:
                scores.append(self.density(samples, infections))
            samples[:, column] = grid[np.argmax(scores, axis=0)]
        return samples, np.max(scores, axis=0)

    def _walked(self, walkers: Floats) -> tuple[Floats, Floats]:
        """Walkers carry the expected total in place of the reporting share, which straightens the
        ridge between the two at no cost in volume. Returns their samples and densities."""
        infections, samples = self.infections(walkers), walkers.copy()
        samples[:, self.size] -= np.log(infections[:, self.seen].sum(axis=1))
        log = self.density(samples, infections)
        if self.failures:  # Keep away from where the simulator fails.
            tried = self._unit(np.array(self.points + self.failures))
            log[cdist(self._unit(samples), tried).argmin(axis=1) >= len(self.points)] = -np.inf
        return samples, log

    def sample(self, rng: np.random.Generator, length: int = 1) -> tuple[Floats, Floats]:
        """Samples and their densities, from chains that start at the best of a wide search."""
        wide = rng.uniform(self.low, self.high, (600, len(self.low)))[:, : self.size]
        points = np.vstack([wide, self.points])
        starts, scores = self.completed(points, self.infections(points))
        walkers = starts[np.argsort(-scores)[:WALKERS]]
        margin = 1e-3 * (self.high - self.low)
        walkers = walkers.clip(self.low + margin, self.high - margin)
        walkers += margin * rng.uniform(-1, 1, walkers.shape)
        walkers[:, self.size] += np.log(self.infections(walkers)[:, self.seen].sum(axis=1))

        moves = [(emcee.moves.DEMove(), 0.7), (emcee.moves.StretchMove(), 0.3)]
        sampler = emcee.EnsembleSampler(
            *walkers.shape, lambda at: self._walked(at)[1], vectorize=True, moves=moves
        )
        sampler.random_state = np.random.RandomState(rng.integers(2**32)).get_state()
        with np.errstate(invalid="ignore"):
            state = sampler.run_mcmc(walkers, BURN, skip_initial_state_check=True)
            # A walker stranded on a far lower mode would never come back by itself.
            lost = ~(state.log_prob > state.log_prob.max() - 10 - len(self.low))
            state.coords[lost] = state.coords[rng.choice(np.flatnonzero(~lost), lost.sum())]
            sampler.run_mcmc(state.coords, BURN // 3 + KEEP * length, skip_initial_state_check=True)
        kept = sampler.get_chain(discard=BURN + BURN // 3, thin=10 * length, flat=True)
        return self._walked(kept)

    def summit(self, start: Floats) -> Floats:
        """The sample of highest density, climbing from a good one."""

        def depth(sample: Floats) -> float:
            return -self.density(sample[None], self.infections(sample[None]))[0]

        bounds, options = Bounds(self.low, self.high), {"adaptive": True, "maxfev": 3000}
        return minimize(depth, start, method="Nelder-Mead", bounds=bounds, options=options).x
