"""Which plan averts most, which is the best value for money, and which cannot be told from those.

A plan that is a ceiling leads in neither, unless all plans are.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..arrays import Floats

Row = dict[str, Any]
BEHIND_LARGEST = "behind_largest_effect"
BEHIND_BEST_VALUE = "behind_best_value"
"""Columns: the share of the draws in which that leader beats a plan. The leader itself has 0."""
SURE = 0.9
"""The share of the draws in which a plan must beat another, for the two to be told apart."""
ROUNDING = 1e-9


def contenders(rows: Sequence[Row]) -> list[int]:
    """The positions of the plans that could be carried out; with none, of the ceilings."""
    plans = range(1, len(rows))
    return [k for k in plans if not rows[k].get("ceiling")] or [*plans]


def by_effect(rows: Sequence[Row], key: str) -> list[int]:
    """The contenders, from the one that averts most of a column."""
    return sorted(contenders(rows), key=lambda k: -rows[k][key])


def by_value(rows: Sequence[Row], key: str) -> list[int]:
    """Those that have a cost, from the one that averts most for it."""
    priced = [k for k in contenders(rows) if rows[k].get("cost")]
    return sorted(priced, key=lambda k: -rows[k][key] / rows[k]["cost"])


def behind(order: Sequence[int], outcomes: Mapping[int, Floats]) -> dict[int, float]:
    """By position: the share of the draws in which the first of an order has the higher outcome."""
    return {
        k: float(np.mean(outcomes[order[0]] - outcomes[k] > ROUNDING * abs(outcomes[order[0]])))
        for k in order
    }


def level_with(rows: Sequence[Row], order: Sequence[int], column: str) -> list[str]:
    """The plans that cannot be told from the first of an order."""
    shares = {rows[k]["plan"]: rows[k].get(column) for k in order[1:]}
    return [name for name, share in shares.items() if share is not None and share < SURE]
