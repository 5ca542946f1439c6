"""The town's posterior: its best draw and its sample, each carried on to the run's last day."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from ..errors import ComputationError
from ..fitted.draws import Draws, Factors
from ..weekly.paths import representatives
from .matching import to_paths
from .sampling import evenly_normal, sample
from .search import Mode, find_mode
from .simulator import Simulator

MEMBERS = 100, 400
MEMBERS_TIMES_UNKNOWNS = 10_000
"""The fewest and the most members, and between those what sets their number. The upper bound of
the cases to come rests on the few members that grow fastest."""
FUTURES = 400
FREE_FUTURES = 4000
"""About so many, shared among the members. More are needed where no pooled forecast pins their
spread."""
MOST_MADE_UP = 2.0
"""The factor by which the drift can make up for a loss of susceptibles."""
MAKING_UP_ROUNDS = 2
"""Making up for that loss infects more, which is made up for in turn."""
CHECKED = 3
"""The draws that are run on the mesh too."""
FEWEST_FOLLOWING = 0.8
AGREEMENT = 0.15
"""A fit has converged if this share of the members follows the cases, and the mesh's cases differ
from those on patches by less than this share."""


@dataclass(frozen=True, eq=False)
class Posterior:
    """Arrays have a row for each of the `draws`. The first `members` of those are all unlike."""

    mode: Mode
    best: Draws
    draws: Draws
    members: int
    members_tried: int
    hyperparameters: Floats
    cases: Floats
    """The expected cases by draw, week and region of the town."""
    reproduction: Floats | None
    """The effective reproduction number by draw and day."""

    def representatives(self, count: int, fitted: int) -> Ints:
        """The rows of so many draws, evenly spread over the cases after the `fitted` weeks.

        Their ranks are those at which `spread_of` expects them, so a few give the bounds of all.
        They go by size, round from the median. With no weeks to come they are the first members.
        """
        count = min(count, len(self.draws))
        if fitted == self.cases.shape[1]:
            return np.arange(count)
        return np.roll(representatives(self.cases[:, fitted:].sum(axis=2), count), count // 2)

    def converged(self, disagreement: float) -> bool:
        """Whether the mode was found, most members follow the cases, and the mesh agrees."""
        enough = self.members >= FEWEST_FOLLOWING * self.members_tried
        return self.mode.converged and enough and disagreement < AGREEMENT


def infer(
    simulator: Simulator,
    rng: np.random.Generator,
    improved: Callable[[Draws], object],
    advanced: Callable[[], object],
) -> Posterior:
    """`improved` hears of the best draw so far, and `advanced` of each round."""
    unknowns = simulator.unknowns

    def round_begins(point: Floats) -> None:
        improved(unknowns.draws(point[None]))
        advanced()

    mode = find_mode(simulator, rng, round_begins)
    tried = _member_count(simulator)
    members = sample(simulator, mode, tried, rng, advanced)
    if len(members.points) < 2:
        raise ComputationError(
            "No draw follows the cases. Widen the bounds under `fit`, or check the "
            "scenario's dates and people."
        )
    knots_to_come = unknowns.drift.knots_to_come
    best = continued(simulator, mode.point[None], np.zeros((1, knots_to_come)))

    count = _draw_count(simulator, len(members.points))
    hyperparameters = np.resize(members.hyperparameters, (count, len(unknowns.hyperpriors)))
    spreads = np.array([unknowns.named(row)["drift"] for row in hyperparameters])
    noise = spreads[:, None] * rng.permutation(evenly_normal(rng, count, knots_to_come))
    draws = continued(simulator, members.points, noise)
    if simulator.data.pooled is not None:
        best, draws = to_paths(simulator, best, draws)
        advanced()
    else:
        simulator.correct(best)
    cases, reproduction = simulator.run(draws, reproduction=True)
    ran = np.flatnonzero(np.isfinite(cases).all(axis=(1, 2)))
    return Posterior(
        mode=mode,
        best=best,
        draws=draws[ran],
        members=int((ran < len(members.points)).sum()),
        members_tried=tried,
        hyperparameters=hyperparameters[ran],
        cases=cases[ran],
        reproduction=reproduction.effective[ran] if reproduction else None,
    )


def is_cheap(simulator: Simulator) -> bool:
    """Whether a draw is a single node, here and in `compare`, so that hundreds are affordable."""
    by_region = simulator.data.by_region
    return simulator.patches.exact and not (
        by_region or simulator.problem.scenario.equations.invasion
    )


def _member_count(simulator: Simulator) -> int:
    affordable = MEMBERS_TIMES_UNKNOWNS // simulator.unknowns.size if is_cheap(simulator) else 0
    return int(np.clip(affordable, *MEMBERS))


def _draw_count(simulator: Simulator, members: int) -> int:
    if simulator.unknowns.drift.knots_to_come <= 1:
        return members
    free = is_cheap(simulator) and simulator.data.pooled is None
    return members * round((FREE_FUTURES if free else FUTURES) / members)


def continued(simulator: Simulator, points: Floats, noise: Floats) -> Draws:
    """Draws to the run's end. The points take turns, with a row of `noise` for each draw."""
    drift = simulator.unknowns.drift
    fitted = simulator.unknowns.draws(points)
    rows = np.arange(len(noise)) % len(points)
    draws = fitted[rows]
    if not simulator.unknowns.drifting:
        return replace(draws, drift=Factors.ones(len(rows), 1, drift.knots))
    log_r = np.broadcast_to(_undrifted_log_r(simulator, fitted), (len(points), len(drift.knots)))
    effect = draws.values["weather_effect"]
    return replace(draws, drift=drift.continued(draws.drift, log_r[rows], effect, noise))


