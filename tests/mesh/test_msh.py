"""Our .msh files, and those that users make in Gmsh."""

from dataclasses import replace

import numpy as np
import pytest
from shapely import box

from msirv_fenicsx.errors import InputError
from msirv_fenicsx.gis.boundary import Boundary
from msirv_fenicsx.mesh.mesher import triangulate
from msirv_fenicsx.mesh.msh import read_msh, write_msh
from msirv_fenicsx.mesh.session import gmsh_session

NAMES = ('São "João" $EndNodes', "é" * 200)


@pytest.fixture
def ours(tmp_path):
    shapes = dict(zip(NAMES, [box(0, 0, 1, 1), box(1, 0, 3, 1)], strict=True))
    mesh, _ = triangulate(Boundary(shapes, (-43.7, -22.8)), 0.4)
    write_msh(mesh, tmp_path / "ours.msh")
    return mesh, tmp_path / "ours.msh"


def theirs(folder, groups=(("Sé", [1]), ("", [2])), joined=True, solid=False, **options):
    """Rectangles of 1 and 2 km², side by side, and a stray node."""
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ
        occ.addRectangle(0, 0, 0, 1, 1)
        occ.addRectangle(1, 0, 0, 2, 1)
        if joined:
            occ.removeAllDuplicates()
        if solid:
            occ.extrude([(2, 1)], 0, 0, 1)
        occ.addPoint(9, 9, 0)
        occ.synchronize()
        for name, surfaces in groups:
            gmsh.model.addPhysicalGroup(2, surfaces, name=name)
        for name, value in {"MeshSizeMax": 0.4, **options}.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(3)
        gmsh.write(str(folder / "theirs.msh"))
    return folder / "theirs.msh"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_round_trip(ours, encoding):
    mesh, path = ours
    path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    back = read_msh(path)
    assert (back.regions, back.origin) == (NAMES, mesh.origin)
    assert np.array_equal(back.points, mesh.points)
    assert sorted(zip(back.cell_region, back.cells.tolist(), strict=True)) == sorted(
        zip(mesh.cell_region, mesh.cells.tolist(), strict=True)
    )


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("options", [{}, {"Binary": 1}, {"RecombineAll": 1}, {"ElementOrder": 2}])
def test_meshes_from_gmsh(tmp_path, version, options):
    mesh = read_msh(theirs(tmp_path, MshFileVersion=version, **options))
    assert (mesh.regions, mesh.origin) == (("Sé", "2"), None)
    assert mesh.region_areas == pytest.approx([1, 2])


def test_no_groups_is_one_region_and_unused_nodes_go(tmp_path):
    mesh = read_msh(theirs(tmp_path, groups=()))
    assert mesh.regions == ("city",)
    assert mesh.points.max(axis=0).tolist() == [3, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solid": True, "groups": ()}, "volumes"),
        ({"joined": False}, "not joined"),
        ({"ScalingFactor": 1000}, "not in km"),
        ({"groups": [("a", [1])], "SaveAll": 1}, "no physical group"),
        ({"groups": [("a", [1]), ("b", [1, 2])]}, "several physical groups"),
        ({"groups": [("a", [1]), ("b", [1, 2])], "MshFileVersion": 2.2}, "physical group"),
    ],
)
def test_unusable_meshes(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read_msh(theirs(tmp_path, **options))


def test_a_mesh_in_degrees_is_refused(ours):
    mesh, path = ours
    write_msh(replace(mesh, points=mesh.points / 10 + mesh.origin, origin=None), path)
    with pytest.raises(InputError, match="degrees"):
        read_msh(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "Upgrade"),
        ('"origin"', "origin", "section is damaged"),
        ("$EndElements", "", "cut short"),
        ("\n1 2 2 1 1 ", "\n1 2 2 1 1 999", "damaged"),
    ],
)
def test_damaged_files(ours, old, new, message):
    _, path = ours
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(InputError, match=message):
        read_msh(path)


def test_nothing_is_run_as_a_script(ours, tmp_path):
    _, path = ours
    script = f'Printf("ran") > "{tmp_path}/ran";\n'
    path.with_suffix(".msh.opt").write_text(script)
    read_msh(path)
    path.write_text(script)
    with pytest.raises(InputError, match="not a Gmsh mesh"):
        read_msh(path)
    assert not (tmp_path / "ran").exists()
