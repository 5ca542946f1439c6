"""The page of `msirv compare`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..language import tr
from ..place.problem import Problem
from ..plans import standing
from ..plans.comparison import Compared, Comparison, Tried, judged_by, ranked, ranked_by
from ..plans.leaders import Row
from ..plans.runs import Runs
from ..plans.scores import CASES_AVERTED, STAYS_AVERTED
from ..plans.sensitivity import held_fixed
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
from .plan_tables import further_table, how_to_read, main_table
from .plots import draw_bars
from .rounds import rounds_part
from .run_charts import dates
from .scales import LEAST_INCIDENCE
from .style import COLOURS, INK, LINES
from .verdict import key_numbers, verdict
from .words import (
    RegionName,
    Tile,
    ends_of,
    people,
    tile,
    with_range,
)

MOST_SHOWN = 6
"""Plans on the map and in the chart; and half as many in the table of regions."""
MOST_MAPPED = 12
MOST_BARS = 40
"""Plans in the figures."""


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
    return [tile(what, low, whole, high), *key_numbers(rows)]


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
    folder: Path, problem: Problem, atlas: Atlas, tried: list[Tried], rows: list[Row]
) -> None:
    """What the best plans avert, their curves, and where they help."""
    scenario, town, _ = problem
    plans = [plan.runs for plan in tried]
    untreated = [plan.nothing or plans[0] for plan in tried]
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
    averted = [untreated[k].infection_density - plans[k].infection_density for k in mapped.values()]
    values = per_resident(atlas.thin(np.array(averted)), atlas.thin(town.density), 1000)
    least = LEAST_INCIDENCE * 1000 / PER
    layer = Layer(tr("Infections averted, per 1,000 residents"), values, signed=True, least=least)
    atlas.panels(folder / "difference", layer, list(mapped))


def what_it_rests_on(reasons: Sequence[str], fixed: Sequence[str]) -> list[PagePart]:
    """The unknowns that decide, and the assumptions that are in no interval; if there are any."""
    terms = [(tr("Uncertain"), reasons), (tr("Held fixed"), fixed)]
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
        _draw_figures(folder / "figures", problem, atlas, compared.plans, rows)
    said = how_to_read()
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
    assumed = described(scenario, (tr("In every run"), compared.common), *planned)
    parts = [
        PagePart(tr("The plans"), verdict(rows), table=main_table(rows)),
        PagePart("", said),
        *rounds_part(scenario, town, {plan.name: plan.work for plan in compared.plans}),
        *what_it_rests_on(result.grounds, held_fixed(scenario, compared.draws, measures)),
        PagePart(tr("What was assumed"), _strengths_note(measures), terms=assumed),
        _regions(problem, atlas, plans, rows, regions),
        PagePart(tr("What remains under each plan"), table=further_table(rows)),
    ]
    numbers = _numbers(rows, plans[0], scenario)
    notes = [note for note in result.notes if note not in result.grounds]
    dated = standing.statement(standing.as_of(scenario))
    page = scenario_page(scenario, town.people.sum(), numbers, parts, notes, result.warnings, dated)
    page.write(folder)
