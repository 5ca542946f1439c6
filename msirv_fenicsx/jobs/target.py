"""`target`: where a budget does the most good."""

from collections.abc import Sequence
from math import inf, isfinite
from pathlib import Path
from time import monotonic

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..language import speaking
from ..place.problem import prepare
from ..plans.budget import Budget
from ..plans.outcomes import Planned
from ..plans.stages import WHOLE
from ..plans.targeting import Targeting, place_budget, plan_named, rows_of, wants_a_calendar
from ..plans.weekly_rounds import choose_rounds
from ..runtime.parallel import Progress, on_root, world
from ..scenario.document import Overrides
from ..scenario.schema import Scenario
from ..simulation.dispatch import Work
from ..store.folder import FORMAT, OutputFolder, write_json, write_rows
from ..store.rounds import write_rounds
from ..store.scenarios import write_scenario
from ..store.shared import folder_for
from ..text import may_mark_thousands, parse_number

FILES = ("target.csv", "target.json", "target.yaml", "report.html")
HEADING = "The chosen placing, under `interventions`. `msirv run` and `msirv compare` take it."
SAVE_EVERY = 15
"""Seconds between saves of an unfinished search. A city's draws take a second to write."""


def _amount(budget: float | str) -> float:
    try:
        if isinstance(budget, str) and may_mark_thousands(budget):
            raise ValueError(f"its point may mark thousands. Write {budget.replace('.', '')}.")
        amount = parse_number(budget) if isinstance(budget, str) else float(budget)
    except ValueError as error:
        raise InputError(f"--budget {budget}: {error}") from None
    if not (isfinite(amount) and amount >= 0):
        raise InputError(
            f"--budget {budget}: a budget cannot be negative or endless. Give 0 or more."
        )
    return amount


class _SoFar:
    """Keeps the best placing of a search that may be interrupted, or killed."""

    def __init__(self, folder: OutputFolder | None, planned: Planned) -> None:
        self.folder = folder
        self.planned = planned
        self.best: tuple[Budget, Floats] | None = None
        self.saved_at = -inf

    def improved(self, budget: Budget, coverage: Floats) -> None:
        self.best = budget, coverage
        if monotonic() - self.saved_at > SAVE_EVERY:
            self.save()

    def save(self) -> Path | None:
        """The table that was written, if any. A finished search in the folder stays whole."""
        if not (self.folder and self.best):
            return None
        budget, coverage = self.best
        home = self.folder.path
        stem = "target-so-far" if (home / "target.json").exists() else "target"
        with self.folder.ahead(f"{stem}.yaml") as draft:
            placed = self.planned.at(coverage, as_typed=True).scenario
            write_scenario(draft, placed, "An unfinished search.", home)
        with self.folder.ahead(f"{stem}.csv") as draft:
            status = ["unfinished search"] * len(coverage)
            write_rows(draft, rows_of(self.planned.problem, budget, coverage, status=status))
        self.saved_at = monotonic()
        return home / f"{stem}.csv"


def target(
    scenario: str | Path,
    overrides: Overrides = (),
    out: str | Path | None = None,
    *,
    plan: str,
    budget: float | str | None = None,
    progress: Progress | None = None,
) -> Targeting:
    """Choose each region's coverage by a plan, to avert the most within a budget.

    For crews with `order: best`, choose their work by week and region.

    Args:
        scenario: Its path, or its bundled name.
        overrides: Dotted keys, as a mapping or as "KEY=VALUE" texts.
        out: The folder for target.csv, target.yaml and the report. With None, nothing is written.
        plan: The name of one of its plans.
        budget: In the unit of the plan's costs; if it states none, in people reached. Crews with
            `order: best` need none.
        progress: Called with the work done, and the work in all.

    Example:
        target("fit/fitted.yaml", plan="clean-up", budget=50_000).rows[0]["region"]
    """
    amount = inf if budget is None else _amount(budget)
    problem = prepare(scenario, overrides)
    planned = Planned.dispatched(problem, plan_named(problem, plan), plan)
    if budget is None and not wants_a_calendar(planned.plan):
        raise InputError(
            f"--budget is missing. Give one, or give the crews of '{plan}' `order: best`."
        )
    with speaking(problem.scenario.language), folder_for(out, "target", FILES) as folder:
        if wants_a_calendar(planned.plan):
            found, measure, work = choose_rounds(planned, amount, progress)
            chosen = [*planned.problem.scenario.interventions, measure]
            placed = planned.problem.changed(interventions=chosen, plans={})
        else:
            found = _place(folder, planned, amount, progress)
            shares = {row["region"]: row["coverage"] for row in found.rows}
            coverage = np.array([shares[name] for name in problem.town.mesh.regions])
            placed = planned.at(coverage, as_typed=True)
            work = on_root(world(), lambda: planned.work(coverage))
        head = {"format": FORMAT, "language": problem.scenario.language, "plan": plan}
        found = Targeting(found.rows, head | found.summary)
        if folder:
            on_root(world(), lambda: _write(folder, planned, found, placed.scenario, work))
    if progress:
        progress(WHOLE, WHOLE)
    return found


def _place(
    folder: OutputFolder | None, planned: Planned, amount: float, progress: Progress | None
) -> Targeting:
    so_far = _SoFar(folder, planned)
    try:
        return place_budget(planned, amount, so_far.improved, progress)
    except KeyboardInterrupt as stop:
        if kept := so_far.save():
            raise type(stop)(f"Interrupted. The best placing so far is in {kept}.") from None
        raise


def _write(
    folder: OutputFolder, planned: Planned, found: Targeting, placed: Scenario, work: Sequence[Work]
) -> None:
    from ..report.target import write

    stage = folder.stage
    write_rows(stage / "target.csv", found.rows)
    write_json(stage / "target.json", found.summary)
    write_scenario(stage / "target.yaml", placed, HEADING, folder.path)
    write_rounds(stage, planned.problem, {planned.name: work})
    write(stage, planned, found, work)
