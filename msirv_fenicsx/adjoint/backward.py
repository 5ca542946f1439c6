"""The derivative of a total, taken back through each step of a tape."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Nodal
from ..solver.copies import InTurn
from ..solver.stepper import Stepper
from ..solver.tuned import Tuned
from .commuting import BackCommuting
from .compiled import Compiled
from .steps import EachCopy, Transposed, Weights
from .tape import Step, Tape

VACCINATION = "vaccination"
DOSE_ROUNDS = 2
"""Each leaves about the share of the error that a step vaccinates of the susceptible."""


class Total(NamedTuple):
    """A sum over the town: of one of the model's integrals, times a factor; or of a last state."""

    weights: Weights
    at_the_end: Floats
    """The weight of each field."""


class Sensitivity(NamedTuple):
    """The total's derivatives in one step."""

    step: Step
    by_state: Floats
    """At its start, by node and field."""
    by_coefficient: Floats
    """By wanted coefficient and node."""


def _transposed(forward: Stepper, integrals: Sequence[str], wanted: Sequence[str]) -> Transposed:
    """The compiled loops wherever the run took them, but for the galerkin scheme."""
    if isinstance(forward, InTurn):
        return EachCopy(forward.space, _transposed(forward.on_mesh, integrals, wanted))
    if type(forward) is Tuned:
        return Compiled(forward, integrals, wanted)
    from .assembled import FromWeakForm

    return FromWeakForm(forward, wanted)


def backward(tape: Tape, total: Total, wanted: Sequence[str]) -> Iterator[Sensitivity]:
    """For each step, from the last. Every rank calls it."""
    season = tape.season
    model = season.model
    commuters = season.commuters
    needed = [*wanted]
    weights = dict(total.weights)
    if commuters:
        needed += [*commuters.trips.brought, *commuters.trips.met]
    if season.campaigns.stocks.any():
        needed.append(VACCINATION)
        weights.setdefault(model.at_risk, 0.0)
    needed = [*dict.fromkeys(needed)]

    commuting = BackCommuting(commuters, needed) if commuters else None
    by_state = np.tile(total.at_the_end, (season.space.owned, 1))
    with _transposed(tape.stepper, [*weights], needed) as transposed:
        solves = _WithStocks(tape, transposed, weights)
        for step in reversed(tape):
            after = commuting.before_the_solve(step, by_state) if commuting else by_state
            by_state, slopes = solves.back(step, after)
            if commuting:
                commuting.after_the_solve(step, by_state, slopes)
            yield Sensitivity(step, by_state, slopes[: len(wanted)])


class _WithStocks:
    """A step's solves. A stock of doses is given whatever the state, so its rate is not free.

    That constraint has a Lagrange multiplier: what one more dose in the step adds to the total.
    """

    def __init__(self, tape: Tape, transposed: Transposed, weights: Weights) -> None:
        self.campaigns = tape.season.campaigns
        self.at_risk = tape.season.model.at_risk
        self.transposed = transposed
        self.weights = weights
        self.worth = np.zeros_like(self.campaigns.stocks)
        """The multipliers, by campaign and member."""

    def back(self, step: Step, after: Floats) -> tuple[Floats, Floats]:
        dosing = step.dosing
        if not (dosing and dosing.on_schedule.any()):
            return self._through(step, after, self.weights)
        for _ in range(DOSE_ROUNDS):
            worth = self.campaigns.at_nodes(self.worth * dosing.on_schedule)
            by_doses: Nodal = (worth * dosing.rates).sum(axis=0).squeeze()
            weights = {**self.weights, self.at_risk: self.weights[self.at_risk] - by_doses}
            before, slopes = self._through(step, after, weights)
            by_rate = slopes[self.transposed.wanted.index(VACCINATION)]
            gains = self.campaigns.integral(dosing.rates, by_rate)
            np.divide(gains, dosing.vaccinated, out=self.worth, where=dosing.on_schedule)
        return before, slopes

    def _through(self, step: Step, after: Floats, weights: Weights) -> tuple[Floats, Floats]:
        *earlier, last = step.solves
        by_state, slopes = self.transposed.back(last, after, weights)
        for solve in reversed(earlier):
            by_state, more = self.transposed.back(solve, by_state, weights)
            slopes += more
        return by_state, slopes
