"""One field on one day, in PyVista."""

import json
import os
import sys
from ctypes import CDLL, c_void_p
from ctypes.util import find_library
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from ..errors import ComputationError, InputError, suggest
from ..models import MODELS
from ..models.base import Model
from ..runtime.atomic import replacing
from ..runtime.process import undisturbed
from ..store.fields import INDEX, check_sizes, read_index
from ..store.folder import MALFORMED, check_format, published
from .scales import colour_range

_RUN_AGAIN = "Restore it, or run the scenario again with the same --out."


class _Run(NamedTuple):
    """What a picture needs of a run's summary."""

    model: str
    start: date
    peak_day: int
    regions: int
    saved_all_fields: bool


def _read_summary(path: Path) -> _Run:
    try:
        summary = json.loads(path.read_bytes())
        check_format(summary["format"], path)
        scenario = summary["scenario"]
        return _Run(
            model=str(scenario["model"]),
            start=date.fromisoformat(scenario["time"]["start"]),
            peak_day=int(summary["peak"]["day"]),
            regions=len(summary["regions"]),
            saved_all_fields=scenario["output"].get("fields") == "all",
        )
    except InputError:
        raise
    except MALFORMED:
        raise InputError(f"{path} is damaged, or is not a run's summary. {_RUN_AGAIN}") from None


@undisturbed()
def view(
    folder: str | Path,
    field: str | None = None,
    *,
    day: int | None = None,
    out: str | Path | None = None,
) -> None:
    """Show a field of a finished run in a window, or save it as the picture `out`.

    By default it is the infectious, on the saved day nearest to the peak.
    """
    index = Path(folder) / INDEX
    summary_file = published(Path(folder), "run", "summary.json")
    if not index.is_file() or not summary_file.is_file():
        raise InputError(f"{folder} holds no finished run. Give the --out folder of `msirv run`.")
    run = _read_summary(summary_file)
    saved_days = read_index(index, _RUN_AGAIN)
    if out and (Path(out).suffix.lower() != ".png" or not Path(out).parent.is_dir()):
        raise InputError(f"--out {out}: name a .png file in a folder that exists.")
    import pyvista

    # The run of a model that this process lacks is read with the default names.
    model = MODELS.get(run.model, Model)
    wanted = run.peak_day if day is None else day
    nearest = min(saved_days, key=lambda saved: abs(saved - wanted))
    if day is not None and nearest != day:
        raise InputError(
            f"{index}: day {day} was not saved; the nearest is {nearest}. "
            "Choose that, or run with --set output.every=1."
        )
    check_sizes(saved_days[nearest], _RUN_AGAIN)
    reader = pyvista.get_reader(index.resolve())
    reader.set_active_time_value(nearest)
    grid = reader.read()
    field = field or model.infectious
    field = {name.lower(): name for name in grid.point_data}.get(field.lower(), field)
    if field not in grid.point_data:
        mend = suggest(field, grid.point_data)
        if model.stored and not run.saved_all_fields:
            mend += " To save every field, run with --set output.fields=all."
        raise InputError(f"{index}: there is no field '{field}'. {mend}")
    _check_graphics(windowed=not out)

    plotter = pyvista.Plotter(off_screen=bool(out), window_size=[1200, 1000])
    titles = {model.reproduction: f"local {field}"}
    if model.invasion:
        titles[model.invasion.share] = field
    title = titles.get(field, f"{field} per km2")
    plotter.add_mesh(
        grid,
        scalars=field,
        cmap="YlOrRd",
        clim=colour_range(grid.point_data[field]),
        lighting=False,
        scalar_bar_args={"title": f"{title}\n", "vertical": True, "position_x": 0.87},
    )
    for region in range(run.regions):
        land = grid.extract_values(region, scalars="region", preference="cell")
        plotter.add_mesh(land.extract_feature_edges(), color="black", line_width=1.5)
    when = run.start + timedelta(nearest)
    plotter.add_text(f"{when}, day {nearest}", font_size=12)
    plotter.enable_parallel_projection()
    plotter.view_xy()
    if not out:
        plotter.show()
        return
    with replacing(Path(out)) as draft:
        plotter.screenshot(draft)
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
