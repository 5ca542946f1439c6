"""A measure in a few sentences."""

from collections.abc import Callable, Iterable

from ..errors import listed
from ..language import tr
from ..scenario.crews import BEST, EXPECTED_CASES, RECENT_CASES
from ..scenario.interventions import (
    ContainerRemoval,
    Larvicide,
    OwnControl,
    Pulsed,
    Release,
    ResidualSpraying,
    Source,
    Spraying,
    Vaccination,
)
from ..scenario.measure import Measure
from ..scenario.methods import method_title
from ..scenario.ranges import Range
from ..scenario.schema import Scenario
from ..scenario.sources import VaryingSource
from ..scenario.visited import Visited
from .methods import trial_of
from .words import NONE, people, price, significant


def describe(measure: Measure, currency: str | None = None) -> str:
    """What it does, when and where."""
    said = [_effect(measure), _when(measure)]
    if measure.method:
        said.insert(0, f"{method_title(measure.method)}.")
    if measure.coverage is None or measure.near:  # A coverage names its regions itself.
        said.append(_where(measure))
    if measure.coverage is not None:
        covered = (f"{name} ({_share(share)})" for name, share in measure.coverage.items() if share)
        said.append(tr("Coverage: {regions}.", regions=listed(covered, 30) or NONE))
    if isinstance(measure, Visited):
        said += _fieldwork(measure)
    if measure.cost is not None:
        cost = price(measure.cost, currency)
        said.append(tr("It costs {cost} {unit}.", cost=cost, unit=_cost_unit(measure)))
    if measure.method:
        said.append(trial_of(measure, measure.method))
    return " ".join(said)


def described(
    scenario: Scenario, *groups: tuple[str, Iterable[Measure]]
) -> list[tuple[str, list[str]]]:
    """As a page's terms: the name of each group that has measures, over their sentences."""
    terms = [
        (name, [describe(each, scenario.currency) for each in measures])
        for name, measures in groups
    ]
    return [(name, sentences) for name, sentences in terms if sentences]


def in_force(scenario: Scenario) -> list[tuple[str, list[str]]]:
    """The measures of a run, as a page's terms."""
    return described(
        scenario, (tr("Measures in force"), [measure for _, measure in scenario.in_force()])
    )


def _cost_unit(measure: Measure) -> str:
    if isinstance(measure, Vaccination) and measure.doses is not None:
        return tr("a dose")
    units = {"premises": tr("a visit to a premises"), "crew_day": tr("a crew-day")}
    return units.get(measure.cost_per or "", tr("a resident"))


def _fieldwork(measure: Visited) -> list[str]:
    """Its crews, where they go, and how long their work lasts."""
    said = []
    if measure.around_cases:
        text = tr(
            "Crews treat {metres:,.0f} m about each case, once, when it is reported {days} days "
            "after its onset. The model gives no credit for cases that cluster within a region.",
            metres=1000 * measure.around_cases,
            days=measure.reporting_delay,
        )
        said.append(text)
    if not (crews := measure.crews):
        return [*said, tr("It has no crews, so nothing limits how fast it is done.")]
    output = _in_words(crews.premises_a_day)
    text = tr(
        "Crews: {n:,}, each treating {output} premises a day, on {days} days a week.",
        n=crews.count,
        output=output,
        days=crews.days_a_week,
    )
    said.append(text)
    if crews.premises_a_day == measure.team.output:
        said.append(tr("That output is assumed."))
    orders = {
        EXPECTED_CASES: tr("They go first where most cases are expected for each resident."),
        RECENT_CASES: tr("They go first where recent cases were most for each resident."),
        BEST: tr("`msirv target` chooses their calendar. Elsewhere they go by the expected cases."),
        None: tr("They go in this order: {regions}.", regions=listed(crews.listed, 30)),
    }
    said.append(tr("They follow a calendar.") if crews.calendar else orders[crews.rule])
    if isinstance(measure, Larvicide | ContainerRemoval):
        days = _strength(measure, "half_life")
        said.append(tr("Half of a visit's effect is assumed to be gone in {days} days.", days=days))
        if measure.every:
            said.append(tr("Every {days} days.", days=measure.every))
    return said


def _number(value: float) -> str:
    return tr("{y:,g}", y=value)


