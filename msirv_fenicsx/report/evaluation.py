"""The page of `evaluate`: each past measure's verdict, its curves and its placebos."""

from collections.abc import Sequence

import numpy as np

from ..errors import listed
from ..evaluation.estimate import POWER
from ..evaluation.findings import Finding, Judged
from ..evaluation.outcomes import Counted
from ..evaluation.panel import Panel
from ..language import tr
from ..place.town import Town
from ..scenario.schema import Scenario
from .charts import Chart, Trace
from .evaluation_words import table, unit_in_words, verdict
from .measures import describe
from .page import Page, PagePart
from .receipts import receipts_part
from .style import BLUE, COLOURS, INK, RED
from .words import Tile, people, ratio, tile

GREY = COLOURS[-1]
FEWEST_INDEPENDENT = 6  # With placebos that are worth fewer, the interval gets a warning.
MOST_NAMED = 40  # Regions.


def page_of(scenario: Scenario, town: Town, counted: Counted, findings: Sequence[Finding]) -> Page:
    """All measures in one table, and then each in turn."""
    text = tr(
        "The ratio is the treated regions' {what} over those to be expected without the measure. "
        "Under 1 is a benefit. It is estimated from the counts alone. The predicted ratio follows "
        "from the equations and the measure's assumed strength.",
        what=unit_in_words(counted.unit),
    )
    parts = [PagePart("", text, table=table([one.row(counted.unit) for one in findings]))]
    for finding in findings:
        parts += _parts(finding, scenario, town, counted)
    subtitle = tr("What past measures achieved, as of {date}.", date=counted.as_of)
    return Page(
        title=scenario.title,
        subtitle=f"{subtitle} {tr('Brackets hold 90% intervals.')}",
        numbers=[],
        parts=[*parts, _method(), receipts_part(counted.receipts, tr("How the files were read"))],
        notes=counted.notes,
        alerts=counted.warnings,
        credits=scenario.credited(),
    )


def _parts(finding: Finding, scenario: Scenario, town: Town, counted: Counted) -> list[PagePart]:
    name = finding.action.name
    said = verdict(finding, counted.unit)
    done = tr("What was done"), _what_was_done(finding, scenario)
    if not (judged := finding.judged):
        return [PagePart(name, said, terms=[done])]
    regions = np.array(town.mesh.regions)
    controls = sorted(regions[judged.design.controls])
    treated = sorted(regions[judged.design.treated])
    weeks = tr("{low} to {high}", low=judged.first_day, high=judged.last_day)
    terms = [
        done,
        (tr("Weeks judged"), [weeks]),
        (tr("Treated regions"), [listed(treated, MOST_NAMED)]),
        (tr("Controls"), [listed(controls, MOST_NAMED)]),
        (tr("The prediction"), [_on_the_prediction(finding, scenario, counted)]),
    ]
    charts = [_curves(finding, judged, counted.unit), *_placebos(judged, counted.panel)]
    numbers = _numbers(finding, judged, counted.unit)
    return [
        PagePart(name, said, _warnings(finding, judged), numbers=numbers, charts=charts),
        PagePart("", terms=terms),
    ]


def _what_was_done(finding: Finding, scenario: Scenario) -> list[str]:
    action = finding.action
    said = [describe(measure, scenario.currency) for measure in action.measures]
    if action.premises is not None or not said:
        said.append(tr("Work from {first} to {last}.", first=action.first, last=action.last))
    if action.premises is not None:
        said.append(tr("The table counts {n} premises treated.", n=people(action.premises)))
    return said


def _numbers(finding: Finding, judged: Judged, unit: str) -> list[Tile]:
    found = judged.estimate
    what = unit_in_words(unit)
    numbers = [
        (people(found.contrast.observed), tr("{what} counted in the treated regions", what=what)),
        (people(found.contrast.expected), tr("estimated there without the measure")),
        tile(tr("their ratio"), found.lower, found.contrast.ratio, found.upper, ratio),
    ]
    if predicted := finding.prediction:
        ends = predicted.lower, predicted.median, predicted.upper
        numbers.append(tile(tr("the ratio that the equations assume"), *ends, ratio))
    return numbers


def _warnings(finding: Finding, judged: Judged) -> list[str]:
    warnings = []
    if judged.last_day < judged.final_day:
        warnings.append(
            tr("This is provisional, until the counts reach {date}.", date=judged.final_day)
        )
    if finding.alongside:
        text = tr(
            "Other measures acted there too, and the ratios are of all together: {names}.",
            names=listed(action.name for action in finding.alongside),
        )
        warnings.append(text)
    if judged.neighbours_serve:
        text = tr(
            "Too little of the town lies apart from the treated regions, so their neighbours are "
            "controls too. Any benefit that spills into them makes the effect look smaller."
        )
        warnings.append(text)
    if judged.estimate.independent < FEWEST_INDEPENDENT:
        text = tr(
            "The earlier weeks allow only {n} placebo(s), so the interval is wide, and rests "
            "partly on the model of the regions' shares. Bring an earlier year.",
            n=len(judged.estimate.placebos),
        )
        warnings.append(text)
    return warnings


def _on_the_prediction(finding: Finding, scenario: Scenario, counted: Counted) -> str:
    if not finding.prediction:
        return finding.why_no_prediction
    if scenario.fitted:
        said = [tr("The fitted equations ran with the measure and without it.")]
    else:
        said = [tr("The equations ran with the measure and without it. They are not fitted.")]
    said.append(tr("As in the estimate, the treated regions are set against the controls."))
    if counted.unit == "eggs":
        said.append(tr("Eggs are taken to go with the adult mosquitoes."))
    return " ".join(said)


def _curves(finding: Finding, judged: Judged, unit: str) -> Chart:
    curves = judged.curves
    traces = [
        Trace(tr("Counted"), curves.observed, INK, "joined dots"),
        Trace(tr("Expected without it"), curves.expected, BLUE),
    ]
    if finding.prediction:
        traces.append(Trace(tr("Predicted with it"), finding.prediction.weekly, RED, "dashed"))
    title = tr("The treated regions: {what} a week", what=unit_in_words(unit))
    return Chart(title, curves.weeks, traces)


def _placebos(judged: Judged, panel: Panel) -> list[Chart]:
    """Each at the week in which it begins, and the measure itself at the end."""
    found = judged.estimate
    if not found.placebos:
        return []
    weeks = range(found.placebos[0].start, judged.design.start + 1)
    placebos, own = np.full((2, len(weeks)), np.nan)
    for start, contrast in found.placebos:
        placebos[start - weeks.start] = contrast.ratio
    own[-1] = found.contrast.ratio
    traces = [
        Trace(tr("Placebos, where nothing was done"), placebos, GREY, "dots"),
        Trace(tr("This measure"), own, RED, "dots"),
    ]
    title = tr("The same ratio at earlier dates")
    return [Chart(title, [*map(panel.sunday, weeks)], traces, threshold=1)]


def _method() -> PagePart:
    text = tr(
        "Crews go where counts were highest, and such places cool down by themselves. So what is "
        "expected of the treated regions follows from their own past, by a model that knows how a "
        "hot spot fades, and from the controls' counts in the same weeks. Neighbours of the "
        "treated regions are no controls, as a benefit may spill into them. The interval is from "
        "placebos: the same estimate at earlier dates, in regions that stood as high then. A fall "
        "that the data could have shown is one that they show {power:.0%} of the time. Anything "
        "else that changed in the treated regions alone, such as a search for cases, is in the "
        "ratio too.",
        power=POWER,
    )
    return PagePart(tr("How this is estimated"), text)
