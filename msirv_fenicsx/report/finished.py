"""What a run's report is made from. This file loads without Matplotlib."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..adjoint.result import Gradient
from ..arrays import Floats
from ..place.climate import Climate
from ..simulation.dispatch import Work
from ..simulation.epidemic import Epidemic
from ..simulation.reported import Notified
from ..store.recorder import ThresholdRecord


class Saved(NamedTuple):
    """The folder of a run, the fields in it, and their days."""

    folder: Path
    names: Sequence[str]
    days: Sequence[int]


class Finished(NamedTuple):
    """A run that has reached its last day."""

    saved: Saved
    epidemic: Epidemic
    climate: Climate | None
    reproduction: Floats
    """A row a day, of `LocalR0`. NaN is a figure that an older checkpoint did not keep."""
    cases: Notified | None
    work: Sequence[Work] = ()
    """That of its crews."""
    threshold: ThresholdRecord | None = None
    gradient: Gradient | None = None
    """Of its infections, if the scenario asks for their `sensitivity`."""
