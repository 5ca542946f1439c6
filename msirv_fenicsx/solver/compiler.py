"""Compiled forms and kernels, in a cache that survives kills and that runs can share."""

import ctypes
import fcntl
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from mpi4py import MPI
from numpy.typing import NDArray

from ..errors import ComputationError
from ..parallel import held_by_root
from ..process import undisturbed

_FLAGS = ["-O3", "-fno-math-errno", "-fno-trapping-math", "-fPIC", "-shared"]


@cache
def cache_folder() -> Path:
    """The user's cache; where that cannot be written, a new temporary folder."""
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "msirv-fenicsx"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return Path(tempfile.mkdtemp(prefix="msirv-"))


@contextmanager
def _compiler() -> Iterator[list[str]]:
    """The C compiler's command. One beside Python comes first, activated or not."""
    command = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    with undisturbed():
        folders = [sysconfig.get_path("scripts"), *os.get_exec_path()]
        os.environ["PATH"] = os.pathsep.join(folders)
        if not shutil.which(command[0]):
            raise ComputationError(
                f"The equations are compiled at run time, and there is no C compiler "
                f"'{command[0]}'. Install one (on Debian: sudo apt-get install gcc libc6-dev), "
                "or name yours in CC."
            )
        yield command


@contextmanager
def _sole_compiler() -> Iterator[None]:
    """Wait for other runs to finish compiling, then clear what a killed one left.

    FFCx takes a .c file with no .c.cached for a compile in progress, and would wait for it.
    """
    with _compiler(), (cache_folder() / "lock").open("w") as lock:
        with suppress(OSError):  # Some cluster file systems have no locks.
            fcntl.flock(lock, fcntl.LOCK_EX)
            for source in cache_folder().glob("libffcx_*.c"):
                if not source.with_suffix(".c.cached").exists():
                    source.unlink()
        yield


def compiled(build: Any, comm: MPI.Intracomm, *arguments: Any) -> Any:
    """Call `fem.form` or `fem.Expression` with our cache."""
    options = {"cache_dir": cache_folder(), "cffi_extra_compile_args": ["-O1", "-g0"]}
    with held_by_root(comm, _sole_compiler()):
        return build(*arguments, jit_options=options)


def address(array: NDArray[Any]) -> int:
    """Where a contiguous array's data lie, for a kernel."""
    if array.flags.writeable and array.size:  # Several times as quick as `array.ctypes`.
        return ctypes.addressof(ctypes.c_char.from_buffer(array))
    return array.ctypes.data


def _processor() -> str:
    """What -march=native depends on; a home folder may be shared by unlike machines."""
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines():
            if line.startswith(("flags", "Features")):
                return line
    return platform.node()


@cache
def library(source: str) -> ctypes.CDLL:
    """C source as a loaded library. It enters the cache by a rename, so whole or not at all."""
    key = hashlib.sha256(f"{source}{_FLAGS}{_processor()}".encode()).hexdigest()[:24]
    path = cache_folder() / f"kernel_{key}.so"
    if not path.exists():
        with tempfile.TemporaryDirectory(dir=cache_folder()) as scratch, _compiler() as compiler:
            draft = Path(scratch) / path.name
            for tuning in (["-march=native"], []):
                command = [*compiler, *_FLAGS, *tuning, "-xc", "-", "-o", str(draft), "-lm"]
                done = subprocess.run(command, input=source, capture_output=True, text=True)
                if done.returncode == 0:
                    break
            else:
                raise ComputationError(f"The C compiler failed:\n{done.stderr[-1000:]}")
            draft.replace(path)
    return ctypes.CDLL(str(path))
