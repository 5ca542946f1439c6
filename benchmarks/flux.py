"""What does a step with a model's own flux cost, against the textbook route for the same model?

    python benchmarks/flux.py [MESH_SIZE]

Times are the processor's. It exits 1 if the textbook's step on `msirv` is under 20 times ours.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
from collections.abc import Mapping
from dataclasses import replace
from time import process_time
from typing import Any

import textbook
from ufl import dot, grad

from msirv_fenicsx import Simulation
from msirv_fenicsx.models import MODELS, Model

SIZE = float(sys.argv[1]) if sys.argv[1:] else 0.148  # km: about 30,000 triangles.
COMPARED = 3  # Days, which the textbook route takes.
DAYS = 60
LEAST = 20
PATCH = {"formula": "300 * exp(-(x^2 + y^2) / 9)"}


def crowding(M: Any) -> Any:
    """Mosquitoes leave crowded places."""
    return -0.01 * M / 300 * grad(M)


def taxis(M: Any, S: Any) -> Any:
    """And seek the susceptible."""
    return 1e-5 * M * grad(S)


SEEKING = replace(
    MODELS["msirv"], name="seeking", flux=lambda u, p: {"M": crowding(u.M) + taxis(u.M, u.S)}
)
ALONE = Model(name="alone", fields=("M",), flux=lambda u, p: {"M": crowding(u.M)})


def seeking(u: Any, v: Any) -> Any:
    return textbook.msirv(u, v) + dot(crowding(u[0]) + taxis(u[0], u[1]), grad(v[0]))


def alone(u: Any, v: Any) -> Any:
    return dot(crowding(u[0]), grad(v[0]))


def ratio(model: Model, change: textbook.Change, keys: Mapping[str, object]) -> float:
    """Print the time of a step by both routes, and how far apart their answers are."""
    keys = {"domain.mesh_size": SIZE, "time.days": DAYS, "initial.M": PATCH, **keys}
    states = {}
    with Simulation("seropedica", keys, model=model) as simulation:
        season = simulation._totals.season
        mesh = season.schedule.town.mesh
        start = process_time()
        for day in simulation:
            if day.number in (0, COMPARED):
                states[day.number] = season.space.gather(season.integrator.state).T
        ours = (process_time() - start) / season.steps
    last, theirs = textbook.solve(mesh.points, mesh.cells, states[0], change, 2 * COMPARED)
    gap = (abs(last - states[COMPARED]).max(axis=1) / (last.max(axis=1) + 1e-30)).max()
    print(
        f"{len(model.fields)} field(s) on {len(mesh.cells):,} triangles: {1000 * ours:.1f} ms, and "
        f"{1000 * theirs:.0f} ms by the textbook; ratio {theirs / ours:.1f}, {gap:.0e} apart"
    )
    return float(theirs / ours)


if __name__ == "__main__":
    ratio(ALONE, alone, {"parameters": {}, "interventions": [], "initial.I": None})
    raise SystemExit(int(ratio(SEEKING, seeking, {}) < LEAST))
