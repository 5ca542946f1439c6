"""Does the interval of `evaluate` hold the true ratio, where a benefit spills over?

    python verification/evaluate_towns.py [TOWNS]

Each town is a grid of regions in which cases beget cases, which is not the model that `evaluate`
assumes. A share of a region's cases is caught from its neighbours', and a share from the whole
town's. After two years or so, a measure cuts transmission in the hottest regions. The true ratio
is that of the mean courses from then on, with the measure and without it. It exits 1 if the
intervals of the towns that mix mostly with neighbours hold it too seldom, or too often.
"""

import sys
from datetime import date
from typing import NamedTuple

import numpy as np
from evaluate_shams import COVERAGE, WEEKS, hottest, judged

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.cli.console import table
from msirv_fenicsx.evaluation.panel import Panel

SIDE = 7
GENERATION = np.array([0, 0.4, 0.4, 0.2])
"""The shares of a case's offspring that fall ill one to four weeks after it."""
IMPORTED = 3e-5  # Cases a resident and week.
MEMORY = 0.85
SWING = 0.25
"""The share of a region's log transmission that lasts a week, and its standard deviation."""
UNAFFECTED_WEEKS = 1
JUDGED_FROM = 2


class Mixing(NamedTuple):
    """The shares of a region's exposure that come from elsewhere."""

    neighbours: float
    town: float


MIXINGS = {
    "25% with neighbours, 5% across town": Mixing(0.25, 0.05),
    "25% with neighbours, 30% across town": Mixing(0.25, 0.3),
}


def town(mixing: Mixing, rng: np.random.Generator) -> tuple[float, float, float, float] | None:
    """The true ratio, the estimate, and the ends of its interval."""
    spots = np.argwhere(np.ones((SIDE, SIDE)))
    borders = (np.abs(spots[:, None] - spots).sum(axis=2) == 1).astype(float)
    people = rng.lognormal(np.log(10_000), 0.6, len(spots))
    beside = borders * people / (borders @ people)[:, None]
    mixes = (1 - sum(mixing)) * np.eye(len(people)) + mixing.neighbours * beside
    mixes += mixing.town * people / people.sum()

    start = int(rng.integers(90, 142))
    weeks = start + WEEKS
    swings = np.zeros((weeks, len(people)))
    for week in range(1, weeks):
        shocks = rng.normal(0, SWING * np.sqrt(1 - MEMORY**2), len(people))
        swings[week] = MEMORY * swings[week - 1] + shocks
    season = 0.45 * np.sin(2 * np.pi * np.arange(weeks) / 52)[:, None]
    reproduction = 0.8 * np.exp(season + swings + rng.normal(0, 0.12, len(people)))

    def course(past: Floats, last: int, numbers: Floats, by_chance: bool) -> Floats:
        cases = [*past]
        for week in range(len(past), last):
            infectious = GENERATION[::-1] @ cases[-len(GENERATION) :] / people
            mean = numbers[week] * people * (mixes @ infectious + IMPORTED)
            cases.append(rng.poisson(mean) if by_chance else mean)
        return np.array(cases, float)

    def panel_of(cases: Floats) -> Panel:
        return Panel(date(2020, 1, 5), cases, np.tile(people, (len(cases), 1)), borders)

    past = course(np.zeros((len(GENERATION), len(people))), start, reproduction, by_chance=True)
    treated = hottest(panel_of(past), start)
    reduced = reproduction.copy()
    reduced[start + UNAFFECTED_WEEKS :, treated] *= rng.uniform(0.4, 1)
    with_it, without = (
        course(past, weeks, numbers, by_chance=False)[start + JUDGED_FROM :, treated].sum()
        for numbers in (reduced, reproduction)
    )
    found = judged(panel_of(course(past, weeks, reduced, by_chance=True)), start, treated)
    return found and (with_it / without, found.contrast.ratio, found.lower, found.upper)


def main(towns: int) -> bool:
    rng = np.random.default_rng(0)
    rows = []
    shares = []
    for name, mixing in MIXINGS.items():
        found = [result for _ in range(towns) if (result := town(mixing, rng))]
        true, ratio, lower, upper = np.transpose(found)
        shares.append(np.mean((lower <= true) & (true <= upper)))
        figures = f"{np.median(true):.2f}", f"{np.median(ratio / true):.2f}", f"{shares[-1]:.0%}"
        rows.append([name, str(len(found)), *figures])
    table(["mixing", "towns", "true ratio", "estimate over it", "interval holds it"], rows)
    return bool(COVERAGE[0] <= shares[0] <= COVERAGE[1])


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if sys.argv[1:] else 100))
