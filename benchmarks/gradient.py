"""What all of a run's derivatives cost, in runs; and the memory that a long one takes.

    python benchmarks/gradient.py

Each ratio is of the least processor times of some turns, with the mesh and the kernels at hand.
It exits 1 if a gradient on the compiled path costs more than four runs.
"""

import resource
from collections.abc import Callable
from functools import partial
from time import process_time
from typing import Any

from msirv_fenicsx import gradient, run

MOST_RUNS = 4
TURNS = 3
FOGGING = {"method": "outdoor_ulv", "start": "2024-01-08", "every": 7, "crews": 1}
COMPILED: dict[str, tuple[str, dict[str, Any]]] = {
    "msirv": ("seropedica", {}),
    "host_vector": ("seropedica-climate", {}),
    "with shelter, crews and commuting": (
        "seropedica-climate",
        {"interventions": FOGGING, "commuting": {"away": 0.3, "distance": 2}},
    ),
    "with checkpoints, on a mesh of 0.2 km": ("seropedica-climate", {"domain.mesh_size": 0.2}),
    "wolbachia": ("seropedica-climate", {"model": "wolbachia"}),
    "serotypes": ("seropedica-serotypes", {"time.days": 120}),
    "with wind": ("seropedica-climate", {"wind": [0.02, 0]}),
}
OPEN_BOUNDARY = {"boundary_conditions": {"M": {"loss": 0.1}}, "time.days": 20}
ASSEMBLED = {"with a boundary condition": ("seropedica", OPEN_BOUNDARY)}


def seconds(job: Callable[[], object]) -> float:
    began = process_time()
    job()
    return process_time() - began


def in_runs(scenario: str, overrides: dict[str, Any]) -> float:
    jobs: list[Callable[[], object]] = [
        partial(job, scenario, overrides) for job in (run, gradient)
    ]
    turns = ([seconds(job) for job in jobs] for _ in range(TURNS))
    of_run, of_gradient = zip(*turns, strict=True)
    return min(of_gradient) / min(of_run)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def main() -> int:
    """Print the peak memory as a run grows longer, and then each ratio."""
    for years in 2, 8:
        gradient("seropedica-climate", {"time.days": 365 * years})
        print(f"{years} years: {peak_megabytes():.0f} MB", flush=True)
    ratios = {}
    for name, case in (COMPILED | ASSEMBLED).items():
        ratios[name] = in_runs(*case)
        print(f"{name}: {ratios[name]:.1f} runs", flush=True)
    return int(max(ratios[name] for name in COMPILED) > MOST_RUNS)


if __name__ == "__main__":
    raise SystemExit(main())
