"""Longitude and latitude to km and back, in a projection that keeps areas."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

Origin = tuple[float, float]


@lru_cache
def _lambert(lon: float, lat: float) -> Any:
    from pyproj import Proj

    return Proj(proj="laea", lon_0=lon, lat_0=lat, ellps="WGS84", units="km")


def to_km(points: ArrayLike, origin: Origin) -> Floats:
    """Rows of (lon, lat) as km east and north of `origin`: Lambert azimuthal equal-area."""
    return np.column_stack(_lambert(*origin)(*np.reshape(points, (-1, 2)).T))


def to_degrees(points: ArrayLike, origin: Origin) -> Floats:
    """The inverse of `to_km`."""
    return np.column_stack(_lambert(*origin)(*np.reshape(points, (-1, 2)).T, inverse=True))
