"""What a health department asks of the rest of the season, answered from whole paths."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from .history import YEAR
from .paths import Paths
from .quantiles import MEDIAN, ends, quantiles_of

LONGEST_SEASON = 53
"""Weeks. Of a longer run, the season is the last so many, or else all that are to come."""
LEAST_KNOWN = 0.9
"""An earlier year counts if this share of the season's weeks is known of it."""


def answers(paths: Paths, past: Floats, earlier: Floats, as_of: date) -> dict[str, Any]:
    """The key `outlook` of fit.json.

    `past` has the season's counts before the paths begin, and `earlier` those before the season.
    """
    beyond = min(max(len(past) + len(paths.sundays) - LONGEST_SEASON, 0), len(past))
    earlier = np.r_[earlier, past[:beyond]]
    past = past[beyond:]
    seasons = np.hstack([np.tile(past, (len(paths.counts), 1)), paths.totals])
    first = paths.first - timedelta(weeks=len(past))
    sundays = [first + timedelta(weeks=week) for week in range(seasons.shape[1])]
    ended = np.array([sunday + timedelta(6) <= as_of for sunday in sundays])
    peaks = seasons.argmax(axis=1)
    totals = seasons.sum(axis=1)
    peak_weeks = {name: sundays[int(week)].isoformat() for name, week in _summary(peaks).items()}
    found = {
        "first_day": first.isoformat(),
        "last_day": (sundays[-1] + timedelta(6)).isoformat(),
        "cases_to_come": _summary((seasons @ shares_to_come(sundays, as_of)).round()),
        "season_cases": _summary(totals),
        "peak_week": peak_weeks,
        "peak_cases": _summary(seasons.max(axis=1)),
        "chance_peak_passed": float(np.mean(ended[peaks])),
    }
    if by_year := _earlier_seasons(earlier, first, len(sundays)):
        start, cases = max(by_year.items(), key=lambda season: season[1])
        found["worst_season"] = {"first_day": start.isoformat(), "cases": cases, "of": len(by_year)}
        found["chance_above_worst"] = float(np.mean(totals > cases))
    return found


def shares_to_come(sundays: list[date], as_of: date) -> Floats:
    """Of each week's days, the share from the morning of the as-of day."""
    days_past = np.array([(as_of - sunday).days for sunday in sundays])
    return 1 - days_past.clip(0, 7) / 7


def _summary(values: Floats | Ints) -> dict[str, float]:
    quantiles = quantiles_of(values)[[MEDIAN, *ends(90)]].tolist()
    return dict(zip(("median", "lower_90", "upper_90"), quantiles, strict=True))


def _earlier_seasons(earlier: Floats, first: date, weeks: int) -> dict[date, float]:
    """The cases in the same weeks of each earlier year, by their first day."""
    length = min(weeks, int(YEAR))
    seasons = {}
    for years in range(1, int(len(earlier) / YEAR) + 2):
        back = round(years * YEAR)
        start = len(earlier) - back
        counts = earlier[max(start, 0) : max(start + length, 0)]
        if np.isfinite(counts).sum() >= LEAST_KNOWN * length:
            seasons[first - timedelta(weeks=back)] = float(np.nansum(counts))
    return seasons
