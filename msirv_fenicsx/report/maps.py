"""Maps as figures. A fine mesh is thinned, for these and for the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter
from scipy import sparse

from ..arrays import Floats
from ..mesh.triangulation import Triangulation
from .figures import figure
from .scales import LEAST_AMOUNT
from .style import INK
from .words import plain

MOST_NODES = 16_000  # More would show no more, and make a page heavy.
MOST_LABELS = 12  # The regions that a figure can name, and the colours of "Set3".
STRIP = 4  # A map so many times as wide as it is high gets a row to itself.
EMPTY_COLOUR = "#d9d9d9"


@dataclass(frozen=True)
class Layer:
    """A quantity on an atlas's nodes, a row a frame. NaN is land where it has no meaning."""

    label: str
    values: Floats
    signed: bool = False
    least: float = LEAST_AMOUNT
    """The colour scale reaches at least so far, which keeps round-off from showing."""
    limits: tuple[float, float] | None = None
    """Or else it has these ends."""

    @property
    def colours(self) -> Any:
        """The colour map."""
        return mpl.colormaps["RdBu" if self.signed else "YlOrRd"]

    def ticks(self, skip: int = 0) -> Floats:
        """Round values whose ends are the ends of the colour scale. The first `skip` frames may
        go off the scale, so that the spike of a point outbreak does not wash out its wave."""
        if self.limits:
            low, high = self.limits
            inner = np.array(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
            room = (high - low) / 10  # For the labels of the ends.
            return np.r_[low, inner[(low + room < inner) & (inner < high - room)], high]
        tops = np.abs(np.nan_to_num(self.values)).max(axis=1)
        top = max(np.clip(1.5 * tops[skip:].max(), tops.max() / 30, tops.max()), self.least)
        locator = MaxNLocator(3 if self.signed else 6, steps=[1, 2, 2.5, 5, 10])
        ticks = np.array(locator.tick_values(0, top * (1 - 1e-6)))
        return np.r_[-ticks[:0:-1], ticks] if self.signed else ticks


class Atlas:
    """A mesh light enough to draw. Nodes close together merge; borders stay the true ones."""

    def __init__(self, mesh: Triangulation) -> None:
        self.mesh = mesh
        cluster = np.arange(len(mesh.points))
        if len(mesh.points) > MOST_NODES:
            # Nodes merge by the square of a grid, but those on a border only with one another.
            squares = (mesh.points // np.sqrt(mesh.areas.sum() / MOST_NODES)).astype(int)
            on_border = np.isin(cluster, mesh.borders)
            keys = (squares[:, 0] * 2**24 + squares[:, 1]) * 2 + on_border
            cluster = np.unique_inverse(keys).inverse_indices
        weights = mesh.node_areas / np.bincount(cluster, mesh.node_areas)[cluster]
        self.average = sparse.csr_array((weights, (cluster, np.arange(len(cluster)))))
        self.points = self.average @ mesh.points
        cells = cluster[mesh.cells]
        whole = (cells != np.roll(cells, 1, axis=1)).all(axis=1)
        self.cells = cells[whole]
        self.cell_region = mesh.cell_region[whole]
        self.low = mesh.points.min(axis=0)
        self.high = mesh.points.max(axis=0)

    def thin(self, values: Floats) -> Floats:
        """Rows of values at the mesh's nodes, at the atlas's."""
        return (self.average @ values.T).T

    def bar(self) -> float:
        """A round length in km for the scale bar."""
        quarter = (self.high - self.low).max() / 4
        decade = 10 ** np.floor(np.log10(quarter))
        return float(max(k for k in (1, 2, 5) if k * decade <= quarter * 1.001) * decade)

    def labels(self) -> list[tuple[str, float, float]]:
        """If the regions are few, each one's name at its point farthest from any border."""
        if not 1 < len(self.mesh.regions) <= MOST_LABELS:
            return []
        centres = self.points[self.cells].mean(axis=1)
        ends = self.mesh.points[np.unique(self.mesh.borders)]
        sample = ends[:: len(ends) // 400 + 1]
        room = np.min([((centres - end) ** 2).sum(axis=1) for end in sample], axis=0)
        labels = []
        for k, name in enumerate(self.mesh.regions):
            if k in self.cell_region:
                x, y = centres[np.where(self.cell_region == k, room, -1).argmax()].tolist()
                labels.append((name[:24], x, y))
        return labels

    def outline(self, axes: Axes) -> None:
        """Draw the borders."""
        ends = self.mesh.points[self.mesh.borders]
        broken = np.concatenate([ends, np.full_like(ends[:, :1], np.nan)], axis=1).reshape(-1, 2)
        width = 0.6 if len(self.mesh.regions) < 20 else 0.25
        axes.plot(*broken.T, color=INK, linewidth=width, solid_capstyle="round")
        axes.set_aspect("equal")

    def paint(self, axes: Any, layer: Layer, frame: int) -> Any:
        """Paint one frame, with borders. The first has the scale bar."""
        ticks = layer.ticks()
        values = layer.values[frame]
        empty = np.isnan(values)[self.cells].any(axis=1)
        style = {"cmap": layer.colours, "vmin": ticks[0], "vmax": ticks[-1]}
        style["rasterized"] = len(self.cells) > 5000  # A PDF shades fewer more quickly itself.
        image = axes.tripcolor(
            *self.points.T, self.cells, np.nan_to_num(values), shading="gouraud", **style
        )
        if empty.any():
            grey = mpl.colors.ListedColormap([EMPTY_COLOUR])
            axes.tripcolor(*self.points.T, self.cells[empty], np.zeros(len(values)), cmap=grey)
        self.outline(axes)
        x, y = self.low
        size = (self.high - self.low).max()
        if frame == 0:
            axes.plot([x, x + self.bar()], [y - 0.05 * size] * 2, color=INK, solid_capstyle="butt")
            label = f"  {plain(self.bar())} km"
            axes.text(x + self.bar(), y - 0.05 * size, label, va="center", fontsize=7)
        axes.set(ylim=(y - 0.08 * size, self.high[1] + 0.01 * size))
        axes.set_axis_off()
        return image

    def panels(
        self,
        path: Path,
        layer: Layer,
        titles: Sequence[str],
        formats: Sequence[str] = ("png", "pdf"),
    ) -> None:
        """Save a layer's frames side by side, on one colour scale."""
        width, height = self.high - self.low
        columns = min(1 if width > STRIP * height else 4, len(titles))
        rows = ceil(len(titles) / columns)
        tall = min(6.8 / columns * (height / width + 0.1), 4) + 0.35
        with figure(path, height=rows * tall + 0.6, formats=formats) as canvas:
            for frame, title in enumerate(titles):
                axes = canvas.add_subplot(rows, columns, frame + 1)
                image = self.paint(axes, layer, frame)
                axes.set_title(title, fontsize=8, loc="center", wrap=True)
            canvas.colorbar(
                image,
                ax=canvas.axes,
                label=layer.label,
                location="bottom",
                shrink=0.6,
                aspect=35,
                ticks=layer.ticks(),
                format=FuncFormatter(plain),
            )

    def shares(self, path: Path, label: str, percents: Floats) -> None:
        """Save a map of a percentage for each region."""
        with figure(path, 5.5, 5.5) as canvas:
            axes: Any = canvas.subplots()
            look = {"cmap": "Blues", "vmin": 0, "vmax": 100, "rasterized": True}
            shades = percents[self.cell_region]
            image = axes.tripcolor(*self.points.T, self.cells, facecolors=shades, **look)
            canvas.colorbar(image, label=label, shrink=0.6, format=PercentFormatter())
            self.outline(axes)
            axes.set_axis_off()


def per_resident(values: Floats, residents: Floats, scale: float) -> Floats:
    """Values for each `scale` residents; NaN where nobody lives."""
    return scale * values / np.where(residents > 1e-6, residents, np.nan)


def draw_mesh(path: Path, mesh: Triangulation) -> None:
    """Save a picture of a mesh and its regions."""
    with figure(path.with_suffix(""), 7, 7, formats=["png"]) as canvas:
        axes: Any = canvas.subplots()
        atlas = Atlas(mesh)
        colours = {"cmap": "Set3", "vmin": 0, "vmax": MOST_LABELS}
        shades = atlas.cell_region % MOST_LABELS
        axes.tripcolor(*atlas.points.T, atlas.cells, facecolors=shades, **colours)
        if len(mesh.cells) < 100_000:  # More would be a grey smear.
            width = min(0.4, 20 / len(mesh.cells) ** 0.5)
            axes.triplot(*mesh.points.T, mesh.cells, color="#666666", linewidth=width)
        atlas.outline(axes)
        for name, x, y in atlas.labels():
            axes.text(x, y, name, ha="center", va="center", backgroundcolor="white")
        axes.set(xlabel="km", ylabel="km", title=f"{len(mesh.cells):,} cells")
        axes.grid(False)
