"""One field of a finished run on some days, read from its folder."""

import json
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError, suggest
from ..gis.projection import Origin
from ..mesh.triangulation import Triangulation
from ..models import MODELS
from ..models.base import Model
from ..store.fields import INDEX, check_sizes, read_day, read_index, read_mesh, read_names
from ..store.folder import MALFORMED, check_format, published

_RUN_AGAIN = "Restore it, or run the scenario again with the same --out."


class Frames(NamedTuple):
    """`values` has a row for each of the `days`."""

    mesh: Triangulation
    origin: Origin | None
    title: str
    start: date
    days: list[int]
    values: Floats
    limits: tuple[float, float] | None = None
    """The ends of their colour scale, if the user has fixed those."""

    @property
    def captions(self) -> list[str]:
        return [f"{self.start + timedelta(day)}, day {day}" for day in self.days]


class _Run(NamedTuple):
    """What a picture needs of a run's summary."""

    model: str
    start: date
    usual_day: int
    """The peak; or with no people, the last."""
    origin: Origin | None
    saved_all_fields: bool


def _read_summary(path: Path) -> _Run:
    try:
        summary = json.loads(path.read_bytes())
        check_format(summary["format"], path)
        scenario = summary["scenario"]
        origin = summary["mesh"]["origin"]
        usual = scenario["time"]["days"] if "final" in summary else summary["peak"]["day"]
        return _Run(
            model=str(scenario["model"]),
            start=date.fromisoformat(scenario["time"]["start"]),
            usual_day=int(usual),
            origin=origin and (float(origin[0]), float(origin[1])),
            saved_all_fields=scenario["output"].get("fields") == "all",
        )
    except InputError:
        raise
    except MALFORMED:
        raise InputError(f"{path} is damaged, or is not a run's summary. {_RUN_AGAIN}") from None


def read_frames(folder: Path, field: str | None, days: Sequence[int], most: int) -> Frames:
    """With no `days`: the usual one if `most` is 1, and else up to so many through the run."""
    index = folder / INDEX
    summary_file = published(folder, "run", "summary.json")
    if not index.is_file() or not summary_file.is_file():
        raise InputError(f"{folder} holds no finished run. Give the --out folder of `msirv run`.")
    run = _read_summary(summary_file)
    saved = read_index(index, _RUN_AGAIN)
    days = _chosen(index, [*saved], days, run.usual_day, most)
    for day in days:
        check_sizes(saved[day], _RUN_AGAIN)

    # The run of a model that this process lacks is read with the default names.
    model = MODELS.get(run.model, Model)
    names = read_names(index)
    field = field or (model.infectious if model.infectious in names else names[0])
    if field not in names:
        field = {name.lower(): name for name in names}.get(field.lower(), field)
    if field not in names:
        mend = suggest(field, names)
        if model.stored and not run.saved_all_fields:
            mend += " To save every field, run with --set output.fields=all."
        raise InputError(f"{index}: there is no field '{field}'. {mend}")
    titles = {model.reproduction: f"local {field}"}
    if model.invasion:
        titles[model.invasion.share] = field
    title = titles.get(field, f"{field} per km²")
    values = np.array([read_day(folder, day)[names.index(field)] for day in days])
    return Frames(read_mesh(folder), run.origin, title, run.start, days, values)


def _chosen(
    index: Path, saved: list[int], asked: Sequence[int], usual: int, most: int
) -> list[int]:
    def nearest(day: int) -> int:
        return min(saved, key=lambda other: abs(other - day))

    for day in asked:
        if day not in saved:
            raise InputError(
                f"{index}: day {day} was not saved; the nearest is {nearest(day)}. "
                "Choose that, or run with --set output.every=1."
            )
    if asked:
        return list(asked)
    return [nearest(usual)] if most == 1 else sorted({*saved[:: len(saved) // most + 1], saved[-1]})
