"""Gmsh's .msh files, with physical groups as regions."""

import json
import re
from pathlib import Path

import numpy as np

from .session import TRIANGLE, gmsh_session, used_nodes
from .triangulation import Triangulation

VERSION = 1


def write_msh(mesh: Triangulation, path: Path) -> None:
    """Write format 2.2, which every program reads, and a section of ours that Gmsh skips."""
    ours = {"version": VERSION, "origin": mesh.origin, "regions": mesh.regions}
    with Path(path).open("w", encoding="utf-8", newline="\n") as file:
        file.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n")
        file.write(f"$PhysicalNames\n{len(mesh.regions)}\n")
        file.writelines(f'2 {tag} "{name}"\n' for tag, name in enumerate(mesh.regions, 1))
        file.write(f"$EndPhysicalNames\n$Nodes\n{len(mesh.points)}\n")
        file.writelines(f"{n} {x} {y} 0\n" for n, (x, y) in enumerate(mesh.points.tolist(), 1))
        file.write(f"$EndNodes\n$Elements\n{len(mesh.cells)}\n")
        rows = np.column_stack([mesh.cell_region, mesh.cells]) + 1
        file.writelines(
            f"{n} {TRIANGLE} 2 {tag} {tag} {a} {b} {c}\n"
            for n, (tag, a, b, c) in enumerate(map(np.ndarray.tolist, rows), 1)
        )
        file.write(f"$EndElements\n$Msirv\n{json.dumps(ours)}\n$EndMsirv\n")


def read_msh(path: Path) -> Triangulation:
    """Read a mesh in km."""
    found = re.search(rb"\$Msirv\s+(.*)", Path(path).read_bytes())
    origin = json.loads(found[1])["origin"] if found else None
    with gmsh_session() as gmsh:
        gmsh.merge(str(path))
        model = gmsh.model
        names, blocks = [], []
        for _, tag in model.getEntities(2):
            groups = model.getPhysicalGroupsForEntity(2, tag)
            names.append(model.getPhysicalName(2, groups[0]) if len(groups) else "city")
            blocks.append(model.mesh.getElementsByType(TRIANGLE, tag)[1].reshape(-1, 3))
        points, cells = used_nodes(gmsh, np.vstack(blocks))
    regions = tuple(dict.fromkeys(names))
    region = np.repeat([regions.index(name) for name in names], [len(b) for b in blocks])
    return Triangulation(points[:, :2].copy(), cells, region, regions, origin and tuple(origin))
