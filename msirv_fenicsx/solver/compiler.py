"""Compiled forms and kernels, in a cache that survives kills and that runs can share."""

import ctypes
import fcntl
import hashlib
import os
import platform
import re
import shlex
import shutil
import struct
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from importlib.machinery import EXTENSION_SUFFIXES
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray

from ..errors import ComputationError
from ..runtime.cache import cache_folder
from ..runtime.parallel import held_by_root
from ..runtime.process import undisturbed

_FLAGS = ["-O3", "-fno-math-errno", "-fno-trapping-math", "-Wno-psabi", "-fPIC", "-shared"]
_TUNINGS = [["-march=native", "-fno-thread-jumps"], ["-march=native"], []]
"""The first that the compiler takes. GCC cannot vectorise a loop whose jumps it has threaded."""
_CACHE_LINE = 64  # Bytes.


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


def _options_readable() -> bool:
    """Whether FFCx and DOLFINx can look for their files of options without an error."""
    try:
        home = os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config"
        for tool in "ffcx", "dolfinx":
            with suppress(FileNotFoundError):
                os.listdir(Path(home, tool))  # noqa: PTH208
    except (OSError, RuntimeError):
        return False
    return True


@contextmanager
def _in_the_cache() -> Iterator[None]:
    """Name the folder if its disk is full; and give FFCx options that it can look for."""
    try:
        with undisturbed():
            if not _options_readable():
                os.environ["XDG_CONFIG_HOME"] = str(cache_folder())
            yield
    except Exception as error:  # A full disk shows in whichever tool meets it.
        full = re.search("No space left|quota exceeded", str(error))
        if not full and shutil.disk_usage(cache_folder()).free > 2**20:
            raise
        raise ComputationError(
            f"{cache_folder()}: there is no space left for the compiled equations. Free some on "
            "its disk, or name another folder in XDG_CACHE_HOME."
        ) from None


def _is_whole(library: Path) -> bool:
    """Whether a library is there, and not cut short. ELF's table of sections comes last."""
    with suppress(OSError, struct.error), library.open("rb") as file:
        head = file.read(64)
        if not head.startswith(b"\x7fELF"):
            return len(head) == 64 and sys.platform != "linux"
        start, size, count = struct.unpack_from("Q10xHH", head, 40)  # e_shoff, e_shentsize, e_shnum
        return library.stat().st_size >= start + size * count
    return False


@lru_cache(maxsize=1)
def _clear_unfinished(folder: Path, _changed: int) -> None:
    """FFCx would wait for a .c file with no .c.cached, and trusts a library that has one.

    A full cache is slow to look through, so that is done again only once the folder has changed.
    """
    names = {path.name for path in folder.glob("libffcx_*")}
    for stem in {name.partition(".")[0] for name in names}:
        module = f"{stem}{EXTENSION_SUFFIXES[0]}"
        marker = f"{stem}.c.cached"
        if not (marker in names and _is_whole(folder / module)):
            for name in module, marker, f"{stem}.c":
                (folder / name).unlink(missing_ok=True)


@contextmanager
def _sole_compiler() -> Iterator[None]:
    """Wait for other runs to finish compiling, then clear what is not whole."""
    with _compiler(), (cache_folder() / "lock").open("w") as lock:
        with suppress(OSError):  # Some cluster file systems have no locks.
            fcntl.flock(lock, fcntl.LOCK_EX)
            _clear_unfinished(cache_folder(), cache_folder().stat().st_mtime_ns)
        yield


def compiled(build: Any, comm: MPI.Intracomm, *arguments: Any) -> Any:
    """Call `fem.form` or `fem.Expression` with our cache."""
    options = {"cache_dir": cache_folder(), "cffi_extra_compile_args": ["-O1", "-g0"]}
    with _in_the_cache(), held_by_root(comm, _sole_compiler()):
        return build(*arguments, jit_options=options)


def address(array: NDArray[Any]) -> int:
    """Where a contiguous array's data lie, for a kernel."""
    if array.flags.writeable and array.size:  # Several times as quick as `array.ctypes`.
        return ctypes.addressof(ctypes.c_char.from_buffer(array))
    return array.ctypes.data


def aligned(shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
    """Zeros that start at a cache line, so that no vector of them straddles two."""
    size = prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    return room[-address(room) % _CACHE_LINE :][:size].view(dtype).reshape(shape)


def c_source(macros: Mapping[str, object], files: Iterable[str]) -> str:
    """Some of this folder's C files as one text, under some macros."""
    defined = {"CACHE_LINE": _CACHE_LINE, **macros}
    header = "".join(f"#define {name} {value}\n" for name, value in defined.items())
    return header + "".join(Path(__file__).with_name(name).read_text("utf-8") for name in files)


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
    key = hashlib.sha256(f"{source}{_FLAGS}{_TUNINGS}{_processor()}".encode()).hexdigest()[:24]
    path = cache_folder() / f"kernel_{key}.so"
    if not _is_whole(path):
        with (
            _in_the_cache(),
            tempfile.TemporaryDirectory(dir=cache_folder()) as scratch,
            _compiler() as compiler,
        ):
            draft = Path(scratch) / path.name
            for tuning in _TUNINGS:
                command = [*compiler, *_FLAGS, *tuning, "-xc", "-", "-o", str(draft), "-lm"]
                done = subprocess.run(command, input=source, capture_output=True, text=True)
                if done.returncode == 0:
                    break
            else:
                raise ComputationError(f"The C compiler failed:\n{done.stderr[-1000:]}")
            draft.replace(path)
    return ctypes.CDLL(str(path))
