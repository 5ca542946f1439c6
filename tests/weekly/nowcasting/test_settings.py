"""The settings are those that docs/nowcast.md reports on.

These figures are not independent answers. They notice a changed constant, which calls for the
studies in verification/ to be run again.
"""

from datetime import date, timedelta

import numpy as np
import pytest
from fresh_lists import listed

from msirv_fenicsx.weekly.nowcasting import finals, regimes

START = date(2024, 10, 6)
AGES = 6 + 7 * np.arange(20)[::-1]
COUNTS = np.r_[np.round(40 + 25 * np.sin(np.arange(17) / 3)), 12, 0, 0]


def of_list():
    case = np.arange(6000)
    onset = START.toordinal() + case**2 // 257_143
    delay = np.where(case % 7, case * 37 % 11, case * 13 % 41)
    cases = listed(onset, onset + delay, START + timedelta(137), start=START)
    return cases.total, regimes.of_list(cases.entries, cases.as_of, cases.total)


SOURCES = {
    "list": of_list,
    "infodengue": lambda: (COUNTS, regimes.of_infodengue(AGES, COUNTS, COUNTS.clip(20), True)),
    "unrevised": lambda: (
        COUNTS[:12],
        regimes.of_infodengue(AGES[8:], COUNTS[:12], COUNTS[:12], False),
    ),
    "fresh": lambda: (COUNTS, regimes.of_fresh(AGES)),
}
SCORED = {
    "list": [3.4205, 0.29871, 1.0],
    "infodengue": [-56.762, 163.07, 0.60878],
    "unrevised": [-7.955, 199.9, 0.79612],
    "fresh": [0.10402, 39.89, 0.65432],
}


def figures(source):
    """The regimes' summed means and spreads; the likeliest one's chance."""
    counts, delays = SOURCES[source]()
    gaussians = [regime.log_hazard for regime in delays.regimes]
    found = finals.final_counts(counts, 0 * counts, delays, np.random.default_rng(0))
    return [
        sum(gaussian.mean[-6:].sum() for gaussian in gaussians),
        sum(gaussian.covariance[-6:, -6:].sum() for gaussian in gaussians),
        found.chances.max(),
    ]


@pytest.mark.parametrize("source", SOURCES)
def test_the_regimes_are_as_scored(source):
    assert figures(source) == pytest.approx(SCORED[source], rel=0.003)
