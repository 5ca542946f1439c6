"""Does the bulletin's level warn of epidemics, and keep quiet without them?

    python verification/levels.py DATA [tuning]

DATA holds `brazil/`. Its towns of over 20,000 people go in turn, by code, to the half that chose
the settings and the half that is reported. Each week from 2018 gets its level from that week and
earlier ones. The counts are final, so the nowcast's error is not in these figures. A season goes
from week 41 to week 40. It exits 1 if `watch` does worse than the plain rule, or if the page's
figures of what followed each level are not those measured.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from brazil import read_brazil
from epiweeks import Week
from numpy.typing import NDArray

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.cli.console import say, table
from msirv_fenicsx.text import PER
from msirv_fenicsx.weekly import level
from msirv_fenicsx.weekly.history import History
from msirv_fenicsx.weekly.level import LEVELS, Signs, levels, signs_of

Mask = NDArray[np.bool_]
FEWEST_PEOPLE = 20_000
FIRST_YEAR = 2018
FIRST_WEEK = 41
LARGE = 1000  # Cases of a season, for each PER residents.
QUIET = 100
LEADS = np.arange(4, 9)  # Weeks before the peak.


def plain_rule(signs: Signs) -> Mask:
    """Ten cases or more; and above the third quartile, or high, or moderate and growing."""
    growing = (signs.incidence >= 20) & (signs.rising >= 0.9)
    return (signs.cases >= 10) & ((signs.cases > signs.usual) | (signs.incidence >= 50) | growing)


class Seasons:
    """What came, by week and town."""

    def __init__(self, history: History, people: Floats) -> None:
        weeks = [Week.fromdate(history.sunday(k)) for k in range(len(history))]
        first = history.week_of(Week(FIRST_YEAR, 1).startdate())
        season = np.array([week.year + (week.week >= FIRST_WEEK) for week in weeks])
        incidence = PER * history.cases / people
        self.scored = np.isfinite(incidence)
        self.scored[:first] = False

        self.quiet = np.zeros_like(self.scored)
        peaks = []
        for year in range(FIRST_YEAR, season[-1]):  # The last season has only begun.
            rows = np.flatnonzero(season == year)
            total = incidence[rows].sum(axis=0)
            self.quiet[rows] = self.scored[rows] & (total < QUIET)
            peak = rows[incidence[rows].argmax(axis=0)]
            towns = np.flatnonzero((total >= LARGE) & (peak - LEADS[-1] >= first))
            peaks.append([peak[towns], towns])
        self.peak_weeks, self.peak_towns = np.hstack(peaks)

        so_far = np.cumsum(incidence, axis=0)
        self.next_weeks = np.full_like(so_far, np.nan)
        ahead = level.EPIDEMIC_WEEKS
        self.next_weeks[:-ahead] = so_far[ahead:] - so_far[:-ahead]

    def before_peaks(self, warns: Mask) -> Mask:
        """By lead and large season."""
        return warns[self.peak_weeks - LEADS[:, None], self.peak_towns]

    def warned(self, warns: Mask) -> float:
        """The share of large seasons with a warning in one of the LEADS."""
        return float(self.before_peaks(warns).any(axis=0).mean())

    def false_alarms(self, warns: Mask) -> float:
        """The share of the weeks of quiet seasons."""
        return float(warns[self.quiet].mean())

    def followed(self, weeks: Mask) -> float:
        """The share of these weeks that an epidemic followed."""
        known = weeks & self.scored & np.isfinite(self.next_weeks)
        return float(np.mean(self.next_weeks[known] >= level.EPIDEMIC))

    def switches(self, warns: Mask) -> float:
        """How often a town's warning goes on or off in a year."""
        return 52 * float((warns[1:] != warns[:-1])[self.scored[1:]].mean())


def main(data: str, half: str = "reported") -> int:
    """Print the rules' figures, then each level's."""
    brazil = read_brazil(Path(data))
    towns = np.flatnonzero(brazil.people > FEWEST_PEOPLE)[half == "reported" :: 2]
    history = replace(brazil.history, cases=brazil.history.cases[:, towns])
    people = brazil.people[towns].astype(float)
    seasons = Seasons(history, people)
    signs = signs_of(history, people, [*map(history.sunday, range(len(history)))])
    found = levels(signs)
    no_diagram = levels(signs._replace(usual=np.nan * signs.usual))

    plain = plain_rule(signs)
    watch = found > 0
    rules = {
        "the plain rule": plain,
        "watch or above": watch,
        "the same, with no earlier years": no_diagram > 0,
        "alert or above": found > 1,
        "epidemic": found > 2,
    }
    say(f"{len(towns)} towns; {len(seasons.peak_towns)} seasons of {LARGE:,} in {PER:,} or more")
    table(
        ["rule", "seasons warned", "weeks warned", "quiet weeks", "switches a year"],
        [
            [
                name,
                f"{seasons.warned(warns):.1%}",
                f"{seasons.before_peaks(warns).mean():.1%}",
                f"{seasons.false_alarms(warns):.2%}",
                f"{seasons.switches(warns):.1f}",
            ]
            for name, warns in rules.items()
        ],
    )
    followed = {name: seasons.followed(found == k) for k, name in enumerate(LEVELS)}
    table(
        ["level", "of all weeks", "an epidemic followed"],
        [
            [name, f"{np.mean(found[seasons.scored] == k):.1%}", f"{followed[name]:.1%}"]
            for k, name in enumerate(LEVELS)
        ],
    )
    misses = seasons.warned(watch) < seasons.warned(plain)
    cries_wolf = seasons.false_alarms(watch) > seasons.false_alarms(plain)
    stated = {name: round(share, 2) for name, share in followed.items()} == level.FOLLOWED
    return int(misses or cries_wolf or (half == "reported" and not stated))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
