"""Expected cases for many values of the unknowns: on patches, corrected to the mesh."""

from math import ceil
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..fitted.draws import Draws, best_draw
from ..runtime.parallel import world
from ..simulation.ensemble import (
    MOST_NODES,
    NUDGE,
    Expectation,
    Request,
    Share,
    Sweeper,
    mesh_ratio,
)
from ..simulation.epidemic import REPORTED
from ..simulation.trials import trial
from .drift import Drift
from .likelihood import Likelihood
from .observations import Observations
from .priors import split_informs_the_town, with_room
from .unknowns import Unknowns

FLOOR = 1e-6
"""Cases a week, which keep logs finite."""
FEWEST_NUDGES = 10
"""In a sweep of differences, however large the town, as each sweep repeats the point itself."""


class Linearisation(NamedTuple):
    """A row for each point."""

    log_means: Floats
    jacobians: Floats
    """By point, log mean and entry."""


class Simulator:
    """Runs draws through `share`, which spreads sweeps over the ranks, and counts them.

    Cases that crowd into part of a town use up its susceptible sooner. So while the regions are
    taken as alike, the town stands for the place where the typical case lives, whose incidence is
    `crowding` times the town's.
    """

    def __init__(
        self, sweeper: Sweeper, data: Observations, share: Share, crowding: float = 1.0
    ) -> None:
        self.sweeper = sweeper
        self.problem = sweeper.problem
        self.patches = sweeper.alike
        self.data = data
        self.share = share
        self.crowding = crowding
        self.runs = 0
        self.failed = 0
        scenario, town, _ = self.problem
        self.with_split = data.by_region and split_informs_the_town(scenario)
        self.likelihood = Likelihood(data, self.with_split)
        ones = np.ones((len(data.edges) - 1, len(town.people)))
        self._corrections = {False: ones, True: ones.copy()}
        """What the scenario's own mesh and step give, over what the patches do. Draws that are
        `regional` have other patches, and so a correction of their own."""
        drift = Drift(data.edges[data.fitted], scenario.time.days, self._stated_basic())
        priors = with_room(scenario, data.foreseen_cases * crowding / town.people.sum())
        self.unknowns = Unknowns(priors, drift, len(town.people))

    def _stated_basic(self) -> Floats | None:
        """R0 by day, at the scenario's own values with no measures."""
        scenario, town, _ = self.problem
        days = [0, scenario.time.days]
        best = best_draw(scenario, town)
        request = Request(best, days, reproduction=True, interventions=[], may_fail=True)
        (run,) = self.share([request])
        return run.reproduction.basic[0] if run.reproduction else None

    def _days(self, weeks: int | None) -> list[int]:
        return self.data.edges if weeks is None else self.data.edges[: weeks + 1]

    def on_patches(
        self,
        draws: Draws,
        weeks: int | None = None,
        group: int = 1,
        reproduction: bool = False,
        untreated: bool = False,
        unplanned: bool = False,
    ) -> Expectation:
        """The cases in the first so many weeks, or in all. Each `group` of rows shares a sweep.

        `untreated` leaves the interventions out; `unplanned`, those from the as-of day on.
        """
        scenario = self.problem.scenario
        measures = [] if untreated else scenario.interventions
        if unplanned:
            measures = [*filter(scenario.began, measures)]
        request = Request(draws, self._days(weeks), REPORTED, reproduction, measures, may_fail=True)
        done = self.sweeper.run(self.share, request, group)
        self.runs += len(draws)
        self.failed += int(np.isnan(done.cases).any(axis=(1, 2)).sum())
        return done._replace(cases=done.cases.clip(0) + FLOOR)

    def on_mesh(self, draw: Draws, weeks: int | None = None) -> Floats:
        """One draw's cases by week and region, as the equations give them in `msirv run`."""
        days = self._days(weeks)
        self.runs += 1
        run = trial(self.problem.shortened(days[-1]), draw, self.sweeper.interrupts)
        return np.diff(run.epidemic.column(REPORTED)[days], axis=0).clip(0) + FLOOR

    def run(
        self, draws: Draws, weeks: int | None = None, group: int = 1, **options: bool
    ) -> Expectation:
        """The town's cases: `on_patches`, corrected."""
        done = self.on_patches(draws, weeks, group, **options)
        cases = done.cases * self._corrections[draws.regional][:weeks]
        return done._replace(cases=cases if draws.regional else cases / self.crowding)

    def correct(self, draw: Draws, weeks: int | None = None) -> None:
        """Make `run` agree with the mesh at one draw."""
        on_mesh = self.on_mesh(draw, weeks)[None]
        on_patches = self.on_patches(draw, weeks).cases
        self._corrections[draw.regional][:weeks] = mesh_ratio(on_mesh, on_patches)

    def log_means(self, points: Floats, group: int = 1) -> Floats:
        """The likelihood's log means, for points along the last axis."""
        draws = self.unknowns.draws(points.reshape(-1, self.unknowns.size))
        cases = self.run(draws, self.data.fitted, group).cases
        return self.likelihood.log_means(cases).reshape(*points.shape[:-1], -1)

    def linearise(self, points: Floats) -> Linearisation:
        """The log means at each point, and their Jacobian by forward differences."""
        size = self.unknowns.size
        sweeps = ceil(size / max(MOST_NODES // len(self.patches.areas), FEWEST_NUDGES))
        if sweeps > 1:
            sweeps = world().size * ceil(sweeps / world().size)
        # Each sweep has the point itself, then the point with one entry nudged at a time.
        nudges = NUDGE * np.eye(sweeps * ceil(size / sweeps), size).reshape(sweeps, -1, size)
        nudges = np.concatenate([np.zeros((sweeps, 1, size)), nudges], axis=1)
        log_means = self.log_means(points[:, None, None] + nudges, group=nudges.shape[1])
        unmoved, nudged = np.split(log_means, [1], axis=2)
        slopes = np.nan_to_num(nudged - unmoved) / NUDGE
        by_entry = slopes.reshape(len(points), -1, slopes.shape[-1])[:, :size]
        return Linearisation(unmoved[:, 0, 0], by_entry.mT)
