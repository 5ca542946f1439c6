"""A scenario's cases, or its catches, as the panel that measures are judged by."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from ..data.cases import Cases, Choices
from ..data.tables.receipt import Receipt
from ..data.traps.columns import kind_in_words
from ..inference.placed import on_the_map
from ..language import tr
from ..place.own_cases import read_own_cases
from ..place.own_traps import Traps, read_own_traps
from ..place.town import Town
from ..scenario.schema import Scenario
from ..weekly.nowcasting.nowcast import Nowcast, nowcast
from .panel import Panel
from .timing import Outcome

LEAST_COMPLETE = 0.7
"""A week with less of its cases reported is left out, as some regions report sooner than others.
An assumption."""


class Counted(NamedTuple):
    """A panel, with what its files say of it."""

    outcome: Outcome
    unit: str
    """What it counts: cases, eggs or adults."""
    panel: Panel
    as_of: date
    notes: Sequence[str]
    warnings: Sequence[str]
    receipts: Sequence[Receipt]


def counted_cases(
    scenario: Scenario, town: Town, choices: Choices, fresh: bool, seed: int
) -> Counted:
    """Up to the last week that is complete enough."""
    if not scenario.cases:
        mend = "name a file of cases by region here, such as a SINAN list with NM_BAIRRO."
        raise scenario.refuse(("cases",), f"an evaluation needs them: {mend}")
    _, cases = read_own_cases(scenario, town, choices)
    if np.isnan(cases.total).all():  # Every week lacks some region.
        cases = replace(cases, total=np.nansum(cases.counts, axis=1))
    return as_counted(scenario, town, cases, nowcast(cases, fresh, seed))


def as_counted(scenario: Scenario, town: Town, cases: Cases, now: Nowcast) -> Counted:
    """Likewise, of cases that have been read."""
    all_weeks = {"start": cases.weeks[0], "days": 7 * len(cases.weeks)}
    time = scenario.time.model_copy(update=all_weeks)
    placed = on_the_map(cases, scenario.model_copy(update={"time": time}), town)
    notes = [*map(str, cases.notes), *placed.notes]
    counts = np.where(town.people > 0, placed.counts, np.nan)
    weeks = zip(now.weeks, now.completeness, strict=True)
    incomplete = [week for week, share in weeks if share < LEAST_COMPLETE and week in cases.weeks]
    if incomplete:
        counts = counts[: cases.weeks.index(incomplete[0])]
        text = tr(
            "The weeks from {date} are left out, as under {share:.0%} of their cases are in.",
            date=incomplete[0],
            share=LEAST_COMPLETE,
        )
        notes.append(text)
    people = np.tile(town.people, (len(counts), 1))
    panel = Panel(cases.weeks[0], counts, people, town.borders)
    return Counted("cases", "cases", panel, cases.as_of, notes, cases.warnings, cases.receipts)


def counted_catches(scenario: Scenario, town: Town, as_of: date | None) -> Counted:
    """As of a day, or else of the last reading."""
    if not scenario.traps:
        raise scenario.refuse(("traps",), "--outcome traps needs them: name their files here.")
    traps = read_own_traps(scenario, town, as_of)
    if not traps.catches:
        mend = "Add readings, or give a later --as-of."
        raise scenario.refuse(("traps",), f"no trap had been examined. {mend}")
    return as_caught(traps, town, as_of)


def as_caught(traps: Traps, town: Town, as_of: date | None) -> Counted:
    """Likewise, of traps that have been read: the kind that has the most readings."""
    catches = max(traps.catches, key=lambda one: one.tally.examined.sum())
    notes = traps.notes
    if len(traps.catches) > 1:
        kind = kind_in_words(catches.kind)
        notes = [*notes, tr("{kind} have the most readings, and only they are used.", kind=kind)]
    examined = catches.tally.examined[:, :-1]
    caught = np.where(examined > 0, catches.tally.caught[:, :-1], np.nan)
    panel = Panel(catches.weeks[0], caught, examined, town.borders)
    as_of = as_of or catches.last_day
    return Counted("traps", catches.kind, panel, as_of, notes, traps.warnings, traps.receipts)
