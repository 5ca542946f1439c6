"""Is the level right in a small town, from a fresh file with a few cases?

    python verification/levels_fresh.py DATA [tuning]

DATA holds `brazil/` and `delays/`. The truth is the level that the same weeks' final counts give.
No small town's list with dates of entry is at hand, so lists are simulated: each final case of a
town gets the delay of a case of Rio's list, whole or cut to a third, and the year's list is taken
as it stood on a Saturday. InfoDengue's files are real, as they stood. Towns of even code chose the
settings. It exits 1 if over 10% of the quiet weeks of any kind of list get a warning.
"""

import sys
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
from brazil import Brazil, read_brazil
from delays import STALLING_STATE, half_of, new_year, standing, vintages

from msirv_fenicsx.arrays import Floats, Ints
from msirv_fenicsx.cli.console import table
from msirv_fenicsx.data.cases import Cases, read_cases
from msirv_fenicsx.data.cases.entries import tallied
from msirv_fenicsx.weekly import level
from msirv_fenicsx.weekly.history import History
from msirv_fenicsx.weekly.level import LEVELS, levels, signs_of
from msirv_fenicsx.weekly.record import record_of

MOST_PEOPLE = 50_000
LISTS = 600  # For each speed of office and time of year.
YEARS = 2019, 2020, 2021, 2022, 2023
WEEKS = {"January": range(1, 5), "later": range(5, 30)}  # Of the year, counted from 0.
OFFICES = {"slow": 1.0, "quick": 1 / 3}  # Factors on Rio's delays.
LOST_DAYS = 56  # After so long with no entry, no bulletin is made.
MOST_FALSE_ALARMS = 0.1


class Trial(NamedTuple):
    """A fresh file, its town's people, and the final counts of its weeks."""

    cases: Cases
    people: float
    final: Floats


def simulated(
    brazil: Brazil, towns: Ints, delays: Ints, weeks: range, rng: np.random.Generator
) -> Iterator[Trial]:
    """Lists that have a case, and span two weeks."""
    made = 0
    while made < LISTS:
        town = rng.choice(towns)
        first = new_year(date(rng.choice(YEARS), 6, 1))
        start = brazil.history.week_of(first)
        final = brazil.history.cases[start : start + rng.choice(weeks) + 1, town]
        if np.isnan(final).any() or not final.any():
            continue
        week = np.repeat(np.arange(len(final)), final.astype(int))
        onset = (first.toordinal() + 7 * week + rng.integers(0, 7, len(week))).astype(np.int32)
        entered = (onset + rng.choice(delays, len(onset))).astype(np.int32)
        as_of = first + timedelta(7 * len(final) - 1)
        if (entered <= as_of.toordinal()).any():
            cases = standing(tallied(onset, entered, typed=True), as_of)
            if (as_of - cases.weeks[0]).days >= 7 and (as_of - cases.last_day).days < LOST_DAYS:
                made += 1
                yield Trial(cases, brazil.people[town], final)


def of_infodengue(data: Path, brazil: Brazil, half: str) -> Iterator[Trial]:
    """Every other week's file of the small towns, but for the state whose feed often stalled."""
    people = dict(zip(brazil.codes, brazil.people, strict=True))
    for vintage in vintages(data):
        final = vintage.final[: len(vintage.sundays)]
        is_small = 0 < people.get(vintage.code, 0) < MOST_PEOPLE
        is_small &= not vintage.code.startswith(STALLING_STATE)
        is_turn = vintage.sundays[-1].toordinal() // 7 % 2
        if is_small and is_turn and half_of(int(vintage.code)) == half and final[-4:].sum() >= 0:
            yield Trial(vintage.cases(), people[vintage.code], final)


def figures(trials: Iterator[Trial]) -> list[float]:
    """The files; the shares of false alarms, without and with the rule of known cases; the share
    of alerts and epidemics that are warned of, likewise; and the estimate's bias in quiet weeks."""
    rows = []
    for cases, people, final in trials:
        now = level.standing(record_of(cases), people)
        history = History(date(2001, 1, 7), final, np.full((len(final), 2), np.nan))
        signs = signs_of(history, people, [history.last])
        found = LEVELS.index(now.estimated_level), LEVELS.index(now.level)
        rows.append([levels(signs).item(), *found, now.cases, signs.cases.item()])
    truth, estimated, given, fortnight, came = np.transpose(rows)
    quiet = truth == 0
    serious = truth >= LEVELS.index("alert")
    return [
        len(rows),
        *(np.mean(found[weeks] > 0) for weeks in (quiet, serious) for found in (estimated, given)),
        fortnight[quiet].sum() / came[quiet].sum(),
    ]


def main(data: str, half: str = "reported") -> int:
    """Print a row for each kind of file."""
    half = "reported" if half == "reported" else "settings"
    brazil = read_brazil(Path(data))
    in_half = np.array([half_of(int(code)) == half for code in brazil.codes])
    towns = np.flatnonzero(in_half & (brazil.people > 0) & (brazil.people < MOST_PEOPLE))
    rio = read_cases(Path(data, "delays/rio_2010-2014.csv.gz")).entries
    assert rio
    delays = np.repeat(rio.entered - rio.onset, rio.count)
    rng = np.random.default_rng(0)
    found = {
        f"{office} office, {season}": figures(
            simulated(brazil, towns, (factor * delays).astype(int), weeks, rng)
        )
        for office, factor in OFFICES.items()
        for season, weeks in WEEKS.items()
    }
    found["InfoDengue"] = figures(of_infodengue(Path(data), brazil, half))
    header = "quiet, warned: by the estimate", "as given", "alerts warned: by it", "as given"
    table(
        ["file", "files", *header, "estimate over final"],
        [
            [name, str(count), *(f"{share:.1%}" for share in shares), f"{bias:.2f}"]
            for name, (count, *shares, bias) in found.items()
        ],
    )
    return int(any(row[2] > MOST_FALSE_ALARMS for name, row in found.items() if "office" in name))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
