"""Time a step against the textbook route and two peers, on one core, and compare the answers.

    python benchmarks/speed.py [PYTHON_WITH_THE_PEERS]

The peers, ngsolve and scikit-fem, are no dependencies of the product. One that is missing is
skipped. Each route runs three times in turn, and its best time counts.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from msirv_fenicsx import Simulation

SIZE = 0.148  # km: about 30,000 triangles


def ours(steps: int) -> tuple[Any, Any, float]:
    """The mesh, the state after some steps, and the seconds that they took, totals included."""
    with Simulation("seropedica", {"domain.mesh_size": SIZE}) as simulation:
        season, start = simulation._totals.season, perf_counter()
        while season.steps < steps:
            next(simulation)
        seconds = perf_counter() - start
        return season.schedule.town.mesh, season.space.gather(season.integrator.state), seconds


def main(peers: str = sys.executable) -> None:
    """Print each route's time, its ratio to ours, and how far its answer is from ours."""
    routes = {"textbook": sys.executable, "peer_skfem": peers, "peer_ngsolve": peers}
    mesh, state, _ = ours(0)
    times: dict[str, list[float]] = {"msirv": []}
    gaps = {"msirv": 0.0}
    with tempfile.TemporaryDirectory() as folder:
        problem, answer = Path(folder, "problem.npz"), Path(folder, "answer.npz")
        np.savez(problem, points=mesh.points, cells=mesh.cells, state=state)
        for name, python in [*routes.items()] * 3:
            script = Path(__file__).with_name(f"{name}.py")
            if subprocess.run([python, script, problem, answer]).returncode:
                print(f"{name} did not run, and is skipped")
                continue
            with np.load(answer) as theirs:
                state = ours(int(theirs["steps"]))[1]
                times.setdefault(name, []).append(theirs["seconds"] / theirs["steps"])
                gaps[name] = (abs(theirs["state"] - state) / (state.max(axis=0) + 1e-30)).max()
            if name == "textbook":
                times["msirv"].append(ours(244)[2] / 244)
    print(f"{len(mesh.cells):,} triangles\nroute          ms a step  over ours  largest difference")
    for name, seconds in times.items():
        ratio = min(seconds) / min(times["msirv"])
        print(f"{name:<13} {min(seconds) * 1e3:>10.2f} {ratio:>10.1f} {gaps[name]:>19.0e}")


if __name__ == "__main__":
    main(*sys.argv[1:])
