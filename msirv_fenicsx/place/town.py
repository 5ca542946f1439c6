"""A scenario's land and people: regions checked first, then meshed, once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse

from ..arrays import Floats, Ints
from ..data.places.population import read_population
from ..errors import InputError, listed, suggest
from ..gis.boundary import WHOLE, Boundary, read_boundary
from ..gis.grow import grow_regions
from ..gis.projection import to_km
from ..gis.raster import Grid
from ..language import tr
from ..mesh.mesher import triangulate
from ..mesh.msh import read_msh
from ..mesh.outline import WHOLE_OUTLINE, outline_parts
from ..mesh.places import disc_share
from ..mesh.triangulation import Triangulation
from ..scenario.document import Keys
from ..scenario.mesh_size import GradedSize
from ..scenario.schema import Scenario
from ..scenario.spatial import Raster
from ..scenario.values import DEFAULT, is_by_region
from ..scenario.visited import Visited
from ..text import fold
from .destinations import destinations
from .mesh_sizes import mesh_sizes
from .rasters import PopulationGrid, read_values

CITY = "all"
"""The name of the whole city in results."""
LARGEST = 200_000  # km²: more than any municipality.


@dataclass(frozen=True, eq=False)
class Town:
    """A mesh, or one rank's `Part` of it, and the people of each of its regions."""

    mesh: Triangulation
    people: Floats
    notes: tuple[str, ...]
    destinations: Floats | None = field(default=None, kw_only=True)
    """Under commuting, the share of each region's trips that go to each region."""
    population_grid: PopulationGrid | None = field(default=None, kw_only=True)
    """Where each region's people live. With none they are spread evenly."""
    grids: Mapping[object, Grid] = field(default_factory=dict, kw_only=True)
    """The scenario's other rasters, by their `source`."""
    outline: Mapping[str | None, Ints] = field(default_factory=dict, kw_only=True)
    """The edges of each `part` that a boundary condition names."""

    def on(self, mesh: Triangulation) -> "Town":
        """The same town, with nodal values for a part of its mesh."""
        return self if mesh is self.mesh else replace(self, mesh=mesh)

    def index(self, region: str) -> int:
        """A region's position, whatever the case and accents of its name."""
        return self._folded.index(fold(region))

    @cached_property
    def _folded(self) -> list[str]:
        return [fold(name) for name in self.mesh.regions]

    @property
    def areas(self) -> Floats:
        """The land that each node stands for in an integral."""
        return self.mesh.weights

    @cached_property
    def borders(self) -> Floats:
        """The km that each region shares with each other."""
        pairs, lengths, _ = self.mesh.contacts(self.mesh.cell_region)
        shared = sparse.coo_array((lengths, pairs.T), (len(self.people),) * 2).toarray()
        return shared + shared.T

    @cached_property
    def land(self) -> sparse.csr_array:
        """The share of each node's land that lies in each region."""
        mesh = self.mesh
        nodes = mesh.cells.ravel()
        regions = np.repeat(mesh.cell_region, 3)
        shares = np.repeat(mesh.areas / 3, 3) / mesh.node_areas[nodes]
        return sparse.csr_array((shares, (nodes, regions)), (len(mesh.points), len(self.people)))

    @cached_property
    def density(self) -> Floats:
        """Residents per km² at the nodes. Their integral over a region is its people."""
        if self.population_grid:
            return self._from_grid.sum(axis=1)
        return self.land @ (self.people / self.mesh.region_areas)

    @cached_property
    def _from_grid(self) -> sparse.csr_array:
        """Each region's residents per km², by node and region."""
        assert self.population_grid
        return sparse.csr_array(self.population_grid.shares(self.mesh, self.land) * self.people)

    @cached_property
    def census(self) -> sparse.csr_array:
        """Whose values hold at each node: on a mesh, those of its `residents`."""
        return self.residents

    @cached_property
    def residents(self) -> sparse.csr_array:
        """The share of each node's residents in each region; where it has none, of its land."""
        if self.population_grid:
            empty = (self.density == 0)[:, None]
            shares = self._from_grid / np.where(empty, 1, self.density[:, None])
            return sparse.csr_array(shares + self.land * empty)
        shares = self.land.copy()
        rows = self.land.tocoo().row
        local = (self.people / self.mesh.region_areas)[shares.indices]
        here = self.density[rows]
        shares.data *= np.divide(local, here, out=np.ones_like(here), where=here > 0)
        return shares

    def around(self, points: Sequence[tuple[float, float]], radius: float) -> Floats:
        """The share of each node's land within `radius` km of any of the points."""
        key = tuple(map(tuple, points)), radius
        if key not in self._discs:
            self._discs[key] = disc_share(self.mesh, self.in_km(points), radius)
        return self._discs[key]

    def in_km(self, points: Sequence[tuple[float, float]]) -> Floats:
        """A scenario's points on the mesh."""
        return to_km(points, self.mesh.origin) if self.mesh.origin else np.array(points)

    @cached_property
    def _discs(self) -> dict[object, Floats]:
        return {}


