"""Whether a table is a list of notifications, and which of its columns holds what."""

from ..language import tr
from . import headings
from .table import Table, has_date_form

MOST_CODES = 4  # A column with no more values than this may hold codes, such as yes and no,
FEWEST_ROWS = 20  # if it has this many rows.
_ATTRIBUTES = "|".join(
    (
        *(headings.NOT_CASES, headings.GROUP, headings.NUMBER, headings.CLASS),
        *(headings.MUNICIPALITY, headings.WEEK, headings.YEAR, headings.DATE),
    )
)
"""Numbers that describe one case, and count none."""
_OF_LISTS = "notified", "entered", "closed", "class"
"""The roles that a table of counts by date has no use for."""


def onset_column(table: Table) -> int | None:
    """If the table is a list, the column that dates its cases.

    A list has a date of onset or of notification. Each row is one case, unless a column counts the
    cases that share a date of onset and a date of report.
    """
    onsets = table.named(headings.SINAN_ONSET) or table.dates_called(headings.ONSET)
    dates = table.serving("onset", onsets) or table.serving("notified", _notified(table))
    if table.dated_by is not None:
        dates = [table.dated_by]
    if not dates:
        return None
    is_said_to_be = any(table.stated.get(role) is not None for role in _OF_LISTS)
    if counts_column(table):
        return dates[0] if is_said_to_be or _has_delays(table, dates[0]) else None
    if is_said_to_be or table.is_sinan or "count" in table.stated:
        return dates[0]
    return dates[0] if _has_no_counts(table, dates[0]) else None


def counts_column(table: Table) -> list[int]:
    """The column that is plainly one of counts, if any."""
    plain = table.named(f"casos|cases|count|quantidade|qtde?|{headings.AMOUNT}")
    return table.serving("count", plain)


def _notified(table: Table) -> list[int]:
    return table.dates_called(headings.NOTIFIED)


def _has_delays(table: Table, onset: int) -> bool:
    """Whether the cases of one date are told apart by when they were reported."""
    onsets = table.texts(onset)
    reports = table.dates_called(f"{headings.NOTIFIED}|{headings.ENTERED}")
    return any(
        len(set(zip(onsets, table.texts(column), strict=True))) > len(set(onsets))
        for column in reports
    )


def _has_no_counts(table: Table, dates: int) -> bool:
    """Whether the columns of numbers describe single cases, as codes of symptoms do."""
    described = {*table.matching(_ATTRIBUTES), *table.dates_called(".*"), *table.stated.values()}
    numbers = set(table.numeric()) - described
    if not numbers:
        return True
    dates_repeat = len(set(table.texts(dates))) < len(table.rows)
    if named := numbers.intersection(table.matching(f"{headings.CASES}|{headings.AMOUNT}")):
        are_codes = all(len(set(table.texts(i))) <= MOST_CODES for i in named)
        is_long = len(table.rows) >= FEWEST_ROWS
        has_serial = any(_numbers_the_rows(table, i) for i in numbers - named)
        are_flags = all(set(table.texts(i)) <= {"0", "1", ""} for i in named)
        is_said = "onset" in table.stated and (are_flags or len(named) > 1)
        return dates_repeat and are_codes and (is_said or (is_long and has_serial))
    # Counts are in one or two columns, if dates repeat; and no two rows differ in them alone.
    others = [i for i in range(len(table.header)) if i not in numbers]
    keys = {tuple(row.cells[i] for i in others) for row in table.rows}
    if len(keys) < len({row.cells for row in table.rows}):
        return True
    return dates_repeat and (len(numbers) > 2 or "onset" in table.stated)


def _numbers_the_rows(table: Table, column: int) -> bool:
    cells = table.texts(column)
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def list_roles(table: Table, onset: int) -> dict[str, list[int]]:
    """The columns that could serve each role of a list, the likeliest first."""

    def dates(role: str, words: str) -> list[int]:
        called = [i for i in table.matching(words) if i != onset]
        dated = [i for i in called if i in table.dates_called(words)]
        # One whose dates are written badly still has the role, and is then said to be unreadable.
        unread = [
            i
            for i in called
            if i in table.matching(headings.DATE) or table.mostly(i, has_date_form)
        ]
        return table.serving(role, dated or unread)

    by_onset = table.matching(headings.ONSET)
    return {
        "onset": [onset],
        "onset_week": table.named(headings.ONSET_WEEK) if onset in by_onset else [],
        "notified": dates("notified", headings.NOTIFIED),
        "entered": dates("entered", headings.ENTERED),
        "closed": dates("closed", headings.CLOSED),
        "count": counts_column(table),
        "notifier": table.named(headings.NOTIFIER),
        "neighbourhood": table.serving("region", table.named(headings.NEIGHBOURHOOD)),
        "neighbourhood_code": table.named(headings.NEIGHBOURHOOD_CODE)
        if "region" not in table.stated
        else [],
        "disease": table.serving("disease", table.named(headings.DISEASE)),
        "final_class": table.serving("class", table.named(headings.CLASS)),
        "duplicate": table.named(headings.DUPLICATE),
    }


def town_columns(table: Table) -> list[int]:
    """Those of the municipality: of residence if the list has it, and its code before its name."""
    towns = table.matching(headings.MUNICIPALITY)
    of_residence = [i for i in towns if i in table.matching(headings.RESIDENCE)]
    if coded := table.named(headings.HOME)[:1]:
        return table.serving("town", [*coded, *of_residence])
    return table.serving("town", [*of_residence, *table.named(headings.NOTIFIER)[:1]] or towns)


def enter_roles(table: Table, roles: dict[str, list[int]], towns: list[int]) -> None:
    """Write the roles in the receipt, with a warning for each column that stands in for another."""
    for role in "onset", "notified", "entered", "closed", "count", "disease":
        table.use(role, roles[role][:1])
    table.use("town", towns)
    table.use("region", [*roles["neighbourhood"][:1], *roles["neighbourhood_code"][:1]])
    table.use("class", roles["final_class"][:1])
    table.use("repeats", [*table.named(headings.NUMBER)[:1], *roles["duplicate"][:1]])

    onset = roles["onset"]
    if table.dated_by is None and onset[0] not in table.matching(headings.ONSET):
        unread = [i for i in table.matching(headings.ONSET) if table.mostly(i, has_date_form)]
        text = tr(
            "no dates of onset could be read, so those of notification, in {name}, stand in. If a "
            "column has them, add {mend}",
            name=table.names(onset),
            mend=table.settle("onset", unread),
        )
        table.warn(text)
    notifying = {*roles["notifier"], *table.matching(headings.NOTIFIED)}
    if towns and "town" not in table.stated and towns[0] in notifying:
        text = tr(
            "it names no town of residence, so the notifying town, in {name}, stands in. If a "
            "column has it, add {mend}",
            name=table.names(towns[:1]),
            mend=table.settle("town"),
        )
        table.warn(text)
