"""This morning's table, whose last week is not over."""

from datetime import date, timedelta

import pytest
from epiweeks import Week
from pytest import approx

from msirv_fenicsx.data import weeks as timeline
from msirv_fenicsx.data.cases import Choices, read_cases
from msirv_fenicsx.weekly.nowcasting.nowcast import nowcast

TUESDAY = date(2024, 3, 12)
SUNDAYS = [date(2024, 3, 10) - timedelta(weeks=back) for back in range(9, -1, -1)]
COUNTS = [700] * 9 + [300]  # A hundred a day.


class OnTuesday(date):
    @classmethod
    def today(cls):
        return TUESDAY


@pytest.fixture(params=["down", "across"])
def table(request, tmp_path, monkeypatch):
    monkeypatch.setattr(timeline, "date", OnTuesday)
    if request.param == "down":
        rows = [("date", "cases"), *zip(SUNDAYS, COUNTS, strict=True)]
    else:
        weeks = [Week.fromdate(day).cdcformat() for day in SUNDAYS]
        rows = [("region", *weeks), ("Centro", *COUNTS)]
    path = tmp_path / "cases.csv"
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


@pytest.mark.parametrize("as_of", [None, TUESDAY])
def test_it_stands_on_today_and_three_days_are_no_fall(table, as_of, sample_seed):
    cases = read_cases(table, Choices(as_of=as_of))
    assert (cases.as_of, cases.total[-1]) == (TUESDAY, 300)
    assert nowcast(cases, seed=sample_seed).quantiles[-1, 0] == approx(700, rel=0.1)


def test_as_of_yesterday_that_week_is_still_out_of_reach(table):
    assert read_cases(table, Choices(as_of=TUESDAY - timedelta(1))).weeks[-1] == SUNDAYS[-2]