def _undrifted_log_r(simulator: Simulator, fitted: Draws) -> Floats:
    """Each draw's log R at every knot with no drift, as its middle course uses up the susceptible.

    The prior is one of the effective reproduction number, which already falls as people are
    infected. So the drift makes up for what the model would lose a second time.
    """
    drift = simulator.unknowns.drift
    weeks = simulator.data.fitted
    last_day = simulator.data.edges[weeks]
    log_r = drift.usual_log_r()
    if drift.basic is None or drift.past.all():
        return log_r
    level = replace(fitted, drift=Factors.ones(len(fitted), 1))
    undrifted = simulator.run(level, weeks, reproduction=True, untreated=True).reproduction
    calm = np.zeros((len(fitted), drift.knots_to_come))
    course = fitted
    for until in (weeks, *[None] * MAKING_UP_ROUNDS):
        numbers = simulator.run(course, until, reproduction=True).reproduction
        if not (numbers and undrifted):
            break
        basic, effective = np.nan_to_num(numbers)
        at_risk = np.divide(effective, basic, out=np.ones_like(basic), where=basic > 0)
        at_risk[:, last_day:] = at_risk[:, last_day:].clip(at_risk[:, [last_day]] / MOST_MADE_UP)
        log_r = drift.undrifted_log_r(undrifted.basic, at_risk)
        whole = drift.continued(fitted.drift, log_r, fitted.values["weather_effect"], calm)
        course = replace(fitted, drift=whole)
    return log_r


def disagreement(simulator: Simulator, draws: Draws, cases: Floats) -> float:
    """How far a few draws' weekly totals on the mesh are from `cases`, as a share of those."""
    weeks = simulator.data.fitted
    checked = 1 if simulator.sweeper.patches_for(draws).exact else CHECKED
    gaps = []
    for row in range(min(checked, len(draws))):
        on_mesh = simulator.on_mesh(draws[row : row + 1], weeks).sum(axis=1)
        expected = cases[row, :weeks].sum(axis=1)
        gaps.append(abs(on_mesh - expected).sum() / expected.sum())
    return float(np.mean(gaps))
