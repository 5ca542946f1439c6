"""Gmsh's .msh files, with physical groups as regions."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError, listed
from ..gis.boundary import WHOLE
from ..gis.projection import Origin
from ..limits import enforce
from ..text import decode, read_bytes
from .session import TRIANGLE, gmsh_session, used_nodes
from .triangulation import Triangulation, anticlockwise

VERSION = 1
WIDEST_KM = 2000  # A wider mesh is in another unit.
FARTHEST_KM = 40_000  # Round the Earth: a larger coordinate is in metres.
AGAIN = "Save it again from Gmsh, in format 2.2 or 4.1."


@dataclass(frozen=True)
class _Header:
    """Our section of the file. It repeats the names, as Gmsh cuts long ones and quotes."""

    origin: Origin | None = None
    regions: tuple[str, ...] = ()


def write_msh(mesh: Triangulation, path: Path | str) -> None:
    """Write format 2.2, which every program reads, and a section of ours that Gmsh skips."""
    ours = {"version": VERSION, "origin": mesh.origin, "regions": mesh.regions}
    rows = np.column_stack([mesh.cell_region, mesh.cells]) + 1
    try:
        with Path(path).open("w", encoding="utf-8", newline="\n") as file:
            file.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n")
            file.write(f"$PhysicalNames\n{len(mesh.regions)}\n")
            file.writelines(f'2 {n} "{_plain(name)}"\n' for n, name in enumerate(mesh.regions, 1))
            file.write(f"$EndPhysicalNames\n$Nodes\n{len(mesh.points)}\n")
            file.writelines(f"{n} {x} {y} 0\n" for n, (x, y) in enumerate(mesh.points.tolist(), 1))
            file.write(f"$EndNodes\n$Elements\n{len(mesh.cells)}\n")
            file.writelines(
                f"{n} {TRIANGLE} 2 {tag} {tag} {a} {b} {c}\n"
                for n, (tag, a, b, c) in enumerate(map(np.ndarray.tolist, rows), 1)
            )
            file.write(f"$EndElements\n$Msirv\n{json.dumps(ours)}\n$EndMsirv\n")
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror}). Choose another.") from None


def _plain(name: str) -> str:
    """A name as Gmsh can hold it."""
    return re.sub(r'["\s]', " ", name).encode()[:120].decode(errors="ignore")


def read_msh(path: Path | str) -> Triangulation:
    """Read a plane mesh in km. Quadrangles are halved, and curved cells straightened."""
    path = Path(path)
    raw = _checked(path)
    header = _header(path, raw)
    # Gmsh runs a file of another name or content as a script, and merges an .opt beside it.
    with TemporaryDirectory() as scratch, gmsh_session() as gmsh:
        copy = Path(scratch, "mesh.msh")
        copy.write_bytes(raw)
        try:
            gmsh.merge(str(copy))
        except Exception as error:  # Gmsh raises nothing more specific.
            cause = str(error).replace(str(copy), path.name)
            raise InputError(f"{path} is damaged ({cause}). {AGAIN}") from None
        blocks = _blocks(gmsh, path, header)
        tags = np.vstack([cells for _, cells in blocks])
        points, cells = used_nodes(gmsh, tags)
        curves = _curves(gmsh, tags, cells)
    regions = tuple(dict.fromkeys(name for name, _ in blocks))
    region = np.concatenate([np.full(len(cells), regions.index(name)) for name, cells in blocks])
    enforce("CELLS", len(cells), f"{path} has {len(cells):,} cells", "Make a coarser mesh")
    flat = points[:, :2].copy()
    mesh = Triangulation(
        flat, anticlockwise(flat, cells), region, regions, header.origin, curves=curves
    )
    _check_shape(path, mesh, heights=points[:, 2])
    return mesh


def _checked(path: Path) -> bytes:
    """The file's content, once it is known to be a whole mesh."""
    raw = re.sub(
        rb"\A(\xef\xbb\xbf)?(\s*\$Comments\b.*?\$EndComments)+\s*",
        b"",
        read_bytes(path),
        count=1,
        flags=re.S,
    )
    if not re.match(rb"\$MeshFormat\s+\S+ 1 ", raw):  # It is text, which an editor may have saved.
        lines = decode(raw, path).strip().split("\n")
        raw = "".join(f"{line.strip()}\n" for line in lines).encode()
    if not re.match(rb"\$MeshFormat\r?\n *(2(\.\d)?|4(\.[01])?) [01] ", raw):
        raise InputError(
            f"{path} is not a Gmsh mesh in format 2.2 or 4.1. Make one with `msirv mesh` or Gmsh; "
            "a GIS file goes under `domain.boundary`."
        )
    if not re.search(rb"\$EndElements", raw):
        raise InputError(f"{path} has no elements, or is cut short. {AGAIN}")
    return raw


def _header(path: Path, raw: bytes) -> _Header:
    if not (found := re.search(rb"\n\$Msirv\s+(.*)", raw)):
        return _Header()
    try:
        ours = json.loads(found[1])
        if (version := ours["version"]) <= VERSION:
            if ours["origin"] is None:
                return _Header(None, tuple(ours["regions"]))
            lon, lat = map(float, ours["origin"])
            return _Header((lon, lat), tuple(ours["regions"]))
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: its $Msirv section is damaged. Make the mesh again.") from None
    raise InputError(
        f"{path} is in version {version} of msirv's format, and this one reads up to {VERSION}. "
        "Upgrade msirv-fenicsx, or make the mesh again."
    )


