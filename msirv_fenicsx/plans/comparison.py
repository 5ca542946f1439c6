"""Plans against doing nothing; all under the same draws."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError, listed, suggest
from ..fitted.draws import Draws
from ..fitted.keys import refuse_edits
from ..language import tr
from ..limits import enforce, limit
from ..models import MODELS
from ..place.problem import Problem
from ..runtime.interruption import deferred
from ..runtime.parallel import Progress, on_root, world
from ..scenario.measure import Measure
from ..scenario.names import spoken
from ..scenario.schema import Scenario
from ..simulation.dispatch import Work, dispatched, work_of
from ..simulation.reported import spread_of
from ..simulation.totals import still_rising
from . import leaders, sensitivity, staffing, standing
from .baseline import on_the_paths
from .direct import direct_effects
from .ensemble import run_all
from .leaders import BEHIND_BEST_VALUE, BEHIND_LARGEST, Row
from .runs import Runs, fitted_cases
from .scores import CASES_AVERTED, INFECTIONS_AVERTED, STAYS_AVERTED
from .uncertainty import as_fitted, draws_for, thinned

SHARE_AVERTED = "share_averted"
DIRECT_SHARE = "direct_share_averted"
ROUNDING = 1e-9
"""Two plans whose cases differ by less than this share are level."""
FEWEST_KEPT = 60
"""Of a fit's draws, when they are thinned: as many as a fit by region stores."""
FEWEST_DOSES = 0.5
FEWEST_AVERTED = 1e-6
"""Below these there is nothing to divide by."""
RANKINGS = {"cases": "", "hospital_stays": STAYS_AVERTED}
"""What a user may rank by, and its column. That of the cases depends on whether there is a fit."""


@dataclass(frozen=True)
class Comparison:
    """What `compare` found."""

    rows: list[Row]
    """The rows of comparison.csv: doing nothing, then each plan."""
    notes: tuple[str, ...]
    language: str
    warnings: tuple[str, ...] = ()
    """Those of the notes that a reader must see first."""
    grounds: tuple[str, ...] = ()
    """Those of the notes that say which plans are too close to call, and which unknowns decide."""


class Tried(NamedTuple):
    """A plan, and how it fared."""

    name: str
    measures: list[Measure]
    runs: Runs
    direct: Floats | None = None
    """Its direct effect, by draw."""
    work: Sequence[Work] = ()
    nothing: Runs | None = None
    """Doing nothing under the plan's own parameters, if it sweeps one."""


class Compared(NamedTuple):
    """Doing nothing comes first among the `plans`."""

    common: list[Measure]
    """The measures that happen under every plan."""
    plans: list[Tried]
    draws: Draws


def run_plans(problem: Problem, progress: Progress | None) -> Compared:
    """Run doing nothing and every plan under every draw."""
    scenario = problem.scenario
    refuse_edits(scenario)
    problem.check_places(scenario.measures())
    common = scenario.interventions if scenario.plans else []
    plans = [(tr("Doing nothing"), []), *_plans(scenario)]
    names = [name for name, _ in plans]
    shared, proposals = dispatched(as_fitted(problem, common), [plan for _, plan in plans])
    draws = draws_for(shared, [measure for plan in proposals for measure in plan])
    draws = _affordable(scenario, draws, len(plans))
    count = len(plans) * len(draws)
    enforce("RUNS", count, f"{scenario.path} needs {count:,} runs", "Sweep fewer values")
    tried = dict(zip(names, proposals, strict=True))
    settings = scenario.settings()
    _refuse_drawn(scenario, settings, draws)
    as_stated = {name: plan for name, plan in tried.items() if name not in settings}
    done = _try_plans(shared, as_stated, draws, progress)
    for name, values in settings.items():
        changed = shared.changed(parameters=shared.scenario.parameters | values)
        nothing, plan = _try_plans(changed, {names[0]: [], name: tried[name]}, draws, progress)
        done.append(plan._replace(nothing=nothing.runs))
    return Compared(common, sorted(done, key=lambda plan: names.index(plan.name)), draws)


