"""A scenario as a file."""

from typing import Any

import yaml

from ..scenario.schema import Scenario


def as_yaml(scenario: Scenario, heading: str) -> str:
    """With every default written out, under a comment, and with the long lists last."""
    data: dict[str, Any] = scenario.resolved() | {"name": scenario.title}
    if fitted := data.pop("fitted", None):
        fitted["draws"] = {key: table for key, table in fitted["draws"].items() if table}
        data["fitted"] = {key: value for key, value in fitted.items() if value != {}}
    data = {key: value for key, value in data.items() if value}
    text = yaml.safe_dump(
        data, allow_unicode=True, sort_keys=False, default_flow_style=None, width=100
    )
    return "".join(f"# {line}\n" for line in heading.splitlines()) + text
