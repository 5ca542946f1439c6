"""A whole run: scenario, mesh, steps, files."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from .geometry.triangulation import Floats
from .interruption import Interrupted, deferred
from .language import speaking, tr
from .parallel import held_by_root, on_root, world
from .results import fields
from .results.checkpoint import Checkpoint
from .results.folder import OutputFolder
from .results.outcome import INFECTIONS, Outcome, write_json
from .scenario.document import Overrides, load
from .scenario.schema import Scenario
from .scenario.town import Town, build_town
from .scenario.weather import Climate, climate
from .simulation import Day, Simulation, simulating

Progress = Callable[[int, int], object]
"""Called with the work done and the work in all."""

FILES = ("totals.csv", "summary.json", "report.html", fields.INDEX)


@dataclass(frozen=True)
class Result:
    """A finished run."""

    totals: dict[str, dict[str, Floats]]
    """Heads on each day, as in `totals["all"]["I"]`."""
    summary: dict[str, Any]
    """The content of summary.json."""


def prepare(source: str | Path, overrides: Overrides) -> tuple[Scenario, Town, Climate | None]:
    """Load and check a scenario, read its files and mesh its town, for every rank."""
    comm = world()
    scenario = load(source, Scenario, overrides)
    scenario.check_size()
    with speaking(scenario.language):
        weather = on_root(comm, lambda: climate(scenario))
        return scenario, on_root(comm, lambda: build_town(scenario)), weather


def run(
    scenario: str | Path,
    overrides: Overrides = (),
    out: str | Path | None = None,
    *,
    resume: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Simulate a scenario, given by its path or its bundled name.

    `overrides` are dotted keys, as a mapping or as "KEY=VALUE" texts. Files are written only if
    `out` names a folder; `resume` goes on from its checkpoint.
    """
    comm, marks = world(), [perf_counter()]
    loaded, town, weather = prepare(scenario, overrides)
    marks.append(perf_counter())
    folder = OutputFolder(Path(out), "run", FILES, resume) if out else None
    with (
        speaking(loaded.language),
        simulating(loaded, town, weather, comm) as simulation,
        held_by_root(comm, folder or nullcontext()),
    ):
        recorder = _Recorder(simulation, folder.stage, weather) if folder else None
        if recorder and resume:
            recorder.resume()
        marks.append(perf_counter())
        with deferred() as signals:
            while not simulation.finished:
                days = simulation.advance()
                if recorder:
                    recorder.record(days, bool(signals))
                elif simulation.space.largest(np.array([len(signals)], float))[0]:
                    raise Interrupted("Interrupted.")
                if progress and days:
                    progress(days[-1].number, loaded.time.days)
        marks.append(perf_counter())

        notes = [tr("The scenario's plans are left out: `msirv compare` runs them.")] * bool(
            loaded.plans
        )
        outcome = simulation.outcome(notes)
        if recorder:
            on_root(comm, lambda: recorder.finish(outcome))
        marks.append(perf_counter())
        phases = "mesh", "setup", "stepping", "report"
        timings = dict(zip(phases, np.diff(marks).tolist(), strict=True))
        summary = outcome.summary(comm.size, timings | {"total": marks[-1] - marks[0]})
        if folder:
            on_root(comm, lambda: write_json(folder.stage / "summary.json", summary))
    return Result(outcome.totals, summary)


class _Recorder:
    """Saves a simulation's fields and checkpoints as it goes, and its report at the end."""

    def __init__(self, simulation: Simulation, stage: Path, weather: Climate | None) -> None:
        self.simulation, self.stage, self.weather = simulation, stage, weather
        self.space, self.comm = simulation.space, simulation.space.comm
        scenario, town = simulation.schedule.scenario, simulation.schedule.town
        self.checkpoint = Checkpoint(stage, scenario, town, weather)
        self.interval, self.last = scenario.output.checkpoint, perf_counter()
        p = simulation.schedule.coefficients(*simulation.schedule.times[:2])
        self.names = list(self._columns(Day(0, simulation.march.state, simulation.infected, p)))
        size = len(self.names) * len(town.mesh.points)
        self.days = fields.saved_days(scenario.time.days, scenario.output.every, size)
        self.residents = town.density[self.space.own] * self.space.areas / town.people.sum()
        self.reproduction = np.zeros(scenario.time.days + 1)

    def _columns(self, day: Day) -> dict[str, Floats]:
        own = dict(zip(self.simulation.model.fields, day.state.T, strict=True))
        return own | self.simulation.derived(day) | {INFECTIONS: day.infected}

    def resume(self) -> None:
        if saved := on_root(self.comm, self.checkpoint.read):
            self.simulation.restore(saved)
            self.reproduction = saved["reproduction"]

    def record(self, days: list[Day], signalled: bool) -> None:
        for day in days:
            columns = self._columns(day)
            if "R0" in columns:
                mean = (columns["R0"] * self.residents).sum(keepdims=True)
                self.reproduction[day.number] = self.space.total(mean)[0]
            if day.number in self.days:
                values = self.space.gather(np.column_stack(list(columns.values())))
                on_root(self.comm, partial(fields.write_day, self.stage, day.number, values))
        due = perf_counter() - self.last >= self.interval
        stop, save = self.space.largest(np.array([signalled, signalled or due], float))
        if save:
            saved = self.simulation.saved() | {"reproduction": self.reproduction}
            on_root(self.comm, lambda: self.checkpoint.write(saved))
            self.last = perf_counter()
        if stop:
            time = self.simulation.schedule.times[self.simulation.steps]
            raise Interrupted(f"Interrupted on day {time:g}. Add --resume to go on from there.")

    def finish(self, outcome: Outcome) -> None:
        from .results.report import write_report  # Matplotlib is slow to load, on every rank.

        outcome.write_totals(self.stage / "totals.csv")
        fields.write_index(self.stage, outcome.town.mesh, self.names, self.days)
        write_report(self.stage, outcome, self.names, self.days, self.weather, self.reproduction)
