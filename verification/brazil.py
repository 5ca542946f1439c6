"""Weekly dengue in every municipality, and the towns that are left out of training."""

import csv
import gzip
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msirv_fenicsx.weekly.history import History

RECIFE = "2611606"
FILE_YEARS = "2015-2022", "2023-2024"


class Brazil(NamedTuple):
    """`history` has a column for each town."""

    history: History
    codes: list[str]
    names: list[str]
    people: NDArray[np.int64]
    left_out: NDArray[np.bool_]
    """Recife, and every town whose code is a multiple of 7."""
    states: NDArray[np.str_]
    points: NDArray[np.float64]
    """Longitude and latitude."""

    def until(self, year: int) -> int:
        """How many of the weeks have ended when a year does."""
        return ((date(year, 12, 31) - self.history.start).days + 1) // 7

    def whole(self) -> History:
        """Without the short last week of each file."""
        cases = self.history.cases.copy()
        cases[[self.until(int(years[-4:])) - 1 for years in FILE_YEARS]] = np.nan
        return replace(self.history, cases=cases)


def read_brazil(data: Path) -> Brazil:
    """From DATA/brazil, October 2015 to 2024. A town that a file lacks is NaN in that file's years.

    Each file's last week is short by about half, as cases notified in the next year are not in it.
    """
    files = [_read_counts(data / f"brazil/weekly_{years}.csv.gz") for years in FILE_YEARS]
    codes = sorted({code for places, _ in files for code in places})
    counts = np.full((sum(len(history) for _, history in files), len(codes)), np.nan)
    whole = History(files[0][1].start, counts, np.full((len(counts), 2), np.nan))
    for places, history in files:
        first = whole.week_of(history.start)
        counts[first : first + len(history), np.searchsorted(codes, places)] = history.cases
    with (data / "brazil/municipalities.csv").open(encoding="utf-8") as file:
        known = {row["code"]: row for row in csv.DictReader(file)}
    rows = [known.get(code, {}) for code in codes]
    return Brazil(
        whole,
        codes,
        [row.get("name", "") for row in rows],
        np.array([int(row.get("population") or 0) for row in rows]),
        np.array([int(code) % 7 == 0 or code == RECIFE for code in codes]),
        np.array([row.get("state", "") for row in rows]),
        np.array([[float(row.get(axis, "nan")) for axis in ("lon", "lat")] for row in rows]),
    )


def read_states(data: Path) -> tuple[list[str], History]:
    """The 27 states, and their weeks from 2010 to June 2022."""
    return _read_counts(data / "brazil/states_2010-2022.csv.gz")


def _read_counts(path: Path) -> tuple[list[str], History]:
    """The places of a file, and a column for each. A week that is absent had no case."""
    with gzip.open(path, "rt") as file:
        places, days, cases = np.array(list(csv.reader(file))[1:]).T
    places, place = np.unique(places, return_inverse=True)
    sundays = days.astype("M8[D]")
    week = (sundays - sundays.min()).astype(int) // 7
    counts = np.zeros((week.max() + 1, len(places)))
    counts[week, place] = cases.astype(float)
    return places.tolist(), History(sundays.min().item(), counts, np.full((len(counts), 2), np.nan))
