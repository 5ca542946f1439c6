"""How a model's invading mosquitoes fare: their share, its trend, and the mesh that they need."""

from collections.abc import Mapping
from math import floor, log10
from typing import Any

import numpy as np

from ..arrays import Floats
from ..data.notes import Kind, Note
from ..language import tr
from ..models.base import Model, Names
from ..scenario.interventions import Release
from ..scenario.mesh_size import GradedSize
from ..scenario.schema import Scenario
from .schedule import Schedule

WINDOW = 30  # The days that the trend is taken over, and that a release takes to settle.
STEADY = 5e-4  # A share that moves by less than this part of itself in that time.
EXTINCT = 1e-6  # A share that counts as none.
FIXATION = 0.99  # A share that counts as all.
CELLS = 2  # In a front's width, at the least.


def share_of(model: Model, columns: Mapping[str, Floats]) -> Floats:
    """The carriers' share of the adult mosquitoes, from columns of totals."""
    assert model.invasion
    carriers = np.sum([columns[name] for name in model.invasion.adults], axis=0)
    adults = np.sum([columns[name] for name in model.adults], axis=0)
    return carriers / np.maximum(adults, 1e-9)


def trend(scenario: Scenario, columns: Mapping[str, Floats]) -> str:
    """At the end: "none", "releasing", "complete", "gone", "growing", "shrinking" or "steady"."""
    time = scenario.time
    model = scenario.equations
    assert model.invasion
    share = share_of(model, columns)
    if not share.any():
        return "none"
    if not EXTINCT < share[-1] < FIXATION:
        return "complete" if share[-1] > EXTINCT else "gone"
    releases = (m for _, m in scenario.in_force() if isinstance(m, Release) and m.per_person)
    release_days = [day for release in releases for day in release.pulses(time.start, time.days)]
    if max(release_days, default=-np.inf) >= time.days - WINDOW:
        return "releasing"
    among_carriers = np.diff(columns[f"cumulative_{model.invasion.tally}"])[-WINDOW - 1 :]
    before = among_carriers[0]
    last = among_carriers[-1]
    if abs(last - before) <= STEADY * last:
        return "steady"
    return "growing" if last > before else "shrinking"


def carrier_figures(scenario: Scenario, columns: Mapping[str, Floats]) -> dict[str, Any]:
    """A region's share at the end, its trend, and the date on which it first took hold."""
    share = share_of(scenario.equations, columns)
    invasion = scenario.equations.invasion
    assert invasion
    days_held = np.flatnonzero(share > invasion.established)
    first = scenario.time.on(days_held[0]).isoformat() if days_held.size else None
    return {"share": float(share[-1]), "trend": trend(scenario, columns), "established": first}


def coarseness(schedule: Schedule) -> list[str]:
    """A warning, if the mesh is too coarse for the front."""
    invasion = schedule.scenario.equations.invasion
    size = schedule.scenario.domain.mesh_size
    side = size.finest if isinstance(size, GradedSize) else schedule.town.mesh.typical_side
    assert invasion
    usual = {
        name: np.median(values) for name, values in (schedule.tables | schedule.weather).items()
    }
    size_needed = float(invasion.front(Names(**usual))) / CELLS
    if not 0 < size_needed < side:
        return []
    leading_digit = 10.0 ** floor(log10(size_needed))
    text = tr(
        "The mesh is too coarse for the carriers' front, which is {width:,.0f} m wide. It can pin "
        "the front in place and give a false answer. Set domain.mesh_size to {size:g} or less.",
        width=round(1000 * CELLS * size_needed, -1),
        size=floor(size_needed / leading_digit) * leading_digit,
    )
    return [Note(text, Kind.COARSE_MESH)]
