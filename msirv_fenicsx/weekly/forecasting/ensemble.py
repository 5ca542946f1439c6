"""The default forecast: the pooled networks, with a regression on the town's own history.

From an origin older than all weights, it is the mean of the town's own LSTM, regression and trend.
After the first month, either passes over to the climatology.
"""

from dataclasses import dataclass, field
from datetime import date
from importlib import import_module
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import ComputationError, InputError
from ...language import tr
from ...runtime.process import undisturbed
from ..history import HORIZON, History
from .calibration import learned, rising_season
from .climatology import climatology
from .pooled import pooled, vintage_for
from .statistical import persistence, regression, seasonal, trend

ENOUGH_WEEKS = 104
MOSTLY_ZEROS = 0.9
RETRAIN = 13  # Weeks for which a backtest keeps its networks.
QUIET_START = 8  # The weeks of zeros that are kept before a disease's first case.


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


def members(history: History, vintage: date) -> dict[str, Floats]:
    """The quantiles that the calibration joins. With too little history there is no regression."""
    each = pooled(history, vintage)
    networks = np.mean(list(each.values()), axis=0)
    own = networks if too_little(history) else regression(since_arrival(history))
    return {"networks": networks, "regression": own, "lstm": each["lstm"]}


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
        by_lstm = lstm.predict(self._networks, recent)
        return {"ensemble": (trend(recent) + regression(recent) + by_lstm) / 3, "lstm": by_lstm}

    def logs(self, history: History, weeks: int = HORIZON) -> dict[str, Floats]:
        """The ensemble's quantiles of log(1 + cases), and the LSTM's if there is one."""
        vintage = self.pooling and vintage_for(history.last)
        calibration = learned()
        far = climatology(since_arrival(history), weeks)
        if not vintage:
            alone = self._alone(history, weeks)
            return {method: calibration.quantiles(near, far) for method, near in alone.items()}
        each = members(history, vintage)
        near = calibration.near(each["networks"], each["regression"])
        return {
            "ensemble": calibration.quantiles(near, far, rising_season(history)),
            "lstm": calibration.quantiles(each["lstm"], far),
        }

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
