"""The features of a GIS file: a geometry and a row of values each."""

import math
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..arrays import Shapes
from ..errors import InputError, listed, suggest
from ..runtime.process import undisturbed
from ..text import fold
from .formats import Copy, copies

TOWN = re.compile(r"((nm|nome|name|cd|cod|code)[_ ]?)?(mun|muni|munic\w*|cidade|city)")
KML_DISPLAY = {"tessellate", "extrude", "visibility"}  # Fields that GDAL adds to every KML.


@dataclass(frozen=True, eq=False)
class MapFeatures:
    """Geometries in the file's coordinates, with their fields and their numbers in the file."""

    path: Path
    geometries: Shapes
    fields: dict[str, list[Any]]
    numbers: list[int]
    crs: str | None
    """None if the file states none; empty if it states none in a format that implies degrees."""
    notes: tuple[str, ...]

    def samples(self) -> dict[str, list[str]]:
        """The first few distinct values of each field that has any."""
        distinct = {name: dict.fromkeys(map(as_text, row)) for name, row in self.fields.items()}
        found = {
            name: [text[:40] for text in texts if text][:3] for name, texts in distinct.items()
        }
        return {name: texts for name, texts in found.items() if texts}

    def column(self, field: str) -> list[Any]:
        """A field's values, by its name in any letter case."""
        for name in (field, *self.fields):
            if name in self.fields and fold(name) == fold(field):
                return self.fields[name]
        known = "".join(f"\n  {name}: {listed(texts)}" for name, texts in self.samples().items())
        mend = f"Choose from:{known}" if known else "It has no fields; a Shapefile needs its .dbf."
        raise InputError(f"{self.path} has no field '{field}'. {mend}")

    def take(self, rows: Iterable[int]) -> "MapFeatures":
        """Only these rows."""
        rows = list(rows)
        return replace(
            self,
            geometries=self.geometries[rows],
            fields={name: [values[row] for row in rows] for name, values in self.fields.items()},
            numbers=[self.numbers[row] for row in rows],
        )

    def select(self, wanted: dict[str, str] | str) -> "MapFeatures":
        """The features that have a value in a given field, or else in any one field."""
        if isinstance(wanted, str) and "=" in wanted:
            field, _, value = wanted.partition("=")
            wanted = {field.strip(): value} if fold(field) in map(fold, self.fields) else wanted
        if isinstance(wanted, dict):
            for field, value in wanted.items():
                self = self._having(value, {field: self.column(field)})
            return self
        return self._having(wanted, self.fields)

    def _having(self, value: str, fields: dict[str, list[Any]]) -> "MapFeatures":
        key = fold(as_text(value))
        texts = {name: [as_text(cell) for cell in cells] for name, cells in fields.items()}
        matches = {
            name: tuple(row for row, cell in enumerate(cells) if _same(fold(cell), key))
            for name, cells in texts.items()
        }
        hits = {name: rows for name, rows in matches.items() if rows}
        if not hits:
            known = dict.fromkeys(cell for cells in texts.values() for cell in cells if cell)
            mend = suggest(str(value), known) if known else "Leave `select` out."
            where = listed(fields) or "any field"
            raise InputError(f"{self.path}: no feature has '{value}' in {where}. {mend}")
        # A neighbourhood or a region may bear the name of a municipality, which is what is meant.
        hits = {name: rows for name, rows in hits.items() if TOWN.fullmatch(fold(name))} or hits
        if len(set(hits.values())) > 1:
            counts = listed(f"{name} ({len(rows)})" for name, rows in hits.items())
            first = next(iter(hits))
            raise InputError(
                f"{self.path}: '{value}' picks different features by the fields {counts}. Name "
                f"the field, as in `select: {{{first}: {value}}}` or --select '{first}={value}'."
            )
        return self.take(next(iter(hits.values())))


