"""Charts as figures, for papers and slides; and the one look of every figure."""

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import ceil
from pathlib import Path
from textwrap import fill
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure, FigureBase
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Patch
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

from ..language import LANGUAGE, tr
from .charts import Axis, Chart
from .style import COLOURS, INK, LINES
from .words import plain

FLATTENING = 4  # A band so many times as high as the lines gets a square-root axis.
SHADE = 0.2  # The opacity of a band.
GUIDE: Any = {"color": INK, "linewidth": 0.8, "linestyle": "--"}
_LOOKS: dict[str, Any] = {
    **{line: {"linestyle": line} for line in LINES},
    "faint": {"linewidth": 0.7},
    "dots": {"linestyle": "none", "marker": "o"},
    "joined dots": {"linewidth": 0.9, "marker": "o", "zorder": 3},
    "bars": {"linewidth": 0.5, "drawstyle": "steps-mid"},
}
_STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.titlesize": 10,
    "font.size": 9,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "text.parse_math": False,  # A "$" in a region's name is not mathematics.
}
_SAVING: Any = {
    "png": {"pil_kwargs": {"compress_level": 2}},
    "pdf": {"metadata": {"CreationDate": None}},
}


@contextmanager
def figure(
    path: Path, width: float = 7.2, height: float = 3.4, formats: Sequence[str] = ("png", "pdf")
) -> Iterator[Figure]:
    """Yield a figure, in inches, and save it as `path`.png and, for papers, `path`.pdf."""
    with mpl.rc_context(_STYLE):
        canvas = Figure(figsize=(width, height), layout="constrained")
        yield canvas
        for axes in canvas.axes:
            for axis in axes.xaxis, axes.yaxis:
                if not axis.get_label_text():  # Or its place is sought at each pass, which is slow.
                    axis.set_label_coords(0.5, 0.5)
        path.parent.mkdir(parents=True, exist_ok=True)
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # Missing glyphs.
            ConstrainedLayoutEngine().execute(canvas)
            canvas.set_layout_engine(None)  # Or each file would be drawn twice.
            for suffix in formats:
                canvas.savefig(f"{path}.{suffix}", dpi=200, **_SAVING[suffix])


def draw(
    path: Path,
    charts: Sequence[Chart],
    columns: int = 1,
    height: float = 3.6,
    heading: str = "",
    formats: Sequence[str] = ("png", "pdf"),
) -> None:
    """Save some charts as the panels of one figure."""
    with figure(path, height=height, formats=formats) as canvas:
        lay_out(canvas, charts, columns, heading)


def lay_out(
    canvas: FigureBase, charts: Sequence[Chart], columns: int = 1, heading: str = ""
) -> None:
    """Put charts in rows, over one legend. A trace that its chart's title names is not in it."""
    columns = min(columns, len(charts))
    rows = ceil(len(charts) / columns)
    keys: dict[str, Any] = {}
    for k, chart in enumerate(charts, start=1):
        drawn = _plot(canvas.add_subplot(rows, columns, k), chart, columns)
        keys |= {label: key for label, key in drawn.items() if label not in ("", chart.title)}
    if heading:
        canvas.suptitle(heading, x=0.01, ha="left", fontsize=11)
    if keys:
        _legend(canvas, keys)


