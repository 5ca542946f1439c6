"""`msirv data`: print what is read from a case or weather file."""

import argparse
from collections.abc import Iterable
from datetime import date, timedelta

import numpy as np

from ..data.cases import cases_in
from ..data.daily import Quantity
from ..data.layouts import holds_cases
from ..data.table import Table, read_table
from ..data.timeline import stretches
from ..data.weather import weather_columns, weather_in
from . import console

QUANTITIES: tuple[Quantity, ...] = ("temperature", "rainfall")


def data(args: argparse.Namespace) -> None:
    """Print a file's weekly cases or daily weather as CSV."""
    table = read_table(args.file)
    quantities = [name for name in QUANTITIES if weather_columns(table, name)]
    if args.column:
        column = table.column(args.column)
        quantities = [name for name in quantities if column in weather_columns(table, name)]
    elif holds_cases(table):
        quantities = []
    if not quantities:
        _cases(table, args.place, args.column)
    elif args.place:
        raise table.refuse("weather is read for one place. Leave out --place.")
    else:
        _weather(table, quantities, args.column)


def _cases(table: Table, place: str | None, column: str | None) -> None:
    cases = cases_in(table, place, column)
    if cases.regions:
        table.note(f"{len(cases.regions)} regions are added up; --place picks one.")
    _print(table, "date,cases", cases.weeks, [cases.total])


def _weather(table: Table, quantities: list[Quantity], column: str | None) -> None:
    series = {name: weather_in([table], name, column) for name in quantities}
    for name, daily in series.items():
        if (missing := np.isnan(daily.values)).any():
            table.note(
                f"no {name} on {stretches(daily.start, missing)}. "
                f"A run fills gaps of up to {daily.max_gap} days."
            )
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
    for note in table.notes:
        console.note(note)
