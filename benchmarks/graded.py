"""Error against processor time, on uniform and on graded meshes.

    python benchmarks/graded.py [PLOT.png]

The error is that of one field on one day: the integral of its distance from the reference, over
the reference's own integral. The time is that of meshing and stepping, once the code is compiled.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
from collections.abc import Mapping, Sequence
from time import process_time
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from matplotlib.tri import LinearTriInterpolator, Triangulation

from msirv_fenicsx import Simulation
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.schema import Scenario

type Size = float | Mapping[str, float]

SAMPLES = np.random.default_rng(0).uniform(-15, 15, (2, 1_000_000))  # x and y, over Seropédica.
COMPILING = 4.0  # Km: the size of a first run, which is not timed.
ROUNDS = 2  # Each mesh runs so often, and its best time counts.


class Case(NamedTuple):
    """A scenario, what its error is taken of, and its meshes."""

    scenario: str
    plan: str | None
    field: str
    day: int
    days: int
    """The length of the run."""
    reference: Size
    uniform: Sequence[Size]
    graded: Sequence[Size]


class Run(NamedTuple):
    """A case on one mesh."""

    cells: int
    seconds: float
    values: np.ma.MaskedArray
    """The field at the SAMPLES, masked off the land."""


def graded(finest: float, coarsest: float, **more: float) -> Size:
    return {"finest": finest, "coarsest": coarsest, **more}


WAVE = Case(
    "seropedica-wave",
    plan=None,
    field="I",
    day=110,  # About the peak.
    days=240,
    reference=0.08,
    uniform=[0.5, 0.35, 0.25, 0.18],
    graded=[graded(size / 2, size, margin=3) for size in (0.7, 0.5, 0.35, 0.25)],
)
RELEASE = Case(
    "seropedica-wolbachia",
    plan="Concentrated",
    field="q",
    day=365,
    days=365,
    reference=graded(0.035, 0.3),
    uniform=[0.2, 0.14, 0.1],
    graded=[graded(size, 1) for size in (0.25, 0.2, 0.14, 0.1, 0.07)],
)


def solve(case: Case, size: Size) -> Run:
    keys: dict[str, object] = {"domain.mesh_size": size, "time.days": case.days}
    if case.plan:
        measures = load(case.scenario, Scenario).plan(case.plan)
        keys["interventions"] = [measure.model_dump(exclude_none=True) for measure in measures]
    start = process_time()
    with Simulation(case.scenario, keys) as simulation:
        (field,) = [day.field(case.field) for day in simulation if day.number == case.day]
        seconds = process_time() - start
    space = field.function_space
    x, y, _ = space.tabulate_dof_coordinates().T
    cells = space.dofmap.list
    interpolate = LinearTriInterpolator(Triangulation(x, y, cells), field.x.array)
    return Run(len(cells), seconds, interpolate(*SAMPLES))


def fastest(case: Case, sizes: Sequence[Size]) -> list[Run]:
    """The meshes take turns, so that each run makes its own and a drifting machine slows all."""
    rounds = [[solve(case, size) for size in sizes] for _ in range(ROUNDS)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]


def compare(case: Case, axes: Axes) -> None:
    """Print and plot both series, and the ratio of their times at each uniform mesh's error."""
    solve(case, COMPILING)
    sizes = [*case.uniform, *case.graded]
    runs = fastest(case, sizes)
    reference = solve(case, case.reference)
    print(f"{case.scenario}, against {reference.cells:,} triangles")
    points = []
    for size, run in zip(sizes, runs, strict=True):
        error = abs(run.values - reference.values).mean() / reference.values.mean()
        print(f"{size!s:<50} {run.cells:>7,} triangles {run.seconds:>5.1f} s, error {error:.2%}")
        points.append((run.seconds, error))
    uniform_times, uniform_errors = np.transpose(points[: len(case.uniform)])
    times, errors = np.transpose(points[len(case.uniform) :])
    for size, seconds, error in zip(case.uniform, uniform_times, uniform_errors, strict=True):
        if min(errors) <= error <= max(errors):
            equal = np.exp(np.interp(-np.log(error), -np.log(errors), np.log(times)))
            print(f"The error of {size} km takes {equal / seconds:.2f} of its time when graded.")
    axes.loglog(uniform_times, uniform_errors, "o-", label="uniform")
    axes.loglog(times, errors, "s-", label="graded")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
    axes.set_title(case.scenario)
    axes.set_xlabel("processor time, s")
    axes.set_ylabel(f"relative error of {case.field} on day {case.day}")
    axes.legend()


if __name__ == "__main__":
    figure = Figure((10, 4), layout="constrained")
    for case, axes in zip((WAVE, RELEASE), figure.subplots(1, 2), strict=True):
        compare(case, axes)
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "graded.png")
