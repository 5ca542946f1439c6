"""A scenario as a file."""

from pathlib import Path
from typing import Any

import yaml

from ..scenario.schema import Scenario

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def write_scenario(path: Path, scenario: Scenario, heading: str, home: Path) -> None:
    """With every default written out, under a comment, and with the long lists last.

    `home` is the folder that it will be read from.
    """
    data: dict[str, Any] = scenario.resolved(home) | {"name": scenario.title}
    if scenario.resolved() | {"name": scenario.title} != data:  # So that a lone copy works too.
        data = {"format": data["format"], "written_in": str(home.resolve()), **data}
    if fitted := data.pop("fitted", None):
        fitted["draws"] = {key: table for key, table in fitted["draws"].items() if table}
        data["fitted"] = {key: value for key, value in fitted.items() if value != {}}
    data = {key: value for key, value in data.items() if value}
    text = yaml.dump(
        data, None, _DUMPER, allow_unicode=True, sort_keys=False, default_flow_style=None, width=100
    )
    path.write_text("".join(f"# {line}\n" for line in heading.splitlines()) + text, "utf-8")
