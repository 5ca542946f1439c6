"""A second fit into one folder loses nothing that a user typed into the first one's files."""

from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from ..errors import listed
from ..language import tr
from ..place.problem import Problem, check_place
from ..runtime.atomic import replacing
from ..scenario.document import Document
from ..scenario.plans import Plan
from ..text import read_text
from .scenarios import checksum, is_as_written


def keep_edits(scenario: Path, names: Path, summary: Path) -> list[str]:
    """Copy an earlier fit's scenario and its table of names, if they were edited, and say so.

    The fit's `summary` has the table's checksum.
    """
    notes = []
    if scenario.exists() and not is_as_written(scenario):
        text = tr(
            "The earlier {name} may hold your edits, so it is kept as {copy}. Only its plans carry "
            "over: make any other change in the scenario that you fit.",
            name=scenario.name,
            copy=_kept(scenario).name,
        )
        notes.append(text)
    recorded = summary.read_bytes() if summary.exists() else b""
    if names.exists() and checksum(names.read_bytes()).encode() not in recorded:
        text = tr(
            "The earlier {name} was edited, so it is kept as {copy}. Its matches count once the "
            "scenario names it under `neighbourhoods`.",
            name=names.name,
            copy=_kept(names).name,
        )
        notes.append(text)
    return notes


def _kept(path: Path) -> Path:
    """A copy, under a name that no job writes over."""
    content = path.read_bytes()
    names = (path.with_stem(f"{path.stem}-edited-{number}") for number in count(1))
    copy = next(name for name in names if not name.exists() or name.read_bytes() == content)
    with replacing(copy) as draft:
        draft.write_bytes(content)
    return copy


def checksums_of(plans: dict[str, Plan]) -> dict[str, str]:
    """By which a later fit tells the plans that a user has touched."""
    return {
        name: checksum(plan.model_dump_json(exclude_defaults=True).encode())
        for name, plan in plans.items()
    }


def carried_plans(problem: Problem, earlier: Path) -> tuple[dict[str, Plan], list[str]]:
    """The scenario's plans, with what a user changed of them in an earlier fit's; and notes.

    It is a three-way merge, whose base is the plans that the earlier fit was given.
    """
    plans = dict(problem.scenario.plans)
    if not earlier.exists():
        return plans, []
    try:
        typed, base = _plans_in(earlier)
    except ValueError:
        return plans, [tr("The earlier {name} cannot be read for its plans.", name=earlier.name)]
    now = checksums_of(plans)
    for name in base.keys() - typed.keys():
        if now.get(name) == base[name]:
            del plans[name]
    carried = []
    unusable = []
    for name, keys in typed.items():
        if not (plan := _usable(problem, keys)):
            unusable.append(name)
        elif checksums_of({name: plan})[name] not in (base.get(name), now.get(name)):
            both_changed = name in now and name in base and now[name] != base[name]
            label = tr("{plan} (edited)", plan=name) if both_changed else name
            plans[label] = plan
            carried.append(label)
    notes = []
    if carried:
        notes.append(tr("These plans come from the earlier fit: {names}.", names=listed(carried)))
    if unusable:
        text = tr(
            "These plans of the earlier fit have a mistake, or do not suit this scenario, and are "
            "left out: {names}.",
            names=listed(unusable),
        )
        notes.append(text)
    return plans, notes


def _plans_in(path: Path) -> tuple[dict[str, Any], dict[str, str]]:
    """A file's plans as typed, and the checksums of those that its fit was given."""
    mapping = TypeAdapter(dict[str, Any]).validate_python
    data = {k.lower(): v for k, v in mapping(Document(path).parse(read_text(path))).items()}
    typed = {name: keys for name, keys in mapping(data.get("plans") or {}).items() if keys}
    return typed, mapping(mapping(data.get("fitted") or {}).get("given_plans") or {})


def _usable(problem: Problem, keys: Any) -> Plan | None:
    with suppress(ValueError):
        plan = Plan.model_validate(keys)
        for measures in plan.variants().values():
            for measure in measures:
                problem.scenario.check_measure((), measure)
                check_place(problem.town, measure)
        return plan
    return None
