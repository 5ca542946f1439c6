"""The pooled networks, written once for NumPy, which runs them, and JAX, which trains them."""

from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numpy as np

from ..history import HORIZON
from ..quantiles import INTERVALS, LEVELS, UPPER
from .statistical import STUDENT

Array = Any
"""NumPy's or JAX's."""
Weights = Mapping[str, Array]
"""Matrices by layer; each one's last row is its bias. An LSTM has the layer "gates"."""
STUDENT_GAPS = np.diff([0, *STUDENT[UPPER]])
"""From the median to each interval's end in turn. An untrained network gives these."""
LOG_GAP_RANGE = -6, 3  # Keeps every interval open and finite.


def changes(xp: ModuleType, weights: Weights, recent: Array, context: Array) -> Array:
    """Nested quantiles of the change in level, in expected errors, by week ahead and LEVELS."""
    if "gates" in weights:
        level = context[..., :1]
        recent = _lstm(xp, weights["gates"], recent, level)
    hidden = xp.concatenate([recent, context], axis=-1)
    for name in "first", "second":
        hidden = _layer(weights[name], hidden)
        hidden = hidden * _logistic(xp, hidden)
    by_week = *hidden.shape[:-1], HORIZON
    outputs = _layer(weights["last"], hidden).reshape(*by_week, len(LEVELS))
    median, log_gaps = xp.split(outputs, [1], axis=-1)
    gaps = xp.exp(log_gaps.clip(*LOG_GAP_RANGE)).reshape(*by_week, len(INTERVALS), 2)
    down_and_up = np.array([-1, 1])
    offsets = xp.cumsum(gaps * STUDENT_GAPS[:, None], axis=-2) * down_and_up
    return xp.concatenate([median, median + offsets.reshape(*by_week, -1)], axis=-1)


def _lstm(xp: ModuleType, gates: Array, recent: Array, level: Array) -> Array:
    """The output of an LSTM (Hochreiter and Schmidhuber 1997) that has read the recent weeks."""
    units = gates.shape[1] // 4
    output = cell = xp.zeros((*recent.shape[:-1], units), recent.dtype)
    for week in range(recent.shape[-1]):
        inputs = xp.concatenate([recent[..., week, None], level, output], axis=-1)
        admit, keep, show, candidate = xp.split(_layer(gates, inputs), 4, axis=-1)
        cell = _logistic(xp, keep) * cell + _logistic(xp, admit) * xp.tanh(candidate)
        output = _logistic(xp, show) * xp.tanh(cell)
    return output


def _layer(matrix: Array, x: Array) -> Array:
    return x @ matrix[:-1] + matrix[-1]


def _logistic(xp: ModuleType, x: Array) -> Array:
    """Of 2x."""
    return (1 + xp.tanh(x)) / 2
