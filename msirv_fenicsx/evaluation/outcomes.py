"""A scenario's cases, or its catches, as the panel that measures are judged by."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from ..data.cases import Choices
from ..data.tables.receipt import Receipt
from ..data.traps.columns import kind_in_words
from ..inference.placed import on_the_map
from ..language import tr
from ..place.own_cases import read_own_cases
from ..place.own_traps import read_own_traps
from ..place.town import Town
from ..scenario.schema import Scenario
from ..weekly.nowcasting.nowcast import nowcast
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
    all_weeks = {"start": cases.weeks[0], "days": 7 * len(cases.weeks)}
    over_all_weeks = scenario.model_copy(
        update={"time": scenario.time.model_copy(update=all_weeks)}
    )
    placed = on_the_map(cases, over_all_weeks, town)
    notes = [*map(str, cases.notes), *placed.notes]

    counts = np.where(town.people > 0, placed.counts, np.nan)
    if not np.isnan(cases.total).all():
        now = nowcast(cases, fresh, seed)
        early = [w for w, c in zip(now.weeks, now.completeness, strict=True) if c < LEAST_COMPLETE]
        if early and early[0] in cases.weeks[1:]:
            counts = counts[: cases.weeks.index(early[0])]
            text = tr(
                "The weeks from {date} are left out, as under {share:.0%} of their cases are in.",
                date=early[0],
                share=LEAST_COMPLETE,
            )
            notes.append(text)
    people = np.tile(town.people, (len(counts), 1))
    panel = Panel(cases.weeks[0], counts, people, town.borders)
    return Counted("cases", "cases", panel, cases.as_of, notes, cases.warnings, cases.receipts)


def counted_catches(scenario: Scenario, town: Town, as_of: date | None) -> Counted:
    """Of the kind of trap that has the most readings."""
    if not scenario.traps:
        raise scenario.refuse(("traps",), "--outcome traps needs them: name their files here.")
    traps = read_own_traps(scenario, town, as_of)
    if not traps.catches:
        mend = "Add readings, or give a later --as-of."
        raise scenario.refuse(("traps",), f"no trap had been examined. {mend}")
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
