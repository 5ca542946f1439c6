"""A bulletin's answers on the present: the level, the control diagram, and what changed."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from ..data.weeks import sunday
from ..language import tr
from ..store.bulletins import Edition
from ..weekly.diagram import FEWEST_YEARS, control_diagram, counts_in
from ..weekly.level import EPIDEMIC, EPIDEMIC_WEEKS, FOLLOWED, KNOWN_WEEKS, LIKELY, STEPS, Standing
from ..weekly.paths import Paths
from ..weekly.quantiles import MEDIAN, ends, quantiles_of
from ..weekly.record import Record
from ..weekly.review import checked
from .answers import chance
from .bulletin_findings import Answer, BulletinFindings
from .bulletin_stage import stage_part
from .nowcast import nowcast_part
from .page import PagePart
from .words import between, cases_in_words, level_word, on, people, with_range

MOST_TABLED = 12  # Weeks of the diagram, and forecasts that were checked.


def how_it_stands(found: BulletinFindings) -> Answer:
    """This week's cases and the trend; with the rules of the level and of the stage."""
    now = found.record.nowcast
    quantiles = now.quantiles[-1]
    lower, upper = quantiles[ends(90)]
    final = with_range(lower, quantiles[MEDIAN], upper)
    if now.whole:
        count = tr("{cases} this week.", cases=cases_in_words(quantiles[MEDIAN]))
    elif np.isnan(now.reported[-1]):
        count = tr("No count of this week yet; it should come to {n}.", n=final)
    elif found.record.cases.are_probable:
        so_far = cases_in_words(now.reported[-1])
        count = tr(
            "Not yet discarded this week: {so_far}. In the end, {n} should remain.",
            so_far=so_far,
            n=final,
        )
    else:
        so_far = cases_in_words(now.reported[-1])
        count = tr("{so_far} so far this week; it should come to {n}.", so_far=so_far, n=final)

    history = found.record.history
    weeks = nowcast_part(now, [*map(history.sunday, range(len(history)))], history.cases)
    detail = [] if now.whole else [replace(weeks, minor=True)]
    detail += [stage_part(found), _rule()]
    sentences = [count, trend_in_words(found.standing)]
    if found.standing.estimated_level != found.standing.level:
        text = tr(
            "The last weeks show only {cases}, too few for a higher level.",
            cases=cases_in_words(found.standing.known),
        )
        sentences.append(text)
    return Answer(" ".join(sentences), detail)


def trend_in_words(now: Standing) -> str:
    """From the chance of a rise."""
    rising = now.rising
    if not now.known:
        return tr("No case is known in the last {weeks} weeks.", weeks=KNOWN_WEEKS)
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


def _fortnight(found: BulletinFindings) -> str:
    """What was counted, apart from what is estimated."""
    now = found.standing
    rate = people(now.incidence)
    if now.interval == (now.notified, now.notified):
        cases = cases_in_words(now.notified)
        return tr("{cases} in two weeks, {rate} per 100,000.", cases=cases, rate=rate)
    estimate = with_range(now.interval[0], round(now.cases), now.interval[1])
    if np.isnan(now.notified):
        return tr("Estimated for two weeks: {n}, {rate} per 100,000.", n=estimate, rate=rate)
    return tr(
        "{cases} so far in two weeks; estimated in the end: {n}, {rate} per 100,000.",
        cases=cases_in_words(now.notified),
        n=estimate,
        rate=rate,
    )


def how_unusual(found: BulletinFindings) -> Answer:
    """The last two weeks against the control diagram."""
    now = found.standing
    count = _fortnight(found)
    if np.isnan(now.usual):
        text = tr(
            "With under {years} earlier years, the level rests on incidence and growth alone. "
            "Bring them for a control diagram.",
            years=FEWEST_YEARS,
        )
        return Answer(f"{count} {text}")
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


def _revised(edition: Edition, record: Record) -> float:
    """What an earlier bulletin's two weeks now come to, with the nowcast."""
    now = record.nowcast
    sundays = [sunday(edition.as_of) - timedelta(weeks=back) for back in (1, 0)]
    draws = Paths(now.weeks[0], now.draws[..., None]).totals_in(sundays, record.history)
    return float(quantiles_of(draws.sum(axis=1))[MEDIAN])


def what_changed(found: BulletinFindings) -> Answer:
    """The last bulletin's level and figure, its revision, and how the forecasts fared."""
    if not found.earlier:
        return Answer(tr("This is the first bulletin, so there is none to compare with."))
    last = found.earlier[-1]
    short = tr(
        "On {date} the level was {level}. Its two weeks were put at {cases}, and now at {n}.",
        date=last.as_of,
        level=level_word(last.level).lower(),
        cases=cases_in_words(round(last.fortnight_cases)),
        n=people(_revised(last, found.record)),
    )
    weeks = checked(found.earlier, found.record)
    if not weeks:
        return Answer(f"{short} " + tr("No forecast can be checked yet."))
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
