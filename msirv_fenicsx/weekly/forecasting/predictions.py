"""A forecast from the as-of week, which carries the nowcast's uncertainty."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats
from ...data.cases.diseases import DEFAULT, disease_in_words
from ...data.notes import for_the_reader
from ...language import tr
from ..history import YEAR, History
from ..nowcasting.nowcast import Nowcast
from ..paths import Paths
from ..quantiles import DRAWS, INTERVALS, LEVELS, LOWER, MEDIAN, UPPER, ends
from ..record import Record
from ..settings import LEAST_SEEN, MOST_EARLIER, NOWCAST_ERROR_SHARE, WELL_KNOWN
from .calibration import held, near_share
from .copula import draw_futures
from .ensemble import Forecaster, in_cases, since_arrival, too_little
from .pooled import vintage_for
from .regions import chance_above, risk_states, shared_out
from .statistical import carried_on

LEAD_IN = 12  # Weeks before the nowcast's that settle the filter, when it runs on each draw.


@dataclass(frozen=True, eq=False)
class Forecast:
    """Cases in the weeks that start on `dates`. `lower` and `upper` go by 50, 80, 90 and 95."""

    method: str
    origin: date
    dates: tuple[date, ...]
    median: Floats
    lower: Mapping[int, Floats]
    upper: Mapping[int, Floats]
    notes: tuple[str, ...] = ()
    regions: Mapping[str, "Forecast"] = field(default_factory=dict)
    nowcast: Nowcast | None = None
    """Of the weeks up to `origin`. A region's forecast has none, nor has a backtest's."""

    @property
    def quantiles(self) -> Floats:
        """By week and LEVELS."""
        bounds = (end[size] for size in INTERVALS for end in (self.lower, self.upper))
        return np.column_stack([self.median, *bounds])

    def chance_above(self, cases: float) -> Floats:
        """The chance, in each week, of more than so many cases."""
        return chance_above(self.quantiles, cases)


class Prediction(NamedTuple):
    """From the nowcast's first week on."""

    paths: Paths
    expected: Floats
    """The paths' totals without the noise of counting, by draw and week."""


def draw_paths(record: Record, weeks: int, seed: int) -> Prediction:
    """The nowcast's draws, each carried on for so many weeks after the as-of week."""
    now = record.nowcast
    counts = expected = np.resize(now.draws, (DRAWS, len(now.weeks)))
    if weeks > 0:
        forecaster = Forecaster(seed)
        logs = [_forecast_across(record, unseen, weeks, forecaster) for unseen in _starts(record)]
        futures = draw_futures(np.mean(logs, axis=0), counts[:, -1], seed)
        expected = np.hstack([counts, np.expm1(futures.expected.clip(0))])
        counts = np.hstack([counts, in_cases(futures.counts, record.history)])
    return Prediction(Paths(now.weeks[0], counts[..., None]), expected)


def predict(record: Record, weeks: int, seed: int) -> Forecast:
    """The `weeks` after the as-of week."""
    paths = draw_paths(record, weeks, seed).paths
    quantiles = paths.quantiles[-weeks:]
    by_region = None
    if record.regions:
        by_region = shared_out(quantiles, risk_states(record.by_region.cases)[-1], seed)

    method, notes = method_and_notes(record, weeks)
    made = labelled(method, record.history.last, quantiles, record.regions, by_region)
    return replace(made, notes=(*record.notes, *notes), nowcast=record.nowcast)


def method_and_notes(record: Record, weeks: int) -> tuple[str, list[str]]:
    """What the paths of so many weeks rest on."""
    history = _seen(record, min(_starts(record)))
    notes = sources([history.last])
    why = too_little(history)
    trend_alone = why and not vintage_for(history.last)
    if trend_alone:
        notes.append(tr("The forecast is the smoothed trend alone: {why}.", why=why))
    elif not why and not np.isnan(since_arrival(history).weather).all():
        notes.append(tr("The forecast uses the weather in the file."))
    disease = record.cases.disease
    if disease != DEFAULT and vintage_for(history.last):
        text = tr(
            "These cases are of {disease}, and the forecast's networks learned from dengue.",
            disease=disease_in_words(disease),
        )
        notes.append(for_the_reader(text))
    return "trend" if trend_alone else "ensemble", notes + _far_notes(history, weeks)


def _far_notes(history: History, weeks: int) -> list[str]:
    """What the weeks rest on, if any, that are mostly the climatology's."""
    near_weeks = np.count_nonzero(near_share(weeks) > 0.5)
    if near_weeks == weeks:
        return []
    years = np.count_nonzero(~np.isnan(since_arrival(history).cases)) / YEAR
    note = tr(
        "After {weeks} weeks the forecast is mostly a climatology, from {years:.1f} year(s) of "
        "cases and Brazil's usual season.",
        weeks=near_weeks,
        years=years,
    )
    return [note]


