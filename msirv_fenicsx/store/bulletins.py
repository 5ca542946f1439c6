"""What a town's folder keeps from one bulletin to the next."""

import hashlib
import json
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from ..arrays import Ring
from ..data.cases.loading import LARGE
from ..data.tables.containers import files_of
from ..data.weeks import sunday
from ..errors import InputError
from ..scenario.schema import Scenario
from ..version import __version__
from .folder import FORMAT, check_format
from .recovery import HISTORY, MALFORMED

Level = Literal["normal", "watch", "alert", "epidemic"]
Stage = Literal["normalidade", "mobilizacao", "alerta", "epidemia"]


class BulletinRow(BaseModel):
    """A town and a disease in bulletins.csv. docs/bulletin.md explains the columns."""

    town: str
    as_of: date | None = None
    level: Level | None = None
    previous_level: Level | None = None
    population: int | None = None
    fortnight_cases: int | None = None
    fortnight_incidence: float | None = None
    fortnight_third_quartile: float | None = None
    chance_of_rise: float | None = None
    cases_to_come: int | None = None
    report: str | None = None
    warning: str | None = None
    problem: str | None = None
    disease: str | None = None
    data_until: date | None = None
    fortnight_lower_90: int | None = None
    fortnight_upper_90: int | None = None
    stage: Stage | None = None
    chance_of_next_stage: float | None = None
    fortnight_notified: int | None = None


class Expected(BaseModel):
    """A week's cases."""

    lower_90: float
    median: float
    upper_90: float

    @property
    def ends(self) -> tuple[float, float, float]:
        """The median, between the ends of its interval."""
        return self.lower_90, self.median, self.upper_90


class Edition(BaseModel):
    """What one bulletin said."""

    as_of: date
    level: Level
    fortnight_cases: float
    forecast: dict[date, Expected]
    probable: bool | None = None
    """Whether it counted probable cases, and not all notifications; None in an earlier release."""


class Curve(BaseModel):
    """A town's weekly cases, for a state's page to add up."""

    notified: dict[date, float]
    expected: dict[date, float]
    """The same weeks' final counts, with the nowcast's medians; and then the forecast's."""


class OtherDisease(BaseModel):
    """A disease beside the first."""

    row: BulletinRow | None
    """None if the latest bulletin was not of it."""
    editions: list[Edition]


class Kept(BaseModel):
    """The latest bulletin, enough to list it again; and the editions, one a week."""

    format: int = FORMAT
    inputs: str
    """Their `digest`."""
    language: str
    row: BulletinRow
    outline: list[Ring]
    """In longitude and latitude; empty for a mesh that lies nowhere."""
    editions: list[Edition]
    others: dict[str, OtherDisease] = {}
    curves: dict[str, Curve] = {}
    """By disease."""
    code: str = ""
    """The town's at IBGE, in six digits, if it is known."""

    @property
    def rows(self) -> list[BulletinRow]:
        """One for each disease of the latest bulletin."""
        return [self.row, *(other.row for other in self.others.values() if other.row)]


def with_edition(editions: list[Edition], new: Edition) -> list[Edition]:
    """In order of date. It replaces one of the same week, and later ones stay."""
    others = [edition for edition in editions if sunday(edition.as_of) != sunday(new.as_of)]
    return sorted([*others, new], key=lambda edition: edition.as_of)


def read_kept(folder: Path) -> Kept | None:
    """None if the folder has had no bulletin."""
    path = folder / HISTORY
    if not path.exists():
        return None
    try:
        stored = json.loads(path.read_bytes())
        check_format(stored["format"], path)
        return Kept.model_validate(stored)
    except InputError:
        raise
    except MALFORMED:
        raise InputError(
            f"{path} is not a record of bulletins that msirv wrote. Restore it from a backup; or "
            "move it away, which starts a new history."
        ) from None


def digest(scenario: Scenario, *options: object) -> str:
    """Of all that a bulletin comes from: the release, the options, the scenario and its files."""
    whole = hashlib.sha256(repr((__version__, options, scenario.resolved())).encode())
    for path in sorted({*_files(scenario)}):
        status = path.stat()
        stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        whole.update(_file_digest(path, stamp if status.st_size > LARGE else object()))
    return whole.hexdigest()


@lru_cache(maxsize=64)
def _file_digest(path: Path, stamp: object) -> bytes:
    """A state's large file is read for the first of its towns, and then only if it changes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _files(value: object) -> Iterator[Path]:
    if isinstance(value, Path):
        yield from files_of(value)
        if value.suffix.lower() == ".shp":  # Its names and its projection lie beside it.
            yield from (f for f in value.parent.iterdir() if f.stem == value.stem and f.is_file())
    elif isinstance(value, BaseModel | list | tuple):  # A section yields (key, value).
        for item in value:
            yield from _files(item)
