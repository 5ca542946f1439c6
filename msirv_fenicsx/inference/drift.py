"""The factor on transmission, week by week: what is believed of it, and how it goes on.

The prior is one of the town's reproduction number R. Its log is USUAL_LOG_R, plus the share
`weather_effect` of the model's own response to the weather, plus a Gaussian process. The drift is
what the model needs to give that R. In the fitted weeks the level is left to the parameters.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..arrays import Floats
from ..fitted.draws import Factors


class Kernel(NamedTuple):
    """The Gaussian process, in logs and weeks: a swing that fades, so that a fall follows a rise,
    and a jitter that soon forgets. verification/drift_prior.py weighs these against real seasons.
    """

    swing: float = 0.54
    memory: float = 8.8
    period: float = 33.0
    jitter: float = 0.1
    jitter_memory: float = 1.5

    def covariance(self, weeks: Floats) -> Floats:
        """Of log R between some weeks."""
        apart = abs(weeks - weeks[:, None])
        swings = np.exp(-apart / self.memory) * np.cos(2 * np.pi * apart / self.period)
        return self.swing**2 * swings + self.jitter**2 * np.exp(-apart / self.jitter_memory)


USUAL_LOG_R = -0.1
"""Just below 0, as a town's cases neither die out nor grow for ever, and some are imported."""
COLDEST = 0.05
"""Of its best week: the least R0 that counts in the model's response to weather."""
LEAST_R = 1e-3


class Drift:
    """`knots` are the days that begin the weeks; those of `past` act on the fitted ones."""

    def __init__(self, fitted_end: int, days: int, basic: Floats | None) -> None:
        """The fitted weeks end as day `fitted_end` begins. `basic` is R0 by day with no drift and
        no measures, if the model has one."""
        first = fitted_end % 7
        self.knots = np.arange(first - 7 if first else 0, days + 7, 7.0)
        self.past = self.knots <= fitted_end
        self.knots_to_come = int((~self.past).sum())
        self.basic = basic if basic is not None and basic.any() else None
        self._root = np.linalg.cholesky(Kernel().covariance(self.knots / 7))
        self._past_root = self._root[np.ix_(self.past, self.past)]
        self.shape = self._past_root - self._past_root.mean(axis=0)
        """From independent entries to the process at the past knots, less its mean."""

        self._log_basic = self._log_at_knots(basic)
        self.response = self._log_basic - self._log_basic.mean()
        """The model's own response to the weather: log R0 at each knot, less its mean."""
        # No later weather may move the fit, and a morning's R0 can lie inside a step of two days.
        so_far = self._log_at_knots(None if basic is None else basic[: fitted_end - 1])[self.past]
        self._past_response = so_far - so_far.mean()

    def _at_knots(self, daily: Floats) -> Floats:
        """The mean of the week about each knot. The last day holds on."""
        weekly = uniform_filter1d(daily, 7, mode="nearest")
        return weekly[..., self.knots.astype(int).clip(0, daily.shape[-1] - 1)]

    def _log_at_knots(self, basic: Floats | None) -> Floats:
        if basic is None or not basic.any():
            return np.zeros(len(self.knots))
        weekly = self._at_knots(basic)
        return np.log(weekly.clip(COLDEST * weekly.max()))

    def fitted(self, entries: Floats, weather_effect: Floats) -> Factors:
        """The drift at the past knots, for each row of independent entries. Its log averages 0."""
        logs = entries @ self.shape.T + np.outer(weather_effect - 1, self._past_response)
        return Factors(self.knots[self.past], logs[..., None])

    def usual_log_r(self) -> Floats:
        """At every knot: the log R that stands in where the model has none of its own."""
        return USUAL_LOG_R + self.response

    def undrifted_log_r(self, basic: Floats, at_risk: Floats) -> Floats:
        """Each row's log R at every knot, with no drift and no measures.

        By row and day, `basic` is its R0 in the fitted weeks, and `at_risk` its R over its R0.
        """
        if self.basic is None or not (stated := self.basic[: basic.shape[1]].sum()):
            return self.usual_log_r()
        over_stated = basic.sum(axis=1, keepdims=True) / stated
        return np.log((over_stated * self._at_knots(at_risk)).clip(LEAST_R)) + self._log_basic

    def continued(
        self, fitted: Factors, undrifted_log_r: Floats, weather_effect: Floats, noise: Floats
    ) -> Factors:
        """The drift at every knot: the process goes on, conditioned on its past.

        `noise` has an independent entry for each knot to come.
        """
        so_far = fitted.logs[..., 0]
        later = ~self.past
        prior_mean = USUAL_LOG_R + np.outer(weather_effect, self.response) - undrifted_log_r
        entries = np.linalg.solve(self._past_root, (so_far - prior_mean[:, self.past]).T).T
        ahead = prior_mean[:, later] + np.hstack([entries, noise]) @ self._root[later].T
        return Factors(self.knots, np.hstack([so_far, ahead])[..., None])

    def after_shocks(self, noise: Floats) -> Floats:
        """At every knot: what each row of further `noise`, at the last knots, adds to the drift."""
        return noise @ self._root[:, -noise.shape[1] :].T
