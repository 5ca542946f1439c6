"""One field of a finished run: in PyVista, or as a file."""

import os
import sys
from collections.abc import Callable, Iterable
from ctypes import CDLL, c_void_p
from ctypes.util import find_library
from math import isfinite
from pathlib import Path

import numpy as np

from ..errors import ComputationError, InputError, listed
from ..runtime.atomic import replacing
from ..runtime.process import undisturbed
from .frames import Frames, read_frames
from .scales import colour_range

SUFFIXES = ".png", ".pdf", ".gif", ".tif", ".tiff"
MOST_ANIMATED = 100  # The frames of an animation, if no days are named.
MOST_PANELS = 24


@undisturbed()
def view(
    folder: str | Path,
    field: str | None = None,
    *,
    day: int | Iterable[int] | None = None,
    clim: tuple[float, float] | None = None,
    out: str | Path | None = None,
) -> None:
    """Show a field of a finished run in a window, or save it.

    Args:
        folder: The run's.
        field: By default the infectious, or else the first.
        day: One or several. By default the peak; or for an animation, days all through the run.
        clim: The ends of the colour scale. By default it spans all those days, from 0.
        out: A .png or .pdf picture, a .gif animation, or a .tif GeoTIFF with a band a day.

    Example:
        view("results/seropedica", "I", day=[0, 58, 122], clim=(0, 25), out="infectious.pdf")
    """
    days = [] if day is None else [*day] if isinstance(day, Iterable) else [day]
    suffix = Path(out).suffix.lower() if out else ""
    frames = read_frames(Path(folder), field, days, MOST_ANIMATED if suffix == ".gif" else 1)
    if out and (suffix not in SUFFIXES or not Path(out).parent.is_dir()):
        kinds = f"a .png file in a folder that exists; or one of {listed(SUFFIXES[1:])}"
        raise InputError(f"--out {out}: name {kinds}.")
    if clim and not (len(clim) == 2 and all(map(isfinite, clim)) and clim[0] < clim[1]):
        raise InputError(f"--range {listed(clim)}: give two numbers, the lower first.")
    if len(days) > {"": 1, ".png": MOST_PANELS, ".pdf": MOST_PANELS}.get(suffix, len(days)):
        room = f"A window shows one day, and a picture up to {MOST_PANELS}"
        raise InputError(f"--day names {len(days)}. {room}. Add --out FILE.gif, or name fewer.")
    frames = frames._replace(limits=clim)
    if not out:
        return _in_pyvista(None, frames)
    with replacing(Path(out)) as draft:
        _writer(suffix, len(frames.days))(draft, frames)


def _writer(suffix: str, count: int) -> Callable[[Path, Frames], None]:
    if suffix == ".png" and count == 1:
        return _in_pyvista
    from .frame_files import write_animation, write_geotiff, write_panels  # They load Matplotlib.

    writers = {".png": write_panels, ".pdf": write_panels, ".gif": write_animation}
    return writers.get(suffix, write_geotiff)


def _in_pyvista(picture: Path | None, frames: Frames) -> None:
    _check_graphics(windowed=not picture)
    import pyvista

    mesh = frames.mesh
    points = np.column_stack([mesh.points, np.zeros(len(mesh.points))])
    plotter = pyvista.Plotter(off_screen=bool(picture), window_size=[1200, 1000])
    title = frames.title.replace("²", "2")  # Its font has no such sign.
    plotter.add_mesh(
        pyvista.PolyData.from_regular_faces(points, mesh.cells),
        scalars=frames.values[0],
        preference="point",
        cmap="YlOrRd",
        clim=frames.limits or colour_range(frames.values),
        lighting=False,
        scalar_bar_args={"title": f"{title}\n", "vertical": True, "position_x": 0.87},
    )
    plotter.add_lines(points[mesh.borders.ravel()], color="black", width=1.5)
    plotter.add_text(frames.captions[0], font_size=12)
    plotter.enable_parallel_projection()
    plotter.view_xy()
    if not picture:
        plotter.show()
        return
    plotter.screenshot(picture)
    plotter.close()


def _display_answers() -> bool:
    if not os.environ.get("DISPLAY") or not (library := find_library("X11")):
        return False
    x11 = CDLL(library)
    x11.XOpenDisplay.restype = c_void_p
    if connection := x11.XOpenDisplay(None):
        x11.XCloseDisplay(c_void_p(connection))
    return bool(connection)


def _check_graphics(windowed: bool) -> None:
    """VTK crashes where it finds no way to draw."""
    if sys.platform != "linux" or "ipykernel" in sys.modules or _display_answers():
        return
    display = os.environ.pop("DISPLAY", "")
    if windowed:
        fault = (
            f"The display {display} does not answer the call" if display else "There is no display"
        )
        raise InputError(f"{fault} for a window. Add --out FILE.png.")
    if find_library("OSMesa"):
        os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkOSOpenGLRenderWindow")
    elif not find_library("EGL"):
        raise ComputationError(
            "Drawing without a display needs OSMesa. On Debian: sudo apt-get install libosmesa6"
        )
