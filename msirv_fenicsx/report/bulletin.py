"""A town's bulletin: short answers on one screen or sheet, and then the detail of each."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from epiweeks import Week

from ..data.cases.diseases import DEFAULT, disease_in_words
from ..data.notes import Kind, for_the_reader, in_plain_words, kind_of
from ..language import tr
from ..models.diseases import PERIODS
from ..weekly.level import FOLLOWED
from .bulletin_ahead import diagram_chart, what_comes
from .bulletin_findings import WEEKS, Answer, BulletinFindings, TownFindings
from .bulletin_measures import plans_for_all, what_traps_say, what_was_achieved, what_would_help
from .bulletin_now import how_it_stands, how_unusual, what_changed
from .bulletin_patients import who_is_ill
from .bulletin_stage import stage_in_words
from .bulletin_where import where
from .page import Banner, Page, PagePart
from .receipts import receipts_part
from .words import Link, counted_in_words, level_word, people, with_range

MOST_TABLED = 10  # Regions for one disease of several. The table of them together has all.

type Answers = Mapping[str, Answer | None]
"""By their questions. None is a question that is not asked."""


def page_of(findings: TownFindings) -> Page:
    """Several diseases share a first sheet, and then each has a section of its own."""
    diseases = findings.diseases
    lead = diseases[0]
    if len(diseases) == 1:
        summary, *parts = _section(lead, findings)
        parts.insert(0, replace(summary, heading="", anchor="summary"))
        banners = [_banner(lead)]
        caution = ""
    else:
        parts = _overview(findings)
        for found in diseases:
            parts += _section(found, findings)
        banners = [*map(_short_banner, diseases)]
        caution = tr(
            "The levels are this program's own, not the Ministry's, and were set for dengue."
        )
    alerts = _by_disease(findings, lambda found: map(in_plain_words, found.alerts))
    alerts += [
        tr("{disease} has no figures this week. The notes for the analyst say why.", disease=name)
        for name in map(counted_in_words, findings.failures)
    ]
    receipts = [receipt for found in diseases for receipt in found.record.cases.receipts]
    return Page(
        title=lead.scenario.title,
        subtitle=_subtitle(findings),
        numbers=[],
        banners=banners,
        caution=caution,
        parts=[*parts, _for_the_analyst(findings), receipts_part(receipts)],
        notes=_by_disease(findings, _readers_notes),
        alerts=alerts,
        credits=lead.scenario.credited(),
        letterhead=findings.letterhead,
        back=Link(tr("All towns"), f"../{findings.list_page}"),
        folder=findings.folder,
    )


def _name(found: BulletinFindings) -> str:
    return counted_in_words(found.record.cases.disease)


def _subtitle(findings: TownFindings) -> str:
    lead = findings.diseases[0]
    week = Week.fromdate(lead.as_of)
    series = [found.record.cases for found in findings.diseases]
    last_day = max(found.record.nowcast.last_day for found in findings.diseases)
    sentences = [
        tr(
            "{counted}: bulletin of week {week} of {year}, as of {date}.",
            counted="; ".join(counted_in_words(one.disease, one.are_probable) for one in series),
            week=week.week,
            year=week.year,
            date=lead.as_of,
        )
    ]
    if last_day < lead.as_of:
        sentences.append(tr("The data end on {date}.", date=last_day))
    return " ".join([*sentences, tr("Brackets hold 90% intervals.")])


def _banner(found: BulletinFindings) -> Banner:
    level = found.standing.level
    if found.record.cases.disease == DEFAULT:
        meaning = tr(
            "In Brazil's towns, an epidemic followed {share:.0%} of such weeks. The level is this "
            "program's own, not the Ministry's.",
            share=FOLLOWED[level],
        )
    else:
        meaning = tr("The level is this program's own, not the Ministry's, and was set for dengue.")
    return Banner(level, level_word(level), meaning, stage_in_words(found.staging))


def _short_banner(found: BulletinFindings) -> Banner:
    level = found.standing.level
    return Banner(level, f"{_name(found)}: {level_word(level)}", "", stage_in_words(found.staging))


def _overview(findings: TownFindings) -> list[PagePart]:
    """The diseases side by side, and what holds for them all."""
    diseases = findings.diseases
    header = [tr("Disease"), tr("Counted in two weeks"), tr("Estimated in two weeks")]
    table = [[*header, tr("Weekly cases expected in {weeks} weeks", weeks=WEEKS)]]
    for found in diseases:
        now = found.standing
        *_, furthest = found.edition.forecast.values()
        table.append(
            [
                Link(_name(found), f"#{_anchor(found)}"),
                people(now.notified),
                with_range(now.interval[0], round(now.cases), now.interval[1]),
                with_range(*furthest.ends),
            ]
        )
    answers = {
        tr("Where, for all diseases?"): where(diseases, findings.regional, findings.districts),
        tr("What do the traps say?"): what_traps_say(diseases[0]),
        tr("What would help, against all?"): plans_for_all(diseases),
    }
    terms, parts = _linked(answers, "all-")
    return [PagePart("", anchor="summary", terms=terms, table=table, is_summary=True), *parts]


def _anchor(found: BulletinFindings) -> str:
    return f"disease{found.suffix}"


def _section(found: BulletinFindings, findings: TownFindings) -> list[PagePart]:
    """A disease's short answers and its chart, and then their detail."""
    is_alone = len(findings.diseases) == 1
    most_tabled = None if is_alone else MOST_TABLED
    answers = {
        tr("How do we stand?"): how_it_stands(found),
        tr("Is that unusual?"): how_unusual(found),
        tr("Who is ill, and how badly?"): who_is_ill(found),
        tr("What comes?"): what_comes(found),
        tr("Where?"): where([found], found.regional, findings.districts, most_tabled),
        tr("What do the traps say?"): what_traps_say(found) if is_alone else None,
        tr("What did past measures achieve?"): what_was_achieved(found),
        tr("What would help?"): what_would_help(found),
        tr("What changed?"): what_changed(found),
    }
    if is_alone:
        terms, parts = _linked(answers)
    else:
        terms, parts = _linked(answers, f"{_anchor(found)}-", f"{_name(found)}. ")
    charts = [diagram_chart(found)]
    summary = PagePart(
        _name(found), anchor=_anchor(found), terms=terms, charts=charts, is_summary=True
    )
    return [summary, *parts]


