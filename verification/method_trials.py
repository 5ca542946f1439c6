"""The strength of each `method`, found by simulating its field trial.

    python verification/method_trials.py

A trial measured a fall in mosquitoes or in cases. For that fall, and for each end of its 90% range,
the script finds the strength at which `host_vector` gives the same. Where a trial measured a second
thing, it prints the model's figure beside it. It exits 1 if scenario/methods.py has other values.

Mosquitoes were counted where crews could go, so there is no shelter here. field_trials.py has the
trials that counted cases.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.fitted.draws import best_draw
from msirv_fenicsx.place.patches import Patches
from msirv_fenicsx.place.problem import Problem, prepare
from msirv_fenicsx.scenario.interventions import of_its_kind
from msirv_fenicsx.scenario.measure import Measure
from msirv_fenicsx.scenario.methods import METHODS
from msirv_fenicsx.scenario.ranges import Range
from msirv_fenicsx.simulation.epidemic import INFECTED
from msirv_fenicsx.simulation.trials import sweep

START = date(2023, 10, 1)
PEOPLE = 100_000
TROPICAL = {"temperature": 26}
SPRAYED_SEASON = 183
"""The days over which Mérida's fall in adults is taken to hold; an assumption."""
VACCINE_FORCE = 0.03 / 365
"""A day: about the force of infection in Brazil (Cattarino et al. 2020)."""
ADULTS = ["Ms", "Me", "Mi"]
CANDIDATES = 120
TOLERANCE = 0.01
NINETY_OF_95 = 1.645 / 1.96

Falls = Callable[[Floats], Floats]
"""From strengths to what a trial would measure at each."""


def _on(day: int) -> date:
    return START + timedelta(day)


def town(days: int, **keys: Any) -> Problem:
    """A well-mixed town, in a steady warmth."""
    plain = {
        "time": {"start": START, "days": days},
        "domain.mesh_size": 4,
        "regions": {"town": {"population": PEOPLE}},
        "mosquito_movement": "follow_people",
        "weather": TROPICAL,
        "parameters": {},
        "initial": {},
    }
    return prepare("seropedica-climate", plain | keys)


def daily(
    problem: Problem, columns: list[str], plan: list[Measure], runs: int = 1, **values: Floats
) -> Floats:
    """The sum of some columns, by run and day. The runs differ in `values`, or in the plan."""
    draws = replace(best_draw(problem.scenario, problem.town)[np.zeros(runs, int)], values=values)
    patches = Patches.of(problem.town, problem.scenario)
    days = range(problem.scenario.time.days + 1)
    counts = sweep(problem, patches, draws, days, columns, plan=plan).counts
    return np.sum([*counts.values()], axis=(0, 3))


def remaining(
    problem: Problem, columns: list[str], key: str, strengths: Floats, **keys: Any
) -> Floats:
    """By strength and day from the first: some columns under a measure, over those with none."""
    measure = of_its_kind(keys).model_copy(update={key: strengths})
    treated = daily(problem, columns, [measure], len(strengths))
    return treated[:, 1:] / daily(problem, columns, [])[:, 1:]


def adults(method: str, kills: Floats, rounds: int) -> Floats:
    """By kill and day, under weekly rounds: the share of the adults that is left."""
    problem = town(7 * rounds + 30)
    dates = {"start": START, "end": _on(7 * (rounds - 1)), "every": 7}
    return remaining(problem, ADULTS, "kill", kills, method=method, **dates)


def porto_alegre(kills: Floats) -> Floats:
    """The fall in adults on the morning after one round."""
    return 1 - adults("outdoor_ulv", kills, 1)[:, 0]


def iquitos(kills: Floats) -> Floats:
    """The mean fall in adults over the six weeks of rounds, but for the first."""
    return 1 - adults("indoor_ulv", kills, 6)[:, 7:42].mean(axis=1)


def camino_verde(shares: Floats) -> Floats:
    """The fall in the aquatic stage, once it has settled."""
    problem = town(90)
    return 1 - remaining(problem, ["A"], "share", shares, method="community_clean_up")[:, -1]


def merida(rates: Floats) -> Floats:
    """The mean fall in adults over the season that follows one coat."""
    left = remaining(town(SPRAYED_SEASON), ADULTS, "rate", rates, method="indoor_residual")
    return 1 - left.mean(axis=1)


