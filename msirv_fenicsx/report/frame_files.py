"""Frames of a field as a figure, an animation or a GeoTIFF."""

from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.tri import LinearTriInterpolator, Triangulation
from PIL import Image

from .frames import Frames
from .maps import Atlas, Layer
from .scales import colour_range

LAMBERT = "+proj=laea +lon_0={!r} +lat_0={!r} +datum=WGS84 +units=m"
"""The mesh's own projection, in the metres that GIS programs expect."""
FRAME_MILLISECONDS = 120
PIXELS_A_SIDE = 2  # Of a typical cell.
MOST_PIXELS = 4000  # Along a GeoTIFF's longer side.


def _layer(atlas: Atlas, frames: Frames) -> Layer:
    lowest, _ = colour_range(frames.values)
    signed = lowest < 0 and not frames.limits
    return Layer(frames.title, atlas.thin(frames.values), signed, limits=frames.limits)


def write_panels(path: Path, frames: Frames) -> None:
    """Side by side, as PNG or PDF."""
    atlas = Atlas(frames.mesh)
    layer = _layer(atlas, frames)
    atlas.panels(path.with_suffix(""), layer, frames.captions, formats=[path.suffix[1:]])


def write_animation(path: Path, frames: Frames) -> None:
    """As a GIF that loops."""
    atlas = Atlas(frames.mesh)
    layer = _layer(atlas, frames)
    width, height = atlas.high - atlas.low
    canvas = Figure(figsize=(6, min(6 * height / width, 5) + 1.5), layout="constrained")
    screen = FigureCanvasAgg(canvas)
    axes = canvas.subplots()
    image = atlas.paint(axes, layer, 0)
    canvas.colorbar(image, label=layer.label, location="bottom", shrink=0.6, aspect=35)
    pictures = []
    for values, caption in zip(layer.values, frames.captions, strict=True):
        image.set_array(values)
        axes.set_title(caption)
        screen.draw()
        canvas.set_layout_engine(None)  # So that the map stays where the first frame has it.
        pictures.append(Image.fromarray(np.array(screen.buffer_rgba())).convert("RGB"))
    first, *later = pictures
    first.save(path, save_all=True, append_images=later, duration=FRAME_MILLISECONDS, loop=0)


def write_geotiff(path: Path, frames: Frames) -> None:
    """The values themselves, in a band for each day. On the Earth it is in metres, and else km."""
    import rasterio  # Slow to load.

    mesh = frames.mesh
    west, south = mesh.points.min(axis=0)
    east, north = mesh.points.max(axis=0)
    size = max(mesh.typical_side / PIXELS_A_SIDE, max(east - west, north - south) / MOST_PIXELS)
    columns = np.arange(west, east, size) + size / 2
    rows = np.arange(north, south, -size) - size / 2
    x, y = np.meshgrid(columns, rows)
    cells = Triangulation(mesh.points[:, 0], mesh.points[:, 1], mesh.cells)
    unit = 1000 if frames.origin else 1
    profile = {
        "driver": "GTiff",
        "width": x.shape[1],
        "height": x.shape[0],
        "count": len(frames.days),
        "dtype": "float32",
        "nodata": np.nan,
        "compress": "deflate",
        "crs": frames.origin and LAMBERT.format(*frames.origin),
        "transform": rasterio.Affine(unit * size, 0, unit * west, 0, -unit * size, unit * north),
    }
    with rasterio.open(path, "w", **profile) as file:
        for band, values in enumerate(frames.values, start=1):
            file.write(LinearTriInterpolator(cells, values)(x, y).filled(np.nan), band)
        file.descriptions = [f"{frames.title}, {caption}" for caption in frames.captions]
