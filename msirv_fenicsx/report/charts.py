"""Charts through time, as data for charts.js."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from math import isfinite
from typing import Any

import numpy as np
from epiweeks import Week

from ..arrays import Floats
from ..language import tr
from ..scenario.schema import Time
from ..simulation.periods import period_edges
from ..simulation.town import Town
from .style import COLOURS
from .words import on

LINES = ("line", "dashed", "dotted")  # So that colour alone need not tell series apart.


@dataclass(frozen=True)
class Series:
    """Values by time, or by time and place. NaN is a gap."""

    label: str
    values: Floats
    colour: str = COLOURS[0]
    kind: str = "line"
    """One of LINES, or "dots"."""
    band: tuple[Floats, Floats] | None = None


@dataclass(frozen=True)
class Place:
    """Whose values a chart shows. With `people`, it offers them per 100,000."""

    name: str = ""
    people: float = 0.0


def places_of(town: Town) -> list[Place]:
    """The regions, then the whole town, which shows until one is chosen."""
    regions = map(Place, town.mesh.regions, town.people.tolist())
    return [*regions, Place(tr("The whole town"), float(town.people.sum()))]


@dataclass(frozen=True)
class Timeline:
    """Days, or the Sundays that begin epidemiological weeks."""

    days: Sequence[date]

    @classmethod
    def of_periods(cls, time: Time) -> "Timeline":
        """Those of `period_edges`."""
        return cls([time.on(day) for day in period_edges(time)[:-1]])

    @property
    def weekly(self) -> bool:
        """Whether each value is a week's."""
        return len(self.days) > 1 and (self.days[1] - self.days[0]).days == 7

    def each(self, what: str) -> str:
        """The title of a count in each period."""
        return tr("{what} a week", what=what) if self.weekly else tr("{what} a day", what=what)

    def chart(
        self,
        title: str,
        series: Sequence[Series],
        places: Sequence[Place] = (Place(),),
        threshold: float | None = None,
        cut: int | None = None,
    ) -> dict[str, Any]:
        """Dashed guides mark a `threshold`, and the `cut` before which so many values lie."""
        weeks = [Week.fromdate(day) for day in self.days]
        columns = [
            np.reshape(c, (len(weeks), -1)) for s in series for c in (s.values, *(s.band or ()))
        ]
        return {
            "title": title,
            "rate": tr("{what}, per 100,000 residents", what=title) if places[-1].people else None,
            "axis": tr("Epidemiological week"),
            "hint": tr("Point at the chart, or touch it, for its values."),
            "when": [self._named(day, week) for day, week in zip(self.days, weeks, strict=True)],
            "ticks": [
                [k, tr("W{week}", week=week.week) + f"\n{week.year}"]
                for k, week in enumerate(weeks)
                if not k or week != weeks[k - 1]
                if k or len(weeks) < 8 or week.startdate() == self.days[0]
            ],
            "series": [
                {"label": s.label, "colour": s.colour, "kind": s.kind, "band": bool(s.band)}
                for s in series
            ],
            "places": [
                {**vars(place), "columns": [_short(column[:, k]) for column in columns]}
                for k, place in enumerate(places)
            ],
            "first": len(places) - 1,
            "threshold": threshold,
            "cut": cut,
        }

    def _named(self, day: date, week: Week) -> str:
        name = tr("Week {week} of {year}", week=week.week, year=week.year)
        if not self.weekly:
            return f"{on(day)} · {name}"
        return f"{name} · {tr('{low} to {high}', low=day, high=day + timedelta(6))}"


def _short(values: Floats) -> list[float | None]:
    """To four digits or whole, which keeps the page light."""
    return [
        None
        if not isfinite(y)
        else round(y)
        if abs(y) >= 1000 or y.is_integer()
        else float(f"{y:.4g}")
        for y in values.astype(float).tolist()
    ]
