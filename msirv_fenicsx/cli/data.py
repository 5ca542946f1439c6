"""`msirv data`: print what is read from a file of cases, weather, traps or people."""

import argparse
import csv
import io
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from ..data.cases import Choices, cases_of, choose
from ..data.cases.layouts import holds_cases
from ..data.cases.loading import read_case_table
from ..data.choices import ALL
from ..data.places.population import holds_people, people_in, people_table, regions_in
from ..data.tables.loading import read_table
from ..data.tables.table import Table
from ..data.tables.timeline import read_timeline
from ..data.traps.columns import holds_traps
from ..data.traps.indices import catches_of
from ..data.traps.reading import of_place, readings_in
from ..data.weather.daily import Quantity
from ..data.weather.reading import account_for, known_on, weather_columns, weather_in
from ..data.weeks import stretches
from ..store.folder import as_text
from . import console
from .parser import reading_options

QUANTITIES: tuple[Quantity, ...] = ("temperature", "rainfall")


def data(args: argparse.Namespace) -> None:
    """Print a file's cases, catches, weather or people as CSV, and then its receipt."""
    choices = choose(**reading_options(args))
    table = read_case_table(args.file, choices)
    if holds_traps(table):
        return _traps(table, choices)
    if holds_people(table) and not holds_cases(table) and not weather_columns(table):
        return _people(table, choices)
    if choices.column:
        table = _with_weather_named(table)
    stated = [name for name in QUANTITIES if table.stated.get(name) is not None]
    if "count" in table.stated or (holds_cases(table) and not stated):
        quantities = []
    elif holds_cases(table) or choices.column:
        quantities = stated or [name for name in QUANTITIES if weather_columns(table, name)]
    else:
        quantities = [name for name in QUANTITIES if weather_columns(table, name)]
    if not quantities:
        _cases(table, choices)
    elif args.place:
        raise table.refuse("weather is read for one place. Leave out --place.")
    else:
        _weather(table, quantities, choices)


def _with_weather_named(table: Table) -> Table:
    """A column that was given no role is taken for the counts, unless it is one of weather."""
    others = {role: column for role, column in table.stated.items() if role != "count"}
    unstated = replace(table, stated=others)
    for name in QUANTITIES:
        if (column := table.stated.get("count")) in weather_columns(unstated, name):
            return replace(table, stated={**others, name: column})
    return table


def _people(table: Table, choices: Choices) -> None:
    regions = regions_in(table)
    table = people_table(table.path, regions, choices)
    people = people_in(table, regions)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(
        [("region", "population"), *((as_text(k), f"{n:.10g}") for k, n in people.items())]
    )
    console.say(text.getvalue().rstrip())
    table.notes.append(f"{sum(people.values()):,.0f} people in {len(people):,} regions.")
    _close(table)


def _cases(table: Table, choices: Choices) -> None:
    cases = cases_of([table], [choices])
    table.notes[:] = cases.notes
    if cases.regions:
        table.note(f"{len(cases.regions)} regions are added up; --place picks one.")
    _print(table, "date,cases", cases.weeks, [cases.total])


def _traps(table: Table, choices: Choices) -> None:
    if table.rest:  # It holds only its first rows.
        table = read_table(table.path, choices)
    if choices.place and choices.place != ALL:
        table = of_place(table, choices.place)
    readings = readings_in(table, as_of=choices.as_of)
    if not readings.rows:
        raise table.refuse("it has no trap that was examined. Add readings, or a later --as-of.")
    catches = catches_of(readings)
    columns = catches.columns
    header = ",".join(["date", *columns])
    _print(table, header, catches.weeks, [values[:, -1] for values in columns.values()])


def _weather(table: Table, quantities: list[Quantity], choices: Choices) -> None:
    if table.rest:  # It holds only its first rows.
        table = replace(read_table(table.path, choices), stated=table.stated)
    (table,) = known_on([table], choices.as_of, quantities[0])
    series = {name: weather_in([table], name) for name in quantities}
    account_for(table, [*series.values()])
    for name, daily in series.items():
        if (missing := np.isnan(daily.values)).any():
            table.note(
                f"no {name} on {stretches(daily.start, missing)}. "
                f"A run fills gaps of up to {daily.max_gap} days."
            )
    used = {*weather_columns(table), *read_timeline(table).columns}
    if (
        not table.stated
        and len(quantities) == 1
        and (rest := [i for i in table.numeric() if i not in used])
    ):
        (lacking,) = set(QUANTITIES) - set(quantities)
        table.note(f"none of these was taken for the {lacking}: {table.names(rest)}.")
    first = series[quantities[0]]
    days = [first.start + timedelta(i) for i in range(len(first.values))]
    absent = np.full(len(days), np.nan)
    columns = [series[name].values if name in series else absent for name in QUANTITIES]
    _print(table, "date,temperature,rainfall", days, columns)


def _print(table: Table, header: str, days: Iterable[date], columns: list[np.ndarray]) -> None:
    rows = (
        ",".join([str(day), *("" if np.isnan(value) else f"{value:.10g}" for value in values)])
        for day, *values in zip(days, *columns, strict=True)
    )
    console.say("\n".join([header, *rows]))
    _close(table)


def _close(table: Table) -> None:
    table.warn_of_unused()
    receipt = table.receipt
    for note in table.notes:
        if note not in receipt.warnings:
            console.note(note)
    console.aside(f"receipt: {receipt.file}", [*receipt.on_columns(), *receipt.on_rows()])
    for warning in receipt.warnings:
        console.warn(warning)
