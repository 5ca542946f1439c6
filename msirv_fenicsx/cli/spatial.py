"""The commands that solve on a mesh."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..errors import ComputationError
from ..language import speaking
from ..report.page import REPORT
from ..runtime.progress import tracking
from ..store.folder import published
from . import console
from .parser import reading_options


def _out(args: argparse.Namespace, suffix: str = "") -> Path:
    return args.out or Path("results") / f"{Path(args.scenario).stem}{suffix}"


def _close(numbers: Sequence[tuple[str, str]], notes: Iterable[str], out: Path, job: str) -> None:
    width = max((len(figure) for figure, _ in numbers), default=0)
    for figure, meaning in numbers:
        console.say(f"{figure:>{width}}  {meaning}")
    for note in notes:
        console.note(note)
    console.say(f"Report: {published(out, job, REPORT)}")


def run(args: argparse.Namespace) -> None:
    """`msirv run`."""
    from ..jobs.run import run
    from ..report.run_words import path_in_words, run_numbers
    from ..report.words import trend_in_words

    with tracking("day") as progress:
        summary = run(
            args.scenario,
            args.set,
            _out(args),
            resume=args.resume,
            plan=args.plan,
            progress=progress,
        ).summary
    with speaking(summary["scenario"]["language"]):
        if "carriers" in summary:
            console.say(trend_in_words(summary["carriers"]["trend"]))
        console.say(path_in_words(summary["path"]))
        _close(run_numbers(summary), summary["notes"], _out(args), "run")


def compare(args: argparse.Namespace) -> None:
    """`msirv compare`."""
    from ..jobs.compare import compare
    from ..report.plan_tables import further_table, main_table
    from ..report.verdict import verdict

    out = _out(args, "-compare")
    with tracking("run") as progress:
        result = compare(args.scenario, args.set, out, rank_by=args.rank_by, progress=progress)
    with speaking(result.language):
        for header, *rows in main_table(result.rows), further_table(result.rows):
            console.table(header, rows)
            console.say()
        console.say(verdict(result.rows))
    _close([], result.notes, out, "compare")


def fit(args: argparse.Namespace) -> None:
    """`msirv fit`."""
    from ..jobs.fit import fit
    from ..report.fit import headline, table

    out = _out(args, "-fit")
    options = {key: getattr(args, key) for key in ("cases", "until", "fresh", "seed")}
    options |= reading_options(args)
    with tracking("round") as progress:
        found = fit(args.scenario, args.set, out, **options, progress=progress).summary
    with speaking(found["language"]):
        for alert in found["alerts"]:
            console.say(alert)
        header, *rows = table(found)
        console.table(header, rows)
        console.say()
        warnings = [text for text in found["warnings"] if text not in found["alerts"]]
        _close(headline(found), [*warnings, *found["notes"]], out, "fit")
    console.say(f"Fitted scenario: {out / 'fitted.yaml'}")


def target(args: argparse.Namespace) -> None:
    """`msirv target`."""
    from ..jobs.target import target
    from ..report.target import cautions, headline, ranked_list, verdicts

    out = _out(args, "-target")
    with tracking("round") as progress:
        found = target(
            args.scenario, args.set, out, plan=args.plan, budget=args.budget, progress=progress
        )
    with speaking(found.summary["language"]):
        header, *rows = ranked_list(found)
        if treated := sum(row["coverage"] > 0 for row in found.rows):
            console.table(header, rows[: min(treated, 15)])
        console.say("\n".join([*verdicts(found.summary), *cautions(found.summary)]))
        _close(headline(found), found.summary["notes"], out, "target")


def verify(args: argparse.Namespace) -> None:
    """`msirv verify`."""
    from ..accuracy.checks import verdicts
    from ..jobs.verify import verify

    out = args.out or Path("results/verify")
    with tracking("study") as progress:
        checks = verify(out, quick=args.quick, model=args.models, progress=progress)
    header, *rows = verdicts(checks)
    console.table(header, rows)
    _close([], [], out, "verify")
    if failed := sum(not check.passed for check in checks):
        raise ComputationError(f"{failed} of {len(checks)} checks failed.")
