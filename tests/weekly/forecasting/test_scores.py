import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from weekly import COUNTS, history

from msirv_fenicsx.weekly.forecasting.scores import score, wis


@given(COUNTS, st.lists(COUNTS, min_size=9, max_size=9))
def test_wis_is_that_of_bracher_and_others(seen, values):
    ends = sorted(values)
    total = abs(seen - ends[4]) / 2
    for step, alpha in enumerate([0.5, 0.2, 0.1, 0.05], start=1):
        lower = ends[4 - step]
        upper = ends[4 + step]
        total += alpha / 2 * (upper - lower) + max(lower - seen, 0) + max(seen - upper, 0)
    quantiles = np.array([ends])[:, [4, 3, 5, 2, 6, 1, 7, 0, 8]]
    assert wis(np.array([seen]), quantiles) == approx(total / 4.5)


def test_scores_pass_over_missing_weeks_and_compare_like_with_like():
    def flat(value):
        return np.full((25, 9), value)

    made = [{"persistence": flat(10)}, {"persistence": flat(14), "lstm": flat(18)}]
    scores = score(history([10, 14, np.nan, 20]), [0, 1], made, 2)
    assert [(s.method, s.horizon, s.count) for s in scores] == [
        ("persistence", 1, 1),
        ("lstm", 2, 1),
        ("persistence", 2, 1),
        ("lstm", None, 1),
        ("persistence", None, 2),
    ]
    assert (scores[-1].wis, scores[-1].rmse) == approx((5, 26**0.5))
    assert scores[-2].relative_wis == approx(2 / 6)


def test_an_interval_holds_its_ends():
    made = [{"persistence": np.tile([10, 9, 11, 8, 12, 7, 13, 6, 14], (25, 1))}]
    overall = score(history([0, 9, 12, 7, 14, 15]), [0], made, 5)[-1]
    assert overall.coverage == approx({50: 0.2, 80: 0.4, 90: 0.6, 95: 0.8})
    assert overall.rmse == approx(np.sqrt((1 + 4 + 9 + 16 + 25) / 5))


def test_regions_are_scored_together_each_against_its_own_counts():
    made = [{"persistence": np.broadcast_to([10, 100], (25, 9, 2))}]
    first, second, _ = score(history([[0, 0], [11, 103], [10, 90]]), [0], made, 2)
    assert (first.count, first.wis, second.wis) == approx((2, 2, 5))
