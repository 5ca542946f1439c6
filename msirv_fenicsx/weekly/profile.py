"""Who is ill and how badly, in the year so far and in the same weeks of the last.

A bulletin is public. So these counts are of the whole town, no two of them are crossed, and what
could single somebody out is withheld here, before any page or file can have it.
"""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from epiweeks import Week

from ..arrays import Floats
from ..data.cases.diseases import DEFAULT
from ..data.cases.patients import NO_AGE, Patients
from ..data.weeks import sunday
from .diagram import years_before

FEWEST_SHOWN = 20  # With fewer probable cases, nothing is said of their ages or outcomes,
SMALL_COUNT = 5  # and an age group with fewer than these is withheld. Both are assumed.
AGE_GROUPS = 0, 5, 10, 15, 20, 40, 60, 80
"""The first year of each."""
SEROTYPES = 1, 2, 3, 4
LATE_START = timedelta(weeks=3)  # A list that begins within so long of a year's start has it all.


class YearProfile(NamedTuple):
    """The cases whose onset lies in some days. A count that the list cannot give is left out."""

    first: date
    last: date
    classes: dict[str, float]
    outcomes: dict[str, float]
    """Of the probable cases, as are the ages and the serotypes. NaN is withheld."""
    ages: list[float]
    serotypes: list[float]


def profiles(patients: Patients, disease: str, as_of: date) -> list[YearProfile]:
    """Of the epidemiological year so far; then of last year's same days, if the list has them."""
    year = Week.fromdate(as_of).year
    first = Week(year, 1).startdate()
    if patients.since > first + LATE_START:
        first = patients.since
    periods = [(first, as_of)]
    earlier = Week(year - 1, 1).startdate()
    if patients.since <= earlier + LATE_START:
        periods.append((earlier, years_before(sunday(as_of), 1) + (as_of - sunday(as_of))))
    return [_profile(patients, disease, *period) for period in periods]


def _profile(patients: Patients, disease: str, first: date, last: date) -> YearProfile:
    notified = patients.between(first, last)
    probable = notified & ~patients.discarded
    roles = patients.roles

    classes = {"notified": notified}
    if "class" in roles:
        classes |= {
            "probable": probable,
            "confirmed": probable & patients.confirmed,
            "open": probable & patients.open,
            "inconclusive": probable & ~patients.confirmed & ~patients.open,
            "discarded": notified & patients.discarded,
        }
    outcomes: dict[str, np.ndarray] = {}
    if "class" in roles and disease == DEFAULT:
        outcomes |= {"warning_signs": patients.with_warning_signs, "severe": patients.severe}
    if "admitted" in roles:
        outcomes["admitted"] = patients.admitted
    if "outcome" in roles:
        outcomes |= {"died": patients.died, "death_investigated": patients.death_investigated}

    are_few = 0 < patients.total(probable) < FEWEST_SHOWN

    def among_probable(rows: np.ndarray) -> float:
        return np.nan if are_few else patients.total(probable & rows)

    ages = []
    if "age" in roles:
        group = np.where(patients.age == NO_AGE, -1, np.digitize(patients.age, AGE_GROUPS) - 1)
        by_group = np.array([among_probable(group == k) for k in range(len(AGE_GROUPS))])
        ages = without_small_counts(by_group).tolist()
    serotypes = []
    if "serotype" in roles and disease == DEFAULT:
        serotypes = [among_probable(patients.serotype == number) for number in SEROTYPES]
    return YearProfile(
        first=first,
        last=last,
        classes={name: patients.total(rows) for name, rows in classes.items()},
        outcomes={name: among_probable(rows) for name, rows in outcomes.items()},
        ages=ages,
        serotypes=serotypes,
    )


def without_small_counts(counts: Floats) -> Floats:
    """With NaN for each small count; and for the next smallest, if the total would tell them."""
    withheld = (counts > 0) & (counts < SMALL_COUNT)
    if withheld.any() and counts[withheld].sum() < SMALL_COUNT:
        others = np.where(withheld | (counts == 0), np.inf, counts)
        withheld[others.argmin()] = True
    return np.where(withheld, np.nan, counts)
