"""A list, a row a notification, as SINAN's: counted by week of onset and place of residence."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
from epiweeks import Week

from ...arrays import Floats, Ints
from ...errors import listed
from ...language import tr
from ..choices import Choices
from ..places.municipalities import bare_code, place_key
from ..tables.cells import is_missing
from ..tables.column import Mask
from ..tables.receipt import FEW_ROWS
from ..tables.table import Table
from ..weeks import Days, stretches, sunday, week_end
from .classes import Classed, rows_of_disease
from .counts import Cases, FileCases, NoCasesYet
from .entries import OPEN, UNDATED, Entries, Investigations, investigated, tallied
from .list_dates import Dates, note_unreadable, read_dates
from .listing import read_listing
from .mistyped import LONG_DAYS, STRAY_DAYS, newest_entry, strays
from .patients import patients_of
from .residence import residents_of, typed_regions

NEW_YEAR_DAYS = 21  # A town with dengue notifies some case this soon after a year begins.
MOST_UNDATED = 0.05  # If a larger share of the rows has no possible onset, that is a warning.
FEWEST_SUNDAYS = 6  # So many dates do not all fall on Sundays by chance.
FEWEST_REVISIONS = 10  # So many rises from one report to the next, and hardly a fall, are totals.


def notifications(table: Table, onset: int, choices: Choices) -> FileCases:
    """Every week from the list's first to its last, by neighbourhood if it is one town's."""
    if choices.cumulative:
        raise table.refuse("each of its rows is one case. Leave out --cumulative.")
    others = [i for i in table.dates_called(".*") if i != onset]
    table, numbers, dates, exported = _parsed(table, onset, choices)
    if not dates.onset.any():
        mend = f"Name another with {table.settle('onset', others)}"
        raise table.refuse(f"no row has a date. {mend}", column=onset)
    if choices.as_of:  # Then it is read as an export of that day held it.
        in_time = dates.known <= choices.as_of.toordinal()
        if not dates.onset[in_time].any():
            raise NoCasesYet
        table = table.keeping(in_time, tr("after the as-of date"))
        dates = dates.only(in_time)
        numbers = numbers[in_time]
    cases_of_row = _cases_of_rows(table, dates)
    dated = _plausible(table, dates)
    dated = table.without(dated, np.isnan(cases_of_row), tr("with no count"))
    if not dated.any():
        mend = f"If each row is one case, add {table.settled_by('count', '')}"
        raise table.refuse(f"no dated row has a count. {mend}", column=table.roles["count"][0])
    last_day = newest_entry(dates.onset[dated], dates.known[dated])
    if exported <= (choices.as_of or date.max).toordinal():
        last_day = max(last_day, exported)
    if _is_dated_by_week(dates.known[dated]):
        table.note(tr("all its dates are Sundays, so each is taken for its whole week."))
        saturday = week_end(date.fromordinal(last_day))
        last_day = min(saturday, choices.as_of or date.max).toordinal()
    if n := int((dated & (dates.onset > last_day)).sum()):
        table.note(tr("rows dated long after the list's end are left out: {n:,}.", n=n))
    dated = table.without(dated, dates.onset > last_day, tr("dated long after the list's end"))

    start = sunday(_earliest(dates.onset[dated]))
    week_of_row = (dates.onset - start.toordinal()) // 7
    everywhere = np.bincount(week_of_row[dated])
    weeks = [start + timedelta(weeks=k) for k in range(len(everywhere))]
    opens = _opening(weeks, everywhere, dates.notified[dated])
    table.note_dates(
        lambda at: tr("weeks with no notification at all count as zero: {weeks}.", weeks=at),
        start,
        (everywhere == 0) & [week >= opens for week in weeks],
    )

    residents = residents_of(table, dated, choices)
    classed = rows_of_disease(table, dates, residents.rows, choices)
    rows = _without_repeats(table, numbers, dates, classed.rows)
    table.receipt.counted = int(rows.sum())
    regions, codes = typed_regions(table, rows, residents)
    counts = np.zeros((len(weeks), len(regions.cells) if regions else 1))
    np.add.at(counts, (week_of_row[rows], regions.codes), cases_of_row[rows])
    entries = _entries(table, dates.only(rows), cases_of_row[rows], last_day)
    if not table["count"] and (table["notified"] or table["entered"] or not table.is_sinan):
        table.note(tr("each row is a case, dated by column {name}.", name=table.names([onset])))
    classed = classed._replace(rows=rows)
    investigations = None
    if choices.probable:
        investigations = _investigations(table, dates, cases_of_row, classed, last_day)
    patients = None
    if choices.patients:
        notified = rows | _without_repeats(table.draft(), numbers, dates, classed.ruled_out)
        period = opens, choices.as_of or date.max
        patients = patients_of(table, dates, classed, cases_of_row, notified, period)
    cases = Cases(
        weeks=tuple(weeks),
        regions=tuple(regions.cells) if regions else (),
        counts=counts if regions else counts[:, :0],
        total=counts.sum(axis=1),
        as_of=date.fromordinal(last_day),
        notes=tuple(table.notes),
        listed=True,
        codes=codes,
        entries=entries,
        named_disease=classed.disease,
        towns=table["town"].through(place_key).tally(rows, cases_of_row[rows]),
        investigations=investigations,
        patients=patients,
        receipts=(table.receipt,),
    )
    newest = int(np.maximum(dates.onset, dates.notified)[dated].max())
    is_closed = _is_closed(date.fromordinal(newest), cases.as_of)
    rows_by_week = np.bincount(week_of_row[rows], minlength=len(weeks))
    return FileCases(table.path, cases, opens, is_closed, rows_by_week)


def _parsed(table: Table, onset: int, choices: Choices) -> tuple[Table, Ints, Dates, int]:
    """The whole list, its numbers, its dates and the day of its export.

    They hold for every town and disease, so a table that serves several parses them once.
    """
    if table.remembered:
        first, *parsed = table.remembered["listing"]
        as_left = first.afresh()
        vars(table.receipt).update(vars(as_left.receipt))
        table.notes[:] = as_left.notes
        return replace(first, receipt=table.receipt, notes=table.notes), *parsed
    listing, numbers = read_listing(table, onset, choices.patients)
    dates, exported = read_dates(listing)
    if table.remembered is not None:
        table.remembered["listing"] = listing.afresh(), numbers, dates, exported
    return listing, numbers, dates, exported


def _is_dated_by_week(days: Days) -> bool:
    """As a list may be, to hide who is in it. A Sunday's ordinal divides by 7."""
    return not (days % 7).any() and len(np.unique(days)) >= FEWEST_SUNDAYS


