"""Case files that are read once, however many towns and diseases they serve."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from ...language import LANGUAGE
from ..choices import Choices
from ..tables.containers import size_of
from ..tables.table import Table
from .loading import HUGE, read_case_table


class CaseReader:
    """It holds the tables that it has read, so the files must not change while it is in use."""

    def __init__(self) -> None:
        self._tables: dict[tuple[Path, str], Table] = {}

    def table(self, path: Path, choices: Choices) -> Table:
        """As `read_case_table`, with a receipt and notes of its own."""
        manner = choices.column, choices.columns, choices.iso_weeks, choices.patients
        key = path, repr((manner, LANGUAGE.get()))
        if key not in self._tables:
            table = read_case_table(path, choices)
            if choices.place and not table.rest and size_of(path) > HUGE:
                return table  # It holds the rows of this place alone.
            self._tables[key] = replace(table, remembered={})
        return self._tables[key].afresh()

    def keep_only(self, paths: Collection[Path]) -> None:
        """Free the memory of all other files."""
        self._tables = {key: table for key, table in self._tables.items() if key[0] in paths}