def _refuse_drawn(scenario: Scenario, settings: Mapping[str, Iterable[str]], draws: Draws) -> None:
    for plan, parameters in settings.items():
        for name in draws.values.keys() & parameters:
            raise scenario.refuse(
                ("plans",),
                f"'{plan}' sets {name}, which draws would replace. State another value than its "
                "default under `parameters`, or take it out of `draws`.",
            )


def _try_plans(
    shared: Problem, plans: Mapping[str, list[Measure]], draws: Draws, progress: Progress | None
) -> list[Tried]:
    """The first is doing nothing."""
    proposals = [*plans.values()]
    in_force = shared.scenario.interventions
    problems = [shared.changed(interventions=[*in_force, *plan], plans={}) for plan in proposals]
    with deferred() as interrupts:
        all_runs = run_all(problems, draws, interrupts, progress or (lambda *_: None))
        direct = [np.zeros(len(draws)), *direct_effects(shared, proposals[1:], draws, interrupts)]
    work = on_root(world(), lambda: [work_of(shared, plan) for plan in proposals])
    return [*map(Tried, plans, proposals, on_the_paths(shared.scenario, all_runs), direct, work)]


def _affordable(scenario: Scenario, draws: Draws, plans: int) -> Draws:
    """A part of a fit's many draws, if the plans are many, or fronts need the mesh."""
    room = 0 if scenario.equations.invasion else int(min(limit("RUNS") / plans, len(draws)))
    kept = max(room, FEWEST_KEPT)
    stored = max(map(len, scenario.draws.values()), default=0)
    return thinned(draws, kept) if scenario.fitted and stored > kept else draws


def _plans(scenario: Scenario) -> list[tuple[str, list[Measure]]]:
    """Each plan's name and measures, once for each swept value; or else the interventions."""
    if scenario.plans:
        return [
            (f"{name}, {value}" if value else name, measures)
            for name, plan in scenario.plans.items()
            for value, measures in plan.variants().items()
        ]
    if not scenario.interventions:
        raise scenario.refuse(("plans",), "there is nothing to compare. Add a plan.")
    return [(tr("The interventions"), scenario.interventions)]


def ranking_column(scenario: Scenario, rank_by: str) -> str:
    """The column that a user's word for a ranking stands for."""
    column = RANKINGS.get(rank_by.lower().replace("-", "_").replace(" ", "_"))
    if column is None:
        raise InputError(f"--rank-by {rank_by}: unknown ranking. {suggest(rank_by, RANKINGS)}")
    if column == STAYS_AVERTED and not scenario.equations.severe:
        able = listed(name for name, model in MODELS.items() if model.severe)
        mend = f"Use {able}, or leave out --rank-by."
        raise scenario.refuse(("model",), f"{scenario.model} counts no hospital stays. {mend}")
    return column


