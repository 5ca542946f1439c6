"""The projection, grown regions and discs."""

import numpy as np
import pytest
import shapely
from conftest import ROOT
from pyproj import Geod

from msirv_fenicsx.errors import InputError
from msirv_fenicsx.gis.boundary import Boundary, read_boundary
from msirv_fenicsx.gis.grow import grow_regions
from msirv_fenicsx.gis.projection import to_degrees, to_km
from msirv_fenicsx.mesh.mesher import triangulate
from msirv_fenicsx.mesh.places import disc_share

SEEDS = {
    "Region 1": ([(-43.637, -22.806), (-43.683, -22.766)], 45),
    "Region 2": ([(-43.713, -22.836), (-43.674, -22.861), (-43.705, -22.747)], 100),
}
SQUARE = Boundary({"city": shapely.box(0, 0, 10, 10)})


@pytest.fixture(scope="module")
def seropedica():
    return read_boundary(ROOT / "meshes/seropedica.geojson")


def test_the_projection_keeps_distance_and_bearing_and_can_be_undone():
    origin = (-43.7, -22.8)
    place = Geod(ellps="WGS84").fwd(*origin, 30, 20_000)[:2]
    assert to_km([place], origin)[0] == pytest.approx([10, 10 * 3**0.5], abs=1e-3)
    assert to_degrees(to_km([place], origin), origin)[0] == pytest.approx(place, abs=1e-7)


def test_the_bundled_outline(seropedica):
    assert seropedica.shapes["city"].area == pytest.approx(284, abs=0.5)
    assert seropedica.notes == ()


@pytest.mark.parametrize("size", [0.5, 2])
def test_the_regions_of_the_paper(shared, size):
    town = read_boundary(shared / "seropedica/boundary_current.geojson")
    grown = grow_regions(town, SEEDS, "Region 3")
    mesh, _ = triangulate(grown, size)
    assert mesh.regions == ("Region 1", "Region 2", "Region 3")
    assert mesh.region_areas == pytest.approx([45, 100, 120.02], rel=1e-3)
    for name, (near, _) in SEEDS.items():
        assert shapely.contains_xy(grown.shapes[name], to_km(near, town.origin)).all()


def test_a_lone_region_is_a_disc():
    disc = grow_regions(SQUARE, {"a": ([(5, 5)], 4 * np.pi)}, "b").shapes["a"]
    assert disc.bounds == pytest.approx((3, 3, 7, 7), abs=0.01)


@pytest.mark.parametrize(("rest", "large"), [("c", 80), (None, 99)])
def test_a_large_region_flows_round_a_small_one(rest, large):
    shapes = grow_regions(SQUARE, {"a": ([(5, 5)], large), "b": ([(5.2, 5)], 1)}, rest).shapes
    assert [shapes["a"].area, shapes["b"].area] == pytest.approx([large, 1], rel=1e-4)
    assert shapes["b"].contains(shapely.Point(5.2, 5))
    assert sum(shape.area for shape in shapes.values()) == pytest.approx(100)
    assert shapely.union_all(list(shapes.values())).area == pytest.approx(100)


def test_no_seeds_leave_everything_to_the_rest():
    assert grow_regions(SQUARE, {}, "all of it").shapes["all of it"].area == 100


@pytest.mark.parametrize(
    ("seeds", "rest", "message"),
    [
        ({"a": ([(-22.766, -43.683)], 5)}, "b", r"swapped: write \[-43.683, -22.766\]"),
        ({"a": ([(-43.2, -22.9)], 5)}, "b", "'a': the point .* is outside"),
        ({"a": ([(-43.683, -22.766)], 500)}, "b", "leaves nothing for 'b'"),
        ({"a": ([(-43.683, -22.766)], 0)}, "b", "above 0"),
        ({"a": ([], 5)}, "b", "no point"),
        (SEEDS, None, "add up to 145.00 km²"),
        ({**SEEDS, "c": SEEDS["Region 1"]}, "d", "the same point"),
    ],
)
def test_bad_seeds(seropedica, seeds, rest, message):
    with pytest.raises(InputError, match=message):
        grow_regions(seropedica, seeds, rest)


@pytest.mark.parametrize(
    ("centres", "radius", "area"),
    [
        ([(5, 5)], 2, 4 * np.pi),
        ([(3.3, 4.1)], 0.001, 1e-6 * np.pi),
        ([(0, 0)], 2, np.pi),
        ([(4, 5), (5, 5)], 1, 4 * np.pi / 3 + 3**0.5 / 2),
        ([(5, 5)], 50, 100),
        ([(20, 20)], 1, 0),
    ],
)
def test_disc_shares_add_up_to_the_area_on_land(centres, radius, area):
    mesh, _ = triangulate(SQUARE, 0.5)
    share = disc_share(mesh, np.array(centres), radius)
    assert share @ mesh.node_areas == pytest.approx(area, rel=1e-4)
    distance = np.linalg.norm(mesh.points[:, None] - centres, axis=2).min(axis=1)
    assert share[distance < radius - 0.5] == pytest.approx(1)
    assert (share[distance > radius + 0.5] == 0).all()
    assert 0 <= share.min() <= share.max() <= 1
