"""What a list cannot show: the days after its end, a backlog's delays, and open cases' classes."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from fresh_lists import START, by_week, dates, listed, weekly
from pytest import approx

from msirv_fenicsx.data.cases import Choices, read_cases
from msirv_fenicsx.data.cases.entries import OPEN, investigated
from msirv_fenicsx.weekly.nowcasting.nowcast import nowcast
from msirv_fenicsx.weekly.nowcasting.probable import chance_ruled_out
from msirv_fenicsx.weekly.quantiles import MEDIAN, ends

EXPORT = START + timedelta(7 * 20 - 1)


def written(path, header, *columns):
    def cell(value):
        return str(date.fromordinal(value)) if value > 1000 else str(value or "")

    rows = (",".join(map(cell, row)) for row in zip(*(c.tolist() for c in columns), strict=True))
    path.write_text("\n".join([header, *rows]))
    return path


@pytest.mark.parametrize("days", [3, 7, 14])
def test_the_days_after_an_export_are_unseen_and_not_empty(tmp_path, days, sample_seed):
    onset, entered = dates(np.random.default_rng(sample_seed), [400] * 20, 9)
    known = entered <= EXPORT.toordinal()
    path = written(tmp_path / "c.csv", "DT_SIN_PRI,DT_DIGITA", onset[known], entered[known])
    on_the_day = nowcast(read_cases(path), seed=sample_seed)
    later = nowcast(read_cases(path, Choices(as_of=EXPORT + timedelta(days))), seed=sample_seed)
    assert later.last_day == EXPORT and np.isnan(later.reported[-1])
    same_week = later.weeks.index(on_the_day.weeks[-1])
    assert later.quantiles[same_week, MEDIAN] == approx(on_the_day.quantiles[-1, MEDIAN], rel=0.05)
    assert later.quantiles[-1, MEDIAN] == approx(400, rel=0.5)
    assert np.ptp(later.quantiles[-1, ends(90)]) > np.ptp(on_the_day.quantiles[-1, ends(90)])


def test_a_fresh_table_does_not_ripen_after_its_end(sample_seed):
    cases = weekly([300] * 16 + [280, 220, 100])
    later = replace(cases, as_of=cases.as_of + timedelta(14), ends_early=cases.as_of)
    on_the_day, two_weeks_on = (nowcast(c, True, sample_seed) for c in (cases, later))
    assert two_weeks_on.completeness[-3] == approx(on_the_day.completeness[-1], abs=0.05)


def test_a_sparse_table_has_no_zeros_after_its_end(tmp_path):
    (tmp_path / "c.csv").write_text("date,cases\n2024-01-07,9\n2024-01-21,8\n")
    cases = read_cases(tmp_path / "c.csv", Choices(sparse=True, as_of=date(2024, 2, 17)))
    assert (cases.total.tolist(), cases.last_day) == ([9, 0, 8], date(2024, 1, 27))


def test_one_case_is_a_few_cases(sample_seed):
    onset = np.array([START.toordinal() + 4])
    now = nowcast(listed(onset, onset + 4, START + timedelta(8)), seed=sample_seed)
    assert 1 <= np.median(now.draws.sum(axis=1)) <= 6


def test_a_single_backlog_is_named_and_does_not_raise_the_nowcast(sample_seed):
    rng = np.random.default_rng(sample_seed)
    onset, entered = dates(rng, [2000] * 20, 7)
    day = EXPORT - timedelta(10)
    held_back = (entered < day.toordinal()) & (rng.random(len(onset)) < 0.3)
    clean = nowcast(listed(onset, entered, EXPORT))
    batch = nowcast(listed(onset, np.where(held_back, day.toordinal(), entered), EXPORT))
    assert str(day) in " ".join(batch.notes) and "backlog" not in " ".join(clean.notes)
    assert batch.quantiles[-3:, MEDIAN] == approx(clean.quantiles[-3:, MEDIAN], rel=0.12)


def test_the_chance_of_being_ruled_out_is_that_of_the_cases_still_open():
    """Half are confirmed in their first week. Of the others, four in five go in their sixth."""
    onset = np.repeat(START.toordinal() + 7 * np.arange(40), 3)
    last_day = START + timedelta(weeks=40)
    closed = onset + np.tile([3, 38, 38], 40)
    closed[closed > last_day.toordinal()] = OPEN
    ruled_out = np.tile([False, True, False], 40) & (closed != OPEN)
    known = investigated(onset, closed, ruled_out, np.tile([500, 400, 100], 40), None)
    assert chance_ruled_out(known, last_day)[[0, 2, 5, 9]] == approx([0.4, 0.8, 0.8, 0], abs=0.01)


def test_probable_cases_are_those_that_will_remain(tmp_path, sample_seed):
    rng = np.random.default_rng(sample_seed)
    onset, entered = dates(rng, [500] * 20, 4)
    closed = entered + rng.integers(25, 60, len(onset))
    verdict = rng.choice([5, 10], len(onset), p=[0.7, 0.3])
    header = "DT_SIN_PRI,DT_DIGITA,DT_ENCERRA,CLASSI_FIN"
    path = written(tmp_path / "c.csv", header, onset, entered, closed, verdict)
    now = nowcast(read_cases(path, Choices(probable=True, as_of=EXPORT)), seed=sample_seed)
    remained = by_week(onset[verdict == 10], 20)[-len(now.weeks) :]
    assert len(now.weeks) >= 8 and now.reported[-3] > 2.3 * remained[-3]
    assert now.quantiles[-4:, MEDIAN].sum() == approx(remained[-4:].sum(), rel=0.3)
    lower, upper = now.quantiles[-3, ends(90)]
    assert lower < 0.6 * remained[-3] and upper > 1.6 * remained[-3]
    seen = now.completeness * now.excess  # By which a fit scales its expected cases.
    assert (now.reported / seen)[-4:].sum() == approx(remained[-4:].sum(), rel=0.3)
