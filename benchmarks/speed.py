"""Time a step against two tuned peers and the textbook route, on one core, and compare the answers.

    python benchmarks/speed.py [PYTHON_WITH_THE_PEERS]

The peers, ngsolve and scikit-fem, are no dependencies of the product. One that is missing is
skipped. Each route runs three times in turn, and its best time counts.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Mapping
from math import ceil
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from msirv_fenicsx import Simulation
from msirv_fenicsx.models.aedes import traits
from msirv_fenicsx.models.base import Names
from msirv_fenicsx.solver.tuned import Tuned

SIZE = 0.148  # km: about 30,000 triangles
SEASON = 244  # Steps of `seropedica`.
PEERS = "peer_skfem", "peer_ngsolve"
OUTBREAK = {
    "model": "host_vector",
    "time.days": 40,
    "regions": {"town": {"density": 1000}},
    "weather": {"temperature": 28},
    "parameters": {},
    "initial": {},
    "interventions": [],
    "outbreaks": [{"near": [-43.68, -22.76], "people": 200, "radius": 1}],
}


class Run(NamedTuple):
    """Some steps. The seconds include the daily totals."""

    mesh: Any
    state: Any
    seconds: float
    held: int
    """The bytes of the arrays that every step goes through."""


class Answer(NamedTuple):
    """What another route's script found."""

    state: Any
    steps: int
    seconds: float


def ours(steps: int, overrides: Mapping[str, object] = {}) -> Run:
    with Simulation("seropedica", {"domain.mesh_size": SIZE, **overrides}) as simulation:
        season = simulation._totals.season
        start = perf_counter()
        while season.steps < steps:
            next(simulation)
        seconds = perf_counter() - start
        integrator = season.integrator
        state = season.space.gather(integrator.state)
        held = 0
        if isinstance(path := integrator.stepper, Tuned):
            moves = path.stencil.neighbour, path.operators.inflow, path.operators.outflow
            residuals = 3 * sum(x.nbytes for x in (*moves, state, path.base, state))
            factors = path.arrays["factors"]
            correction = factors, factors, path.operators.rough_inflow, state, state
            held = residuals + sum(
                x.nbytes for x in (*correction, *[integrator.predictor.rows] * 2)
            )
        return Run(season.schedule.town.mesh, state, seconds, held)


def theirs(python: str, name: str, start: Run, step: float = 0.5) -> Answer | None:
    """Run the script `name` from our starting state; None if it fails."""
    warm = traits(Names(temperature=28.0))
    rates = [warm[k] for k in ("a", "b", "c", "EFD", "PDR", "MDR", "aquatic_exit", "ageing")]
    with tempfile.TemporaryDirectory() as folder:
        problem = Path(folder, "problem.npz")
        answer = Path(folder, "answer.npz")
        np.savez(
            problem,
            points=start.mesh.points,
            cells=start.mesh.cells,
            state=start.state,
            traits=rates,
        )
        if subprocess.run(
            [python, Path(__file__).with_name(f"{name}.py"), problem, answer, str(step)]
        ).returncode:
            print(f"{name} did not run, and is skipped")
            return None
        with np.load(answer) as file:
            return Answer(file["state"], int(file["steps"]), float(file["seconds"]))


def gap(state: Any, reference: Any) -> float:
    """The largest difference, as a share of its field's largest value."""
    return float(
        np.nan_to_num(abs(state - reference) / (reference.max(axis=0) + 1e-30), nan=np.inf).max()
    )


def the_papers_season(peers: str) -> None:
    routes = {**dict.fromkeys(PEERS, peers), "textbook": sys.executable}
    start = ours(0)
    times: dict[str, list[float]] = defaultdict(list)
    gaps: dict[str, str] = defaultdict(str)
    for _ in range(3):
        times["msirv, lumped"].append(ours(SEASON).seconds / SEASON)
        for name, python in routes.items():
            if done := theirs(python, name, start):
                times[name].append(done.seconds / done.steps)
                gaps[name] = f"{gap(done.state, ours(done.steps).state):.0e}"
        galerkin = ours(SEASON, {"solver.scheme": "galerkin"})
        times["msirv, galerkin"].append(galerkin.seconds / SEASON)
    print(
        f"{len(start.mesh.cells):,} triangles\nroute             ms a step  over ours  difference"
    )
    for name, seconds in times.items():
        ratio = min(seconds) / min(times["msirv, lumped"])
        print(f"{name:<16} {min(seconds) * 1e3:>10.2f} {ratio:>10.1f} {gaps[name]:>11}")


def the_outbreak(peers: str) -> None:
    """Each peer takes the longest step at which its error is no more than ours."""
    start = ours(0, OUTBREAK)
    exact = ours(1280, OUTBREAK | {"time.step": 1 / 32}).state
    runs = [ours(80, OUTBREAK) for _ in range(3)]
    error = gap(runs[0].state, exact)
    seconds = min(run.seconds for run in runs)
    print(f"host_vector: error {error:.1e} in {seconds:.2f} s")
    for name in PEERS:
        if short := theirs(peers, name, start, 0.125):  # The error grows as the step's square.
            step = 40 / ceil(320 * (gap(short.state, exact) / error) ** 0.5)
            answers = [theirs(peers, name, start, step) for _ in range(3)]
            best = min(filter(None, answers), key=lambda answer: answer.seconds)
            print(
                f"{name}, step {step:.2f}: error {gap(best.state, exact):.1e}, "
                f"{best.seconds / seconds:.1f} times as long"
            )


def bandwidth() -> None:
    """On a mesh too large for the cache, against a copy of 400 MB."""
    source = np.ones(50_000_000)
    copy = np.zeros(50_000_000)
    seconds = []
    for _ in range(5):
        start = perf_counter()
        np.copyto(copy, source)
        seconds.append(perf_counter() - start)
    run = ours(SEASON, {"domain.mesh_size": SIZE / 10**0.5})
    machine = 2 * source.nbytes / min(seconds)
    moved = SEASON * run.held / run.seconds
    print(
        f"A step moves at least {moved / 1e9:.1f} GB/s: {moved / machine:.0%} of a copy's "
        f"{machine / 1e9:.1f}"
    )


if __name__ == "__main__":
    python = sys.argv[1] if len(sys.argv) > 1 else sys.executable
    the_papers_season(python)
    the_outbreak(python)
    bandwidth()
