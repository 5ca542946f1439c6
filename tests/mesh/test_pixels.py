"""Pixels over each node's land, against polygons that Shapely cuts."""

import numpy as np
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from msirv_fenicsx.mesh.pixels import over_thirds
from msirv_fenicsx.mesh.triangulation import thirds_of


@given(seed=st.integers(0, 10_000), size=st.sampled_from([0.2, 2, 12]), on_lines=st.booleans())
def test_a_third_has_its_share_of_each_pixel(seed, size, on_lines):
    generator = np.random.default_rng(seed)
    values = generator.poisson(1.0, (5, 7)).astype(float)
    points = generator.uniform(0, 5, 2) + size * generator.uniform(-1, 1, (3, 2))
    if on_lines:
        points = points[0].round() + np.array([[0, 0], [0, 2], [3, 0]])
    row, column = np.indices(values.shape).reshape(2, -1)
    pixels = shapely.box(column, row, column + 1, row + 1)
    thirds = shapely.polygons(thirds_of(points[None])[0])
    expected = shapely.area(shapely.intersection(thirds[:, None], pixels)) @ values.ravel()
    assert over_thirds(values, points, np.array([[0, 1, 2]]))[0] == approx(expected, abs=1e-10)
