"""Does a calendar chosen as of a date beat the crews' usual orders, on the weeks that then came?

    python verification/rounds_recife.py DATA CACHE [YEAR ...] [--dates MM-DD ...]

As of each date, Recife is fitted by neighbourhood, and `target` chooses twelve weeks of work for
four trucks, and for 300 agents. The calendar, and the routes that the two rules gave on that date,
then run under the best fit to the whole year, which none of them saw. CACHE keeps the fits, as for
target_recife.py. It exits 1 if a rule averts more, over all dates.
"""

from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml
from fit_recife import fitted
from target_recife import CHOSEN, DAILY, Outcome, arguments, report

from msirv_fenicsx import run, target
from msirv_fenicsx.cli.console import say

TWELVE_WEEKS = timedelta(weeks=12, days=-1)
PLANS: dict[str, dict[str, Any]] = {
    "four trucks": {"method": "outdoor_ulv", "every": 7, "crews": {"count": 4}},
    "300 agents": {"method": "community_clean_up", "every": 56, "crews": {"count": 300}},
}


def _cases(whole_year: Path, measures: list[dict[str, Any]]) -> float:
    """With the strengths and the shelter at their middles."""
    keys = DAILY | {"plans": {"p": {"interventions": measures}}} if measures else DAILY
    found = run(whole_year, keys | {"draws": {}}, plan="p" if measures else None)
    return float(found.totals["all"]["cumulative_cases"][-1])


def measure(data: Path, cache: Path, as_of: date, plan: dict[str, Any]) -> Outcome:
    """Choose as of a day, and score under the whole year."""

    def ordered(order: object) -> dict[str, Any]:
        dates = {"start": as_of, "end": as_of + TWELVE_WEEKS}
        return plan | dates | {"crews": plan["crews"] | {"order": order}}

    known = fitted(data, cache, as_of) / "fitted.yaml"
    keys = DAILY | {"plans": {"p": ordered("best")}, "output.figures": False}
    with TemporaryDirectory() as out:
        summary = target(known, keys, out, plan="p").summary
        (chosen,) = yaml.load(Path(out, "target.yaml").read_text(), yaml.CSafeLoader)[
            "interventions"
        ]
    measures = {name: ordered(rule["order"]) for name, rule in summary["rules"].items()}
    measures = {CHOSEN: measures.get(summary["order"], chosen)} | measures
    whole_year = fitted(data, cache, date(as_of.year, 12, 31)) / "fitted.yaml"
    untreated = _cases(whole_year, [])
    return Outcome(summary, {k: untreated - _cases(whole_year, [m]) for k, m in measures.items()})


def main() -> int:
    """For each plan, print a line a date, and then a line a rule."""
    args = arguments()
    days = [date.fromisoformat(f"{year}-{day}") for year in args.years for day in args.dates]
    beaten = False
    for name, plan in PLANS.items():
        say(name)
        beaten |= report((str(day), measure(args.data, args.cache, day, plan)) for day in days)
    return int(beaten)


if __name__ == "__main__":
    raise SystemExit(main())
