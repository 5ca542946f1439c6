"""The page of `msirv fit`, and what the command prints."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..data.cases import Cases
from ..inference.findings import FitFindings
from ..language import tr
from ..place.problem import Problem
from ..place.town import CITY, Town
from ..scenario.names import spoken
from ..scenario.schema import Scenario
from ..weekly.nowcasting.nowcast import Nowcast
from .answers import outlook_numbers
from .charts import Chart, Locality, Trace, places_of
from .figures import draw
from .interactive import RegionLayer, interactive_map
from .maps import Atlas
from .measures import in_force
from .nowcast import nowcast_part
from .page import Page, PagePart
from .plots import draw_pairs
from .receipts import receipts_part
from .style import COLOURS, INK
from .words import (
    Cell,
    RegionName,
    Tile,
    between,
    caution,
    counted_in_words,
    ends_of,
    incidence,
    parameter,
    people,
    percent,
    ratio,
    significant,
    subtitle,
    tile,
    with_range,
)

MOST_DRAWN = 9  # Regions in a figure.


def headline(summary: Mapping[str, Any]) -> list[Tile]:
    """The figures that lead the report and close the command: today, then what is to come."""
    fitted = summary["fitted"]
    numbers: list[Tile] = []
    if now := summary.get("nowcast"):
        text = tr("cases estimated in the week of {date}", date=date.fromisoformat(now["date"]))
        numbers.append(tile(text, now["lower_90"], now["pred"], now["upper_90"]))
    if last := summary.get("last_week"):
        text = tr("new cases from each case, in the last fitted week")
        numbers.append(tile(text, last["lower_90"], last["reproduction"], last["upper_90"], ratio))
    if outlook := _outlook(summary):
        numbers += outlook_numbers(outlook)
    numbers.append(
        (people(fitted["observed"]), tr("cases reported in {weeks} weeks", weeks=fitted["weeks"]))
    )
    if not outlook:
        numbers += _of_the_fit(summary)
    if later := summary.get("held_out"):
        text = tr("of the {weeks} weeks left out lie in it", weeks=later["weeks"])
        numbers.append((percent(later["coverage_90"]), text))
    return numbers


def _outlook(summary: Mapping[str, Any]) -> Mapping[str, Any] | None:
    """The season's answers lead a page only if the fit follows the cases."""
    return summary.get("outlook") if summary["follows_cases"] else None


def _of_the_fit(summary: Mapping[str, Any]) -> list[Tile]:
    """Key numbers of the fitted weeks. An outlook takes their place at the top of the page."""
    fitted = summary["fitted"]
    rate = incidence(fitted["observed"], summary["population"])
    return [
        tile(tr("cases in the fit"), *ends_of(fitted, "expected")),
        (rate, tr("reported cases per 100,000 residents")),
        (percent(fitted["coverage_90"]), tr("of the fitted weeks lie in the 90% band")),
    ]


def _errors(summary: dict[str, Any]) -> PagePart:
    numbers = _of_the_fit(summary) if _outlook(summary) else []
    text = " ".join(f"{figure} {meaning}." for figure, meaning in numbers)
    return PagePart(tr("Errors"), text, table=_scores(summary))


def table(summary: Mapping[str, Any], name: Callable[[str], str] = str) -> list[list[str]]:
    """Each parameter in words, under a header."""
    rows = [[tr("Parameter"), tr("Best"), tr("90% interval"), tr("Cases if 10% lower")]]
    for key, values in summary["parameters"].items():
        best, low, high, effect = values.values()
        interval = Cell(between(low, high, significant), low)
        rows.append([name(key), significant(best), interval, percent(effect)])
    return rows


def _scores(summary: dict[str, Any]) -> list[list[str]]:
    periods = {tr("Fitted weeks"): summary["fitted"]}
    if "held_out" in summary:
        periods[tr("Weeks left out")] = summary["held_out"]
    of_regions = [period.get("by_region", {}) for period in periods.values()]
    rows = [[tr("Mean absolute error, in cases a week"), *periods]]
    for scores, key, label in [
        (periods.values(), "error", tr("City: the model")),
        (periods.values(), "persistence_error", tr("City: repeating the last fitted week")),
        (of_regions, "error", tr("A region: the model")),
        (
            of_regions,
            "model_shares_error",
            tr("A region: the city's cases, shared as in the model"),
        ),
        (
            of_regions,
            "population_shares_error",
            tr("A region: the city's cases, shared by population"),
        ),
    ]:
        errors = [period.get(key) for period in scores]
        if any(error is not None for error in errors):
            rows.append([label, *map(significant, errors)])
    return rows


