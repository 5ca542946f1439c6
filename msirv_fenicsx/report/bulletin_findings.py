"""All that a town's bulletin says."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from ..arrays import Floats
from ..evaluation.findings import Evaluation
from ..evaluation.timing import Outcome
from ..place.own_traps import Traps
from ..place.town import Town
from ..plans.comparison import Comparison
from ..scenario.bulletin import BulletinKeys
from ..scenario.schema import Scenario
from ..store.bulletins import Edition, Expected
from ..weekly.forecasting.predictions import Forecast, draw_paths, labelled, method_and_notes
from ..weekly.hospital import HospitalOutlook, hospital_outlook
from ..weekly.level import Standing
from ..weekly.paths import Paths
from ..weekly.priorities import RegionalCases, together
from ..weekly.record import Record
from ..weekly.stage import Staging, staging
from .letterhead import Letterhead
from .page import PagePart

WEEKS = 4
"""Of the forecast; and of the recent cases that stand beside a region's expected ones."""
FIT = "fit"
PLANS = "plans"
EVALUATIONS = {"cases": "evaluation", "traps": "evaluation-traps"}
"""The folders of the jobs that a bulletin runs, beside its page."""


class Answer(NamedTuple):
    """To one of the bulletin's questions. A closed part of the detail is for the analyst."""

    short: str
    detail: Sequence[PagePart] = ()


class Outlook(NamedTuple):
    """What the bulletin takes from the fit."""

    answers: dict[str, Any] | None
    """The key `outlook` of fit.json. It is None if the fit follows the cases poorly."""
    paths: Paths | None
    regions: Floats | None
    """Those paths' cases in the forecast's weeks, by draw and region."""


class Districts(NamedTuple):
    """The health district of each region that has one."""

    of_region: Mapping[str, str]
    from_list: bool
    """Whether the case lists gave them, and not the map."""


@dataclass
class BulletinFindings:
    """Of one disease. What has a default is filled in later, or else why there is none."""

    scenario: Scenario
    town: Town
    record: Record
    seed: int
    standing: Standing
    earlier: list[Edition]
    """Those of earlier weeks, in order."""
    suffix: str = ""
    """Ends the names of its files, unless it is the town's first disease."""
    regional: RegionalCases | None = None
    typed_names: Mapping[str, str] = field(default_factory=dict)
    """The region for each folded name in the files."""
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

    @property
    def keys(self) -> BulletinKeys:
        """What the scenario states of its bulletin, or else the defaults."""
        return self.scenario.bulletin or BulletinKeys()

    @property
    def residents_a_day(self) -> float:
        """Those whose homes one crew covers in a day."""
        return self.keys.premises_a_day * self.scenario.residents_per_premises

    @cached_property
    def paths(self) -> Paths:
        """The fit's, if it has any to trust. So read them, and all below, only after the fit."""
        if self.outlook and self.outlook.paths:
            return self.outlook.paths
        return draw_paths(self.record, WEEKS, self.seed).paths

    @cached_property
    def forecast(self) -> Forecast:
        """Of the weeks after the as-of week."""
        record = self.record
        origin = record.history.last
        quantiles = self.paths.since(origin + timedelta(weeks=1)).quantiles[:WEEKS]
        is_fitted = self.outlook and self.outlook.paths
        method, notes = ("ensemble", []) if is_fitted else method_and_notes(record, WEEKS)
        return replace(labelled(method, origin, quantiles), notes=(*record.notes, *notes))

    @cached_property
    def staging(self) -> Staging:
        """The Ministry's stage."""
        return staging(self.record, self.paths, self.keys.stage, WEEKS)

    @cached_property
    def hospital(self) -> HospitalOutlook | None:
        """None if the cases do not tell of admissions."""
        if not (patients := self.record.cases.patients):
            return None
        return hospital_outlook(
            patients,
            self.record.history,
            self.paths,
            self.as_of,
            weeks=WEEKS,
            stay=self.keys.hospital_stay,
            seed=self.seed,
        )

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


@dataclass
class TownFindings:
    """Of all of a town's diseases."""

    diseases: list[BulletinFindings]
    failures: dict[str, str]
    """Why some others have no findings."""
    districts: Districts
    code: str
    letterhead: Letterhead
    folder: str
    list_page: str
    """The names of the page's folder, and of the list of all towns above that."""

    @cached_property
    def regional(self) -> RegionalCases | None:
        """Of all diseases together, as the same crews act on them."""
        placed = [found.regional for found in self.diseases if found.regional]
        return together(placed, self.diseases[0].seed) if placed else None
