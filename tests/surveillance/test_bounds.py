"""Which end of a range each rule reads."""

from datetime import date

import numpy as np
import pytest
from epiweeks import Week

from msirv_fenicsx.store.bulletins import Expected
from msirv_fenicsx.weekly.history import History
from msirv_fenicsx.weekly.level import signs_of
from msirv_fenicsx.weekly.review import Checked


@pytest.mark.parametrize(
    ("came", "inside"), [(0, False), (9, False), (10, True), (30, True), (31, False)]
)
def test_a_forecast_holds_only_between_both_ends_of_its_interval(came, inside):
    expected = Expected(lower_90=10, median=20, upper_90=30)
    assert Checked(date(2024, 1, 14), date(2024, 1, 6), expected, came).inside is inside


def test_a_usual_fortnight_is_the_third_quartiles_of_both_its_weeks():
    history = History(date(2018, 1, 7), np.zeros(330), np.full((330, 2), np.nan))
    earlier = {9: [3, 50, 1, 7, 2], 10: [200, 100, 700, 5000, 300]}
    for week, counts in earlier.items():
        for year, count in zip(range(2019, 2024), counts, strict=True):
            history.cases[history.week_of(Week(year, week).startdate())] = count
    assert signs_of(history, 1e5, [Week(2024, 10).startdate()]).usual.tolist() == [7 + 700]
