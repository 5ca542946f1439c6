"""What do `target`'s short cuts cost in accuracy, and what do they save?

    python verification/target_patches.py FITTED

FITTED is a fitted scenario of many regions, such as one that target_recife.py keeps. A clean-up
from its as-of day is placed for a fifth of the people. The adjoint's slopes are set against
differences of runs, and draws on corrected patches against the same draws on the mesh.
"""

import sys
from time import process_time

import numpy as np

from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.plans import ensemble, runs, standing
from msirv_fenicsx.plans.budget import Budget
from msirv_fenicsx.plans.outcomes import Outcomes, Planned
from msirv_fenicsx.scenario.interventions import of_its_kind

SLOPE_DRAWS = 10
NUDGE = 0.01
RUN_DRAWS = 12


def main(fitted: str) -> None:
    """Print the errors, and the ratios of the times."""
    problem = prepare(fitted, {"time.step": 1})
    start = standing.as_of(problem.scenario)
    plan = of_its_kind({"kind": "container_removal", "start": start, "share": 0.3})
    planned = Planned(problem, [plan])
    people = problem.town.people
    budget = Budget(people.sum() / 5, people)

    rows = np.arange(SLOPE_DRAWS)
    outcomes = Outcomes(planned, lambda requests: [*map(planned.worker(), requests)], rows)
    evenly = budget.evenly()
    began = process_time()
    slopes = outcomes.slopes(evenly)
    middle = process_time()
    before, *after = outcomes.totals(evenly + NUDGE * np.eye(len(evenly) + 1, len(evenly), -1))
    differences = (np.array(after) - before) / NUDGE
    error = abs(slopes - differences).sum() / abs(slopes).sum()
    longer = (process_time() - middle) / (middle - began)
    print(f"the adjoint is {error:.1%} off the differences, which take {longer:.0f} times as long")

    coverages = planned.nowhere, budget.evenly(), budget.in_turn(-slopes / people.clip(1))
    problems = [*map(planned.at, coverages)]
    began = process_time()
    corrected = ensemble.run_all(problems, planned.draws[:RUN_DRAWS], (), lambda *_: None)
    middle = process_time()
    draws = [planned.draws[k : k + 1] for k in range(len(corrected[0].doses))]
    on_mesh = [runs.joined([runs.run_on_mesh(p, draw, ()) for draw in draws]) for p in problems]
    print(f"the mesh takes {(process_time() - middle) / (middle - began):.1f} times as long")

    def figures(nothing: runs.Runs, evenly: runs.Runs, placed: runs.Runs) -> list[np.ndarray]:
        return [placed.averted(nothing).totals, placed.averted(evenly).totals]

    names = "cases averted", "gain over evenly"
    for name, ours, exact in zip(names, figures(*corrected), figures(*on_mesh), strict=True):
        by_draw = abs(ours - exact).sum() / abs(exact).sum()
        print(
            f"{name}: the mean is {ours.mean() / exact.mean() - 1:+.1%} off; a draw {by_draw:.1%}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
