"""A town's bulletin: short answers on one screen or sheet, and then the detail of each."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from epiweeks import Week

from ..arrays import Floats
from ..data.cases.diseases import DEFAULT, disease_in_words
from ..data.weeks import sunday
from ..language import tr
from ..scenario.seasons import season_end, season_start
from ..weekly.diagram import FEWEST_YEARS, Diagram, control_diagram, counts_in
from ..weekly.level import EPIDEMIC, EPIDEMIC_WEEKS, FOLLOWED, LIKELY, STEPS
from ..weekly.quantiles import LEVELS, MEDIAN, ends
from ..weekly.review import checked
from . import comparison, plan_tables, traps
from .answers import chance, outlook_numbers
from .bulletin_findings import WEEKS, BulletinFindings
from .charts import Chart, Trace
from .evaluation_words import in_short
from .interactive import RegionLayer, interactive_map
from .maps import Atlas
from .measures import described
from .nowcast import nowcast_part, nowcast_trace
from .page import REPORT, Banner, Page, PagePart
from .receipts import receipts_part
from .style import COLOURS, INK
from .verdict import verdict
from .words import (
    Link,
    RegionName,
    between,
    counted_in_words,
    level_word,
    on,
    people,
    percent,
    ratio,
    with_range,
)

FIT = "fit"
PLANS = "plans"
EVALUATIONS = {"cases": "evaluation", "traps": "evaluation-traps"}
"""The folders of the jobs that a bulletin runs, beside its page."""
GREY = COLOURS[-1]
MOST_NAMED = 5  # Regions in the short answer.
MOST_RECALLED = 3  # Past measures in the short answer.
MOST_TABLED = 12  # Weeks of the diagram, and forecasts that were checked.


class Answer(NamedTuple):
    """To one of the bulletin's questions."""

    short: str
    detail: list[PagePart]


def page_of(found: BulletinFindings) -> Page:
    """Each short answer links to its detail, if it has any."""
    answers = {
        tr("How do we stand?"): _standing(found),
        tr("Is that unusual?"): _unusual(found),
        tr("What comes?"): _to_come(found),
        tr("Where?"): _where(found),
        tr("What do the traps say?"): _traps(found),
        tr("What did past measures achieve?"): _achieved(found),
        tr("What would help?"): _plans(found),
        tr("What changed?"): _changes(found),
    }
    terms: list[tuple[str, list[str]]] = []
    parts: list[PagePart] = []
    asked = {question: answer for question, answer in answers.items() if answer}
    for number, (question, answer) in enumerate(asked.items(), start=1):
        anchor = f"question-{number}"
        terms.append((Link(question, f"#{anchor}") if answer.detail else question, [answer.short]))
        if answer.detail:
            parts += [PagePart(question, anchor=anchor), *answer.detail]
    summary = PagePart("", anchor="summary", terms=terms, charts=[_diagram_chart(found)])

    cases = found.record.cases
    level = found.standing.level
    meaning = tr(
        "In Brazil's towns, an epidemic followed {share:.0%} of such weeks. The level is this "
        "program's own, not the Ministry's.",
        share=FOLLOWED[level],
    )
    notes = [*found.notes, *found.forecast.notes]
    if cases.disease != DEFAULT:
        meaning = tr("The level is this program's own, not the Ministry's, and was set for dengue.")
        text = tr(
            "These cases are of {disease}. The forecast learned from dengue, and the model has "
            "dengue's rates.",
            disease=disease_in_words(cases.disease),
        )
        notes.insert(0, text)
    return Page(
        title=found.scenario.title,
        subtitle=_subtitle(found),
        numbers=[],
        banner=Banner(level, level_word(level), meaning),
        parts=[summary, *parts, receipts_part(cases.receipts), *_trap_receipts(found)],
        notes=[note for note in notes if note not in found.alerts],
        alerts=found.alerts,
        credits=found.scenario.credited(),
    )


