"""The nowcast of each kind of file."""

from datetime import date, timedelta

import numpy as np
import pytest
from conftest import read_csv
from fresh_lists import START, by_week, dates, listed, weekly
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from msirv_fenicsx.weekly.nowcasting.nowcast import Nowcast, falls_implausibly, nowcast

RISE = np.round(200 * 1.2 ** np.arange(16))
THINNED = np.round(RISE * np.r_[np.ones(11), 0.97, 0.92, 0.8, 0.5, 0.12])


def sunday(week):
    return START + timedelta(weeks=week)


def medians(now):
    return now.quantiles[:, 0]


def test_the_file_has_whole_quantiles_and_no_count_for_a_week_not_given(tmp_path):
    draws = np.arange(1.0, 1001)[:, None] * [1, 2]
    ones = np.ones(2)
    weeks = START, sunday(1)
    now = Nowcast(sunday(1), sunday(1), weeks, np.array([1, np.nan]), draws, ones, ones, ones)
    now.write(tmp_path)
    first, second = read_csv(tmp_path / "nowcast.csv")
    assert list(first)[:5] == ["date", "reported", "pred", "lower_50", "upper_50"]
    assert (first["date"], first["reported"], second["reported"]) == ("2024-06-02", "1", "")
    ends = {name: int(cell) for name, cell in list(first.items())[2:]}
    assert list(ends.values()) == approx([500, 250, 750, 100, 900, 50, 950, 25, 975], abs=1)
    assert list(ends)[-1] == "upper_95"


def test_a_rising_list_is_seen_to_rise(sample_seed):
    onset, entered = dates(np.random.default_rng(sample_seed), 3 * RISE, 9)
    now = nowcast(listed(onset, entered, sunday(15) + timedelta(3)), seed=sample_seed)
    assert now.weeks[-1] == sunday(15) and len(now.notes) == 1
    assert now.reported[-1] < now.reported[-2] < now.reported[-3]
    assert medians(now)[-3:] == approx(by_week(onset, 16)[-3:], rel=0.15)
    assert now.completeness[0] < 0.97 and now.whole_until == now.weeks[0]
    assert now.completeness[-3:] == approx(now.reported[-3:] / medians(now)[-3:], rel=0.35)
    assert (np.diff(now.completeness_spread[-3:]) > 0).all()


def test_the_intervals_of_lists_of_any_size_and_delay_hold_the_final_counts(sample_seed):
    """These offices are steadier than real ones, so the intervals are rather too wide."""
    rng = np.random.default_rng(sample_seed)
    inside = []
    for _ in range(40):
        weeks = rng.integers(4, 12)
        rates = np.exp(rng.uniform(1, 6) + rng.normal(rng.normal(0, 0.1), 0.15, weeks).cumsum())
        onset, entered = dates(rng, rates + 1, rng.uniform(3, 20))
        cases = listed(onset, entered, sunday(int(weeks) - 1) + timedelta(int(rng.integers(7))))
        quantiles = nowcast(cases, seed=sample_seed).quantiles[-3:].T
        final = by_week(onset, weeks)[-3:]
        inside.append((quantiles[1::2] <= final) & (final <= quantiles[2::2]))
    in_50, _, in_90, _ = np.mean(inside, axis=(0, 2))
    assert 0.35 < in_50 < 0.85 and in_90 > 0.83


def test_a_closed_years_list_is_not_read_as_the_epidemics_end(sample_seed):
    onset, entered = dates(np.random.default_rng(sample_seed), np.full(12, 500), 9)
    now = nowcast(listed(onset, entered, sunday(16)), seed=sample_seed)
    assert "week of 2024-08-25 the file has too few cases" in now.notes[1]
    assert medians(now)[-5:].min() > 150 and now.completeness[-5:].max() < 0.01


def test_plain_counts_are_whole():
    now = nowcast(weekly([5, np.nan, 7, 8, 9, 10]))
    assert now.whole and now.weeks == (sunday(3), sunday(4), sunday(5)) and not now.notes
    assert (now.draws == [8, 9, 10]).all() and not now.completeness_spread.any()
    assert now.whole_until == sunday(6) and nowcast(weekly([7, 8, np.nan, 10])).whole


def test_a_list_of_onsets_alone_lacks_only_its_days_to_come(sample_seed):
    now = nowcast(weekly([700] * 9 + [300], sunday(9) + timedelta(2)), seed=sample_seed)
    assert now.completeness == approx([1, 1, 3 / 7], abs=0.02) and not now.notes
    assert medians(now) == approx([700] * 3, rel=0.05)


