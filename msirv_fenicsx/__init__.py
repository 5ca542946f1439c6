"""Dengue on the real map of a municipality. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import ComputationError, InputError

if TYPE_CHECKING:
    from .results.view import view
    from .runner import run
    from .studies.comparison import compare
    from .studies.fitting import fit
    from .studies.verification import verify
    from .temporal.forecast import backtest, forecast
    from .temporal.sir import sir


__version__ = "0.1.0"
__all__ = [
    "ComputationError",
    "InputError",
    "backtest",
    "compare",
    "fit",
    "forecast",
    "run",
    "sir",
    "verify",
    "view",
]

# Each job loads on first use, so that those with no mesh never load DOLFINx.
_HOMES = {
    "backtest": "temporal.forecast",
    "compare": "studies.comparison",
    "fit": "studies.fitting",
    "forecast": "temporal.forecast",
    "run": "runner",
    "sir": "temporal.sir",
    "verify": "studies.verification",
    "view": "results.view",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
