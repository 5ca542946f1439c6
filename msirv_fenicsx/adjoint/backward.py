"""The derivative of a total, taken back through each step of a tape."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..solver.copies import InTurn
from ..solver.stepper import Stepper
from ..solver.tuned import Tuned
from .commuting import BackCommuting
from .compiled import Compiled
from .doses import BackDosing
from .steps import EachCopy, Transposed, Weights
from .tape import Step, Tape

VACCINATION = "vaccination"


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
    by_campaign: Floats | None
    """By vaccination campaign and node: by the log of its rate or its doses, if any is given."""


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
    if season.campaigns.all:
        needed.append(VACCINATION)
    if season.campaigns.stocks.any():
        weights.setdefault(model.at_risk, 0.0)
    needed = [*dict.fromkeys(needed)]

    commuting = BackCommuting(commuters, needed) if commuters else None
    doses = None
    if season.campaigns.all:
        doses = BackDosing(season.campaigns, weights, needed.index(VACCINATION))
    by_state = np.tile(total.at_the_end, (season.space.owned, 1))
    with _transposed(tape.stepper, [*weights], needed) as transposed:
        for step in reversed(tape):
            after = commuting.before_the_solve(step, by_state) if commuting else by_state
            through = partial(_through, transposed, step, after)
            by_campaign = None
            if doses and step.dosing:
                by_state, slopes, by_campaign = doses.back(step, step.dosing, through)
            else:
                by_state, slopes = through(weights)
            if commuting:
                commuting.after_the_solve(step, by_state, slopes)
            yield Sensitivity(step, by_state, slopes[: len(wanted)], by_campaign)


def _through(
    transposed: Transposed, step: Step, after: Floats, weights: Weights
) -> tuple[Floats, Floats]:
    """Each of a step's solves in turn, from the last."""
    *earlier, last = step.solves
    by_state, slopes = transposed.back(last, after, weights)
    for solve in reversed(earlier):
        by_state, more = transposed.back(solve, by_state, weights)
        slopes += more
    return by_state, slopes
