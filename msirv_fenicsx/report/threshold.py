"""The reproduction number with movement, on a run's page."""

from pathlib import Path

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
    charts = threshold_charts(scenario, record)
    text = tr(
        "The threshold is {value} on the first day. Above 1, an outbreak could grow if nobody were "
        "immune. The map's last layer shows where it would start.",
        value=ratio(record.values[0]),
    )
    heading = tr("The threshold: R0 with movement")
    return [PagePart(heading, charts=charts), PagePart("", text)]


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
