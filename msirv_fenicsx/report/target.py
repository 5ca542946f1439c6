"""The page of `msirv target`, and what the command prints."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..language import tr
from ..plans import standing
from ..plans.outcomes import Planned
from ..plans.priorities import CHOSEN
from ..plans.scores import LEAST_GAIN
from ..plans.sensitivity import held_fixed
from ..plans.targeting import Targeting
from ..simulation.dispatch import Work
from .charts import Axis, Chart, Trace
from .comparison import averted_in_words, what_it_rests_on
from .figures import draw
from .interactive import RegionLayer, interactive_map
from .maps import Atlas
from .measures import described
from .page import PagePart, scenario_page
from .rounds import calendar_terms, reach_in_words, rounds_part
from .style import COLOURS, LINES
from .verdict import unproven
from .words import (
    NONE,
    Cell,
    RegionName,
    Tile,
    ends_of,
    incidence,
    interval_note,
    people,
    percent,
    price,
    significant,
    tile,
    with_range,
)

Summary = Mapping[str, Any]
NOTHING = 1e-6
"""The share of the cases that counts as none."""


def _names(summary: Summary) -> dict[str, str]:
    """Of the chosen placing, then of the rules that it was measured against."""
    names = {
        CHOSEN: tr("The chosen placing"),
        "evenly": tr("Evenly by population"),
        "most_cases": tr("Most cases first"),
        "highest_incidence": tr("Highest incidence first"),
        "recent_incidence": tr("Highest incidence in the last four weeks first"),
        "expected_cases": tr("Rounds that begin where most cases are expected"),
        "recent_cases": tr("Rounds that begin where recent cases were most"),
    }
    return {key: names[key] for key in (CHOSEN, *summary["rules"])}


def _averted(summary: Summary) -> str:
    return averted_in_words(summary["counted"])


def _by_week(summary: Summary) -> bool:
    """Whether it is a calendar of crews, and not a coverage."""
    return "order" in summary


def _priced(summary: Summary) -> bool:
    """Whether the budget is of money. If not, it is of people."""
    return summary["unit"] == "money"


def _amount(summary: Summary, amount: float) -> Cell:
    return price(amount, summary["currency"]) if _priced(summary) else people(amount)


def _spending(summary: Summary) -> str:
    return tr("Cost") if _priced(summary) else tr("People reached")


def _spent(summary: Summary) -> str:
    """What the cost is, beside any budget."""
    if summary["budget"] is None:
        return _spending(summary).lower()
    budget = _amount(summary, summary["budget"])
    if _priced(summary):
        return tr("spent, of a budget of {budget}", budget=budget)
    return tr("people reached, of a budget of {budget} people", budget=budget)


def headline(found: Targeting) -> list[Tile]:
    """The figures that lead the report and close the command."""
    summary = found.summary
    treated = [row for row in found.rows if row["coverage"] and row["population"]]
    low, averted, high = ends_of(summary, summary["counted"])
    share = percent(averted, summary["without"]), tr("of the cases are averted")
    if "to_come" in summary:
        share = percent(averted, summary["to_come"]), tr("of the cases to come are averted")
    for_each = (
        tr("for each one averted")
        if _priced(summary)
        else tr("people reached for each one averted")
    )
    numbers: list[Tile] = [
        share,
        tile(_averted(summary).lower(), low, averted, high),
        (people(len(treated)), tr("of the {n} regions are treated", n=len(found.rows))),
        (_amount(summary, summary["cost"]), _spent(summary)),
    ]
    if averted > NOTHING * summary["without"]:
        numbers.append((_amount(summary, summary["cost"] / averted), for_each))
    return numbers


def cautions(summary: Summary) -> list[str]:
    """Of a plan that no trial bears out, or that has no crews."""
    said = unproven(summary["plan"], summary["evidence"])
    if summary["ceiling"] and summary["crews_needed"]:
        text = tr(
            "The plan has no crews, so its figures are a ceiling. It would take {n}.",
            n=people(summary["crews_needed"]),
        )
        said.append(text)
    return said


def verdicts(summary: Summary) -> list[str]:
    """The plain answer: whether the placing is worth more than the best rule of thumb."""
    if not _by_week(summary) and summary["budget"] >= summary["full_cost"]:
        whole = _amount(summary, summary["full_cost"])
        if _priced(summary):
            return [tr("The budget covers the whole plan, which costs {cost}.", cost=whole)]
        return [tr("The budget covers the whole plan, which reaches {n} people.", n=whole)]
    if summary["budget"] == 0:
        return [tr("A budget of zero treats no region, and averts nothing.")]
    if summary["too_few_cases"]:
        return [tr("The cases are too few to say that this placing beats any other.")]
    counted = summary["counted"]
    if summary[counted] <= NOTHING * summary["without"]:
        return [tr("The plan averts nothing anywhere. Check its dates, places and strengths.")]

    return [*_against_the_best_rule(summary), *_rule_given(summary)]


def _rule_given(summary: Summary) -> list[str]:
    """A rule that the placing equals in every draw is the one that took its place."""
    for key, rule in summary["rules"].items():
        if not any(ends_of(rule, "gain")):
            name = _names(summary)[key].lower()
            return [
                tr("The search found nothing better, so the list is a rule's: {rule}.", rule=name)
            ]
    return []


def _against_the_best_rule(summary: Summary) -> list[str]:
    counted = summary["counted"]
    rules = summary["rules"]
    key = max(rules, key=lambda key: (rules[key]["as_good"], rules[key][counted]))
    rule = rules[key]
    name = _names(summary)[key].lower()
    low, gain, high = ends_of(rule, "gain")
    more = people(gain) + interval_note(low, high)
    if gain <= LEAST_GAIN * abs(rule[counted]):
        return [tr("A rule of thumb is as good as this placing: {rule}.", rule=name)]
    if rule["as_good"]:
        return [
            tr("A rule of thumb may be as good as this placing: {rule}.", rule=name),
            tr("The placing's gain over it, {n}, is too uncertain to count on.", n=more),
        ]
    text = tr(
        "The placing averts {n} more than the best rule of thumb, {rule}: a gain of {share}.",
        n=more,
        rule=name,
        share=percent(gain, rule[counted]),
    )
    return [text, tr("That is the model's own estimate. The weeks to come may not bear it out.")]


def ranked_list(found: Targeting, places: Mapping[str, int] | None = None) -> list[list[str]]:
    """The regions from the first to treat, under a header. With `places`, they work the map."""
    summary = found.summary
    if _by_week(summary):
        return _visited(found, places)
    worth = tr("Averted in all, for each 1,000 spent")
    if not _priced(summary):
        worth = tr("Averted in all, for each 1,000 reached")
    header = [tr("Region"), tr("Rank"), tr("Coverage"), tr("People"), _spending(summary)]
    lines: list[list[str]] = [[*header, tr("Averted there"), worth]]
    for rank, row in enumerate(found.rows, start=1):
        per_cost = row["averted_per_cost"]
        line = [
            RegionName(row["region"], places[row["region"]]) if places else row["region"],
            Cell(str(rank), rank),
            percent(row["coverage"]),
            people(row["population"]),
            _amount(summary, row["cost"]),
            with_range(*ends_of(row, summary["counted"])),
            NONE if per_cost is None else significant(1000 * per_cost),
        ]
        lines.append(line)
    return lines


def _visited(found: Targeting, places: Mapping[str, int] | None) -> list[list[str]]:
    """The regions of a calendar, from the first that crews come to."""
    lines: list[list[str]] = [[tr("Region"), tr("Visits"), tr("Coverage"), tr("Averted there")]]
    for row in found.rows:
        line = [
            RegionName(row["region"], places[row["region"]]) if places else row["region"],
            people(round(row["premises"])),
            percent(row["coverage"]),
            with_range(*ends_of(row, found.summary["counted"])),
        ]
        lines.append(line)
    return lines


def _against_rules(summary: Summary) -> PagePart:
    counted = summary["counted"]
    names = _names(summary)
    same = tr("With the same crews") if _by_week(summary) else tr("With the same budget")
    lines = [
        [same, _averted(summary), tr("The placing's gain"), tr("Share")],
        [names[CHOSEN], with_range(*ends_of(summary, counted)), NONE, NONE],
    ]
    for rule, figures in summary["rules"].items():
        cells = (with_range(*ends_of(figures, name)) for name in (counted, "gain"))
        lines.append([names[rule], *cells, percent(figures["gain"], figures[counted])])
    draws = summary["draws"]
    method = ""
    if draws["choosing"] != draws["scoring"]:
        method = tr(
            "The placing was chosen on {choosing} of the draws, and scored on {scoring} "
            "others. Figures are means, with 90% intervals.",
            choosing=len(draws["choosing"]),
            scoring=len(draws["scoring"]),
        )
    return PagePart(tr("Against the rules of thumb"), method, table=lines)


def _other_budgets(summary: Summary) -> PagePart:
    curve = summary["curve"]
    amounts = [_amount(summary, amount) for amount in curve["budget"]]
    label = tr("Budget") if _priced(summary) else tr("People reached")
    solid, *broken = LINES
    traces = [
        Trace(text, np.array(curve[name]), COLOURS[k], broken[k % 2] if k else solid)
        for k, (name, text) in enumerate(_names(summary).items())
    ]
    chart = Chart(_averted(summary), Axis(label, np.array(curve["budget"]), amounts), traces)
    text = tr(
        "Other budgets are estimates: the ranked list is cut short or carried on, not "
        "searched anew."
    )
    return PagePart(tr("What another budget would do"), text, charts=[chart])


def _assumed(planned: Planned, summary: Summary) -> PagePart:
    text = tr("Coverage scales these strengths and their cost.")
    if _by_week(summary):
        text = ""
    elif not _priced(summary):
        text = tr(
            "Coverage scales these strengths. The plan states no cost, so the budget is people "
            "reached."
        )
    common = planned.problem.scenario.interventions
    terms = described(
        planned.problem.scenario, (summary["plan"], planned.plan), (tr("In every run"), common)
    )
    return PagePart(tr("What was assumed"), text, terms=terms)


def _layers(summary: Summary, rows: Sequence[Mapping[str, Any]]) -> list[RegionLayer]:
    """The coverage, and what is averted. The `rows` are in the mesh's order."""
    counted = summary["counted"]
    texts = [
        f"{tr('Coverage')}: {percent(row['coverage'])}\n"
        f"{_spending(summary)}: {_amount(summary, row['cost'])}\n"
        f"{_averted(summary)}: {with_range(*ends_of(row, counted))}"
        for row in rows
    ]
    coverage = np.array([100.0 * row["coverage"] for row in rows])
    rates = np.array([incidence(row[counted], row["population"]).value for row in rows])
    title = tr("{what}, per 100,000 residents", what=_averted(summary))
    return [
        RegionLayer(tr("Coverage, %"), coverage, texts),
        RegionLayer(title, rates, texts, "signed"),
    ]


