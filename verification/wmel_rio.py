"""Given the share of carriers that traps found, does the model's fall in cases agree with Rio's?

    python verification/wmel_rio.py DATA [SCRATCH]

The release area is fitted as one town, to its cases of October 2017 to September 2019. That sets
how much of its dengue was caught locally. Draws of the fit then run on the 500 m grid, with each
cell's transmission scaled by 1 − blocking × q, as it is in `wolbachia` at a measured share q.
The fall is estimated as the study did (Ribeiro dos Santos et al. 2022,
doi:10.1016/S1473-3099(22)00436-4): cells under release against the others, month by month.

Niterói and Yogyakarta are not in the data, so their designs are laid on the same grid and seasons.
It exits 1 if the range of `blocking` in scenario/methods.py is not that of the six estimates.
SCRATCH keeps the fit between calls.
"""

import csv
import gzip
import sys
import tempfile
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.interpolate import PchipInterpolator

from msirv_fenicsx import fit
from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.fitted.draws import Factors, stored_draws
from msirv_fenicsx.mesh.msh import write_msh
from msirv_fenicsx.mesh.triangulation import Triangulation
from msirv_fenicsx.models import MODELS
from msirv_fenicsx.place.patches import Patches
from msirv_fenicsx.place.problem import Problem, prepare
from msirv_fenicsx.scenario.methods import BLOCKING
from msirv_fenicsx.scenario.schema import MORTALITY
from msirv_fenicsx.simulation.epidemic import REPORTED
from msirv_fenicsx.simulation.resolution import roughly
from msirv_fenicsx.simulation.trials import sweep

START = date(2017, 10, 1)
MONTHS = 24
DAYS = 728
_FIRSTS = (np.datetime64(START, "M") + np.arange(MONTHS)).astype("datetime64[D]").tolist()
EDGES = [*((first - START).days for first in _FIRSTS), DAYS]
"""The days between the months."""
CELL_KM = 0.5
BLOCKINGS = np.array([0, 0.2, 0.4, 0.55, 0.7, 0.85, 0.999])
DRAWS = 10
MOVEMENTS = {"no commuting": None, "commuting": {"away": 0.3, "distance": 2}}


class Grid(NamedTuple):
    """The study's cells. Tables are by month and cell."""

    corners: Floats
    """Of each cell, in cells from the south-west."""
    people: Floats
    usual_cases: Floats
    """By cell, before 2017."""
    cases: Floats
    carriers: Floats
    """Their share of the catch: linear between the months with one, and NaN before the first."""


class Design(NamedTuple):
    """A trial: its share of carriers, NaN in its controls; and its fall, in its 95% interval."""

    carriers: Floats
    published: tuple[float, float, float]
    in_the_fit: bool = False
    """Whether the fitted cases already bear its effect."""


@dataclass(frozen=True, eq=False)
class Cells(Patches):
    """Patches that take no value from their neighbours, as q was measured in each."""

    @cached_property
    def census(self) -> sparse.csr_array:
        return self.residents


def read_grid(data: Path, kept: slice = slice(-MONTHS, None)) -> Grid:
    """From the rows of a cell and a month. Some months are `kept`."""
    with gzip.open(data / "trials/rio_wmel_grid.csv.gz", "rt") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: (row["month"], row["x"], row["y"]))
    months = sorted({row["month"] for row in rows})

    def table(column: str) -> Floats:
        return np.reshape([float(row[column] or 0) for row in rows], (len(months), -1))

    caught = table("aegypti_captured")
    carriers = np.full(caught.shape, np.nan)
    for cell, with_wmel in enumerate(table("wmel_aegypti_captured").T):
        if len(trapped := np.flatnonzero(caught[:, cell])):
            shares = with_wmel[trapped] / caught[trapped, cell]
            carriers[:, cell] = np.interp(range(len(months)), trapped, shares, left=np.nan)
    metres = np.column_stack([table("x")[0], table("y")[0]])
    cases = table("dengue_cases")
    return Grid(
        corners=np.round((metres - metres.min(axis=0)) / (1000 * CELL_KM)),
        people=table("Population")[0],
        usual_cases=cases[: months.index("2017-01-01")].sum(axis=0),
        cases=cases[kept],
        carriers=carriers[kept],
    )