def _earliest(days: Days) -> date:
    return date.fromordinal(int(days[days > 0].min()))


def _cases_of_rows(table: Table, dates: Dates) -> Floats:
    """One each, unless the list counts the cases by date of onset and of report."""
    if not table["count"]:
        return np.broadcast_to(1.0, len(dates.onset))
    cases = table.counts(*table.roles["count"])
    order = np.lexsort([dates.known, dates.onset])
    revisions = np.diff(cases[order])[np.diff(dates.onset[order]) == 0]
    if (revisions > 0).sum() >= FEWEST_REVISIONS * (1 + (revisions < 0).sum()):
        raise table.refuse(
            "the counts of a date only rise from one report to the next, so they seem to be "
            "running totals. Give the new cases of each report, or only the last report.",
            column=table.roles["count"][0],
        )
    return cases


def _plausible(table: Table, dates: Dates) -> Mask:
    """The rows whose onset is no slip of typing, such as the date of birth."""
    has_onset = dates.onset > 0
    notified = has_onset & (dates.notified > 0)
    far = notified & (abs(dates.notified - dates.onset) > STRAY_DAYS)
    backwards = notified & ~far & (dates.onset > dates.notified)
    if not (has_onset & ~far & ~backwards).any():  # Then the two columns mean something else.
        far[:] = backwards[:] = False
    if n := int((~has_onset | far).sum()):
        text = tr(
            "{n:,} notifications are left out, as their onset is empty or over a year away "
            "from their notification.",
            n=n,
        )
        (table.warn if n > MOST_UNDATED * len(far) + FEW_ROWS else table.note)(text)
    note_unreadable(table, table["onset"], dates.onset)
    if n := int(backwards.sum()):
        text = tr("rows whose onset is after their notification are left out: {n:,}.", n=n)
        (table.warn if n > MOST_UNDATED * len(far) + FEW_ROWS else table.note)(text)

    rows = np.ones(len(far), bool)
    rows = table.without(rows, table["onset"].where(is_missing), tr("with no onset"))
    rows = table.without(rows, ~has_onset, tr("with an onset that is no date"))
    rows = table.without(rows, far, tr("with an onset over a year from its notification"))
    rows = table.without(rows, backwards, tr("with an onset after its notification"))
    if (slips := strays(dates.onset[rows])).size:
        shown = listed(tr("{date}", date=date.fromordinal(day)) for day in slips)
        table.note(tr("onsets over a year from all the others are left out: {dates}.", dates=shown))
    return table.without(rows, np.isin(dates.onset, slips), tr("with a mistyped year"))


