"""The parts of a run's page for a model with no people: its fields, as they are."""

import numpy as np

from ..language import tr
from ..scenario.names import label
from ..simulation.epidemic import Epidemic
from ..store.fields import read_day
from ..store.recorder import ThresholdRecord
from .charts import Chart, Trace, places_of
from .figures import draw
from .finished import Saved
from .interactive import interactive_map
from .maps import Atlas, Layer
from .page import PagePart
from .threshold import start_layer
from .words import on

MAP_VALUES = 3e6  # The most that the slider's frames hold, which keeps the page light.
STILLS = 4


def frame_days(saved: Saved, atlas: Atlas) -> list[int]:
    """The saved days that a map's slider has room for, with the last."""
    days = saved.days
    stride = int(np.ceil(len(days) * len(atlas.points) * (len(saved.names) + 1) / MAP_VALUES))
    return sorted({*days[::stride], days[-1]})


def densities_part(
    saved: Saved, epidemic: Epidemic, atlas: Atlas, threshold: ThresholdRecord | None
) -> PagePart:
    """A map of each field through time, and a chart of its total."""
    scenario = epidemic.scenario
    model = scenario.equations
    days = frame_days(saved, atlas)
    frames = np.stack([atlas.thin(read_day(saved.folder, day)) for day in days], axis=1)
    layers = []
    for name, values in zip(saved.names, frames, strict=True):
        title = label(model, name)
        if name in epidemic.columns:
            title = tr("{what}, per km²", what=title)
        layers.append(Layer(title, values))
    if threshold:
        layers.append(start_layer(atlas, threshold, len(days)))
    captions = [on(scenario.time.on(day)) for day in days]
    dates = [scenario.time.on(day) for day in range(scenario.time.days + 1)]
    places = places_of(epidemic.town.mesh.regions, 0 * epidemic.town.people)
    charts = []
    for name in model.charted or model.whole.fields:
        totals = np.column_stack([columns[name] for columns in epidemic.totals.values()])
        charts.append(Chart(label(model, name), dates, [Trace(label(model, name), totals)], places))

    if scenario.output.figures:
        figures = saved.folder / "figures"
        shown = np.unique(np.linspace(0, len(days) - 1, STILLS).round().astype(int))
        stills = Layer(layers[0].label, layers[0].values[shown])
        atlas.panels(figures / "maps", stills, [captions[frame] for frame in shown])
        draw(figures / "city", charts, columns=2, height=2.4 * ((len(charts) + 1) // 2))
    the_map = interactive_map(atlas, layers, captions, len(days) - 1)
    return PagePart(tr("Where and when"), map=the_map, charts=charts)
