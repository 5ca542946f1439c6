"""The rows of comparison.csv in words, under a header."""

from collections.abc import Callable, Sequence

from ..language import tr
from ..plans.comparison import DIRECT_SHARE, SHARE_AVERTED
from ..plans.leaders import Row
from ..plans.scores import CASES_AVERTED, STAYS_AVERTED
from .verdict import evidence_in_words
from .words import (
    NONE,
    Cell,
    ends_of,
    on,
    people,
    percent,
    price,
    significant,
    trend_word,
    with_range,
)

Columns = dict[str, Callable[[Row], str]]


def _ranged(name: str, form: Callable[[float], Cell] = people) -> Callable[[Row], str]:
    return lambda row: with_range(*ends_of(row, name), form)


def _filled(columns: Columns, rows: Sequence[Row]) -> list[list[str]]:
    lines = ([row["plan"], *(cell(row) for cell in columns.values())] for row in rows)
    return [[tr("Plan"), *columns], *lines]


def _crews(row: Row) -> str:
    if row["ceiling"]:
        return tr(
            "Ceiling (needs\N{NO-BREAK SPACE}{n})",
            n=people(row["crews_needed"] + (row["crews"] or 0)),
        )
    return people(row["crews"]) if row["crews"] else NONE


def main_table(rows: Sequence[Row]) -> list[list[str]]:
    """What a choice between the plans rests on."""
    nothing = rows[0]
    columns: Columns = {}
    if DIRECT_SHARE in nothing:
        columns[tr("Direct effect, where it acts")] = _ranged(DIRECT_SHARE, percent)
    columns[tr("Share averted in the town")] = _ranged(SHARE_AVERTED, percent)
    if CASES_AVERTED in nothing:
        columns[tr("Reported cases averted")] = _ranged(CASES_AVERTED)
    else:
        columns[tr("Infections averted")] = _ranged("averted")
    if STAYS_AVERTED in nothing:
        columns[tr("Hospital stays averted")] = _ranged(STAYS_AVERTED)
    columns[tr("Evidence")] = lambda row: evidence_in_words(row["evidence"])
    if any(row["crews"] or row["ceiling"] for row in rows):
        columns[tr("Crews")] = _crews
    if "cost" in nothing:
        columns[tr("Cost")] = lambda row: price(row["cost"], row["currency"])
        columns[tr("Cost for each case averted")] = lambda row: price(
            row["cost_per_case_averted"], row["currency"]
        )
    return _filled(columns, rows[1:])


def further_table(rows: Sequence[Row]) -> list[list[str]]:
    """What remains under each plan, and under none."""
    nothing = rows[0]
    columns: Columns = {}
    if "cases_to_come" in nothing:
        columns[tr("Reported cases to come")] = _ranged("cases_to_come")
    else:
        columns[tr("Infected")] = lambda row: people(row["infections"])
    if CASES_AVERTED in nothing:
        columns[tr("Infections averted")] = _ranged("averted")
    if any(row["averted_per_dose"] is not None for row in rows):
        columns[tr("Doses")] = lambda row: people(row["doses"]) if row["doses"] else NONE
        columns[tr("Averted a dose")] = lambda row: significant(row["averted_per_dose"])
    if "carriers_share" in nothing:
        columns[tr("Carriers at the end")] = lambda row: percent(row["carriers_share"])
        columns[tr("Trend")] = lambda row: trend_word(row["carriers_trend"])
    if CASES_AVERTED in nothing:  # The peak's date is the outlook's to give.
        columns[tr("Days by which the peak moves")] = lambda row: people(
            (row["peak_date"] - nothing["peak_date"]).days
        )
    else:
        columns[tr("Peak")] = lambda row: on(row["peak_date"])
    columns[tr("Infectious at the peak")] = lambda row: people(row["peak_infectious"])
    return _filled(columns, rows)


def how_to_read() -> str:
    """What the two effects are."""
    return tr(
        "These are the model's estimates. The direct effect is the share of cases averted in the "
        "treated places, with no knock-on: that is what a trial can check. The town's share adds "
        "the cases that those would have caused, and no trial has measured that."
    )
