"""Fetched cases and weather, brought up to today. Each is asked for as it was the first time."""

import csv
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from epiweeks import Week

from ..data.credits import Credit, read_credits, save_fetched
from ..errors import InputError
from . import infodengue, weather
from .client import Fetched, Unavailable
from .ibge import Municipality


def update(record: Path) -> tuple[list[str], list[str]]:
    """Replace the record's files that their user has not edited. Returns notes, and faults."""
    notes = []
    faults = []
    for name, credit in read_credits(record).items():
        path = record.with_name(Path(name).name)
        if not _grows(credit):
            continue
        present = path.read_bytes() if path.exists() else None
        if present is not None and credit.checksums and not credit.matches(present):
            notes.append(f"{path} was edited, so it is left as it is. Remove it to fetch it anew.")
            continue
        try:
            got = _again(credit.address, present or b"")
        except Unavailable as fault:
            faults.append(
                f"{fault}, so {path} stays as it was. Try later, or move it away to take whatever "
                "the service has."
            )
            continue
        except (KeyError, ValueError):
            raise InputError(f"{record}: the address of {name} was changed. Restore it.") from None
        if present is not None and not credit.checksums:  # An earlier release recorded none.
            copy = path.with_stem(f"{path.stem}-before-update")
            copy.write_bytes(present)
            notes.append(f"{path} may hold your edits, so it is kept as {copy.name}.")
        newer = credit._replace(address=got.address, fetched=got.day.isoformat())
        save_fetched(record, path, got.value, newer)
    return notes, faults


def _asks(address: str, service: str) -> bool:
    """Whether it is the service's, or that of a mirror."""
    return urlsplit(address).path.endswith(urlsplit(service).path)


def _grows(credit: Credit) -> bool:
    services = infodengue.ADDRESS, *(service.address for service in weather.SERVICES.values())
    return any(_asks(credit.address, service) for service in services)


def _held[T](values_of: Callable[[bytes], set[T]], present: bytes) -> set[T]:
    """What a file holds. Nothing, if it is missing or its user has given it another layout."""
    try:
        return values_of(present)
    except (ValueError, KeyError, csv.Error):
        return set()


def _again(address: str, present: bytes) -> Fetched[Any]:
    """From the same first year, with a value wherever the `present` file has one.

    Only the query is taken from the record, and never the host.
    """
    query = dict(parse_qsl(urlsplit(address).query))
    if _asks(address, infodengue.ADDRESS):
        first = Week(int(query["ey_start"]) + infodengue.YEARS_BEFORE, 1).startdate()
        town = Municipality(query["geocode"], name="", state="")
        weeks = _held(infodengue.counted_weeks, present)
        return infodengue.cases(town, query["disease"], first, date.today(), weeks)
    service = next(one for one in weather.SERVICES.values() if _asks(address, one.address))
    earliest = date.fromisoformat(query.get("start_date") or query["start"])
    first = date(earliest.year + weather.YEARS_BEFORE, 1, 1)
    point = float(query["longitude"]), float(query["latitude"])
    got = weather.daily(service, point, first, date.today(), _held(weather.known_values, present))
    table, _ = got.value
    return Fetched(table, got.address, got.day)
