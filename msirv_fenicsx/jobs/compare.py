"""`compare`: a scenario's plans against doing nothing."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..language import speaking
from ..place.problem import Problem, prepare
from ..plans.comparison import (
    Compared,
    Comparison,
    ranking_column,
    regional_columns,
    run_plans,
    tabulate,
)
from ..runtime.parallel import Progress, on_root, world
from ..scenario.document import Overrides
from ..store.folder import write_columns, write_rows
from ..store.rounds import write_rounds
from ..store.shared import folder_for


def compare(
    scenario: str | Path,
    overrides: Overrides = (),
    out: str | Path | None = None,
    *,
    rank_by: str = "cases",
    progress: Progress | None = None,
) -> Comparison:
    """Run a scenario's plans against doing nothing, under the draws of its fit and its ranges.

    Args:
        scenario: Its path, or its bundled name.
        overrides: Dotted keys, as a mapping or as "KEY=VALUE" texts.
        out: The folder for comparison.csv and the report. With None, nothing is written.
        rank_by: "cases", which with no fit are the infections; or "hospital_stays".
        progress: Called with the work done, and the work in all.

    Example:
        compare("seropedica-plans").rows[1]["averted"]
    """
    problem = prepare(scenario, overrides)
    ranking = ranking_column(problem.scenario, rank_by)
    with (
        speaking(problem.scenario.language),
        folder_for(out, "compare", ["comparison.csv", "report.html"]) as folder,
    ):
        compared = run_plans(problem, progress)
        result = tabulate(problem, compared.plans, compared.draws, ranking)
        if folder:
            on_root(world(), lambda: _write(folder.stage, problem, compared, result))
    return result


def _write(stage: Path, problem: Problem, compared: Compared, result: Comparison) -> None:
    from ..report.comparison import write

    rows = result.rows
    write_rows(stage / "comparison.csv", rows)
    write_rounds(stage, problem, {plan.name: plan.work for plan in compared.plans})
    regions = problem.town.mesh.regions
    nothing = compared.plans[0].runs
    tables = [
        regional_columns(problem.scenario, plan.runs, plan.nothing or nothing)
        for plan in compared.plans
    ]
    labels: dict[str, Iterable[object]] = {
        "plan": [row["plan"] for row in rows for _ in regions],
        "region": regions * len(rows),
    }
    columns = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    write_columns(stage / "comparison_regions.csv", {**labels, **columns})
    write(stage, problem, compared, result, tables)
