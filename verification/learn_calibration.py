"""Learn the forecast's calibration, and take each of its parts out in turn.

    python verification/learn_calibration.py DATA [FILE]

It learns from every sixth week of 2017 to 2024, in towns of over 100,000 people. Years before all
the weights take the oldest, which learned from them and so show too little bias there. The towns
that the studies report on have no part in it, and they alone score the ablations, from 2021 on.
With FILE, it writes the calibration there.
"""

import json
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
from brazil import Brazil, read_brazil
from scipy.optimize import minimize, minimize_scalar
from scipy.stats import gmean

from msirv_fenicsx.arrays import Floats, Ints
from msirv_fenicsx.weekly.forecasting.calibration import Calibration, rising_season
from msirv_fenicsx.weekly.forecasting.climatology import climatology
from msirv_fenicsx.weekly.forecasting.ensemble import members, since_arrival
from msirv_fenicsx.weekly.forecasting.pooled import vintage_for, vintages
from msirv_fenicsx.weekly.quantiles import ASCENDING, LEVELS, MEDIAN, NORMAL_SCORES, extended

LEARNED_SINCE = date(2017, 1, 1)
SCORED_SINCE = date(2021, 1, 3)
LARGE = 100_000
MOST_TOWNS = 100
EVERY = 6
WEEKS = 25
SPANS = {"1 to 4": slice(0, 4), "5 to 12": slice(4, 12), "13 to 25": slice(12, WEEKS)}
"""Of weeks ahead. Each counts alike."""
RISING = 0.5
"""From origins so far into a rising season, its total is scored too,"""
SEASON_WEEKS = 22
"""over so many weeks."""
FEWEST_CASES = 20
"""A week's error is mostly that of counting where the forecast is lower."""


class Origins(NamedTuple):
    """A row for each forecast. All but `came` are as `Calibration` takes them."""

    town: Ints
    networks: Floats
    regression: Floats
    far: Floats
    rising: Floats
    came: Floats

    def logs(self, calibration: Calibration) -> Floats:
        near = calibration.near(self.networks, self.regression)
        return calibration.quantiles(near, self.far, self.rising)


def origins_of(brazil: Brazil, towns: Ints, since: date, rng: np.random.Generator) -> Origins:
    """The forecast's members, and the counts that followed."""
    whole = brazil.whole()
    rows = []
    for town in towns:
        history = replace(whole, cases=whole.cases[:, town])
        came = np.expm1(history.following(WEEKS))
        for week in range(whole.week_of(since) + rng.integers(EVERY), len(whole) - 2, EVERY):
            known = history[: week + 1]
            vintage = vintage_for(known.last) or vintages()[0]
            if np.isfinite(known.cases[-1]):
                near = members(known, vintage)
                far = climatology(since_arrival(known), WEEKS)
                rising = rising_season(known)
                rows.append((town, near["networks"], near["regression"], far, rising, came[week]))
    return Origins(*map(np.array, zip(*rows, strict=True)))


def scores(origins: Origins, calibration: Calibration) -> Floats:
    """For each span: the towns' geometric mean of the quantile score, which is half the WIS."""
    errors = origins.came[..., None] - np.expm1(origins.logs(calibration).clip(0))
    by_week = np.nan_to_num(np.maximum(LEVELS * errors, (LEVELS - 1) * errors).mean(axis=-1))
    _, town = np.unique(origins.town, return_inverse=True)
    return np.array([gmean(np.bincount(town, by_week[:, s].sum(axis=1))) for s in SPANS.values()])


def season_error(origins: Origins, calibration: Calibration) -> float:
    """The mean size of the error in the log of a rising season's total, by the weeks' medians."""
    came = origins.came[:, :SEASON_WEEKS].sum(axis=1)
    rows = (origins.rising > RISING) & np.isfinite(came)
    medians = np.expm1(origins.logs(calibration)[rows, :SEASON_WEEKS, MEDIAN].clip(0))
    return float(abs(np.log1p(medians.sum(axis=1)) - np.log1p(came[rows])).mean())


def correlations(origins: Origins, calibration: Calibration) -> Floats:
    """Between the normal scores of what came in any two weeks ahead, about 0."""
    logs = origins.logs(calibration)[..., ASCENDING]
    found = np.full(origins.came.shape, np.nan)
    large = np.expm1(logs[..., len(LEVELS) // 2]) >= FEWEST_CASES
    for at in zip(*np.nonzero(large), strict=True):
        found[at] = extended(np.log1p(origins.came[at]), logs[at], NORMAL_SCORES)
    both = np.isfinite(found).astype(float)
    found = np.nan_to_num(found)
    squares = (found**2).T @ both
    return found.T @ found / np.sqrt(squares * squares.T + 1e-12)


def learn(origins: Origins) -> Calibration:
    """The weekly quantiles' two numbers minimise the WIS. The third fits by moments."""

    def of_weeks(values: Floats) -> Calibration:
        weight, bias = values
        return Calibration(weight, bias, correlation_length=1)

    def cost(values: Floats) -> float:
        return float(np.log(scores(origins, of_weeks(values))).mean())

    options = {"xatol": 0.01, "fatol": 1e-5}
    best = minimize(cost, [0.3, 0.3], method="Nelder-Mead", options=options).x
    weekly = of_weeks(best)
    found = correlations(origins, weekly)

    def misfit(length: float) -> float:
        return float(
            ((weekly._replace(correlation_length=length).correlation(WEEKS) - found) ** 2).sum()
        )

    length = minimize_scalar(misfit, bounds=(0.1, 10)).x
    return Calibration(*np.round([*best, length], 2).tolist())


def main(data: str, file: str | None = None) -> None:
    """Print the calibration, and how much worse the reported towns fare without each part."""
    brazil = read_brazil(Path(data))
    rng = np.random.default_rng(0)
    large = np.isfinite(brazil.history.cases).all(axis=0) & (brazil.people > LARGE)
    others = rng.choice(np.flatnonzero(large & ~brazil.left_out), MOST_TOWNS, replace=False)
    calibration = learn(origins_of(brazil, others, LEARNED_SINCE, rng))
    print(calibration)
    if file:
        Path(file).write_text(json.dumps(calibration._asdict(), indent=2) + "\n")

    reported = origins_of(brazil, np.flatnonzero(large & brazil.left_out), SCORED_SINCE, rng)
    ablations = {
        "the regression": calibration._replace(regression_weight=0),
        "the season's bias": calibration._replace(season_bias=0),
    }
    print("The score without each part, over that with it. Weeks", *SPANS, "a season", sep="; ")
    for name, without in ablations.items():
        weekly = scores(reported, without) / scores(reported, calibration)
        season = season_error(reported, without) / season_error(reported, calibration)
        print(f"  {name}:", *(f"{ratio:.3f}" for ratio in (*weekly, season)))


if __name__ == "__main__":
    main(*sys.argv[1:])
