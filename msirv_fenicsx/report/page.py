"""A report as one offline HTML file. Every text is escaped."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..language import LANGUAGE, tr
from ..version import __version__

REPORT = "report.html"


@dataclass(frozen=True)
class Part:
    """A heading over some of: text, warnings, a map with a slider, a saved figure, a table."""

    heading: str
    text: str = ""
    warnings: Sequence[str] = ()
    map: dict[str, Any] | None = None
    figure: Path | None = None
    table: Sequence[Sequence[str]] = ()


@dataclass(frozen=True)
class Page:
    """Key numbers come first, each as (figure, meaning)."""

    title: str
    subtitle: str
    numbers: Sequence[tuple[str, str]]
    parts: list[Part] = field(default_factory=list)
    notes: Sequence[str] = ()
    caution: str = ""

    def write(self, folder: Path) -> None:
        """Save as report.html."""
        templates = Environment(
            loader=FileSystemLoader(Path(__file__).with_name("templates")),
            autoescape=True,
            undefined=StrictUndefined,
        )
        html = templates.get_template("page.html").render(
            page=self,
            language=LANGUAGE.get(),
            version=__version__,
            words={
                "notes": tr("Notes"),
                "play": tr("Play"),
                "show": tr("Show"),
                "date": tr("Date"),
            },
            inline=lambda path: base64.b64encode(Path(f"{path}.png").read_bytes()).decode(),
        )
        (folder / REPORT).write_text(html, encoding="utf-8")


def caution() -> str:
    """What every reader of a simulation's report must know."""
    return tr(
        "This is a scenario, not a prediction: it shows what follows from the model's assumptions."
    )


def people(count: float) -> str:
    """A number of people: whole, but for small ones."""
    if abs(count) >= 9.95:
        return tr("{n:,.0f}", n=count)
    return tr("{n:,.1f}", n=round(count, 1) + 0.0)


def percent(part: float, whole: float) -> str:
    """A share, or a dash where it has no meaning."""
    if not whole > 1e-9:
        return "–"
    if 5e-6 <= abs(part / whole) < 1e-3:
        return tr("{share:.3%}", share=part / whole)
    return tr("{share:.1%}", share=round(part / whole, 3) + 0.0)


def key_numbers(city: dict[str, Any], doses: float) -> list[tuple[str, str]]:
    """The figures that lead a run's report and close its command."""
    peak = city["peak"]
    numbers = [
        (people(city["infections"]), tr("people infected")),
        (percent(city["infections"], city["population"]), tr("of the population")),
        (tr("{date}", date=date.fromisoformat(peak["date"])), tr("is the peak, day {day}", **peak)),
        (people(peak["infectious"]), tr("infectious at the peak")),
    ]
    return numbers + [(people(doses), tr("people vaccinated"))] * (doses > 0)