def _subtitle(found: BulletinFindings) -> str:
    week = Week.fromdate(found.as_of)
    last_day = found.record.nowcast.last_day
    sentences = [
        tr(
            "{counted}: bulletin of week {week} of {year}, as of {date}.",
            counted=counted_in_words(found.record.cases.disease, found.record.cases.are_probable),
            week=week.week,
            year=week.year,
            date=found.as_of,
        )
    ]
    if last_day < found.as_of:
        sentences.append(tr("The data end on {date}.", date=last_day))
    return " ".join([*sentences, tr("Brackets hold 90% intervals.")])


def _standing(found: BulletinFindings) -> Answer:
    now = found.record.nowcast
    quantiles = now.quantiles[-1]
    lower, upper = quantiles[ends(90)]
    final = with_range(lower, quantiles[MEDIAN], upper)
    if now.whole:
        count = tr("{n} cases this week.", n=final)
    elif np.isnan(now.reported[-1]):
        count = tr("No count of this week yet; it should come to {n}.", n=final)
    elif found.record.cases.are_probable:
        so_far = people(now.reported[-1])
        count = tr(
            "{so_far} cases not yet discarded this week; {n} should remain in the end.",
            so_far=so_far,
            n=final,
        )
    else:
        so_far = people(now.reported[-1])
        count = tr(
            "{so_far} cases notified this week; it should come to {n}.", so_far=so_far, n=final
        )

    history = found.record.history
    weeks = nowcast_part(now, [*map(history.sunday, range(len(history)))], history.cases)
    detail = [_rule()] if now.whole else [_under(weeks), _rule()]
    sentences = [count, _trend(found.standing.rising)]
    if found.standing.estimated_level != found.standing.level:
        text = tr(
            "Only {n} recent case(s) are known, too few for a higher level.",
            n=people(found.standing.known),
        )
        sentences.append(text)
    return Answer(" ".join(sentences), detail)


def _trend(rising: float) -> str:
    if np.isnan(rising):
        return tr("A trend needs the counts of four weeks in a row.")
    if rising >= LIKELY:
        return tr("Rising: {chance} chance.", chance=chance(rising))
    if 1 - rising >= LIKELY:
        return tr("Falling: {chance} chance.", chance=chance(1 - rising))
    return tr("No clear trend: {chance} chance of a rise.", chance=chance(rising))


def _rule() -> PagePart:
    text = tr(
        "The level is the highest that the last two weeks reach, with the nowcast for incomplete "
        "ones. Its least number of cases must also be known in the last weeks, and not only "
        "estimated. A sign is being above the third quartile, or rising over the two weeks "
        "before with a chance of {likely:.0%} or more. An epidemic followed if the next {weeks} "
        "weeks had {n} cases per 100,000, in Brazil's towns of over 20,000 people from 2018 to "
        "2024.",
        likely=LIKELY,
        n=EPIDEMIC,
        weeks=EPIDEMIC_WEEKS,
    )
    terms = [
        (
            level_word(level),
            [_needs(level), tr("An epidemic followed {share:.0%} of such weeks.", share=share)],
        )
        for level, share in reversed(FOLLOWED.items())
    ]
    return PagePart(tr("The rule of the level"), text, terms=terms, minor=True)


def _needs(level: str) -> str:
    if not (step := STEPS.get(level)):
        return tr("Any other week.")
    if step.with_a_sign == step.incidence:
        return tr("At least {cases} cases, and {incidence} per 100,000.", **step._asdict())
    return tr(
        "At least {cases} cases, and {incidence} per 100,000, or {with_a_sign} with a sign.",
        **step._asdict(),
    )


