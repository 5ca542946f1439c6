"""Several plans under the same draws, at the resolution that serves, spread over the ranks.

If it is quick, all draws run on the mesh. If not, they run on patches, which `anchors` corrects.
Either way, the days before the first plan begins are run once for all plans.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import batched, count
from operator import call

from ..fitted.draws import Draws
from ..place.patches import Patches
from ..place.problem import Problem
from ..runtime.parallel import Progress, on_root, spread, world
from ..simulation.epidemic import INFECTED
from ..simulation.past import Past, parting_day
from ..simulation.resolution import daily, fine_patches, for_anchors, is_quick
from ..simulation.trials import refuse_impossible, sweep, trial
from .anchors import QUANTILES, anchors_among, corrected_to_mesh
from .runs import Runs, columns_of, joined, run_on_mesh, summarised


def run_all(
    problems: Sequence[Problem], draws: Draws, interrupts: Sequence[int], progress: Progress
) -> list[Runs]:
    """Run each problem under every draw. The first is doing nothing; the others add measures to it.

    Every rank calls this, and gets all the results.
    """
    scenario, town, _ = problems[0]
    measures = [measure for problem in problems for measure in problem.scenario.interventions]
    patches = Patches.of(town, problems[0].changed(interventions=measures).scenario)

    def runner(stepped: Sequence[Problem], jobs_each: int, done: int = 0) -> _Runner:
        jobs = count(done * len(problems) + 1)
        return _Runner(stepped, interrupts, lambda: progress(next(jobs), jobs_each * len(problems)))

    if patches.exact and len(draws) > 1:
        return runner(problems, 1).on_patches(patches, draws)
    # An invasion spreads as a front, which well-mixed patches cannot carry.
    if not is_quick(problems[0], len(draws), len(problems)) and not scenario.equations.invasion:
        jobs_each = 1 + len(QUANTILES)
        rough = runner([*map(daily, problems)], jobs_each).on_patches(fine_patches(patches), draws)
        anchors = on_root(world(), lambda: anchors_among(rough[0]))
        exact = runner([*map(for_anchors, problems)], jobs_each, done=1).on_mesh(draws[anchors])
        if corrected := on_root(world(), lambda: corrected_to_mesh(rough, exact, anchors)):
            return corrected
    return runner(problems, len(draws)).on_mesh(draws)


def _parting_day(problems: Sequence[Problem]) -> int:
    nothing = problems[0].scenario
    common = len(nothing.interventions)
    return parting_day(nothing, (m for p in problems for m in p.scenario.interventions[common:]))


@dataclass(frozen=True, eq=False)
class _Runner:
    """Gives each rank whole runs of the `problems`, and calls `advanced` after each."""

    problems: Sequence[Problem]
    interrupts: Sequence[int]
    advanced: Callable[[], object]

    def _spread(self, jobs: Sequence[Callable[[], Runs]]) -> list[Runs]:
        results = []
        for runs in spread(world(), call, jobs):
            results.append(runs)
            self.advanced()
        return results

    def on_mesh(self, draws: Draws) -> list[Runs]:
        """A draw for each rank at a time, as each one's past holds a whole mesh."""
        day = _parting_day(self.problems)

        def past_of(draw: Draws) -> Past | None:
            return trial(self.problems[0], draw, self.interrupts, day).end if day else None

        singles: list[Runs] = []  # By draw, and within it by problem.
        for rows in batched(range(len(draws)), world().size):
            batch = [draws[row : row + 1] for row in rows]
            jobs = [
                partial(run_on_mesh, problem, draw, self.interrupts, past)
                for draw, past in zip(batch, spread(world(), past_of, batch), strict=True)
                for problem in self.problems
            ]
            singles += self._spread(jobs)
        plans = len(self.problems)
        return [joined(singles[k::plans]) for k in range(plans)]

    def on_patches(self, patches: Patches, draws: Draws) -> list[Runs]:
        """All draws in one sweep for each problem, however many the ranks."""
        nothing = self.problems[0]
        swept = partial(
            sweep,
            patches=patches,
            draws=draws,
            columns=columns_of(nothing.scenario, draws),
            interrupts=self.interrupts,
        )
        shared_days = range(_parting_day(self.problems) + 1)
        past = on_root(world(), lambda: swept(nothing, days=shared_days).end)

        def run(problem: Problem) -> Runs:
            done = swept(problem, days=range(problem.scenario.time.days + 1), past=past)
            refuse_impossible(problem, draws, done.counts[INFECTED])
            runs = summarised(problem.scenario, done.counts, done.doses)
            if not patches.exact:
                return runs
            # With no anchors to give them, the notes are the first draw's.
            first = run_on_mesh(problem, draws[:1], self.interrupts)
            attack_rate = runs.infections.sum(axis=1).mean() / problem.town.people.sum()
            density = attack_rate * problem.town.density
            return runs._replace(
                infection_density=density, notes=first.notes, carriers=first.carriers
            )

        return self._spread([partial(run, problem) for problem in self.problems])