_last: dict[str, Any] = {}
"""The latest land and its mesh, with what they were made from."""


def build_town(scenario: Scenario) -> Town:
    """Read the land, check every name against it, and only then mesh it."""
    land = land_of(scenario)
    names = tuple(land.shapes) if isinstance(land, Boundary) else land.regions
    if names == (WHOLE,) and len(scenario.regions) == 1:
        names = tuple(scenario.regions.keys() - {DEFAULT}) or names
    _check_names(scenario, names)
    census, notes = _people(scenario, names, land.populations if isinstance(land, Boundary) else {})
    if isinstance(land, Triangulation):
        notes = [*notes, *_on_a_ready_mesh(scenario, land)]
    stated = np.array([census.get(name, (0.0, 0.0)) for name in names])
    mesh, mended = _meshed(scenario, land, names, stated)
    outline = _outline(scenario, mesh)
    if scenario.solver.degree == 2:
        mesh = mesh.quadratic()
    populations, densities = stated.T
    residents = populations + densities * mesh.region_areas
    town = Town(mesh, residents, (*mended, *notes), outline=outline)
    town = _with_grids(scenario, town)
    if raster := scenario.domain.population_raster:
        town = _with_population_grid(town, raster, unstated=~np.isin(names, [*census]))
    if scenario.equations.people and not town.people.sum() > 0:
        raise scenario.refuse(("regions",), "nobody lives here. Give a population above 0.")
    if scenario.commuting:
        density = town.density if town.population_grid else None
        shares, of_trips = destinations(scenario.commuting, mesh, town.people, density)
        town = replace(town, notes=(*town.notes, *of_trips), destinations=shares)
    return town


def _with_grids(scenario: Scenario, town: Town) -> Town:
    grids: dict[object, Grid] = {}
    notes = [*town.notes]
    for keys, given in scenario.spatial_values().items():
        if isinstance(given, Raster) and given.source not in grids:
            try:
                grids[given.source], of_raster = read_values(*given.source, town.mesh)
            except InputError as error:
                raise scenario.refuse(keys, str(error)) from None
            notes += of_raster
    return replace(town, notes=tuple(notes), grids=grids)


def _with_population_grid(town: Town, raster: Raster, unstated: NDArray[np.bool_]) -> Town:
    """A region whose people are `unstated` has those of the grid."""
    path, band = raster.source
    grid, notes = PopulationGrid.read(path, band, town.mesh)
    people = np.where(unstated, grid.counts, town.people)
    notes += grid.notes(path, town.mesh, people)
    if unstated.any():
        text = tr(
            "The people of {names} are those of {file}, read as a count in each pixel.",
            names=listed(np.array(town.mesh.regions)[unstated].tolist()),
            file=path.name,
        )
        notes.append(text)
    return replace(town, people=people, notes=(*town.notes, *notes), population_grid=grid)


def _outline(scenario: Scenario, mesh: Triangulation) -> dict[str | None, Ints]:
    parts = outline_parts(mesh) if scenario.boundary_conditions else {}
    by_name = {fold(name): edges for name, edges in parts.items()}
    named = {}
    for keys, _, condition in scenario.conditions():
        name = condition.part or WHOLE_OUTLINE
        if not len(by_name.get(fold(name), ())):
            mend = suggest(name, (other for other, edges in parts.items() if other and len(edges)))
            raise scenario.refuse((*keys, "part"), f"the outline has no part '{name}'. {mend}")
        named[condition.part] = by_name[fold(name)]
    return named


def land_of(scenario: Scenario) -> Boundary | Triangulation:
    """Read again only if the scenario's map, or any of that map's files, has changed."""
    domain = scenario.domain
    path = domain.boundary or domain.mesh
    beside = sorted(path.parent.iterdir()) if path else []
    files = [file for file in beside if path and file.stem == path.stem and file.is_file()]
    stamps = [(file.stat().st_mtime_ns, file.stat().st_size) for file in files]
    seeds = {name: (region.near, region.area) for name, region in scenario.regions.items()}
    key = domain, seeds, stamps, scenario.language
    if _last.get("key") != key:
        _last.clear()
        _last.update(land=read_msh(domain.mesh) if domain.mesh else _read(scenario), key=key)
    return _last["land"]


def _meshed(
    scenario: Scenario, land: Boundary | Triangulation, names: tuple[str, ...], census: Floats
) -> tuple[Triangulation, Sequence[str]]:
    """The latest land's mesh under the regions' names, and notes on what meshing mended."""
    size = mesh_sizes(scenario, land, names, census) if isinstance(land, Boundary) else 0.0
    if _last.get("size") != size:
        mesh, mended = triangulate(land, size) if isinstance(land, Boundary) else (land, ())
        _last.update(meshed=(replace(mesh, regions=names), mended), size=size)
    return _last["meshed"]


