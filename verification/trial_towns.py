"""The four trials that counted cases, each on a mesh of its own clusters, for field_trials.py.

The layouts follow what is published of each trial. The towns' densities, the spacing of clusters
and Belo Horizonte's areas are assumptions, and so are the durations but for Mérida's. Seropédica's
weather stands in for each town's.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

import method_trials
import numpy as np

from msirv_fenicsx.arrays import Floats, Ints
from msirv_fenicsx.fitted.draws import Draws, Factors, best_draw
from msirv_fenicsx.measures.travellers import AWAY, TRIP_DISTANCE
from msirv_fenicsx.mesh.msh import write_msh
from msirv_fenicsx.mesh.triangulation import Triangulation
from msirv_fenicsx.place.patches import Patches
from msirv_fenicsx.place.problem import Problem, prepare
from msirv_fenicsx.scenario.commuting import Commuting
from msirv_fenicsx.scenario.interventions import of_its_kind
from msirv_fenicsx.simulation.epidemic import INFECTED
from msirv_fenicsx.simulation.trials import sweep, trial

START = date(2023, 11, 15)  # As Seropédica's season begins.
YEAR = 365
IMMUNE = 1 / 3
CAPACITIES = np.geomspace(1, 40, 14)
CARRIERS = 0.95
"""Their share of the mosquitoes in Yogyakarta's treated clusters."""
OUTSIDE, CONTROL, TREATED, BELT = range(4)
"""A region's part in a trial."""


class Circumstances(NamedTuple):
    """All that is not known of a trial."""

    sheltered: float
    away: float
    alpha_m: float
    fall: float
    """In the mosquitoes that the measure reaches, or in what they transmit."""
    attack_rate: float
    """The share of the controls who are infected in a year."""
    imported: float
    """The share of those infections that come from outside the town."""


class Layout(NamedTuple):
    """A town cut by lines in km, and a function from points to their regions' numbers and parts."""

    east: Floats
    north: Floats
    regions: Callable[[Floats, Floats], tuple[Ints, Ints]]


def _by_lot(count: int) -> Ints:
    """Half are treated."""
    return np.where(np.random.default_rng(0).permutation(count) % 2, TREATED, CONTROL)


