"""What a health department asks of the rest of the season, answered from whole paths."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..weekly.history import YEAR
from .estimates import ENDS_90
from .observations import Observations

LONGEST_SEASON = 53
"""Weeks. Of a longer run, the season is the last so many, or else all that are to come."""
LEAST_KNOWN = 0.9
"""An earlier year counts if this share of the season's weeks is known of it."""


def answers(data: Observations, simulated: Floats) -> dict[str, Any]:
    """The key `outlook` of fit.json. `simulated` has the town's final counts by path and week.

    The season is the run's weeks. A week with no count, or one that is to come, is the model's.
    """
    first = min(max(len(data.sundays) - LONGEST_SEASON, 0), data.fitted - 1)
    sundays = data.sundays[first:]
    paths = _with_the_past(data, simulated)[:, first:]
    days_past = np.array([(data.as_of - sunday).days for sunday in sundays])
    share_to_come = 1 - days_past.clip(0, 7) / 7
    peaks = paths.argmax(axis=1)
    totals = paths.sum(axis=1)
    peak_weeks = {name: sundays[int(week)].isoformat() for name, week in _spread(peaks).items()}
    found = {
        "pooled": data.pooled is not None,
        "first_day": sundays[0].isoformat(),
        "last_day": (sundays[-1] + timedelta(6)).isoformat(),
        "cases_to_come": _spread((paths @ share_to_come).round()),
        "season_cases": _spread(totals),
        "peak_week": peak_weeks,
        "peak_cases": _spread(paths.max(axis=1)),
        "chance_peak_passed": float(np.mean(days_past[peaks] >= 6)),
    }
    if earlier := earlier_seasons(data, first):
        start, cases = max(earlier.items(), key=lambda season: season[1])
        found["worst_season"] = {"first_day": start.isoformat(), "cases": cases, "of": len(earlier)}
        found["chance_above_worst"] = float(np.mean(totals > cases))
    return found


def _with_the_past(data: Observations, simulated: Floats) -> Floats:
    """With the final counts of the fitted weeks, which for incomplete ones are the nowcast's.

    A path that starts high gets a high nowcast.
    """
    past = slice(data.fitted)
    finals = data.finals[:, past]
    finals = finals[np.argsort(np.nansum(finals, axis=1))]
    ranks = simulated[:, data.fitted].argsort().argsort()
    finals = finals[ranks * len(finals) // len(simulated)]
    paths = simulated.copy()
    paths[:, past] = np.where(np.isnan(finals), simulated[:, past], finals)
    return paths


def _spread(values: Floats | Ints) -> dict[str, float]:
    levels = 0.5, *ENDS_90
    quantiles = np.quantile(values, levels, method="inverted_cdf").tolist()
    return dict(zip(("median", "lower_90", "upper_90"), quantiles, strict=True))


def earlier_seasons(data: Observations, first: int) -> dict[date, float]:
    """The cases in the same weeks of each earlier year, by their first day.

    The season runs from the week `first` to the run's last.
    """
    totals = np.r_[data.earlier_totals, data.totals[:first]]
    length = min(len(data.sundays) - first, int(YEAR))
    seasons = {}
    for years in range(1, int(len(totals) / YEAR) + 2):
        back = round(years * YEAR)
        start = len(totals) - back
        counts = totals[max(start, 0) : max(start + length, 0)]
        if np.isfinite(counts).sum() >= LEAST_KNOWN * length:
            seasons[data.sundays[first] - timedelta(weeks=back)] = float(np.nansum(counts))
    return seasons
