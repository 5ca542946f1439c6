"""What a chart shows. `chart_json` draws it on a page, and `figures` in a file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple, Self

from numpy.typing import NDArray

from ..arrays import Floats
from ..language import tr
from .style import BLUE, Kind


@dataclass(frozen=True)
class Trace:
    """Values by point, or by point and place. NaN is a gap."""

    label: str
    values: Floats
    colour: str = BLUE
    kind: Kind = "solid"
    band: tuple[Floats, Floats] | None = None

    def at(self, place: int) -> Self:
        """One place's values."""
        if self.values.ndim == 1:
            return self
        band = self.band and (self.band[0][:, place], self.band[1][:, place])
        return replace(self, values=self.values[:, place], band=band)


class Locality(NamedTuple):
    """Whose values a chart shows. With `people`, a page offers them per 100,000."""

    name: str = ""
    people: float = 0.0


class Axis(NamedTuple):
    """Evenly spaced numbers, for a chart that is not of time. A page shows their `names`."""

    label: str
    values: NDArray[Any]
    names: Sequence[str] = ()


@dataclass(frozen=True)
class Chart:
    """Traces over days, over the Sundays that begin epidemiological weeks, or over numbers."""

    title: str
    x: Sequence[date] | Axis
    traces: Sequence[Trace]
    places: Sequence[Locality] = (Locality(),)
    shown: int = -1
    """The place that a figure shows, and a page until another is chosen."""
    threshold: float | None = None
    as_of: date | None = None
    """Dashed lines mark the threshold and this day."""
    from_zero: bool = True
    up_to: float = 0
    """An axis that starts from zero reaches at least so high."""


def places_of(names: Sequence[str], people: Floats) -> list[Locality]:
    """The regions, then the whole town."""
    regions = map(Locality, names, people.tolist())
    return [*regions, Locality(tr("The whole town"), float(people.sum()))]


def period_of(days: Sequence[date]) -> int:
    """The days from one point to the next."""
    return (days[1] - days[0]).days if len(days) > 1 else 1


def each(days: Sequence[date], what: str) -> str:
    """The title of a count in each of these periods."""
    weekly = period_of(days) == 7
    return tr("{what} a week", what=what) if weekly else tr("{what} a day", what=what)
