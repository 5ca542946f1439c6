"""A report as one offline HTML file. Every text is escaped."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ..data.credits import Credit
from ..language import LANGUAGE, tr
from ..scenario.schema import Scenario
from ..version import __version__
from .chart_json import to_json
from .charts import Chart
from .letterhead import Letterhead
from .words import Link, Tile, caution, subtitle

REPORT = "report.html"
_TEMPLATES = Path(__file__).with_name("templates")


@dataclass(frozen=True)
class PagePart:
    """A heading over some of these, in this order."""

    heading: str
    text: str = ""
    warnings: Sequence[str] = ()
    terms: Sequence[tuple[str, Sequence[str]]] = ()
    """Names, each over some sentences."""
    map: dict[str, Any] | None = None
    """From `interactive_map`. A page has one at most, and the search box goes with it."""
    regions: Sequence[str] = ()
    """Names for a search box, where there is no map."""
    charts: Sequence[Chart] = ()
    figure: Path | None = None
    table: Sequence[Sequence[str]] = ()
    """A header, then rows. A `Cell` sorts by its number, and a `RegionName` chooses its region."""
    prompt: str = ""
    """Of the search box, if it is not for regions."""
    folded: bool = False
    """Whether a screen shows only the table's first rows, until more are asked for."""
    numbers: Sequence[Tile] = ()
    """As a page's. They follow the text."""
    links: Sequence[Link] = ()
    anchor: str = ""
    minor: bool = False
    """Whether its heading lies under the one before."""
    closed: bool = False
    """Whether only its heading shows, until a reader opens it. Such parts end the page."""
    bullets: Sequence[str] = ()
    is_summary: bool = False
    """Whether it holds a bulletin's short answers."""


class Banner(NamedTuple):
    """A bulletin's level: its name in the style sheet, its word, and what it means."""

    kind: str
    word: str
    meaning: str
    stage: str = ""
    """The Ministry's, in a sentence."""


@dataclass(frozen=True)
class Page:
    """Key numbers come first."""

    title: str
    subtitle: str
    numbers: Sequence[Tile]
    parts: list[PagePart] = field(default_factory=list)
    notes: Sequence[str] = ()
    """Those that are alerts too show only as such."""
    caution: str = ""
    alerts: Sequence[str] = ()
    credits: Sequence[Credit] = ()
    banners: Sequence[Banner] = ()
    letterhead: Letterhead = field(default_factory=Letterhead)
    back: Link | None = None
    """To the page that lists this one."""
    folder: str = ""
    """The name of its folder, if it links to other files. Elsewhere, those links are hidden."""

    def write(self, folder: Path) -> None:
        """Save as report.html."""
        templates = Environment(
            loader=FileSystemLoader(_TEMPLATES),
            autoescape=True,
            undefined=StrictUndefined,
        )
        html = templates.get_template("page.html").render(
            page=self,
            language=LANGUAGE.get(),
            version=__version__,
            words={
                "notes": tr("Notes"),
                "data": tr("Data"),
                "play": tr("Play"),
                "pause": tr("Pause"),
                "here": tr("At this point only"),
                "no_chart": tr("This chart needs JavaScript, which is off. The tables do not."),
                "no_map": tr("This map needs JavaScript, which is off. The tables do not."),
                "no_links": tr("Links to other pages work only in the folder that holds them."),
                "alone": tr(
                    "This page seems to be away from its folder, so its links to other pages are "
                    "hidden."
                ),
                "show_links": tr("Show them"),
                "show": tr("Show"),
                "date": tr("Date"),
                "search": tr("Find a neighbourhood or region"),
                "none": tr("No region has that name."),
                "map": tr("Map. The arrow keys move it; plus and minus zoom."),
                "chart": tr("The arrow keys read its values."),
                "closer": tr("Zoom in"),
                "farther": tr("Zoom out"),
                "whole": tr("Show the whole town"),
                "more": tr("Show every row"),
                "lines": tr("Zoom in on the lines"),
                "rate": tr("per 100,000 residents"),
            },
            source=lambda name: Markup((_TEMPLATES / name).read_text(encoding="utf-8")),
            columns=_columns,
            to_json=to_json,
            base64=lambda content: base64.b64encode(content).decode(),
            inline=lambda path: base64.b64encode(Path(f"{path}.png").read_bytes()).decode(),
        )
        (folder / REPORT).write_text(html, encoding="utf-8")


def scenario_page(
    scenario: Scenario,
    population: float,
    numbers: Sequence[Tile],
    parts: list[PagePart],
    notes: Sequence[str],
    warnings: Sequence[str] = (),
    dated: Sequence[str] = (),
) -> Page:
    """Of a simulation. It opens with the sentences that date its fit, and with its warnings."""
    return Page(
        title=scenario.title,
        subtitle=" ".join([subtitle(scenario, population), *dated]),
        numbers=numbers,
        parts=parts,
        notes=[note for note in notes if note not in dated],
        caution=f"{caution()} {tr(scenario.equations.caution)}".strip(),
        alerts=[*(scenario.fitted.alerts if scenario.fitted else []), *warnings],
        credits=scenario.credited(),
    )


def _columns(count: int) -> int:
    """On a phone, a table's row wraps into lines of at most three cells, as even as can be."""
    lines = ceil(count / 3)
    return ceil(count / lines) if count else 1