def _placing(found: Targeting, places: Mapping[str, int]) -> tuple[list[PagePart], list[PagePart]]:
    """The parts that open the page of a coverage, and those that end it."""
    summary = found.summary
    header, *lines = ranked_list(found, places)
    treated = sum(row["coverage"] > 0 for row in found.rows)
    columns = tr(
        "Coverage is the share of a region that the teams reach. A list's last column is what the "
        "whole town would lose without a region, or gain with it."
    )
    first = PagePart(
        tr("Where to go"),
        " ".join([*verdicts(summary), columns] if treated else verdicts(summary)),
        cautions(summary),
        table=[header, *lines[:treated]] if treated else (),
    )
    if not (untreated := lines[treated:]):
        return [first], []
    brief = [
        [region, rank, residents, worth]
        for region, rank, _, residents, _, _, worth in (header, *untreated)
    ]
    return [first], [PagePart(tr("The regions to add next, in order"), table=brief)]


def _calendar(
    planned: Planned, found: Targeting, places: Mapping[str, int], work: Work
) -> tuple[list[PagePart], list[PagePart]]:
    """Likewise, of a calendar."""
    scenario, town, _ = planned.problem
    summary = found.summary
    text = " ".join([*verdicts(summary), reach_in_words(work)])
    first = PagePart(
        tr("Where to go"), text, cautions(summary), calendar_terms(scenario, town, work)
    )
    return [first], [PagePart(tr("By region"), table=ranked_list(found, places), folded=True)]


