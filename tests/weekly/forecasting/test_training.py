"""The town's own LSTM, which serves origins older than all pooled weights."""

import equinox as eqx
import jax
import numpy as np
from numpy.testing import assert_allclose
from scipy import stats
from weekly import history, outbreaks

from msirv_fenicsx.weekly.forecasting import lstm
from msirv_fenicsx.weekly.forecasting.ensemble import Forecaster
from msirv_fenicsx.weekly.forecasting.statistical import expected_error, regression, trend
from msirv_fenicsx.weekly.quantiles import LEVELS

WEEKS = history(outbreaks(140) * 10)


def test_a_window_ends_with_its_week_and_is_blank_before_the_first():
    windows = lstm._windows(WEEKS)
    assert windows.shape == (140, 8, 11) and not windows[2, :5].any()
    assert_allclose(windows[20, :, :-1], WEEKS.covariates[13:21])
    assert_allclose(windows[20, :, -1], (WEEKS.smoothed.level[13:21] - 3) / 2)


def test_the_networks_shifts_and_scales_are_averaged_into_students_law():
    def saying(shift, log_scale):
        network = lstm.Network(11, 2, 50, jax.random.key(0))
        head = np.zeros((50, 2), "f4"), np.repeat([shift, log_scale], 25).astype("f4")
        return eqx.tree_at(lambda n: (n.head.weight, n.head.bias), network, head)

    level = WEEKS.smoothed.level[-1]
    law = stats.t(5, 2, (np.exp(-1) + np.exp(2)) / 2)  # The scales are held to a range.
    expected = level + np.outer(expected_error(level), law.ppf(LEVELS))
    assert_allclose(lstm.predict([saying(1, -9), saying(3, 9)], WEEKS), expected, atol=1e-4)


def test_it_is_trained_every_13_weeks_and_is_a_third_of_the_ensemble(monkeypatch):
    trained = []
    monkeypatch.setattr(lstm, "train", lambda weeks, seed: trained.append((len(weeks), seed)))
    monkeypatch.setattr(lstm, "predict", lambda networks, weeks: np.full((25, 9), 6.0))
    forecaster = Forecaster(7)
    for end in 100, 110, 122, 123, 135, 140:
        logs = forecaster.logs(WEEKS[:end], 4)
    assert trained == [(110, 7), (123, 7), (140, 7)]
    assert_allclose(3 * logs["ensemble"], (trend(WEEKS) + regression(WEEKS) + 6)[:4])