def _linked(
    answers: Answers, anchor_prefix: str = "", heading_prefix: str = ""
) -> tuple[list[tuple[str, list[str]]], list[PagePart]]:
    """The short answers, each of which links to its detail if it has any; and that detail."""
    terms: list[tuple[str, list[str]]] = []
    parts: list[PagePart] = []
    asked = {question: answer for question, answer in answers.items() if answer}
    for number, (question, answer) in enumerate(asked.items(), start=1):
        anchor = f"{anchor_prefix}question-{number}"
        terms.append((Link(question, f"#{anchor}") if answer.detail else question, [answer.short]))
        if answer.detail:
            parts.append(PagePart(heading_prefix + question, anchor=anchor))
        for part in answer.detail:
            parts.append(
                replace(part, heading=heading_prefix + part.heading) if part.closed else part
            )
    return terms, parts


def _by_disease(
    findings: TownFindings, texts_of: Callable[[BulletinFindings], Iterable[str]]
) -> list[str]:
    """Each text once. One that does not hold for every disease names those for which it does."""
    diseases_of: dict[str, list[str]] = {}
    for found in findings.diseases:
        for text in dict.fromkeys(texts_of(found)):
            diseases_of.setdefault(text, []).append(_name(found))
    return [
        text if len(names) == len(findings.diseases) else f"{', '.join(names)}: {text}"
        for text, names in diseases_of.items()
    ]


def _all_notes(found: BulletinFindings) -> list[str]:
    notes = [*found.notes, *found.forecast.notes]
    if found.traps:
        notes += found.traps.warnings
    if found.comparison:
        notes += found.comparison.warnings
    if not found.scenario.plans:
        notes.append(tr("Add `plans` to the scenario, to compare them."))
    return [*_on_the_disease(found), *notes]


def _on_the_disease(found: BulletinFindings) -> list[str]:
    """What is dengue's in another disease's figures."""
    disease = found.record.cases.disease
    if disease == DEFAULT:
        return []
    name = disease_in_words(disease)
    notes = [
        tr(
            "These cases are of {disease}, and the forecast's networks learned from dengue.",
            disease=name,
        )
    ]
    if found.outlook and disease in PERIODS:
        text = tr(
            "The model has this disease's own incubation and infectious periods. Its other rates "
            "are dengue's, and a vaccine prevents none of these cases."
        )
        notes.append(text)
    return [*map(for_the_reader, notes)]


def _readers_notes(found: BulletinFindings) -> list[str]:
    notes = (note for note in _all_notes(found) if kind_of(note) is Kind.FOR_THE_READER)
    return [note for note in notes if note not in found.alerts]


def _technical_notes(found: BulletinFindings) -> list[str]:
    """First the warnings that the page's top gives in plain words."""
    shown = {*_readers_notes(found), *map(in_plain_words, found.alerts)}
    return [note for note in (*found.alerts, *_all_notes(found)) if note not in shown]


def _for_the_analyst(findings: TownFindings) -> PagePart:
    notes = [*findings.failures.values(), *_by_disease(findings, _technical_notes)]
    return PagePart(tr("Notes for the analyst"), bullets=notes, closed=True)
