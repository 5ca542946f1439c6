"""Is next season foreseen better than by a plain climatology?

    python verification/forecast_states.py DATA

As in the Infodengue–Mosqlimate challenge, each state's season, from week 41 to week 40, is forecast
from week 25 before it. The baseline is log-normal, from the same week in all earlier years. The
seasons from October 2022 are sums of the towns that DATA has throughout, and their earlier years
are the state's own, scaled to those towns' share. It exits 1 if the target is missed.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from brazil import read_brazil, read_states
from delays import inside_90
from epiweeks import Week
from scipy.special import ndtri
from scipy.stats import gmean

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.weekly.forecasting.ensemble import Forecaster
from msirv_fenicsx.weekly.forecasting.scores import wis
from msirv_fenicsx.weekly.history import LONGEST, History
from msirv_fenicsx.weekly.quantiles import LEVELS

TARGET = 0.98
UNKNOWN_LATER = "DF", "ES", "RJ"


class Season(NamedTuple):
    """One state's, from October of `year`: the mean WIS, and the share inside the 90% interval."""

    state: str
    year: int
    forecast: float
    baseline: float
    inside: float


def log_normal(history: History, weeks: range) -> Floats:
    """The baseline's quantiles, in cases. Week 53 counts as week 52."""
    numbers = [min(Week.fromdate(history.sunday(week)).week, 52) for week in range(weeks.stop)]
    past = np.array(numbers[: len(history)])
    rows = []
    for week in weeks:
        logs = history.logs[past == numbers[week]]
        rows.append(logs.mean() + logs.std(ddof=1) * ndtri(LEVELS))
    return np.expm1(rows).clip(0)


def measure(state: str, history: History, year: int) -> Season:
    """On those of the season's weeks that the history has."""
    origin, first, end = (
        history.week_of(week.startdate())
        for week in (Week(year, 25), Week(year, 41), Week(year + 1, 41))
    )
    known = history[: origin + 1]
    weeks = range(first, min(end, len(history)))
    came = history.cases[weeks]
    made = Forecaster(0)(known, LONGEST)["ensemble"][np.array(weeks) - len(known)]
    baseline = wis(came, log_normal(known, weeks))
    return Season(state, year, wis(came, made), baseline, inside_90(came, made).mean())


def sums_of_towns(data: Path, names: list[str], states: History) -> Iterator[tuple[str, History]]:
    """Each state's series, carried on to 2024 by its towns."""
    brazil = read_brazil(data)
    towns = brazil.history
    overlap = len(states) - states.week_of(towns.start)
    throughout = np.isfinite(towns.cases).all(axis=0)
    for name, of_state in zip(names, states.cases.T, strict=True):
        if name not in UNKNOWN_LATER:
            sums = towns.cases[:, throughout & (brazil.states == name)].sum(axis=1)
            share = sums[:overlap].sum() / np.nansum(towns.cases[:overlap, brazil.states == name])
            cases = np.r_[(share * of_state).round(), sums[overlap:]]
            yield name, History(states.start, cases, np.full((len(cases), 2), np.nan))


def report(label: str, seasons: list[Season]) -> float:
    """Print the WIS over the baseline's, of all cases and of the typical state; give the worse."""

    def relative(some: list[Season]) -> float:
        return sum(season.forecast for season in some) / sum(season.baseline for season in some)

    states = {season.state for season in seasons}
    by_state = gmean([relative([s for s in seasons if s.state == state]) for state in states])
    inside = np.mean([season.inside for season in seasons])
    print(f"{label:<40}{relative(seasons):6.3f}{by_state:10.3f}{inside:12.0%}")
    return max(relative(seasons), by_state)


def main(data: str) -> int:
    """Print each season, then all of them, and the states that had no part in the settings."""
    names, states = read_states(Path(data))
    left_out = names[1::2]
    to_2022 = [
        measure(name, replace(states, cases=cases), year)
        for name, cases in zip(names, states.cases.T, strict=True)
        for year in range(2013, 2022)
    ]
    later = [
        measure(name, history, year)
        for name, history in sums_of_towns(Path(data), names, states)
        for year in (2022, 2023)
    ]
    print(f"{'WIS over the baseline':<40}{'in all':>6}{'by state':>10}{'inside 90%':>12}")
    figures = []
    for label, seasons in ("states", to_2022), ("sums of towns", later):
        for year in sorted({season.year for season in seasons}):
            report(f"{year}-{year + 1}", [season for season in seasons if season.year == year])
        figures.append(report(label, seasons))
        figures.append(report(f"{label}, left out", [s for s in seasons if s.state in left_out]))
    print(f"target: {TARGET}")
    return int(max(figures) > TARGET)


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
