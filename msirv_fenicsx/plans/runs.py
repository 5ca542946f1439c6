"""A plan's whole runs under some draws, summed up."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..fitted.draws import Draws
from ..models.base import cumulative
from ..place.problem import Problem
from ..place.town import CITY
from ..scenario.schema import Scenario
from ..simulation.epidemic import INFECTED, REPORTED
from ..simulation.past import Past
from ..simulation.periods import period_edges
from ..simulation.trials import trial
from .scores import Averted
from .standing import as_of, as_of_day

BY_DRAW = "infections", "cases", "past", "by_period", "infectious", "doses", "stays"
"""The fields of `Runs` that have a row for each draw."""


class Runs(NamedTuple):
    """One plan under some draws."""

    infections: Floats
    """By draw and region."""
    cases: Floats | None
    """The reported ones, by draw and region. Only a fitted scenario has them."""
    past: Floats
    """Of the cases, or else the infections: those before the as-of day, by draw and region."""
    by_period: Floats
    """The cases, or else the infections, by draw, period and region."""
    infectious: Floats
    """The town's, by draw and day."""
    doses: Floats
    """By draw."""
    infection_density: Floats
    """Per km² at each node: the mean over the draws that ran on the mesh."""
    notes: tuple[str, ...]
    carriers: dict[str, Any]
    """How they fare in the first draw, if the model has any."""
    stays: Floats | None = None
    """In hospital, by draw and region, if the model counts them."""

    @property
    def counted(self) -> Floats:
        """The cases, or else the infections, by draw and region."""
        return self.infections if self.cases is None else self.cases

    @property
    def to_come(self) -> Floats:
        """Those from the morning of the as-of day."""
        return self.counted - self.past

    def remaining(self, column: str) -> Floats:
        """By draw: the town's count of what a column of `Averted` averts."""
        by_region = Averted(self.infections, self.cases, self.stays).columns[column]
        return by_region.sum(axis=1)

    def averted(self, nothing: "Runs") -> Averted:
        """What it spares the town, against doing nothing."""
        cases = None if self.cases is None else nothing.counted - self.cases
        stays = None if self.stays is None or nothing.stays is None else nothing.stays - self.stays
        return Averted(nothing.infections - self.infections, cases, stays)


def fitted_cases(scenario: Scenario, nothing: Runs) -> float | None:
    """How many cases its fit rests on. Where it kept no count, those that it expects stand in."""
    if not scenario.fitted:
        return None
    if scenario.fitted.cases is None and as_of(scenario):
        return float(np.median(nothing.past.sum(axis=1)).round())
    return scenario.fitted.cases


def columns_of(scenario: Scenario, draws: Draws) -> list[str]:
    """Those of totals.csv that `summarised` needs."""
    reported = [REPORTED] if "reporting" in draws.values else []
    model = scenario.equations
    severe = [cumulative(model.severe)] if model.severe else []
    return [model.infectious, INFECTED, *reported, *severe]


def run_on_mesh(
    problem: Problem, draw: Draws, interrupts: Sequence[int], past: Past | None = None
) -> Runs:
    """One draw, as `msirv run` would give it."""
    epidemic, density, _ = trial(problem, draw, interrupts, past=past)
    counts = {name: epidemic.column(name)[None] for name in columns_of(problem.scenario, draw)}
    return summarised(problem.scenario, counts, np.array([epidemic.doses_given]))._replace(
        infection_density=density,
        notes=epidemic.notes,
        carriers=epidemic.figures(CITY).get("carriers", {}),
    )


def summarised(scenario: Scenario, counts: dict[str, Floats], doses: Floats) -> Runs:
    """From columns of totals.csv, each by draw, day and region."""
    counted = counts.get(REPORTED, counts[INFECTED])
    stays = counts.get(cumulative(scenario.equations.severe))
    return Runs(
        infections=counts[INFECTED][:, -1].copy(),
        cases=counted[:, -1].copy() if REPORTED in counts else None,
        past=counted[:, as_of_day(scenario)].copy(),
        by_period=np.diff(counted[:, period_edges(scenario.time)], axis=1),
        infectious=counts[scenario.equations.infectious].sum(axis=2),
        doses=doses,
        infection_density=np.empty(0),
        notes=(),
        carriers={},
        stays=None if stays is None else stays[:, -1].copy(),
    )


def joined(parts: Sequence[Runs]) -> Runs:
    """One plan's runs under several draws, as one."""
    by_draw: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts])
        for name in BY_DRAW
        if getattr(parts[0], name) is not None
    }
    density = np.mean([part.infection_density for part in parts], axis=0)
    return parts[0]._replace(infection_density=density, **by_draw)
