"""Where each region's residents go on their trips: the matrix P, whose rows sum to 1."""

import numpy as np

from ..arrays import Floats
from ..data.places.trips import read_trips
from ..errors import listed
from ..language import tr
from ..mesh.triangulation import Triangulation
from ..scenario.commuting import Commuting

TRACE = 1e-9  # People per km²: it gives an empty region a centre.


def destinations(
    commuting: Commuting, mesh: Triangulation, people: Floats, density: Floats | None = None
) -> tuple[Floats, list[str]]:
    """P by origin and destination, and notes. A region with no residents takes no visitors.

    `density` is that at the nodes, if people are not spread evenly over each region.
    """
    notes: list[str] = []
    if commuting.table:
        trips, of_table = read_trips(commuting.table, mesh.regions)
        notes += of_table
    else:
        assert commuting.distance
        trips = by_distance(mesh, people, commuting.distance, density)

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


def by_distance(
    mesh: Triangulation, people: Floats, distance: float, density: Floats | None = None
) -> Floats:
    """Trips between the regions, up to a factor for each origin: N_j exp(−d_ij / distance)."""
    return people * np.exp(-_distances(mesh, density) / distance)


def _distances(mesh: Triangulation, density: Floats | None) -> Floats:
    """Between the regions' centres of population."""
    weights = mesh.areas
    if density is not None:
        weights = weights * (density[mesh.cells].mean(axis=1) + TRACE)
    moments = mesh.points[mesh.cells].mean(axis=1) * weights[:, None]
    centres = np.zeros((len(mesh.regions), 2))
    np.add.at(centres, mesh.cell_region, moments)
    centres /= np.bincount(mesh.cell_region, weights)[:, None]
    return np.linalg.norm(centres[:, None] - centres, axis=2)
