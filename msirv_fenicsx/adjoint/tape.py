"""A run's steps, from the last back to the first, in bounded memory.

The steps are kept a segment at a time. The season is copied where each segment begins, and the
earlier segments are run again when their turn comes. With n steps, segments of √n need the memory
of 2√n, at the cost of one more run (Griewank and Walther 2008, Evaluating Derivatives, chapter 12).
"""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from math import isqrt
from typing import Any, NamedTuple

from ..arrays import Floats
from ..measures.campaigns import Dosing
from ..models.base import Terms
from ..runtime.interruption import Interrupted
from ..simulation.season import Season
from ..solver.stepper import SolvedStep, Stepper

MOST_BYTES = 100e6
"""Of states in a segment, over all ranks. A run that fits is not repeated."""


class Solve(NamedTuple):
    """One solve of the θ-method. A step that was halved has several."""

    old: Floats
    new: Floats
    p: Terms
    t0: float
    t1: float
    theta: float


class Step(NamedTuple):
    """A step as it was taken."""

    solves: list[Solve]
    dosing: Dosing | None
    foreseen: Floats | None
    """Under commuting, the mean fields from which its coefficients came."""
    own_efficacy: Any
    """The share of the vaccinated who have the parameter `efficacy`, and not a method's."""

    @property
    def start(self) -> float:
        return self.solves[0].t0

    @property
    def end(self) -> float:
        return self.solves[-1].t1


class _Listening:
    """Stands in for a stepper, and keeps each solve by the state that it led to."""

    def __init__(self, stepper: Stepper) -> None:
        self.stepper = stepper
        self.heard: dict[int, Solve] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stepper, name)

    def step(
        self, old: Floats, guess: Floats, p: Terms, t0: float, t1: float, theta: float
    ) -> SolvedStep:
        solved = self.stepper.step(old, guess, p, t0, t1, theta)
        self.heard[id(solved.state)] = Solve(old, solved.state, p, t0, t1, theta)
        return solved

    def those_between(self, old: Floats, new: Floats) -> list[Solve]:
        """The solves that were accepted. The others are forgotten."""
        solves = [self.heard[id(new)]]
        while solves[0].old is not old:
            solves.insert(0, self.heard[id(solves[0].old)])
        self.heard.clear()
        return solves


class Tape:
    """Runs a season from where it stands to its end, and leaves it there."""

    def __init__(self, season: Season, interrupts: Sequence[int] = ()) -> None:
        self.season = season
        self.interrupts = interrupts
        self.stepper = season.integrator.stepper
        self._listening = _Listening(self.stepper)
        season.integrator.stepper = self._listening  # type: ignore[assignment]

        steps = len(season.schedule.times) - 1 - season.steps
        state_bytes = season.space.comm.allreduce(season.integrator.state.nbytes)
        self.length = max(int(MOST_BYTES // state_bytes), isqrt(steps) + 1)
        self._checkpoints: list[Season] = []
        for _ in range((steps - 1) // self.length):
            self._checkpoints.append(self._copy())
            for _ in range(self.length):
                self._take(season)
        self._last = [self._take(season) for _ in range(steps - self._skipped)]

    @property
    def _skipped(self) -> int:
        return self.length * len(self._checkpoints)

    def _copy(self) -> Season:
        """It shares what no step changes; and the predictor, which only gives Newton a start."""
        season = self.season
        shared = [season.schedule, season.space, season.model, season.integrator.predictor]
        return deepcopy(season, {id(each): each for each in (*shared, self._listening)})

    def _take(self, season: Season) -> Step:
        if self.interrupts:
            raise Interrupted("Interrupted.")
        old = season.integrator.state
        own_efficacy = season.campaigns.own_efficacy()
        dosing = season.take_step()
        foreseen = season.commuters.foreseen if season.commuters else None
        solves = self._listening.those_between(old, season.integrator.state)
        return Step(solves, dosing, foreseen, own_efficacy)

    def __reversed__(self) -> Iterator[Step]:
        """It can be read once."""
        while self._last:
            yield self._last.pop()
            if not self._last and self._checkpoints:
                earlier = self._checkpoints.pop()
                self._last = [self._take(earlier) for _ in range(self.length)]
