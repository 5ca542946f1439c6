"""What the equations had predicted of a measure, measured as the counts are.

They run with it and without it. In each week the treated regions' fall is set against the
controls', and the weeks weigh as the counts that were expected in them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..errors import ComputationError, InputError
from ..fitted.keys import refuse_edits
from ..language import tr
from ..place.patches import Patches
from ..place.problem import Problem
from ..place.town import Town
from ..plans.uncertainty import as_fitted, draws_for, thinned
from ..runtime.parallel import on_root, world
from ..scenario.measure import Measure
from ..scenario.schema import Scenario
from ..simulation.dispatch import dispatched
from ..simulation.ensemble import NEGLIGIBLE
from ..simulation.epidemic import INFECTED, REPORTED
from ..simulation.reported import spread_of
from ..simulation.resolution import roughly
from ..simulation.trials import sweep
from .findings import Finding, Judged, Prediction
from .timing import Outcome

INCUBATION = 6
"""Days, about 1/δ. With no fit the equations count infections, which show so much later."""
MOST_DRAWS = 64
"""Enough for a median, and for ends that are good to a few percent."""


def with_prediction(finding: Finding, scenario: Scenario, town: Town, outcome: Outcome) -> Finding:
    """Or with why there is none. Every rank calls this."""
    if not finding.judged:
        return finding
    why = _why_none(finding, scenario, outcome)
    try:
        prediction = None if why else _predict(finding, finding.judged, scenario, town, outcome)
    except (InputError, ComputationError) as error:
        prediction = None
        why = tr("The equations could not be run: {why}", why=str(error))
    if not (prediction or why):
        why = tr("The equations give next to nothing there in those weeks, so no prediction.")
    return replace(finding, prediction=prediction, why_no_prediction=why)


def _why_none(finding: Finding, scenario: Scenario, outcome: Outcome) -> str:
    if not finding.measures:
        return tr(
            "For a prediction, give the table a column `plan` that names one of the scenario's "
            "`plans`."
        )
    if finding.action.first < scenario.time.start:
        return tr("For a prediction, the scenario's run must begin before the work does.")
    if outcome == "traps" and not scenario.equations.adults:
        return tr("The model has no mosquitoes, so it predicts no catch.")
    return ""


def _predict(
    finding: Finding, judged: Judged, scenario: Scenario, town: Town, outcome: Outcome
) -> Prediction | None:
    design = judged.design
    curves = judged.curves
    weeks = np.arange(design.start, design.weeks.stop)
    first_day = (curves.weeks[-len(weeks)] - scenario.time.start).days
    edges = (first_day + 7 * np.arange(len(weeks) + 1)).clip(0).tolist()
    without, treated = _runs(scenario, town, finding.measures, edges, outcome)

    def kept(regions: Ints | Flags) -> Floats:
        """By draw and week, the share of some regions' count that the measures leave."""
        whole = without[..., regions].sum(axis=2)
        return treated[..., regions].sum(axis=2) / np.where(whole > NEGLIGIBLE, whole, np.nan)

    # By draw, cohort and week.
    ratios = np.stack([kept(cohort.regions) for cohort in design.cohorts], axis=1)
    ratios /= kept(design.controls).clip(NEGLIGIBLE)[:, None]
    are_judged = np.array([np.isin(weeks, cohort.weeks) for cohort in design.cohorts])
    ratios = ratios[np.isfinite(ratios[:, are_judged]).all(axis=1)]
    if not len(ratios):
        return None
    overall = np.average(ratios[:, are_judged], axis=1, weights=curves.by_cohort[are_judged])
    weekly = curves.expected.copy()
    weekly[-len(weeks) :] -= np.nansum(curves.by_cohort * (1 - np.median(ratios, axis=0)), axis=0)
    lower, median, upper = spread_of(scenario, overall).tolist()
    return Prediction(lower, median, upper, weekly)


def _runs(
    scenario: Scenario, town: Town, measures: Sequence[Measure], edges: list[int], outcome: Outcome
) -> tuple[Floats, Floats]:
    """Without some measures and with them: the counts between some days, by draw and region."""
    refuse_edits(scenario)
    time = scenario.time.model_copy(update={"days": max(scenario.time.days, edges[-1])})
    others = [m for m in scenario.interventions if m not in measures]
    problem = Problem(scenario, town, None).changed(time=time, plans={}).with_weather()
    nothing, (plan,) = dispatched(as_fitted(problem, others), [measures])
    acting = nothing.changed(interventions=[*nothing.scenario.interventions, *plan])
    draws = thinned(draws_for(nothing, plan, most=MOST_DRAWS), MOST_DRAWS)
    patches = Patches.of(town, acting.scenario, by_region=True)

    def counts(one: Problem) -> Floats:
        rough = roughly(one.shortened(edges[-1]))
        model = one.scenario.equations
        if outcome == "traps":
            days = range(edges[0], edges[-1])
            fields = sweep(rough, patches, draws, days, model.adults).counts
            adults = np.sum([*fields.values()], axis=0)
            return np.add.reduceat(adults, np.subtract(edges[:-1], edges[0]), axis=1)
        column, delay = (REPORTED, 0) if "reporting" in draws.values else (INFECTED, INCUBATION)
        days = range(edges[-1] + 1)
        so_far = sweep(rough, patches, draws, days, [column]).counts[column]
        return np.diff(so_far[:, np.subtract(edges, delay).clip(0)], axis=1)

    return on_root(world(), lambda: (counts(nothing), counts(acting)))
