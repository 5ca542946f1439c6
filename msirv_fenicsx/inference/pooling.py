"""The pooled forecast of a run's weeks to come, where it applies."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from ..arrays import Floats
from ..data.cases import Cases
from ..gis.brazil import in_brazil
from ..language import tr
from ..place.problem import Problem
from ..weekly.forecasting.pooled import vintage_for
from ..weekly.forecasting.predictions import predict
from ..weekly.history import LONGEST
from ..weekly.nowcasting.nowcast import Nowcast
from ..weekly.quantiles import LEVELS
from ..weekly.record import Record, record_of, record_with
from .observations import Observations
from .priors import free_priors

FEWEST_EARLIER_WEEKS = 26
"""Plain counts that begin with the run are taken for a simulated season."""
RECENT_WEEKS = 13
"""These tell what share of the file's cases lies on the map."""


def with_pooled_forecast(
    problem: Problem, data: Observations, cases: Cases, now: Nowcast, seed: int
) -> Observations:
    """With the quantiles of the weeks to come, or else with a note on why there are none."""
    weeks = data.sundays[data.fitted :]
    if not weeks:
        return data
    if why_not := _obstacle(problem, data, cases):
        note = tr("The outlook is the model's alone, with no pooled forecast: {why}.", why=why_not)
        return replace(data, notes=(*data.notes, note))
    note = tr(
        "The outlook joins the model to the pooled forecast of `msirv forecast`, which learned "
        "from Brazil's dengue (SINAN, Ministério da Saúde) up to the week of {last}.",
        last=vintage_for(data.weeks[data.fitted - 1]),
    )
    quantiles = _quantiles(_record(data.as_of, cases, now), weeks, seed)
    pooled = quantiles * _share_on_the_map(data, cases)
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


def _record(as_of: date, cases: Cases, now: Nowcast) -> Record:
    """The town's totals alone. The weeks that `--until` leaves out go, and the others are whole."""
    totals = replace(cases, regions=(), counts=cases.counts[:, :0])
    if as_of == cases.as_of:
        return record_with(totals, now)
    known = slice(sum(week <= as_of for week in cases.weeks))
    return record_of(Cases(cases.weeks[known], (), totals.counts[known], cases.total[known], as_of))


def _quantiles(record: Record, weeks: list[date], seed: int) -> Floats:
    """By week and LEVELS: the nowcast's, then the forecast's, and NaN beyond its horizon."""
    by_week = dict(zip(record.nowcast.weeks, record.nowcast.quantiles, strict=True))
    ahead = (weeks[-1] - record.history.last) // timedelta(weeks=1)
    if ahead > 0:
        forecast = predict(record, min(ahead, LONGEST), seed)
        by_week |= zip(forecast.dates, forecast.quantiles, strict=True)
    return np.array([by_week.get(week, np.nan * LEVELS) for week in weeks])


def _share_on_the_map(data: Observations, cases: Cases) -> float:
    """1, unless the file is a table with regions that the map lacks."""
    first = cases.weeks.index(data.weeks[0])
    in_file = cases.total[first : first + data.fitted][-RECENT_WEEKS:]
    on_map = data.totals[: data.fitted][-RECENT_WEEKS:]
    both = np.isfinite(in_file + on_map)
    return float((on_map[both].sum() + 1) / (in_file[both].sum() + 1))
