"""Dengue on the real map of a municipality. The names in `__all__` are the whole public API."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import ComputationError, InputError
from .runtime.parallel import check_launcher
from .runtime.process import undisturbed
from .version import __version__ as __version__

if TYPE_CHECKING:
    from .jobs.bulletin import bulletin
    from .jobs.compare import compare
    from .jobs.evaluate import evaluate
    from .jobs.fit import fit
    from .jobs.forecast import backtest, forecast
    from .jobs.gradient import gradient
    from .jobs.run import run
    from .jobs.sir import sir
    from .jobs.target import target
    from .jobs.verify import verify
    from .report.view import view
    from .simulation.stepping import Simulation

__all__ = [
    "ComputationError",
    "InputError",
    "Simulation",
    "backtest",
    "bulletin",
    "compare",
    "evaluate",
    "fit",
    "forecast",
    "gradient",
    "run",
    "sir",
    "target",
    "verify",
    "view",
]

_HOMES = {
    "Simulation": "simulation.stepping",
    "backtest": "jobs.forecast",
    "bulletin": "jobs.bulletin",
    "compare": "jobs.compare",
    "evaluate": "jobs.evaluate",
    "fit": "jobs.fit",
    "forecast": "jobs.forecast",
    "gradient": "jobs.gradient",
    "run": "jobs.run",
    "sir": "jobs.sir",
    "target": "jobs.target",
    "verify": "jobs.verify",
    "view": "report.view",
}
_WITHOUT_MPI = ("backtest", "forecast", "sir", "view")


def __getattr__(name: str) -> Any:
    """Load each job on first use, so that those with no mesh never load DOLFINx."""
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    home = f"{__name__}.{_HOMES[name]}"
    if home not in sys.modules:
        if name not in _WITHOUT_MPI:
            check_launcher()
        with undisturbed():
            import_module(home)
    return getattr(import_module(home), name)


def __dir__() -> list[str]:
    return __all__
