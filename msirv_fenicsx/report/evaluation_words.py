"""What an evaluation found, in sentences and in a table."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..evaluation.findings import Finding, Verdict
from ..language import tr
from .words import BLANK, Cell, people, ratio, with_range


def unit_in_words(unit: str) -> str:
    """What was counted."""
    return {"cases": tr("cases"), "eggs": tr("eggs"), "adults": tr("mosquitoes caught")}[unit]


def change(value: float) -> Cell:
    """A ratio, as the percentage by which it lies from 1."""
    hundredths = round(100 * (value - 1))
    return Cell(f"{hundredths:+d}%".replace("-", "−") if hundredths else "0%", value)


def verdict(finding: Finding, unit: str) -> str:
    """Whether the data show an effect, exclude the predicted one, or cannot tell."""
    if not finding.judged:
        return _why_no_estimate(finding.verdict)
    found = finding.judged.estimate
    figures = {
        "what": unit_in_words(unit),
        "change": with_range(found.lower, found.contrast.ratio, found.upper, change),
    }
    predicted = change(finding.prediction.median) if finding.prediction else ""
    if finding.verdict is Verdict.FEWER:
        said = [tr("The data show an effect: {change} in {what}.", **figures)]
    elif finding.verdict is Verdict.MORE:
        said = [tr("The data show a rise, and no benefit: {change} in {what}.", **figures)]
    elif finding.verdict is Verdict.EXCLUDES_PREDICTION:
        said = [tr("The data show no clear effect: {change} in {what}.", **figures)]
    else:
        said = [tr("The data cannot tell if it had an effect: {change} in {what}.", **figures)]
    if finding.excludes_prediction:
        said.append(tr("They exclude the {change} that the equations predicted.", change=predicted))
    elif finding.prediction:
        said.append(tr("The equations predicted {change}.", change=predicted))
    if found.detectable:
        said.append(
            tr("The data could have shown a fall of {fall:.0%}.", fall=1 - found.detectable)
        )
    else:
        said.append(tr("With so few counts, even a fall to nothing might not have shown."))
    return " ".join(said)


def _why_no_estimate(obstacle: Verdict) -> str:
    return {
        Verdict.WHOLE_TOWN: tr(
            "It covers the whole town, so it has no control and no estimate. If only some regions "
            "were reached, name them, or give a table of the work done."
        ),
        Verdict.NO_CONTROL: tr(
            "Every other region had a measure too, or has no counts. So it has no control and no "
            "estimate."
        ),
        Verdict.TOO_EARLY: tr("It is too early: no week in which it could show is counted yet."),
        Verdict.NO_COUNTS: tr(
            "There is no estimate. That needs counts by region, treated and not, from four weeks "
            "or more before the work until after it."
        ),
    }[obstacle]


def in_short(found: str) -> str:
    """A value of the column `verdict`, in a few words."""
    return {
        Verdict.FEWER: tr("an effect"),
        Verdict.MORE: tr("a rise"),
        Verdict.EXCLUDES_PREDICTION: tr("less than predicted"),
        Verdict.CANNOT_TELL: tr("cannot tell"),
        Verdict.WHOLE_TOWN: tr("no control"),
        Verdict.NO_CONTROL: tr("no control"),
        Verdict.TOO_EARLY: tr("too early"),
        Verdict.NO_COUNTS: tr("too few counts"),
    }[Verdict(found)]


def table(rows: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    """A header, then a line for each row of evaluation.csv."""
    header = [tr("Measure"), tr("Counted"), tr("Expected without it"), tr("Estimated ratio")]
    lines = [[*header, tr("Predicted ratio"), tr("Verdict")]]
    for row in rows:
        figures = [BLANK] * 3
        if row["ratio"] is not None:
            interval = row["ratio_lower_90"], row["ratio"], row["ratio_upper_90"]
            figures = [
                people(row["observed"]),
                people(row["expected"]),
                with_range(*interval, ratio),
            ]
        predicted = ratio(row["predicted_ratio"])
        lines.append([row["measure"], *figures, predicted, in_short(row["verdict"])])
    return lines
