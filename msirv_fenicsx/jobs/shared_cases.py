"""The scenarios of one run of bulletins that would be given the same cases on different maps."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from ..data.choices import ALL, Choices
from ..errors import InputError, listed
from ..scenario.document import load
from ..scenario.schema import Scenario
from ..store.scenarios import checksum


def loadable(sources: Sequence[Path], overrides: Mapping[str, object]) -> dict[Path, Scenario]:
    """The scenarios that can be read. Another's own row will tell what is wrong with it."""
    scenarios = {}
    for source in sources:
        with suppress(InputError, OSError):
            scenarios[source] = load(source, Scenario, overrides)
    return scenarios


def sharing_cases(scenarios: Mapping[Path, Scenario], flags: Choices) -> set[Path]:
    """Those that read the same cases as a scenario of another town. A flag that does so is refused.

    Scenarios of one town, such as its variants, may share their cases.
    """
    if flags.place not in (None, ALL) and _are_of_several_towns([*scenarios.values()]):
        raise InputError(
            f"--place {flags.place} would give one town's cases to all of {listed(scenarios, 4)}. "
            "Leave it out, and state each town's in its scenario: `cases: {file: …, place: CODE}`."
        )
    readers = defaultdict(list)
    for source, scenario in scenarios.items():
        if scenario.cases:
            readers[repr(scenario.cases)].append(source)
    return {
        source
        for group in readers.values()
        if _are_of_several_towns([scenarios[source] for source in group])
        for source in group
    }


def _are_of_several_towns(scenarios: Sequence[Scenario]) -> bool:
    if len(scenarios) < 2:
        return False
    lands = {(one.domain.boundary or one.domain.mesh, repr(one.domain.select)) for one in scenarios}
    contents = {file: file and checksum(file.read_bytes()) for file in {file for file, _ in lands}}
    return len({(contents[file], part) for file, part in lands}) > 1