def test_weeks_after_the_files_end_rest_on_the_trend(sample_seed):
    now = nowcast(weekly([400] * 30, sunday(34)), seed=sample_seed)
    assert now.weeks[0] == sunday(29) and not now.whole and np.isnan(now.reported[1:]).all()
    assert not now.completeness[1:].any() and medians(now)[:2] == approx([400, 400], rel=0.1)
    assert 1.1 < medians(now)[-1] / 400 < 1.6  # Brazil's season rises in January.
    assert (np.diff(np.log(now.draws + 1).std(axis=0)) > 0).all()
    assert "no whole count from the week of 2024-12-29" in now.notes[0]


def test_fresh_undoes_the_usual_delay_with_wide_intervals(sample_seed):
    now = nowcast(weekly(THINNED), fresh=True, seed=sample_seed)
    assert medians(now)[-3:] == approx(RISE[-3:], rel=0.3)
    assert now.quantiles[-1, 6] > 2 * now.quantiles[-1, 5] and "--fresh applies" in now.notes[0]


@pytest.mark.parametrize(
    ("counts", "falls"),
    [
        ([82, 103, 0], True),
        ([1000, 2000, np.nan, 499], True),
        ([1000, 2000, 500], False),
        ([100, 900, 90], False),  # The week before was the odd one.
        ([6, 6, 0], False),
        ([7, 7, 0], True),
        ([0], False),
    ],
)
def test_what_falls_implausibly(counts, falls):
    assert falls_implausibly(np.array(counts, float)) == falls


def test_fresh_is_advised_for_a_fall_or_a_file_that_ends_within_three_weeks():
    assert "2024-09-15 falls implausibly" in nowcast(weekly(THINNED)).notes[0]
    for days, advised in (21, True), (22, False):
        start = date.today() - timedelta(days + 20)
        notes = nowcast(weekly([9, 9, 9], start=start)).notes
        assert ["three weeks of today" in note and "--fresh" in note for note in notes] == [
            True
        ] * advised


def test_infodengues_estimate_leads_its_nowcast(sample_seed):
    slow = np.round(RISE * np.r_[np.ones(10), 0.9, 0.8, 0.65, 0.45, 0.2, 0.03])
    usual = nowcast(weekly(THINNED, estimate=RISE), seed=sample_seed)
    assert medians(usual)[-3:] == approx(RISE[-3:], rel=0.2)
    led, unled = (nowcast(weekly(slow, estimate=e), seed=sample_seed) for e in (RISE, slow))
    assert (abs(medians(led)[-3:] - RISE[-3:]) < 0.8 * abs(medians(unled)[-3:] - RISE[-3:])).all()


def test_infodengues_weeks_are_as_old_as_its_export():
    def newest(days):
        exported = sunday(15) + timedelta(days)
        return nowcast(weekly(RISE, estimate=RISE, exported=exported))

    fresh, month_old, settled = map(newest, (8, 28, 84))
    assert fresh.completeness[-1] < month_old.completeness[-1] < 1 and settled.whole
    assert "InfoDengue" in fresh.notes[0] and not settled.notes
    other_column = nowcast(weekly(RISE, exported=sunday(16)))
    assert other_column.whole and "Leave out --column" in other_column.notes[0]


def test_a_stalled_feed_is_not_read_as_the_epidemics_end(sample_seed):
    counts = np.r_[np.full(14, 300.0), np.zeros(6)]
    now = nowcast(weekly(counts, estimate=counts), seed=sample_seed)
    assert medians(now)[-6:].min() > 60 and now.completeness[-6:].max() < 0.05
    assert "week of 2024-09-08 the file has too few cases" in now.notes[1]


@settings(max_examples=25)
@given(
    st.lists(st.sampled_from([0, 0, 1, 30, 1e6, np.nan]), max_size=70),
    st.sampled_from([0, 2, 1e5]),
    st.sampled_from([6, 7, 30, 365]),
    st.sampled_from(["whole", "fresh", "infodengue"]),
)
def test_any_counts_get_finite_draws_no_lower_than_reported(counts, last, days, kind):
    counts = np.array([*counts, last], float)
    estimate = 2 * counts if kind == "infodengue" else None
    as_of = sunday(len(counts) - 1) + timedelta(days)
    now = nowcast(weekly(counts, as_of, estimate=estimate), kind == "fresh")
    assert 0 <= (as_of - now.weeks[-1]).days < 7 and len(now.weeks) >= min(3, len(counts))
    assert np.isfinite(now.draws).all() and (now.draws >= np.nan_to_num(now.reported)).all()
    assert ((now.completeness >= 0) & (now.completeness <= 1)).all()
    assert np.isfinite(now.completeness_spread).all()
