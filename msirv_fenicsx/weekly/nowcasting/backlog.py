"""A backlog that was typed in on one day. It tells nothing of how late the next cases will be."""

from datetime import date

import numpy as np

from ...data.cases.entries import Entries, tallied
from .completeness import WEEKS

# Assumptions. No day of Rio's list of 2010 to 2014 meets them all.
FEWEST_CASES = 20
LEAST_SHARE = 0.1  # Of the recent cases, a backlog has this share or more,
TIMES_BUSIER = 4  # on a day with so many times the entries of any other,
LATER_DAYS = 21  # and its median delay is so many days above that of the rest.


def without_backlog(entries: Entries, last_day: date) -> tuple[Entries, date | None]:
    """The entries with a single backlog given the other cases' delays; and its day, if any."""
    recent = entries.onset > last_day.toordinal() - 7 * WEEKS
    days, day_of_entry = np.unique(entries.entered[recent], return_inverse=True)
    if len(days) < 2:
        return entries, None
    by_day = np.bincount(day_of_entry, entries.count[recent])
    second, busiest = np.sort(by_day)[-2:]
    if busiest < max(FEWEST_CASES, LEAST_SHARE * by_day.sum(), TIMES_BUSIER * second):
        return entries, None

    day = int(days[by_day.argmax()])
    onset = np.repeat(entries.onset, entries.count)
    entered = np.repeat(entries.entered, entries.count)
    in_view = np.repeat(recent, entries.count)
    delays = entered - onset
    in_batch = in_view & (entered == day)
    others = in_view & ~in_batch
    if np.median(delays[in_batch]) < np.median(delays[others]) + LATER_DAYS:
        return entries, None
    # Each takes the delay of another case of about its own date that was in by the same day.
    if (in_by_then := others & (entered <= day)).any():
        others = in_by_then
    first = np.searchsorted(onset[others], onset[in_batch], "left")
    after = np.searchsorted(onset[others], onset[in_batch], "right")
    nearest = np.random.default_rng(0).integers(first, np.maximum(after, first + 1))
    borrowed = delays[others][nearest.clip(max=others.sum() - 1)]
    entered[in_batch] = np.minimum(onset[in_batch] + borrowed, day)
    return tallied(onset, entered, entries.typed), date.fromordinal(day)
