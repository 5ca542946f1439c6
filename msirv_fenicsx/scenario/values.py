"""The kinds of value that a scenario holds."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, ValidationInfo

from ..data.choices import ROLES
from ..errors import suggest
from ..text import fold, may_mark_thousands, parse_date, parse_number
from .document import Keys, Mistake, Number
from .spatial import Spatial, as_written, is_spatial, spatial

DEFAULT = "default"
LARGEST = 1e15  # Beyond any real amount, and far from overflow.


def unit(name: str, **constraints: Any) -> Any:
    """A field that carries its unit in the schema."""
    return Field(json_schema_extra={"unit": name}, **constraints)


def as_list(value: Any) -> Any:
    """A lone value stands for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def _points(value: Any) -> Any:
    several = value and isinstance(as_list(value)[0], list | tuple)
    pairs = value if several else [value]
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
        raise ValueError("write each point as [longitude, latitude], with decimal points.")
    return pairs


def _some(items: list[Any]) -> list[Any]:
    if not items:
        raise ValueError("this list is empty. Fill it or remove the key.")
    return items


def _not_thousands(value: Any) -> Any:
    if isinstance(value, str) and may_mark_thousands(value):
        whole = value.replace(".", "")
        raise ValueError(f"'{value}' is ambiguous: its point may mark thousands. Write {whole}.")
    return value


def _by_role(names: Any) -> Any:
    """An empty name says that no column has the role."""
    if not isinstance(names, dict):
        return names
    for role, name in names.items():
        if fold(role) not in ROLES:
            raise Mistake((role,), f"a column has no such role. {suggest(role, ROLES)}")
        if isinstance(name, dict | list):
            raise Mistake((role,), "give the name of one column.")
    return {fold(role): "" if name is None else str(name) for role, name in names.items()}


Columns = Annotated[dict[str, str], BeforeValidator(_by_role)]
"""The name of a table's column for each of some roles."""
Amount = Annotated[Number, Field(ge=0, le=LARGEST)]
Heads = Annotated[Amount, BeforeValidator(_not_thousands)]
Positive = Annotated[Number, Field(gt=0, le=LARGEST)]
Points = Annotated[list[tuple[Number, Number]], BeforeValidator(_points)]
type Several[T] = Annotated[list[T], BeforeValidator(as_list), AfterValidator(_some)]


type _Reader = Callable[[Any, Keys], Any]


def a_number(value: Any, keys: Keys, least: float = -math.inf) -> float:
    """Raises a `Mistake` at the keys if the value is none."""
    if is_spatial(value):
        raise Mistake(keys, "a formula or a raster covers every region and date. Give it alone.")
    try:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError("this should be a number.")
        number = parse_number(value) if isinstance(value, str) else float(value)
    except ValueError as error:
        raise Mistake(keys, str(error)) from None
    if not (math.isfinite(number) and least <= number):
        what = "negative or infinite" if least == 0 else "infinite"
        raise Mistake(keys, f"this cannot be {what}, but it is {value}.")
    return number


_amount = partial(a_number, least=0)


def _velocity(value: Any, keys: Keys) -> list[float]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise Mistake(keys, "write it as [east, north], in km a day and with decimal points.")
    return [a_number(part, keys) for part in value]


def _timeline(value: Any, keys: Keys = (), read: _Reader = a_number) -> Any:
    """A value, or {ISO date: the value from that date on}, oldest first."""
    if not isinstance(value, dict) or is_spatial(value):
        return read(value, keys)
    table = {}
    for key, number in value.items():
        try:
            day = DEFAULT if fold(str(key)) == DEFAULT else parse_date(str(key)).isoformat()
        except ValueError as error:
            raise Mistake((*keys, str(key)), str(error)) from None
        if day in table:
            raise Mistake((*keys, str(key)), "this date is given twice. Remove one.")
        table[day] = read(number, (*keys, str(key)))
    return dict(sorted(table.items()))


def _by_region(read: _Reader, value: Any) -> Any:
    if not isinstance(value, dict):
        return read(value, ())
    return {DEFAULT if fold(k) == DEFAULT else k: read(v, (k,)) for k, v in value.items()}


def is_timeline(value: Any) -> bool:
    """Whether a value is a table of dates, and not one of regions."""
    return isinstance(value, dict) and any(re.match(r"\d+[-/.]\d+[-/.]\d+", key) for key in value)


def is_by_region(value: Any) -> bool:
    """Whether a value is a table of regions."""
    return isinstance(value, dict) and not isinstance(value, Spatial) and not is_timeline(value)


def numbers(value: Any) -> Iterator[float]:
    """Every number in a varying value. Those of a formula or a raster show only on a mesh."""
    if isinstance(value, Spatial):
        return
    if isinstance(value, dict):
        for part in value.values():
            yield from numbers(part)
    else:
        yield value


def _or_spatial(read: Callable[[Any], Any]) -> BeforeValidator:
    def either(value: Any, info: ValidationInfo) -> Any:
        return spatial(value, info) if is_spatial(value) else read(value)

    return BeforeValidator(either)


_WRITTEN = PlainSerializer(as_written)

Level = Annotated[Any, _or_spatial(lambda value: _amount(value, ())), _WRITTEN]
"""A number, or a `Spatial`, as each of the next three may be too."""

ByRegion = Annotated[Any, _or_spatial(lambda value: _by_region(_amount, value)), _WRITTEN]
"""A number, or {region: number}. The key `default` stands for the regions not named."""

Offset = Annotated[Any, _or_spatial(lambda value: _by_region(a_number, value)), _WRITTEN]
"""The same, of either sign."""

Varying = Annotated[
    Any,
    _or_spatial(lambda v: _timeline(v) if is_timeline(v) else _by_region(_timeline, v)),
    _WRITTEN,
]
"""A number, a table of dates, or either of those by region. Its parameter has the bounds."""

Velocity = Annotated[Any, BeforeValidator(lambda value: _timeline(value, (), _velocity))]
"""[east, north], or a table of dates of those."""


def _a_raster(value: Any, info: ValidationInfo) -> Spatial:
    with_keys = isinstance(value, dict) and "raster" in map(fold, value)
    return spatial(value if with_keys else {"raster": value}, info)


RasterFile = Annotated[Any, BeforeValidator(_a_raster), _WRITTEN]
"""A file, or {raster: FILE, band: N}."""
