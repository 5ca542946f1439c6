"""What a fit stands on: a day, and so many cases. And what a reader must be warned of."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from ..errors import listed
from ..language import tr
from ..scenario.measure import Measure
from ..scenario.schema import Scenario

FEWEST_CASES = 50
"""For a verdict. Of two halves of 25 cases, chance alone makes one 1.6 times the other once in
ten; with fewer, the cases cannot say whether they are rising, or where."""


def as_of(scenario: Scenario) -> date | None:
    """The day that its fit stands on, if it has a fit."""
    return scenario.fitted.stands_on if scenario.fitted else None


def as_of_day(scenario: Scenario) -> int:
    """That day's number, kept within the run. Without one, all of the run is to come."""
    time = scenario.time
    return min(max(((as_of(scenario) or time.start) - time.start).days, 0), time.days)


def backdated(scenario: Scenario, measures: Iterable[Measure]) -> bool:
    """Whether any of them begins before the as-of day."""
    return any(map(scenario.began, measures))


def has_a_future(scenario: Scenario) -> bool:
    """Whether the run goes on for a week or more past the as-of day."""
    return as_of(scenario) is not None and as_of_day(scenario) + 7 <= scenario.time.days


def looks_ahead(scenario: Scenario, measures: Iterable[Measure]) -> bool:
    """Whether the run goes on past the as-of day, and the measures all wait for that day."""
    return has_a_future(scenario) and not backdated(scenario, measures)


def too_few(cases: float | None) -> bool:
    """Whether a fit's cases cannot carry a verdict. With no fit, none is claimed of them."""
    return cases is not None and cases < FEWEST_CASES


def statement(day: date | None) -> list[str]:
    """The sentence that dates a result, if it has a date."""
    return [tr("The fit stands on what was known on {date}.", date=day)] if day else []


def warnings(
    scenario: Scenario, plans: Mapping[str, Sequence[Measure]], cases: float | None
) -> list[str]:
    """Of too few fitted `cases`, and of plans that come too late."""
    said = []
    if too_few(cases):
        text = tr(
            "Too few cases for a verdict: the fit rests on {n:,.0f}, and needs {fewest}. These "
            "figures show the model's assumptions, not this town's epidemic.",
            n=cases,
            fewest=FEWEST_CASES,
        )
        said.append(text)
    if late := [name for name, measures in plans.items() if backdated(scenario, measures)]:
        text = tr(
            "{plans}: a measure starts before {date}, the day that the fit stands on. So its "
            "figures count cases that it is too late to avert.",
            plans=listed(late, 6),
            date=as_of(scenario),
        )
        mend = tr("To plan ahead, set its `start` to that day or later.")
        if not has_a_future(scenario):
            mend = tr("The run has no weeks to come. To plan ahead, raise time.days and fit again.")
        said.append(f"{text} {mend}")
    return said
