"""Measures as a health department knows them, with the strengths that their field trials found.

verification/method_trials.py finds each range by simulating the trial, and field_trials.py that of
the stations. They fail if one here differs. docs/measures.md has the trials, and
report/methods.py has each method's sentence.
"""

from collections.abc import Mapping
from enum import Enum
from math import log
from typing import NamedTuple

from ..arrays import Nodal
from ..language import tr
from .crews import AGENT, BACKPACK_TEAM, SPRAYER, TRUCK, Team
from .ranges import Range


class Evidence(Enum):
    """What is known of a measure's effect, from the least. The values are comparison.csv's."""

    NONE = "none"
    MOSQUITOES = "a trial on mosquitoes only"
    NO_EFFECT = "a trial on cases, which found no clear effect"
    CASES = "a trial on cases"


class Method(NamedTuple):
    """The `keys` that it gives a measure of its `kind`, where the scenario states none."""

    kind: str
    keys: Mapping[str, Range | float]
    evidence: Evidence
    team: Team | None = None


_OUTDOOR_ULV: Mapping[str, Range | float] = {
    "kill": Range(low=0.28, middle=0.445, high=0.6),
    "half_life": 0.25,
}
METHODS = {
    "outdoor_ulv": Method("spraying", _OUTDOOR_ULV, Evidence.MOSQUITOES, TRUCK),
    "indoor_ulv": Method(
        "spraying",
        {"kill": Range(low=0.66, middle=0.79, high=0.96), "half_life": 2.0},
        Evidence.MOSQUITOES,
        BACKPACK_TEAM,
    ),
    "indoor_residual": Method(
        "spraying",
        {"rate": Range(low=0.22, middle=0.29, high=0.355), "half_life": 90.0},
        Evidence.NO_EFFECT,
        SPRAYER,
    ),
    # The radius is that of the Ministry's guidelines of 2025, which we have from a summary.
    "case_blocking": Method(
        "spraying", {**_OUTDOOR_ULV, "around_cases": 0.15}, Evidence.NONE, BACKPACK_TEAM
    ),
    "community_clean_up": Method(
        "container_removal",
        {"share": Range(low=0.387, middle=0.517, high=0.722)},
        Evidence.CASES,
        AGENT,
    ),
    "pyriproxyfen_stations": Method(
        "larvicide", {"rate": Range(low=0.87, middle=2.3, high=3.7)}, Evidence.CASES, AGENT
    ),
    "qdenga": Method(
        "vaccination",
        {"efficacy": Range(low=0.45, middle=0.61, high=0.7), "delay": 30, "doses_each": 2},
        Evidence.CASES,
    ),
    "butantan": Method(
        "vaccination",
        {"efficacy": Range(low=0.72, middle=0.8, high=0.86), "delay": 28, "doses_each": 1},
        Evidence.CASES,
    ),
    "wmel": Method("release", {}, Evidence.CASES),
}
BLOCKING = Range(low=0.3, middle=0.7, high=1.0)
"""Of wMel. Its middle is the parameter's default. verification/wmel_rio.py finds it."""


def in_trial_group(method: str, found: float, overall: Nodal) -> Nodal:
    """A vaccine's efficacy in a group where its trial `found` one, given the `overall` efficacy.

    At the method's middle it is what was found. Away from that, the logarithms of all relative
    risks change by one factor, which keeps each efficacy within 0 and 1.
    """
    usual = METHODS[method].keys["efficacy"]
    assert isinstance(usual, Range)
    return 1 - (1 - overall) ** (log(1 - found) / log(1 - usual.median))


def method_title(method: str) -> str:
    """As a health department calls it."""
    titles = {
        "outdoor_ulv": tr("Outdoor ULV spraying"),
        "indoor_ulv": tr("Indoor ULV spraying"),
        "indoor_residual": tr("Indoor residual spraying"),
        "case_blocking": tr("Case blocking"),
        "community_clean_up": tr("Community clean-up"),
        "pyriproxyfen_stations": tr("Pyriproxyfen stations"),
        "qdenga": "Qdenga",
        "butantan": "Butantan-DV",
        "wmel": "wMel",
    }
    return titles[method]
