"""Do the equations' adult mosquitoes follow what Porto Alegre's traps caught?

    python verification/mosquitoes_porto_alegre.py DATA

A uniform town runs from 2019 under the city's own weather. Its adults, times one factor, are set
against the weekly females a trap of 2020 to 2022. Each year is left out in turn: the factor, the
usual catch for the date and the rates of a variant all come from the other two. The error is the
sum of the weeks' misses over the sum of their catches. Catches rose from year to year, so it is
also given for the shape alone, with each year scaled to its own total.

In the variant, breeding sites are colonised slowly, as in Levins's (1969) model. Only their
occupied share O takes eggs, and O' = (colonisation M / (capacity N) + SEEDING) (1 − O) − loss O.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from itertools import product
from pathlib import Path

import numpy as np

from msirv_fenicsx.arrays import Flags, Floats
from msirv_fenicsx.cli.console import say, table
from msirv_fenicsx.data.tables.loading import read_table
from msirv_fenicsx.data.traps.indices import catches_of
from msirv_fenicsx.data.traps.reading import readings_in
from msirv_fenicsx.models import MODELS, host_vector
from msirv_fenicsx.models.base import Names, Parameter, Terms
from msirv_fenicsx.models.overlays import Overlay
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.simulation.trials import trial

START = date(2019, 1, 1)
DAYS = 1461
YEARS = 2020, 2021, 2022
SAME_DATE = 2  # Weeks either side, which stand for a date.
LAGS = range(-4, 11)  # Weeks.
SEEDING = 1e-4  # A day: dormant eggs keep a few sites occupied.
COLONISATION = 0.025, 0.05, 0.1, 0.2, 0.4, 0.8
LOSS = 0.005, 0.01, 0.02, 0.04, 0.08
"""The rates that are tried, a day."""
METHODS = "the usual for the date", "the equations", "with slow recolonisation"

type Scale = Callable[[Floats, Flags], Floats]
"""Brings a curve to the level of the catch, given which weeks are known."""


def slowly_colonised(u: Names, p: Names) -> Terms:
    occupied = Overlay(p, {"habitat": lambda: p.habitat * u.O})
    adults = (u.Ms + u.Me + u.Mi) / (p.capacity * p.N)
    change = (p.colonisation * adults + SEEDING) * (1 - u.O) - p.loss * u.O
    return {**host_vector.reaction(u, occupied), "O": change}


MODELS["recolonised"] = replace(
    host_vector.HOST_VECTOR,
    name="recolonised",
    fields=(*host_vector.HOST_VECTOR.fields, "O"),
    parameters={
        **host_vector.HOST_VECTOR.parameters,
        "colonisation": Parameter(0.1, "1/day", "colonisation of empty breeding sites"),
        "loss": Parameter(0.02, "1/day", "loss of occupied breeding sites"),
    },
    reaction=slowly_colonised,
    start=lambda p: {**host_vector.equilibrium(p), "O": 0.5},
)


def adults(data: Path, weeks: list[date], model: str, **parameters: float) -> Floats:
    """The mean of each week."""
    weather = data / "traps/porto_alegre_weather_2019-2022.csv"
    town = {
        "model": model,
        "time": {"start": START, "days": DAYS, "step": 1},
        "domain.mesh_size": 4,
        "regions": {"town": {"density": 1000}},
        "weather": {"temperature": weather, "rainfall": weather, "max_gap": 60},
        "parameters": parameters,
        "initial": {},
    }
    epidemic = trial(prepare("seropedica-climate", town)).epidemic
    daily = np.sum([epidemic.column(name) for name in MODELS[model].adults], axis=(0, 2))
    return np.array([daily[(week - START).days :][:7].mean() for week in weeks])


def error(curve: Floats, caught: Floats) -> float:
    return float(np.abs(curve - caught).sum() / caught.sum())


def weeks_early(curve: Floats, caught: Floats) -> int:
    """The delay that correlates a curve best with the catch."""
    inner = slice(max(LAGS), min(LAGS))
    return max(LAGS, key=lambda lag: np.corrcoef(np.roll(curve, lag)[inner], caught[inner])[0, 1])


def main(data: Path) -> None:
    readings = readings_in(read_table(data / "traps/porto_alegre_2020-2022.csv.gz"))
    catches = catches_of(readings)
    examined = catches.tally.examined[:, -1] > 0
    weeks = [week for week, any_trap in zip(catches.weeks, examined, strict=True) if any_trap]
    caught = catches.tally.mean[examined, -1]
    middles = [(week + timedelta(3)).timetuple() for week in weeks]
    years, months, day_of_year = np.transpose([(k.tm_year, k.tm_mon, k.tm_yday) for k in middles])

    def scaled(curve: Floats, by: Flags) -> Floats:
        return curve * caught[by].sum() / curve[by].sum()

    def usual(known: Flags) -> Floats:
        apart = np.abs((day_of_year[:, None] - day_of_year[known] + 182) % 365 - 182)
        near = apart <= 7 * SAME_DATE + 3
        return near @ caught[known] / near.sum(axis=1)

    plain = adults(data, weeks, "host_vector")
    variants = {
        rates: adults(data, weeks, "recolonised", colonisation=rates[0], loss=rates[1])
        for rates in product(COLONISATION, LOSS)
    }

    def by_year(curve: Floats, known: Flags) -> Floats:
        return np.sum([scaled(curve, years == year) * (years == year) for year in YEARS], axis=0)

    def best_rates(scale: Scale, known: Flags) -> tuple[float, float]:
        return min(variants, key=lambda k: error(scale(variants[k], known)[known], caught[known]))

    for title, scale in ("The error in a year left out", scaled), ("Of the shape", by_year):
        curves = np.zeros((len(METHODS), len(weeks)))
        for year in YEARS:
            known = years != year
            rates = best_rates(scale, known)
            say(f"Without {year}, colonisation and loss are {rates} a day.")
            for curve, unscaled in zip(curves, (usual(known), plain, variants[rates]), strict=True):
                curve[~known] = scale(unscaled, known)[~known]
        parts = *(years == year for year in YEARS), years > 0
        rows = [
            [name, *(f"{error(curve[part], caught[part]):.0%}" for part in parts)]
            for name, curve in zip(METHODS, curves, strict=True)
        ]
        table([title, *map(str, YEARS), "all"], rows)
        say()

    rows = []
    for name, curve in zip(METHODS, curves, strict=True):
        by_month = np.bincount(months, curve)[1:] / np.bincount(months, caught)[1:]
        rows.append([name, str(weeks_early(curve, caught)), *(f"{x:.1f}" for x in by_month)])
    table(["That shape over the catch", "weeks early", *"JFMAMJJASOND"], rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
