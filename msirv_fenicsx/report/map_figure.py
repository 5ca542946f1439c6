"""A page's map of regions, as a picture of its first layer."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.path import Path as Outline

from .figures import figure
from .interactive import TOP
from .maps import EMPTY_COLOUR
from .style import INK


def draw_map(path: Path, packed: dict[str, Any]) -> None:
    """Save `path`.png, from what `interactive_map` gives."""
    layer = packed["layers"][0]
    colours = ListedColormap(np.divide(layer["colours"], 255)).with_extremes(over=EMPTY_COLOUR)
    width, height = packed["size"]
    regions = PathCollection(
        [_outline(region["path"]) for region in packed["regions"]],
        facecolors=colours(np.array(layer["regions"])),
        edgecolors=INK,
        linewidths=0.3,
    )
    with figure(path, 5.5, min(5.5 * height / width, 5.5) + 0.9, formats=["png"]) as canvas:
        axes = canvas.subplots()
        axes.add_collection(regions)
        axes.set(xlim=(0, width), ylim=(height, 0), aspect="equal")
        axes.set_axis_off()
        scale = ScalarMappable(Normalize(0, TOP), colours)
        bar = canvas.colorbar(scale, ax=axes, label=layer["label"], location="bottom", shrink=0.7)
        bar.set_ticks(np.linspace(0, TOP, len(layer["ticks"])).tolist(), labels=layer["ticks"])


def _outline(svg: str) -> Outline:
    """From rings such as "M0,0 5,0 5,5Z"."""
    rings = [
        np.array([point.split(",") for point in ring.removesuffix("Z").split()], float)
        for ring in svg.split("M")[1:]
    ]
    closed = (Outline(np.vstack([ring, ring[:1]]), closed=True) for ring in rings)
    return Outline.make_compound_path(*closed)
