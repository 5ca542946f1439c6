"""The control diagram and the level."""

import subprocess
import sys
from datetime import date, timedelta

import numpy as np
import pytest
from conftest import ROOT
from epiweeks import Week
from numpy.testing import assert_equal

from msirv_fenicsx.data.cases import Cases
from msirv_fenicsx.weekly.diagram import control_diagram
from msirv_fenicsx.weekly.history import History
from msirv_fenicsx.weekly.level import (
    DISPERSION,
    LEVELS,
    chance_of_rise,
    levels,
    signs_of,
    standing,
)
from msirv_fenicsx.weekly.record import record_of

START = date(2015, 1, 4)


def history_of(cases, start=START):
    return History(start, np.array(cases, float), np.full((len(cases), 2), np.nan))


def sundays_of(history):
    return [history.sunday(k) for k in range(len(history))]


def last_level(cases, people):
    history = history_of(cases)
    return LEVELS[levels(signs_of(history, people, [history.last])).item()]


def test_of_five_years_the_quartiles_are_the_usual_ones():
    history = history_of(np.random.default_rng(0).integers(0, 99, 450))
    earlier = [history.cases[history.week_of(Week(y, 9).startdate())] for y in range(2018, 2023)]
    diagram = control_diagram(history, [Week(2023, 9).startdate()])
    assert_equal(np.ravel(diagram), [*np.quantile(earlier, [0.25, 0.5, 0.75]), 5])


def test_weeks_go_by_their_number_through_a_year_of_53():
    numbers = [Week.fromdate(START + timedelta(weeks=k)).week for k in range(450)]
    history = history_of(numbers)
    asked = Week(2020, 52), Week(2020, 53), Week(2021, 1), Week(2022, 30)
    diagram = control_diagram(history, [week.startdate() for week in asked])
    assert_equal([diagram.lower, diagram.upper], [[52, 52, 1, 30]] * 2)


def test_under_three_years_give_no_diagram_and_a_missing_week_is_no_zero():
    cases = np.full(52 * 4 + 1, 7.0)
    cases[[52, 104]] = np.nan
    history = history_of(cases)
    diagram = control_diagram(history, [history.sunday(207), history.last])
    assert_equal([diagram.upper, diagram.years], [[7, np.nan], [3, 2]])


@pytest.mark.parametrize("years", [3, 4, 5])
def test_one_past_epidemic_does_not_hide_the_next(years):
    cases = np.full(52 * years + 10, 2.0)
    cases[-62:-40] = 2000
    cases[-6:] = 8  # Steady, so only the diagram can tell.
    assert last_level(cases, 100_000) == "watch"
    assert last_level(np.full(52 * years + 10, 8), 100_000) == "normal"


@pytest.mark.parametrize(
    ("weeks", "people", "level"),
    [
        ([0, 0, 2, 2], 900, "normal"),
        ([0, 0, 4, 4], 900, "watch"),
        ([2, 2, 8, 8], 100_000, "watch"),
        ([8, 8, 8, 8], 100_000, "normal"),
        ([20, 20, 20, 20], 100_000, "watch"),
        ([10, 10, 30, 30], 100_000, "alert"),
        ([30, 30, 30, 30], 100_000, "watch"),
        ([300, 200, 90, 70], 100_000, "epidemic"),
        ([np.nan, 5, 90, 70], 100_000, "epidemic"),
        ([3], 100, "normal"),
    ],
)
def test_with_no_earlier_year_incidence_and_growth_decide(weeks, people, level):
    assert last_level(weeks, people) == level


def test_a_village_with_a_case_a_week_hardly_ever_leaves_normal(sample_seed):
    history = history_of(np.random.default_rng(sample_seed).poisson(1, (400, 50)))
    assert np.mean(levels(signs_of(history, 2000, sundays_of(history))) > 0) < 0.004


def test_a_level_uses_no_later_week_and_more_cases_never_lower_it():
    cases = np.random.default_rng(1).negative_binomial(1, 0.05, (300, 200))
    history = history_of(cases)
    week = [history.sunday(280)]
    found = levels(signs_of(history, 60_000, week))
    assert len(np.unique(found)) == 4
    assert_equal(levels(signs_of(history[:281], 60_000, week)), found)
    cases[280] += 9
    assert (levels(signs_of(history_of(cases), 60_000, week)) >= found).all()


@pytest.mark.parametrize("mean", [10, 1000])
def test_a_steady_rate_seems_likely_to_rise_one_time_in_five(mean, sample_seed):
    rng = np.random.default_rng(sample_seed)
    weeks = rng.negative_binomial(DISPERSION, DISPERSION / (DISPERSION + mean), (2, 2, 20_000))
    assert np.mean(chance_of_rise(*weeks.sum(axis=1)) >= 0.8) == pytest.approx(0.2, abs=0.02)


def test_fresh_counts_that_seem_to_fall_are_judged_by_their_nowcast():
    history = history_of([*np.geomspace(5, 150, 30).round(), 150, 130, 80, 15])
    weeks = tuple(sundays_of(history))
    cases = Cases(weeks, (), np.empty((34, 0)), history.cases, weeks[-1] + timedelta(6))
    as_typed = standing(record_of(cases), 100_000)
    assert (as_typed.cases, as_typed.level) == (95, last_level(history.cases, 100_000))
    corrected = standing(record_of(cases, fresh=True), 100_000)
    assert as_typed.rising < 0.01 and corrected.rising > 0.3 and corrected.level == "epidemic"


def test_watch_beats_the_plain_rule_on_brazil_and_the_page_states_what_was_measured(shared):
    subprocess.run([sys.executable, ROOT / "verification/levels.py", shared], check=True)