def _unusual(found: BulletinFindings) -> Answer:
    now = found.standing
    count = tr(
        "{n} cases in two weeks, {rate} per 100,000.",
        n=with_range(now.interval[0], round(now.cases), now.interval[1]),
        rate=people(now.incidence),
    )
    if np.isnan(now.usual):
        text = tr(
            "With under {years} earlier years, the level rests on incidence and growth alone. "
            "Bring them for a control diagram.",
            years=FEWEST_YEARS,
        )
        return Answer(f"{count} {text}", [])
    usual = people(now.usual)
    if now.cases <= now.usual:
        text = tr("That is not above the third quartile of earlier years, {usual}.", usual=usual)
    elif now.level == "normal":
        text = tr(
            "That is above the third quartile of earlier years, {usual}, but few.", usual=usual
        )
    else:
        text = tr("That is above the third quartile of earlier years, {usual}.", usual=usual)

    history = found.record.history
    weeks = [history.last - timedelta(weeks=back) for back in range(min(MOST_TABLED, len(history)))]
    diagram = control_diagram(history, weeks)
    table = [[tr("Week of"), tr("Notified so far"), tr("Median"), tr("Quartiles")]]
    for k, cases in enumerate(counts_in(history, weeks)):
        lower, upper = diagram.lower[k], diagram.upper[k]
        quartiles = between(lower, upper) if lower < upper else people(upper)
        table.append([on(weeks[k]), people(cases), people(diagram.median[k]), quartiles])
    method = tr(
        "The control diagram sets each epidemiological week against the same week of the last "
        "{years} years.",
        years=diagram.years[0],
    )
    if diagram.years[0] > FEWEST_YEARS:
        of_quartiles = tr(
            "The quartiles are the second lowest and the second highest of them, so one past "
            "epidemic does not move them far."
        )
    else:
        of_quartiles = tr(
            "With so few years the quartiles are rough. They lie halfway from the median to each "
            "end, and the third is held near twice the median, so that one past epidemic does not "
            "hide the next."
        )
    return Answer(f"{count} {text}", [PagePart("", f"{method} {of_quartiles}", table=table)])


def _diagram_chart(found: BulletinFindings) -> Chart:
    """The season against earlier years, with the nowcast and the forecast."""
    record = found.record
    forecast = found.forecast
    first = season_start(season_end(found.as_of), found.as_of)
    sundays = _sundays(first, max(season_end(found.as_of), forecast.dates[-1]))
    past = sundays.index(record.history.last) + 1
    series = _usual(control_diagram(record.history, sundays))
    title = tr("Control diagram: cases a week") if series else tr("Cases a week")
    series.append(Trace(tr("Notified"), counts_in(record.history, sundays), INK, "dots"))
    if not record.nowcast.whole:
        series.append(nowcast_trace(record.nowcast, past, after=len(sundays) - past))
    series.append(_expected(forecast.dates, forecast.quantiles, sundays))
    return Chart(title, sundays, series, as_of=found.as_of)


def _usual(diagram: Diagram) -> list[Trace]:
    if np.isnan(diagram.median).all():
        return []
    label = tr("Earlier years: median and quartiles")
    return [Trace(label, diagram.median, GREY, "dashed", (diagram.lower, diagram.upper))]


def _sundays(first: date, last: date) -> list[date]:
    return [
        sunday(first) + timedelta(days) for days in range(0, (last - sunday(first)).days + 1, 7)
    ]


def _expected(weeks: Sequence[date], quantiles: Floats, sundays: list[date]) -> Trace:
    """The quantiles of some weeks, along a chart's own."""
    by_week = dict(zip(weeks, quantiles, strict=True))
    columns = np.transpose([by_week.get(day, np.nan * LEVELS) for day in sundays])
    lower, upper = columns[ends(90)]
    label = tr("Forecast, with its {size}% interval", size=90)
    return Trace(label, columns[MEDIAN], COLOURS[0], band=(lower, upper))


