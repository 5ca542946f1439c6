"""The default forecast: the pooled networks, with a regression on the town's own history.

From an origin older than all weights, it is the mean of the town's own LSTM, regression and trend.
After the first month, either passes over to the climatology.
"""

from dataclasses import dataclass, field
from datetime import date
from importlib import import_module
from typing import Any

import numpy as np
from scipy.special import ndtri

from ...arrays import Floats
from ...errors import ComputationError, InputError
from ...language import tr
from ...runtime.process import undisturbed
from ..history import AHEAD, HORIZON, YEAR, History
from ..quantiles import ASCENDING, LEVELS, MEDIAN
from ..smoothing import running_mean
from .climatology import climatology, passing_over
from .pooled import pooled, vintage_for
from .statistical import persistence, regression, seasonal, trend

ENOUGH_WEEKS = 104
MOSTLY_ZEROS = 0.9
RETRAIN = 13  # Weeks for which a backtest keeps its networks.
REGRESSION_WEIGHT = 0.2  # Beside the pooled networks.
QUIET_START = 8  # The weeks of zeros that are kept before a disease's first case.

# Factors on the intervals' widths, chosen on large towns in 2021 to 2024. A pair of pairs is
# interpolated between its two ends.
WIDTH_BY_LEVEL = (1, 3), (0.85, 1)  # Whole counts widen the intervals of a quiet week.
ADDED_BY_GROWTH = (0, 0.12), (0, 0.15)  # In a rise the networks are too sure,
RISE_WEEKS = 8  # for about so many weeks.
# Months ahead, a place that had little dengue last year has more room above it than one with much.
FAR_UPPER_BY_LAST_YEAR = (1, 4.5), (1.3, 0.8)
FAR_LOWER = 0.9
FAR_BY_WEEK = (4, 12), (0, 1)
# From origins in December to March, the median log ran low by about this much, in towns of over
# 30,000 people from 2018 to 2022. The three pairs say where it applies.
SEASON_LIFT = 0.4
LIFT_BY_DAYS_FROM_FEBRUARY = (45, 85), (1, 0)
LIFT_BY_LEVEL = (1, 2), (0, 1)
LIFT_BY_WEEK = (4, 8, 16, 30), (0, 1, 1, 0)


def require_extra() -> None:
    """Say how to install what training an LSTM needs, if any of it is absent."""
    for name in ("jax", "equinox", "optax"):
        try:
            with undisturbed():
                import_module(name)
        except ImportError:
            raise InputError(
                f"Training an LSTM needs the extra 'forecast', whose {name} is not installed. "
                'In a clone of msirv-fenicsx, run: pip install ".[forecast]"'
            ) from None


def since_arrival(history: History) -> History:
    """Without the zeros before a disease was first notified, but for the last two months."""
    first = int(np.argmax(history.cases > 0)) - QUIET_START
    return history[first:] if first > 0 else history


def too_little(history: History) -> str | None:
    """Why there is not enough to learn from, if so."""
    known = history.cases[~np.isnan(history.cases)]
    if (zeros := np.mean(known == 0)) >= MOSTLY_ZEROS:
        return tr("{share:.0%} of the weeks have no case", share=zeros)
    if (weeks := np.count_nonzero(~np.isnan(since_arrival(history).cases))) < ENOUGH_WEEKS:
        return tr(
            "the series is short, with {weeks} of the {enough} weeks that the LSTM needs",
            weeks=weeks,
            enough=ENOUGH_WEEKS,
        )
    return None


def calibrated(quantiles: Floats, history: History) -> Floats:
    """With each week's intervals widened or narrowed, as past years' errors ask."""
    level, growth = history.smoothed
    ahead = AHEAD[:, None]
    in_rise = np.interp(growth[-1], *ADDED_BY_GROWTH) * np.exp(-(ahead - 1) / RISE_WEEKS)
    factor = np.interp(level[-1], *WIDTH_BY_LEVEL) + in_rise
    far_upper = np.interp(running_mean(level, YEAR)[-1], *FAR_UPPER_BY_LAST_YEAR)
    far_factor = np.where(LEVELS > 0.5, far_upper, FAR_LOWER) ** np.interp(ahead, *FAR_BY_WEEK)
    median = quantiles[:, [MEDIAN]]
    return median + factor * far_factor * (quantiles - median)


