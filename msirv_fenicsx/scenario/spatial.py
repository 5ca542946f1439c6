"""Values that vary within a region: a formula, a raster or, from Python, a function.

Each is a mapping, as the scenario writes it, and as every value that is not one number is.
"""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field, SerializationInfo, ValidationInfo

from ..arrays import Floats, Nodal
from ..text import fold
from .document import File, Mistake, Section
from .formula import parsed

KINDS = "formula", "raster", "function"


class Spatial(dict[str, Any]):
    """A value at each place."""

    @property
    def timed(self) -> bool:
        """Whether it changes with time too."""
        return False

    def written(self, info: SerializationInfo) -> dict[str, Any]:
        """As plain data."""
        return dict(self)


class Formula(Spatial):
    @property
    def timed(self) -> bool:
        return "t" in parsed(self["formula"]).variables

    @property
    def may_jump(self) -> bool:
        return parsed(self["formula"]).compares

    def at(self, points: Floats, t: float) -> Nodal:
        x, y = points.T
        return parsed(self["formula"])({"x": x, "y": y, "t": t})


class Function(Spatial):
    """It takes arrays `x` and `y`; or `x` alone, with a row for each, as in DOLFINx. Then `t`."""

    @property
    def arguments(self) -> list[str]:
        declared = inspect.signature(self["function"]).parameters.values()
        return [each.name for each in declared if each.default is each.empty or each.name == "t"]

    @property
    def timed(self) -> bool:
        return self.arguments[-1:] == ["t"] or len(self.arguments) == 3

    def at(self, points: Floats, t: float) -> Nodal:
        x = np.array(points.T)
        places = {0: [], 1: [x]}.get(len(self.arguments) - self.timed, [*x])
        return self["function"](*places, *[t] * self.timed)

    def written(self, info: SerializationInfo) -> dict[str, Any]:
        return {"function": getattr(self["function"], "__name__", "unnamed")}


class _RasterKeys(Section):
    raster: File
    band: int | None = Field(default=None, ge=1)


class Raster(Spatial):
    @property
    def source(self) -> tuple[Path, int | None]:
        """Its file and its band."""
        return self["raster"], self.get("band")

    def written(self, info: SerializationInfo) -> dict[str, Any]:
        keys = _RasterKeys.model_construct(**self)
        return keys.model_dump(mode=info.mode, exclude_none=True, context=info.context)


def is_spatial(value: Any) -> bool:
    """Whether a scenario's value is meant as one."""
    return callable(value) or (isinstance(value, dict) and bool({*map(fold, value)} & {*KINDS}))


def spatial(value: dict[str, Any] | Callable[..., Any], info: ValidationInfo) -> Spatial:
    """The checked value."""
    if isinstance(value, Spatial):
        return value
    keys = {"function": value} if callable(value) else {fold(k): v for k, v in value.items()}
    if "raster" in keys and "formula" not in keys:
        raster = _RasterKeys.model_validate(keys, context=info.context)
        return Raster((key, given) for key, given in raster if given is not None)
    if len(keys) > 1:
        mend = "Give it no other key, and put quotes about a formula that has a comma."
        raise ValueError(f"a formula covers the whole town. {mend}")
    return _formula(keys["formula"]) if "formula" in keys else _function(keys["function"])


def _formula(text: Any) -> Formula:
    try:
        if not isinstance(text, str | int | float):
            raise ValueError("give it as text, in quotes.")
        parsed(str(text))
    except ValueError as error:
        raise Mistake(("formula",), str(error)) from None
    return Formula(formula=str(text))


def _function(given: Any) -> Function:
    if not callable(given):
        mend = "Give it again from Python, as an override; or write a `formula`."
        raise ValueError(f"a file cannot hold a function. {mend}")
    function = Function(function=given)
    if len(function.arguments) > 3:
        raise ValueError("a function takes (x, y) or (x, y, t). Give its other arguments defaults.")
    return function


def as_written(value: Any, info: SerializationInfo) -> Any:
    """Any value as plain data."""
    return value.written(info) if isinstance(value, Spatial) else value
