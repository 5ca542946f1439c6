"""Whether a table is a list of notifications, and which column counts its cases, if any."""

from collections.abc import Iterable

from ..tables import headings
from ..tables.table import Table

MOST_CODES = 4  # A column with no more values than this may hold codes, such as yes and no,
FEWEST_ROWS = 20  # if it has this many rows.
FEWEST_SERIAL = 5  # Fewer counts than these may well be consecutive by chance.
SERIAL_SPAN = 1.1  # Row numbers span at most this many times their rows, as a few were deleted.
_ATTRIBUTES = "|".join(
    (
        *(headings.NOT_CASES, headings.GROUP, headings.NUMBER, headings.CLASS),
        *(headings.MUNICIPALITY, headings.WEEK, headings.YEAR, headings.DATE),
    )
)
"""Numbers that describe one case, and count none."""
_PLAIN_COUNTS = "casos|cases|count|quantidade|qtde?"
_RATES = f"{headings.NOT_CASES}|final|estado|status|tipo|class\\w*"
"""Beside the word for cases, these name a rate or a code."""
_OF_LISTS = "notified", "entered", "closed", "class"
"""The roles that a table of counts by date has no use for."""


def onset_column(table: Table) -> int | None:
    """If the table is a list, the column that dates its cases.

    A list has a date of onset or of notification. Each row is one case, unless a column counts the
    cases that share a date of onset and a date of report.
    """
    onsets = table.named(headings.SINAN_ONSET) or table.dates_called(headings.ONSET)
    notified = table.dates_called(headings.NOTIFIED)
    dates = table.serving("onset", onsets) or table.serving("notified", notified)
    if table.dated_by is not None:
        dates = [table.dated_by]
    counts = counts_columns(table)
    is_said_to_be = any(table.stated.get(role) not in (None, *dates) for role in _OF_LISTS)
    if not dates and counts and is_said_to_be:
        dates = table.unstated(table.named(headings.DATE))
    if not dates:
        return None
    if counts:
        is_list = is_said_to_be or _has_delays(table, dates[0]) or _are_ones(table, counts[0])
        return dates[0] if is_list else None
    if is_said_to_be or table.is_sinan or "count" in table.stated:
        return dates[0]
    return dates[0] if _has_no_counts(table, dates[0]) else None


def counts_columns(table: Table) -> list[int]:
    """The columns of numbers whose name says that they count cases, or may."""
    plain = table.named(_PLAIN_COUNTS)
    worded = [i for i in table.matching(headings.COUNTS) if i not in table.matching(_RATES)]
    numeric = table.numeric()
    vague = [i for i in table.named(headings.AMOUNT) if not _numbers_the_rows(table, i)]
    return table.serving("count", plain or [i for i in worded or vague if i in numeric])


def count_column(table: Table) -> list[int]:
    """A list's column of counts, if any. One with a vague name may be a house's number."""
    if not (columns := counts_columns(table)):
        return []
    as_counts = table.settle("count", columns)
    column = table.only(columns, "the cases", f"Pick one with {as_counts}")
    is_vague = "count" not in table.stated and column in table.named(headings.AMOUNT)
    if is_vague and not _are_ones(table, column) and not _is_tallied(table, column):
        raise table.refuse(
            f"it may count the cases of each row. If it does, add {as_counts}. If each row is one "
            f"case, add {table.settled_by('count', '')}",
            column=column,
        )
    return [column]


def _are_ones(table: Table, counts: int) -> bool:
    """Whether rows that are alike each count one case."""
    rows_repeat = _kinds(table, range(len(table.header))) < len(table)
    return rows_repeat and set(table.texts(counts)) == {"1"}


def _is_tallied(table: Table, counts: int) -> bool:
    """Whether no two rows have the same dates and categories, as in a table that counts by them."""
    others = [i for i in range(len(table.header)) if i != counts]
    categories = [i for i in others if 2 * _kinds(table, [i]) <= len(table)]
    return _kinds(table, [*table.dates_called(".*"), *categories]) == len(table)


def _kinds(table: Table, columns: Iterable[int]) -> int:
    """How many rows differ in these columns."""
    return len(set(zip(*(table[i].codes.tolist() for i in columns), strict=True))) or 1


def _has_delays(table: Table, onset: int) -> bool:
    """Whether the cases of one date are told apart by when they were reported."""
    reports = table.dates_called(f"{headings.NOTIFIED}|{headings.ENTERED}")
    return any(_kinds(table, [onset, column]) > _kinds(table, [onset]) for column in reports)


def _has_no_counts(table: Table, dates: int) -> bool:
    """Whether the columns of numbers describe single cases, as codes of symptoms do."""
    described = {*table.matching(_ATTRIBUTES), *table.dates_called(".*"), *table.stated.values()}
    numbers = set(table.numeric()) - described
    dates_repeat = _kinds(table, [dates]) < len(table)
    serials = {i for i in numbers if dates_repeat and _numbers_the_rows(table, i)}
    if numbers == serials:
        return True
    counting = table.matching(f"{headings.CASES}|{headings.AMOUNT}")
    if named := numbers.intersection(counting) - serials:
        are_codes = all(len(table[i].cells) <= MOST_CODES for i in named)
        is_long = len(table) >= FEWEST_ROWS
        has_serial = any(_kinds(table, [i]) == len(table) for i in numbers - named)
        are_flags = all(set(table.texts(i)) <= {"0", "1", ""} for i in named)
        is_said = "onset" in table.stated and (are_flags or len(named) > 1)
        return dates_repeat and are_codes and (is_said or (is_long and has_serial))
    # Counts are in one or two columns, if dates repeat; and no two rows differ in them alone.
    others = [i for i in range(len(table.header)) if i not in numbers]
    keys = _kinds(table, others)
    if keys < _kinds(table, range(len(table.header))):
        return True
    groups = _kinds(table, (i for i in others if i not in table.dates_called(".*")))
    is_grid = keys == len(table) == groups * _kinds(table, [dates])
    return dates_repeat and ("onset" in table.stated or (len(numbers) > 2 and not is_grid))


def _numbers_the_rows(table: Table, column: int) -> bool:
    """Whether a column's numbers all differ, and rise from row to row or leave hardly a gap."""
    cells = table.texts(column)
    is_series = len(table.header) == 2 and _kinds(table, [1 - column]) == len(cells)
    if is_series or len(cells) < FEWEST_SERIAL or not all(map(str.isdecimal, cells)):
        return False
    numbers = [*map(int, cells)]
    rises = len(cells) >= FEWEST_ROWS and numbers == sorted(numbers)
    is_dense = max(numbers) - min(numbers) < SERIAL_SPAN * len(numbers)
    return len(set(numbers)) == len(numbers) and (rises or is_dense)
