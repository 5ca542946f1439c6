"""The answer of `msirv compare`, in a few sentences and key numbers."""

from collections.abc import Sequence

import numpy as np

from ..errors import listed
from ..language import tr
from ..plans import standing
from ..plans.comparison import SHARE_AVERTED, ranked_by
from ..plans.leaders import (
    BEHIND_BEST_VALUE,
    BEHIND_LARGEST,
    Row,
    by_effect,
    by_value,
    level_with,
)
from ..plans.scores import CASES_AVERTED, STAYS_AVERTED
from ..scenario.methods import Evidence
from .words import Tile, ends_of, interval_note, people, percent, price, tile

NOTHING = 0.05
"""Infections averted that count as none."""


def evidence_in_words(evidence: str) -> str:
    """From the column of comparison.csv."""
    return {
        Evidence.NONE: tr("No trial"),
        Evidence.MOSQUITOES: tr("A trial on mosquitoes only"),
        Evidence.NO_EFFECT: tr("A trial on cases found no clear effect"),
        Evidence.CASES: tr("A trial on cases"),
    }[Evidence(evidence)]


def unproven(plan: str, evidence: str | None) -> list[str]:
    """A warning, for a plan that no trial bears out."""
    if evidence in (None, Evidence.CASES.value):
        return []
    return [tr("No trial has shown that {plan} prevents cases: it may avert none.", plan=plan)]


def _too_few_cases(rows: Sequence[Row]) -> bool:
    return standing.too_few(rows[0].get("fitted_cases"))


def _helps(rows: Sequence[Row], row: Row) -> bool:
    return row["averted"] > max(NOTHING, 1e-6 * rows[0]["infections"])


def _largest(rows: Sequence[Row]) -> Row | None:
    """None if no plan helps, or the cases cannot say."""
    best = rows[by_effect(rows, ranked_by(rows))[0]]
    return best if _helps(rows, best) and not _too_few_cases(rows) else None


def _best_value(rows: Sequence[Row]) -> Row | None:
    """None unless two plans have a cost, and one of them helps."""
    priced = by_value(rows, ranked_by(rows))
    if len(priced) < 2 or _too_few_cases(rows):
        return None
    best = rows[priced[0]]
    return best if _helps(rows, best) and not best["ceiling"] else None


def _averts(rows: Sequence[Row], row: Row) -> str:
    """The share comes first, as a count inherits the whole uncertainty of the season."""
    key = ranked_by(rows)
    low, averted, high = ends_of(row, key)
    if key == STAYS_AVERTED:
        return tr("{n} hospital stays", n=people(averted)) + interval_note(low, high)
    low, share, high = ends_of(row, SHARE_AVERTED)
    figures = {
        "share": percent(share),
        "interval": interval_note(low, high, percent),
        "n": people(averted),
    }
    if "cases_to_come" in row:
        return tr("{share} of the reported cases to come{interval}, or about {n}", **figures)
    if key == CASES_AVERTED:
        return tr("{share} of the reported cases{interval}, or about {n}", **figures)
    return tr("{share} of the infections{interval}, or about {n}", **figures)


def _for_each(rows: Sequence[Row], row: Row) -> str:
    return price(row["cost"] / row[ranked_by(rows)], row.get("currency"))


def _of_effect(rows: Sequence[Row], best: Row) -> list[str]:
    key = ranked_by(rows)
    order = by_effect(rows, key)
    figures = {"plan": best["plan"], "effect": _averts(rows, best)}
    if best.get("already_done"):
        said = [
            tr(
                "If the past measures had the strengths that are assumed, they averted {effect}. "
                "That figure is assumed, not measured: `msirv evaluate` answers from the counts.",
                **figures,
            )
        ]
    elif best["ceiling"]:
        said = [
            tr("No plan has crews, so none is recommended."),
            tr("As a ceiling, {plan} averts most: {effect}.", **figures),
        ]
    elif len(order) > 1:
        said = [tr("{plan} averts most: {effect}.", **figures)]
    else:
        said = [tr("{plan} averts {effect}.", **figures)]
    level = level_with(rows, order, BEHIND_LARGEST)
    level += [rows[k]["plan"] for k in order[1:] if np.isclose(rows[k][key], best[key], rtol=1e-6)]
    if level:
        others = listed(dict.fromkeys(level))
        said.append(tr("Its effect cannot be told apart from that of: {plans}.", plans=others))
    elif len(order) > 1 and (share := rows[order[1]].get(BEHIND_LARGEST)):
        rival = {"plan": rows[order[1]]["plan"], "share": share}
        if key == CASES_AVERTED:
            said.append(tr("It beats {plan} in {share:.0%} of the fit's draws.", **rival))
        else:
            said.append(tr("It beats {plan} in {share:.0%} of the draws.", **rival))
    return said


def _of_value(rows: Sequence[Row], best: Row) -> list[str]:
    key = ranked_by(rows)
    figures = {"plan": best["plan"], "cost": _for_each(rows, best)}
    if key == STAYS_AVERTED:
        said = [tr("The best value for money is {plan}, at {cost} a stay averted.", **figures)]
    else:
        said = [tr("The best value for money is {plan}, at {cost} a case averted.", **figures)]
    if level := level_with(rows, by_value(rows, key), BEHIND_BEST_VALUE):
        said.append(
            tr("Its value cannot be told apart from that of: {plans}.", plans=listed(level))
        )
    return said


def verdict(rows: Sequence[Row]) -> str:
    """The largest effect and the best value, and how surely they lead."""
    if _too_few_cases(rows):
        return tr("The cases are too few to rank the plans, or to say what they would avert.")
    if not (largest := _largest(rows)):
        if any(_helps(rows, row) for row in rows):
            return tr("No plan with crews averts any infection. Check their dates and places.")
        return tr("No plan averts any infection. Check their dates, places and strengths.")
    said = [*_of_effect(rows, largest), *unproven(largest["plan"], largest["evidence"])]
    if best_value := _best_value(rows):
        said += [
            *_of_value(rows, best_value),
            *unproven(best_value["plan"], best_value["evidence"]),
        ]
    if not largest["ceiling"] and (ceilings := [row["plan"] for row in rows if row["ceiling"]]):
        text = tr("With no crews, these are only ceilings: {plans}.", plans=listed(ceilings, 6))
        said.append(text)
    return " ".join(dict.fromkeys(said))


def _named(row: Row) -> str:
    """A key number may be read alone, so it bears its plan's warning."""
    if row["evidence"] == Evidence.CASES.value:
        return row["plan"]
    return tr("{plan}, which no trial has shown to prevent cases", plan=row["plan"])


def key_numbers(rows: Sequence[Row]) -> list[Tile]:
    """Of the leading plans."""
    if not (largest := _largest(rows)):
        return []
    if largest.get("already_done"):
        meaning = tr("averted by the past measures: assumed, not measured")
    elif largest["ceiling"]:
        meaning = tr("averted at most, with no limit on crews: {plan}", plan=largest["plan"])
    else:
        meaning = tr("averted by the plan of largest effect: {plan}", plan=_named(largest))
    if ranked_by(rows) == STAYS_AVERTED:
        numbers = [tile(meaning, *ends_of(largest, STAYS_AVERTED))]
    else:
        numbers = [tile(meaning, *ends_of(largest, SHARE_AVERTED), percent)]
    if best_value := _best_value(rows):
        meaning = tr("for each one averted, at the best value: {plan}", plan=_named(best_value))
        numbers.append((_for_each(rows, best_value), meaning))
    return numbers
