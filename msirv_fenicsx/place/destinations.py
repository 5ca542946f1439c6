"""Where each region's residents go on their trips: the matrix P, whose rows sum to 1."""

import numpy as np

from ..arrays import Floats
from ..data.places.trips import read_trips
from ..errors import listed
from ..language import tr
from ..mesh.triangulation import Triangulation
from ..scenario.commuting import Commuting


def destinations(
    commuting: Commuting, mesh: Triangulation, people: Floats
) -> tuple[Floats, list[str]]:
    """P by origin and destination, and notes. A region with no residents takes no visitors."""
    notes: list[str] = []
    if commuting.table:
        trips, of_table = read_trips(commuting.table, mesh.regions)
        notes += of_table
    else:
        assert commuting.distance
        trips = by_distance(mesh, people, commuting.distance)

    names = np.array(mesh.regions)
    inhabited = people > 0
    if (unvisited := trips.any(axis=0) & ~inhabited).any():
        text = tr(
            "Trips to regions with no residents are left out: {names}.",
            names=listed(names[unvisited].tolist()),
        )
        notes.append(text)
    trips = trips * inhabited
    stay = ~trips.any(axis=1)
    if (stay & inhabited).any():
        text = tr(
            "No trips start in these regions, so their residents keep within them: {names}.",
            names=listed(names[stay & inhabited].tolist()),
        )
        notes.append(text)
    trips = trips + np.diag(stay)
    return trips / trips.sum(axis=1, keepdims=True), notes


def by_distance(mesh: Triangulation, people: Floats, distance: float) -> Floats:
    """Trips between the regions, up to a factor for each origin: N_j exp(−d_ij / distance)."""
    return people * np.exp(-_distances(mesh) / distance)


def _distances(mesh: Triangulation) -> Floats:
    """Between the regions' centroids, which are their centres of population."""
    moments = mesh.points[mesh.cells].mean(axis=1) * mesh.areas[:, None]
    centres = np.zeros((len(mesh.regions), 2))
    np.add.at(centres, mesh.cell_region, moments)
    centres /= mesh.region_areas[:, None]
    return np.linalg.norm(centres[:, None] - centres, axis=2)
