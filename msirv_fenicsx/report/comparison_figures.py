"""The figures of a comparison, for papers and slides."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.dates import date2num

from ..language import tr
from ..place.problem import Problem
from ..plans import standing
from ..plans.runs import Runs
from ..scenario.schema import Scenario
from ..text import PER
from .maps import Atlas, Layer
from .run_figures import dates, per_resident
from .scales import LEAST_INCIDENCE
from .style import COLOURS, INK, calendar, figure, legend, plain

MOST_DRAWN = 12


def draw_figures(
    folder: Path, problem: Problem, atlas: Atlas, plans: list[Runs], rows: list[dict[str, Any]]
) -> None:
    """What the best plans avert, their curves, and where they help."""
    ranked = sorted(range(1, len(rows)), key=lambda k: -rows[k]["averted"])
    _bars(folder / "averted", [rows[k] for k in sorted(ranked[:40])])
    curves = {rows[k]["plan"]: plans[k] for k in (0, *sorted(ranked[: len(COLOURS)]))}
    _curves(folder / "curves", problem.scenario, curves)

    drawn = sorted(ranked[:MOST_DRAWN])
    averted = np.array([plans[0].infection_density - plans[k].infection_density for k in drawn])
    values = per_resident(atlas.thin(averted), atlas.thin(problem.town.density), 1000)
    least = LEAST_INCIDENCE * 1000 / PER
    layer = Layer(tr("Infections averted, per 1,000 residents"), values, signed=True, least=least)
    atlas.panels(folder / "difference", layer, {n: rows[k]["plan"] for n, k in enumerate(drawn)})


def _bars(path: Path, rows: list[dict[str, Any]]) -> None:
    with figure(path, height=0.8 + 0.3 * len(rows)) as canvas:
        axes = canvas.subplots()
        places = -np.arange(len(rows))
        axes.barh(places, [row["averted"] for row in rows], height=0.6)
        if "averted_lower_90" in rows[0]:
            low, high = ([row[f"averted_{end}_90"] for row in rows] for end in ("lower", "upper"))
            axes.hlines(places, low, high, color=INK)
        axes.set_xlim(right=max(axes.get_xlim()[1], 1))  # Or round-off would make long bars.
        axes.set_yticks(places, [row["plan"][:50] for row in rows])
        axes.xaxis.set_major_formatter(plain)
        axes.set_xlabel(tr("Infections averted"))
        axes.grid(False, axis="y")


def _curves(path: Path, scenario: Scenario, plans: dict[str, Runs]) -> None:
    with figure(path, height=3.8) as canvas:
        axes = canvas.subplots()
        for runs, colour in zip(plans.values(), (INK, *COLOURS), strict=False):
            look: Any = {"linestyle": "--", "zorder": 3} if colour == INK else {}
            axes.plot(dates(scenario), np.median(runs.infectious, axis=0), color=colour, **look)
        axes.set(title=tr("Infectious people"), ylim=(0, None))
        labels = list(plans)
        if as_of := standing.as_of(scenario):
            axes.axvline(date2num(as_of), color=COLOURS[-1], linestyle=":")
            labels.append(tr("As of {date}", date=as_of))
        calendar(axes)
        legend(canvas, axes.lines, labels)
