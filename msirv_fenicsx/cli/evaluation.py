"""`msirv evaluate`."""

import argparse
from pathlib import Path

from ..language import speaking
from ..report.page import REPORT
from ..store.folder import published
from . import console
from .parser import reading_options


def evaluate(args: argparse.Namespace) -> None:
    """Print each past measure's ratio, and then its verdict."""
    from ..jobs.evaluate import JOB, evaluate
    from ..report.evaluation_words import table

    out = args.out or Path("results") / f"{Path(args.scenario).stem}-evaluate"
    options = reading_options(args) | {"fresh": args.fresh, "seed": args.seed}
    found = evaluate(args.scenario, args.set, out, work=args.work, outcome=args.outcome, **options)
    with speaking(found.language):
        header, *lines = table(found.rows)
    console.table(header, lines)
    for row, verdict in zip(found.rows, found.verdicts, strict=True):
        console.say(f"{row['measure']}: {verdict}")
    for note in found.notes:
        console.note(note)
    for warning in found.warnings:
        console.warn(warning)
    console.say(f"Report: {published(out, JOB, REPORT)}")
