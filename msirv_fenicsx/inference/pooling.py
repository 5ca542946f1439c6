"""The pooled forecast of a run's weeks to come, where it applies."""

from dataclasses import replace
from datetime import date

import numpy as np

from ..data.cases import Cases
from ..gis.brazil import in_brazil
from ..language import tr
from ..place.problem import Problem
from ..weekly.forecasting.pooled import vintage_for
from ..weekly.forecasting.predictions import Prediction, draw_paths
from ..weekly.paths import Paths
from ..weekly.record import Record, record_of
from .observations import Observations
from .priors import free_priors

FEWEST_EARLIER_WEEKS = 26
"""Plain counts that begin with the run are taken for a simulated season."""


def with_pooled_forecast(
    problem: Problem, data: Observations, record: Record, seed: int
) -> Observations:
    """With the paths of the weeks to come, or else with a note on why there are none."""
    if not data.has_a_future:
        return data
    if why_not := _obstacle(problem, data, record.cases):
        note = tr("The outlook is the model's alone, with no pooled forecast: {why}.", why=why_not)
        return replace(data, notes=(*data.notes, note))
    note = tr(
        "The outlook is the pooled forecast of `msirv forecast`, which learned from Brazil's "
        "dengue (SINAN, Ministério da Saúde) up to the week of {last}. The equations are matched "
        "to it.",
        last=vintage_for(data.weeks[data.fitted - 1]),
    )
    known = _as_of(record, data.as_of)
    paths, expected = draw_paths(known, (data.sundays[-1] - known.history.last).days // 7, seed)
    weeks = [paths.sundays.index(sunday) for sunday in data.sundays[data.settled :]]
    in_the_run = Paths(data.sundays[data.settled], paths.counts[:, weeks])
    pooled = Prediction(in_the_run, expected[:, weeks])
    return replace(data, pooled=pooled, notes=(*data.notes, note))


def _obstacle(problem: Problem, data: Observations, cases: Cases) -> str | None:
    """Why the pooled forecast does not apply, if it does not."""
    scenario, town, _ = problem
    if scenario.pooled_forecast is False:
        return tr("the scenario turns `pooled_forecast` off")
    if free_priors(scenario)["drift"].off:
        return tr("the drift is off, so the model cannot follow it")
    if not vintage_for(data.weeks[data.fitted - 1]):
        return tr("its networks learned from later weeks")
    if scenario.pooled_forecast:
        return None
    if scenario.equations.invasion:
        return tr("it does not know of releases")
    if not (town.mesh.origin and in_brazil(*town.mesh.origin)):
        return tr("it learned from Brazil, and this map is not known to lie there")
    is_export = cases.listed or cases.estimate is not None
    if not is_export and np.isfinite(data.earlier_totals).sum() < FEWEST_EARLIER_WEEKS:
        return tr(
            "the cases have no earlier year, like those of a simulated season. If they are real, "
            "add earlier years, or set `pooled_forecast: yes`"
        )
    return None


def _as_of(record: Record, day: date) -> Record:
    """The weeks that `--until` leaves out go, and the others are whole."""
    cases = record.cases
    if day == cases.as_of:
        return record
    known = slice(sum(week <= day for week in cases.weeks))
    return record_of(
        Cases(cases.weeks[known], (), cases.counts[known, :0], cases.total[known], day)
    )
