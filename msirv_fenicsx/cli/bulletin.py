"""`msirv bulletin`."""

import argparse
from pathlib import Path

from ..errors import ComputationError, InputError
from ..language import speaking
from ..report.page import REPORT
from ..runtime.progress import tracking
from ..store.folder import published
from . import console
from .parser import reading_options

MOST_PRINTED = 30


def bulletin(args: argparse.Namespace) -> None:
    """Print the towns from the highest level down, and then fail if any had a problem."""
    from ..jobs.bulletin import JOB, bulletin
    from ..report.towns import ranking
    from ..store.bulletins import BulletinRow

    out = args.out or Path("results/bulletin")
    options = reading_options(args) | {"fresh": args.fresh, "seed": args.seed}
    with tracking("town") as progress:
        found = bulletin(args.scenarios, args.set, out, **options, progress=progress)
    rows = [BulletinRow(**row) for row in found.rows]
    with speaking(found.language):
        header, *lines = ranking([[row] for row in rows if row.level])
    if lines:
        console.table(header, lines[:MOST_PRINTED])
    for row in rows:
        if row.warning:
            console.note(f"{row.town}: {row.warning}")
    reports = [row.report for row in rows]
    towns = len({*reports} - {None}) + reports.count(None)
    if found.reused:
        console.note(f"{found.reused} of {towns} were there already, from the same files.")
    alone = rows[0].report if towns == 1 else None
    console.say(f"Report: {out / alone if alone else published(out, JOB, REPORT)}")
    if problems := [f"{row.town}: {row.problem}" for row in rows if row.problem]:
        kind = InputError if found.refused == len(problems) else ComputationError
        unit = "town(s)" if towns == len(rows) else "rows, by town and disease,"
        count = f"{len(problems)} of {len(rows)} {unit} had a problem."
        raise kind("\n".join([count, *problems[:MOST_PRINTED]]))
