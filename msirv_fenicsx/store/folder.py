"""An output folder whose finished results survive failures, and whose other files are safe.

A job writes into a hidden staging folder. Only when it has finished are its files moved into
place, by renames, which need no disk space. A ledger lists the files that are ours.
"""

import csv
import fcntl
import json
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from math import isnan
from pathlib import Path

from ..errors import ComputationError, InputError
from ..runtime.atomic import replacing
from . import recovery
from .recovery import MALFORMED, UNKNOWN

FORMAT = 1


def check_format(found: object, path: Path) -> None:
    """Refuse a stored file that a later release wrote. What is no format is a `ValueError`."""
    if not isinstance(found, int) or found < FORMAT:
        raise ValueError(f"{path} has no format.")
    if found > FORMAT:
        raise InputError(
            f"{path} has format {found}, and this release reads format {FORMAT}. "
            "Upgrade msirv-fenicsx."
        )


def as_text(cell: object) -> object:
    """Keep a spreadsheet from taking a text cell for a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table at full precision; None is an empty cell."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(as_text, header))
        writer.writerows(map(as_text, row) for row in rows)


class OutputFolder:
    """One job's hold on a folder. Write into `stage`; a clean exit from `with` publishes it.

    `names` are the job's main files: if one is there and is not ours, the job is refused at
    once. With `resume`, the stage of an unfinished job is kept.
    """

    def __init__(self, path: Path, job: str, names: Sequence[str], resume: bool = False) -> None:
        self.path = path
        self.job = job
        self.names = names
        self.resume = resume
        self._private = path / ".msirv"
        self._ledger = self._private / "files.json"
        self.stage = self._private / f"{job}.partial"

    def __enter__(self) -> "OutputFolder":
        try:
            self._private.mkdir(parents=True, exist_ok=True)
            self._lock = (self._private / "lock").open("w")
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot write there ({error.strerror}). Choose another --out."
            ) from None
        try:
            self._claim()
        except BaseException:
            self._lock.close()
            raise
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        try:
            if error is None:
                self._finish()
            else:
                if not any(self.stage.glob(".checkpoint*")):
                    shutil.rmtree(self.stage, ignore_errors=True)
                if isinstance(error, OSError):
                    raise error
        except OSError as failure:
            raise ComputationError(
                f"{self.path}: writing failed ({failure.strerror or failure}). Earlier results "
                "are untouched. Free some space or choose another --out."
            ) from failure
        finally:
            self._lock.close()

    def _finish(self) -> None:
        """Enter the stage's files in the ledger, mark it as done, and publish it."""
        for name in _files(self.stage):
            (self.stage / name).rename(self.stage / self.free_name(name))
        self._make_way({name: self.stage / name for name in _files(self.stage)})
        finished = self.stage.with_suffix(".done")
        self.stage.rename(finished)
        self._publish(finished)

    def free_name(self, name: str) -> str:
        """A file that another job has in this folder stays, and ours gets the job's name too."""
        writers = self._earlier_writers
        marked = _marked(name, self.job)
        ours = self.job, UNKNOWN
        taken = writers.get(name, self.job) not in ours and (self.path / name).exists()
        return marked if taken or writers.get(marked) in ours else name

    @contextmanager
    def ahead(self, name: str) -> Iterator[Path]:
        """Yield a name to write to, for one file that is put in place ahead of the rest."""
        self._refuse_foreign([name])
        with replacing(self.path / name) as draft:
            yield draft
            self._make_way({name: draft})
            self._record({**self._writers(), name: self.job})

    def _claim(self) -> None:
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{self.path}: another run is writing there. Wait for it or choose another --out."
            ) from None
        except OSError:
            pass  # Some cluster file systems have no locks.
        self._recover_ledger()
        for finished in self._private.glob("*.done"):  # A job was killed while publishing.
            self._publish(finished)
        self._earlier_writers = self._writers()
        self._refuse_foreign([*map(self.free_name, self.names)])
        if not self.resume:
            shutil.rmtree(self.stage, ignore_errors=True)
        self.stage.mkdir(exist_ok=True)

    def _recover_ledger(self) -> None:
        """If it is damaged, or a backup came without it, enter the files that are there."""
        writers = self._read_ledger()
        lost = writers is None and (
            self._ledger.exists() or recovery.is_beside_a_history(self.path)
        )
        if lost or recovery.has_restored_history(self.path, writers or {}):
            self._record(recovery.of_unknown_writer(self.path) | (writers or {}))

    def _read_ledger(self) -> dict[str, str] | None:
        """None if it is absent or damaged."""
        try:
            ledger = json.loads(self._ledger.read_bytes())
            check_format(ledger["format"], self._ledger)
            writers = {name: job for name, job in ledger["files"].items() if _is_within(name)}
        except InputError:
            raise
        except (FileNotFoundError, NotADirectoryError, *MALFORMED):
            return None
        return writers if all(isinstance(job, str) for job in writers.values()) else None

    def _writers(self) -> dict[str, str]:
        """The job that wrote each of our files."""
        return self._read_ledger() or {}

    def _record(self, files: dict[str, str]) -> None:
        with replacing(self._ledger) as draft:
            draft.write_text(json.dumps({"format": FORMAT, "files": files}), encoding="utf-8")

    def _refuse_foreign(self, names: Iterable[str]) -> None:
        writers = self._writers()
        for name in names:
            if name not in writers and (self.path / name).exists():
                raise _foreign(self.path / name)

    def _make_way(self, replacements: Mapping[str, Path]) -> None:
        """Enter new files in the ledger. Those of an unknown writer in their way are set aside."""
        self._refuse_foreign(replacements)
        writers = self._writers()
        unknown = {name: new for name, new in replacements.items() if writers.get(name) == UNKNOWN}
        in_the_way = {name: new for name, new in unknown.items() if (self.path / name).exists()}
        for name, new in in_the_way.items():
            if name != recovery.HISTORY and not recovery.may_be_ours(self.path / name, new):
                raise _foreign(self.path / name)
        recovery.set_aside(self.path, in_the_way)
        self._record(
            dict.fromkeys(replacements, self.job) | writers | dict.fromkeys(unknown, self.job)
        )

    def _publish(self, finished: Path) -> None:
        """Move a finished stage into place. Safe to repeat after a kill at any line."""
        job = finished.stem
        listing = finished / ".listing"
        if not listing.exists():
            with replacing(listing) as draft:
                draft.write_text(json.dumps(_files(finished)), encoding="utf-8")
        names = _read_listing(listing)
        if names is None:  # Some files may be in place already, so none counts as outdated.
            placed = [name for name, writer in self._writers().items() if writer == job]
            names = [*_files(finished), *(name for name in placed if (self.path / name).exists())]
        new = dict.fromkeys(names, job)
        for name in new:
            (self.path / name).parent.mkdir(exist_ok=True)
            with suppress(FileNotFoundError):
                (finished / name).replace(self.path / name)
        writers = self._writers()
        for name in [name for name in writers if writers[name] == job and name not in new]:
            (self.path / name).unlink(missing_ok=True)
            del writers[name]
        self._record(writers | new)
        finished.rename(finished.with_suffix(".partial"))
        shutil.rmtree(finished.with_suffix(".partial"))


