"""The page of `msirv compare`, and what the command prints."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..language import tr
from ..place.problem import Problem
from ..plans import standing
from ..plans.comparison import Compared, Comparison, Row, judged_by, ranked, ranked_by
from ..plans.runs import Runs
from ..plans.scores import CASES_AVERTED, STAYS_AVERTED
from ..plans.sensitivity import SURE, held_fixed
from ..scenario.measure import Measure
from ..scenario.schema import Scenario
from ..simulation.periods import period_starts
from ..simulation.reported import spread_of
from ..text import PER
from .charts import Chart, Trace, each, places_of
from .figures import draw
from .interactive import incidence_layer, interactive_map
from .maps import Atlas, Layer, per_resident
from .measures import described
from .page import PagePart, scenario_page
from .plots import draw_bars
from .run_charts import dates
from .scales import LEAST_INCIDENCE
from .style import COLOURS, INK, LINES
from .words import (
    NONE,
    RegionName,
    Tile,
    ends_of,
    interval_note,
    money,
    on,
    people,
    percent,
    significant,
    tile,
    trend_word,
    with_range,
)

NOTHING = 0.05
"""Infections averted that count as none."""
MOST_SHOWN = 6
"""Plans on the map and in the chart; and half as many in the table of regions."""
MOST_MAPPED = 12
MOST_BARS = 40
"""Plans in the figures."""


def table(rows: list[Row]) -> list[list[str]]:
    """The comparison in words, under a header."""
    nothing = rows[0]
    columns: dict[str, Callable[[Row], str]] = {tr("Plan"): lambda row: row["plan"]}

    def ranged(name: str) -> Callable[[Row], str]:
        return lambda row: with_range(*ends_of(row, name))

    if CASES_AVERTED in nothing:
        columns[tr("Reported cases averted")] = ranged(CASES_AVERTED)
    if "cases_to_come" in nothing:
        to_come = nothing["cases_to_come"]
        columns[tr("Share of cases to come")] = lambda row: percent(row[CASES_AVERTED], to_come)
        columns[tr("Reported cases to come")] = ranged("cases_to_come")
    else:
        columns[tr("Infected")] = lambda row: people(row["infections"])
    columns[tr("Infections averted")] = ranged("averted")
    if CASES_AVERTED not in nothing:  # Else the page's one share is that of reported cases.
        columns[tr("Share")] = lambda row: percent(row["averted"], nothing["infections"])
    if STAYS_AVERTED in nothing:
        columns[tr("Hospital stays averted")] = ranged(STAYS_AVERTED)
    if any(row["averted_per_dose"] is not None for row in rows):
        columns[tr("Doses")] = lambda row: people(row["doses"]) if row["doses"] else NONE
        columns[tr("Averted a dose")] = lambda row: significant(row["averted_per_dose"])
    if "carriers_share" in nothing:
        columns[tr("Carriers at the end")] = lambda row: percent(row["carriers_share"])
        columns[tr("Trend")] = lambda row: trend_word(row["carriers_trend"])
    if "cost" in nothing:
        columns[tr("Cost")] = lambda row: money(row["cost"])
        columns[tr("Cost for each case averted")] = lambda row: money(row["cost_per_case_averted"])
    if CASES_AVERTED in nothing:  # The peak's date is the outlook's to give.
        columns[tr("Days by which the peak moves")] = lambda row: people(
            (row["peak_date"] - nothing["peak_date"]).days
        )
    else:
        columns[tr("Peak")] = lambda row: on(row["peak_date"])
    columns[tr("Infectious at the peak")] = lambda row: people(row["peak_infectious"])
    return [list(columns), *([cell(row) for cell in columns.values()] for row in rows)]


def _too_few_cases(rows: list[Row]) -> bool:
    return standing.too_few(rows[0].get("fitted_cases"))


def _best(rows: list[Row]) -> Row | None:
    """None if no plan helps, or the cases cannot say."""
    best = rows[ranked(rows)[0]]
    helps = best["averted"] > max(NOTHING, 1e-6 * rows[0]["infections"])
    return best if helps and not _too_few_cases(rows) else None


def verdict(rows: list[Row]) -> str:
    """The best plan, and how surely it is the best."""
    if _too_few_cases(rows):
        return tr("The cases are too few to rank the plans, or to say what they would avert.")
    if not (best := _best(rows)):
        return tr("No plan averts any infection. Check their dates, places and strengths.")
    key = ranked_by(rows)
    low, averted, high = ends_of(best, key)
    if key == STAYS_AVERTED:
        said = tr("{plan} averts most: {n} hospital stays", plan=best["plan"], n=people(averted))
    elif key == CASES_AVERTED:
        said = tr("{plan} averts {n} reported cases", plan=best["plan"], n=people(averted))
    else:
        said = tr("{plan} averts most: {n} infections", plan=best["plan"], n=people(averted))
    said += interval_note(low, high) + "."
    _, *others = ranked(rows)
    if not others:
        return said
    second = rows[others[0]]
    if np.isclose(second[key], averted, rtol=1e-6):
        return f"{said} " + tr("{plan} averts as many.", plan=second["plan"])
    if (share := best.get("beats_next")) is None:
        return said
    rival = {"plan": second["plan"], "share": share}
    if key == CASES_AVERTED:
        beats = tr("It beats {plan} in {share:.0%} of the fit's draws.", **rival)
        unsure = tr("So the cases cannot say which is better.")
    else:
        beats = tr("It beats {plan} in {share:.0%} of the draws.", **rival)
        unsure = tr("So either may be the better.")
    return f"{said} {beats}" if share >= SURE else f"{said} {beats} {unsure}"


def _untreated(rows: list[Row], nothing: Runs) -> Floats:
    """What the plans are measured against, by draw and region."""
    if ranked_by(rows) == STAYS_AVERTED and nothing.stays is not None:
        return nothing.stays
    return nothing.to_come if "cases_to_come" in rows[0] else nothing.counted


def _numbers(rows: list[Row], nothing: Runs, scenario: Scenario) -> list[Tile]:
    key = ranked_by(rows)
    low, whole, high = spread_of(scenario, _untreated(rows, nothing).sum(axis=1))
    if key == STAYS_AVERTED:
        what = tr("hospital stays if nothing is done")
    elif "cases_to_come" in rows[0]:
        what = tr("reported cases still to come if nothing is done")
    elif key == CASES_AVERTED:
        what = tr("reported cases if nothing is done")
    else:
        what = tr("infected if nothing is done")
    numbers = [tile(what, low, whole, high)]
    if best := _best(rows):
        text = tr("averted by the best plan: {plan}", plan=best["plan"])
        numbers.append(tile(text, *ends_of(best, key)))
        numbers.append((percent(best[key], whole), tr("of them averted")))
    return numbers


def averted_in_words(key: str) -> str:
    """The name of a column of what is averted."""
    names = {
        CASES_AVERTED: tr("Reported cases averted"),
        STAYS_AVERTED: tr("Hospital stays averted"),
    }
    return names.get(key, tr("Infections averted"))


def _curve(runs: Runs) -> Floats:
    """The median by period and place: the regions, then the town."""
    return np.median(np.dstack([runs.by_period, runs.by_period.sum(axis=2)]), axis=0)


def _regions(
    problem: Problem,
    atlas: Atlas,
    plans: list[Runs],
    rows: list[Row],
    regions: Sequence[Mapping[str, Floats]],
) -> PagePart:
    town = problem.town
    key = ranked_by(rows)
    shown = ranked(rows)[:MOST_SHOWN]
    tabled = shown[: MOST_SHOWN // 2]
    name = averted_in_words(key)
    rate = tr("{what}, per 100,000 residents", what=name)
    layers = [
        incidence_layer(
            f"{rows[k]['plan']}: {rate}", name, ends_of(regions[k], key), town.people, "signed"
        )
        for k in shown
    ]

    what = tr("Reported cases") if judged_by(rows) == CASES_AVERTED else tr("Infections")
    counted = tr("Reported cases to come") if "cases_to_come" in rows[0] else what
    if key == STAYS_AVERTED:
        counted = tr("Hospital stays")
    header = [tr("Region"), tr("People"), tr("{what} if nothing is done", what=counted)]
    lines = [header + [tr("Averted by {plan}", plan=rows[k]["plan"]) for k in tabled]]
    without = np.median(_untreated(rows, plans[0]), axis=0)
    averted = [[*map(with_range, *ends_of(regions[k], key))] for k in tabled]
    for r in np.argsort(-regions[shown[0]][key], kind="stable").tolist():
        line = [RegionName(town.mesh.regions[r], r), people(town.people[r]), people(without[r])]
        lines.append(line + [column[r] for column in averted])

    traces = [Trace(rows[0]["plan"], _curve(plans[0]), INK)]
    traces += [
        Trace(rows[k]["plan"], _curve(plans[k]), COLOURS[n], LINES[(n + 1) % len(LINES)])
        for n, k in enumerate(shown)
    ]
    days = period_starts(problem.scenario.time)
    places = places_of(town.mesh.regions, town.people)
    chart = Chart(each(days, what), days, traces, places, as_of=standing.as_of(problem.scenario))
    cut_short = tr("The best plans are shown. comparison_regions.csv has them all.")
    return PagePart(
        tr("Where each plan helps"),
        cut_short if len(tabled) < len(rows) - 1 else "",
        map=interactive_map(atlas, layers),
        charts=[chart],
        table=lines,
    )


def _draw_figures(
    folder: Path, problem: Problem, atlas: Atlas, plans: list[Runs], rows: list[Row]
) -> None:
    """What the best plans avert, their curves, and where they help."""
    scenario, town, _ = problem
    order = sorted(range(1, len(rows)), key=lambda k: -rows[k]["averted"])

    def best(count: int) -> dict[str, int]:
        return {rows[k]["plan"]: k for k in sorted(order[:count])}

    bars = {name: ends_of(rows[k], "averted") for name, k in best(MOST_BARS).items()}
    draw_bars(folder / "averted", tr("Infections averted"), bars)

    traces = [
        Trace(name, np.median(plans[k].infectious, axis=0), COLOURS[n])
        for n, (name, k) in enumerate(best(len(COLOURS)).items())
    ]
    traces.append(Trace(rows[0]["plan"], np.median(plans[0].infectious, axis=0), INK, "dashed"))
    chart = Chart(tr("Infectious people"), dates(scenario), traces, as_of=standing.as_of(scenario))
    draw(folder / "curves", [chart], height=3.8)

    mapped = best(MOST_MAPPED)
    averted = [plans[0].infection_density - plans[k].infection_density for k in mapped.values()]
    values = per_resident(atlas.thin(np.array(averted)), atlas.thin(town.density), 1000)
    least = LEAST_INCIDENCE * 1000 / PER
    layer = Layer(tr("Infections averted, per 1,000 residents"), values, signed=True, least=least)
    atlas.panels(folder / "difference", layer, list(mapped))


def what_it_rests_on(reasons: Sequence[str], fixed: Sequence[str]) -> list[PagePart]:
    """The unknowns that decide, and the assumptions that are in no interval; if there are any."""
    terms = [(tr("In doubt"), reasons), (tr("Held fixed"), fixed)]
    terms = [(name, sentences) for name, sentences in terms if sentences]
    return [PagePart(tr("What this rests on"), terms=terms)] if terms else []


def _strengths_note(measures: Sequence[Measure]) -> str:
    """Where the strengths come from."""
    if any(measure.method or measure.ranges for measure in measures):
        return tr(
            "A method's strengths are those that give what its trial found, and brackets hold 90% "
            "ranges. This town's cases cannot confirm them."
        )
    return tr("These strengths are the scenario's own. The cases cannot confirm them.")


def write(
    folder: Path,
    problem: Problem,
    compared: Compared,
    result: Comparison,
    regions: Sequence[Mapping[str, Floats]],
) -> None:
    """Save the figures and the page. `regions` has each plan's columns by region."""
    scenario, town, _ = problem
    rows = result.rows
    plans = [plan.runs for plan in compared.plans]
    atlas = Atlas(town.mesh)
    if scenario.output.figures:
        _draw_figures(folder / "figures", problem, atlas, plans, rows)
    said = verdict(rows)
    if scenario.draws:
        said += " " + tr(
            "Each figure is a median over the fit's draws, with a 90% interval. So columns need "
            "not add up, nor match the run at the best fit."
        )
    elif len(compared.draws) > 1:
        said += " " + tr(
            "Each figure is a median over the draws, with a 90% interval. With no fit, the draws "
            "take the scenario's own R0 as known."
        )
    measures = [measure for plan in compared.plans for measure in plan.measures]
    planned = [(plan.name, plan.measures) for plan in compared.plans]
    assumed = described((tr("In every run"), compared.common), *planned)
    parts = [
        PagePart(tr("The plans"), said, table=table(rows)),
        *what_it_rests_on(result.grounds, held_fixed(scenario, compared.draws, measures)),
        PagePart(tr("What was assumed"), _strengths_note(measures), terms=assumed),
        _regions(problem, atlas, plans, rows, regions),
    ]
    numbers = _numbers(rows, plans[0], scenario)
    notes = [note for note in result.notes if note not in result.grounds]
    dated = standing.statement(standing.as_of(scenario))
    page = scenario_page(scenario, town.people.sum(), numbers, parts, notes, result.warnings, dated)
    page.write(folder)
