"""What the commands print. Under MPI only the first rank speaks."""

import sys
from collections.abc import Iterable, Sequence

from tqdm import tqdm

from ..runtime.parallel import launched_as


def say(text: str = "") -> None:
    """Print a result."""
    if launched_as()[0] == 0:
        print(text, flush=True)


def note(text: str) -> None:
    """Print something that the user should know, apart from the results."""
    aside(f"note: {text}")


def warn(text: str) -> None:
    """Likewise, of something that may make the results wrong."""
    aside(f"warning: {text}")


def aside(text: str, details: Iterable[str] = ()) -> None:
    """Print a line on standard error, with any details indented under it."""
    if launched_as()[0] == 0:
        tqdm.write("\n  ".join([text, *details]), file=sys.stderr)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table, its first column flush left and the rest flush right."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for first, *rest in lines:
        cells = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        say("  ".join([first.ljust(widths[0]), *cells]))