def tabulate(
    problem: Problem, plans: Sequence[Tried], draws: Draws | None = None, ranking: str = ""
) -> Comparison:
    """Measure each plan against the first, which is doing nothing. The `draws` give `grounds`.

    The plans are ranked by the column `ranking`; by default, by the cases or infections averted.
    """
    scenario = problem.scenario
    nothing = plans[0].runs
    rows = [_row(scenario, plan, plan.nothing or nothing) for plan in plans]
    if ranking:
        rows = [row | {"ranked_by": ranking} for row in rows]
    cases = fitted_cases(scenario, nothing)
    if _has_draws(scenario, nothing.doses):
        shares = {} if standing.too_few(cases) else _beats_next(rows, plans)
        for k, row in enumerate(rows):
            row["beats_next"] = shares.get(k)
    if any(measure.cost is not None for plan in plans for measure in plan.measures):
        for row, plan in zip(rows, plans, strict=True):
            row |= _priced(problem, plan, row[judged_by(rows)])
    ahead = standing.looks_ahead(scenario, (m for plan in plans for m in plan.measures))
    if ahead:
        for row, plan in zip(rows, plans, strict=True):
            to_come = _medians(scenario, {"cases_to_come": plan.runs.to_come.sum(axis=1)})
            row |= {name: float(value) for name, value in to_come.items()}
    if scenario.fitted:
        for row in rows:
            row |= {"as_of": standing.as_of(scenario), "fitted_cases": cases}
    for row, plan in zip(rows, plans, strict=True):
        row |= _shares(scenario, plan, plan.nothing or nothing, ahead)
        row |= staffing.columns_of(problem, plan.measures, plan.work)
        if "cost" in row:
            row["currency"] = scenario.currency
        if not scenario.plans and standing.backdated(scenario, plans[-1].measures):
            row["already_done"] = bool(plan.measures)
    column = ranked_by(rows)
    averted = {
        k: (plan.nothing or nothing).remaining(column) - plan.runs.remaining(column)
        for k, plan in enumerate(plans)
    }
    if _has_draws(scenario, nothing.doses) and not standing.too_few(cases):
        _add_leads(rows, averted)

    # With no plans the interventions are compared, and those did happen.
    proposed = {plan.name: plan.measures for plan in plans if scenario.plans}
    warnings = standing.warnings(scenario, proposed, cases)
    reasons = []
    if draws and len(draws) > 1 and not standing.too_few(cases):
        in_order = {plans[k].name: averted[k] for k in leaders.by_effect(rows, column)}
        reasons = sensitivity.of_ranking(scenario, draws, in_order)
    dated = standing.statement(standing.as_of(scenario))
    notes = *warnings, *dated, *reasons, *_notes(scenario, plans, draws)
    return Comparison(rows, notes, scenario.language, tuple(warnings), tuple(reasons))


def _has_draws(scenario: Scenario, by_draw: Floats) -> bool:
    """Whether there are draws: a fit's, or those of a range."""
    return bool(scenario.draws) or len(by_draw) > 1


def judged_by(rows: Sequence[Row]) -> str:
    """The column of the cases that plans avert: the reported ones, or else the infections."""
    return CASES_AVERTED if CASES_AVERTED in rows[0] else INFECTIONS_AVERTED


def ranked_by(rows: Sequence[Row]) -> str:
    """The column that decides between plans."""
    return rows[0].get("ranked_by") or judged_by(rows)


def ranked(rows: Sequence[Row]) -> list[int]:
    """The plans' positions, from the best down, without doing nothing."""
    return sorted(range(1, len(rows)), key=lambda k: -rows[k][ranked_by(rows)])


def regional_columns(scenario: Scenario, runs: Runs, nothing: Runs) -> dict[str, Floats]:
    """The columns of comparison_regions.csv for one plan, as those of comparison.csv."""
    averted = _medians(scenario, runs.averted(nothing).columns)
    return {"infections": np.median(runs.infections, axis=0)} | averted


def _medians(scenario: Scenario, by_draw: Mapping[str, Floats]) -> dict[str, Floats]:
    """Each column's median over the draws, and with draws its 90% interval."""
    columns = {}
    for name, values in by_draw.items():
        low, columns[name], high = spread_of(scenario, values)
        if _has_draws(scenario, values):
            columns |= {f"{name}_lower_90": low, f"{name}_upper_90": high}
    return columns


def _row(scenario: Scenario, plan: Tried, nothing: Runs) -> Row:
    """Differences are taken within each draw, and then their median over the draws."""
    runs = plan.runs
    averted = {name: x.sum(axis=1) for name, x in runs.averted(nothing).columns.items()}
    doses = runs.doses - nothing.doses
    per_dose = None
    if doses.min() >= FEWEST_DOSES:
        per_dose = float(np.median(averted[INFECTIONS_AVERTED] / doses))
    stays = {} if runs.stays is None else {"hospital_stays": runs.stays}
    remaining = {"infections": runs.infections} | stays
    return {
        "plan": plan.name,
        **{name: float(np.median(x.sum(axis=1))) for name, x in remaining.items()},
        **{name: float(value) for name, value in _medians(scenario, averted).items()},
        "doses": float(np.median(doses)),
        "averted_per_dose": per_dose,
        "peak_date": scenario.time.on(_peak_day(runs)),
        "peak_infectious": float(np.median(runs.infectious.max(axis=1))),
        **{f"carriers_{key}": runs.carriers[key] for key in ("share", "trend") if runs.carriers},
    }


