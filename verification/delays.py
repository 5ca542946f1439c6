"""The records of reporting delays in DATA/delays, as the case files that a user would have had.

Settings are chosen on the even years and the towns of even code. The odd ones are reported.
"""

import csv
import gzip
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.data.cases import Cases, read_cases
from msirv_fenicsx.data.cases.entries import Entries
from msirv_fenicsx.weekly.forecasting.statistical import persistence
from msirv_fenicsx.weekly.history import History
from msirv_fenicsx.weekly.quantiles import ends

HALVES = "settings", "reported"
AHEAD = 4
FINAL_AGE = timedelta(weeks=12)  # From this age InfoDengue's count is taken as final.
STALLING_STATE = "32"  # Espírito Santo, whose feed often stalled.


class Vintage(NamedTuple):
    """A town's weeks as InfoDengue showed them, and as they ended, on to four weeks ahead."""

    code: str
    sundays: list[date]
    reported: Floats
    estimate: Floats
    final: Floats
    """NaN where it is not known."""

    def cases(self) -> Cases:
        """As read from a download."""
        rows = zip(self.sundays, self.reported.astype(int), self.estimate, strict=True)
        return read_as_file(["data_iniSE", "casos", "casos_est"], rows)


def half_of(number: int) -> str:
    """Of a year, or of a town's code."""
    return HALVES[number % 2]


def read_as_file(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Cases:
    """Saved as a file, and read as the product reads one."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "cases.csv")
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([header, *rows])
        return read_cases(path)


def standing(entries: Entries, as_of: date, since: date = date.min) -> Cases:
    """A list as of a day, with the onsets from `since`: what reading it again would give."""
    kept = (entries.entered <= as_of.toordinal()) & (entries.onset >= since.toordinal())
    entries = Entries(
        entries.onset[kept], entries.entered[kept], entries.count[kept], entries.typed
    )
    last_day = date.fromordinal(int(entries.entered.max()))
    first = int(entries.onset.min()) // 7
    count = last_day.toordinal() // 7 + 1 - first
    total = np.bincount(entries.onset // 7 - first, entries.count, count).astype(float)
    weeks = tuple(date.fromordinal(7 * (first + week)) for week in range(count))
    cases = Cases(weeks, (), np.empty((count, 0)), total, as_of, listed=True, entries=entries)
    return replace(cases, ends_early=last_day) if last_day < as_of else cases


def new_year(day: date) -> date:
    """The Sunday on or before the first day of its year."""
    return date.fromordinal(date(day.year, 1, 1).toordinal() // 7 * 7)


def in_rapid_rise(counts: Floats) -> bool:
    """Whether the last fortnight has 20 cases or more, and half as many again as the one before."""
    before, now = counts[-4:].reshape(2, 2).sum(axis=1)
    return bool(now >= max(20, 1.5 * before))


def inside_90(final: Floats, quantiles: Floats) -> Floats:
    """1 where the 90% interval holds the count, its ends included."""
    lower, upper = np.moveaxis(quantiles[..., ends(90)], -1, 0)
    return ((lower <= final) & (final <= upper)).astype(float)


def persisting(counts: Floats) -> Floats:
    """The quantiles of persistence from these counts, for the weeks AHEAD."""
    history = History(date.min, counts, np.full((len(counts), 2), np.nan))
    return np.expm1(persistence(history, AHEAD).clip(0)).round()


def rows_of(path: Path) -> list[dict[str, str]]:
    """Of a gzipped table."""
    with gzip.open(path, "rt") as file:
        return list(csv.DictReader(file))


def vintages(data: Path) -> Iterator[Vintage]:
    """Each town in each week."""
    shown = defaultdict(list)
    final = {}
    rows = rows_of(data / "delays/infodengue_vintages.csv.gz")
    for row in sorted(rows, key=lambda row: (row["newest_week"], row["data_iniSE"])):
        newest = date.fromisoformat(row["newest_week"])
        sunday = date.fromisoformat(row["data_iniSE"])
        shown[row["code"], newest].append((sunday, float(row["casos"]), float(row["casos_est"])))
        if newest - sunday >= FINAL_AGE:
            final[row["code"], sunday] = float(row["casos"])
    for (code, newest), weeks in shown.items():
        sundays, reported, estimate = zip(*weeks, strict=True)
        coming = [newest + timedelta(weeks=ahead) for ahead in range(1, AHEAD + 1)]
        ended = [final.get((code, sunday), np.nan) for sunday in (*sundays, *coming)]
        yield Vintage(code, list(sundays), np.array(reported), np.array(estimate), np.array(ended))
