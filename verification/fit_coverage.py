"""Do the fit's 90% intervals hold the truth? python verification/fit_coverage.py [REPEATS]

Each repeat draws true parameters, simulates a season's reported cases from them, and fits those
as a user would, with the default priors. It exits 1 if under 80% of the intervals hold the truth.
"""

import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np
from tqdm import trange

from msirv_fenicsx import fit, run

START = date(2023, 12, 3)
TOWN = {
    "time": {"start": START, "days": 182, "step": 1},
    "domain.mesh_size": 4,
    "regions": {"town": {"population": 88_000}},
}
TRUTHS = {"capacity": (2, 5), "importation": (1e-6, 3e-5), "reporting": (0.03, 0.3)}
DISPERSION = 15


def repeat(seed: int) -> dict[str, tuple[float, float, float, float]]:
    """For each parameter: the truth, the best fit, and the ends of the interval."""
    rng = np.random.default_rng(seed)
    truth = {name: float(np.exp(rng.uniform(*np.log(ends)))) for name, ends in TRUTHS.items()}
    parameters = {name: value for name, value in truth.items() if name != "reporting"}
    totals = run("seropedica-climate", TOWN | {"parameters": parameters}).totals["all"]
    expected = truth["reporting"] * np.diff(totals["cumulative_infections"][::7])
    counts = rng.negative_binomial(DISPERSION, DISPERSION / (DISPERSION + expected))
    with tempfile.TemporaryDirectory() as folder:
        cases = Path(folder) / "cases.csv"
        rows = (f"{START + timedelta(weeks=k)},{count}\n" for k, count in enumerate(counts))
        cases.write_text("date,cases\n" + "".join(rows))
        found = fit("seropedica-climate", TOWN, cases=cases, seed=seed).summary["parameters"]
    return {
        name: (value, found[name]["best"], found[name]["lower_90"], found[name]["upper_90"])
        for name, value in truth.items()
    }


def main(repeats: int = 40) -> int:
    """Print how each parameter fares."""
    results, held = [repeat(seed) for seed in trange(repeats, leave=False)], []
    print("parameter    held the truth  median error  median upper/lower")
    for name in TRUTHS:
        truth, best, low, high = np.array([result[name] for result in results]).T
        held.append(np.mean((low <= truth) & (truth <= high)))
        error, width = np.median(np.abs(best / truth - 1)), np.median(high / low)
        print(f"{name:<12} {held[-1]:>14.0%} {error:>13.0%} {width:>19.2f}")
    return int(min(held) < 0.8)


if __name__ == "__main__":
    raise SystemExit(main(*map(int, sys.argv[1:])))
