"""All that a town's bulletin says."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from ..evaluation.findings import Evaluation
from ..evaluation.timing import Outcome
from ..place.own_traps import Traps
from ..place.town import Town
from ..plans.comparison import Comparison
from ..scenario.schema import Scenario
from ..store.bulletins import Edition, Expected
from ..weekly.forecasting.predictions import Forecast, labelled, predict
from ..weekly.level import Standing
from ..weekly.paths import Paths
from ..weekly.record import Record

WEEKS = 4
"""Of the forecast; and of the recent cases that stand beside a region's risk."""


class Priority(NamedTuple):
    """A region in the list for field teams."""

    place: int
    """Its position in the town."""
    risk: float
    """Its expected cases a resident in the forecast's weeks, over the town's."""
    share: float
    """Of the town's expected cases."""
    recent: float


class Outlook(NamedTuple):
    """What the bulletin takes from the fit."""

    answers: dict[str, Any] | None
    """The key `outlook` of fit.json. It is None if the fit follows the cases poorly."""
    paths: Paths | None
    priorities: list[Priority]


@dataclass
class BulletinFindings:
    """What has a default is filled in later, or else why there is none."""

    scenario: Scenario
    town: Town
    record: Record
    seed: int
    standing: Standing
    earlier: list[Edition]
    """Those of earlier weeks, in order."""
    outlook: Outlook | None = None
    why_no_outlook: str = ""
    comparison: Comparison | None = None
    why_no_comparison: str = ""
    traps: Traps | None = None
    why_no_traps: str = ""
    evaluations: dict[Outcome, Evaluation] = field(default_factory=dict)
    """Of the past measures, by what they were judged on."""
    why_no_evaluation: str = ""
    alerts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def as_of(self) -> date:
        """The day that all of it stands on."""
        return self.record.nowcast.as_of

    @cached_property
    def forecast(self) -> Forecast:
        """From the fit's paths, if there are any. So read it only after the fit."""
        record = self.record
        if not (self.outlook and self.outlook.paths):
            return predict(record, WEEKS, self.seed)
        origin = record.history.last
        quantiles = self.outlook.paths.since(origin + timedelta(weeks=1)).quantiles[:WEEKS]
        return replace(labelled("ensemble", origin, quantiles), notes=record.notes)

    @property
    def edition(self) -> Edition:
        """What later bulletins will look back on."""
        made = self.forecast
        weeks = {
            week: Expected(
                lower_90=made.lower[90][k], median=made.median[k], upper_90=made.upper[90][k]
            )
            for k, week in enumerate(made.dates)
        }
        now = self.standing
        return Edition(
            as_of=self.as_of,
            level=now.level,
            fortnight_cases=now.cases,
            forecast=weeks,
            probable=self.record.cases.are_probable,
        )
