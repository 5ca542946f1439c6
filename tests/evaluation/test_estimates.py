"""The estimate on its own, on counts whose truth is known."""

from datetime import timedelta

import numpy as np
import pytest
from grid_town import BESIDE, COLUMNS, FIRST, NAMES, START, TREATED, WEEKS, places, steady, sunday
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import nbinom

from msirv_fenicsx.evaluation.actions import Action
from msirv_fenicsx.evaluation.design import Cohort, Design, flags_of
from msirv_fenicsx.evaluation.estimate import estimate
from msirv_fenicsx.evaluation.expectation import Contrast, Expectation
from msirv_fenicsx.evaluation.findings import Verdict
from msirv_fenicsx.evaluation.judging import Judge
from msirv_fenicsx.evaluation.panel import Panel
from msirv_fenicsx.evaluation.placebos import placebos_of

SPOTS = np.transpose(np.divmod(np.arange(len(NAMES)), COLUMNS))
BORDERS = (np.abs(SPOTS[:, None] - SPOTS).sum(axis=2) == 1).astype(float)


def panel_of(counts, borders=BORDERS):
    return Panel(FIRST, counts.astype(float), np.ones(counts.shape), borders)


def work(names, week=START):
    return Action("work", dict.fromkeys(places(names), (sunday(week), sunday(week))), [])


def finding(counts, action, *others):
    everyone = np.ones(len(NAMES), bool)
    return Judge([action, *others], panel_of(counts), "cases", everyone).finding(action)


def test_a_halving_is_found_past_the_lag_the_spill_over_and_the_late_reports():
    counts = steady(400)
    counts[START + 2 :, places(TREATED)] //= 2
    counts[START:, places(BESIDE)] = 300
    counts[-2:] //= np.array([[2], [4]])
    found = finding(counts, work(TREATED))
    assert found.judged.estimate.contrast.ratio == pytest.approx(0.5, abs=0.005)
    assert found.judged.estimate.contrast.observed == 2 * (4 * 200 + 100 + 50)
    assert found.verdict is Verdict.FEWER
    assert (found.judged.first_day, found.judged.last_day) == (
        sunday(START + 2),
        sunday(WEEKS) - timedelta(1),
    )


def test_regions_that_crews_reach_later_are_judged_from_their_own_day():
    counts = steady(400, START + 12)
    counts[START + 2 :, places(["A1"])] //= 2
    counts[START + 6 :, places(["E4"])] //= 2
    action = Action("work", work(["A1"]).days | work(["E4"], START + 4).days, [])
    judged = finding(counts, action).judged
    assert judged.estimate.contrast.ratio == pytest.approx(0.5, abs=0.005)
    assert judged.estimate.contrast.observed == 12 * 200


def test_another_measure_takes_its_regions_from_the_controls_and_the_placebos():
    counts = steady(400)
    counts[START:, places(["E3", "E4"])] = 0
    counts[32:38, places(TREATED)] = 40
    others = work(["E3", "E4"], START - 1), work(TREATED, 30), work(NAMES), work(["A1"], START + 1)
    found = finding(counts, work(TREATED), *others)
    controls = {NAMES[k] for k in np.flatnonzero(found.judged.design.controls)}
    assert controls == {*NAMES} - {*TREATED, *BESIDE, "E3", "E4"}
    assert min(placebo.contrast.ratio for placebo in found.judged.estimate.placebos) > 0.8
    assert found.alongside == [others[-1]]


@pytest.mark.parametrize(
    ("actions", "verdict"),
    [
        ([work(NAMES)], Verdict.WHOLE_TOWN),
        ([work(NAMES[:10]), work(NAMES[10:])], Verdict.NO_CONTROL),
        ([work(TREATED, WEEKS - 2)], Verdict.TOO_EARLY),
        ([work(TREATED, 2)], Verdict.NO_COUNTS),
        ([work(TREATED, -30)], Verdict.NO_COUNTS),
    ],
)
def test_what_cannot_be_estimated_is_not(actions, verdict):
    found = finding(steady(), *actions)
    assert found.verdict is verdict
    assert found.row("cases")["ratio"] is None


def hot_spots(rng, weeks, regions):
    """Counts whose log risks keep 80% of themselves from week to week."""
    risks = np.zeros((weeks, regions))
    for week in range(1, weeks):
        risks[week] = 0.8 * risks[week - 1] + rng.normal(0, 0.36, regions)
    return rng.poisson(20 * np.exp(risks))


def test_hot_spots_that_cool_down_by_themselves_are_no_effect(sample_seed):
    counts = hot_spots(np.random.default_rng(sample_seed), 600, 40)
    panel = panel_of(counts, np.zeros((40, 40)))
    expectation = Expectation(panel, before=150)
    ratios, naive, holds = [], [], []
    for start in range(150, 590, 8):
        before = counts[start - 4 : start].sum(axis=0)
        after = counts[start + 2 : start + 8].sum(axis=0)
        treated = np.argsort(-before)[:6]
        cohort = Cohort(treated, start, range(start + 2, start + 8))
        found = estimate(Design([cohort], ~flags_of(treated, 40)), expectation, counts < 0)
        ratios.append(found.contrast.ratio)
        naive.append(after[treated].sum() / after.sum() / (before[treated].sum() / before.sum()))
        holds.append(found.lower <= 1 <= found.upper)
    assert np.median(naive) < 0.75
    assert np.median(ratios) == pytest.approx(1, abs=0.15)
    assert np.mean(holds) > 0.75


def test_placebos_take_the_regions_that_stood_as_high_then_and_end_before_the_work():
    counts = steady(10)
    counts[:30, [7, 8]] = 1000
    counts[30:, [0, 1]] = 100
    cohort = Cohort(np.array([0, 1]), START, range(START + 2, WEEKS))
    design = Design([cohort], ~flags_of(cohort.regions, len(NAMES)))
    placebos = placebos_of(design, Expectation(panel_of(counts), START), counts < 0)
    observed = {start: contrast.observed for start, contrast in placebos}
    assert (observed[15], observed[45], max(observed)) == (12_000, 1200, START - 8)


@pytest.mark.parametrize(("mean", "variance"), [(30, 0.001), (30, 0.05), (3000, 0.05)])
def test_the_residual_of_a_negative_binomial_count_has_a_spread_of_one(mean, variance):
    counts = np.arange(10 * mean)
    chances = nbinom.pmf(counts, 1 / variance, 1 / (1 + variance * mean))
    residuals = np.array([Contrast(n, mean, mean, variance).residual for n in counts])
    spread = np.sqrt(chances @ (residuals - chances @ residuals) ** 2)
    assert spread == pytest.approx(1, abs=0.03)


@given(st.integers(0, 10**5), st.floats(0.1, 1e5), st.floats(1e-6, 2), st.floats(0.01, 10))
def test_an_interval_holds_its_ratio_and_no_negative_one(observed, expected, variance, reach):
    contrast = Contrast(observed, expected, expected, variance)
    assert 0 <= contrast.moved(observed, -reach) <= contrast.ratio < contrast.moved(observed, reach)
