"""A GeoTIFF in any projection, read as the pixels about a town."""

import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..limits import enforce
from .projection import Origin, to_degrees

_AGAIN = "Save it as a GeoTIFF, from QGIS or with gdal_translate."


@dataclass(frozen=True, eq=False)
class Grid:
    """Pixels by row and column. NaN has no value."""

    values: Floats
    to_pixels: Floats
    """The affine map from the file's coordinates to the column and the row, as a 2 × 3 matrix."""
    crs: str | None
    """None if those coordinates are the mesh's own."""

    def pixels(self, points: Floats, origin: Origin | None) -> Floats:
        """Points in km as columns and rows, which count from the first pixel's corner."""
        if self.crs and origin:
            from pyproj import Transformer

            transformer = Transformer.from_crs("EPSG:4326", self.crs, always_xy=True)
            points = np.column_stack(transformer.transform(*to_degrees(points, origin).T))
        with np.errstate(invalid="ignore"):  # A projection may not reach so far.
            return points @ self.to_pixels[:, :2].T + self.to_pixels[:, 2]

    def filled(self) -> Self:
        """Each pixel that has no value takes that of the nearest one that has."""
        from scipy.ndimage import distance_transform_edt

        missing = np.isnan(self.values)
        nearest = distance_transform_edt(missing, return_distances=False, return_indices=True)
        return replace(self, values=self.values[tuple(nearest)])


def read_raster(path: Path, band: int | None, points: Floats, origin: Origin | None) -> Grid:
    """The pixels about some points in km. The grid ends where the file does."""
    import rasterio  # Slow to load.

    try:
        # Other formats can name further files, or addresses.
        with warnings.catch_warnings(action="ignore"), rasterio.open(path, driver="GTiff") as file:
            whole = Grid(np.empty((0, 0)), _to_pixels(path, file), _crs(path, file, origin))
            first, last = _window(path, file, whole.pixels(points, origin), origin)
            values = _values(path, file, band, tuple(zip(first[::-1], last[::-1], strict=True)))
    except rasterio.errors.RasterioError:
        raise InputError(f"{path} is not a GeoTIFF, or is damaged. {_AGAIN}") from None
    shift = np.column_stack([np.zeros((2, 2)), first])
    return Grid(values, whole.to_pixels - shift, whole.crs)


def _to_pixels(path: Path, file: Any) -> Floats:
    if file.transform.is_identity or file.transform.is_degenerate:
        raise InputError(f"{path} is a picture that does not say where it lies. {_AGAIN}")
    return np.reshape(tuple(~file.transform), (3, 3))[:2]


def _crs(path: Path, file: Any, origin: Origin | None) -> str | None:
    on_earth = bool(file.crs and (file.crs.is_geographic or file.crs.is_projected))
    if origin and not on_earth:
        mend = "Give it one in QGIS, or with gdal_translate -a_srs."
        raise InputError(f"{path} names no coordinate system. {mend}")
    if on_earth and not origin:
        raise InputError(
            f"{path} lies on the Earth, and the mesh does not say where it does. Give the map as "
            "domain.boundary; or a raster in the mesh's km, with no coordinate system."
        )
    return file.crs.to_wkt() if on_earth else None


def _window(path: Path, file: Any, pixels: Floats, origin: Origin | None) -> list[list[int]]:
    """The first column and row to read, and those past the last."""
    size = file.width, file.height
    first = np.floor(pixels.min(axis=0)).clip(0, size)
    last = np.ceil(pixels.max(axis=0)).clip(0, size)
    if not (np.isfinite(pixels).all() and (first < last).all()):
        west, south, east, north = file.bounds
        town = f", and the town lies about ({origin[0]:.2f}°, {origin[1]:.2f}°)" if origin else ""
        raise InputError(
            f"{path} misses the town. In its own coordinates it reaches from ({west:.7g}, "
            f"{south:.7g}) to ({east:.7g}, {north:.7g}){town}. Take the tile that covers the "
            "town, or correct the file's coordinate system."
        )
    count = np.prod(last - first)
    enforce("PIXELS", count, f"{path} has {count:,.0f} pixels in the town", "Make it coarser")
    return np.array([first, last], int).tolist()


def _values(path: Path, file: Any, band: int | None, window: object) -> Floats:
    if (band or 1) > file.count or (band is None and file.count > 1):
        raise InputError(f"{path} has {file.count} band(s). Name one of them in `band`.")
    index = (band or 1) - 1
    stored = file.read(index + 1, window=window, masked=True).astype(float).filled(np.nan)
    values = stored * file.scales[index] + file.offsets[index]
    return np.where(np.isfinite(values), values, np.nan)
