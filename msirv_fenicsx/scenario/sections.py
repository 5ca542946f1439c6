"""The sections of a scenario that can be checked without its model."""

import re
from datetime import date, timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    field_validator,
    model_validator,
)

from ..text import fold
from .document import Day, File, Mistake, Number, Section
from .mesh_size import MeshSize
from .values import (
    Amount,
    Heads,
    Offset,
    Points,
    Positive,
    RasterFile,
    as_list,
    unit,
)
from .weather import WeatherFiles, weather_from

FOLDED = BeforeValidator(lambda text: fold(text) if isinstance(text, str) else text)
_MAPS = "boundary", "mesh", "rectangle"
# Options that would make PETSc load code or touch files.
_UNSAFE = ("python", "dll", "file", "dump", "save", "load", "draw", "debugger", "ooc", "log")


def _serotype_number(name: Any) -> Any:
    """3, from DENV-3."""
    return re.sub(r"^denv?[- ]?", "", fold(name)) if isinstance(name, str) else name


class Time(Section):
    start: Day
    days: int = unit("days", ge=1, le=36_525)
    step: Positive = unit("days", default=0.5)

    def on(self, day: float) -> date:
        """The date of a day of the run."""
        return self.start + timedelta(days=int(day))


def _is_typed(value: Any) -> bool:
    """Whether it came from a command line or from Python, as a file holds only plain text."""
    return value is not None and not all(type(part) is str for part in as_list(value))


class Domain(Section):
    boundary: File | None = None
    mesh: File | None = None
    rectangle: list[Positive] | None = unit("km", default=None, min_length=2, max_length=2)
    mesh_size: MeshSize = unit("km", default=0.5)
    region_field: str | None = None
    code_field: str | None = None
    population_field: str | None = None
    population_table: File | None = None
    population_raster: RasterFile = None
    name_column: str | None = None
    select: dict[str, str] | str | None = None
    layer: str | None = None
    crs: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _override_wins(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        typed = [key for key in _MAPS if _is_typed(data.get(key))]
        return {k: v for k, v in data.items() if k in typed or k not in _MAPS} if typed else data

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(getattr(self, key) is not None for key in _MAPS) != 1:
            raise ValueError(
                "give either `boundary`, a GIS file, or `mesh`, a .msh file in km, or "
                "`rectangle`, a width and a height in km."
            )
        if self.boundary and self.boundary.suffix == ".msh":
            raise Mistake(("boundary",), "this is a mesh. Give it as domain.mesh.")
        return self


class Region(Section):
    population: Heads | None = unit("people", default=None)
    density: Amount | None = unit("people/km²", default=None)
    area: Positive | None = unit("km²", default=None)
    near: Points | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.population is not None and self.density is not None:
            raise ValueError("give either `population` or `density`, not both.")
        if (self.area is None) != (self.near is None):
            raise ValueError("`near` and `area` go together. Add the missing one.")
        return self


class Outbreak(Section):
    """Infectious people about a point on day 0, taken from the susceptible there."""

    near: Points
    people: Positive = unit("people")
    radius: Positive = unit("km", default=0.25)
    serotype: Annotated[int | None, BeforeValidator(_serotype_number)] = None


class Weather(Section):
    temperature: Annotated[Any, BeforeValidator(weather_from)] = unit("°C", default=None)
    rainfall: Annotated[Any, BeforeValidator(weather_from)] = unit("mm/day", default=None)
    temperature_offset: Offset = unit("°C", default=None)
    usual_rainfall: Positive | None = unit("mm/day", default=None)
    max_gap: int = unit("days", default=14, ge=0)

    @property
    def series(self) -> list[WeatherFiles]:
        """The weather that comes from files."""
        return [
            given for given in (self.temperature, self.rainfall) if isinstance(given, WeatherFiles)
        ]


class Solver(Section):
    scheme: Annotated[Literal["lumped", "galerkin"], FOLDED] = "lumped"
    degree: int | None = Field(default=None, ge=1, le=2)
    tolerance: Number = Field(default=1e-8, ge=1e-14, le=1e-3)
    petsc: dict[str, str | int | float | None] = Field(default_factory=dict)

    @field_validator("petsc")
    @classmethod
    def _harmless(cls, options: dict[str, Any]) -> dict[str, Any]:
        for key, value in options.items():
            text = f"{key} {value or ''}".lower()
            shows = "view" in key or "monitor" in key
            to_file = (shows or "reason" in key) and value is not None
            if to_file or any(word in text for word in _UNSAFE) or not _is_plain(key, value):
                raise Mistake((key,), "a scenario cannot load code or name files. Remove this.")
        return {key.lstrip("-"): v if v is None else str(v) for key, v in options.items()}


def _is_plain(key: str, value: object) -> bool:
    name = key.lstrip("-")
    return name.isidentifier() and name.islower() and not set(str(value)) & set(":/\\ ")


class Output(Section):
    every: int | None = unit("days", default=None, ge=1)
    checkpoint: Amount = unit("seconds", default=10.0)
    figures: bool = True
    sensitivity: bool | None = None
    thresholds: int | None = Field(default=None, ge=0)
    fields: Annotated[Literal["main", "all"], FOLDED] | None = None
