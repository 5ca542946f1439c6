"""Where a budget does the most good: a plan's placing, beside the rules of thumb.

Up to half of a fit's draws choose the placing: it minimises their mean cases, so a hot spot that
only some of them have earns only that share. The others, which had no say, then score it. This is
sample average approximation, with an independent sample for the verdict (Kleywegt, Shapiro and
Homem-de-Mello 2002, SIAM Journal on Optimization 12).
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..fitted.draws import stored_draws
from ..fitted.keys import refuse_edits
from ..language import tr
from ..measures.costs import costs
from ..place.problem import Problem
from ..place.uniformity import fare_alike
from ..runtime.interruption import deferred
from ..runtime.parallel import Progress, directed, on_root, world
from ..scenario.crews import BEST
from ..scenario.measure import Measure
from ..scenario.visited import Visited
from . import scores, sensitivity, staffing, standing
from .budget import Budget
from .ensemble import run_all
from .outcomes import Outcomes, Planned
from .priorities import CHOSEN, Priorities, budget_curve
from .rules import rules_for
from .runs import Runs, fitted_cases
from .scores import CASES_AVERTED, INFECTIONS_AVERTED, Averted
from .search import best_placing
from .stages import stage

MOST_CHOOSING = 32
"""Of a fit's draws. Each costs as much again in the search."""
SEARCHED = 45
RUN = 75
RANKED = 90
"""Where the progress bar stands after each step, about as they share the time."""


@dataclass(frozen=True)
class Targeting:
    """What `target` found."""

    rows: list[dict[str, Any]]
    """The rows of target.csv, from the first region to treat."""
    summary: dict[str, Any]
    """The content of target.json."""


