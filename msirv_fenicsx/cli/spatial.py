"""The commands that solve on a mesh."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..errors import ComputationError
from ..results.page import REPORT, key_numbers
from . import console


def _out(args: argparse.Namespace, suffix: str = "") -> Path:
    return args.out or Path("results") / f"{Path(args.scenario).stem}{suffix}"


def _close(numbers: Sequence[tuple[str, str]], notes: Iterable[str], out: Path) -> None:
    width = max((len(figure) for figure, _ in numbers), default=0)
    for figure, meaning in numbers:
        console.say(f"{figure:>{width}}  {meaning}")
    for note in notes:
        console.note(note)
    console.say(f"Report: {out / REPORT}")


def run(args: argparse.Namespace) -> None:
    """`msirv run`."""
    from ..runner import run

    with console.tracking("day") as progress:
        summary = run(
            args.scenario, args.set, _out(args), resume=args.resume, progress=progress
        ).summary
    _close(key_numbers(summary, summary["doses_given"]), summary["notes"], _out(args))
