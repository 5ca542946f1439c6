"""The files of a folder whose ledger is lost: damaged, or left out of a backup.

Nothing then proves who wrote a file. So none is removed, and any that is in the way is set aside.
"""

import filecmp
import json
import logging
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..language import tr

UNKNOWN = "?"
"""In the ledger, the writer of a file that was there when the ledger was found lost."""
HISTORY = "bulletin.json"
"""A town's earlier bulletins. The next one reads it, and carries it on."""
MALFORMED = ValueError, LookupError, TypeError, AttributeError, RecursionError
"""What reading a stored file raises if it is empty, cut short or of another shape."""
_JOBS_WRITE_IN = ".", "fields", "figures"
_SIGNATURE = 4  # Bytes. The first few tell a page, a picture or a table's first column.
_LOG = logging.getLogger(__name__)


def _is_history(path: Path) -> bool:
    with suppress(OSError, *MALFORMED):
        return isinstance(json.loads(path.read_bytes())["editions"], list)
    return False


def has_restored_history(folder: Path, writers: Mapping[str, str]) -> bool:
    """Whether a town's history is there, and no bulletin in the ledger wrote it."""
    return writers.get(HISTORY, UNKNOWN) == UNKNOWN and _is_history(folder / HISTORY)


def is_beside_a_history(folder: Path) -> bool:
    """Whether it lies in a town's folder, as its fit does, or holds one, as the list of towns."""
    return any(map(_is_history, [folder.parent / HISTORY, *folder.glob(f"*/{HISTORY}")]))


def of_unknown_writer(folder: Path) -> dict[str, str]:
    """A ledger of all the files that a job might have written."""
    paths = (path for within in _JOBS_WRITE_IN for path in (folder / within).glob("[!.]*"))
    return {path.relative_to(folder).as_posix(): UNKNOWN for path in paths if path.is_file()}


def may_be_ours(path: Path, replacement: Path) -> bool:
    """Whether a file begins as its replacement does, as far as it goes."""
    with path.open("rb") as old, replacement.open("rb") as new:
        return new.read(_SIGNATURE).startswith(old.read(_SIGNATURE))


def set_aside(folder: Path, replacements: Mapping[str, Path]) -> None:
    """Move the named files to a new subfolder, but for those of which nothing would be lost."""
    names = [
        name
        for name, replacement in replacements.items()
        if name != HISTORY and not filecmp.cmp(folder / name, replacement, shallow=False)
    ]
    if not names:
        return
    candidates = (folder / f"recovered-{number}" for number in count(1))
    aside = next(path for path in candidates if not path.exists())
    for name in names:
        (aside / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).rename(aside / name)
    text = tr(
        "{folder} had lost its list of the files that msirv wrote, so the earlier ones are kept "
        "in {aside}.",
        folder=folder,
        aside=aside.name,
    )
    _LOG.warning(text)
