"""Reported cases, lined up with a run's weeks and regions."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..data.cases import Cases
from ..data.weeks import notes_within
from ..errors import InputError
from ..scenario.schema import Time
from ..weekly.forecasting.predictions import Prediction
from ..weekly.nowcasting.nowcast import Nowcast
from ..weekly.quantiles import MEDIAN
from .placed import Placed

FEWEST_WEEKS = 3
LEAST_COMPLETE = 0.02
"""A week of which less has been reported says nothing yet."""
UNSETTLED = 0.1
"""Of a week that lacks a larger share, or is less certain, every page gives the nowcast."""
EARLIER_WEEKS = 260
"""Of the weeks before the run, those that tell of the regions' risks."""
SATURDAY = timedelta(6)


@dataclass(frozen=True, eq=False)
class Observations:
    """The weeks of a run that have cases. `totals`, `counts` and `covered` are as in `Placed`."""

    weeks: list[date]
    totals: Floats
    counts: Floats
    covered: NDArray[np.bool_]
    completeness: Floats
    completeness_spread: Floats
    """By week, as in the nowcast. Open cases that will be discarded can take it above 1."""
    finals: Floats
    """What the totals will come to, by draw of the nowcast and week, up to the as-of week."""
    earlier: Floats
    earlier_totals: Floats
    """The counts of the last few years before these weeks, and the totals of all."""
    fitted: int
    """How many of the weeks, from the first, the fit sees."""
    edges: list[int]
    """The days of the run that begin and end each week; they go on to its last whole week."""
    as_of: date
    notes: tuple[str, ...] = ()
    pooled: Prediction | None = None
    """The pooled forecast of the weeks after the `settled` ones, where it applies."""

    @property
    def sundays(self) -> list[date]:
        """Those of `weeks`, and on to the run's last whole week."""
        return [self.weeks[0] + timedelta(weeks=k) for k in range(len(self.edges) - 1)]

    @property
    def has_a_future(self) -> bool:
        """Whether any week of the run ends after the as-of day."""
        return self.sundays[-1] + SATURDAY > self.as_of and self.fitted < len(self.sundays)

    @property
    def settled(self) -> int:
        """How many weeks, from the first, the pages show as fitted. The later ones are paths."""
        if self.fitted < len(self.weeks):
            return self.fitted
        unsettled = (1 - self.completeness > UNSETTLED) | (self.completeness_spread > UNSETTLED)
        unsettled &= ~np.isnan(self.totals)
        return int(np.argmax([*unsettled, True]))

    @property
    def in_city(self) -> NDArray[np.bool_]:
        """For each region, whether its cases are in any week's total."""
        return np.any(self.covered, axis=0)

    @property
    def foreseen_cases(self) -> float:
        """The run's cases by the pooled forecast's medians. With no such forecast, 0."""
        if self.pooled is None:
            return 0.0
        to_come = self.pooled.paths.quantiles[:, MEDIAN].sum()
        return float(np.nansum(self.totals[: self.settled]) + to_come)

    @property
    def regions(self) -> list[int]:
        """The positions of the regions whose cases are known."""
        return np.flatnonzero(~np.isnan(self.counts).all(axis=0)).tolist()

    @property
    def by_region(self) -> bool:
        """Whether the counts tell any regions apart."""
        return len(self.regions) > 1

    @property
    def until(self) -> date:
        """The last day that the fit sees."""
        return min(self.weeks[self.fitted - 1] + SATURDAY, self.as_of)


def observe(
    source: str, cases: Cases, placed: Placed, now: Nowcast, time: Time, until: date | None
) -> Observations:
    """The whole weeks inside the run. `source` names the files, for an error."""
    completeness = _by_week(cases, now, now.completeness, 1.0)
    spread = _by_week(cases, now, now.completeness_spread, 0.0)
    end = time.on(time.days)
    usable = ~np.isnan(placed.totals) & (completeness >= LEAST_COMPLETE)
    completeness = completeness * _by_week(cases, now, now.excess, 1.0)
    inside = [
        k for k, week in enumerate(cases.weeks) if usable[k] and time.start <= week < end - SATURDAY
    ]
    if len(inside) < FEWEST_WEEKS:
        raise InputError(
            f"{source}: {len(inside) or 'no'} whole weeks lie inside the run, from {time.start} to "
            f"{end}, and a fit needs {FEWEST_WEEKS}. As of {cases.as_of}, the cases go from "
            f"{cases.weeks[0]} to {cases.weeks[-1] + SATURDAY}. Change time.start or time.days."
        )
    span = slice(inside[0], inside[-1] + 1)
    weeks = list(cases.weeks[span])
    totals = np.where(usable, placed.totals, np.nan)[span]
    fitted = _weeks_to_fit(weeks, until)
    if not np.nansum(totals[:fitted]):
        raise InputError(
            f"{source}: the weeks to fit hold no case. Choose other dates or another file."
        )
    notes = notes_within(cases.notes, time.start, time.on(time.days - 1))
    return Observations(
        weeks=weeks,
        totals=totals,
        counts=placed.counts[span],
        covered=placed.covered[span],
        completeness=completeness[span],
        completeness_spread=spread[span],
        finals=_finals(weeks[0], totals, now)[:, : fitted if until else None],
        earlier=placed.counts[: span.start][-EARLIER_WEEKS:],
        earlier_totals=placed.totals[: span.start],
        fitted=fitted,
        edges=list(range((weeks[0] - time.start).days, time.days + 1, 7)),
        as_of=weeks[fitted - 1] + SATURDAY if until else cases.as_of,
        notes=(*notes, *placed.notes, *(now.notes if now.weeks[0] < end else ())),
    )


def _by_week(cases: Cases, now: Nowcast, values: Floats, otherwise: float) -> Floats:
    known = dict(zip(now.weeks, values, strict=True))
    return np.array([known.get(week, otherwise) for week in cases.weeks])


def _finals(first: date, totals: Floats, now: Nowcast) -> Floats:
    """Of a week that is in `totals`, the cases that are off the map stay out."""
    weeks = max((now.weeks[-1] - first).days // 7 + 1, len(totals))
    finals = np.full((len(now.draws), weeks), np.nan)
    finals[:, : len(totals)] = totals
    for sunday, reported, draws in zip(now.weeks, now.reported, now.draws.T, strict=True):
        if (week := (sunday - first).days // 7) >= 0:
            finals[:, week] = draws + np.nan_to_num(finals[:, week] - reported)
    return finals


def _weeks_to_fit(weeks: list[date], until: date | None) -> int:
    if not until:
        return len(weeks)
    fitted = sum(week + SATURDAY <= until for week in weeks)
    if not FEWEST_WEEKS <= fitted < len(weeks):
        raise InputError(
            f"--until {until}: this leaves {fitted} weeks to fit and {len(weeks) - fitted} to "
            f"score. Choose a date from {weeks[FEWEST_WEEKS - 1] + SATURDAY} to {weeks[-1]}."
        )
    return fitted