def _opening(weeks: Sequence[date], counts: np.ndarray, notified: Days) -> date:
    """The first week that a list holds whole.

    SINAN is exported by the date of notification, mostly a year at a time. The weeks before that
    period show only the few cases that were notified late.
    """
    if not notified.any():
        return weeks[0]
    first = _earliest(notified)
    new_year = Week((first + timedelta(7)).year, 1).startdate()
    yearly = (first - new_year).days < NEW_YEAR_DAYS
    before = counts[: max((sunday(first) - weeks[0]).days // 7, 0)]
    if 2 * before.sum() >= counts.sum():  # Then the list was chosen by onset.
        return weeks[0]
    if yearly and weeks[0] < new_year <= weeks[-1]:
        return new_year
    return weeks[0] if before.all() else sunday(first)


def _is_closed(last_notified: date, last_entered: date) -> bool:
    """Whether a list's period had ended while its cases were still being typed in."""
    next_year = Week((last_notified - timedelta(7)).year + 1, 1).startdate()
    silent = (last_entered - last_notified).days
    return silent > LONG_DAYS or min(silent, (last_entered - next_year).days) > NEW_YEAR_DAYS


def _without_repeats(table: Table, numbers: Ints, dates: Dates, rows: Mask) -> Mask:
    """A notification is known by its number, its date, its municipality and its disease.

    SINAN also marks, with a 2, the duplicates that an investigator found.
    """
    repeated = rows & table["duplicate"].where(lambda cell: bare_code(cell) == "2")
    numbered = np.flatnonzero(rows & ~repeated & (numbers != 0))
    if numbered.size:
        town = (table["notifier"] or table["town"]).through(place_key)
        day = np.where(dates.notified > 0, dates.notified, dates.onset)
        parts = numbers, day, town.codes, table["disease"].codes
        keys = np.column_stack([part[numbered] for part in parts])
        firsts = np.unique(keys, axis=0, return_index=True)[1]
        repeated[np.delete(numbered, firsts)] = True
    if repeated.any():
        start = sunday(_earliest(dates.onset[repeated]))
        weeks = np.bincount((dates.onset[repeated] - start.toordinal()) // 7) > 0
        text = tr(
            "{n:,} rows repeat a notification (NU_NOTIFIC and its date, or NDUPLIC_N), and are "
            "left out, in the weeks of {weeks}.",
            n=int(repeated.sum()),
            weeks=stretches(start, weeks, 7),
        )
        table.note(text)
    return table.without(rows, repeated, tr("a repeat"))


def _entries(table: Table, dates: Dates, cases: Floats, last_day: int) -> Entries | None:
    """When the cases were typed, or else notified, if most rows give a date that can be."""
    typed_well = (dates.entered >= dates.onset) & (dates.entered <= last_day)
    notified_well = (dates.notified >= dates.onset) & (dates.notified <= last_day)
    entered = np.where(notified_well, dates.notified, dates.onset)
    by_typing = bool(2 * typed_well.sum() > len(entered))
    if not by_typing and dates.entered.any():
        text = tr(
            "most dates in column {name} are empty or before the onset, so it tells no delay.",
            name=table.names(table.roles["entered"]),
        )
        table.warn(text)
    if by_typing:
        entered = np.where(typed_well, np.maximum(dates.entered, entered), entered)
    elif 2 * notified_well.sum() <= len(entered):
        return None
    elif "entered" not in table.stated:
        text = tr(
            "the day of notification stands in for the day of entry (DT_DIGITA). Typing in takes "
            "longer, so in a fresh export the last weeks will end higher than their nowcast."
        )
        plain = tr(
            "The list does not say when cases were typed in, so the last weeks may end higher than "
            "estimated."
        )
        table.warn(text, plain)
    if n := int((~typed_well if by_typing else ~notified_well).sum()):
        text = tr(
            "rows with no possible date in {name} count as entered at notification, or else at "
            "onset: {n:,}.",
            name=table.names(table.roles["entered" if by_typing else "notified"]),
            n=n,
        )
        table.note(text)
    return tallied(dates.onset, entered, by_typing, cases)


def _investigations(
    table: Table, dates: Dates, cases: Floats, classed: Classed, last_day: int
) -> Investigations:
    """Of the counted rows, and of those that were ruled out."""
    rows = classed.rows | classed.ruled_out
    closed = np.where(classed.decided, np.maximum(dates.closed, UNDATED), OPEN)
    entries = _entries(table.draft(), dates.only(rows), cases[rows], last_day)
    ruled_out = classed.ruled_out[rows]
    return investigated(dates.onset[rows], closed[rows], ruled_out, cases[rows], entries)
