"""The files of `msirv fit`, and its table."""

from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from ..arrays import Floats
from ..fit.diagnosis import Band
from ..fit.fitting import Fit
from ..language import tr
from ..scenario.schema import Scenario
from ..simulation.town import CITY, Town
from ..store.folder import write_csv, write_json
from .page import Page, Part, caution, people, percent
from .run import subtitle
from .style import COLOURS, INK, calendar, figure, legend, plain


def _figure(value: float) -> str:
    return plain(float(f"{value:.3g}"))


def headline(summary: dict[str, Any]) -> list[tuple[str, str]]:
    """The figures that lead the report and close the command."""
    fitted = summary["fitted"]
    numbers = [
        (people(fitted["observed"]), tr("cases reported in {weeks} weeks", weeks=fitted["weeks"])),
        (people(fitted["expected"]), tr("cases in the fit")),
        (percent(fitted["coverage_90"], 1), tr("of those weeks lie in the 90% band")),
    ]
    if later := summary.get("held_out"):
        text = tr("of the {weeks} weeks left out lie in it", weeks=later["weeks"])
        numbers.append((percent(later["coverage_90"], 1), text))
    return numbers


def table(summary: dict[str, Any]) -> list[list[str]]:
    """Each parameter in words, under a header."""
    rows = [[tr("Parameter"), tr("Best"), tr("90% interval"), tr("Cases if 10% lower")]]
    for name, values in summary["parameters"].items():
        best, low, high, effect = values.values()
        interval = tr("{low} to {high}", low=_figure(low), high=_figure(high))
        rows.append([name, _figure(best), interval, "–" if effect is None else percent(effect, 1)])
    return rows


def _scores(summary: dict[str, Any]) -> list[list[str]]:
    periods = {tr("Fitted weeks"): summary["fitted"]}
    if "held_out" in summary:
        periods[tr("Weeks left out")] = summary["held_out"]
    rows = [[tr("Mean absolute error, in cases a week"), *periods]]
    for label, part, key in [
        (tr("City: the model"), None, "error"),
        (tr("City: repeating the last fitted week"), None, "persistence_error"),
        (tr("A region: the model"), "by_region", "error"),
        (
            tr("A region: the city's cases, shared as in the model"),
            "by_region",
            "model_shares_error",
        ),
        (
            tr("A region: the city's cases, shared by population"),
            "by_region",
            "population_shares_error",
        ),
    ]:
        values = [
            (period.get(part, {}) if part else period).get(key) for period in periods.values()
        ]
        if any(value is not None for value in values):
            rows.append([label, *("–" if value is None else _figure(value) for value in values)])
    return rows


def write(
    folder: Path, scenario: Scenario, town: Town, fit: Fit, samples: dict[str, Floats]
) -> None:
    """Save fit.csv, fit.json, the figures and the page."""
    summary, figures = fit.summary, folder / "figures"
    write_json(folder / "fit.json", summary)
    write_csv(
        folder / "fit.csv",
        ["date", "region", *fit.bands[CITY]],
        (
            [
                week,
                region,
                *(
                    None if np.isnan(x := float(c[k])) else int(x) if x.is_integer() else x
                    for c in band.values()
                ),
            ]
            for k, week in enumerate(summary["weeks"])
            for region, band in fit.bands.items()
        ),
    )
    with figure(figures / "fit") as canvas:
        axes = canvas.subplots()
        labels = [tr("90% band"), tr("Fit"), tr("Reported"), tr("Left out of the fit")]
        handles = _draw(axes, fit.bands[CITY], summary, tr("Cases a week"), most=8)
        legend(canvas, handles, labels[: len(handles)])
    parts = [
        Part(tr("Reported cases and the fit"), warnings=summary["warnings"], figure=figures / "fit")
    ]
    text = tr(
        "The last column shows how much each one matters. reporting is the share of infections "
        "that are reported. The lower a dispersion, the more the counts scatter."
    )
    pairs = _pairs(figures / "parameters", samples) if len(samples) > 1 else None
    parts.append(Part(tr("Parameters"), text, figure=pairs, table=table(summary)))
    if regions := sorted(
        fit.bands.keys() - {CITY}, key=lambda k: (-np.nansum(fit.bands[k]["observed"]), k)
    )[:9]:
        rows = -(-len(regions) // 3)
        with figure(figures / "regions", height=0.4 + 1.8 * rows) as canvas:
            for place, region in enumerate(regions, start=1):
                axes = canvas.add_subplot(rows, min(3, len(regions)), place)
                _draw(axes, fit.bands[region], summary, region[:28], most=3)
        parts.append(Part(tr("The regions with most cases"), figure=figures / "regions"))
    parts.append(Part(tr("Errors"), table=_scores(summary)))
    heading = subtitle(scenario, town.people.sum())
    Page(scenario.title, heading, headline(summary), parts, summary["notes"], caution()).write(
        folder
    )


def _draw(axes: Axes, band: Band, summary: dict[str, Any], title: str, most: int) -> list[Any]:
    weeks, seen = np.array(summary["weeks"], "M8[D]"), summary["fitted"]["weeks"]
    dots: Any = {"linestyle": "none", "marker": "o", "markersize": 1 + most / 3}
    handles = [
        axes.fill_between(weeks, band["lower_90"], band["upper_90"], alpha=0.2, linewidth=0),
        *axes.plot(weeks, band["pred"], color=COLOURS[0]),
        *axes.plot(weeks[:seen], band["observed"][:seen], color=INK, clip_on=False, **dots),
    ]
    if seen < len(weeks):
        handles += axes.plot(
            weeks[seen:], band["observed"][seen:], color=COLOURS[1], clip_on=False, **dots
        )
    axes.set(title=title, ylim=(0, None))
    calendar(axes, most)
    return handles


def _pairs(path: Path, samples: dict[str, Floats]) -> Path:
    """The three pairs of parameters that are hardest to tell apart."""
    logs = {name: np.log(values) for name, values in samples.items()}
    pairs = sorted(
        combinations(logs, 2), key=lambda k: -abs(np.corrcoef(logs[k[0]], logs[k[1]])[0, 1])
    )[:3]
    with figure(path, height=2.4) as canvas:
        for axes, (x, y) in zip(
            canvas.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True
        ):
            axes.loglog(samples[x], samples[y], ".", markersize=2, alpha=0.3, rasterized=True)
            axes.set(xlabel=x, ylabel=y)
            for axis, name in (axes.xaxis, x), (axes.yaxis, y):
                ticks = [float(f"{v:.3g}") for v in np.quantile(samples[name], [0.005, 0.995])]
                axis.set_ticks(ticks, [*map(_figure, ticks)])
                axis.set_minor_formatter(NullFormatter())
    return path
