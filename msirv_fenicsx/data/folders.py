"""A table that is saved as a folder of Parquet files, as PySUS saves one."""

from pathlib import Path

from ..errors import InputError


def files_of(path: Path) -> list[Path]:
    """The files that hold a table: the folder's, in order, or else the file itself."""
    if not path.is_dir():
        return [path]
    found = path.glob("*.[Pp][Aa][Rr][Qq][Uu][Ee][Tt]")
    if files := sorted(file for file in found if file.is_file() and file.name[0] not in "._"):
        return files
    raise InputError(f"{path} is a folder with no Parquet files. Give one file of the table.")


def size_of(path: Path) -> int:
    """A table's bytes on disk. A file that is not there has none."""
    return sum(file.stat().st_size for file in files_of(path) if file.is_file())
