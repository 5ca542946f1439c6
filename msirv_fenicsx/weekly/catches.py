"""Trap indices against those of the same epidemiological weeks of earlier years."""

import warnings
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..data.traps.indices import Catches
from .diagram import YEARS, years_before


class EarlierYears(NamedTuple):
    """An index in the last YEARS years. NaN where none of them had a reading."""

    lowest: Floats
    median: Floats
    highest: Floats


def earlier_years(
    catches: Catches, index: str, weeks: Sequence[date], pooled: bool = False
) -> EarlierYears:
    """By week and region; or by region, if each year's weeks are `pooled`."""
    by_year = []
    for back in range(1, YEARS + 1):
        tally = catches.of_weeks([years_before(week, back) for week in weeks])
        by_year.append((tally.pooled() if pooled else tally).indices(catches.kind)[index])
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # Of all-NaN weeks.
        return EarlierYears(np.nanmin(by_year, 0), np.nanmedian(by_year, 0), np.nanmax(by_year, 0))
