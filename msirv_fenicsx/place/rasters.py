"""Rasters on a mesh: a value's mean over each node's land, and where a region's people live."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..arrays import Floats
from ..errors import InputError, listed
from ..gis.raster import Grid, read_raster
from ..language import tr
from ..mesh.pixels import over_thirds
from ..mesh.triangulation import Triangulation, triangle_areas

MOST_BEYOND = 0.02  # The share of the town that may lie past a raster's edge.
MOST_MISSING = 0.25  # And the share in which a value may be filled in.
UNSEEN = 5e-5  # A share that a note would print as 0.


def _sums(grid: Grid, mesh: Triangulation) -> tuple[Floats, Floats]:
    """By cell and corner, the sum of a grid's pixels; and by cell, the pixels in each third."""
    pixels = grid.pixels(mesh.points, mesh.origin)
    sums = over_thirds(np.nan_to_num(grid.values), pixels, mesh.cells)
    return sums, triangle_areas(pixels, mesh.cells)[:, None] / 3


def _share_of_town(grid: Grid, chosen: NDArray[np.bool_], mesh: Triangulation) -> float:
    """That which some of a grid's pixels cover."""
    pixels = grid.pixels(mesh.points, mesh.origin)
    within = (pixels >= 0).all() and (pixels <= chosen.shape[::-1]).all()
    if not chosen.any() or (within and chosen.all()):
        return float(chosen.any())
    sums, counts = _sums(replace(grid, values=chosen.astype(float)), mesh)
    return float(np.average((sums / counts).mean(axis=1), weights=mesh.areas))


def _read(path: Path, band: int | None, mesh: Triangulation) -> tuple[Grid, float]:
    """With the share of the town that it has no value for."""
    grid = read_raster(path, band, mesh.points, mesh.origin)
    covered = _share_of_town(grid, np.ones_like(grid.values, bool), mesh)
    if covered < 1 - MOST_BEYOND:
        mend = "Merge it with the tiles beside it, or take a larger one."
        raise InputError(f"{path} misses {1 - covered:.0%} of the town. {mend}")
    return grid, 1 - _share_of_town(grid, ~np.isnan(grid.values), mesh)


def read_values(path: Path, band: int | None, mesh: Triangulation) -> tuple[Grid, list[str]]:
    """A grid with a value all over the town, and a note if some were filled in."""
    grid, missing = _read(path, band, mesh)
    if missing > MOST_MISSING:
        mend = "Fill its missing pixels, as with gdal_fillnodata."
        raise InputError(f"{path} has no value for {missing:.0%} of the town. {mend}")
    text = tr(
        "{file} has no value for {share:.2%} of the town. The nearest pixels stand in.",
        file=path.name,
        share=missing,
    )
    return _widened(grid.filled(), mesh), [text] * (missing > UNSEEN)


def _widened(grid: Grid, mesh: Triangulation) -> Grid:
    """With its outermost pixels repeated, as far as the mesh goes."""
    pixels = grid.pixels(mesh.points, mesh.origin)
    before = np.ceil(-pixels.min(axis=0)).clip(0).astype(int)
    after = np.ceil(pixels.max(axis=0) - grid.values.shape[::-1]).clip(0).astype(int)
    values = np.pad(grid.values, np.column_stack([before, after])[::-1], mode="edge")
    return Grid(values, grid.to_pixels + np.column_stack([np.zeros((2, 2)), before]), grid.crs)


def node_means(grid: Grid, mesh: Triangulation) -> Floats:
    """The mean of a grid over each node's land."""
    sums, pixels = _sums(grid, mesh)
    means = np.bincount(mesh.cells.ravel(), (sums / pixels * mesh.areas[:, None] / 3).ravel())
    return (means / mesh.node_areas).clip(grid.values.min(), grid.values.max())  # Of round-off.


def _by_node_and_region(grid: Grid, mesh: Triangulation) -> sparse.csr_array:
    """A grid of counts, per km² of each node's land."""
    nodes = mesh.cells.ravel()
    densities = _sums(grid, mesh)[0].clip(0).ravel() / mesh.node_areas[nodes]
    shape = len(mesh.points), len(mesh.regions)
    return sparse.csr_array((densities, (nodes, mesh.cell_region.repeat(3))), shape)


@dataclass(frozen=True, eq=False)
class PopulationGrid:
    """People by pixel, and how many of them it has in each region."""

    grid: Grid
    counts: Floats

    @classmethod
    def read(
        cls, path: Path, band: int | None, mesh: Triangulation
    ) -> tuple["PopulationGrid", list[str]]:
        """With a note on its missing pixels. Such grids often leave out the land with no houses."""
        grid, missing = _read(path, band, mesh)
        if _share_of_town(grid, grid.values < 0, mesh) > 0:
            raise InputError(
                f"{path} has pixels of {np.nanmin(grid.values):g} people. If that marks a missing "
                "one, say so in the file, as with gdal_translate -a_nodata."
            )
        grid = replace(grid, values=grid.values.clip(0))
        counts = mesh.weights @ _by_node_and_region(grid, mesh)
        if not counts.any():
            raise InputError(f"{path} has nobody in the town. Check that it is this town's.")
        text = tr(
            "{file} has no value for {share:.2%} of the town. Nobody is taken to live there.",
            file=path.name,
            share=missing,
        )
        return cls(grid, counts), [text] * (missing > UNSEEN)

    def shares(self, mesh: Triangulation, land: sparse.csr_array) -> sparse.csr_array:
        """By node and region: the share of the region's people, per km².

        A region in which the grid has nobody is filled evenly.
        """
        empty = self.counts == 0
        as_the_grid = _by_node_and_region(self.grid, mesh) / np.where(empty, 1, self.counts)
        return sparse.csr_array(as_the_grid + land * (empty / mesh.region_areas))

    def notes(self, path: Path, mesh: Triangulation, people: Floats) -> list[str]:
        """Of the regions that are filled evenly."""
        names = np.array(mesh.regions)[(self.counts == 0) & (people > 0)].tolist()
        text = tr(
            "{file} has nobody in {names}, so the people there are spread evenly.",
            file=path.name,
            names=listed(names),
        )
        return [text] if names else []
