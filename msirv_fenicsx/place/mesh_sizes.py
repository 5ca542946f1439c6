"""Where a scenario's mesh is fine: at its places, and where its people are dense."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..arrays import Floats
from ..gis.boundary import Boundary
from ..gis.projection import to_km
from ..mesh.grading import Grading
from ..scenario.mesh_size import GradedSize, Place
from ..scenario.schema import Scenario
from ..text import fold


def mesh_sizes(
    scenario: Scenario, land: Boundary, names: Sequence[str], census: Floats
) -> float | Grading:
    """What the mesher takes. `census` has a row for each region: its population and its density."""
    size = scenario.domain.mesh_size
    if not isinstance(size, GradedSize):
        return size
    shapes = [*land.shapes.values()]
    areas = shapely.area(shapes)
    populations, densities = census.T
    largest = _largest_sides(size, areas, populations / areas + densities)
    index = {fold(name): k for k, name in enumerate(names)}
    groups = [tuple(index[fold(name)] for name in place.regions or ()) for place in size.around]
    circles = _circles(scenario, size, land)
    return Grading(size.finest, tuple(largest.tolist()), size.margin, circles, tuple(groups))


def _circles(scenario: Scenario, size: GradedSize, land: Boundary) -> shapely.Geometry:
    """The rims of the discs. An outbreak or a measure off the map is refused under its own key."""
    extent = shapely.box(*shapely.total_bounds([*land.shapes.values()]))
    rims = []
    for k, place in enumerate(size.around):
        discs = _discs(place, land)
        on_the_map = [disc for disc in discs if disc.intersects(extent)]
        if size.states_places and len(on_the_map) < len(discs):
            order = "[longitude, latitude]" if land.origin else "[x, y] in km"
            keys = "domain", "mesh_size", "around", k, "near"
            raise scenario.refuse(keys, f"a point is off the map. Write {order}.")
        if on_the_map:
            rims.append(shapely.union_all(on_the_map).boundary.intersection(extent))
    return shapely.union_all(rims)


def _discs(place: Place, land: Boundary) -> list[shapely.Polygon]:
    """In km. That of a point which the projection cannot reach is empty."""
    if not (place.near and place.radius):
        return []
    centres = to_km(place.near, land.origin) if land.origin else np.array(place.near)
    return [
        shapely.Point(centre).buffer(place.radius)
        if np.isfinite(centre).all()
        else shapely.Polygon()
        for centre in centres
    ]


def _largest_sides(size: GradedSize, areas: Floats, densities: Floats) -> Floats:
    """By region: so that no triangle holds more people than the coarsest at the mean density."""
    mean = np.average(densities, weights=areas)
    crowding = np.maximum(densities / mean, 1) if mean else np.ones_like(densities)
    return np.maximum(size.coarsest / np.sqrt(crowding), size.finest)
