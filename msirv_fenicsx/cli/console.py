"""What the commands print. Under MPI only the first rank speaks."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from tqdm import tqdm

from ..parallel import launched_as

tqdm.monitor_interval = 0  # No thread to watch the bar.


def say(text: str = "") -> None:
    """Print a result."""
    if launched_as()[0] == 0:
        print(text, flush=True)


def note(text: str) -> None:
    """Print something that the user should know, apart from the results."""
    if launched_as()[0] == 0:
        tqdm.write(f"note: {text}", file=sys.stderr)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table, its first column flush left and the rest flush right."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for first, *rest in lines:
        cells = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        say("  ".join([first.ljust(widths[0]), *cells]))


@contextmanager
def tracking(unit: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function of the work done and the work in all, which moves a progress bar: live on
    a terminal, and in a log a line every few seconds."""
    pause = 0.1 if sys.stderr.isatty() else 3
    hidden = launched_as()[0] != 0
    with tqdm(unit=unit, leave=False, mininterval=pause, delay=pause, disable=hidden) as bar:

        def move(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield move
