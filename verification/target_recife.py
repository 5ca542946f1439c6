"""Does a placing chosen as of a date beat the rules of thumb, on the weeks that then came?

    python verification/target_recife.py DATA CACHE [YEAR ...] [--dates MM-DD ...]

DATA holds `recife/`. As of each date, Recife is fitted by neighbourhood, and a clean-up from that
day on is placed for a fifth of the residents. The placing and each rule then run under the best
fit to the whole year, which none of them saw. CACHE keeps the fits. Settings were chosen on 2015
to 2018; the years reported are 2019 to 2022. It exits 1 if a rule averts more, over all dates.
"""

import argparse
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from fit_recife import REPORTED_YEARS, fitted

from msirv_fenicsx import compare, target
from msirv_fenicsx.cli.console import say, table

DATES = "03-01", "04-15", "06-01", "08-01"
PEOPLE = 300_000
"""A fifth of Recife's."""
DAILY = {"time.step": 1}
"""It halves the time on the mesh, and moves the cases by under 0.1%."""
CHOSEN = "chosen"


class Outcome(NamedTuple):
    """Of one date."""

    stated: dict[str, Any]
    """The content of target.json."""
    averted: dict[str, float]
    """Under the whole year's fit, by the placing and by each rule."""

    def gain(self, rule: str) -> float:
        return self.averted[CHOSEN] - self.averted[rule]


def measure(data: Path, cache: Path, year: int, day: str) -> Outcome:
    """Choose as of a day, and score under the whole year."""
    as_of = f"{year}-{day}"
    clean_up = {"kind": "container_removal", "start": as_of, "share": 0.3}
    known = fitted(data, cache, date.fromisoformat(as_of)) / "fitted.yaml"
    found = target(known, DAILY | {"plans": {"p": clean_up}}, plan="p", budget=PEOPLE)
    coverages = {CHOSEN: {row["region"]: row["coverage"] for row in found.rows}}
    coverages |= {name: rule["coverage"] for name, rule in found.summary["rules"].items()}
    plans = {name: clean_up | {"coverage": coverage} for name, coverage in coverages.items()}
    whole_year = fitted(data, cache, date(year, 12, 31)) / "fitted.yaml"
    _, *rows = compare(whole_year, DAILY | {"plans": plans, "draws": {}}).rows
    return Outcome(found.summary, {row["plan"]: row["cases_averted"] for row in rows})


def _against(rule: str, outcomes: list[Outcome]) -> list[str]:
    """A line of the table: what the blind gains over a rule were, and what had been stated."""
    stated = [outcome.stated["rules"][rule] for outcome in outcomes]
    gains = [outcome.gain(rule) for outcome in outcomes]
    averted = sum(outcome.averted[rule] for outcome in outcomes)
    pairs = list(zip(stated, gains, strict=True))
    held = sum(said["gain_lower_90"] <= gain <= said["gain_upper_90"] for said, gain in pairs)
    claims = [gain > 0 for said, gain in pairs if not said["as_good"]]
    return [
        rule,
        f"{averted:.0f}",
        f"{sum(gains) / averted:.1%}",
        f"{sum(s['gain'] for s in stated) / sum(s['cases_averted'] for s in stated):.1%}",
        f"{sum(gain > 0 for gain in gains)} of {len(gains)}",
        f"{held} of {len(gains)}",
        f"{sum(claims)} of {len(claims)}",
    ]


def report(by_date: Iterable[tuple[str, Outcome]]) -> bool:
    """Print a line a date, then a line a rule. Says whether a rule averts more, over all dates."""
    outcomes = []
    for day, outcome in by_date:
        outcomes.append(outcome)
        say(f"{day} " + ", ".join(f"{k} {n:.0f}" for k, n in outcome.averted.items()))
    totals = {name: sum(each.averted[name] for each in outcomes) for name in outcomes[0].averted}
    chosen = totals.pop(CHOSEN)
    say(f"The chosen placings avert {chosen:.0f} reported cases.")
    header = ["rule", "averts", "blind gain", "stated gain", "beaten", "in interval", "claims true"]
    table(header, [_against(rule, outcomes) for rule in totals])
    return chosen < max(totals.values())


def arguments() -> argparse.Namespace:
    """The folders, and the years and dates to stand on."""
    parser = argparse.ArgumentParser()
    parser.add_argument("data", type=Path)
    parser.add_argument("cache", type=Path)
    parser.add_argument("years", type=int, nargs="*", default=REPORTED_YEARS)
    parser.add_argument("--dates", nargs="+", default=DATES)
    return parser.parse_args()


def main() -> int:
    args = arguments()
    dates = ((year, day) for year in args.years for day in args.dates)
    return int(report((f"{y}-{day}", measure(args.data, args.cache, y, day)) for y, day in dates))


if __name__ == "__main__":
    raise SystemExit(main())
