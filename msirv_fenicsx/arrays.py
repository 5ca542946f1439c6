"""The kinds of array that pass between folders."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Shapes = NDArray[np.object_]
"""Shapely geometries."""
Nodal = float | Floats
"""A value at each node, or one number for all."""
Ring = list[tuple[float, float]]
"""The corners of a polygon."""
