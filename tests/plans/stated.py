"""Towns whose returns are stated in a formula, so that the best placing is known."""

from dataclasses import dataclass, replace

import numpy as np
from conftest import strip

from msirv_fenicsx.plans.outcomes import Outcomes, Planned
from msirv_fenicsx.plans.runs import Runs

CLEAN_UP = {"kind": "container_removal", "share": 0.5, "start": "2024-01-21"}


def in_a_row(town, people, **sections):
    """A scenario whose regions, named a, b, c and so on, lie one beside the next."""
    names = tuple(chr(ord("a") + k) for k in range(len(people)))
    mesh = strip(len(people), len(people), 0.8)
    regions = mesh.points[mesh.cells, 0].mean(axis=1).astype(int)
    return town(
        mesh=replace(mesh, cell_region=regions, regions=names),
        regions={name: {"population": n} for name, n in zip(names, people, strict=True)},
        **{"plans": {"clean-up": CLEAN_UP}} | sections,
    )


@dataclass(frozen=True, eq=False)
class Stated(Planned):
    """`formula(coverage, row)` gives the cases by region, in place of the solver."""

    formula: object = None

    def run(self, share, rows, coverages):
        return np.array([[self.formula(c, k) for c in coverages] for k in rows])

    def slopes(self, share, rows, coverage, directions=None):
        ends = np.clip(coverage + np.multiply.outer([-1e-6, 1e-6], np.eye(len(coverage))), 0, 1)
        low, high = (self.run(share, rows, end).sum(axis=2).mean(axis=0) for end in ends)
        return (high - low) / np.diag(ends[1] - ends[0])

    def outcomes(self, rows=None):
        rows = np.arange(len(self.draws)) if rows is None else np.array(rows)
        return Outcomes(self, None, rows)


def alone(planned):
    """Shares the sweeps among one rank."""
    return lambda requests: [*map(planned.worker(), requests)]


def stated(problem, formula):
    return Stated(problem, problem.scenario.plan("clean-up"), "clean-up", formula)


def runs_of(cases, past=0, **others):
    """Runs with these reported cases by draw and region, of ten times as many infections."""
    cases = np.array(cases, float)
    fields = {
        "infections": 10 * cases,
        "cases": cases,
        "past": past + 0 * cases,
        "by_period": cases[:, None],
        "infectious": cases.sum(axis=1, keepdims=True),
        "doses": np.zeros(len(cases)),
        "infection_density": np.zeros(1),
        "notes": (),
        "carriers": {},
    }
    return Runs(**fields | others)
