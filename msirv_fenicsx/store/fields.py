"""Fields through time: an XDMF index for ParaView, over plain NumPy files."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import prod
from pathlib import Path
from tokenize import TokenError
from xml.etree import ElementTree as xml

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..mesh.triangulation import Triangulation
from .folder import FORMAT, MALFORMED

INDEX = "fields.xdmf"
BUDGET = 200e6  # Bytes of fields that a run writes unless told otherwise.
FEWEST_DAYS = 8  # Saved, however large the mesh.
_MESH = "points", "cells", "regions"
_DOUBLE = 8  # Bytes.
_HEADER = 128  # Bytes before the data of a .npy file.
_INTEGERS = {"NumberType": "Int", "Precision": "4"}
_DOUBLES = {"NumberType": "Float", "Precision": "8"}


def saved_days(days: int, every: int | None, values: int) -> list[int]:
    """The days to save, if each takes `values` numbers."""
    affordable = max(BUDGET / (_DOUBLE * values), FEWEST_DAYS)
    every = every or int(np.ceil(days / affordable))
    return [*range(0, days, every), days]


def _name(day: int) -> str:
    return f"fields/day_{day:05}.npy"


def write_day(folder: Path, day: int, values: Floats) -> None:
    """Save a day, given as a row a node; it is stored as a row a field."""
    (folder / "fields").mkdir(exist_ok=True)
    np.save(folder / _name(day), np.ascontiguousarray(values.T))


def read_day(folder: Path, day: int) -> Floats:
    """A saved day, as a row a field."""
    return np.load(folder / _name(day))


def read_mesh(folder: Path) -> Triangulation:
    """That of the saved days, with its regions named by their numbers."""
    points, cells, regions = (np.load(folder / f"fields/{name}.npy") for name in _MESH)
    names = tuple(map(str, range(regions.max() + 1)))
    return Triangulation(points[:, :2], cells.astype(np.int64), regions.astype(np.int64), names)


def read_names(index: Path) -> list[str]:
    """Of the fields, in the order of a saved day's rows. The index must be whole."""
    first_day = xml.parse(index).find("Domain/Grid/Grid")
    assert first_day is not None
    return [each.attrib["Name"] for each in first_day.iterfind("Attribute[@Center='Node']")]


def check_days(folder: Path, days: Sequence[int], nodes: int, mend: str) -> None:
    """Refuse saved days that are missing or cut short."""
    for day in days:
        if _shape(folder / _name(day))[1:] != (nodes,):
            raise _damaged(folder / _name(day), mend)


def _shape(path: Path) -> tuple[int, ...]:
    """Of a stored array; empty if the file is not a whole one."""
    with suppress(FileNotFoundError, EOFError, SyntaxError, TokenError, *MALFORMED):
        return np.load(path, mmap_mode="r").shape
    return ()


def _damaged(path: Path, mend: str) -> InputError:
    return InputError(f"{path} is {'damaged' if path.exists() else 'missing'}. {mend}")


def read_index(index: Path, mend: str) -> dict[int, dict[Path, int]]:
    """For each saved day, the files that it points into, and how many numbers each must hold."""
    days: dict[int, dict[Path, int]] = {}
    try:
        for grid in xml.parse(index).iterfind("Domain/Grid/Grid"):
            (time,) = grid.iterfind("Time")
            sizes = days[int(time.attrib["Value"])] = {}
            for item in grid.iter("DataItem"):
                file = index.parent / (item.text or "")
                count = prod(map(int, item.attrib["Dimensions"].split()))
                sizes[file] = sizes.get(file, 0) + count
    except (xml.ParseError, *MALFORMED):
        raise _damaged(index, mend) from None
    if not days or not all(days.values()):
        raise _damaged(index, mend)
    return days


def check_sizes(sizes: Mapping[Path, int], mend: str) -> None:
    """Refuse files that do not hold what the index says, since its readers do not look."""
    for path, size in sizes.items():
        if prod(_shape(path)) != size:
            raise _damaged(path, mend)


def write_index(
    folder: Path, mesh: Triangulation, names: Sequence[str], days: Sequence[int]
) -> None:
    """Save the mesh, and the index that ties it to the saved days."""
    nodes = len(mesh.points)
    cells = len(mesh.cells)
    np.save(folder / "fields/points.npy", np.column_stack([mesh.points, np.zeros(nodes)]))
    np.save(folder / "fields/cells.npy", np.ascontiguousarray(mesh.cells, dtype=np.int32))
    np.save(folder / "fields/regions.npy", mesh.cell_region.astype(np.int32))

    root = xml.Element("Xdmf", Version="2.0")
    domain = xml.SubElement(root, "Domain")
    xml.SubElement(domain, "Information", Name="format", Value=str(FORMAT))
    series = xml.SubElement(domain, "Grid", GridType="Collection", CollectionType="Temporal")
    triangles = {"TopologyType": "Triangle", "NumberOfElements": str(cells)}
    for day in days:
        grid = xml.SubElement(series, "Grid", Name=f"day {day}", GridType="Uniform")
        xml.SubElement(grid, "Time", Value=str(day))
        topology = xml.SubElement(grid, "Topology", triangles)
        _point_at(topology, "fields/cells.npy", f"{cells} 3", _INTEGERS)
        geometry = xml.SubElement(grid, "Geometry", GeometryType="XYZ")
        _point_at(geometry, "fields/points.npy", f"{nodes} 3", _DOUBLES)
        regions = xml.SubElement(grid, "Attribute", Name="region", Center="Cell")
        _point_at(regions, "fields/regions.npy", str(cells), _INTEGERS)
        for row, name in enumerate(names):
            field = xml.SubElement(grid, "Attribute", Name=name, Center="Node")
            _point_at(field, _name(day), str(nodes), _DOUBLES, skip=_DOUBLE * nodes * row)
    xml.indent(root)
    xml.ElementTree(root).write(folder / INDEX, encoding="utf-8", xml_declaration=True)


def _point_at(
    element: xml.Element, file: str, shape: str, kind: Mapping[str, str], skip: int = 0
) -> None:
    """Say that an element's numbers lie `skip` bytes into the data of a .npy file."""
    layout = {**kind, "Seek": str(_HEADER + skip), "Format": "Binary", "Dimensions": shape}
    xml.SubElement(element, "DataItem", layout).text = file
