"""A scenario's boundary conditions, as the solver takes them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays import Floats, Nodal
from ..models.shelter import SHELTERED, shares
from ..scenario.document import Keys
from ..scenario.spatial import Spatial
from ..solver.form import Condition
from ..solver.space import Space
from .schedule import Schedule

type Timed = Callable[[float], Nodal]


def conditions_of(schedule: Schedule) -> list[Condition]:
    """Where shelter splits a field, each part has its share of the `value`."""
    conditions = []
    for keys, name, stated in schedule.scenario.conditions():
        edges = schedule.town.outline[stated.part]
        value = _timed(schedule, (*keys, "value"), stated.value or 0.0)
        loss = None if stated.loss is None else _timed(schedule, (*keys, "loss"), stated.loss)
        for field, share in _parts(schedule, name).items():
            conditions.append(Condition(field, edges, partial(_times, share, value), loss))
    return conditions


def _timed(schedule: Schedule, keys: Keys, given: float | Spatial) -> Timed:
    if not isinstance(given, Spatial):
        return lambda _: given
    sampler = schedule.sampler(keys, given)
    return lambda t: sampler(t)[schedule.nodes]


def _parts(schedule: Schedule, name: str) -> dict[str, Nodal]:
    whole = schedule.scenario.equations.without_shelter
    if not whole:
        return {name: 1.0}
    return shares(whole, name, schedule.coefficients(*schedule.times[:2])[SHELTERED])


def _times(share: Nodal, value: Timed, t: float) -> Nodal:
    return share * value(t)


def impose(
    conditions: list[Condition], space: Space, fields: tuple[str, ...], state: Floats
) -> None:
    """Give day 0 its Dirichlet values. A jump to them in the first step would ring for long."""
    for field, edges, value, loss in conditions:
        if not loss:
            nodes = space.nodes_on(edges)
            nodes = nodes[nodes < space.owned]
            given = value(0.0)
            state[nodes, fields.index(field)] = np.broadcast_to(given, space.nodes.shape)[nodes]
