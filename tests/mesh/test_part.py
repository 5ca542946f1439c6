"""A part gives the whole mesh's values at the nodes that it was cut around."""

import numpy as np
import pytest
from conftest import strip

from msirv_fenicsx.mesh.part import MeshPart
from msirv_fenicsx.place.town import Town


@pytest.mark.parametrize("count", [0, 1, 40])
def test_nodal_values_are_those_of_the_whole(count):
    mesh = strip(24)
    whole = Town(mesh, np.array([9000.0, 200]), ())
    nodes = np.random.default_rng(count).choice(len(mesh.points), count, replace=False)
    part = MeshPart.around(nodes, mesh)
    town = whole.on(part)
    local = np.searchsorted(part.node_numbers, nodes)

    assert len(part.cells) <= 6 * count
    touching = mesh.cells[np.isin(mesh.cells, nodes).any(axis=1)]
    assert np.array_equal(part.points[part.cells], mesh.points[touching])
    assert np.array_equal(town.areas[local], whole.areas[nodes])
    assert np.array_equal(town.density[local], whole.density[nodes])
    assert np.array_equal(town.census[local].toarray(), whole.census[nodes].toarray())
    disc = [(1.9, 0.4)], 0.9
    assert np.allclose(town.around(*disc)[local], whole.around(*disc)[nodes], 0, 1e-12)