def _cases_chart(fit: FitFindings, places: Mapping[str, Locality]) -> Chart:
    """The fit against the reported cases. `places` go by their keys among the fit's bands."""
    absent = {column: np.nan * values for column, values in fit.bands[CITY].items()}
    bands = [fit.bands.get(key, absent) for key in places]
    columns = {name: np.column_stack([band[name] for band in bands]) for name in absent}
    observed = columns["observed"]
    seen = np.arange(len(observed))[:, None] < fit.summary["fitted"]["weeks"]
    band = columns["lower_90"], columns["upper_90"]
    traces = [
        Trace(tr("Fit, with the band of 90% of counts"), columns["pred"], band=band),
        Trace(tr("Reported"), np.where(seen, observed, np.nan), INK, "dots"),
        Trace(tr("Left out of the fit"), np.where(seen, np.nan, observed), COLOURS[1], "dots"),
    ]
    traces = [trace for trace in traces if np.isfinite(trace.values).any()]
    return Chart(tr("Cases a week"), fit.weeks, traces, [*places.values()], as_of=_today(fit))


def _growth_chart(fit: FitFindings) -> Chart:
    expected, low, high = (fit.reproduction[k] for k in ("reproduction", "lower_90", "upper_90"))
    trace = Trace(tr("Expected, with its 90% interval"), expected, band=(low, high))
    title = tr("Effective reproduction number")
    return Chart(title, fit.weeks, [trace], threshold=1, as_of=_today(fit))


def _as_of(fit: FitFindings) -> date:
    return date.fromisoformat(fit.summary["as_of"])


def _today(fit: FitFindings) -> date | None:
    """The as-of date, if some of the run's weeks are still to come."""
    return _as_of(fit) if (_as_of(fit) - fit.weeks[-1]).days < 6 else None


def _town(town: Town, fit: FitFindings, now: Nowcast) -> PagePart:
    summary = fit.summary
    sentences = []
    shares_in = zip(now.weeks, now.completeness, strict=True)
    if any(share < 1 and week.isoformat() in summary["weeks"] for week, share in shares_in):
        text = tr(
            "The last dots are still incomplete. The fit allows for that: its curve is of what "
            "each week will come to."
        )
        sentences.append(text)
    if _today(fit):
        sentences.append(tr("Past the dashed line the fit has seen no cases, and its band widens."))
    if _outlook(summary):
        text = tr(
            "The curve is each week's median, so it is flatter than any one course of the season. "
            "The total and the peak above are taken from whole courses."
        )
        sentences.append(text)
    return PagePart(
        tr("Reported cases and the fit"),
        " ".join(sentences),
        [text for text in summary["warnings"] if text not in summary["alerts"]],
        charts=[_cases_chart(fit, {CITY: Locality("", town.people.sum())})],
    )


def _against_the_town(town: Town, risks: Mapping[str, Floats]) -> list[Cell]:
    """A small region's own cases may disagree with the model, which lends it its neighbours'."""
    observed = risks["observed"]
    excess = observed - town.people * np.nansum(observed) / town.people[observed >= 0].sum()
    above = (risks["lower_90"] > 1) & (excess > 0)
    below = (risks["upper_90"] < 1) & (excess < 0)
    words = {1: tr("above"), -1: tr("below"), 0: tr("cannot tell")}
    return [Cell(words[side], side) for side in (above.astype(int) - below).tolist()]


