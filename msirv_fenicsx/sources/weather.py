"""Daily temperature and rain at a point, from Open-Meteo or NASA POWER."""

import csv
import json
from collections.abc import Callable, Iterable, Set
from datetime import date, timedelta
from typing import Any, NamedTuple

from ..data.weather.daily import MAX_GAP
from .client import RECENT_DAYS, SETTLED_DAYS, Fetched, fetch

# Years before the season, which give the place's usual weather and how years differ. Open-Meteo
# counts them as some 60 of the 600 requests that it allows a minute.
YEARS_BEFORE = 10
FIRST_YEAR = 1981  # NASA POWER's.
REVISED = timedelta(90)  # For so long, a day's values may be replaced by better ones.
DELAY = timedelta(10)  # The newest days may not be there yet.
# Degrees of longitude and latitude between the cells of MERRA-2, from which NASA POWER's weather
# comes. Their centres lie at the multiples. It asks for one request a cell.
POWER_GRID = 0.625, 0.5
QUANTITIES = "temperature", "rainfall"
Days = Iterable[tuple[date, Any, Any]]


class Service(NamedTuple):
    """How to ask a service for some days, and how to read its reply."""

    name: str
    address: str
    query: Callable[[date, date], dict[str, object]]
    read: Callable[[Any], Days]
    credit: tuple[str, str]
    grid: tuple[float, float] | None = None
    """The steps of its cells, if every point of a cell has the same weather."""


def _open_meteo(reply: Any) -> Days:
    daily = reply["daily"]
    days = map(date.fromisoformat, daily["time"])
    return zip(days, daily["temperature_2m_mean"], daily["precipitation_sum"], strict=True)


def _power(reply: Any) -> Days:
    heat, rain = (reply["properties"]["parameter"][name] for name in ("T2M", "PRECTOTCORR"))
    return ((date.fromisoformat(day), heat[day], rain[day]) for day in sorted(heat))


SERVICES = {
    "open-meteo": Service(
        "Open-Meteo",
        "https://archive-api.open-meteo.com/v1/archive",
        lambda first, last: {
            "start_date": first,
            "end_date": last,
            "daily": "temperature_2m_mean,precipitation_sum",
            "timezone": "auto",
        },
        _open_meteo,
        ("Open-Meteo.com, CC BY 4.0, from Copernicus ERA5 and ECMWF", "https://open-meteo.com"),
    ),
    "nasa-power": Service(
        "NASA POWER",
        "https://power.larc.nasa.gov/api/temporal/daily/point",
        lambda first, last: {
            "parameters": "T2M,PRECTOTCORR",
            "community": "AG",
            "start": f"{first:%Y%m%d}",
            "end": f"{last:%Y%m%d}",
            "format": "JSON",
        },
        _power,
        ("NASA Langley Research Center POWER Project, CC BY 4.0", "https://power.larc.nasa.gov"),
        POWER_GRID,
    ),
}


def _cell(value: Any) -> str:
    """Missing is null, or −999."""
    return "" if value is None or not float(value) > -900 else f"{float(value):g}"


def point_to_ask(service: Service, point: tuple[float, float]) -> tuple[float, float]:
    """The centre of the point's cell, so that one cached reply serves all the towns in it."""
    if not service.grid:
        return point
    longitude, latitude = (
        round(degrees / step) * step for degrees, step in zip(point, service.grid, strict=True)
    )
    return longitude, latitude


def known_values(table: bytes) -> set[tuple[str, str]]:
    """The day and the quantity of each cell that is not blank, in a table that `daily` made."""
    rows = csv.DictReader(table.decode("utf-8-sig", "replace").splitlines())
    return {(row["date"], quantity) for row in rows for quantity in QUANTITIES if row[quantity]}


def daily(
    service: Service,
    point: tuple[float, float],
    first: date,
    last: date,
    required: Set[tuple[str, str]] = frozenset(),
) -> Fetched[tuple[bytes, str]]:
    """A table of `date,temperature,rainfall` to the season's newest day, and the API's version.

    A reply is of no use if it lacks one of the `required` values.
    """
    today = date.today()
    last = min(last, today - timedelta(1))
    earliest = date(max(first.year - YEARS_BEFORE, FIRST_YEAR), 1, 1)

    def table(body: bytes) -> tuple[bytes, str]:
        reply = json.loads(body)
        rows = [(day, _cell(heat), _cell(rain)) for day, heat, rain in service.read(reply)]
        whole = [day for day, *cells in rows if all(cells) and day >= first]
        edges = [first - timedelta(1), *whole]
        gap = max(((b - a).days - 1 for a, b in zip(edges, whole, strict=False)), default=0)
        if not whole or whole[-1] < min(last, today - DELAY) or gap > MAX_GAP or rows[0][0] > first:
            raise ValueError(f"it lacks days between {first} and {last}")
        lines = (f"{day},{heat},{rain}\n" for day, heat, rain in rows if day <= whole[-1])
        content = f"date,{','.join(QUANTITIES)}\n{''.join(lines)}".encode()
        if lost := required - known_values(content):
            day, _ = min(lost)
            raise ValueError(f"it lacks {len(lost)} value(s) of the file, from {day}")
        version = reply.get("header", {}).get("api", {}).get("version", "")
        return content, str(version)

    longitude, latitude = point_to_ask(service, point)
    query = {
        "latitude": f"{latitude:.3f}",
        "longitude": f"{longitude:.3f}",
        **service.query(min(earliest, first), last),
    }
    keep = RECENT_DAYS if last + REVISED > today else SETTLED_DAYS
    return fetch(service.name, service.address, query, table, keep)
