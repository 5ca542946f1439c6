"""Copies of this process that load a library on an idle core, and later write files with it."""

import ctypes
import os
import signal
import sys
import tempfile
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from multiprocessing.connection import Connection, Pipe
from typing import Self

from .interruption import postponed

MAY_FORK = ContextVar("may_fork", default=False)
"""The command allows it on one rank. A job called from Python leaves its caller's process alone."""
PATIENCE = 60  # Seconds. A copy can hang, on a lock that another thread held as it was made.
_PR_SET_PDEATHSIG = 1  # Linux's prctl: the signal that a process gets when its parent ends.

type Loader[T] = Callable[[], Callable[[T], object]]
"""Imports what a job needs, and returns the job."""


class Standby[T]:
    """Jobs that only write files, each with a copy that waits on a line for its argument.

    A copy answers twice: when it has loaded its job, and when it has done it. The copies only save
    time. A job that has none, or whose copy fails, is done here, and so raises its own errors.
    """

    def __init__(self, loaders: Sequence[Loader[T]]) -> None:
        self.loaders = loaders
        self.lines: list[Connection] = []
        self.first_copy = 0

    def __enter__(self) -> Self:
        spare_core = sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1
        if self.loaders and spare_core and MAY_FORK.get():
            try:
                with postponed(), suppress(OSError):
                    self._fork()
            except BaseException:
                self.dismiss()
                raise
        return self

    def _fork(self) -> None:
        near_ends, far_ends = zip(*(Pipe() for _ in self.loaders), strict=True)
        with warnings.catch_warnings(action="ignore"):  # Of MPI's threads.
            self.first_copy = os.fork()
        if not self.first_copy:
            try:
                warnings.simplefilter("ignore")
                _close(near_ends)  # So that a line goes dead when the command closes it.
                tempfile.tempdir = os.devnull  # A copy could not clear scratch files away.
                _serve(self.loaders, far_ends)
            finally:
                os._exit(0)  # At once, and in silence: MPI and the open files are the command's.
        _close(far_ends)
        self.lines = list(near_ends)

    def do(self, argument: T) -> None:
        """Have every job done."""
        try:
            asked = [line for line in self.lines if _answers(line) and _takes(line, argument)]
            done = [self.lines.index(line) for line in asked if _answers(line)]
        finally:
            self.dismiss()
        for number, load in enumerate(self.loaders):
            if number not in done:
                load()(argument)

    def dismiss(self) -> None:
        """End the copies, wherever they are."""
        with postponed():
            _close(self.lines)
            self.lines = []
            if self.first_copy:
                with suppress(OSError):
                    os.kill(self.first_copy, signal.SIGKILL)
                    os.waitpid(self.first_copy, 0)
                self.first_copy = 0

    def __exit__(self, *_: object) -> None:
        self.dismiss()


def _serve[T](loaders: Sequence[Loader[T]], lines: Sequence[Connection]) -> None:
    """Do the first job. A copy of this copy does the rest, and has less left to load."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    job = loaders[0]()
    line = lines[0]
    if loaders[1:] and not os.fork():
        line.close()
        _serve(loaders[1:], lines[1:])
    else:
        _close(lines[1:])
        line.send(True)
        job(line.recv())
        line.send(True)
        line.recv()  # Until it is dismissed, as the later copies would end with it.


def _answers(line: Connection) -> bool:
    with suppress(EOFError, OSError):
        return line.poll(PATIENCE) and line.recv()
    return False


def _takes(line: Connection, argument: object) -> bool:
    with suppress(OSError):
        line.send(argument)
        return True
    return False


def _close(lines: Sequence[Connection]) -> None:
    for line in lines:
        line.close()
