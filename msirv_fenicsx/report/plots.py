"""The figures that are neither charts nor maps: bars, and pairs of parameters."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path
from textwrap import fill

import numpy as np
from matplotlib.ticker import NullFormatter

from ..arrays import Floats
from .figures import figure
from .style import INK
from .words import plain, significant


def draw_bars(path: Path, label: str, bars: Mapping[str, Sequence[float]]) -> None:
    """Each name has a value between the ends of its interval."""
    low, values, high = np.transpose(list(bars.values()))
    places = -np.arange(len(bars))
    with figure(path, height=0.8 + 0.3 * len(bars)) as canvas:
        axes = canvas.subplots()
        axes.barh(places, values, height=0.6)
        axes.hlines(places, low, high, color=INK)
        axes.set_xlim(right=max(axes.get_xlim()[1], 1))  # Or round-off would make long bars.
        axes.set_yticks(places, [name[:50] for name in bars])
        axes.xaxis.set_major_formatter(plain)
        axes.set_xlabel(label)
        axes.grid(False, axis="y")


def draw_pairs(path: Path, samples: Mapping[str, Floats]) -> None:
    """The three pairs of parameters that are hardest to tell apart."""
    logs = {name: np.log(values) for name, values in samples.items()}
    pairs = sorted(
        combinations(logs, 2), key=lambda k: -abs(np.corrcoef(logs[k[0]], logs[k[1]])[0, 1])
    )[:3]
    with figure(path, height=2.4) as canvas:
        for axes, (x, y) in zip(
            canvas.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True
        ):
            axes.loglog(samples[x], samples[y], ".", markersize=2, alpha=0.3, rasterized=True)
            axes.set(xlabel=fill(x, 28), ylabel=fill(y, 28))
            for axis, name in (axes.xaxis, x), (axes.yaxis, y):
                ticks = [float(f"{v:.3g}") for v in np.quantile(samples[name], [0.005, 0.995])]
                axis.set_ticks(ticks, [*map(significant, ticks)])
                axis.set_minor_formatter(NullFormatter())
