"""A measure in a sentence, and the trial behind its method."""

from collections.abc import Callable, Iterable

from ..errors import listed
from ..language import tr
from ..scenario.interventions import (
    ContainerRemoval,
    Larvicide,
    Pulsed,
    Release,
    Source,
    Spraying,
    Vaccination,
)
from ..scenario.measure import Measure
from ..scenario.methods import METHODS, method_title
from ..scenario.schema import Scenario
from .words import NONE, money, people, significant


def describe(measure: Measure) -> str:
    """What it does, when and where."""
    said = [_effect(measure), _when(measure)]
    if measure.method:
        said.insert(0, f"{method_title(measure.method)}.")
    if measure.coverage is None or measure.near:  # A coverage names its regions itself.
        said.append(_where(measure))
    if measure.coverage is not None:
        covered = (f"{name} ({_share(share)})" for name, share in measure.coverage.items() if share)
        said.append(tr("Coverage: {regions}.", regions=listed(covered, 30) or NONE))
    if measure.cost is not None:
        dosed = isinstance(measure, Vaccination) and measure.doses is not None
        unit = tr("a dose") if dosed else tr("a resident")
        said.append(tr("It costs {cost} {unit}.", cost=money(measure.cost), unit=unit))
    if measure.method:
        said.append(_source(measure, measure.method))
    return " ".join(said)


def described(*groups: tuple[str, Iterable[Measure]]) -> list[tuple[str, list[str]]]:
    """As a page's terms: the name of each group that has measures, over their sentences."""
    terms = [(name, [*map(describe, measures)]) for name, measures in groups]
    return [(name, sentences) for name, sentences in terms if sentences]


def in_force(scenario: Scenario) -> list[tuple[str, list[str]]]:
    """The measures of a run, as a page's terms."""
    return described((tr("Measures in force"), [measure for _, measure in scenario.in_force()]))


def _source(measure: Measure, method: str) -> str:
    """What the method's trial found, and which of its keys the scenario has replaced."""
    trials = {
        "outdoor_ulv": tr(
            "In Porto Alegre a round killed about 40% of the adults (Marini et al. 2019, "
            "doi:10.1371/journal.pcbi.1006831). The range is an assumption."
        ),
        "indoor_ulv": tr(
            "In Iquitos six weekly rounds cut the adults by 60% to 83%, and they were back within "
            "a month (Gunning et al. 2018, doi:10.1371/journal.pntd.0006378)."
        ),
        "community_clean_up": tr(
            "In Nicaragua and Mexico it cut the pupae by 52% (Andersson et al. 2015, "
            "doi:10.1136/bmj.h3267). Children's infections there fell by only 30%, far less than "
            "this model gives for a whole town, so read what it averts as the most to hope for."
        ),
        "pyriproxyfen_stations": tr(
            "In Belo Horizonte they cut the cases by 29% (doi:10.1016/S1473-3099(24)00492-4)."
        ),
        "qdenga": tr(
            "Over three years it cut disease by 54% in the never infected, and by 65% in the rest "
            "(Rivera et al., doi:10.1093/cid/ciab864). It showed no effect against DENV-3 in the "
            "never infected."
        ),
        "butantan": tr("Over two years in Brazil it cut disease by 80% (Kallás et al. 2024)."),
        "wmel": tr(
            "It cut the cases by 77% in Yogyakarta (Utarini et al. 2021), by 69% in Niterói "
            "(Pinto et al. 2021), and by 38% in Rio de Janeiro, where it took only in part "
            "(Ribeiro dos Santos et al. 2022). They set `blocking` and its range."
        ),
    }
    if not (stated := [key for key in METHODS[method].keys if not measure.by_method(key)]):
        return trials[method]
    return f"{trials[method]} " + tr("The scenario states its own {keys}.", keys=listed(stated))


def _number(value: float) -> str:
    return tr("{y:,g}", y=value)


def _strength(measure: Measure, key: str, form: Callable[[float], str] = _number) -> str:
    """Its middle, with its range if it has one."""
    middle = form(measure.strength(key))
    if not (uncertain := measure.ranges.get(key)):
        return middle
    ends = tr("{low} to {high}", low=form(uncertain.low), high=form(uncertain.high))
    return f"{middle} ({ends})"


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
        case Source() if measure.emergence is not None:
            adults = _strength(measure, "emergence")
            return tr("A source of {n} adult mosquitoes per km² a day.", n=adults)
        case Source():
            return tr(
                "Traps that add {rate} to the daily death rate of adults.",
                rate=_strength(measure, "mortality"),
            )
    return f"{measure.control}: {_strength(measure, 'amount', significant)}."


def _repeated(pulse: str, measure: Pulsed) -> str:
    return f"{pulse} {tr('Every {days} days.', days=measure.every)}" if measure.every else pulse


def _share(value: float) -> str:
    return f"{significant(100 * value)}%"


def _when(measure: Measure) -> str:
    first = measure.start or tr("the first day")
    one_day = measure.end is not None and measure.start == measure.end
    one_pulse = isinstance(measure, Pulsed) and not measure.every
    if one_day or one_pulse:
        return tr("Once, on {date}.", date=first)
    return tr("From {first} to {last}.", first=first, last=measure.end or tr("the last day"))


def _where(measure: Measure) -> str:
    if measure.near:
        points = listed((f"({x:g}, {y:g})" for x, y in measure.near), 4)
        return tr("Within {radius:g} km of {points}.", radius=measure.radius, points=points)
    if measure.regions:
        return tr("In {regions}.", regions=listed(measure.regions, 30))
    return tr("In the whole town.")
