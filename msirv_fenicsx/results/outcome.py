"""What a finished run found, and its two data files."""

import json
import platform
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from ..geometry.triangulation import Floats
from ..scenario.schema import Scenario
from ..scenario.town import CITY, Town
from .folder import FORMAT, write_csv

INFECTIONS = "cumulative_infections"


@dataclass(frozen=True, eq=False)
class Outcome:
    """`heads` is by day, region and column; the columns are the fields, then infections."""

    scenario: Scenario
    town: Town
    heads: Floats
    doses_given: float
    doses_unused: float
    notes: tuple[str, ...]

    @cached_property
    def totals(self) -> dict[str, dict[str, Floats]]:
        """A value a day, by region and column. The whole city comes last."""
        columns = (*self.scenario.equations.fields, INFECTIONS)
        tables = [*self.heads.transpose(1, 2, 0), self.heads.sum(axis=1).T]
        return {
            region: dict(zip(columns, table, strict=True))
            for region, table in zip((*self.town.mesh.regions, CITY), tables, strict=True)
        }

    def residents(self, region: str) -> Floats:
        """A region's people on each day."""
        return np.sum(
            [self.totals[region][name] for name in self.scenario.equations.people], axis=0
        )

    def figures(self, region: str) -> dict[str, Any]:
        """A region's key numbers."""
        columns, population = self.totals[region], float(self.residents(region)[0])
        day, infections = int(columns["I"].argmax()), float(columns[INFECTIONS][-1])
        return {
            "population": population,
            "infections": infections,
            "attack_rate": infections / population if population > 1e-9 else None,
            "peak": {
                "day": day,
                "date": self.scenario.time.on(day).isoformat(),
                "infectious": float(columns["I"][day]),
            },
        }

    def summary(self, ranks: int, timings: dict[str, float]) -> dict[str, Any]:
        """The content of summary.json."""
        mesh, residents = self.town.mesh, self.residents(CITY)
        versions = {
            name: import_module(name).__version__ for name in ("dolfinx", "petsc4py", "numpy")
        }
        return {
            "format": FORMAT,
            **self.figures(CITY),
            "doses_given": self.doses_given,
            "doses_unused": self.doses_unused,
            "conservation_error": float(np.abs(residents / self.town.people.sum() - 1).max()),
            "regions": {
                name: {"area_km2": area, **self.figures(name)}
                for name, area in zip(mesh.regions, mesh.region_areas.tolist(), strict=True)
            },
            "mesh": {
                "nodes": len(mesh.points),
                "cells": len(mesh.cells),
                "area_km2": float(mesh.areas.sum()),
                "origin": mesh.origin,
            },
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

    def write_totals(self, path: Path) -> None:
        """Save a row for each day and region."""
        rows = (
            [day, self.scenario.time.on(day), region, *(float(c[day]) for c in columns.values())]
            for day in range(len(self.heads))
            for region, columns in self.totals.items()
        )
        write_csv(path, ["day", "date", "region", *self.totals[CITY]], rows)


def write_json(path: Path, data: dict[str, Any]) -> None:
    """Save a summary."""
    path.write_text(json.dumps(data, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