def under_stations(rates: Floats) -> Floats:
    """The fall in adults under a larvicide, once it has settled. No trial measured it."""
    return 1 - remaining(town(180), ADULTS, "rate", rates, method="pyriproxyfen_stations")[:, -1]


def vaccine_trial(method: str, years: int) -> Falls:
    """The fall in cases once the vaccine acts, in an arm too small to protect anyone else."""

    def falls(efficacies: Floats) -> Floats:
        acts = 40  # By this day.
        problem = town(
            acts + 365 * years,
            parameters={"capacity": 0, "importation": VACCINE_FORCE},
            **{"time.step": 2},
        )
        arm = of_its_kind({"method": method, "end": START, "doses": 2 * PEOPLE})
        arm = arm.model_copy(update={"efficacy": efficacies})
        vaccinated = daily(problem, [INFECTED], [arm], len(efficacies))
        placebo = daily(problem, [INFECTED], [])
        return 1 - (vaccinated[:, -1] - vaccinated[:, acts]) / (placebo[:, -1] - placebo[:, acts])

    return falls


def from_95(low: float, middle: float, high: float) -> tuple[float, float, float]:
    """The 90% range of a published 95% interval."""
    return middle - NINETY_OF_95 * (middle - low), middle, middle + NINETY_OF_95 * (high - middle)


class Trial(NamedTuple):
    """What it `measured`: the low end, the middle and the high end of a fall."""

    key: str
    falls: Falls
    measured: tuple[float, float, float]
    strongest: float = 0.995


NEVER_INFECTED = from_95(0.419, 0.543, 0.641)
ONCE_INFECTED = from_95(0.589, 0.650, 0.701)
TRIALS = {
    # The study gives "about 40%". The range is an assumption.
    "outdoor_ulv": Trial("kill", porto_alegre, (0.25, 0.40, 0.55)),
    # Three campaigns: the least, their mean and the most.
    "indoor_ulv": Trial("kill", iquitos, (0.60, (0.60 + 0.64 + 0.83) / 3, 0.83)),
    "indoor_residual": Trial("rate", merida, from_95(0.51, 0.59, 0.65), 2),
    "community_clean_up": Trial("share", camino_verde, from_95(0.362, 0.517, 0.761)),
    # The model's susceptible are of both groups, in shares that are not known.
    "qdenga": Trial(
        "efficacy",
        vaccine_trial("qdenga", 3),
        (NEVER_INFECTED[0], (NEVER_INFECTED[1] + ONCE_INFECTED[1]) / 2, ONCE_INFECTED[2]),
    ),
    "butantan": Trial("efficacy", vaccine_trial("butantan", 2), from_95(0.700, 0.796, 0.863)),
}


def shipped(method: str) -> Floats:
    """The low end, the middle and the high end of a method's strength."""
    uncertain = METHODS[method].keys[TRIALS[method].key]
    assert isinstance(uncertain, Range)
    return np.array([uncertain.low, uncertain.median, uncertain.high])


def _percent(shares: Any) -> str:
    return ", ".join(f"{share:.1%}" for share in shares)


def print_what_was_not_set() -> None:
    """The trials' other findings, beside the model's at the low end, middle and high end."""
    back = adults("indoor_ulv", shipped("indoor_ulv"), 6)[:, 35 + 30 - 1]
    print(f"indoor_ulv: adults 30 days after the last round: {_percent(back)} (trial: back)")


def main() -> int:
    """Print each method's strengths, then the findings that did not set them."""
    differs = False
    for method, trial in TRIALS.items():
        candidates = np.linspace(0, trial.strongest, CANDIDATES)
        found = np.interp(trial.measured, trial.falls(candidates), candidates, right=np.nan)
        print(
            f"{method}: falls of {_percent(trial.measured)} need `{trial.key}` {found.round(3)}; "
            f"it has {shipped(method)}",
            flush=True,
        )
        differs |= not np.allclose(found, shipped(method), rtol=0, atol=TOLERANCE)
    print_what_was_not_set()
    return int(differs)


if __name__ == "__main__":
    raise SystemExit(main())