def as_text(value: Any) -> str:
    """A value as a person would write it: no `.0`, single spaces, nothing for a null."""
    if isinstance(value, float):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None else " ".join(str(value).split())


def _same(a: str, b: str) -> bool:
    """Whether two values are equal. IBGE's codes match with or without their check digit."""
    if not (a.isdecimal() and b.isdecimal()):
        return a == b
    return a[:6] == b[:6] if {len(a), len(b)} == {6, 7} else a.lstrip("0") == b.lstrip("0")


class _Layer(NamedTuple):
    file: Copy
    number: int
    name: str


def read_features(path: Path, layer: str | None = None) -> MapFeatures:
    """Read the named layer, or the only one with polygons, or all the folders of a KML."""
    with undisturbed():  # It sets variables for GDAL.
        from pyogrio.errors import DataLayerError, DataSourceError

    with TemporaryDirectory() as scratch, warnings.catch_warnings():
        # GDAL warns of what it skips or mends; the notes on the boundary say what that came to.
        warnings.simplefilter("ignore")
        files = copies(path, Path(scratch))
        try:
            read = {each: _read_layer(path, each) for each in _layers(path, files, layer)}
        except (DataLayerError, DataSourceError, UnicodeError) as error:
            cause = str(error).replace(scratch, "").split(";")[0]
            raise InputError(f"{path} is damaged ({cause}). Export it again.") from None

    areal = [each for each in read if (shapely.get_dimensions(read[each].geometries) == 2).any()]
    if not areal:
        raise InputError(
            f"{path} holds no polygons. A boundary is an area, not a line, a point or a link to "
            "another file: in QGIS, use 'Lines to polygons' and export the result."
        )
    file = areal[0].file
    if file.source.endswith(".kml") and all(each.file is file for each in areal):
        return _joined([features for each, features in read.items() if each.file is file])
    if len(areal) > 1:
        raise InputError(
            f"{path} has several layers of polygons: {listed(each.name for each in areal)}. "
            "Pick one with `domain.layer` or --layer."
        )
    return read[areal[0]]


def _layers(path: Path, files: list[Copy], wanted: str | None) -> list[_Layer]:
    """The layers that have geometries; if one is `wanted`, those of its name or in its file."""
    from pyogrio import list_layers

    layers = [
        _Layer(file, number, name if file.source.endswith((".kml", ".gpkg")) else file.name)
        for file in files
        for number, (name, geometry_type) in enumerate(list_layers(file.source))
        if geometry_type
    ]
    if wanted is None:
        return layers
    chosen = [each for each in layers if fold(wanted) in (fold(each.name), fold(each.file.name))]
    if not chosen:
        names = [each.name for each in layers]
        raise InputError(f"{path} has no layer '{wanted}'. {suggest(wanted, names)}")
    return chosen


def _read_layer(path: Path, layer: _Layer) -> MapFeatures:
    from pyogrio.raw import read

    file = layer.file
    meta, _, wkb, columns = read(
        file.source, layer=layer.number, force_2d=True, datetime_as_string=True
    )
    hidden = KML_DISPLAY if file.source.endswith(".kml") else ()
    named = zip(meta["fields"], columns, strict=True)
    return MapFeatures(
        path,
        shapely.from_wkb(wkb, on_invalid="fix"),
        {name: column.tolist() for name, column in named if name not in hidden},
        list(range(1, len(wkb) + 1)),
        meta["crs"] if file.crs is None else file.crs,
        file.notes,
    )


def _joined(folders: list[MapFeatures]) -> MapFeatures:
    """A KML's folders as one layer."""
    geometries = np.concatenate([folder.geometries for folder in folders])
    fields: dict[str, list[Any]] = {name: [] for folder in folders for name in folder.fields}
    for folder in folders:
        for name, values in fields.items():
            values += folder.fields.get(name, [None] * len(folder.numbers))
    numbers = list(range(1, len(geometries) + 1))
    return replace(folders[0], geometries=geometries, fields=fields, numbers=numbers)
