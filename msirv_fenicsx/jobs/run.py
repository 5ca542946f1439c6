"""`run`: a whole scenario, from its files to its report."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from time import perf_counter

import numpy as np

from ..adjoint.result import Gradient
from ..language import speaking, tr
from ..models import Model
from ..models.base import INFECTIONS
from ..report.finished import Finished, Saved
from ..runtime.interruption import Interrupted, deferred
from ..runtime.parallel import Progress, on_root, world
from ..runtime.standby import Standby
from ..scenario.document import Given, Overrides
from ..simulation.dispatch import Work
from ..simulation.reported import notified
from ..simulation.season import under_way
from ..simulation.stepping import Simulation
from ..simulation.threshold import threshold_days
from ..store import fields
from ..store.checkpoint import as_begun
from ..store.folder import FORMAT, write_json
from ..store.recorder import Recorder, ThresholdRecord
from ..store.rounds import write_rounds
from ..store.shared import folder_for
from .result import Result

FILES = ("totals.csv", "summary.json", "report.html", fields.INDEX)
LARGE = 100_000  # Cells. A larger run's report is not worth the memory of other processes.


def run(
    scenario: Given,
    overrides: Overrides = (),
    out: str | Path | None = None,
    *,
    model: Model | None = None,
    resume: bool = False,
    plan: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Simulate a scenario.

    Args:
        scenario: Its path, its bundled name, or a mapping of its keys.
        overrides: Dotted keys, as a mapping or as "KEY=VALUE" texts.
        out: The folder for totals, fields and the report. With None, nothing is written.
        model: A model of your own, in place of the scenario's.
        resume: Go on from the checkpoint in `out`.
        plan: The name of one of its plans, to run as well as its interventions.
        progress: Called with the days done and the days in all.

    Example:
        run("seropedica", {"time.days": 60}).totals["all"]["I"]
    """
    comm = world()
    watch = _Stopwatch()
    with ExitStack() as stack:
        writers = stack.enter_context(Standby([] if out is None else [_load_report, _load_figures]))
        simulation = Simulation(scenario, overrides, model=model)
        problem = simulation._problem.with_plan(plan)
        problem = simulation._problem = problem._replace(
            scenario=problem.scenario.awaiting_measures(False)
        )
        if len(problem.town.mesh.cells) > LARGE:
            writers.dismiss()
        watch.lap("mesh")

        stack.enter_context(speaking(problem.scenario.language))
        folder = stack.enter_context(folder_for(out, "run", FILES, resume))
        if folder and resume:
            problem = simulation._problem = as_begun(folder.stage, problem)
        problem = stack.enter_context(simulation)._problem
        recorder = Recorder(folder.stage, problem, simulation._totals) if folder else None
        threshold = _first_threshold(simulation, recorder)
        gradient = _gradient(simulation) if recorder else None
        if recorder and resume:
            recorder.resume()
        watch.lap("setup")

        _step_to_the_end(simulation, recorder, progress)
        watch.lap("stepping")

        plans_note = tr(
            "The scenario's plans are left out: `msirv compare` runs them, and --plan one."
        )
        notes = [plans_note] if problem.scenario.plans else []
        epidemic = simulation._totals.epidemic([*simulation._thresholds.notes, *notes])
        cases = on_root(comm, lambda: notified(problem, epidemic))
        if recorder:
            days = problem.scenario.time.days
            work = [Work.of(each, days) for each in recorder.season.schedule.fieldwork]
            name = plan or tr("The interventions")
            on_root(comm, lambda: write_rounds(recorder.stage, problem, {name: work}))
            saved = Saved(recorder.stage, recorder.names, recorder.days)
            finished = Finished(
                saved,
                epidemic,
                problem.climate,
                recorder.reproduction,
                cases,
                work,
                threshold,
                gradient,
            )
            on_root(comm, lambda: recorder.finish(epidemic))
            on_root(comm, lambda: writers.do(finished))
        watch.lap("report")

        figures = on_root(comm, lambda: epidemic.summary(comm.size, watch.timings()))
        summary = {"format": FORMAT, **figures}
        summary["threshold"] = threshold and float(threshold.values[0])
        if cases:
            summary |= cases.summary()
        if folder:
            on_root(comm, lambda: write_json(folder.stage / "summary.json", summary))
    kept = Saved(Path(out).resolve(), recorder.names, recorder.days) if out and recorder else None
    return Result(epidemic.totals, summary, kept)


def _gradient(simulation: Simulation) -> Gradient | None:
    """Of the infections, in a run of its own, if the scenario asks for it."""
    problem = simulation._problem
    scenario = problem.scenario
    if not scenario.output.sensitivity:
        return None
    if not (scenario.equations.people and scenario.equations.adults):
        why = "this needs a model with people and mosquitoes. `gradient` takes any other."
        raise scenario.refuse(("output", "sensitivity"), why)
    from ..adjoint.derivatives import gradient_of

    season = simulation._totals.season
    with under_way(problem._replace(town=season.schedule.town), season.space) as again:
        return gradient_of(problem, again, INFECTIONS)


def _threshold_days(simulation: Simulation) -> list[int]:
    return threshold_days(simulation._problem.scenario, simulation._space.node_count)


def _first_threshold(simulation: Simulation, recorder: Recorder | None) -> ThresholdRecord | None:
    """That of day 0, with room for the later ones that a recorder keeps."""
    if not _threshold_days(simulation):
        return None
    if not (first := simulation._thresholds.noted(simulation._totals.season.snapshot)):
        return None
    values = recorder.thresholds if recorder else np.empty(1)
    values[0] = first.value
    return ThresholdRecord(values, simulation._space.gather(first.shape))


class _Stopwatch:
    """The seconds that each phase of a run takes."""

    def __init__(self) -> None:
        self.last = perf_counter()
        self.laps: dict[str, float] = {}

    def lap(self, phase: str) -> None:
        now = perf_counter()
        self.laps[phase] = now - self.last
        self.last = now

    def timings(self) -> dict[str, float]:
        return self.laps | {"total": sum(self.laps.values())}


def _step_to_the_end(
    simulation: Simulation, recorder: Recorder | None, progress: Progress | None
) -> None:
    """After Ctrl-C or SIGTERM on any rank, all stop on the next morning."""
    comm = world()
    later_days = _threshold_days(simulation)[1:]
    with deferred() as interrupts:
        for day in simulation:
            if recorder:
                if day.number in later_days:
                    found = simulation._thresholds.noted(day._snapshot)
                    recorder.thresholds[day.number] = found.value if found else np.nan
                recorder.record(bool(interrupts))
            elif comm.allreduce(len(interrupts)):
                raise Interrupted("Interrupted.")
            if progress and day.number:
                progress(day.number, simulation._problem.scenario.time.days)


def _load_report() -> Callable[[Finished], None]:
    """Matplotlib is slow to load, and only the writers need it."""
    from ..report.run import write_report

    return write_report


def _load_figures() -> Callable[[Finished], None]:
    from ..report.run_charts import draw_totals

    return draw_totals
