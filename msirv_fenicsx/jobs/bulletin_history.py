"""A town's earlier bulletins: what this week's takes from them, and what it leaves for the next."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from pathlib import Path

import numpy as np
import shapely

from ..arrays import Ring
from ..data.cases.diseases import DEFAULT
from ..errors import InputError, listed
from ..report.bulletin_findings import BulletinFindings
from ..store.bulletins import BulletinRow, Curve, Edition, OtherDisease, read_kept
from ..weekly.diagram import counts_in
from ..weekly.quantiles import MEDIAN
from ..weekly.record import Record
from ..weekly.review import are_of

CURVE_WEEKS = 53


def editions_in(
    folder: Path, outline: list[Ring], diseases: Sequence[str], first: Record
) -> dict[str, list[Edition]]:
    """By disease. The folder is refused if it is of a town that lies elsewhere, or of none of these
    diseases. `first` is the record of the first that has one."""
    kept = read_kept(folder)
    if not kept:
        return {}
    before = shapely.MultiPoint([point for ring in kept.outline for point in ring]).envelope
    if kept.outline and outline and not before.intersects([*map(shapely.Polygon, outline)]).any():
        raise InputError(
            f"{folder} holds the bulletins of another town, {kept.row.town}. Rename the scenario's "
            "file, or choose another --out."
        )
    # An earlier release recorded no disease: its bulletins are dengue's, or have these counts.
    held = kept.row.disease or (first.cases.disease if are_of(kept.editions, first) else DEFAULT)
    if held not in diseases:
        raise InputError(
            f"{folder} holds the bulletins of {held}, and these cases are of {listed(diseases)}. "
            f"Name the files of {held} under `cases` too, or choose another --out."
        )
    return {held: kept.editions} | {name: other.editions for name, other in kept.others.items()}


def other_diseases(
    rows: Sequence[BulletinRow], editions: Mapping[str, list[Edition]]
) -> dict[str, OtherDisease]:
    """All but that of the first row. One that is left out this week keeps its editions."""
    first, *others = rows
    row_of = {row.disease: row for row in others if row.disease}
    names = dict.fromkeys(name for name in (*row_of, *editions) if name != first.disease)
    return {
        name: OtherDisease(row=row_of.get(name), editions=editions.get(name, [])) for name in names
    }


def curve_of(found: BulletinFindings) -> Curve:
    """The last year's weeks that have a count, and the forecast's."""
    history = found.record.history
    now = found.record.nowcast
    sundays = [history.last - timedelta(weeks=back) for back in range(CURVE_WEEKS)]
    counts = zip(sundays, counts_in(history, sundays).tolist(), strict=True)
    notified = {sunday: count for sunday, count in counts if np.isfinite(count)}
    nowcast = dict(zip(now.weeks, now.quantiles[:, MEDIAN].tolist(), strict=True))
    forecast = dict(zip(found.forecast.dates, found.forecast.median.tolist(), strict=True))
    return Curve(notified=notified, expected=notified | nowcast | forecast)
