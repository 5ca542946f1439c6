"""Does `evaluate` find nothing where nothing was done, and see an effect where there is one?

    python verification/evaluate_shams.py DATA [YEAR ...]

A sham begins in every second week of Recife's years. It treats the 15% of people with the highest
incidence of the four weeks before, and is judged after eight weeks, with no later count. Half of
its regions' cases are then removed at random, to see if that is found. Settings were chosen on
2016 to 2018, and the later years are reported. It exits 1 if those miss a target.
"""

import sys
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
from fit_recife import CASES, REPORTED_YEARS, recife

from msirv_fenicsx.arrays import Floats, Ints
from msirv_fenicsx.cli.console import say, table
from msirv_fenicsx.data.cases import Choices
from msirv_fenicsx.evaluation.actions import Action
from msirv_fenicsx.evaluation.estimate import Estimate
from msirv_fenicsx.evaluation.judging import Judge
from msirv_fenicsx.evaluation.outcomes import counted_cases
from msirv_fenicsx.evaluation.panel import Panel
from msirv_fenicsx.evaluation.timing import Outcome
from msirv_fenicsx.place.town import build_town
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.schema import Scenario

TREATED_SHARE = 0.15
WEEKS = 8
THINNINGS = 50
HALF_LIFE = 6
SHARED_AS_USUAL = 600
USUAL_WEEKS = 4 * 52
"""The peer weights each region's past by that half-life, and adds so many cases, shared as those
of the last four years were."""
LARGEST_MEDIAN_EFFECT = 0.1
COVERAGE = 0.82, 0.97
LEAST_SEEN = 0.5


class Sham(NamedTuple):
    """The ratio by three methods; whether our interval holds 1; and how often a halving is seen."""

    ours: float
    peer: float
    spreadsheet: float
    holds: float
    seen: float


def hottest(panel: Panel, week: int) -> Ints:
    """The regions of the highest recent incidence, which come nearest to TREATED_SHARE."""
    cases, people = panel.recent(week)
    order = np.argsort(-cases / np.where(people > 0, people, np.inf), kind="stable")
    misses = np.abs(people[order].cumsum() / people.sum() - TREATED_SHARE)
    return order[: misses.argmin() + 1]


def judged(panel: Panel, week: int, treated: Ints, outcome: Outcome = "cases") -> Estimate | None:
    """Work on a week's first day, as `evaluate` finds it WEEKS later."""
    known = slice(week + WEEKS)
    so_far = Panel(panel.first, panel.counts[known], panel.exposure[known], panel.borders)
    day = panel.sunday(week)
    action = Action("sham", dict.fromkeys(treated.tolist(), (day, day)), [])
    found = Judge([action], so_far, outcome, panel.exposure.any(axis=0)).finding(action).judged
    return found.estimate if found else None


def halving_seen(found: Estimate, rng: np.random.Generator) -> float:
    """How often. The treated regions' later counts enter an estimate only as their sum."""
    halves = rng.binomial(int(found.contrast.observed), 0.5, THINNINGS)
    thinned = [found._replace(contrast=found.contrast._replace(observed=n)) for n in halves]
    return float(np.mean([one.upper < 1 for one in thinned]))


def odds(cases: Floats, treated: Ints) -> float:
    """Of the treated regions' cases to the others'."""
    return cases[treated].sum() / (cases.sum() - cases[treated].sum())


def sham(panel: Panel, week: int, rng: np.random.Generator) -> Sham:
    treated = hottest(panel, week)
    found = judged(panel, week, treated)
    assert found
    past = panel.counts[:week]
    after = panel.counts[week : week + WEEKS].sum(axis=0)
    usual = past[-USUAL_WEEKS:].sum(axis=0)
    weighted = 0.5 ** (np.arange(week)[::-1] / HALF_LIFE) @ past
    recent, _ = panel.recent(week)
    return Sham(
        ours=found.contrast.ratio,
        peer=odds(after, treated) / odds(weighted + SHARED_AS_USUAL * usual / usual.sum(), treated),
        spreadsheet=(after[treated].sum() / after.sum()) / (recent[treated].sum() / recent.sum()),
        holds=found.lower <= 1 <= found.upper,
        seen=halving_seen(found, rng),
    )


def summary(name: str, shams: list[Sham]) -> list[str]:
    ours, peer, spreadsheet, holds, seen = np.transpose(shams)
    effects = (f"{np.median(ratios) - 1:+.1%}" for ratios in (spreadsheet, peer, ours))
    spreads = (f"{np.log(ratios[ratios > 0]).std():.2f}" for ratios in (peer, ours))
    return [name, str(len(shams)), *effects, *spreads, f"{holds.mean():.0%}", f"{seen.mean():.0%}"]


def main(data: Path, years: list[int]) -> bool:
    scenario = load("seropedica-climate", Scenario, recife(data, 2020) | {"cases": data / CASES})
    panel = counted_cases(scenario, build_town(scenario), Choices(), fresh=False, seed=0).panel
    rng = np.random.default_rng(0)
    by_year = {}
    for year in years:
        first = panel.first_week_from(date(year, 1, 1))
        last = panel.week_of(date(year + 1, 1, 1) - timedelta(1))
        weeks = range(first, min(last, len(panel) - WEEKS) + 1, 2)
        by_year[str(year)] = [sham(panel, week, rng) for week in weeks]
    every = [one for shams in by_year.values() for one in shams]
    header = ["year", "shams", "spreadsheet", "peer", "ours", "peer's spread", "ours", "holds 1"]
    rows = [summary(*each) for each in (by_year | {"all": every}).items()]
    table([*header, "halving seen"], rows)
    say("The three after the shams are median effects. A spread is that of the log ratio.")
    ours, _, _, holds, seen = np.transpose(every)
    is_unbiased = abs(np.median(ours) - 1) < LARGEST_MEDIAN_EFFECT
    return is_unbiased and COVERAGE[0] <= holds.mean() <= COVERAGE[1] and seen.mean() >= LEAST_SEEN


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1]), [*map(int, sys.argv[2:])] or [*REPORTED_YEARS]))