def _to_come(found: BulletinFindings) -> Answer:
    forecast = found.edition.forecast
    table = [[tr("Week of"), tr("Cases expected")]]
    table += [[on(week), with_range(*expected.ends)] for week, expected in forecast.items()]
    short = tr("In {weeks} weeks, {n} cases a week.", weeks=WEEKS, n=table[-1][-1])
    detail = [PagePart(tr("The coming weeks"), table=table, minor=True)]
    if not found.outlook:
        return Answer(f"{short} {found.why_no_outlook}", detail)

    link = Link(tr("The fit in full"), f"{FIT}/{REPORT}")
    if not (answers := found.outlook.answers):
        why = tr("The model follows this season's cases poorly, so it gives no total.")
        return Answer(f"{short} {why}", [*detail, PagePart("", links=[link])])
    spread = answers["cases_to_come"]
    season = tr(
        "Up to {date}, {n} more in all. Chance that the peak has passed: {chance}.",
        date=date.fromisoformat(answers["last_day"]),
        n=with_range(spread["lower_90"], spread["median"], spread["upper_90"]),
        chance=chance(answers["chance_peak_passed"]),
    )
    assert found.outlook.paths
    paths = found.outlook.paths
    sundays = _sundays(date.fromisoformat(answers["first_day"]), paths.sundays[-1])
    series = [
        Trace(tr("Notified"), counts_in(found.record.history, sundays), INK, "dots"),
        _expected(paths.sundays, paths.quantiles, sundays),
    ]
    if answers["pooled"]:
        origin = tr("Estimated from this town's cases, and from how Brazil's seasons have gone.")
    else:
        origin = tr("From the model, fitted to this season's cases.")
    caution = tr(
        "The curve is each week's median, so it is flatter than any one course of the season."
    )
    rest = PagePart(
        tr("The rest of the season"),
        f"{origin} {caution}",
        numbers=outlook_numbers(answers),
        charts=[Chart(tr("Cases a week"), sundays, series, as_of=found.as_of)],
        links=[link],
        minor=True,
    )
    return Answer(f"{short} {season}", [*detail, rest])


def _where(found: BulletinFindings) -> Answer:
    town = found.town
    names = town.mesh.regions
    if len(names) < 2:
        return Answer(tr("Bring a map of the neighbourhoods, and cases that name them."), [])
    if len(found.record.regions) < 2:
        return Answer(tr("Bring cases by neighbourhood, such as a SINAN list with NM_BAIRRO."), [])
    if not found.outlook:
        return Answer(tr("This needs the rest of the season, above."), [])
    if not found.outlook.priorities:
        return Answer(tr("Too few of the cases' names match the map. See the fit's notes."), [])

    priorities = found.outlook.priorities
    label = tr("Risk in the next {weeks} weeks", weeks=WEEKS)
    header = [tr("Region"), tr("Rank"), label, tr("Share of their cases")]
    table = [[*header, tr("People"), tr("Cases in the last {weeks} weeks", weeks=WEEKS)]]
    risks = np.full(len(names), np.nan)
    texts = [""] * len(names)
    for rank, (place, risk, share, recent) in enumerate(priorities, start=1):
        risks[place] = risk
        texts[place] = tr("{risk} times the town's risk", risk=ratio(risk))
        figures = ratio(risk), percent(share), people(town.people[place]), people(recent)
        table.append([RegionName(names[place], place), people(rank), *figures])
    text = tr(
        "For field teams, from the first to visit. Risk is a region's expected cases a "
        "resident in the next {weeks} weeks, over the town's. To place a budget, give "
        "fit/fitted.yaml to `msirv target`.",
        weeks=WEEKS,
    )
    layers = [RegionLayer(label, risks, texts, "ratio"), *_trap_layers(found)]
    atlas = interactive_map(Atlas(town.mesh), layers)
    first = [names[one.place] for one in priorities[:MOST_NAMED] if one.risk >= 1]
    short = tr("Highest risk in the coming weeks: {regions}.", regions=", ".join(first))
    return Answer(short, [PagePart("", text, map=atlas, table=table, folded=True)])


def _trap_layers(found: BulletinFindings) -> list[RegionLayer]:
    kinds = found.traps.catches if found.traps else []
    return [layer for catches in kinds for layer in traps.map_layers(catches)]


def _traps(found: BulletinFindings) -> Answer | None:
    """A page has one map, so theirs is that of the regions' risks, if there is one."""
    if not found.scenario.traps:
        return None
    if not (found.traps and found.traps.catches):
        return Answer(found.why_no_traps or tr("No trap had been examined by this day."), [])
    detail = [part for catches in found.traps.catches for part in traps.detail(catches, found.town)]
    if _where(found).detail:
        on_map = PagePart("", tr("The map above shows each index too: choose it from its list."))
    else:
        on_map = PagePart("", map=interactive_map(Atlas(found.town.mesh), _trap_layers(found)))
    short = " ".join(map(traps.in_short, found.traps.catches))
    return Answer(short, [replace(on_map, warnings=found.traps.warnings), *detail])


