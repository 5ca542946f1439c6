"""One look for every figure."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike, NDArray

from ..language import LANGUAGE, tr

# Okabe and Ito's colours, which stay distinct under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
BLUE, RED, GREEN = COLOURS[:3]
INK = "#222222"
FLATTENING = 4  # A band so many times as high as the lines gets a square-root axis.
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


def plain(value: float, *_: object) -> str:
    """A number in full, in the report's language. It also serves as an axis's formatter."""
    return tr("{y:,.10g}", y=value)


def calendar(axes: Axes, most: int = 8) -> None:
    """Label x with dates and y with plain numbers, in the report's language."""
    locator = AutoDateLocator(minticks=most // 3 + 1, maxticks=most + 1)
    formatter = ConciseDateFormatter(locator, show_offset=False)
    if LANGUAGE.get() == "pt":
        formatter.formats[1:3] = formatter.zero_formats[1:3] = ["%m/%Y", "%d/%m"]
    else:
        formatter.formats[2] = formatter.zero_formats[2] = "%d %b"
        formatter.zero_formats[1] = "%b %Y"
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(formatter)
    axes.yaxis.set_major_formatter(plain)
    axes.margins(x=0)
    # Finding the dates is slow, and would be done again at each layout and for each file.
    first, last = axes.get_xlim()
    ticks = [tick for tick in locator() if first <= tick <= last]
    axes.set_xticks(ticks, formatter.format_ticks(ticks))


def make_room(axes: Axes) -> None:
    """Take a square-root axis if a high band, which stays whole, would flatten the lines."""
    top = axes.get_ylim()[1]
    lines = [line.get_ydata() for line in axes.lines]
    if top <= FLATTENING * np.nanmax(np.concatenate([*lines, [10]])):
        return
    axes.set_yscale("function", functions=(lambda y: np.sqrt(np.maximum(y, 0)), np.square))
    ticks = [float(f"{tick:.1g}") for tick in np.linspace(0, 0.9 * top**0.5, 6) ** 2]
    axes.set_yticks(ticks, map(plain, ticks))
    axes.set(ylabel=f"{axes.get_ylabel()}\n{tr('(square-root scale)')}".strip(), ylim=(0, top))


def mark_as_of(axes: Axes, as_of: date) -> Line2D:
    """A dashed line on that day, with its label."""
    label = tr("As of {date}", date=as_of)
    return axes.axvline(date2num(as_of), color=INK, linewidth=0.8, linestyle="--", label=label)


def legend(canvas: Figure, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """Put a legend under a figure. Labels are shown as they are, but for very long ones."""
    short = [label if len(label) < 40 else f"{label[:38]}…" for label in labels]
    columns = max(1, min(len(short), 90 // (max(map(len, short)) + 6)))
    drawn = canvas.legend(handles, [""] * len(short), loc="outside lower center", ncols=columns)
    for text, label in zip(drawn.get_texts(), short, strict=True):
        text.set_text(label)  # Matplotlib would drop a label that starts with an underscore.


def moments(start: date, days: ArrayLike) -> NDArray[np.datetime64]:
    """Days since a date, for an axis."""
    return np.datetime64(start) + (np.asarray(days) * 86400).astype("timedelta64[s]")
