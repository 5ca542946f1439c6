"""The reproduction number with movement, on a run's page."""

from pathlib import Path

import numpy as np

from ..language import tr
from ..scenario.schema import Scenario
from ..store.recorder import ThresholdRecord
from .charts import Chart, Trace
from .figures import draw
from .maps import Atlas, Layer
from .page import PagePart
from .words import on, ratio


def threshold_part(
    figures: Path, scenario: Scenario, atlas: Atlas, record: ThresholdRecord | None
) -> list[PagePart]:
    """Its course, and the map of its eigenfunction; or nothing, if the run has none."""
    if not record:
        return []
    days = np.flatnonzero(np.isfinite(record.values))
    values = record.values[days]
    dates = [scenario.time.on(day) for day in days.tolist()]
    text = tr(
        "The reproduction number with movement is {value} on the first day. Above 1, an outbreak "
        "could grow if nobody were immune. It counts a whole cycle, from person to person, under "
        "that day's weather and measures. The map shows where such an outbreak would start.",
        value=ratio(values[0]),
    )
    charts = []
    if len(days) > 1:
        text += " " + tr(
            "Of the {count} dates below, it is highest on {date}, at {value}.",
            count=len(days),
            date=dates[values.argmax()],
            value=ratio(values.max()),
        )
        trace = Trace(tr("Reproduction number with movement"), values, kind="joined dots")
        charts.append(Chart(trace.label, dates, [trace], threshold=1, up_to=1))
    picture = None
    if scenario.output.figures:
        picture = figures / "threshold_map"
        atlas.panels(picture, start_layer(atlas, record), [on(dates[0])])
        if charts:
            draw(figures / "threshold", charts, height=2.6)
    return [PagePart(tr("The threshold"), text, charts=charts, figure=picture)]


def start_layer(atlas: Atlas, record: ThresholdRecord, frames: int = 1) -> Layer:
    """The eigenfunction of day 0, which is the same in each of a map's frames."""
    label = tr("Where an outbreak on the first day would start: new infections, % of the densest")
    return Layer(label, atlas.thin(100 * record.shape[None]).repeat(frames, axis=0))
