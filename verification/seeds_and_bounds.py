"""How far do seeds move the 90% bounds of what a plan averts?

    python verification/seeds_and_bounds.py [FITS]

Three methods are compared in a well-mixed town: with no fit, and after a fit to its first 14 weeks.
A bound's move is its standard deviation over the seeds, as a share of the interval's width; the
worst of the six bounds is printed. `compare` itself always takes the same points of the ranges, so
only the fit's seed can move what a user sees. It exits 1 if a seed moves a bound by over a tenth.
"""

import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from msirv_fenicsx import fit, run
from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.place.problem import Problem, prepare
from msirv_fenicsx.plans.ensemble import run_all
from msirv_fenicsx.plans.uncertainty import draws_for
from msirv_fenicsx.simulation.reported import spread_of

START = date(2023, 12, 3)
WEEKS = 14
TODAY = START + timedelta(weeks=WEEKS)
ROUNDS = {"start": TODAY, "end": TODAY + timedelta(35)}
TOWN = {
    "time": {"start": START, "days": 210, "step": 1},
    "domain.mesh_size": 4,
    "regions": {"town": {"population": 300_000}},
    "mosquito_movement": "follow_people",
    "parameters": {"capacity": 4, "importation": 1e-5, "immunity": 0.3},
    "initial": {},
    "output.figures": False,
    "plans": {
        "spraying": {"method": "outdoor_ulv", "every": 7, **ROUNDS},
        "clean-up": {"method": "community_clean_up", "start": TODAY},
        "vaccine": {"method": "butantan", "doses": 60_000, "to": "everyone", **ROUNDS},
    },
}
REPORTING = 0.1
DISPERSION = 20
RANGE_SEEDS = 6
TARGET = 0.1


def averted(problem: Problem, seed: int) -> Floats:
    """By draw and plan, with that seed for the ranges."""
    plans = [plan.interventions for plan in problem.scenario.plans.values()]
    measures = [measure for plan in plans for measure in plan]
    problem = problem.ready_for(measures)
    draws = draws_for(problem, measures, seed)
    problems = [problem.changed(interventions=plan, plans={}) for plan in ([], *plans)]
    nothing, *runs = run_all(problems, draws, (), lambda *_: None)
    return np.column_stack([each.averted(nothing).totals for each in runs])


def worst_move(problem: Problem, by_seed: list[Floats]) -> float:
    """Of the bounds of several samples."""
    bounds = np.array([spread_of(problem.scenario, sample)[::2] for sample in by_seed])
    low, high = bounds.mean(axis=0)
    return float((bounds.std(axis=0, ddof=1) / (high - low)).max())


def fitted(folder: Path, seed: int) -> Problem:
    """The same simulated cases, fitted with that seed."""
    city = run("seropedica-climate", TOWN).totals["all"]
    expected = REPORTING * np.diff((city["cumulative_infections"] - city["E"])[::7])[:WEEKS]
    chances = DISPERSION / (DISPERSION + expected)
    counts = np.random.default_rng(0).negative_binomial(DISPERSION, chances)
    lines = (f"{START + timedelta(weeks=k)},{count}" for k, count in enumerate(counts))
    (folder / "cases.csv").write_text("\n".join(["date,cases", *lines]))
    out = folder / str(seed)
    fit("seropedica-climate", TOWN | {"parameters": {}}, out, cases=folder / "cases.csv", seed=seed)
    return prepare(out / "fitted.yaml", ())


def main(fits: int = 12) -> int:
    """Print the worst move under each kind of seed."""
    moves = []

    def report(name: str, problem: Problem, by_seed: list[Floats]) -> None:
        moves.append(worst_move(problem, by_seed))
        print(f"{name}: {moves[-1]:.1%}", flush=True)

    town = prepare("seropedica-climate", TOWN)
    report("no fit, the ranges' seed", town, [averted(town, k) for k in range(RANGE_SEEDS)])
    with tempfile.TemporaryDirectory() as folder:
        problems = [fitted(Path(folder), seed) for seed in range(fits)]
    first = problems[0]
    report("one fit, the ranges' seed", first, [averted(first, k) for k in range(RANGE_SEEDS)])
    by_fit = [averted(problem, 0) for problem in problems]
    report("the fit's seed", first, by_fit)
    return int(max(moves) > TARGET)


if __name__ == "__main__":
    raise SystemExit(main(*map(int, sys.argv[1:])))
