"""Ctrl-C and SIGTERM, put off until a job can stop cleanly."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def deferred() -> Iterator[list[int]]:
    """Yield a list that collects the first signal. A second one ends the process at once."""
    caught: list[int] = []
    on_main = threading.current_thread() is threading.main_thread()

    def remember(number: int, _: object) -> None:
        caught.append(number)
        signal.signal(number, signal.SIG_DFL)

    numbers = (signal.SIGINT, signal.SIGTERM) if on_main else ()
    former = {number: signal.signal(number, remember) for number in numbers}
    try:
        yield caught
    finally:
        for number, handler in former.items():
            signal.signal(number, handler or signal.SIG_DFL)


@contextmanager
def postponed() -> Iterator[None]:
    """Act on a signal only at the end.

    Python ignores an exception in a hook of `fork` or in a `__del__`, and so would lose Ctrl-C.
    """
    caught: list[int] = []
    try:
        with deferred() as caught:
            yield
    finally:
        if caught:
            signal.raise_signal(caught[0])


class Interrupted(KeyboardInterrupt):
    """Every rank has stopped on a signal. The message says what was kept."""
