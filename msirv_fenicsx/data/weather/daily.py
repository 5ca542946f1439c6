"""A daily series with gaps, and the filling of the short ones."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Literal

import numpy as np

from ...errors import InputError, listed
from ...language import tr
from ..weeks import runs, stretches

Quantity = Literal["temperature", "rainfall"]
MAX_GAP = 14  # Days: about an adult mosquito's life, over which weather is averaged anyway.


@dataclass(frozen=True, eq=False)
class Daily:
    """Mean temperature in °C or rainfall in mm, a value a day from `start`. NaN is missing."""

    start: date
    values: np.ndarray
    notes: tuple[str, ...] = ()
    quantity: Quantity = "temperature"
    files: tuple[Path, ...] = ()
    max_gap: int = MAX_GAP  # the longest run of missing days that is filled

    @property
    def end(self) -> date:
        """The last day."""
        return self.start + timedelta(len(self.values) - 1)

    @property
    def source(self) -> str:
        """The files, for an error."""
        return listed(self.files) or "the weather"

    def until(self, last: date) -> "Daily":
        """Without the days after `last`, if it has begun by then."""
        days = (last - self.start).days + 1
        begun = days > 0 and not np.isnan(self.values[:days]).all()
        return replace(self, values=self.values[:days]) if begun else self

    def between(self, first: date, last: date) -> tuple[np.ndarray, tuple[str, ...]]:
        """The values from `first` to `last` inclusive, and notes on the days that were filled."""
        if first < self.start or last > self.end:
            known = np.flatnonzero(~np.isnan(self.values)).tolist() or [0]
            begin, end = (self.start + timedelta(known[k]) for k in (0, -1))
            raise InputError(
                f"{self.source}: the {self.quantity} runs from {begin} to {end}, but is "
                f"needed from {first} to {last}. Add a file for the other days, or move the dates."
            )
        low = (first - self.start).days
        high = (last - self.start).days + 1
        missing = np.isnan(self.values)
        values = self.values.copy()
        for opens, closes in runs(missing):
            if opens < high and closes >= low:
                values[opens : closes + 1] = self._filling(opens, closes)
        if not (filled := missing[low:high]).any():
            return values[low:high], ()
        days = stretches(first, filled)
        if self.quantity == "temperature":
            note = tr("missing temperature was interpolated on {days}.", days=days)
        else:
            note = tr("missing rainfall was set to the mean of nearby days on {days}.", days=days)
        return values[low:high], (f"{listed(file.name for file in self.files)}: {note}",)

    def _filling(self, begin: int, end: int) -> np.ndarray:
        known = np.flatnonzero(~np.isnan(self.values))
        if end - begin >= self.max_gap or not known.size:
            raise InputError(
                f"{self.source}: there is no {self.quantity} from {self.start + timedelta(begin)} "
                f"to {self.start + timedelta(end)} ({end - begin + 1} days), and only gaps of up "
                f"to {self.max_gap} days are filled. Add a file for those days, or move the dates."
            )
        if self.quantity == "temperature":
            return np.interp(np.arange(begin, end + 1), known, self.values[known])
        # A line between two days would stretch one storm over the whole gap.
        return np.nanmean(self.values[max(begin - MAX_GAP, 0) : end + MAX_GAP + 1])


def quantity_in_words(quantity: Quantity) -> str:
    """As a sentence names it."""
    return tr("temperature") if quantity == "temperature" else tr("rainfall")
