"""The kinds of value that a scenario holds."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from ..data.choices import ROLES
from ..errors import suggest
from ..text import fold, may_mark_thousands, parse_date, parse_number
from .document import Keys, Mistake, Number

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


def _amount(value: Any, keys: Keys) -> float:
    try:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError("this should be a number.")
        number = parse_number(value) if isinstance(value, str) else float(value)
    except ValueError as error:
        raise Mistake(keys, str(error)) from None
    if not 0 <= number < math.inf:
        raise Mistake(keys, f"this cannot be negative or infinite, but it is {value}.")
    return number


def _timeline(value: Any, keys: Keys = ()) -> Any:
    """A number, or {ISO date: the number from that date on}, oldest first."""
    if not isinstance(value, dict):
        return _amount(value, keys)
    table = {}
    for key, number in value.items():
        try:
            day = DEFAULT if fold(str(key)) == DEFAULT else parse_date(str(key)).isoformat()
        except ValueError as error:
            raise Mistake((*keys, str(key)), str(error)) from None
        if day in table:
            raise Mistake((*keys, str(key)), "this date is given twice. Remove one.")
        table[day] = _amount(number, (*keys, str(key)))
    return dict(sorted(table.items()))


def _by_region(read: Callable[[Any, Keys], Any], value: Any) -> Any:
    if not isinstance(value, dict):
        return read(value, ())
    return {DEFAULT if fold(k) == DEFAULT else k: read(v, (k,)) for k, v in value.items()}


def is_timeline(value: Any) -> bool:
    """Whether a value is a table of dates, and not one of regions."""
    return isinstance(value, dict) and any(re.match(r"\d+[-/.]\d+[-/.]\d+", key) for key in value)


def numbers(value: Any) -> Iterator[float]:
    """Every number in a varying value."""
    if isinstance(value, dict):
        for part in value.values():
            yield from numbers(part)
    else:
        yield value


ByRegion = Annotated[Any, BeforeValidator(lambda value: _by_region(_amount, value))]
"""A number, or {region: number}. The key `default` stands for the regions not named."""

Varying = Annotated[
    Any, BeforeValidator(lambda v: _timeline(v) if is_timeline(v) else _by_region(_timeline, v))
]
"""A number, a table of dates, or either of those by region."""
