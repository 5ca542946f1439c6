"""`target` for crews whose order is `best`: their calendar, beside the orders of the rules."""

from dataclasses import replace
from math import inf, isfinite
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..fitted.keys import refuse_edits
from ..measures.costs import cost_of, cost_of_a_visit
from ..measures.placing import premises
from ..measures.visits import WEEK
from ..place.problem import Problem
from ..runtime.interruption import deferred
from ..runtime.parallel import Progress, directed, on_root, world
from ..scenario.crews import BEST, RULES
from ..scenario.measure import Measure
from ..scenario.visited import Visited
from ..simulation.dispatch import Dispatcher, Work, work_of
from ..simulation.ensemble import Share
from . import scores, staffing
from .calendar import Workload, best_calendar
from .ensemble import run_all
from .outcomes import Outcomes, Planned
from .priorities import CHOSEN
from .stages import WHOLE, stage
from .targeting import Halves, Targeting, caveats, scored_summary, winner_of

SEARCHED = 50
"""Where the progress bar stands after the search."""


class Rounds(NamedTuple):
    """What was found; the measure that does it; and its work."""

    found: Targeting
    measure: Visited
    work: list[Work]


def _workload(planned: Planned, budget: float) -> Workload:
    scenario = planned.problem.scenario
    measure, *others = planned.plan
    if others:
        mend = "Move the others to `interventions`, where they happen whatever the calendar."
        raise scenario.refuse(("plans",), f"`order: best` is for a plan of one measure. {mend}")
    assert isinstance(measure, Visited)
    keys = {"start": measure.start or scenario.time.start, "every": measure.every or WEEK}
    workload = Workload(
        planned.problem, measure.with_crews(calendar=None).model_copy(update=keys), budget
    )
    if not workload.working.any():
        why = f"'{planned.name}' has no working day within the run. Correct its `start` and `end`."
        raise scenario.refuse(("plans",), why)
    return workload


def _by_rule(planned: Planned, workload: Workload, rule: str) -> Visited:
    """The same crews on that order's rounds, until any budget is spent."""
    scenario = planned.problem.scenario
    (measure,) = Dispatcher(planned.untreated).routed([workload.measure.with_crews(order=rule)])
    assert isinstance(measure, Visited)
    (work,) = work_of(planned.untreated, [measure])
    spent = work.premises.sum(axis=1).cumsum() * cost_of_a_visit(scenario, workload.measure)
    if not (over := np.flatnonzero(spent > workload.budget * (1 + 1e-9))).size:
        return measure
    if not spent[: over[0]].any():  # It pays for no day.
        return measure.model_copy(update={"coverage": {}})
    return measure.model_copy(update={"end": scenario.time.on(int(over[0]) - 1)})


def _by_calendar(workload: Workload, calendar: Floats) -> Visited:
    if typed := workload.as_typed(calendar):
        return workload.measure.with_crews(calendar=typed)
    return workload.measure.model_copy(update={"coverage": {}})


def choose_rounds(planned: Planned, budget: float, progress: Progress | None) -> Rounds:
    """Every rank calls this. The `budget` may be infinite."""
    scenario = planned.problem.scenario
    refuse_edits(scenario)
    workload = _workload(planned, budget)
    planned = replace(planned, plan=[workload.measure])
    halves = Halves.among(planned)
    with deferred() as interrupts:
        by_rule = on_root(world(), lambda: {k: _by_rule(planned, workload, k) for k in RULES})

        def search(share: Share) -> Floats:
            outcomes = Outcomes(planned, share, halves.choosing)
            starts = [work_of(planned.untreated, [each])[0].premises for each in by_rule.values()]
            return best_calendar(outcomes, workload, starts, stage(progress, 0, SEARCHED))

        calendar = directed(world(), planned.worker(interrupts), search)
        measures = {CHOSEN: _by_calendar(workload, calendar)} | by_rule
        untreated = planned.untreated.changed(plans={})
        problems = [untreated, *(_with(untreated, measure) for measure in measures.values())]
        nothing, *runs = run_all(
            problems, planned.draws, interrupts, stage(progress, SEARCHED, WHOLE)
        )

    averted = {name: each.averted(nothing) for name, each in zip(measures, runs, strict=True)}
    winner = on_root(world(), lambda: winner_of(averted, halves))
    measure = measures[winner]
    scored = {name: each.under(halves.scoring) for name, each in averted.items()}
    scored[CHOSEN] = scored[winner]
    work = on_root(world(), lambda: work_of(planned.untreated, [measure]))

    rows = _rows(planned.problem, work[0], scores.regional_figures(scenario, scored[CHOSEN]))
    summary = {
        "order": BEST if winner == CHOSEN else winner,
        "budget": budget if isfinite(budget) else None,
        "cost": sum(row["cost"] for row in rows),
        **scored_summary(planned, scored, nothing, halves),
        **staffing.columns_of(planned.problem, [measure], work),
        **caveats(
            planned, scored[CHOSEN], winner, nothing, runs[[*measures].index(winner)], halves
        ),
    }
    for name, rule in summary["rules"].items():
        crews = measures[name].crews
        rule["order"] = crews and [*(crews.route or ())]
    return Rounds(Targeting(rows, summary), measure, work)


def _with(problem: Problem, measure: Measure) -> Problem:
    return problem.changed(interventions=[*problem.scenario.interventions, measure])


def _rows(problem: Problem, work: Work, averted: dict[str, Any]) -> list[dict[str, Any]]:
    """Those of target.csv, from the region that crews come to first."""
    scenario, town, _ = problem
    visits = work.premises.sum(axis=0)
    in_all = premises(scenario, town, work.measure)
    cost = visits * scenario.residents_per_premises
    if work.measure.cost is not None:
        cost = cost_of(scenario, town, work.measure, work.premises)
    columns = {
        "region": town.mesh.regions,
        "coverage": np.minimum(visits / np.where(in_all > 0, in_all, inf), 1).tolist(),
        "cost": cost.tolist(),
        "population": town.people.tolist(),
        **averted,
        "premises": visits.tolist(),
    }
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    first_days = np.where(visits > 0, (work.premises > 0).argmax(axis=0), inf)
    return [rows[k] for k in np.lexsort([-visits, first_days])]
