"""A bulletin's answers on the mosquitoes and the measures: traps, past measures, and plans."""

from collections.abc import Sequence
from dataclasses import replace

from ..data.notes import in_plain_words
from ..language import tr
from ..plans.leaders import Row
from ..plans.scores import CASES_AVERTED
from . import comparison, plan_tables, traps
from .bulletin_findings import EVALUATIONS, PLANS, Answer, BulletinFindings
from .evaluation_words import in_short
from .interactive import interactive_map
from .maps import Atlas
from .measures import described
from .page import REPORT, PagePart
from .receipts import receipts_part
from .verdict import verdict
from .words import Link, counted_in_words, ends_of, with_range

MOST_RECALLED = 3  # Past measures in the short answer.


def what_traps_say(found: BulletinFindings) -> Answer | None:
    """Their indices, on a map and by week."""
    if not found.scenario.traps:
        return None
    if not (found.traps and found.traps.catches):
        return Answer(found.why_no_traps or tr("No trap had been examined by this day."))
    kinds = found.traps.catches
    layers = [layer for catches in kinds for layer in traps.map_layers(catches)]
    detail = [
        PagePart(
            "",
            warnings=[*dict.fromkeys(map(in_plain_words, found.traps.warnings))],
            map=interactive_map(Atlas(found.town.mesh), layers),
        ),
        *(part for catches in kinds for part in traps.detail(catches, found.town)),
        receipts_part(found.traps.receipts, tr("How the trap files were read")),
    ]
    return Answer(" ".join(map(traps.in_short, kinds)), detail)


def what_was_achieved(found: BulletinFindings) -> Answer | None:
    """Each past measure's verdict: by the cases, and by the traps."""
    if not found.evaluations:
        return Answer(found.why_no_evaluation) if found.why_no_evaluation else None
    titles = {"cases": tr("By the cases"), "traps": tr("By the traps")}
    short = []
    detail = []
    for outcome, evaluation in found.evaluations.items():
        latest = sorted(evaluation.rows, key=lambda row: row["start"])[-MOST_RECALLED:]
        verdicts = (f"{row['measure']} ({in_short(row['verdict'])})" for row in latest)
        short.append(f"{titles[outcome]}: {', '.join(verdicts)}.")
        pairs = zip(evaluation.rows, evaluation.verdicts, strict=True)
        terms = [(row["measure"], [said]) for row, said in pairs]
        link = Link(tr("The evaluation in full"), f"{EVALUATIONS[outcome]}{found.suffix}/{REPORT}")
        detail.append(PagePart(titles[outcome], terms=terms, links=[link], minor=True))
    return Answer(" ".join([*short, found.why_no_evaluation]).strip(), detail)


def what_would_help(found: BulletinFindings) -> Answer:
    """The plans, as the model values them. What that rests on is for the analyst."""
    if not found.scenario.plans:
        return Answer(tr("No plans were given to compare."))
    if not found.comparison:
        return Answer(found.why_no_comparison or tr("This needs the rest of the season, above."))
    rows = found.comparison.rows
    moved = tr("A plan that was dated in the past is moved to start the day after this bulletin.")
    text = f"{plan_tables.how_to_read()} {moved}"
    table = plan_tables.main_table(rows)
    plans = found.scenario.plans
    assumed = described(found.scenario, *((name, plans[name].interventions) for name in plans))
    link = Link(tr("The plans in full"), f"{PLANS}{found.suffix}/{REPORT}")
    warnings = [*map(in_plain_words, found.comparison.warnings)]
    grounds = comparison.what_it_rests_on(found.comparison.grounds, [])
    detail = [
        PagePart("", text, warnings, table=table, links=[link]),
        PagePart(tr("What was assumed"), terms=assumed, closed=True),
        *(replace(part, closed=True) for part in grounds),
    ]
    return Answer(tr("In the model: {verdict}", verdict=verdict(rows)), detail)


def plans_for_all(diseases: Sequence[BulletinFindings]) -> Answer | None:
    """Each plan's cases averted, by disease. One plan is one job for the crews, at one cost."""
    compared = {
        counted_in_words(found.record.cases.disease): found.comparison.rows[1:]
        for found in diseases
        if found.comparison
    }
    if len(compared) < 2:
        return None
    by_plan: dict[str, list[Row]] = {}
    for rows in compared.values():
        for row in rows:
            by_plan.setdefault(row["plan"], []).append(row)
    ranked = sorted(by_plan.values(), key=lambda rows: -sum(row[CASES_AVERTED] for row in rows))
    table = [[tr("Plan"), *compared], *([_name(rows[0]), *map(_averted, rows)] for rows in ranked)]
    if staffed := [rows[0]["plan"] for rows in ranked if not rows[0]["ceiling"]]:
        short = tr(
            "In the model, {plan} averts the most cases of these diseases together, of the plans "
            "that have the crews they need. Each disease's section says how sure that is.",
            plan=staffed[0],
        )
    else:
        short = tr("No plan has the crews that it needs, so these figures are only ceilings.")
    text = tr(
        "Reported cases averted, as the model estimates them. The same crews act on every disease, "
        "so a plan is paid for once. A vaccine counts against dengue alone."
    )
    return Answer(short, [PagePart("", text, table=table)])


def _name(row: Row) -> str:
    return tr("{plan} (a ceiling)", plan=row["plan"]) if row["ceiling"] else row["plan"]


def _averted(row: Row) -> str:
    """Rounded first, so that a vaccine's round-off shows no interval."""
    lower, median, upper = (round(end, 1) for end in ends_of(row, CASES_AVERTED))
    return with_range(lower, median, upper)
