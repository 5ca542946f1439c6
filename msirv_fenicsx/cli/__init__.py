"""The `msirv` command: parse, call, print. Bad input exits 2, and a failed computation 1."""

import atexit
import gc
import logging
import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from io import TextIOWrapper

from ..errors import ComputationError, InputError
from ..runtime.interruption import Interrupted
from ..runtime.parallel import check_launcher, launched_as
from ..runtime.progress import SHOWN
from ..runtime.standby import MAY_FORK
from .deferred import defer_imports, hidden
from .parser import parse

_MESH = "Choose a larger domain.mesh_size."
_ACTIVITIES = {  # What each folder of the package is doing when memory runs out, and the mend.
    "data": "while reading a table. Cut it to the places and columns that are needed.",
    "gis": "while reading the boundary. Cut its file to the municipality, or simplify it.",
    "sources": "while downloading the town's files. Close other programs, and run it again.",
    "mesh": f"while building the mesh. {_MESH}",
    "place": f"while laying people and weather on the mesh. {_MESH}",
    "solver": f"while building or stepping the equations. {_MESH}",
    "simulation": f"while simulating. {_MESH}",
    "inference": f"while fitting. Shorten time.days, or use fewer regions. {_MESH}",
    "plans": f"while running the plans. {_MESH}",
    "forecasting": "while forecasting. Pick one place with --place, or fewer --weeks.",
    "store": f"while saving or loading results. {_MESH}",
    "report": f"while drawing the report. {_MESH}",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    args = parse(arguments)
    module, name = args.job.split(".")
    gc.set_threshold(500_000)  # Loading the libraries makes many objects, and no garbage.
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # For terminals that lack an accent.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # It copes with a closed home.
    rank, ranks = launched_as()
    on_every_rank = module in ("spatial", "bulletin", "evaluation")
    if on_every_rank:
        for threads in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":  # Cores are shared out by MPI.
            os.environ.setdefault(threads, "1")
    elif rank:
        return 0
    shown = SHOWN.set(rank == 0)
    may_fork = MAY_FORK.set(ranks == 1)
    try:
        if on_every_rank:
            check_launcher()
            defer_imports()
        args.models = _own_models(args.model)
        # pyogrio and pyarrow load pandas wherever they find it, and no command has a use for it.
        with nullcontext() if args.model else hidden("pandas"):
            getattr(import_module(f".{module}", __name__), name)(args)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except InputError as error:
        return _fail(f"error: {error}", 2)
    except (ComputationError, OSError) as error:
        return _fail(f"error: {error}", 1)
    except Interrupted as error:
        return _fail(str(error), 130)
    # What follows may strike one rank alone, while the others wait for it.
    except KeyboardInterrupt as error:
        return _abandon(_fail(str(error) or "Interrupted.", 130), ranks)
    except MemoryError as error:
        print(f"error: out of memory {_activity(error)}", file=sys.stderr)
        return _abandon(1, ranks)
    except Exception:
        traceback.print_exc()
        return _abandon(1, ranks)
    finally:
        SHOWN.reset(shown)
        MAY_FORK.reset(may_fork)
    return 0


atexit.register(gc.freeze)  # Collecting the libraries' objects at exit takes a third of a second.


def _own_models(files: Sequence[str]) -> list[str]:
    """The names of those that --model gives. Each rank runs the files for itself."""
    if not files:
        return []
    from .own_models import load_models

    return [name for file in files for name in load_models(file)]


def _activity(error: MemoryError) -> str:
    """What was being read or built: as noted on the error, or else by the folder that raised it."""
    if notes := getattr(error, "__notes__", None):
        return str(notes[0])
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    modules = [frame.f_globals.get("__name__", "").split(".") for frame in frames]
    folders = [parts[1] for parts in modules if parts[0] == "msirv_fenicsx" and len(parts) > 1]
    known = (_ACTIVITIES[folder] for folder in reversed(folders) if folder in _ACTIVITIES)
    return next(known, "while starting. Close other programs, or raise the cap on memory.")


def _fail(message: str, status: int) -> int:
    if launched_as()[0] == 0:
        print(message, file=sys.stderr, flush=True)
    return status


def _abandon(status: int, ranks: int) -> int:
    """Leave without finalising MPI, which makes the launcher end every rank."""
    if ranks > 1:
        sys.stderr.flush()
        os._exit(status)
    return status
