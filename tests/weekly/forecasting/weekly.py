"""Weekly series for the tests of forecasts."""

from datetime import date, timedelta

import numpy as np
from hypothesis import strategies as st

from msirv_fenicsx.weekly.history import History

FIRST = date(2015, 1, 4)
COUNTS = st.integers(0, 100_000).map(float)
GAPPY = st.lists(COUNTS | st.just(np.nan), max_size=120)
SERIES = st.tuples(GAPPY, COUNTS).map(lambda parts: [*parts[0], parts[1]])


def history(cases, weather=np.nan, first=FIRST):
    return History(first, np.array(cases, float), np.broadcast_to(weather, (len(cases), 2)))


def write(path, first=FIRST, **columns):
    lines = [",".join(["date", *columns])]
    for week, row in enumerate(zip(*columns.values(), strict=True)):
        cells = ("" if np.isnan(x) else f"{x:g}" for x in row)
        lines.append(",".join([str(first + timedelta(weeks=week)), *cells]))
    path.write_text("\n".join(lines), "utf-8")
    return path


def numbers(made):
    """Every quantile of a forecast, the regions' too."""
    return [
        np.array([part.median, *part.lower.values(), *part.upper.values()]).tolist()
        for part in (made, *made.regions.values())
    ]


def outbreaks(weeks):
    """Seasons of unlike size, with a fixed scatter and a gap."""
    week = np.arange(weeks)
    logs = 3 + 2 * np.sin(week / 8.3) + np.sin(week / 23) + 0.3 * np.sin(week**2)
    return np.where(week == weeks - 5, np.nan, np.exp(logs).round())


def mean_so_far(values, memory):
    """What `running_mean` gives at the last week."""
    weights = (1 - 1 / memory) ** np.arange(len(values))[::-1] * ~np.isnan(values)
    return np.nansum(weights * values) / weights.sum() if weights.any() else 0
