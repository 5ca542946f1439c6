"""The commented scenario that `msirv init` writes."""

import json
import os
from datetime import date
from pathlib import Path
from string import Template

from ..gis.boundary import describe_fields
from ..models import MODELS

SEROPEDICA = 88_000  # People.
# What the example plans have. All are assumptions, to be replaced by a department's own.
VACCINATED = 0.05
"""The share of the people that there are doses for."""
PEOPLE_PER_TRUCK = 400_000
PEOPLE_PER_AGENT = 5_000


def filled(file: str, /, **values: object) -> str:
    """One of the templates beside this file."""
    return Template(Path(__file__).with_name(file).read_text(encoding="utf-8")).substitute(values)


def example_plans(people: float, begin: date, end: date) -> str:
    """The key `plans`, with crews and doses that fit a town's size."""
    return filled(
        "plans.yaml",
        people=f"{people:,.0f}",
        begin=begin,
        end=end,
        trucks=_about(people / PEOPLE_PER_TRUCK),
        agents=_about(people / PEOPLE_PER_AGENT),
        doses=_about(VACCINATED * people),
    )


def _about(count: float) -> int:
    """To two digits, and at least 1."""
    return max(round(float(f"{count:.2g}")), 1)


def template(path: Path, boundary: Path | None) -> str:
    """A scenario to be saved at `path`, for a boundary file or else for Seropédica."""
    where = "seropedica"
    fields = ""
    if boundary:
        described = describe_fields(boundary)
        where = json.dumps(
            os.path.relpath(boundary.resolve(), path.resolve().parent), ensure_ascii=False
        )
        lines = (f"{name}: {', '.join(values)}" for name, values in described.items())
        fields = "".join(f"  #   {_one_line(line)}\n" for line in lines)
        fields = fields and f"  # The file's fields, with some of their values:\n{fields}"
    parameters = "".join(
        f"  {f'# {name}: {p.default:.4g}':<25} # {p.meaning} ({p.unit})\n"
        for name, p in MODELS["host_vector"].parameters.items()
    )
    year = date.today().year - 1
    return filled(
        "template.yaml",
        name=json.dumps(path.stem, ensure_ascii=False),
        year=year,
        people=SEROPEDICA,
        plans=example_plans(SEROPEDICA, date(year, 12, 1), date(year, 12, 31)),
        boundary=where,
        fields=fields,
        parameters=parameters,
    )


def _one_line(text: str) -> str:
    """Text from a file, made safe for a comment."""
    return "".join(letter if letter.isprintable() else " " for letter in text)[:90]