def _starts(record: Record) -> list[int]:
    """How many weeks before the as-of week each of the averaged forecasts starts.

    A thinly reported week's nowcast is mostly a trend, which the pooled networks can better.
    """
    now = record.nowcast
    furthest = min(len(now.weeks), len(record.history)) - 1

    def weeks_back_to(good: NDArray[np.bool_]) -> int:
        return int(np.argmax([*good[::-1][:furthest], True]))

    lower, upper = np.log1p(now.quantiles.T[ends(80)])
    latest = weeks_back_to(now.completeness >= LEAST_SEEN)
    earlier = min(weeks_back_to(upper - lower <= WELL_KNOWN), latest + MOST_EARLIER)
    pooled = vintage_for(record.history.last - timedelta(weeks=earlier))
    return [latest, earlier] if pooled and earlier > latest else [latest]


def _seen(record: Record, unseen: int) -> History:
    """Without so many last weeks, and with the nowcast's medians for the other incomplete ones."""
    now = record.nowcast
    if now.whole:
        return record.history
    medians = now.quantiles[: len(now.weeks) - unseen, MEDIAN]
    return completed(record.history[: len(record.history) - unseen], medians)


def _forecast_across(record: Record, unseen: int, weeks: int, forecaster: Forecaster) -> Floats:
    """Quantiles of the logs after the as-of week, from so many weeks before it."""
    history = _seen(record, unseen)
    logs = forecaster.logs(history, unseen + weeks)["ensemble"]
    if not record.nowcast.whole:
        draws = record.nowcast.draws[:, : len(record.nowcast.weeks) - unseen]
        share = NOWCAST_ERROR_SHARE if vintage_for(history.last) else 1
        error = held(nowcast_error(history, draws), len(logs))
        logs = widened(logs, share * near_share(len(logs))[:, None] * error)
    return logs[unseen:]


def completed(history: History, finals: Floats) -> History:
    """With these counts in its last weeks. Where they go by week and draw, so do its cases."""
    cases = np.multiply.outer(history.cases, np.ones(finals.shape[1:]))
    count = min(len(finals), len(history))
    cases[-count:] = finals[-count:]
    return replace(history, cases=cases)


def nowcast_error(history: History, draws: Floats) -> Floats:
    """How far the nowcast's draws move the trend's forecast: quantiles about their median."""
    recent = history[max(len(history) - draws.shape[1] - LEAD_IN, 0) :]
    by_draw = carried_on(completed(recent, draws.T))[-1]
    quantiles = np.quantile(by_draw, LEVELS, axis=0).T
    return quantiles - quantiles[:, [MEDIAN]]


def widened(quantiles: Floats, error: Floats) -> Floats:
    """With an independent error added. Each quantile's distance from the median adds in square."""
    median = quantiles[:, [MEDIAN]]
    return median + np.sign(LEVELS - 0.5) * np.hypot(quantiles - median, error)


def sources(origins: list[date]) -> list[str]:
    """Which weights serve which origins."""
    notes = []
    for vintage, group in groupby(origins, vintage_for):
        first, *later = group
        span = tr("{low} to {high}", low=first, high=later[-1]) if later else first
        if vintage:
            note = tr(
                "From {origins}: the pooled networks, which learned from Brazil's dengue (SINAN, "
                "Ministério da Saúde) up to the week of {last}.",
                origins=span,
                last=vintage,
            )
        else:
            note = tr(
                "From {origins}: the town's own history alone, as the pooled networks learned "
                "from later weeks.",
                origins=span,
            )
        notes.append(note)
    return notes


def labelled(
    method: str,
    origin: date,
    quantiles: Floats,
    regions: Sequence[str] = (),
    by_region: Floats | None = None,
) -> Forecast:
    """`by_region` has the quantiles of the regions along its last axis."""
    weeks = len(quantiles)
    of_regions = {}
    if by_region is not None:
        for name, of_region in zip(regions, np.moveaxis(by_region, -1, 0), strict=True):
            of_regions[name] = labelled(method, origin, of_region[:weeks])
    return Forecast(
        method=method,
        origin=origin,
        dates=tuple(origin + timedelta(weeks=ahead + 1) for ahead in range(weeks)),
        median=quantiles[:, MEDIAN],
        lower=dict(zip(INTERVALS, quantiles.T[LOWER], strict=True)),
        upper=dict(zip(INTERVALS, quantiles.T[UPPER], strict=True)),
        regions=of_regions,
    )