def apart(side: float, pitch: float, fine: float) -> Layout:
    """Sixteen clusters of such a side, each in the middle of an untreated square."""
    near = np.arange(-side / 2 - 2 * fine, side / 2 + 2.5 * fine, fine)
    in_a_square = pitch / 2 + np.r_[-pitch / 2, near]
    lines = np.r_[np.add.outer(pitch * np.arange(4), in_a_square).ravel(), 4 * pitch]

    def regions(x: Floats, y: Floats) -> tuple[Ints, Ints]:
        square = (4 * (y // pitch) + x // pitch).astype(int)
        inside = np.maximum(abs(x % pitch - pitch / 2), abs(y % pitch - pitch / 2)) < side / 2
        return square + 16 * inside, np.where(inside, _by_lot(16)[square], OUTSIDE)

    return Layout(lines, lines, regions)


def side_by_side(fine: float) -> Layout:
    """Twenty-four clusters of 1 km²."""

    def regions(x: Floats, y: Floats) -> tuple[Ints, Ints]:
        cluster = (6 * (y // 1) + x // 1).astype(int)
        return cluster, _by_lot(24)[cluster]

    return Layout(np.arange(0, 6.01, fine), np.arange(0, 4.01, fine), regions)


def with_a_belt(fine: float) -> Layout:
    """An area of 3 km by 3, a belt of 1.5 km about it, and the rest of a city of 18 km by 18."""
    block = 1.5
    lines = np.unique(np.r_[np.arange(0, 18.1, block / 2), np.arange(6.75, 11.3, fine)].round(9))

    def regions(x: Floats, y: Floats) -> tuple[Ints, Ints]:
        from_the_middle = np.maximum(abs(x - 9), abs(y - 9))
        part = np.select([from_the_middle < block, from_the_middle < 2 * block], [TREATED, BELT])
        size = np.where(part == OUTSIDE, 2 * block, block)
        number = 12 * (y // size) + x // size + 144 * (part == OUTSIDE)
        return number.astype(int), np.where(part == OUTSIDE, CONTROL, part)

    return Layout(lines, lines, regions)


@cache
def _strengths(falls: method_trials.Falls, strongest: float) -> tuple[Floats, Floats]:
    strengths = strongest * np.linspace(0, 1, method_trials.CANDIDATES) ** 2
    return np.maximum.accumulate(falls(strengths)), strengths


def station_rate(fall: Any) -> Any:
    """The larvicide's `rate` that gives a fall in the adults."""
    return np.interp(fall, *_strengths(method_trials.under_stations, 5))


def clean_up(fall: float) -> dict[str, Any]:
    return {"kind": "container_removal", "share": fall}


def residual_spray(fall: float) -> dict[str, Any]:
    rate = np.interp(fall, *_strengths(method_trials.merida, 2))
    return {"method": "indoor_residual", "rate": float(rate), "every": YEAR}


def stations(fall: float) -> dict[str, Any]:
    return {"kind": "larvicide", "rate": float(station_rate(fall))}


@dataclass(frozen=True)
class Trial:
    """With no `measure`, the treated clusters' mosquitoes are carriers, which stay there."""

    name: str
    layout: Layout
    density: float
    """People for each km²."""
    years: int
    measure: Callable[[float], dict[str, Any]] | None
    scratch: Path

    @cached_property
    def _town(self) -> tuple[Problem, Ints]:
        """The untreated town, and each region's part."""
        east, north, regions = self.layout
        x, y = np.meshgrid(east, north)
        points = np.column_stack([x.ravel(), y.ravel()])
        index = np.arange(x.size).reshape(x.shape)
        corners = [index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]]
        cells = np.stack(corners, axis=-1)[..., [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        numbers, parts = regions(*points[cells].mean(axis=1).T)
        _, first_cells, cell_region = np.unique(numbers, return_index=True, return_inverse=True)
        names = tuple(f"region {k}" for k in range(len(first_cells)))
        path = self.scratch / f"{self.name} {len(points)}.msh"
        write_msh(Triangulation(points, cells, cell_region, names), path)
        keys = {
            "time": {"start": START, "days": YEAR * self.years, "step": 2},
            "domain": {"mesh": path},
            "regions": {"default": {"density": self.density}},
            "mosquito_movement": "follow_people",
            "commuting": {"away": 0.3, "distance": TRIP_DISTANCE},
            "initial": {},
            "solver.tolerance": 1e-4,
        }
        return prepare("seropedica-climate", keys), parts[first_cells]

    def ratios(self, given: Circumstances, commuting: bool = True) -> list[float]:
        """The treated clusters' rate of infection over the controls'; then any belt's.

        With no `commuting`, trips count as they do in a plan's draws.
        """
        problem, draw = self._under(given)
        capacity = self._capacity(problem, draw, given.attack_rate)
        values = {"capacity": np.array([capacity])}
        if not commuting:
            problem = problem.changed(commuting=None)
            values[AWAY] = np.array([given.away])
        draw = replace(draw, values=values)
        infections = trial(problem, draw).epidemic.column(INFECTED)[-1]
        parts = [part for part in (TREATED, BELT) if part in self._town[1]]
        return [self._rate(infections, part) / self._rate(infections, CONTROL) for part in parts]

    def _rate(self, infections: Floats, part: int) -> Any:
        """For each resident and year."""
        problem, parts = self._town
        return infections @ (parts == part) / (problem.town.people @ (parts == part)) / self.years

    def _under(self, given: Circumstances) -> tuple[Problem, Draws]:
        problem, parts = self._town
        draw = best_draw(problem.scenario, problem.town)
        measures = []
        if self.measure:
            treated = np.array(problem.town.mesh.regions)[parts == TREATED].tolist()
            measures = [of_its_kind(self.measure(given.fall) | {"regions": treated})]
        else:
            logs = np.log1p(-CARRIERS * given.fall * (parts == TREATED))
            draw = replace(draw, transmission=Factors(np.zeros(1), logs[None, None]))
        parameters = {
            "sheltered": given.sheltered,
            "alpha_m": given.alpha_m,
            "immunity": IMMUNE,
            "importation": given.imported * given.attack_rate / YEAR / (1 - IMMUNE),
        }
        commuting = Commuting(away=given.away, distance=TRIP_DISTANCE)
        problem = problem.changed(
            interventions=measures, parameters=parameters, commuting=commuting
        )
        return problem, draw

    def _capacity(self, problem: Problem, draw: Draws, attack_rate: float) -> float:
        """That which gives the controls their attack rate while the trial runs, on patches."""
        patches = Patches.of(problem.town, problem.scenario, by_region=True)
        draws = replace(draw[np.zeros(len(CAPACITIES), int)], values={"capacity": CAPACITIES})
        counts = sweep(problem, patches, draws, [0, problem.scenario.time.days], [INFECTED]).counts
        rates = self._rate(counts[INFECTED][:, -1], CONTROL)
        return float(np.exp(np.interp(np.log(attack_rate), np.log(rates), np.log(CAPACITIES))))


def trials(scratch: Path, finer: int = 1) -> list[Trial]:
    """`finer` divides the mesh's size about the clusters."""
    return [
        # 140 households of four or five people fill 350 m by 350.
        Trial("clean-up", apart(0.35, 1.4, 0.05 / finer), 5_000, 2, clean_up, scratch),
        # Five blocks by five, of 100 m each.
        Trial("Mérida", apart(0.5, 2, 0.0625 / finer), 5_000, 3, residual_spray, scratch),
        Trial("Belo Horizonte", with_a_belt(0.25 / finer), 7_000, 2, stations, scratch),
        Trial("Yogyakarta", side_by_side(0.125 / finer), 12_000, 2, None, scratch),
    ]
