"""What a town's folder keeps from one bulletin to the next."""

import hashlib
import json
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from ..data.tables.containers import files_of
from ..data.weeks import sunday
from ..errors import InputError
from ..scenario.schema import Scenario
from ..version import __version__
from .folder import FORMAT, check_format
from .recovery import HISTORY, MALFORMED

Level = Literal["normal", "watch", "alert", "epidemic"]
Ring = list[tuple[float, float]]


class BulletinRow(BaseModel):
    """A town in bulletins.csv. docs/bulletin.md explains the columns."""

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
        with path.open("rb") as file:
            whole.update(hashlib.file_digest(file, "sha256").digest())
    return whole.hexdigest()


def _files(value: object) -> Iterator[Path]:
    if isinstance(value, Path):
        yield from files_of(value)
        if value.suffix.lower() == ".shp":  # Its names and its projection lie beside it.
            yield from (f for f in value.parent.iterdir() if f.stem == value.stem and f.is_file())
    elif isinstance(value, BaseModel | list | tuple):  # A section yields (key, value).
        for item in value:
            yield from _files(item)
