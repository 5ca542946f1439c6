"""What a finished run found."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np

from ..arrays import Floats
from ..models.base import INFECTIONS, Serotype, cumulative
from ..place.town import CITY, Town
from ..scenario.schema import Scenario
from ..version import __version__
from .carriers import carrier_figures

CASES = "cases"
"""The tally of reported cases, which a fitted scenario has."""
INFECTED = cumulative(INFECTIONS)
REPORTED = cumulative(CASES)
ABSENT = 1e-6  # People: a serotype that never has so many infectious is not in a region.


def by_name(town: Town, columns: Sequence[str], counts: Floats) -> dict[str, dict[str, Any]]:
    """Heads whose last axes are region and column, by their names. The whole city comes last."""
    tables = np.concatenate([counts, counts.sum(axis=-2, keepdims=True)], axis=-2)
    return {
        region: {name: tables[..., r, c][()] for c, name in enumerate(columns)}
        for r, region in enumerate((*town.mesh.regions, CITY))
    }


@dataclass(frozen=True, eq=False)
class Epidemic:
    """`counts` is by day, region and column; the `columns` are fields, tallies and groups."""

    scenario: Scenario
    town: Town
    columns: tuple[str, ...]
    counts: Floats
    doses_given: float
    doses_unused: float
    notes: tuple[str, ...]
    path: str = "compiled"
    """How the solver took its steps: see `Stepper.path`."""

    @cached_property
    def totals(self) -> dict[str, dict[str, Floats]]:
        """A value a day, by region and column."""
        return by_name(self.town, self.columns, self.counts)

    def column(self, name: str) -> Floats:
        """One column, by day and region."""
        return self.counts[:, :, self.columns.index(name)]

    def residents(self, region: str) -> Floats:
        """A region's people on each day."""
        return np.sum(
            [self.totals[region][name] for name in self.scenario.equations.people], axis=0
        )

    def figures(self, region: str) -> dict[str, Any]:
        """A region's key numbers."""
        model = self.scenario.equations
        columns = self.totals[region]
        if not model.people:
            return {"final": {name: float(heads[-1]) for name, heads in columns.items()}}
        population = float(self.residents(region)[0])
        infectious = columns[model.infectious]
        day = int(infectious.argmax())
        infections = float(columns[INFECTED][-1])
        figures: dict[str, Any] = {
            "population": population,
            "infections": infections,
            "attack_rate": infections / population if population > 1e-9 else None,
            "peak": {
                "day": day,
                "date": self.scenario.time.on(day).isoformat(),
                "infectious": float(infectious[day]),
            },
        }
        if model.invasion:
            figures["carriers"] = carrier_figures(self.scenario, columns)
        if model.severe:
            figures["hospital_stays"] = float(columns[cumulative(model.severe)][-1])
        if model.serotypes:
            figures["serotypes"] = {
                serotype.title: self._serotype_figures(serotype, columns)
                for serotype in model.serotypes.values()
            }
        return figures

    def _serotype_figures(self, serotype: Serotype, columns: dict[str, Floats]) -> dict[str, Any]:
        infectious = columns[serotype.infectious]
        peak = self.scenario.time.on(int(infectious.argmax()))
        return {
            "first_infections": float(columns[cumulative(serotype.first)][-1]),
            "second_infections": float(columns[cumulative(serotype.second)][-1]),
            "peak": peak.isoformat() if infectious.max() > ABSENT else None,
        }

    def _of_people(self) -> dict[str, float]:
        shares_left = self.residents(CITY) / self.town.people.sum()
        return {
            "doses_given": self.doses_given,
            "doses_unused": self.doses_unused,
            "conservation_error": float(np.abs(shares_left - 1).max()),
        }

    def summary(self, ranks: int, timings: dict[str, float]) -> dict[str, Any]:
        """The key numbers, and what they came from."""
        mesh = self.town.mesh
        versions = {
            name: import_module(name).__version__ for name in ("dolfinx", "petsc4py", "numpy")
        }
        return {
            **self.figures(CITY),
            **(self._of_people() if self.scenario.equations.people else {}),
            "regions": {
                name: {"area_km2": area, **self.figures(name)}
                for name, area in zip(mesh.regions, mesh.region_areas.tolist(), strict=True)
            },
            "mesh": {
                "nodes": len(mesh.points),
                "cells": len(mesh.elements),
                "area_km2": float(mesh.areas.sum()),
                "origin": mesh.origin,
            },
            "path": self.path,
            "notes": list(self.notes),
            "scenario": self.scenario.resolved(),
            "versions": {
                "msirv-fenicsx": __version__,
                "python": platform.python_version(),
                **versions,
            },
            "ranks": ranks,
            "timings": timings,
        }
