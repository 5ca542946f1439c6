"""Which prior of the drift makes real seasons most probable?

    python verification/drift_prior.py DATA

DATA holds `towns/`. Every season of 300 cases or more in the towns of the half "tuning" is fitted,
and linearised about its best fit. The unknowns then integrate out in closed form.
"""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.stats import multivariate_normal
from seasons import Floats, Season, seasons

from msirv_fenicsx import InputError
from msirv_fenicsx.data.cases import read_cases
from msirv_fenicsx.inference.drift import Kernel
from msirv_fenicsx.inference.observations import observe
from msirv_fenicsx.inference.placed import on_the_map
from msirv_fenicsx.inference.search import find_mode, model_at
from msirv_fenicsx.inference.simulator import Simulator
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.scenario.fitted import Fitted
from msirv_fenicsx.simulation.ensemble import Sweeper
from msirv_fenicsx.weekly.nowcasting.nowcast import nowcast

FEWEST_CASES = 300


class Linear(NamedTuple):
    """`data` is `slopes` times the weekly log drift, plus noise of the covariance `rest`."""

    data: Floats
    slopes: Floats
    rest: Floats

    def log_density(self, kernel: Sequence[float]) -> float:
        drift = Kernel(*kernel).covariance(np.arange(self.slopes.shape[1], dtype=float))
        covariance = self.rest + self.slopes @ drift @ self.slopes.T
        return float(multivariate_normal.logpdf(self.data, cov=covariance))


def every_year(season: Season) -> Iterator[Season]:
    """The town's seasons, from the first Sunday of each December."""
    for year in sorted({day.year for day in season.counts}):
        start = date(year, 12, 7) - timedelta(date(year, 12, 7).isoweekday() % 7)
        counts = [season.counts.get(start + timedelta(k), np.nan) for k in range(0, season.days, 7)]
        if sum(counts) >= FEWEST_CASES:
            yield replace(season, start=start)


def linearised(season: Season) -> Linear:
    problem = prepare("seropedica-climate", season.overrides).changed(fitted=Fitted(reporting=1))
    cases = read_cases(season.file)
    placed = on_the_map(cases, problem.scenario, problem.town)
    data = observe(season.name, cases, placed, nowcast(cases), problem.scenario.time, None)
    sweeper = Sweeper(problem, ())
    simulator = Simulator(sweeper, data, lambda batches: list(map(sweeper, batches)))
    mode = find_mode(simulator, np.random.default_rng(0), lambda _: None)
    objective = model_at(simulator, mode).objective
    weights = objective.information
    of_parameters, of_drift = np.split(mode.jacobian, [len(simulator.unknowns.parameters)], axis=1)
    return Linear(
        mode.jacobian @ mode.point + objective.score(mode.log_means) / weights,
        of_drift @ np.linalg.pinv(simulator.unknowns.drift.shape),
        of_parameters @ of_parameters.T + np.diag(1 / weights),
    )


def main(data: str) -> None:
    """Print the prior in use and the best one, with their log densities a season."""
    fits = []
    with tempfile.TemporaryDirectory() as scratch:
        towns = {season.code: season for season in seasons(Path(data), "tuning", Path(scratch))}
        for season in (year for town in towns.values() for year in every_year(town)):
            try:
                fits.append(linearised(season))
            except InputError as error:  # A gap in the temperature.
                print(error)

    def cost(logs: Floats) -> float:
        return -float(np.mean([one.log_density(np.exp(logs).tolist()) for one in fits]))

    print(f"{len(fits)} seasons\n          swing memory period jitter memory  log density")
    for name, logs in ("in use", np.log(Kernel())), ("best", minimize(cost, np.log(Kernel())).x):
        print(f"{name:<8}", *(f"{x:6.2f}" for x in np.exp(logs)), f"{-cost(logs):12.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
