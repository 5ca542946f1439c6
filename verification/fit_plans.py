"""Does a fit value a plan rightly, when `capacity` jumps on dates that it is not told?

    python verification/fit_plans.py [SEASONS [FIRST_SEED]] [--told]

Each season draws a town, its jumps and a plan, simulates reported cases, and goes through `fit` and
`compare` as a user would. A third of the seasons also had spraying, which the scenario states.
With --told, the fit is given the true importation, reporting and immunity.
It exits 1 if a figure misses its target.
"""

import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import spearmanr

from msirv_fenicsx import compare, fit, run
from msirv_fenicsx.inference.priors import free_priors
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.fitted import ALWAYS_FREE
from msirv_fenicsx.scenario.schema import Scenario

START = date(2023, 12, 3)
DAYS = 210
DISPERSION = 20
FEWEST_CASES = 300
FIELD_MORTALITY = 0.07
SUSPECTS = "imported cases", "reportable people at risk", "field_mortality"


def _on(day: float) -> str:
    return str(START + timedelta(int(day)))


def _between(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _season(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, Any], float]:
    """What the user knows, the true parameters, and the share that is reported."""
    people = round(_between(rng, 5e4, 5e5))
    first = rng.uniform(20, 80)
    plans = [
        {"kind": "spraying", "start": _on(first), "end": _on(first + 28), "every": 7, "kill": 0.3},
        {"kind": "container_removal", "start": _on(first), "share": 0.25},
        {"kind": "vaccination", "start": _on(first), "end": _on(first + 30), "doses": people // 10},
    ]
    past = {"kind": "spraying", "start": _on(90), "end": _on(111), "every": 7, "kill": 0.4}
    known = {
        "time": {"start": START, "days": DAYS},
        "domain.mesh_size": 4,
        "regions": {"town": {"population": people}},
        "parameters": {},
        "interventions": [past] * (rng.random() < 1 / 3),
        "plans": {"plan": plans[rng.integers(3)]},
    }
    jumps = {_on(day): _between(rng, 1, 5) for day in rng.uniform(30, 150, rng.integers(1, 4))}
    truth = {
        "capacity": {"default": _between(rng, 1.5, 5), **jumps},
        "importation": _between(rng, 1e-6, 3e-5),
        "immunity": rng.choice([0, 0.2, 0.4]),
    }
    return known, truth, _between(rng, 0.03, 0.3)


def _weekly_onsets(overrides: dict[str, Any]) -> Any:
    city = run("seropedica-climate", overrides | {"plans": {}}).totals["all"]
    return np.diff((city["cumulative_infections"] - city["E"])[::7])


def _told(scenario: Scenario, truth: dict[str, Any], reporting: float) -> dict[str, Any]:
    """Priors that hold three unknowns to their truth, and leave the others as they are."""
    immunity = max(truth["immunity"], 0.001)
    known = {"importation": truth["importation"], "reporting": reporting, "immunity": immunity}
    tight = {name: {"median": float(value), "factor": 1.05} for name, value in known.items()}
    usual = {
        name: prior.model_dump(exclude_unset=True)
        for name, prior in free_priors(scenario).items()
        if name not in ALWAYS_FREE
    }
    return usual | tight


def measure(seed: int, told: bool) -> tuple[float, ...]:
    """The true cases averted, the estimate and its interval; and the SUSPECTS over their truth."""
    rng = np.random.default_rng(seed)
    expected = np.zeros(1)
    while expected.sum() < FEWEST_CASES:
        known, truth, reporting = _season(rng)
        expected = reporting * _weekly_onsets(known | {"parameters": truth})
    planned = [*known["interventions"], known["plans"]["plan"]]
    left = reporting * _weekly_onsets(known | {"parameters": truth, "interventions": planned})
    counts = rng.negative_binomial(DISPERSION, DISPERSION / (DISPERSION + expected))
    if told:
        known["fit"] = _told(load("seropedica-climate", Scenario, known), truth, reporting)
    with tempfile.TemporaryDirectory() as folder:
        cases = Path(folder, "cases.csv")
        cases.write_text(
            "date,cases\n" + "".join(f"{_on(7 * k)},{n}\n" for k, n in enumerate(counts))
        )
        found = fit("seropedica-climate", known, folder, cases=cases, seed=seed).summary
        row = compare(Path(folder, "fitted.yaml")).rows[1]
    ours, low, high = (row[f"cases_averted{end}"] for end in ("", "_lower_90", "_upper_90"))
    best = {name: values["best"] for name, values in found["parameters"].items()}
    imported = best["importation"] * (1 - best["immunity"]) * best["reporting"]
    truly_imported = truth["importation"] * (1 - truth["immunity"]) * reporting
    at_risk = (1 - best["immunity"]) * best["reporting"] / ((1 - truth["immunity"]) * reporting)
    mortality = best["field_mortality"] / FIELD_MORTALITY
    return (expected - left).sum(), ours, low, high, imported / truly_imported, at_risk, mortality


def main(seasons: int = 40, first: int = 0, *, told: bool = False) -> int:
    """Print a line a season, then the figures."""
    rows = []
    print("    truth  estimate       low      high  imported   at risk mortality")
    for seed in range(first, first + seasons):
        rows.append(measure(seed, told))
        print(*(f"{x:9.2f}" for x in rows[-1]), flush=True)
    truth, ours, low, high, *suspects = np.transpose(rows)
    error = np.median(abs(ours / truth - 1))
    held = np.mean((low <= truth) & (truth <= high))
    bias = np.median(ours / truth) - 1
    print(f"median error: {error:.1%} (target: 10% or less)")
    print(f"bias: {bias:+.1%} (target: within 3%)")
    print(f"the interval holds the truth in {held:.0%} of {seasons} seasons (target: 85% to 95%)")
    for name, ratios in zip(SUSPECTS, suspects, strict=True):
        correlation = spearmanr(ratios, ours / truth).statistic
        print(f"{name}: {np.median(ratios):.2f} of the truth; with the error, r {correlation:.2f}")
    return int(error > 0.1 or abs(bias) > 0.03 or not 0.85 <= held <= 0.95)


if __name__ == "__main__":
    numbers = [int(word) for word in sys.argv[1:] if word != "--told"]
    raise SystemExit(main(*numbers, told="--told" in sys.argv))