def _on_a_ready_mesh(scenario: Scenario, mesh: Triangulation) -> list[str]:
    unused = {"region_field", "select", "layer", "crs"} & scenario.domain.model_fields_set
    unused |= {"near" for region in scenario.regions.values() if region.near}
    notes = []
    if unused:
        text = tr(
            "A ready mesh brings its own regions, so these keys were not used: {keys}.",
            keys=listed(sorted(unused)),
        )
        notes.append(text)
    if not mesh.origin and (area := mesh.areas.sum()) > LARGEST:
        notes.append(tr("The mesh has {area:,.0f} km². Is it in metres, and not km?", area=area))
    return notes


def _boundary(scenario: Scenario) -> Boundary:
    domain = scenario.domain
    if domain.rectangle:
        return Boundary({WHOLE: shapely.box(0, 0, *domain.rectangle)})
    assert domain.boundary
    return read_boundary(
        domain.boundary,
        region_field=domain.region_field,
        population_field=None if domain.population_table else domain.population_field,
        select=domain.select,
        layer=domain.layer,
        crs=domain.crs,
    )


def _read(scenario: Scenario) -> Boundary:
    domain = scenario.domain
    boundary = _boundary(scenario)
    seeds = {n: (r.near, r.area) for n, r in scenario.regions.items() if r.near and r.area}
    rest = [name for name in scenario.regions if name not in seeds]
    if domain.region_field and seeds:
        raise scenario.refuse(
            ("regions", next(iter(seeds)), "near"),
            "regions come either from domain.region_field or from `near`. Remove one.",
        )
    if not domain.region_field and len(rest) > 1:
        raise scenario.refuse(
            ("regions", rest[1]),
            f"{listed(rest)} have no place, and only one region can be the rest. Give the others "
            "`near` and `area`, or name the boundary's field of names in domain.region_field.",
        )
    try:
        return grow_regions(boundary, seeds, rest[0] if rest else None) if seeds else boundary
    except InputError as error:
        raise scenario.refuse(("regions",), str(error)) from None


def _mentions(scenario: Scenario) -> Iterator[tuple[Keys, str]]:
    """Every place where the scenario names a region."""
    yield from ((("regions", name), name) for name in scenario.regions if name != DEFAULT)
    for section in "parameters", "initial":
        for key, value in getattr(scenario, section).items():
            if is_by_region(value):
                yield from (((section, key, name), name) for name in value if name != DEFAULT)
    if is_by_region(offset := scenario.weather.temperature_offset):
        yield from ((("weather", "temperature_offset", k), k) for k in offset if k != DEFAULT)
    for fitted in filter(None, [scenario.fitted]):
        for key in "transmission", "exposure":
            names = *getattr(fitted, key), *getattr(fitted.draws, key)
            yield from ((("fitted", key, name), name) for name in names)
        for key in "split", "reported", "recent":
            yield from ((("fitted", key, name), name) for name in getattr(fitted, key) or ())
    for keys, measure in scenario.measures():
        yield from (((*keys, "regions"), name) for name in measure.regions or ())
        yield from (((*keys, "coverage"), name) for name in measure.coverage or ())
        if isinstance(measure, Visited) and measure.crews:
            for key, named in measure.crews.named.items():
                yield from (((*keys, "crews", key), name) for name in named)
    if isinstance(size := scenario.domain.mesh_size, GradedSize):
        for k, place in enumerate(size.around):
            keys = "domain", "mesh_size", "around", k, "regions"
            yield from ((keys, name) for name in place.regions or ())


def _check_names(scenario: Scenario, names: Sequence[str]) -> None:
    known = {fold(name) for name in names}
    if CITY in names:
        raise scenario.refuse(("regions",), f"'{CITY}' is the whole city in results. Rename it.")
    for keys, name in _mentions(scenario):
        if fold(name) not in known:
            raise scenario.refuse(keys, f"there is no region '{name}'. {suggest(name, names)}")


def _people(
    scenario: Scenario, names: Sequence[str], in_file: Mapping[str, float]
) -> tuple[dict[str, tuple[float, float]], Sequence[str]]:
    """Each region's population and density, one of them 0. The scenario wins over files."""
    domain = scenario.domain
    notes: Sequence[str] = ()
    if table := domain.population_table:
        if list(names) == [WHOLE]:
            message = "the map has no regions to match. Name their field in domain.region_field."
            raise scenario.refuse(("domain", "population_table"), message)
        columns = {"name_column": domain.name_column, "column": domain.population_field}
        in_file, notes = read_population(table, names, **columns)
    stated = {fold(name): region for name, region in scenario.regions.items()}
    people = {name: (count, 0.0) for name, count in in_file.items()}
    for name in names:
        region = stated.get(fold(name)) or (None if name in people else stated.get(DEFAULT))
        if region and (region.population, region.density) != (None, None):
            people[name] = region.population or 0.0, region.density or 0.0
    missing = [name for name in names if name not in people]
    if missing and scenario.equations.people and not domain.population_raster:
        raise scenario.refuse(
            ("regions",),
            f"no population is given for {listed(missing)}. Add `population` or `density` under "
            "regions, where `default` stands for those not named; or set domain.population_table"
            + (" or domain.population_field." if domain.boundary else ".")
            + "".join(f" {note}" for note in notes),
        )
    return people, notes
