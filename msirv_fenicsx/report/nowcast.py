"""The part of a page that says where the epidemic stands."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from ..arrays import Floats
from ..language import tr
from ..weekly.nowcasting.nowcast import Nowcast
from ..weekly.quantiles import MEDIAN, ends
from .charts import Chart, Trace
from .page import PagePart
from .style import BLUE, INK, RED
from .words import BLANK, Cell, Tile, on, people, tile, with_range

CHARTED = 16  # At least so many weeks, if there are.
TABLED = 8  # At most. nowcast.csv has them all.


def nowcast_part(now: Nowcast, weeks: Sequence[date], reported: Floats) -> PagePart:
    """A chart and a table. `weeks` and `reported` are the town's series, for the earlier weeks."""
    heading = tr("Where it stands on {date}", date=now.as_of)
    if now.whole:
        return PagePart(heading, tr("Every week up to that day is taken as whole."))
    by_week = dict(zip(weeks, reported, strict=True))
    count = max(CHARTED, len(now.weeks))
    sundays = [now.weeks[-1] - timedelta(weeks=back) for back in reversed(range(count))]
    sundays = [sunday for sunday in sundays if sunday >= min(weeks[0], now.weeks[0])]
    so_far = np.array([by_week.get(sunday, np.nan) for sunday in sundays])
    traces = [Trace(tr("Notified so far"), so_far, INK, "dots"), nowcast_trace(now, len(sundays))]
    chart = Chart(tr("Cases a week"), sundays, traces, as_of=now.as_of)

    table = [
        [tr("Week of"), tr("Notified so far"), tr("Nowcast (90% interval)"), tr("Share already in")]
    ]
    for week in range(len(now.weeks))[-TABLED:]:
        quantiles = now.quantiles[week]
        lower, upper = quantiles[ends(90)]
        final = with_range(lower, quantiles[MEDIAN], upper)
        share = _share_in(now.reported[week], quantiles[MEDIAN])
        table.append([on(now.weeks[week]), people(now.reported[week]), final, share])
    text = tr(
        "Cases take days or weeks to be notified and typed in, so the last weeks always seem to "
        "fall. The nowcast is what they are expected to come to."
    )
    if (now.excess > 1).any():
        text += " " + tr("Open cases will partly be discarded, so it can lie below the count.")
    return PagePart(heading, text, charts=[chart], table=table)


def nowcast_trace(now: Nowcast, weeks: int, after: int = 0) -> Trace:
    """The median and 90% interval, on a chart of `weeks` up to the as-of week, and some after."""
    padded = np.pad(now.quantiles, [(weeks, after), (0, 0)], constant_values=np.nan)
    return banded(tr("Nowcast, with its 90% interval"), padded[-(weeks + after) :], colour=RED)


def banded(label: str, quantiles: Floats, size: int = 90, colour: str = BLUE) -> Trace:
    """The median and an interval, from quantiles by week and level, and then perhaps by place."""
    lower, upper = ends(size)
    band = quantiles[:, lower], quantiles[:, upper]
    return Trace(label, quantiles[:, MEDIAN], colour, band=band)


def nowcast_number(now: Nowcast) -> Tile:
    """The as-of week, as one of a page's key numbers."""
    quantiles = now.quantiles[-1]
    if now.whole:
        return people(quantiles[MEDIAN]), tr("cases in the week of {date}", date=now.weeks[-1])
    text = tr("cases estimated in the week of {date}", date=now.weeks[-1])
    lower, upper = quantiles[ends(90)]
    return tile(text, lower, quantiles[MEDIAN], upper)


def _share_in(reported: float, final: float) -> Cell:
    if not final or not reported <= final:
        return BLANK
    return Cell(f"{reported / final:.0%}", reported / final)
