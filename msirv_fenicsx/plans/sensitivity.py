"""What a verdict rests on: the unknowns that most decide it, and those that were held fixed.

The unknowns are chosen by stepwise regression of ranks over the draws, which needs no further runs
and holds for any relation that is monotone (Helton and Davis 2003, Reliability Engineering and
System Safety 81).
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import listed
from ..fitted.draws import Draws
from ..language import tr
from ..models.shelter import SHELTERED
from ..scenario.interventions import Vaccination
from ..scenario.measure import TRANSFER, Measure
from ..scenario.methods import METHODS, method_title
from ..scenario.names import meaning
from ..scenario.schema import Scenario
from ..scenario.visited import OUTPUT
from .leaders import SURE
from .standing import as_of_day

MOST_NAMED = 3
LEAST_SHARE = 0.03
"""Of the variance, for an unknown to be named."""
BY_CHANCE = 6.6
"""Over the count of draws: the share that an idle unknown explains once in 100 (χ², 1 degree)."""
FEWEST_DRAWS = 20
ROUNDING = 1e-9
DRIFT_TO_COME = "drift_to_come"
ASSUMPTIONS = "field_mortality", "immunity", "capacity", "importation", "blocking", "fitness_cost"
"""Parameters that are seldom known, and that can turn a verdict."""


class Sensitivity(NamedTuple):
    """An unknown, the share of an outcome's variance that it explains, and which way it pushes."""

    name: str
    share: float
    raises: bool


def _standard_ranks(values: Floats) -> Floats:
    """With mean 0 and length 1. Ties share a rank."""
    ordered = np.sort(values)
    ranks = np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right")
    centred = ranks - ranks.mean()
    return centred / (np.linalg.norm(centred) or 1)


def deciding(unknowns: Mapping[str, Floats], outcome: Floats) -> list[Sensitivity]:
    """From the one that explains most; each further one counts for what it adds."""
    unexplained = _standard_ranks(outcome)
    candidates = {name: _standard_ranks(values) for name, values in unknowns.items()}
    found: list[Sensitivity] = []
    while candidates and len(found) < MOST_NAMED:
        slopes = {name: ranks @ unexplained for name, ranks in candidates.items()}
        name = max(slopes, key=lambda name: abs(slopes[name]))
        share = float(slopes[name] ** 2)
        distinct = len(np.unique(unknowns[name]))
        if share < max(LEAST_SHARE, BY_CHANCE / distinct * float(unexplained @ unexplained)):
            break
        found.append(Sensitivity(name, share, bool(slopes[name] > 0)))
        chosen = candidates.pop(name)
        unexplained = unexplained - slopes[name] * chosen
        for other, ranks in candidates.items():
            apart = ranks - (ranks @ chosen) * chosen
            candidates[other] = apart / max(np.linalg.norm(apart), ROUNDING**0.5)
    return found


def _unknowns(scenario: Scenario, draws: Draws) -> dict[str, Floats]:
    """All that differs between the draws, for the whole town."""
    unknowns = {**draws.values, **draws.strengths}
    if scenario.fitted:
        to_come = draws.drift.knots > as_of_day(scenario)
        unknowns[DRIFT_TO_COME] = draws.drift.logs[:, to_come, 0].sum(axis=1)
    return {name: values for name, values in unknowns.items() if np.ptp(values)}


def _in_words(scenario: Scenario, name: str) -> str:
    if name == DRIFT_TO_COME:
        return tr("transmission in the weeks to come")
    if "." not in name:
        return f"{meaning(scenario.equations, name)} (`{name}`)"
    owner, key = name.split(".")
    if key == OUTPUT:
        return tr("premises that a crew treats in a day (`{key}`)", key=key)
    if key == TRANSFER:
        measure = method_title(owner) if owner in METHODS else tr("a measure with no method")
        return tr("whether an effect on mosquitoes reaches the cases ({what})", what=measure)
    if key == "half_life":
        return tr("how long the work lasts (`{key}`)", key=key)
    if owner in METHODS:
        return tr("strength of {method} (`{key}`)", method=method_title(owner), key=key)
    return tr("stated range of `{key}`", key=key)


def _listed_unknowns(
    scenario: Scenario, draws: Draws, outcome: Floats, heading: str, ways: Sequence[str]
) -> list[str]:
    """Those that decide, under a heading. `ways` says what a lower outcome means, and a higher."""
    if len(draws) < FEWEST_DRAWS:
        return []
    lines = [
        tr(
            "{rank}. {unknown}, with {share:.0%} of the uncertainty: {way}.",
            rank=rank,
            unknown=_in_words(scenario, each.name),
            share=each.share,
            way=ways[each.raises],
        )
        for rank, each in enumerate(deciding(_unknowns(scenario, draws), outcome), start=1)
    ]
    return [heading, *lines] if lines else []


def of_value(scenario: Scenario, draws: Draws, averted: Floats) -> list[str]:
    """What most decides how much one plan averts, which is given by draw."""
    heading = tr("What most decides the plan's value:")
    ways = tr("the higher, the less is averted"), tr("the higher, the more is averted")
    return _listed_unknowns(scenario, draws, averted, heading, ways)


def of_ranking(scenario: Scenario, draws: Draws, averted: Mapping[str, Floats]) -> list[str]:
    """Which leading plans are too close, and why. `averted` is by draw, from the best plan down."""
    (best, by_best), *others = averted.items()
    if not others:
        return of_value(scenario, draws, by_best)
    said = []
    margin = ROUNDING * abs(by_best)
    if close := [name for name, by in others if np.mean(by_best - by > margin) < SURE]:
        text = tr(
            "The leading plans cannot be told apart: {plans}. The first beats each of the others "
            "in fewer than 9 draws in 10.",
            plans=listed([best, *close]),
        )
        said.append(text)

    second, by_second = others[0]
    # As a share, since a larger outbreak widens a lead without turning it.
    both = abs(by_best) + abs(by_second)
    lead = np.divide(by_best - by_second, both, out=np.zeros_like(both), where=both > 0)
    ways = [tr("the higher, the better for {plan}", plan=plan) for plan in (second, best)]
    heading = tr("What most decides between {one} and {other}:", one=best, other=second)
    return said + _listed_unknowns(scenario, draws, lead.round(9), heading, ways)


def held_fixed(scenario: Scenario, draws: Draws, measures: Sequence[Measure]) -> list[str]:
    """The assumptions that no draw varies."""
    names = [*ASSUMPTIONS, *scenario.equations.kept]
    if any(isinstance(m, Vaccination) and m.efficacy is None for m in measures):
        names.append("efficacy")
    parameters = scenario.equations.parameters
    fixed = [_in_words(scenario, k) for k in names if k in parameters and k not in draws.values]
    held_back = scenario.equations.aquatic and any(measure.held_back for measure in measures)
    if held_back and SHELTERED in scenario.parameters and SHELTERED not in draws.values:
        fixed.append(_in_words(scenario, SHELTERED))
    said = []
    if held_back and SHELTERED not in scenario.parameters:
        text = tr(
            "Every mosquito is taken to be within a measure's reach, which overstates its effect. "
            "State `sheltered`, and if there is a fit, fit again."
        )
        said.append(text)
    if fixed:
        text = tr(
            "These are taken as known, and other values could turn the verdict: {names}.",
            names="; ".join(fixed),
        )
        said.append(text)
    if any(not (m.ranges or m.method or isinstance(m, Vaccination)) for m in measures):
        said.append(tr("A strength with no range is taken as known. A `method` gives it one."))
    return said
