"""The default forecast: the mean of the quantiles of the LSTM, the regression and the trend."""

from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import ComputationError, InputError
from ..language import tr
from ..process import undisturbed
from .history import History
from .statistical import persistence, regression, seasonal, trend

ENOUGH_WEEKS = 104
MOSTLY_ZEROS = 0.9
RETRAIN = 13  # Weeks for which a backtest keeps its networks.


def require_extra() -> None:
    """Say how to install what forecasts need, if any of it is absent."""
    for name in ("jax", "equinox", "optax", "scoringrules"):
        try:
            with undisturbed():
                import_module(name)
        except ImportError:
            raise InputError(
                f"Forecasts need the extra 'forecast', and its package {name} is not installed. "
                'In a clone of msirv-fenicsx, run: pip install ".[forecast]"'
            ) from None


def since_arrival(history: History) -> History:
    """Without the zeros before a disease was first notified, but for the last two months."""
    return history[max(int(np.argmax(history.cases > 0)) - 8, 0) :]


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


@dataclass
class Forecaster:
    """Forecasts from ever longer histories. It is never shown a week after the origin."""

    seed: int
    _networks: list[Any] = field(default_factory=list)
    _trained_on: int = -RETRAIN

    def __call__(self, history: History) -> dict[str, Floats]:
        """Each method's quantiles, in whole cases. With too little, the trend is the ensemble."""
        from . import lstm

        recent = since_arrival(history)
        logs = {"ensemble": trend(recent)}
        if not too_little(history):
            if len(history) >= self._trained_on + RETRAIN:
                self._networks, self._trained_on = lstm.train(recent, self.seed), len(history)
            logs["lstm"] = lstm.predict(self._networks, recent)
            logs["ensemble"] = (logs["ensemble"] + regression(recent) + logs["lstm"]) / 3
        logs |= {"persistence": persistence(recent), "seasonal": seasonal(recent)}
        counts = {method: np.expm1(values.clip(0)).round() for method, values in logs.items()}
        if not np.isfinite(list(counts.values())).all():
            raise ComputationError(
                f"The forecast from the week of {history.sunday(len(history) - 1)} is not finite. "
                "Check the counts with `msirv data`, or try another --seed."
            )
        return counts