def designs(grid: Grid) -> dict[str, Design]:
    """Niterói's zones had 40% to over 80% of carriers. Yogyakarta's 95% is an assumption."""
    east, north = grid.corners.T
    one_side = east > np.median(east)
    square_km = np.unique(np.c_[east // 2, north // 2], axis=0, return_inverse=True)[1]
    by_lot = np.random.default_rng(0).permutation(square_km.max() + 1)[square_km] % 2 == 1

    def steady(treated: Any, share: float) -> Floats:
        return np.tile(np.where(treated, share, np.nan), (MONTHS, 1))

    return {
        "Rio de Janeiro": Design(grid.carriers, (0.32, 0.38, 0.44), in_the_fit=True),
        "Niterói": Design(steady(one_side, 0.6), (0.54, 0.69, 0.79)),
        "Yogyakarta": Design(steady(by_lot, 0.95), (0.653, 0.771, 0.849)),
    }


def fall(cases: Floats, expected: Floats, treated: Any) -> float:
    """1 − the rate ratio of treated cells to others, by Mantel and Haenszel over the months."""
    expected = np.broadcast_to(expected, cases.shape)
    whole = expected.sum(axis=1)
    above = (cases * treated).sum(axis=1) * (expected * ~treated).sum(axis=1) / whole
    below = (cases * ~treated).sum(axis=1) * (expected * treated).sum(axis=1) / whole
    return float(1 - above.sum() / below.sum())


def fitted_area(grid: Grid, scratch: Path) -> Path:
    """The fit of the whole area. Months are spread over weeks; Seropédica's weather stands in."""
    if (fitted := scratch / "fit/fitted.yaml").exists():
        return fitted
    so_far = PchipInterpolator(EDGES, np.r_[0, grid.cases.sum(axis=1).cumsum()])
    weekly = np.diff(so_far(np.arange(0, DAYS + 1, 7)).round())
    lines = (f"{START + timedelta(weeks=k)},{count:.0f}" for k, count in enumerate(weekly))
    (scratch / "cases.csv").write_text("\n".join(["date,cases", *lines]))
    # The mosquitoes keep the default mortality, as they do in the trials of the other methods.
    free = {
        name: prior for name, prior in MODELS["host_vector"].fitted.items() if name != MORTALITY
    }
    area = {
        "time": {"start": START, "days": DAYS},
        "domain.mesh_size": 4,
        "regions": {"area": {"population": grid.people.sum()}},
        "mosquito_movement": "follow_people",
        "parameters": {},
        "initial": {},
        "output.figures": False,
        # Weeks cut from months are smoother than real ones.
        "fit": free | {"dispersion": [5, 30]},
    }
    fit("seropedica-climate", area, fitted.parent, cases=scratch / "cases.csv")
    return fitted


def on_the_grid(grid: Grid, fitted: Path, commuting: object) -> Problem:
    """The fitted scenario, with a region of two triangles for each cell."""
    squares = grid.corners[:, None] + [[0, 0], [1, 0], [1, 1], [0, 1]]
    points, nodes = np.unique(squares.reshape(-1, 2), axis=0, return_inverse=True)
    cells = nodes.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    names = tuple(f"cell {k}" for k in range(len(squares)))
    mesh = fitted.parent.parent / "grid.msh"
    write_msh(Triangulation(CELL_KM * points, cells, np.arange(len(cells)) // 2, names), mesh)
    regions = {name: {"population": n} for name, n in zip(names, grid.people, strict=True)}
    keys = {"domain": {"mesh": mesh}, "regions": regions, "commuting": commuting}
    return roughly(prepare(fitted, keys))


def model_falls(problem: Problem, grid: Grid, design: Design) -> Floats:
    """By draw, at each of BLOCKINGS."""
    town = problem.town
    cells = Cells.of(town, problem.scenario, by_region=True)
    transmission = 1 - BLOCKINGS[:, None, None] * np.nan_to_num(design.carriers)
    if design.in_the_fit:
        transmission /= np.average(transmission, axis=2, weights=grid.people, keepdims=True)
    factors = Factors(np.convolve(EDGES, [0.5, 0.5], "valid"), np.log(transmission))
    draws = stored_draws(problem.scenario, town)
    falls = []
    for row in range(DRAWS):
        runs = replace(draws[np.full(len(BLOCKINGS), row)], transmission=factors)
        cases = np.diff(sweep(problem, cells, runs, EDGES, [REPORTED]).counts[REPORTED], axis=1)
        # Each month weighs as it did in the study.
        cases *= grid.cases.sum(axis=1, keepdims=True) / cases.sum(axis=2, keepdims=True)
        falls.append([fall(run, cases[0], ~np.isnan(design.carriers)) for run in cases])
    return np.array(falls)


def main(data: Path, scratch: Path) -> int:
    """Print each trial's fall at each `blocking`, and the one that gives the published fall."""
    grid = read_grid(data)
    treated = ~np.isnan(grid.carriers)
    share = np.average(grid.carriers[treated], weights=grid.cases[treated])
    print(f"Rio: where cases fell under release, {share:.0%} of the mosquitoes were carriers")
    observed = fall(grid.cases, grid.usual_cases, treated)
    print(f"Rio: this estimator, on the real cases: {observed:.0%}")
    fitted = fitted_area(grid, scratch)
    print(f"the model's fall, as a median over {DRAWS} draws, at blocking {BLOCKINGS.round(2)}")
    estimates = []
    for movement, commuting in MOVEMENTS.items():
        problem = on_the_grid(grid, fitted, commuting)
        for name, design in designs(grid).items():
            falls = model_falls(problem, grid, design)
            at_default = falls[:, BLOCKINGS == 0.7]
            median = np.median(falls, axis=0)
            needed = np.interp(design.published, median, BLOCKINGS, right=np.inf)
            estimates.append(min(needed[1], 1))
            print(
                f"{movement}, {name}: {median.round(2)} (draws, at 0.7: "
                f"{at_default.min():.2f} to {at_default.max():.2f}); "
                f"the published {design.published} needs {needed.round(2)}",
                flush=True,
            )
    found = np.array([min(estimates), np.mean(estimates), max(estimates)])
    print(f"the least, mean and most of these estimates: {found.round(2)}; it has {BLOCKING}")
    return int(not np.allclose(found, [BLOCKING.low, BLOCKING.median, BLOCKING.high], 0, 0.1))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        status = main(Path(sys.argv[1]), Path(sys.argv[2] if sys.argv[2:] else temporary))
    raise SystemExit(status)
