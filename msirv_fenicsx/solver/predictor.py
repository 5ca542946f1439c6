"""A guess for the next state, by linear prediction.

The weights that best give the last step's change from the changes before it are moved on by one
step. What they missed of that change is taken to come back with the other sign: Crank–Nicolson
flips the finest ripples at each step, and those weigh most in a residual. The guess sets only how
much work a step takes, never its answer.
"""

from ctypes import c_double, c_int64, c_void_p
from typing import Any

import numpy as np

from ..arrays import Floats
from .compiler import address, c_source, library
from .nodes import Nodes

ROWS = 7  # The steps remembered.
RINGING = 0.85  # How much of a miss comes back. It gave the fewest sweeps, of 0.7, 0.85 and 1.


class Predictor:
    """The last rates of change, in a ring, and their products in each field, newest first."""

    def __init__(self, space: Nodes, fields: int) -> None:
        self.space = space
        macros = {"ROWS": ROWS, "FIELDS": fields, "RINGING": RINGING}
        self.c = library(c_source(macros, ["lanes.c", "predictor.c"]))
        arguments: list[Any] = [c_int64, c_void_p, c_int64, c_double, c_void_p, c_void_p, c_void_p]
        self.c.remember.argtypes = self.c.predict.argtypes = arguments
        self.rows = np.zeros((ROWS, space.owned, fields), dtype=np.float32)
        self.products = np.zeros((fields, ROWS, ROWS))
        self.seen = 0
        self._newest = np.zeros((fields, ROWS))
        self._ring = self.rows[0].size, address(self.rows)

    def remember(self, old: Floats, new: Floats, length: float) -> None:
        """Take in a step."""
        self.seen += 1
        self.c.remember(*self._ring, self.seen, 1 / length, *map(address, (new, old, self._newest)))
        self.products[:, 1:, 1:] = self.products[:, :-1, :-1]
        self.products[:, 0] = self.products[:, :, 0] = self.space.total(self._newest)

    def predict(self, state: Floats, length: float) -> Floats:
        """The state after a further step."""
        guess = np.empty_like(state)
        self.c.predict(*self._ring, self.seen, length, *map(address, (self.products, state, guess)))
        return guess
