"""The page of `msirv compare`, and its table."""

from pathlib import Path
from typing import Any

import numpy as np

from ..language import tr
from ..plans.comparison import Comparison, PlanRuns
from ..scenario.schema import Scenario
from ..simulation.town import Town
from .maps import Atlas, Layer
from .page import Page, Part, caution, people, percent
from .run import dates, per_resident, subtitle
from .style import COLOURS, INK, calendar, figure, legend, plain

MOST_DRAWN = 12


def _with_range(row: dict[str, Any], name: str) -> str:
    if row.get(f"{name}_lower_90") == row.get(f"{name}_upper_90"):
        return people(row[name])
    low, high = people(row[f"{name}_lower_90"]), people(row[f"{name}_upper_90"])
    return tr("{value} ({low} to {high})", value=people(row[name]), low=low, high=high)


def table(rows: list[dict[str, Any]]) -> list[list[str]]:
    """The comparison in words, under a header."""
    columns = {
        tr("Plan"): lambda row: row["plan"],
        tr("Infected"): lambda row: people(row["infections"]),
        tr("Averted"): lambda row: _with_range(row, "averted"),
        tr("Share"): lambda row: percent(row["averted"], rows[0]["infections"]),
    }
    if "cases_averted" in rows[0]:
        columns[tr("Reported cases averted")] = lambda row: _with_range(row, "cases_averted")
    if any(row["averted_per_dose"] is not None for row in rows):
        columns[tr("Doses")] = lambda row: people(row["doses"]) if row["doses"] else "–"
        columns[tr("Averted a dose")] = lambda row: (
            "–" if row["averted_per_dose"] is None else tr("{y:.2g}", y=row["averted_per_dose"])
        )
    columns[tr("Peak")] = lambda row: tr("{date}", date=row["peak_date"])
    columns[tr("At the peak")] = lambda row: people(row["peak_infectious"])
    return [list(columns), *([cell(row) for cell in columns.values()] for row in rows)]


def verdict(rows: list[dict[str, Any]]) -> str:
    """The best plan, in a sentence."""
    best = max(rows[1:], key=lambda row: row["averted"])
    if "cases_averted" not in best:
        return tr(
            "{plan} averts most: {n} infections.", plan=best["plan"], n=people(best["averted"])
        )
    n, low, high = (people(best[f"cases_averted{end}"]) for end in ("", "_lower_90", "_upper_90"))
    return tr(
        "{plan} averts {n} reported cases, {low} to {high}.",
        plan=best["plan"],
        n=n,
        low=low,
        high=high,
    )


def write(
    folder: Path, scenario: Scenario, town: Town, plans: list[PlanRuns], result: Comparison
) -> None:
    """Save the figures and the page."""
    rows, figures = result.rows, folder / "figures"
    ranked = sorted(range(1, len(rows)), key=lambda k: -rows[k]["averted"])
    best, drawn = rows[ranked[0]], sorted(ranked[:MOST_DRAWN])
    _bars(figures / "averted", [rows[k] for k in sorted(ranked[:40])])
    _curves(figures / "curves", scenario, [plans[k] for k in (0, *sorted(ranked[: len(COLOURS)]))])

    atlas = Atlas(town.mesh)
    averted = atlas.thin(np.array([plans[0].infected - plans[k].infected for k in drawn]))
    layer = Layer(
        tr("Infections averted, per 1,000 residents"),
        per_resident(averted, atlas.thin(town.density), 1000),
        signed=True,
    )
    atlas.panels(figures / "difference", layer, {n: rows[k]["plan"] for n, k in enumerate(drawn)})
    numbers = [
        (people(rows[0]["infections"]), tr("infected if nothing is done")),
        (people(best["averted"]), tr("averted by the best plan: {plan}", plan=best["plan"])),
        (percent(best["averted"], rows[0]["infections"]), tr("of all infections")),
    ]
    ranges = bool(scenario.draws) * tr(
        "Each figure is a median over the fit's draws, with a 90% interval. So columns need not "
        "add up, nor match the run at the best fit."
    )
    parts = [
        Part(
            tr("The plans"),
            f"{verdict(rows)} {ranges}",
            figure=figures / "averted",
            table=table(rows),
        ),
        Part(tr("Through the season"), figure=figures / "curves"),
        Part(tr("Where each plan helps"), figure=figures / "difference"),
    ]
    heading = subtitle(scenario, town.people.sum())
    Page(scenario.title, heading, numbers, parts, result.notes, caution()).write(folder)


def _bars(path: Path, rows: list[dict[str, Any]]) -> None:
    with figure(path, height=0.8 + 0.3 * len(rows)) as canvas:
        axes, places = canvas.subplots(), -np.arange(len(rows))
        axes.barh(places, [row["averted"] for row in rows], height=0.6)
        if "averted_lower_90" in rows[0]:
            low, high = ([row[f"averted_{end}_90"] for row in rows] for end in ("lower", "upper"))
            axes.hlines(places, low, high, color=INK)
        axes.set_yticks(places, [row["plan"][:50] for row in rows])
        axes.xaxis.set_major_formatter(plain)
        axes.set_xlabel(tr("Infections averted"))
        axes.grid(False, axis="y")


def _curves(path: Path, scenario: Scenario, plans: list[PlanRuns]) -> None:
    with figure(path, height=3.8) as canvas:
        axes = canvas.subplots()
        for runs, colour in zip(plans, (INK, *COLOURS), strict=False):
            look: Any = {"linestyle": "--", "zorder": 3} if colour == INK else {}
            axes.plot(dates(scenario), np.median(runs.infectious, axis=0), color=colour, **look)
        axes.set(title=tr("Infectious people"), ylim=(0, None))
        calendar(axes)
        legend(canvas, axes.lines, [runs.name for runs in plans])
