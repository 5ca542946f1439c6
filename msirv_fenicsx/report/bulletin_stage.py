"""The Ministry's stage in a bulletin: in a sentence, and criterion by criterion."""

import numpy as np

from ..language import tr
from ..scenario.bulletin import Thresholds
from ..weekly.diagram import FEWEST_YEARS
from ..weekly.stage import NORMALITY, STAGES, Criterion, Staging
from .answers import chance
from .bulletin_findings import WEEKS, BulletinFindings
from .page import PagePart
from .words import people, percent, stage_word


def stage_in_words(staging: Staging) -> str:
    """To stand beside the level."""
    if not staging.stage:
        return tr("Ministry's stage: it could not be judged.")
    stage = stage_word(staging.stage)
    if staging.criteria[0].lacks:
        return tr("Ministry's stage: {stage}, with incidence not judged.", stage=stage)
    return tr("Ministry's stage: {stage}.", stage=stage)


def stage_part(found: BulletinFindings) -> PagePart:
    """Which criteria hold, which could not be judged, and the chance of the next stage."""
    staging = found.staging
    thresholds = found.keys.stage
    sentences = [stage_in_words(staging)]
    if staging.stage and np.isfinite(staging.chance_of_next):
        text = tr(
            "Chance that incidence reaches {stage} or more within {weeks} weeks: {chance}.",
            stage=stage_word(STAGES[STAGES.index(staging.stage) + 1]),
            weeks=WEEKS,
            chance=chance(staging.chance_of_next),
        )
        sentences.append(text)
    elif staging.criteria[0].lacks:
        sentences.append(tr("The chance of the next stage needs a control diagram."))
    text = tr(
        "The criteria follow the national contingency plan of 2025 as we have it, from a "
        "transcription. One is enough. The department decides the stage. Shares are counted among "
        "the cases of the last {weeks} weeks.",
        weeks=thresholds.window,
    )
    sentences.append(text)
    if thresholds.model_dump() != Thresholds().model_dump():
        sentences.append(tr("The department has set thresholds of its own."))
    if not found.record.cases.are_probable and not staging.criteria[0].lacks:
        sentences.append(
            tr("Incidence is of the cases as counted here; the plan's is of probable ones.")
        )
    table = [[tr("Criterion"), tr("Thresholds"), tr("Finding")]]
    table += [[*_described(one.name, thresholds), _finding(one)] for one in staging.criteria]
    return PagePart(tr("The Ministry's stage"), " ".join(sentences), table=table, minor=True)


def _described(name: str, thresholds: Thresholds) -> tuple[str, str]:
    """A criterion, and what it needs for each stage."""
    if name == "incidence":
        needs = tr(
            "For {weeks} weeks running, above the median: mobilização; above the third quartile: "
            "alerta. Still rising {weeks} weeks later: epidemia",
            weeks=thresholds.weeks_running,
        )
        return tr("Incidence, with its nowcast"), needs
    if name == "serotype":
        return tr("Serotype"), tr("A new one: mobilização. Another is the commonest: epidemia")
    titles = {
        "severe": tr("Severe or with warning signs, of probable cases"),
        "deaths": tr("Deaths, of probable cases"),
        "deaths_of_severe": tr("Deaths, of cases that are severe or with warning signs"),
        "deaths_investigated": tr("Deaths under investigation, of probable cases"),
        "positive_tests": tr("Positive tests, in {weeks} weeks", weeks=thresholds.weeks_running),
    }
    limits = getattr(thresholds, name)
    steps = (
        tr("over {limit:g}%: {stage}", limit=100 * limit, stage=stage_word(stage))
        for limit, stage in zip(limits, STAGES[-len(limits) :], strict=True)
    )
    return titles[name], "; ".join(steps)


def _finding(criterion: Criterion) -> str:
    if criterion.reached is None:
        lacks = {
            "years": tr("it needs {n} earlier years", n=FEWEST_YEARS),
            "weeks": tr("a recent week has no count"),
            "column": tr("the files do not record it"),
            "cases": tr("too few cases"),
        }
        return tr("Not judged: {why}", why=lacks[criterion.lacks])
    if criterion.reached == NORMALITY:
        finding = tr("Does not hold")
    else:
        finding = tr("Holds: {stage}", stage=stage_word(STAGES[criterion.reached]))
    if not criterion.share:
        return finding
    part, whole = criterion.share
    counts = tr("{part} of {whole}", part=people(part), whole=people(whole))
    return f"{finding} ({counts}: {percent(part, whole)})"