def _regions(town: Town, fit: FitFindings) -> PagePart:
    names = town.mesh.regions
    observed = fit.risks["observed"]
    risk = fit.risks["relative_risk"]
    estimates = zip(fit.risks["lower_90"], risk, fit.risks["upper_90"], strict=True)
    ranges = [with_range(low, middle, high, ratio) for low, middle, high in estimates]
    rates = list(map(incidence, observed, town.people))
    verdicts = _against_the_town(town, fit.risks)

    counts = [
        tr("{cases} reported cases, {rate} per 100,000 residents", cases=people(cases), rate=rate)
        for cases, rate in zip(observed, rates, strict=True)
    ]
    texts = [
        tr("{risk} times the town's risk", risk=estimate) + f"\n{count}"
        for estimate, count in zip(ranges, counts, strict=True)
    ]
    unsure = [k for k, verdict in enumerate(verdicts) if not verdict.value]
    of_rates = tr("{what}, per 100,000 residents", what=tr("Reported cases"))
    layers = [
        RegionLayer(tr("Relative risk"), risk, texts, "ratio", unsure),
        RegionLayer(of_rates, np.array([rate.value for rate in rates]), counts),
    ]

    header = [tr("Region"), tr("People"), tr("Reported cases"), tr("Per 100,000")]
    rows: list[list[str]] = [[*header, tr("Relative risk"), tr("Against the town")]]
    for k in np.argsort(-np.nan_to_num(risk), kind="stable").tolist():
        counted = people(town.people[k]), people(observed[k]), rates[k]
        rows.append([RegionName(names[k], k), *counted, ranges[k], verdicts[k]])

    places = dict(zip([*names, CITY], places_of(names, town.people), strict=True))
    chart = replace(_cases_chart(fit, places), shown=int(np.nanargmax(observed)))
    text = tr(
        "Relative risk is a region's expected cases a resident in the fitted weeks, over the "
        "town's, with a 90% interval. Where a region is hatched, the data cannot tell it "
        "from the town."
    )
    atlas = interactive_map(Atlas(town.mesh), layers)
    return PagePart(tr("By region"), text, map=atlas, charts=[chart], table=rows)


def _growth(fit: FitFindings) -> PagePart:
    text = tr(
        "The effective reproduction number is how many people each case infects, on average over "
        "the town's cases. Above 1, they more than replace themselves. Below 1, cases can still "
        "grow in some places, or come from outside. In the last fitted week, it is above 1 in "
        "{chance:.0%} of the fit's draws.",
        chance=fit.summary["last_week"]["chance_above_1"],
    )
    return PagePart(tr("Is it growing?"), text, charts=[_growth_chart(fit)])


def _parameters(scenario: Scenario, summary: Mapping[str, Any]) -> PagePart:
    text = tr(
        "The last column shows how much each one matters. "
        "The counts say little of most of them alone."
    )
    rows = table(summary, partial(parameter, scenario.equations))
    return PagePart(tr("Parameters"), text, terms=in_force(scenario), table=rows)


def _draw_figures(folder: Path, scenario: Scenario, fit: FitFindings) -> None:
    """The city's cases, those of the regions with most, R, and the parameters."""
    draw(folder / "fit", [_cases_chart(fit, {CITY: Locality()})])
    totals = {k: np.nansum(fit.bands[k]["observed"]) for k in sorted(fit.bands.keys() - {CITY})}
    if regions := sorted(totals, key=lambda k: -totals[k])[:MOST_DRAWN]:
        charts = [replace(_cases_chart(fit, {k: Locality()}), title=k[:28]) for k in regions]
        height = 1.1 + 1.8 * ceil(len(charts) / 3)
        draw(folder / "regions", charts, columns=3, height=height, heading=tr("Cases a week"))
    if fit.reproduction:
        draw(folder / "reproduction", [_growth_chart(fit)], height=2.8)
    samples = {spoken(scenario.equations, k): v for k, v in fit.samples.items() if np.ptp(v)}
    if len(samples) > 1:
        draw_pairs(folder / "parameters", samples)


def write(folder: Path, problem: Problem, fit: FitFindings, cases: Cases, now: Nowcast) -> None:
    """Save the figures and the page."""
    scenario, town, _ = problem
    summary = fit.summary
    if scenario.output.figures:
        _draw_figures(folder / "figures", scenario, fit)
    parts = [nowcast_part(now, cases.weeks, cases.total)] if "nowcast" in summary else []
    parts.append(_town(town, fit, now))
    if fit.reproduction:
        parts.append(_growth(fit))
    if fit.risks:
        parts.append(_regions(town, fit))
    parts += [_parameters(scenario, summary), _errors(summary), receipts_part(cases.receipts)]
    sentences = [
        f"{counted_in_words(cases.disease, cases.are_probable)}.",
        subtitle(scenario, town.people.sum()),
        tr("As of {date}", date=_as_of(fit)) + ".",
    ]
    if now.last_day < _as_of(fit):
        sentences.append(tr("The data end on {date}.", date=now.last_day))
    Page(
        scenario.title,
        " ".join(sentences),
        headline(summary),
        parts,
        summary["notes"],
        caution(),
        [*summary["alerts"], *cases.warnings],
        scenario.credited(),
    ).write(folder)
