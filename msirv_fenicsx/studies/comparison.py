"""Plans against doing nothing; for a fitted scenario, under the same draws."""

from contextlib import nullcontext
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ..geometry.triangulation import Floats
from ..interruption import deferred
from ..language import speaking, tr
from ..limits import enforce
from ..parallel import held_by_root, on_root, spread, world
from ..results.folder import OutputFolder
from ..results.outcome import INFECTIONS
from ..runner import Progress, prepare
from ..scenario.document import Overrides
from ..scenario.interventions import Measure
from ..scenario.schedule import check_places
from ..scenario.schema import Scenario
from ..scenario.town import CITY
from .trials import trial, with_values


@dataclass(frozen=True)
class Comparison:
    """What `compare` found."""

    rows: list[dict[str, Any]]
    """The rows of comparison.csv: doing nothing, then each plan."""
    notes: tuple[str, ...]
    language: str


@dataclass
class Course:
    """One plan's runs: lists have an item a draw, and `infected` is their mean at each node."""

    name: str
    measures: list[Measure]
    infectious: list[Floats]
    infections: list[float]
    doses: list[float]
    infected: Any = 0.0


def _courses(scenario: Scenario) -> list[Course]:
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
    return [Course(name, [*background, *measures], [], [], []) for name, measures in plans]


def _row(scenario: Scenario, course: Course, nothing: Course) -> dict[str, Any]:
    """Medians over the draws, and with several draws 90% intervals. Differences are by draw."""
    averted = np.subtract(nothing.infections, course.infections)
    doses, curves = np.subtract(course.doses, nothing.doses), np.array(course.infectious)
    row: dict[str, Any] = {"plan": course.name, "infections": float(np.median(course.infections))}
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


def compare(
    scenario: str | Path,
    overrides: Overrides = (),
    out: str | Path | None = None,
    *,
    progress: Progress | None = None,
) -> Comparison:
    """Run a scenario's plans against doing nothing. Files are written only if `out` is given."""
    comm, (loaded, town, weather) = world(), prepare(scenario, overrides)
    folder = OutputFolder(Path(out), "compare", ["comparison.csv", "report.html"]) if out else None
    draws = [
        dict(zip(loaded.draws, v, strict=True)) for v in zip(*loaded.draws.values(), strict=True)
    ] or [{}]
    with speaking(loaded.language), held_by_root(comm, folder or nullcontext()):
        courses = _courses(loaded)
        jobs = list(product(courses, draws))
        enforce("RUNS", len(jobs), f"{loaded.path} needs {len(jobs):,} runs", "Sweep fewer values")
        check_places(loaded, town)

        def job(item: tuple[Course, dict[str, float]]) -> tuple[Any, ...]:
            planned = loaded.model_copy(update={"interventions": item[0].measures, "plans": {}})
            outcome, infected = trial(with_values(planned, item[1]), town, weather, signals)
            city = outcome.totals[CITY]
            return city["I"], city[INFECTIONS][-1], outcome.doses_given, infected, outcome.notes

        remarks: dict[str, tuple[str, ...]] = {}
        with deferred() as signals:
            for k, (curve, infections, doses, infected, said) in enumerate(spread(comm, job, jobs)):
                course = jobs[k][0]
                course.infectious.append(curve)
                course.infections.append(infections)
                course.doses.append(doses)
                course.infected += infected / len(draws)
                remarks.setdefault(course.name, said)
                if progress:
                    progress(k + 1, len(jobs))

        common = remarks[courses[0].name]
        notes = [
            *common,
            *(f"{k}: {n}" for k, said in remarks.items() for n in said if n not in common),
        ]
        if loaded.draws:
            text = tr(
                "Every plan ran under the same {n} draws, which set {names}.",
                n=len(draws),
                names=", ".join(loaded.draws),
            )
            notes.append(text)
        rows = [_row(loaded, course, courses[0]) for course in courses]
        result = Comparison(rows, tuple(notes), loaded.language)
        if folder:
            from .comparison_report import write

            on_root(comm, lambda: write(folder.stage, loaded, town, courses, result))
    return result