def _strength(measure: Measure, key: str, form: Callable[[float], str] = _number) -> str:
    return _in_words(measure.ranges.get(key) or measure.strength(key), form)


def _in_words(value: Range | float, form: Callable[[float], str] = _number) -> str:
    """Its middle, with its range if it has one."""
    if not isinstance(value, Range):
        return form(value)
    ends = tr("{low} to {high}", low=form(value.low), high=form(value.high))
    return f"{form(value.median)} ({ends})"


def _vaccination(measure: Vaccination) -> str:
    to_everyone = measure.to == "everyone"
    rate = _strength(measure, "rate", _share)
    if measure.doses is not None:
        said = [tr("Vaccination with {doses} doses.", doses=people(measure.doses))]
    elif to_everyone:
        said = [tr("Vaccination of {share} of the unvaccinated a day.", share=rate)]
    else:
        said = [tr("Vaccination of {share} of the susceptible a day.", share=rate)]
    if to_everyone:
        said.append(tr("The immune get doses too."))
    elif measure.method:
        said.append(tr("Only the susceptible get doses, which would take a blood test."))
    if (measure.doses_each or 1) > 1:
        said.append(tr("Each person takes {n} doses.", n=measure.doses_each))
    if measure.efficacy is not None:
        said.append(tr("Its efficacy is {share}.", share=_strength(measure, "efficacy", _share)))
    if measure.delay:
        said.append(tr("It protects from {days} days after the first dose.", days=measure.delay))
    return " ".join(said)


def _effect(measure: Measure) -> str:
    match measure:
        case Vaccination():
            return _vaccination(measure)
        case Spraying():
            pulse = tr(
                "Spraying that kills {share} of adult mosquitoes, with an effect that "
                "halves in {days} days.",
                share=_strength(measure, "kill", _share),
                days=_strength(measure, "half_life"),
            )
            return _repeated(pulse, measure)
        case ResidualSpraying():
            coat = tr(
                "Spraying of walls that adds {rate} to the daily death rate of adults, with an "
                "effect that halves in {days} days.",
                rate=_strength(measure, "rate"),
                days=_strength(measure, "half_life"),
            )
            return _repeated(coat, measure)
        case Release():
            pulse = tr(
                "Release of {n} females with Wolbachia for each resident.",
                n=_strength(measure, "per_person"),
            )
            return _repeated(pulse, measure)
        case Larvicide():
            return tr(
                "Larvicide that adds {rate} to the daily death rate in the water.",
                rate=_strength(measure, "rate"),
            )
        case ContainerRemoval():
            return tr(
                "Removal of {share} of breeding sites.", share=_strength(measure, "share", _share)
            )
        case VaryingSource() if measure.emergence is not None:
            return tr("A source of adult mosquitoes that varies from place to place.")
        case VaryingSource():
            return tr("Traps whose effect varies from place to place.")
        case Source() if measure.emergence is not None:
            adults = _strength(measure, "emergence")
            return tr("A source of {n} adult mosquitoes per km² a day.", n=adults)
        case Source():
            return tr(
                "Traps that add {rate} to the daily death rate of adults.",
                rate=_strength(measure, "mortality"),
            )
    assert isinstance(measure, OwnControl)
    return _repeated(f"{measure.control}: {_strength(measure, 'amount', significant)}.", measure)


def _repeated(pulse: str, measure: Pulsed) -> str:
    return f"{pulse} {tr('Every {days} days.', days=measure.every)}" if measure.every else pulse


def _share(value: float) -> str:
    return f"{significant(100 * value)}%"


def _when(measure: Measure) -> str:
    first = measure.start or tr("the first day")
    one_day = measure.end is not None and measure.start == measure.end
    one_pulse = isinstance(measure, Pulsed) and measure.is_one_pulse
    if one_day or one_pulse:
        return tr("Once, on {date}.", date=first)
    return tr("From {first} to {last}.", first=first, last=measure.end or tr("the last day"))


def _where(measure: Measure) -> str:
    if measure.near:
        points = listed((f"({x:g}, {y:g})" for x, y in measure.near), 4)
        return tr("Within {radius:g} km of {points}.", radius=measure.radius, points=points)
    if measure.named_regions:
        return tr("In {regions}.", regions=listed(measure.named_regions, 30))
    return tr("In the whole town.")