def _plot(axes: Axes, chart: Chart, columns: int) -> dict[str, Any]:
    """Draw a chart, and return its legend's keys by label."""
    x = chart.x.values if isinstance(chart.x, Axis) else date2num(chart.x)
    dot = 3.5 if len(x) * columns < 50 else 2
    keys: dict[str, Any] = {}
    bands: Counter[str] = Counter()  # Those of one colour lie within one another, and so darken.
    for trace in (one.at(chart.shown) for one in chart.traces):
        look = {"color": trace.colour, "markersize": dot, **_LOOKS[trace.kind]}
        (line,) = axes.plot(x, trace.values, clip_on=False, in_layout=False, **look)
        keys[trace.label] = line
        if trace.kind == "bars":
            axes.fill_between(x, trace.values, step="mid", color=trace.colour, linewidth=0)
        if trace.band:
            axes.fill_between(x, *trace.band, color=trace.colour, alpha=SHADE, linewidth=0)
            bands[trace.colour] += 1
            shade = 1 - (1 - SHADE) ** bands[trace.colour]
            keys[trace.label] = Patch(facecolor=trace.colour, alpha=shade), line
    if len(x) == 1:  # A lone point makes no line, and spans no axis.
        for line in axes.lines:
            line.set_marker("o")
        axes.set_xlim(x[0] - 1, x[0] + 1)
    if chart.threshold is not None:
        axes.axhline(chart.threshold, **GUIDE)
    if chart.as_of:
        label = tr("As of {date}", date=chart.as_of)
        keys[label] = axes.axvline(date2num(chart.as_of), **GUIDE)

    axes.set_title(chart.title)
    axes.margins(x=0)
    axes.locator_params("y", steps=[1, 2, 5, 10])
    axes.yaxis.set_major_formatter(plain)
    if isinstance(chart.x, Axis):
        _numbers(axes, chart.x)
    else:
        _calendar(axes, most=max(3, 8 // columns))
    if chart.from_zero:
        lowest, highest = axes.dataLim.intervaly
        axes.set_ylim(1.05 * min(lowest, 0), 1.05 * max(highest, chart.up_to) or 1)
    if bands:
        _make_room(axes)
    return keys


def _numbers(axes: Axes, axis: Axis) -> None:
    whole = axis.values.dtype.kind == "i"
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5], integer=whole, min_n_ticks=1))
    axes.xaxis.set_major_formatter(plain)
    axes.set_xlabel(axis.label)


def _calendar(axes: Axes, most: int) -> None:
    """Label x with dates, in the report's language."""
    locator = AutoDateLocator(minticks=most // 3 + 1, maxticks=most + 1)
    formatter = ConciseDateFormatter(locator, show_offset=False)
    if LANGUAGE.get() == "pt":
        formatter.formats[1:3] = formatter.zero_formats[1:3] = ["%m/%Y", "%d/%m"]
    else:
        formatter.formats[2] = formatter.zero_formats[2] = "%d %b"
        formatter.zero_formats[1] = "%b %Y"
    axes.xaxis.set_major_locator(locator)
    # Finding the dates is slow, and would be done again at each layout and for each file.
    first, last = axes.get_xlim()
    ticks = [tick for tick in locator() if first <= tick <= last]
    axes.set_xticks(ticks, formatter.format_ticks(ticks))


def _make_room(axes: Axes) -> None:
    """Take a square-root axis if a high band, which stays whole, would flatten the lines."""
    top = axes.get_ylim()[1]
    lines = [line.get_ydata() for line in axes.lines]
    if top <= FLATTENING * np.nanmax(np.concatenate([*lines, [10]])):
        return
    axes.set_yscale("function", functions=(lambda y: np.sqrt(np.maximum(y, 0)), np.square))
    ticks = [float(f"{tick:.1g}") for tick in np.linspace(0, 0.9 * top**0.5, 6) ** 2]
    axes.set_yticks(ticks, map(plain, ticks))
    axes.set(ylabel=tr("(square-root scale)"), ylim=(0, top))


def _legend(canvas: FigureBase, keys: Mapping[str, Any]) -> None:
    """Under a figure. Labels are shown as they are, but for very long ones."""
    labels = [fill(label, 42, max_lines=2, placeholder="…") for label in keys]
    widest = min(42, max(map(len, labels)))
    columns = min(len(labels), 100 // (widest + 7))
    drawn = canvas.legend(
        keys.values(), [""] * len(keys), loc="outside lower center", ncols=columns
    )
    for text, label in zip(drawn.get_texts(), labels, strict=True):
        text.set_text(label)  # Matplotlib would drop a label that starts with an underscore.
