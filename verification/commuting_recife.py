"""Does commuting by distance help a blind fit of Recife, and what does it do to a placing?

    python verification/commuting_recife.py DATA CACHE [DATE ...] [--placing DATE ...]

DATA holds `recife/`. As of each date, its year is fitted by neighbourhood with commuting and
without. The log score is that of the neighbourhoods of the next four weeks' cases, over sharing
them by population, in nats a case. For the dates of --placing, a clean-up is then placed for a
fifth of the residents, under each best fit. CACHE keeps the fits and the placings.
"""

import argparse
import json
from datetime import date, timedelta
from pathlib import Path
from time import process_time
from typing import NamedTuple

import numpy as np
from fit_recife import CASES, recife
from seasons import read_csv

from msirv_fenicsx import compare, fit, run, target
from msirv_fenicsx.cli.console import say, table
from msirv_fenicsx.data.cases import read_cases
from msirv_fenicsx.data.cases.neighbourhoods import split_by_region

DATES = "2017-04-15", "2018-04-15", "2018-08-01"
VARIANTS = {"without": None, "with": {"away": 0.3, "distance": 2}}
"""Assumed values, which were not tuned."""
AHEAD = timedelta(weeks=4)
PEOPLE = 300_000
BEST_FIT_DAILY = {"time.step": 1, "draws": {}}


class Score(NamedTuple):
    """Of one fit."""

    cases: float
    """Those of the next four weeks."""
    log_score: float
    left_to_split: float
    """The share of the fitted weeks' cases that `fitted.split` moves."""
    converged: bool
    seconds: float


def fitted(data: Path, cache: Path, as_of: str, variant: str) -> Path:
    """The folder of a fit, with the processor's seconds that it took."""
    folder = cache / f"{as_of}-{variant}"
    if not (folder / "seconds").exists():
        overrides = recife(data, int(as_of[:4])) | {"commuting": VARIANTS[variant]}
        start = process_time()
        fit("seropedica-climate", overrides, folder, cases=data / CASES, as_of=as_of)
        (folder / "seconds").write_text(f"{process_time() - start:.0f}")
    return folder


def scored(data: Path, folder: Path, as_of: date) -> Score:
    """What a fit foresaw, against what came; and what its equations leave to `fitted.split`."""
    scenario = folder / "fitted.yaml"
    split, unsplit = (
        run(scenario, {"draws": {}} | change) for change in ({}, {"fitted.split": None})
    )
    regions = list(split.summary["regions"])
    people = np.array([split.summary["regions"][name]["population"] for name in regions])
    days = slice(0, (as_of - date(as_of.year, 1, 1)).days, 7)
    given, by_equations = (
        np.diff([result.totals[name]["cumulative_cases"][days] for name in regions])
        for result in (split, unsplit)
    )

    expected = dict.fromkeys(regions, 0.0)
    for row in read_csv(folder / "outlook.csv"):
        if row["region"] in expected and as_of < date.fromisoformat(row["date"]) <= as_of + AHEAD:
            expected[row["region"]] += float(row["pred"])
    shares = np.array([*expected.values()]) / sum(expected.values())
    cases = read_cases(data / CASES)
    ahead = [as_of < week <= as_of + AHEAD for week in cases.weeks]
    came = np.nansum(split_by_region(cases, regions).counts[ahead], axis=0)
    return Score(
        cases=came.sum(),
        log_score=came @ np.log(shares * people.sum() / people) / came.sum(),
        left_to_split=abs(given - by_equations).sum() / 2 / given.sum(),
        converged=json.loads((folder / "fit.json").read_text("utf-8"))["converged"],
        seconds=float((folder / "seconds").read_text()),
    )


def placings(data: Path, cache: Path, as_of: str) -> list[list[str]]:
    """Under each fit: what its own placing averts and gains, and what the other fit's does."""
    clean_up = {"kind": "container_removal", "start": as_of, "share": 0.3}
    folders = {variant: fitted(data, cache, as_of, variant) for variant in VARIANTS}
    plans = {}
    for variant, folder in folders.items():
        if not (folder / "placing/target.json").exists():
            overrides = BEST_FIT_DAILY | {"plans": {"p": clean_up}}
            target(folder / "fitted.yaml", overrides, folder / "placing", plan="p", budget=PEOPLE)
        coverage = {
            row["region"]: row["coverage"] for row in read_csv(folder / "placing/target.csv")
        }
        plans[f"chosen {variant}"] = clean_up | {"coverage": coverage}
    lines = []
    for variant, folder in folders.items():
        rules = json.loads((folder / "placing/target.json").read_text("utf-8"))["rules"]
        by_rule = {name: clean_up | {"coverage": rule["coverage"]} for name, rule in rules.items()}
        overrides = BEST_FIT_DAILY | {"plans": plans | by_rule}
        _, *rows = compare(folder / "fitted.yaml", overrides).rows
        lines += [[as_of, variant, row["plan"], f"{row['cases_averted']:.1f}"] for row in rows]
    return lines


def main() -> None:
    """Print a line a fit, the means, and a line a placing."""
    parser = argparse.ArgumentParser()
    parser.add_argument("data", type=Path)
    parser.add_argument("cache", type=Path)
    parser.add_argument("dates", nargs="*", default=DATES)
    parser.add_argument("--placing", nargs="+", default=[])
    args = parser.parse_args()
    scores: dict[str, list[Score]] = {variant: [] for variant in VARIANTS}
    say("as of, commuting: " + ", ".join(Score._fields))
    for as_of in args.dates:
        for variant, so_far in scores.items():
            folder = fitted(args.data, args.cache, as_of, variant)
            so_far.append(scored(args.data, folder, date.fromisoformat(as_of)))
            say(f"{as_of}, {variant}: " + ", ".join(f"{x:.4g}" for x in so_far[-1]))
    for variant, found in scores.items():
        say(f"mean, {variant}: " + ", ".join(f"{x:.4g}" for x in np.mean(found, axis=0)))
    for as_of in args.placing:
        header = ["as of", "commuting", "placing", "cases averted"]
        table(header, placings(args.data, args.cache, as_of))


if __name__ == "__main__":
    main()
