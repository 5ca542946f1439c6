"""The season's answers, on paths whose answers can be counted by hand."""

from datetime import date, timedelta

import numpy as np

from msirv_fenicsx.report.answers import chance, outlook_numbers
from msirv_fenicsx.weekly.paths import Paths
from msirv_fenicsx.weekly.season import answers

SUNDAY = date(2024, 1, 7)


def answered(past, futures, earlier=(), days_into_the_paths=-1):
    first = SUNDAY + timedelta(weeks=len(past))
    paths = Paths(first, np.array(futures, float)[..., None])
    as_of = first + timedelta(days_into_the_paths)
    return answers(paths, np.array(past, float), np.array(earlier, float), as_of)


def week(number):
    return str(SUNDAY + timedelta(weeks=number))


def test_the_total_and_the_peak_are_those_of_whole_paths():
    """Each path has one week of 100, so every week's median is 0, and no path's total is."""
    found = answered([10, 20, 0], 100 * np.eye(5))
    assert found["cases_to_come"] == {"median": 100, "lower_90": 100, "upper_90": 100}
    assert found["season_cases"]["median"] == 130 and found["peak_cases"]["lower_90"] == 100
    assert found["peak_week"] == {"median": week(5), "lower_90": week(3), "upper_90": week(7)}
    assert found["chance_peak_passed"] == 0 and "worst_season" not in found


def test_the_peak_has_passed_in_the_paths_that_stay_below_it():
    found = answered([10, 65, 0], np.outer(np.arange(10), [0, 10]))
    assert found["chance_peak_passed"] == 0.7 and found["peak_week"]["median"] == week(1)


def test_an_incomplete_week_counts_by_its_days_to_come():
    found = answered([10, 20], [[70, 50], [14, 5]], days_into_the_paths=3)
    assert found["cases_to_come"]["lower_90"] == 14 * 4 / 7 + 5
    assert found["cases_to_come"]["upper_90"] == 70 * 4 / 7 + 50
    assert found["chance_peak_passed"] == 0.5  # A week that is under way has not passed.


def test_the_worst_season_is_of_the_same_weeks_in_years_that_are_known():
    earlier = np.ones(3 * 52 + 10)
    earlier[-104:-100] = 30
    earlier[-80] = 5000  # Out of season.
    earlier[-157:-153] = 900, 900, 900, np.nan  # Three years are 157 weeks.
    found = answered([10, 10, 10], [[0], [90], [91], [500]], earlier)
    assert found["worst_season"] == {"first_day": week(-104), "cases": 120, "of": 2}
    assert found["chance_above_worst"] == 0.5
    assert "worst of 2 earlier seasons: 120 cases" in outlook_numbers(found)[-1][1]


def test_a_run_of_two_years_has_its_first_as_an_earlier_season():
    past = np.ones(70)
    past[10] = 400
    found = answered(past, np.full((3, 35), 2))
    assert found["first_day"] == week(52) and found["peak_cases"]["median"] == 2
    assert found["worst_season"]["cases"] == 451


def test_no_chance_is_given_as_sure():
    assert [chance(share) for share in (0, 0.304, 1)] == ["< 1%", "30%", "> 99%"]