def _shares(scenario: Scenario, plan: Tried, nothing: Runs, ahead: bool) -> Row:
    """Of the town's cases, or of those to come if the plans look `ahead`; and the direct one."""
    untreated = (nothing.to_come if ahead else nothing.counted).sum(axis=1)
    averted = plan.runs.averted(nothing).totals
    share = np.divide(averted, untreated, out=np.zeros_like(averted), where=untreated > 0)
    shares = {SHARE_AVERTED: share} | ({} if plan.direct is None else {DIRECT_SHARE: plan.direct})
    return {name: float(value) for name, value in _medians(scenario, shares).items()}


def _add_leads(rows: Sequence[Row], averted: Mapping[int, Floats]) -> None:
    """The columns that say how surely the leading plans lead. `averted` is by position and draw."""
    key = ranked_by(rows)
    leads = {BEHIND_LARGEST: leaders.behind(leaders.by_effect(rows, key), averted)}
    if "cost" in rows[0]:
        priced = leaders.by_value(rows, key)
        values = {k: averted[k] / rows[k]["cost"] for k in priced}
        leads[BEHIND_BEST_VALUE] = leaders.behind(priced, values)
    for k, row in enumerate(rows):
        row |= {column: shares.get(k) for column, shares in leads.items()}


def _peak_day(runs: Runs) -> float:
    """The median over the draws."""
    return float(np.median(runs.infectious.argmax(axis=1)))


def _beats_next(rows: Sequence[Row], plans: Sequence[Tried]) -> dict[int, float]:
    """By position: the share of the draws in which a plan leaves fewer cases than the next."""
    column = ranked_by(rows)
    stated = plans[0].runs.remaining(column)
    cases = [
        plan.runs.remaining(column) + (stated - (plan.nothing or plans[0].runs).remaining(column))
        for plan in plans
    ]
    return {
        better: float(np.mean(cases[better] < cases[worse] * (1 - ROUNDING)))
        for better, worse in pairwise(ranked(rows))
    }


def _priced(problem: Problem, plan: Tried, averted: float) -> Row:
    """Blank for a plan that states no cost."""
    cost = staffing.cost(problem, plan.measures, plan.work)
    per_case = cost / averted if cost is not None and averted > FEWEST_AVERTED else None
    return {"cost": cost, "cost_per_case_averted": per_case}


def _notes_of(scenario: Scenario, runs: Runs) -> list[str]:
    """Those of the first draw; but that on the peak goes by the median, as the table does."""
    notes = [note for note in runs.notes if note != still_rising()]
    return [*notes, still_rising()] if _peak_day(runs) == scenario.time.days else notes


def _notes(scenario: Scenario, plans: Sequence[Tried], draws: Draws | None) -> list[str]:
    """Those of doing nothing, then what each plan adds to them."""
    common = _notes_of(scenario, plans[0].runs)
    notes = list(common)
    for plan in plans:
        added = [note for note in _notes_of(scenario, plan.runs) if note not in common]
        notes += [f"{plan.name}: {note}" for note in added]
    if any(plan.nothing for plan in plans):
        text = tr("A plan that sets a parameter is measured against doing nothing at that value.")
        notes.append(text)
    names = dict.fromkeys([*scenario.draws, *(draws.values if draws and len(draws) > 1 else ())])
    drawn = [spoken(scenario.equations, name) for name in names]
    if draws and draws.strengths:
        drawn.append(tr("each strength that has a range"))
    if drawn:
        text = tr(
            "Every plan ran under the same {n} draws, which set {names}.",
            n=len(plans[0].runs.doses),
            names=", ".join(drawn),
        )
        notes.append(text)
    return notes
