"""From step to step: a guess for each, and shorter steps where one fails or goes negative."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import ComputationError
from ..models.base import Model, Terms
from .copies import Copies, InTurn
from .form import Forcing
from .galerkin import Galerkin
from .nodes import Nodes
from .pointwise import needs_coordinates
from .predictor import Predictor
from .space import Space
from .stepper import Discretisation, Diverged, SolvedStep, Stepper
from .tuned import OPTIONS, Tuned

HALVINGS = 8  # Of one step, at most.
MOST_LIMITED = 0.05  # Of a field's largest value. A step that goes further below zero is halved.
RUNAWAY = 1e12  # Per km²: a density that has grown without bound.
_LOG = logging.getLogger(__name__)


def stepper_for(
    space: Nodes, model: Model, method: Discretisation, forcing: Forcing | None = None
) -> Stepper:
    """The compiled loops wherever they apply. A graph has no other path."""
    if isinstance(space, Copies):
        return InTurn(space, stepper_for(space.mesh, model, method, forcing))
    only_assembled = model.flux or (forcing and forcing.conditions)
    if not isinstance(space, Space):
        blown = any(how.blown for how in model.movement.values())
        if only_assembled or blown or needs_coordinates(model):
            raise ComputationError(f"The model {model.name} needs a mesh here, and has patches.")
        return Tuned(space, model, Discretisation(tolerance=method.tolerance), forcing)
    if space.degree > 1:
        method = replace(method, scheme="galerkin")
    if not method.petsc.keys() <= OPTIONS:
        from .assembled import Assembled

        return Assembled(space, model, method, forcing)
    if only_assembled or space.degree > 1:
        from .lagged import Lagged

        return Lagged(space, model, method, forcing)
    path = Tuned if method.scheme == "lumped" else Galerkin
    return path(space, model, method, forcing)


class Integrator:
    """The state, and its recent past.

    With `guarded`, a step that takes a density below zero is halved until it does not. A shorter
    step cannot mend what a model's own flux does, so that is `limited` instead.
    """

    def __init__(self, stepper: Stepper, state: Floats, guarded: bool) -> None:
        self.stepper = stepper
        self.space = stepper.space
        self.limited = guarded and bool(stepper.model.flux)
        self.guarded = guarded and not self.limited
        self.state = np.ascontiguousarray(state, dtype=np.float64)
        self.predictor = Predictor(self.space, state.shape[1])
        self._before: Floats | None = None
        """On a graph, the state before the last step."""
        self._last_length = 1.0
        self.halved = 0
        """How many steps and parts of steps were halved."""
        self.undershoot = 0.0
        """The deepest that a density went below zero, per km²."""

    def attempt(self, p: Terms, t0: float, t1: float) -> SolvedStep:
        """Solve a step, and leave the state as it is."""
        if isinstance(self.space, Space):
            guess = self.predictor.predict(self.state, t1 - t0)
        elif self._before is None:
            guess = self.state.copy()
        else:  # On a graph, whose steps are cheap, the last rate of change serves.
            guess = self.state - self._before
            guess *= (t1 - t0) / self._last_length
            guess += self.state
        return self._solve(self.state, guess, p, t0, t1, HALVINGS)

    def accept(self, step: SolvedStep, length: float) -> None:
        """Move on."""
        if isinstance(self.space, Space):
            self.predictor.remember(self.state, step.state, length)
        else:
            self._before = self.state
            self._last_length = length
        self.state = step.state

    def _solve(
        self, old: Floats, guess: Floats, p: Terms, t0: float, t1: float, halvings: int
    ) -> SolvedStep:
        """One step; or its two halves, while `halvings` remain, if it fails or goes negative."""
        theta = self.stepper.method.theta
        try:
            step = self.stepper.step(old, guess, p, t0, t1, theta)
            depth = self._depth(step)
            too_deep = depth > 2 * self.undershoot and (self.guarded or self._past_limiting(step))
            if too_deep and not halvings:
                # Backward Euler stays positive at any step, if the mesh is Delaunay.
                step = self.stepper.step(old, old.copy(), p, t0, t1, 1.0)
                depth = self._depth(step)
            if not too_deep or not halvings:
                self.undershoot = max(self.undershoot, depth)
                if self.limited:
                    self._limit(step.state)
                return step
        except Diverged as reason:
            if not halvings:
                raise ComputationError(self._diagnosis(old, t0, reason)) from None
        self.halved += 1
        _LOG.debug("Halving the step from day %g to day %g.", t0, t1)
        middle = (t0 + t1) / 2
        first = self._solve(old, old.copy(), p, t0, middle, halvings - 1)
        second = self._solve(first.state, first.state.copy(), p, middle, t1, halvings - 1)
        tallies = {name: part + second.tallies[name] for name, part in first.tallies.items()}
        return second._replace(tallies=tallies, iterations=first.iterations + second.iterations)

    def _depth(self, step: SolvedStep) -> float:
        """How far the state is below zero. When guarded, what is mere noise is set to zero."""
        values = step.state.reshape(-1)
        depth = np.zeros(1)
        if values.min(initial=0) < 0:
            below = np.flatnonzero(values < 0)
            real = values[below] < -np.take(step.noise, below % len(step.noise))
            depth[0] = -values[below[real]].min(initial=0)
            if self.guarded:
                values[below[~real]] = 0
        return self.space.largest(depth)[0]

    def _past_limiting(self, step: SolvedStep) -> bool:
        """Whether a field is so far below zero that Newton's method may have found a false root."""
        if not self.limited:
            return False
        extremes = np.array([-step.state, step.state]).max(axis=1, initial=0)
        lowest, highest = self.space.largest(extremes)
        return bool((lowest > MOST_LIMITED * highest).any())

    def _limit(self, state: Floats) -> None:
        """Set what is negative to zero, and scale that field back to its total.

        A trace of negative density would otherwise grow, wherever a positive one does.
        """
        space = self.space
        by_member = state.reshape(space.members, -1, state.shape[1])
        areas = space.areas[: by_member.shape[1]]
        positive = by_member.clip(0)
        total, gained = space.total(np.array([areas @ by_member, areas @ (positive - by_member)]))
        for member, field in np.argwhere((gained > 0) & (total > 0)):
            share_kept = total[member, field] / (total[member, field] + gained[member, field])
            by_member[member, :, field] = share_kept * positive[member, :, field]

    def _diagnosis(self, state: Floats, t: float, reason: Diverged) -> str:
        sizes = self.space.largest(np.abs(state).max(axis=0, initial=0))
        if sizes.max() > RUNAWAY:
            field = self.stepper.model.fields[sizes.argmax()]
            cause = f"{field} has grown to {sizes.max():.1e} per km². Check the rates that feed it"
        elif self.stepper.method.petsc:
            cause = "The likely cause is solver.petsc. Try without it"
        elif self.stepper.model.flux:
            cause = "Check that `flux` is finite where a density is 0, and runs down the gradient"
        else:
            cause = "The likely cause is a rate far too large. Check that the units are km and days"
        return (
            f"The step from day {t:.6g} did not converge ({reason}), even when {2**HALVINGS} "
            f"times shorter. {cause}, or lower time.step."
        )

    def saved(self) -> dict[str, Any]:
        """All that `restore` needs, on the first rank, whatever the number of ranks."""
        return {
            "state": self.space.gather(self.state),
            "rates": self.space.gather(self.predictor.rows.transpose(1, 0, 2)),
            "products": self.predictor.products,
            "march": np.array([self.predictor.seen, self.halved, self.undershoot]),
        }

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Go on from where `saved` was called."""
        self.state = saved["state"][self.space.own]
        self.predictor.rows[:] = saved["rates"][self.space.own].transpose(1, 0, 2)
        self.predictor.products[:] = saved["products"]
        seen, halved, self.undershoot = saved["march"].tolist()
        self.predictor.seen = int(seen)
        self.halved = int(halved)