def _trap_receipts(found: BulletinFindings) -> list[PagePart]:
    if not found.traps:
        return []
    return [receipts_part(found.traps.receipts, tr("How the trap files were read"))]


def _achieved(found: BulletinFindings) -> Answer | None:
    """Each past measure's verdict: by the cases, and by the traps."""
    if not found.evaluations:
        return Answer(found.why_no_evaluation, []) if found.why_no_evaluation else None
    titles = {"cases": tr("By the cases"), "traps": tr("By the traps")}
    short = []
    detail = []
    for outcome, evaluation in found.evaluations.items():
        latest = sorted(evaluation.rows, key=lambda row: row["start"])[-MOST_RECALLED:]
        verdicts = (f"{row['measure']} ({in_short(row['verdict'])})" for row in latest)
        short.append(f"{titles[outcome]}: {', '.join(verdicts)}.")
        pairs = zip(evaluation.rows, evaluation.verdicts, strict=True)
        terms = [(row["measure"], [said]) for row, said in pairs]
        link = Link(tr("The evaluation in full"), f"{EVALUATIONS[outcome]}/{REPORT}")
        detail.append(PagePart(titles[outcome], terms=terms, links=[link], minor=True))
    return Answer(" ".join([*short, found.why_no_evaluation]).strip(), detail)


def _plans(found: BulletinFindings) -> Answer:
    if not found.scenario.plans:
        return Answer(tr("Add `plans` to the scenario, to compare them."), [])
    if not found.comparison:
        return Answer(
            found.why_no_comparison or tr("This needs the rest of the season, above."), []
        )
    rows = found.comparison.rows
    moved = tr("A plan that was dated in the past is moved to start the day after this bulletin.")
    text = f"{plan_tables.how_to_read()} {moved}"
    table = plan_tables.main_table(rows)
    plans = found.scenario.plans
    assumed = described(found.scenario, *((name, plans[name].interventions) for name in plans))
    link = Link(tr("The plans in full"), f"{PLANS}/{REPORT}")
    detail = [
        PagePart("", text, found.comparison.warnings, table=table),
        *map(_under, comparison.what_it_rests_on(found.comparison.grounds, [])),
        PagePart(tr("What was assumed"), terms=assumed, links=[link], minor=True),
    ]
    return Answer(tr("In the model: {verdict}", verdict=verdict(rows)), detail)


def _changes(found: BulletinFindings) -> Answer:
    if not found.earlier:
        return Answer(tr("This is the first bulletin here. Use the same folder next week."), [])
    last = found.earlier[-1]
    short = tr(
        "On {date} the level was {level}, with {n} cases in two weeks.",
        date=last.as_of,
        level=level_word(last.level).lower(),
        n=people(round(last.fortnight_cases)),
    )
    weeks = checked(found.earlier, found.record)
    if not weeks:
        return Answer(f"{short} " + tr("No forecast can be checked yet."), [])
    score = tr(
        "Earlier forecasts held in {inside} of {n}.",
        inside=sum(week.inside for week in weeks),
        n=len(weeks),
    )
    table = [[tr("Week of"), tr("Forecast on"), tr("Cases expected"), tr("Came"), tr("Held")]]
    for week in weeks[:MOST_TABLED]:
        figures = on(week.made_on), with_range(*week.expected.ends), people(week.came)
        table.append([on(week.week), *figures, tr("yes") if week.inside else tr("no")])
    text = tr(
        "A forecast held if what came lies in its 90% interval, as about nine in ten should. Of "
        "an incomplete week, what came is the nowcast."
    )
    return Answer(f"{short} {score}", [PagePart("", text, table=table)])


def _under(part: PagePart) -> PagePart:
    return replace(part, minor=True)
