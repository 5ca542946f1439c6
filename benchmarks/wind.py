"""What does a wind add to a step?

    python benchmarks/wind.py [MESH_SIZE]

Runs with no wind and with some take turns. Times are the processor's. It exits 1 if a ratio is
above 2.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
from contextlib import ExitStack
from datetime import date, timedelta
from math import cos, sin

from turns import seconds_a_step

from msirv_fenicsx import Simulation

SIZE = float(sys.argv[1]) if sys.argv[1:] else 0.148  # km: about 30,000 triangles.
DAYS = 120
MOST = 2
WEEKLY = {
    date(2023, 12, 1) + timedelta(day): [0.05 * cos(day), 0.05 * sin(day)]
    for day in range(0, DAYS, 7)
}
WINDS = {"0.005": [0.004, 0.003], "0.05": [0.04, 0.03], "0.2": [0.16, 0.12], "turning": WEEKLY}
"""By their speed in km a day."""


def worst_ratio(scenario: str) -> float:
    keys = {"domain.mesh_size": SIZE, "time.days": DAYS, "time.step": 0.5}
    with ExitStack() as stack:
        runs = [Simulation(scenario, {**keys, "wind": wind}) for wind in (None, *WINDS.values())]
        still, *blown = seconds_a_step([stack.enter_context(run) for run in runs])
    ratios = ", ".join(
        f"{name}: {each / still:.2f}" for name, each in zip(WINDS, blown, strict=True)
    )
    print(f"{scenario}: {1000 * still:.2f} ms in still air; over that, {ratios}")
    return max(blown) / still


if __name__ == "__main__":
    scenarios = "seropedica", "seropedica-climate", "seropedica-wolbachia", "seropedica-serotypes"
    raise SystemExit(int(max(map(worst_ratio, scenarios)) > MOST))