def _blocks(gmsh: Any, path: Path, header: _Header) -> list[tuple[str, Ints]]:
    """The triangles of each surface, as node tags, with the name of its region."""
    model = gmsh.model
    if len(model.mesh.getElementTypes(3)):
        raise InputError(f"{path} is a mesh of volumes. Mesh the plane only: `gmsh -2`.")
    full_names = {(tag, _plain(name)): name for tag, name in enumerate(header.regions, 1)}
    blocks = []
    for _, surface in model.getEntities(2):
        groups = model.getPhysicalGroupsForEntity(2, surface).tolist()
        names = [model.getPhysicalName(2, group) or str(group) for group in groups]
        if len(groups) > 1:
            raise InputError(
                f"{path}: surface {surface} is in several physical groups ({listed(names)}). "
                "Put it in one, its region."
            )
        kinds, _, tags = model.mesh.getElements(2, surface)
        for kind, nodes in zip(kinds, tags, strict=True):
            *_, count, _, corners = model.mesh.getElementProperties(kind)
            cells = nodes.reshape(-1, count)[:, :corners]
            if not groups and model.getPhysicalGroups(2):
                raise InputError(
                    f"{path}: surface {surface} is in no physical group. Put it in its region's."
                )
            name = full_names.get((groups[0], names[0]), names[0]) if groups else WHOLE
            blocks.append((groups, name, cells if corners == 3 else _halved(gmsh, cells)))
    if not blocks:
        raise InputError(
            f"{path} has no triangles. Mesh it in 2D and, if it has physical groups, "
            "give the surfaces one too."
        )
    return [(name, cells) for _, name, cells in sorted(blocks, key=lambda block: block[0])]


def _curves(gmsh: Any, tags: Ints, cells: Ints) -> dict[str, Ints]:
    """The edges of each physical curve. The cells are given by node tags, and by our numbers."""
    model = gmsh.model
    known, first = np.unique(tags, return_index=True)
    curves = {}
    for _, group in model.getPhysicalGroups(1):
        lines = [np.empty((0, 2), tags.dtype)]
        for curve in model.getEntitiesForPhysicalGroup(1, group):
            _, elements, nodes = model.mesh.getElements(1, curve)
            lines += [n.reshape(len(e), -1)[:, :2] for e, n in zip(elements, nodes, strict=True)]
        ends = np.vstack(lines)
        ends = ends[np.isin(ends, known).all(axis=1)]
        name = model.getPhysicalName(1, group) or str(group)
        curves[name] = cells.ravel()[first[np.searchsorted(known, ends)]]
    return curves


def _halved(gmsh: Any, quadrangles: Ints) -> Ints:
    """Two triangles for each quadrangle, cut along the diagonal that Delaunay would take."""
    points, rows = used_nodes(gmsh, quadrangles)
    before, here, after = (points[np.roll(rows, step, axis=1), :2] for step in (1, 0, -1))
    turns = np.angle(((after - here) @ [1, 1j]) * ((here - before) @ [1, -1j]))
    turns *= np.sign(turns.sum(axis=1, keepdims=True))
    # The diagonal joins the two corners with the larger angles, where the outline turns less.
    first = (turns @ [1, -1, 1, -1] <= 1e-9)[:, None]
    turned = np.where(first, quadrangles, np.roll(quadrangles, 1, axis=1))
    return turned[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)


def _check_units(path: Path, mesh: Triangulation, width: float) -> None:
    """Refuse another program's mesh if it seems not to be in km."""
    far = np.abs(mesh.points).max(axis=0)
    if width < 2 and far.max() > 10 * width and (far <= [180, 90]).all():
        raise InputError(
            f"{path} seems to be in degrees: it is {width:.2g} wide and far from (0, 0). "
            "Make it in km with `msirv mesh` or, if it is in km, move it next to (0, 0)."
        )
    if width > WIDEST_KM:
        raise InputError(
            f"{path} is {width:,.0f} wide, so it is not in km. "
            "If it is in metres, save it with Gmsh's Mesh.ScalingFactor = 0.001."
        )
    if far.max() > FARTHEST_KM:
        raise InputError(
            f"{path} seems to be in metres: it lies {far.max():,.0f} from (0, 0), and would hold "
            f"{mesh.areas.sum() / 1e6:,.3g} km². Save it with Gmsh's Mesh.ScalingFactor = 0.001."
        )


def _check_shape(path: Path, mesh: Triangulation, heights: Floats) -> None:
    """Refuse what would run, but give a wrong answer."""
    width = np.ptp(mesh.points, axis=0).max()
    if not np.ptp(heights) <= 1e-9 * width:
        raise InputError(f"{path} is not flat. Give every node finite x and y, and the same z.")
    if not mesh.origin:
        _check_units(path, mesh, width)
    flat = np.flatnonzero(mesh.areas <= 1e-20 * width**2)
    if len(flat):
        x, y = mesh.points[mesh.cells[flat[0], 0]]
        raise InputError(f"{path}: a cell at ({x:g}, {y:g}) has no area. Mesh it again.")
    sides = mesh.cells * len(mesh.points) + np.roll(mesh.cells, 1, axis=1)
    if (np.diff(np.sort(sides, axis=None)) == 0).any():
        raise InputError(f"{path} has cells that overlap. Put each in one physical group only.")
    if len(np.unique(mesh.points.round(9) @ [1, 1j])) < len(mesh.points):
        raise InputError(
            f"{path} has two nodes at one place, so its surfaces are not joined and nothing would "
            "cross between them. Join them in Gmsh with `Coherence Mesh;`."
        )
