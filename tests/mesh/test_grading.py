"""A graded mesh: sound, fine where it should be, and the same for every job."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
from shapely import Point, box
from test_mesher import assert_sound

from msirv_fenicsx import run, target
from msirv_fenicsx.errors import InputError
from msirv_fenicsx.gis.boundary import Boundary
from msirv_fenicsx.mesh.grading import Grading
from msirv_fenicsx.mesh.mesher import triangulate
from msirv_fenicsx.place.problem import prepare

FOUR_REGIONS = Path(__file__).parents[1] / "inference/inputs/four.yaml"
STRIPS = Boundary({"west": box(0, 0, 4, 4), "middle": box(4, 0, 12, 4), "east": box(12, 0, 20, 4)})
GRADED = {"domain.mesh_size": {"finest": 0.1, "coarsest": 1}}
FIELD = {
    "model": "host_vector",
    "time": {"start": "2024-01-01", "days": 10},
    "domain": {"rectangle": [16, 8]},
    "regions": {"town": {"population": 5000}},
    "weather": {"temperature": 28},
    "outbreaks": [{"near": [3, 4], "people": 5, "radius": 0.3}],
    "plans": {"fog": [{"kind": "spraying", "kill": 0.5, "near": [13, 4], "radius": 0.3}]},
}


def side_in(mesh, shape):
    """The mean length of the edges whose middles lie in a shape."""
    ends = mesh.points[mesh.edges()[0]]
    inside = shapely.contains_xy(shape, ends.mean(axis=1))
    return np.linalg.norm(ends[inside, 0] - ends[inside, 1], axis=1).mean()


def west_graded(finest):
    return Grading(finest, (1.0,) * 3, 1.0, shapely.LineString(), groups=((0,),))


def test_it_is_delaunay_and_finest_at_borders_and_about_a_place():
    mesh, notes = triangulate(STRIPS, west_graded(0.1))
    assert_sound(mesh)
    assert not notes
    assert mesh.region_areas == pytest.approx([16, 32, 32], rel=1e-12)
    assert side_in(mesh, box(3, 0, 3.2, 4)) == pytest.approx(0.1, rel=0.15)
    assert side_in(mesh, box(4.8, 0, 5, 4)) == pytest.approx(0.1, rel=0.15)
    assert side_in(mesh, box(11.99, 0, 12.01, 4)) == pytest.approx(0.1, rel=0.15)
    assert side_in(mesh, box(12.8, 0, 13.2, 4)) == pytest.approx(0.1 + 0.4 * 1, rel=0.25)
    assert side_in(mesh, box(15, 0, 20, 4)) == pytest.approx(1, rel=0.15)


def test_the_limit_on_cells_holds_before_meshing(monkeypatch):
    cells = len(triangulate(STRIPS, west_graded(0.1))[0].cells)
    monkeypatch.setattr("msirv_fenicsx.mesh.mesher.gmsh_session", None)
    with pytest.raises(InputError, match="MSIRV_MAX_CELLS"):
        triangulate(STRIPS, west_graded(1e-6))
    monkeypatch.setenv("MSIRV_MAX_CELLS", str(0.75 * cells))
    with pytest.raises(InputError, match="MSIRV_MAX_CELLS"):
        triangulate(STRIPS, west_graded(0.1))


def test_outbreaks_and_every_plan_have_fine_cells_unless_places_are_stated():
    outbreak, plan, between = (Point(x, 4).buffer(0.7) for x in (3, 13, 8))
    mesh = prepare(FIELD, GRADED).town.mesh
    assert_sound(mesh)
    sides = [side_in(mesh, shape) for shape in (outbreak, plan, between)]
    assert sides == pytest.approx([0.1, 0.1, 1], rel=0.15)

    stated = {"domain.mesh_size.around": [{"near": [8, 4], "radius": 0.3}]}
    mesh = prepare(FIELD, GRADED | stated).town.mesh
    sides = [side_in(mesh, shape) for shape in (outbreak, plan, between)]
    assert sides == pytest.approx([1, 1, 0.1], rel=0.15)


def test_a_crowded_region_is_finer_and_keeps_its_people():
    """A ninth of the land has all the people, so its triangles have a ninth of the area."""
    centre = {"near": [6, 6], "area": 16}
    keys = {"domain.rectangle": [12, 12], "outbreaks": [], "plans": {}}
    keys["domain.mesh_size"] = {"finest": 0.2, "coarsest": 0.9}
    for people, side in ([900, 0], 0.3), ([100, 800], 0.9):
        regions = {"centre": centre | {"population": people[0]}, "rest": {"population": people[1]}}
        town = prepare(FIELD, keys | {"regions": regions}).town
        assert side_in(town.mesh, Point(6, 6).buffer(0.6)) == pytest.approx(side, rel=0.25)
        assert side_in(town.mesh, box(0, 0, 2, 12)) == pytest.approx(0.9, rel=0.15)
        assert town.density @ town.areas == pytest.approx(900)


def test_the_scenario_that_target_writes_keeps_the_mesh_without_the_plans(tmp_path):
    fog = {"kind": "spraying", "kill": 0.5, "near": [-44.98, -19.98], "radius": 0.5}
    keys = {"domain.mesh_size": {"finest": 1, "coarsest": 4}, "time.days": 40, "initial.I": 1}
    mesh = prepare(FOUR_REGIONS, keys | {"plans.fog": [fog]}).town.mesh
    assert len(mesh.cells) > len(prepare(FOUR_REGIONS, keys).town.mesh.cells)
    target(FOUR_REGIONS, keys | {"plans.fog": [fog]}, tmp_path, plan="clean-up", budget=30_000)
    scenario, town, _ = prepare(tmp_path / "target.yaml", ())
    assert not scenario.plans
    assert np.array_equal(town.mesh.points, mesh.points)


def test_two_ranks_give_the_totals_of_one(msirv, tmp_path):
    keys = "domain.mesh_size={finest: 0.3, coarsest: 3}", "time.days=10", "output.figures=no"
    words = "run", "seropedica-wave", *(f"--set={key}" for key in keys)
    msirv(*words, "--out=two", ranks=2)
    one = run("seropedica-wave", keys).summary
    two = json.loads((tmp_path / "two/summary.json").read_text())
    assert two["ranks"] == 2
    assert two["mesh"]["cells"] == one["mesh"]["cells"]
    assert two["infections"] == pytest.approx(one["infections"], rel=1e-6)


def test_the_warning_on_a_front_goes_by_the_finest_side():
    release = {"kind": "release", "per_person": 1, "near": [3, 4], "radius": 0.3}
    keys = {"model": "wolbachia", "time.days": 2, "interventions": [release], "plans": {}}
    for finest, warned in (0.08, False), (0.5, True):
        size = {"domain.mesh_size": {"finest": finest, "coarsest": 2}}
        notes = run(FIELD, keys | size).summary["notes"]
        assert any("carriers' front" in note for note in notes) == warned


@pytest.mark.parametrize(
    ("size", "message"),
    [
        ("{finest: 2, coarsest: 1}", r"mesh_size\.finest: this is above `coarsest`"),
        ("{finest: 1}", r"mesh_size\.coarsest: this is missing"),
        ("{finest: 1, coarse: 2}", r"mesh_size\.coarse: unknown key.*coarsest"),
        ("{finest: 0, coarsest: 2}", r"mesh_size\.finest: this should be greater than 0"),
        ("{finest: 0.00001, coarsest: 2}", "MSIRV_MAX_CELLS"),
        ("{finest: 1, coarsest: 2, around: [{regions: x}]}", r"around\.0\.regions: there is no"),
        ("{finest: 1, coarsest: 2, around: [{near: [1, 99], radius: 1}]}", "near: a point is off"),
        ("{finest: 1, coarsest: 2, around: [{near: [1, 2]}]}", "go together"),
        ("0", r"domain\.mesh_size: this should be greater than 0"),
    ],
)
def test_a_mistake_is_named(size, message):
    with pytest.raises(InputError, match=message):
        prepare("seropedica-wave", [f"domain.mesh_size={size}"])