def _foreign(path: Path) -> InputError:
    return InputError(
        f"{path} was not written by msirv and would be overwritten. "
        "Move it or choose another --out."
    )


def _is_within(name: str) -> bool:
    """Whether a stored name is that of something inside its folder."""
    path = Path(name)
    return bool(path.parts) and not path.is_absolute() and ".." not in path.parts


def _read_listing(listing: Path) -> list[str] | None:
    """All the files of a finished stage, moved or not; None if their list is damaged."""
    with suppress(*MALFORMED):
        names = json.loads(listing.read_bytes())
        complete = isinstance(names, list) and {*_files(listing.parent)} <= {*names}
        if names and complete and all(map(_is_within, names)):
            return names
    return None


def _marked(name: str, job: str) -> str:
    return Path(name).with_stem(f"{Path(name).stem}-{job}").as_posix()


def published(folder: Path, job: str, name: str) -> Path:
    """Where a finished job's file is."""
    marked = _marked(name, job)
    writers = OutputFolder(folder, job, [])._writers()
    return folder / (marked if writers.get(marked) == job else name)


def is_whole(folder: Path, job: str) -> bool:
    """Whether a job has finished in a folder, and all its files are in place."""
    held = OutputFolder(folder, job, [])
    writers = held._writers()
    if recovery.has_restored_history(folder, writers):
        return False
    names = [name for name, writer in writers.items() if writer == job]
    publishing = held.stage.with_suffix(".done").exists()
    return bool(names) and not publishing and all((folder / name).exists() for name in names)


def _files(folder: Path) -> list[str]:
    """The files under a folder, but for hidden ones, which are a job's scratch."""
    found = []
    for parent, _, names in folder.walk():
        within = parent.relative_to(folder)
        found += [(within / name).as_posix() for name in names if not name.startswith(".")]
    return sorted(found)


@contextmanager
def staged(out: str | Path | None, job: str) -> Iterator[Path | None]:
    """The folder to write a job's table and figure into, if they are wanted."""
    if out is None:
        yield None
    else:
        with OutputFolder(Path(out), job, [f"{job}.csv", f"{job}.png"]) as folder:
            yield folder.stage


def write_json(path: Path, data: Mapping[str, object]) -> None:
    """Save a summary."""
    path.write_text(json.dumps(data, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")


def write_columns(path: Path, columns: Mapping[str, Iterable[object]]) -> None:
    """Write a table given by its columns. NaN is an empty cell, and whole numbers have no point."""

    def cell(value: object) -> object:
        if not isinstance(value, float):
            return value
        if isnan(value):
            return None
        return int(value) if value.is_integer() else float(value)

    rows = zip(*columns.values(), strict=True)
    write_csv(path, list(columns), ([*map(cell, row)] for row in rows))


def write_rows(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    """Write a table given by its rows."""
    write_csv(path, list(rows[0]), (list(row.values()) for row in rows))