def lifted(quantiles: Floats, history: History) -> Floats:
    """With the middle raised for the months ahead, where a season is under way.

    The widest interval stays, as it held enough weeks.
    """
    origin = history.last
    februaries = (date(year, 2, 1) for year in (origin.year, origin.year + 1))
    days = min(abs((origin - february).days) for february in februaries)
    in_season = np.interp(days, *LIFT_BY_DAYS_FROM_FEBRUARY)
    under_way = np.interp(history.smoothed.level[-1], *LIFT_BY_LEVEL)
    by_week = np.interp(np.arange(1, len(quantiles) + 1), *LIFT_BY_WEEK)
    scores = abs(ndtri(LEVELS))
    by_level = 1 - scores / scores.max()
    raised = quantiles + SEASON_LIFT * in_season * under_way * np.outer(by_week, by_level)
    raised[:, ASCENDING] = np.sort(raised, axis=1)
    return raised


def _with_pooled(history: History, vintage: date) -> dict[str, Floats]:
    members = pooled(history, vintage)
    mean = np.mean(list(members.values()), axis=0)
    if not too_little(history):
        mean += REGRESSION_WEIGHT * (regression(since_arrival(history)) - mean)
    return {"ensemble": calibrated(mean, history), "lstm": members["lstm"]}


@dataclass
class Forecaster:
    """Forecasts from ever longer histories. It is never shown a week after the origin."""

    seed: int
    pooling: bool = True
    _networks: list[Any] = field(default_factory=list)
    _trained_on: int = -RETRAIN

    def _alone(self, history: History, weeks: int) -> dict[str, Floats]:
        """With too little, the trend is the ensemble. A long forecast does without the LSTM."""
        recent = since_arrival(history)
        if too_little(history):
            return {"ensemble": trend(recent)}
        if weeks > HORIZON:
            return {"ensemble": (trend(recent) + regression(recent)) / 2}
        require_extra()
        from . import lstm

        if len(history) >= self._trained_on + RETRAIN:
            self._networks = lstm.train(recent, self.seed)
            self._trained_on = len(history)
        learned = lstm.predict(self._networks, recent)
        return {"ensemble": (trend(recent) + regression(recent) + learned) / 3, "lstm": learned}

    def logs(self, history: History, weeks: int = HORIZON) -> dict[str, Floats]:
        """The ensemble's quantiles of log(1 + cases), and the LSTM's if there is one."""
        vintage = self.pooling and vintage_for(history.last)
        near = _with_pooled(history, vintage) if vintage else self._alone(history, weeks)
        far = climatology(since_arrival(history), weeks)
        methods = {method: passing_over(logs, far) for method, logs in near.items()}
        if vintage:
            methods["ensemble"] = lifted(methods["ensemble"], history)
        return methods

    def __call__(self, history: History, weeks: int = HORIZON) -> dict[str, Floats]:
        """Each method's quantiles, the baselines' too, in whole cases."""
        recent = since_arrival(history)
        baselines = {"persistence": persistence(recent, weeks), "seasonal": seasonal(recent, weeks)}
        methods = self.logs(history, weeks) | baselines
        return {method: in_cases(logs, history) for method, logs in methods.items()}


def in_cases(logs: Floats, history: History) -> Floats:
    """Quantiles of log(1 + cases) as whole cases."""
    cases = np.expm1(logs.clip(0)).round()
    if not np.isfinite(cases).all():
        raise ComputationError(
            f"The forecast from the week of {history.last} is not finite. "
            "Check the counts with `msirv data`, or try another --seed."
        )
    return cases