def write(folder: Path, planned: Planned, found: Targeting, work: Sequence[Work]) -> None:
    """Save the figures and the page."""
    scenario, town, _ = planned.problem
    summary = found.summary
    places = {name: k for k, name in enumerate(town.mesh.regions)}
    atlas = Atlas(town.mesh)
    layers = _layers(summary, sorted(found.rows, key=lambda row: places[row["region"]]))
    middle = [PagePart(tr("On the map"), map=interactive_map(atlas, layers))]
    if scenario.output.figures:
        atlas.shares(folder / "figures" / "coverage", layers[0].label, layers[0].values)
    if _by_week(summary):
        first, last = _calendar(planned, found, places, work[0])
        middle.append(_against_rules(summary))
    else:
        first, last = _placing(found, places)
        budgets = _other_budgets(summary)
        middle += [*rounds_part(scenario, town, {"": work}), _against_rules(summary), budgets]
        if scenario.output.figures:
            draw(folder / "figures" / "budget", budgets.charts)

    fixed = held_fixed(scenario, planned.draws, planned.plan)
    rests_on = what_it_rests_on(summary["grounds"], fixed)
    parts = [*first, *middle, *rests_on, _assumed(planned, summary), *last]
    notes = [note for note in summary["notes"] if note not in summary["grounds"]]
    dated = standing.statement(standing.as_of(scenario))
    numbers = headline(found)
    warnings = summary["warnings"]
    scenario_page(scenario, town.people.sum(), numbers, parts, notes, warnings, dated).write(folder)
