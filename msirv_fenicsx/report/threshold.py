"""The reproduction number with movement, on a run's page."""

from pathlib import Path

import numpy as np

from ..language import tr
from ..scenario.schema import Scenario
from ..simulation.epidemic import Epidemic
from ..store.recorder import ThresholdRecord
from .charts import Chart, Trace
from .figures import draw
from .maps import Atlas, Layer
from .page import PagePart
from .words import on, ratio


def threshold_charts(scenario: Scenario, record: ThresholdRecord | None) -> list[Chart]:
    """Its course, if it was found on several dates."""
    if not record or len(record.days) < 2:
        return []
    dates = [*map(scenario.time.on, record.days)]
    label = tr("Reproduction number with movement")
    trace = Trace(label, record.values[record.days], kind="joined dots")
    return [Chart(label, dates, [trace], threshold=1, up_to=1)]


def threshold_part(scenario: Scenario, record: ThresholdRecord | None) -> list[PagePart]:
    """Its value and its course; or nothing, if the run has none."""
    if not record:
        return []
    text = tr(
        "The reproduction number with movement is {value} on the first day. Above 1, an outbreak "
        "could grow if nobody were immune. It counts a whole cycle, from person to person, under "
        "that day's weather and measures. The map's last layer shows where it would start.",
        value=ratio(record.values[0]),
    )
    if charts := threshold_charts(scenario, record):
        highest = int(np.nanargmax(record.values))
        text += " " + tr(
            "Of the {count} dates below, it is highest on {date}, at {value}.",
            count=len(record.days),
            date=scenario.time.on(highest),
            value=ratio(record.values[highest]),
        )
    return [PagePart(tr("The threshold"), text, charts=charts)]


def draw_threshold(figures: Path, epidemic: Epidemic, record: ThresholdRecord) -> None:
    """The map of its eigenfunction, and its course."""
    scenario = epidemic.scenario
    atlas = Atlas(epidemic.town.mesh)
    atlas.panels(figures / "threshold_map", start_layer(atlas, record), [on(scenario.time.start)])
    if charts := threshold_charts(scenario, record):
        draw(figures / "threshold", charts, height=2.6)


def start_layer(atlas: Atlas, record: ThresholdRecord, frames: int = 1) -> Layer:
    """The eigenfunction of day 0, which is the same in each of a map's frames."""
    label = tr("Where an outbreak on the first day would start: new infections, % of the densest")
    return Layer(label, atlas.thin(100 * record.shape[None]).repeat(frames, axis=0))
