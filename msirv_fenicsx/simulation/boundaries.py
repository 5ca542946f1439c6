"""A scenario's boundary conditions, as the solver takes them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays import Floats, Nodal
from ..models.base import Model, Terms
from ..models.shelter import parts_of
from ..scenario.document import Keys
from ..scenario.spatial import Spatial
from ..solver.copies import mesh_of
from ..solver.form import Condition
from .schedule import Schedule

type Timed = Callable[[float], Nodal]


def conditions_of(schedule: Schedule) -> list[Condition]:
    """Where shelter splits a field, each part has its share of the `value`."""
    model = schedule.scenario.equations
    conditions = []
    for keys, name, stated in schedule.scenario.conditions():
        edges = schedule.town.outline[stated.part]
        value = _timed(schedule, (*keys, "value"), stated.value or 0.0)
        loss = None if stated.loss is None else _timed(schedule, (*keys, "loss"), stated.loss)
        for part in model.groups.get(name, [name]):
            own_value = partial(_share, model, name, part, value)
            conditions.append(Condition(part, edges, own_value, loss))
    return conditions


def _timed(schedule: Schedule, keys: Keys, given: float | Spatial) -> Timed:
    if not isinstance(given, Spatial):
        return lambda _: given
    sampler = schedule.sampler(keys, given)
    nodes = mesh_of(schedule.space).nodes
    return lambda t: sampler(t)[nodes]


def _share(model: Model, name: str, part: str, value: Timed, t: float, p: Terms) -> Nodal:
    return parts_of(model, name, p)[part] * value(t)


def impose(schedule: Schedule, fields: dict[str, Floats]) -> None:
    """Give day 0 its Dirichlet values. A jump to them in the first step would ring for long.

    Each field is by draw and node of the town.
    """
    for keys, name, stated in schedule.scenario.conditions():
        if stated.loss is None:
            mesh = mesh_of(schedule.space)
            local = mesh.nodes_on(schedule.town.outline[stated.part])
            values = _timed(schedule, (*keys, "value"), stated.value)(0.0)
            fields[name][:, mesh.nodes[local]] = np.broadcast_to(values, mesh.nodes.shape)[local]
