"""The files of a run: fields and checkpoints as it goes, and totals at its end."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..models.base import Model
from ..place.problem import Problem
from ..runtime.interruption import Interrupted
from ..runtime.parallel import on_root
from ..simulation.epidemic import INFECTED, REPORTED, Epidemic
from ..simulation.season import LocalR0
from ..simulation.totals import RegionalTotals
from ..solver.space import Space
from . import fields
from .checkpoint import START_OVER, Checkpoint, restore, state_of
from .folder import write_csv

USUAL_INTERVAL = 10  # Seconds between checkpoints. A shorter one is taken at the user's word.
MOST_SPENT = 0.02  # The share of a run's time that checkpoints may take otherwise.


def main_fields(model: Model, names: Sequence[str]) -> list[str]:
    """Those of a run's quantities that are saved by default, and that its map offers."""
    if not model.stored:
        parts = set(model.fields) - set(model.whole.fields)
        return [name for name in names if name not in parts]
    return [name for name in (*model.stored, INFECTED, REPORTED) if name in names]


class ThresholdRecord(NamedTuple):
    """The reproduction number with movement, through a run."""

    values: Floats
    """By day, with NaN where it was not found."""
    shape: Floats
    """Its eigenfunction on day 0, at every node."""

    @property
    def days(self) -> list[int]:
        """Those on which it was found."""
        return np.flatnonzero(np.isfinite(self.values)).tolist()


class Recorder:
    """Saves a run into a folder's stage. Every rank calls it, and the first one writes."""

    def __init__(self, stage: Path, problem: Problem, totals: RegionalTotals) -> None:
        scenario = problem.scenario
        self.stage = stage
        self.totals = totals
        self.season = totals.season
        assert isinstance(self.season.space, Space)
        self.space = self.season.space
        self.comm = self.season.space.comm
        self.checkpoint = Checkpoint(stage, problem)
        self.interval = scenario.output.checkpoint
        self.last = perf_counter()
        self.names = list(self.season.quantities(self.season.snapshot))
        if scenario.output.fields != "all":
            self.names = main_fields(scenario.equations, self.names)
        size = len(self.names) * self.space.node_count
        self.days = fields.saved_days(scenario.time.days, scenario.output.every, size)
        self.reproduction = np.full((scenario.time.days + 1, len(LocalR0._fields)), np.nan)
        """A row a day, of `LocalR0`."""
        self.thresholds = np.full(scenario.time.days + 1, np.nan)

    def resume(self) -> None:
        """Go on from the checkpoint, if there is one."""
        if saved := self.checkpoint.read_in_parts(self.space):
            restore(self.totals, saved)
            self.reproduction[:, 0] = saved["reproduction"]
            self.reproduction[:, 1:] = saved.get("local_reproduction", np.nan)  # Not in older ones.
            self.thresholds[1:] = saved.get("thresholds", np.nan)
            past = [day for day in self.days if day <= self.season.today]
            nodes = self.space.node_count
            on_root(self.comm, lambda: fields.check_days(self.stage, past, nodes, START_OVER))

    def record(self, signalled: bool) -> None:
        """Save this morning, and a checkpoint if one is due. After a signal, save one and stop."""
        day = self.season.today
        if (numbers := self.season.local_r0()) is not None:
            self.reproduction[day] = numbers
        if day in self.days:
            columns = self.season.quantities(self.season.snapshot)
            values = self.space.gather(np.column_stack([columns[name] for name in self.names]))
            on_root(self.comm, partial(fields.write_day, self.stage, day, values))
        due = perf_counter() - self.last >= self.interval
        stop, save = self.space.largest(np.array([signalled, signalled or due], float))
        if save:
            self._save_checkpoint()
        if stop:
            time = self.season.time
            raise Interrupted(f"Interrupted on day {time:g}. Add --resume to go on from there.")

    def _save_checkpoint(self) -> None:
        """If that is slow, the next one waits longer."""
        began = perf_counter()
        saved = state_of(self.totals)
        saved["reproduction"] = self.reproduction[:, 0]
        saved["local_reproduction"] = self.reproduction[:, 1:]
        saved["thresholds"] = self.thresholds[1:]
        on_root(self.comm, lambda: self.checkpoint.write(saved))
        self.last = perf_counter()
        if self.interval >= USUAL_INTERVAL:
            self.interval = max(self.interval, (self.last - began) / MOST_SPENT)

    def finish(self, epidemic: Epidemic) -> None:
        """On the first rank: save the fields' index, and a row for each day and region."""
        fields.write_index(self.stage, epidemic.town.mesh, self.names, self.days)
        time = epidemic.scenario.time
        rows = (
            [day, time.on(day), region, *(float(heads[day]) for heads in columns.values())]
            for day in range(len(epidemic.counts))
            for region, columns in epidemic.totals.items()
        )
        write_csv(self.stage / "totals.csv", ["day", "date", "region", *epidemic.columns], rows)
