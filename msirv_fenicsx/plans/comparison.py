"""Plans against doing nothing; for a fitted scenario, under the same draws."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from ..arrays import Floats, Nodal
from ..interruption import deferred
from ..language import tr
from ..limits import enforce
from ..parallel import Progress, spread, world
from ..scenario.interventions import Measure
from ..scenario.schema import Scenario
from ..simulation.epidemic import INFECTED
from ..simulation.setting import Setting
from ..simulation.town import CITY
from ..simulation.trials import trial, with_values


@dataclass(frozen=True)
class Comparison:
    """What `compare` found."""

    rows: list[dict[str, Any]]
    """The rows of comparison.csv: doing nothing, then each plan."""
    notes: tuple[str, ...]
    language: str


@dataclass
class PlanRuns:
    """One plan's runs: lists have an item a draw, and `infected` is their mean at each node."""

    name: str
    measures: list[Measure]
    infectious: list[Floats]
    infections: list[float]
    doses: list[float]
    infected: Nodal = 0.0


def _plans(scenario: Scenario) -> list[PlanRuns]:
    for name in scenario.draws:
        keys = name.split("_", 1) if name.startswith("initial_") else ["parameters", name]
        if scenario.overridden(*keys) and not scenario.overridden("draws"):
            message = f"the fit's draws would replace this. To fix it, add --set draws.{name}="
            raise scenario.refuse(tuple(keys), message)
    plans: list[tuple[str, list[Measure]]] = [(tr("Doing nothing"), [])]
    background = scenario.interventions
    for name, plan in scenario.plans.items():
        plans += [(f"{name}, {k}" if k else name, v) for k, v in plan.variants().items()]
    if not scenario.plans:
        if not background:
            raise scenario.refuse(("plans",), "there is nothing to compare. Add a plan.")
        plans, background = [*plans, (tr("The interventions"), background)], []
    return [PlanRuns(name, [*background, *measures], [], [], []) for name, measures in plans]


def _row(scenario: Scenario, runs: PlanRuns, nothing: PlanRuns) -> dict[str, Any]:
    """Medians over the draws, and with several draws 90% intervals. Differences are by draw."""
    averted = np.subtract(nothing.infections, runs.infections)
    doses, curves = np.subtract(runs.doses, nothing.doses), np.array(runs.infectious)
    row: dict[str, Any] = {"plan": runs.name, "infections": float(np.median(runs.infections))}
    spreads = {"averted": averted}
    if "reporting" in scenario.draws:
        spreads["cases_averted"] = averted * scenario.draws["reporting"]
    for name, values in spreads.items():
        low, row[name], high = np.quantile(values, [0.05, 0.5, 0.95]).tolist()
        if scenario.draws:
            row |= {f"{name}_lower_90": low, f"{name}_upper_90": high}
    return row | {
        "doses": float(np.median(doses)),
        "averted_per_dose": float(np.median(averted / doses)) if doses.min() >= 0.5 else None,
        "peak_date": scenario.time.on(np.median(curves.argmax(axis=1))),
        "peak_infectious": float(np.median(curves.max(axis=1))),
    }


def run_plans(setting: Setting, progress: Progress | None) -> tuple[Comparison, list[PlanRuns]]:
    """Run doing nothing and every plan under every draw, spread over the ranks."""
    scenario = setting.scenario
    draws = [
        dict(zip(scenario.draws, v, strict=True))
        for v in zip(*scenario.draws.values(), strict=True)
    ] or [{}]
    setting.check_places(scenario.measures())
    plans = _plans(scenario)
    jobs = list(product(plans, draws))
    enforce("RUNS", len(jobs), f"{scenario.path} needs {len(jobs):,} runs", "Sweep fewer values")

    def job(item: tuple[PlanRuns, dict[str, float]]) -> tuple[Any, ...]:
        planned = scenario.model_copy(update={"interventions": item[0].measures, "plans": {}})
        epidemic, infected = trial(
            setting._replace(scenario=with_values(planned, item[1])), signals
        )
        city = epidemic.totals[CITY]
        infectious = city[scenario.equations.infectious]
        return infectious, city[INFECTED][-1], epidemic.doses_given, infected, epidemic.notes

    remarks: dict[str, tuple[str, ...]] = {}
    with deferred() as signals:
        for k, (curve, infections, doses, infected, said) in enumerate(spread(world(), job, jobs)):
            runs = jobs[k][0]
            runs.infectious.append(curve)
            runs.infections.append(infections)
            runs.doses.append(doses)
            runs.infected += infected / len(draws)
            remarks.setdefault(runs.name, said)
            if progress:
                progress(k + 1, len(jobs))

    common = remarks[plans[0].name]
    notes = [
        *common,
        *(f"{k}: {n}" for k, said in remarks.items() for n in said if n not in common),
    ]
    if scenario.draws:
        text = tr(
            "Every plan ran under the same {n} draws, which set {names}.",
            n=len(draws),
            names=", ".join(scenario.draws),
        )
        notes.append(text)
    rows = [_row(scenario, runs, plans[0]) for runs in plans]
    return Comparison(rows, tuple(notes), scenario.language), plans
