"""A simulation's densities, to read and to set."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from dolfinx import fem

from ..arrays import Floats
from ..errors import InputError, suggest
from ..models.shelter import parts_of
from ..scenario.spatial import Function
from ..solver.space import Space
from .season import Season


class State(Mapping[str, fem.Function]):
    """This morning's fields by name, each as a copy. Under MPI all ranks make the same calls.

    Assign to one to go on from other values: a number, a `dolfinx.fem.Function` on the mesh, an
    array as that function holds it, or a function of the place.
    """

    def __init__(self, season: Season) -> None:
        assert isinstance(season.space, Space)
        self._season = season
        self._space = season.space
        self._model = season.model

    def __iter__(self) -> Iterator[str]:
        return iter(self._model.whole.fields)

    def __len__(self) -> int:
        return len(self._model.whole.fields)

    def __contains__(self, name: object) -> bool:
        return name in self._model.whole.fields

    def _check(self, name: str) -> None:
        if name not in self:
            raise InputError(f"There is no field '{name}'. {suggest(name, self)}")

    def __getitem__(self, name: str) -> fem.Function:
        self._check(name)
        return self._space.function(self._season.counted(self._season.snapshot)[name], name)

    def __setitem__(self, name: str, given: Any) -> None:
        self._check(name)
        values = self._checked(name, given)
        season = self._season
        season.end_step_here()
        parts = parts_of(self._model, name, vars(season.coefficients(season.snapshot)))
        state = season.integrator.state.copy()
        for part, share in parts.items():
            state[:, self._model.fields.index(part)] = share * values
        season.set_state(state)

    def _checked(self, name: str, given: Any) -> Floats:
        space = self._space
        values = np.zeros(0)
        fault = ""
        try:
            values = self._at_owned_nodes(given)
            if not np.isfinite(values).all():
                fault = "some of the values are not finite"
        except (TypeError, ValueError) as error:
            fault = str(error)
        if fault := next(filter(None, space.comm.allgather(fault)), ""):
            mend = "Give a number, a function of (x, y), or a value for each node."
            raise InputError(f"The state of {name} cannot be set: {fault}. {mend}")
        return values

    def _at_owned_nodes(self, given: Any) -> Floats:
        space = self._space
        if isinstance(given, fem.Function):
            if given.function_space.mesh is not space.domain:
                raise ValueError("this function is on another mesh")
            function = fem.Function(space.scalars)
            function.interpolate(given)
            given = function.x.array
        elif callable(given):
            given = Function(function=given).at(space.points, max(self._season.today, 0))
        values = np.asarray(given, float)
        if values.shape not in ((), (space.owned,), space.nodes.shape):
            raise ValueError(f"the shape is {values.shape}, and there are {len(space.nodes)} nodes")
        return values[: space.owned] if values.ndim else np.full(space.owned, values)

    def __repr__(self) -> str:
        return f"<State of {', '.join(self)}>"