class Halves(NamedTuple):
    """Rows of the draws: half on each side, unless more than `MOST_CHOOSING` would choose."""

    choosing: Ints
    scoring: Ints

    @classmethod
    def of(cls, count: int, copies: int = 1, paired: bool = True) -> "Halves":
        """Of so many stored draws, in `copies` that differ in their ranges. A lone draw does both.

        The sides take turns, as a fit with weeks to come stores its draws in order of size. Those
        of any other fit are `paired`, with mirrored regional risks. Each pair stays on one side, or
        what chance gave a placing on that side, it would take away on the other. The search is the
        costly part, so it takes just one copy; or with no fit, a quarter of them.
        """
        rows = np.arange(count * copies)
        if len(rows) == 1:
            return cls(rows, rows)
        if count == 1:
            return cls(*np.split(rows, [copies // 4]))
        stored, copy = np.divmod(rows, copies)
        turns = stored // 2 if paired and count >= 4 else stored
        stride = max(ceil(count / MOST_CHOOSING), 2)
        chooses = turns % stride == (stride - 1) // 2
        return cls(rows[chooses & (copy == 0)], rows[~chooses])

    @classmethod
    def among(cls, planned: Planned) -> "Halves":
        """Of a plan's draws."""
        scenario, town, _ = planned.problem
        stored = len(stored_draws(scenario, town))
        return cls.of(stored, len(planned.draws) // stored, not standing.has_a_future(scenario))


class Scored(NamedTuple):
    """The chosen placing and the rules, by name; and how they fare under the scoring draws."""

    coverages: dict[str, Floats]
    averted: dict[str, Averted]
    winner: str
    """The one that did best under the choosing draws, and so became the chosen placing."""


def wants_a_calendar(plan: Sequence[Measure]) -> bool:
    """Whether any of its crews have the order `best`."""
    return any(isinstance(m, Visited) and m.crews and m.crews.rule == BEST for m in plan)


def plan_named(problem: Problem, name: str) -> list[Measure]:
    """The measures to place."""
    plan = problem.scenario.plan(name)
    if len(problem.town.people) == 1:
        raise problem.scenario.refuse(
            ("regions",),
            "the town is one region, so there is no placing to choose. Name its neighbourhoods "
            "in domain.region_field, or grow regions with `near` and `area`.",
        )
    if any(isinstance(measure, Visited) and measure.around_cases for measure in plan):
        raise problem.scenario.refuse(
            ("plans",),
            f"the crews of '{name}' go to the cases, so there is no placing to choose. "
            "`msirv compare` values it.",
        )
    calendars = (m.crews and m.crews.calendar for m in plan if isinstance(m, Visited))
    if any(calendars) and not wants_a_calendar(plan):
        why = f"the crews of '{name}' have a calendar. Remove it, or give them `order: best`."
        raise problem.scenario.refuse(("plans",), why)
    placeable = [measure.model_copy(update={"coverage": None}) for measure in plan]
    on_root(world(), lambda: problem.check_places((("plans", name), each) for each in placeable))
    return placeable


def place_budget(
    planned: Planned,
    amount: float,
    improved: Callable[[Budget, Floats], object],
    progress: Progress | None,
) -> Targeting:
    """Every rank calls this. On the first, `improved` hears of the best coverage so far."""
    scenario, town, _ = planned.problem
    refuse_edits(scenario)
    planned.problem.check_places(scenario.measures())
    budget = Budget(amount, costs(scenario, town, planned.plan))
    halves = Halves.among(planned)
    keep = partial(improved, budget)

    with deferred() as interrupts:
        work = planned.worker(interrupts)

        def led[T](step: Callable[[Outcomes], T]) -> T:
            """A step of the first rank's, for which all ranks run the choosing draws."""
            return directed(world(), work, lambda s: step(Outcomes(planned, s, halves.choosing)))

        rules = on_root(world(), lambda: rules_for(planned.at(planned.nowhere), interrupts))
        by_rule = rules.coverages(budget)
        on_root(world(), lambda: keep(by_rule["highest_incidence"]))
        searching = stage(progress, 0, SEARCHED)
        found = led(lambda tries: best_placing(tries, budget, [*by_rule.values()], keep, searching))

        coverages = {CHOSEN: found} | by_rule
        nothing, runs = _run(planned, coverages, interrupts, stage(progress, SEARCHED, RUN))
        averted = {name: each.averted(nothing) for name, each in runs.items()}
        scored = on_root(world(), lambda: choose_and_score(coverages, averted, halves))

        ranking = stage(progress, RUN, RANKED)
        priorities = led(lambda tries: Priorities.of(tries, budget, scored.coverages[CHOSEN]))
        ranking(1, 2)
        means = {name: float(each.totals.mean()) for name, each in scored.averted.items()}
        curve = led(lambda tries: budget_curve(tries, budget, priorities, rules, means))
        ranking(2, 2)

    summary = _summary(planned, budget, scored, nothing, halves)
    summary["curve"] = curve
    chosen = scored.averted[CHOSEN]
    summary |= caveats(
        planned, chosen, scored.winner, nothing, runs[scored.winner], halves, [rules.source]
    )
    return Targeting(_ranked_rows(planned, budget, priorities, scored.averted[CHOSEN]), summary)


def _run(
    planned: Planned, coverages: Mapping[str, Floats], interrupts: Sequence[int], progress: Progress
) -> tuple[Runs, dict[str, Runs]]:
    """Under every draw: doing nothing, and each placing. Like ones run once."""
    tried = np.array([planned.nowhere, *coverages.values()])
    distinct, positions = np.unique(tried, axis=0, return_inverse=True)  # Zeros sort first.
    runs = run_all([*map(planned.at, distinct)], planned.draws, interrupts, progress)
    nothing, *placings = (runs[position] for position in positions)
    return nothing, dict(zip(coverages, placings, strict=True))


def winner_of(averted: Mapping[str, Averted], halves: Halves) -> str:
    """The search saw only patches. So a rule takes its place if, on the mesh, that does better."""
    return max(averted, key=lambda name: averted[name].totals[halves.choosing].mean())


def choose_and_score(
    coverages: Mapping[str, Floats], averted: Mapping[str, Averted], halves: Halves
) -> Scored:
    """The placings under the scoring draws, with the winner as the chosen one."""
    winner = winner_of(averted, halves)
    scored = {name: each.under(halves.scoring) for name, each in averted.items()}
    return Scored(
        {**coverages, CHOSEN: coverages[winner]}, {**scored, CHOSEN: scored[winner]}, winner
    )


def _summary(
    planned: Planned, budget: Budget, scored: Scored, nothing: Runs, halves: Halves
) -> dict[str, Any]:
    summary = {
        "budget": budget.amount,
        "cost": float(scored.coverages[CHOSEN] @ budget.costs),
        "full_cost": float(budget.costs.sum()),
        **scored_summary(planned, scored.averted, nothing, halves),
        **_staffing(planned, scored.coverages[CHOSEN]),
    }
    for name, rule in summary["rules"].items():
        rule["coverage"] = planned.treated(scored.coverages[name])
    return summary


def scored_summary(
    planned: Planned, averted: Mapping[str, Averted], nothing: Runs, halves: Halves
) -> dict[str, Any]:
    """What the chosen placing and each rule avert, under the scoring draws."""
    scenario = planned.problem.scenario
    chosen = averted[CHOSEN]
    day = standing.as_of(scenario)
    untreated = {"without": nothing.counted}
    if standing.looks_ahead(scenario, planned.plan):
        untreated["to_come"] = nothing.to_come
    summary = {
        "as_of": day and day.isoformat(),
        "fitted_cases": fitted_cases(scenario, nothing),
        "unit": "money" if any(m.cost is not None for m in planned.plan) else "people",
        "currency": scenario.currency,
        "counted": CASES_AVERTED if planned.reports_cases else INFECTIONS_AVERTED,
    }
    for name, cases in untreated.items():
        summary |= scores.mean_and_interval(scenario, name, cases[halves.scoring].sum(axis=1))
    rules = {
        name: scores.against_rule(scenario, chosen, rule)
        for name, rule in averted.items()
        if name != CHOSEN
    }
    draws = {"choosing": halves.choosing.tolist(), "scoring": halves.scoring.tolist()}
    return summary | scores.town_figures(scenario, chosen) | {"rules": rules, "draws": draws}


def _staffing(planned: Planned, coverage: Floats) -> dict[str, Any]:
    """The evidence for the plan, and the crews that it has or would take at a coverage."""
    placed = [
        each.model_copy(update={"coverage": planned.treated(coverage)}) for each in planned.plan
    ]
    columns = staffing.columns_of(planned.problem, placed, ())
    del columns["premises"]
    return columns


def caveats(
    planned: Planned,
    averted: Averted,
    winner: str,
    nothing: Runs,
    chosen: Runs,
    halves: Halves,
    more_notes: Sequence[str] = (),
) -> dict[str, Any]:
    """Whether the cases carry a verdict; the warnings and grounds; and all notes, those first."""
    scenario = planned.problem.scenario
    cases = fitted_cases(scenario, nothing)
    warnings = standing.warnings(scenario, {planned.name: planned.plan}, cases)
    blind = not standing.too_few(cases) and _blind_to_regions(planned)
    if blind:
        warnings.append(blind)
    reasons = []
    if not standing.too_few(cases):
        reasons = sensitivity.of_value(scenario, planned.draws[halves.scoring], averted.totals)
    dated = standing.statement(standing.as_of(scenario))
    notes = [
        *warnings,
        *dated,
        *reasons,
        *dict.fromkeys(nothing.notes + chosen.notes),
        *more_notes,
    ]
    if winner != CHOSEN:
        notes.append(tr("The search found nothing better than a rule of thumb, which is given."))
    if len({measure.cost is None for measure in planned.plan}) > 1:
        notes.append(tr("The plan's measures that state no cost count as free."))
    unfounded = standing.too_few(cases) or bool(blind and scenario.fitted)
    return {"too_few_cases": unfounded, "warnings": warnings, "grounds": reasons, "notes": notes}


def _blind_to_regions(planned: Planned) -> str:
    """A warning, if no cases or too few tell the regions apart."""
    scenario = planned.problem.scenario
    fitted = scenario.fitted
    if fare_alike(scenario):
        return tr(
            "Nothing in this scenario tells the regions apart. Fit it to cases by region first."
        )
    if not fitted:
        return ""
    if fitted.reported:
        blind = standing.too_few(sum(fitted.reported.values()))
    else:
        blind = not (fitted.transmission or fitted.exposure)
    text = tr(
        "The fit had too few cases by region to tell the regions apart. The placing rests on the "
        "scenario's assumptions."
    )
    return text if blind else ""


def _ranked_rows(
    planned: Planned, budget: Budget, priorities: Priorities, averted: Averted
) -> list[dict[str, Any]]:
    rows = rows_of(
        planned.problem,
        budget,
        priorities.coverage,
        **scores.regional_figures(planned.problem.scenario, averted),
        averted_per_cost=[None if np.isnan(x) else x for x in priorities.worth.tolist()],
    )
    return [rows[region] for region in priorities.order]


def rows_of(
    problem: Problem, budget: Budget, coverage: Floats, **more: Sequence[object]
) -> list[dict[str, Any]]:
    """A row of target.csv for each region, in the mesh's order."""
    columns: dict[str, Sequence[Any]] = {
        "region": problem.town.mesh.regions,
        "coverage": coverage.tolist(),
        "cost": (coverage * budget.costs).tolist(),
        "population": problem.town.people.tolist(),
        **more,
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
