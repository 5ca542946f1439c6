"""The keys of a fit: the priors that go in, and the factors that come out."""

from collections.abc import Iterator
from datetime import date
from typing import Any, Self

from pydantic import Field, model_validator

from ..language import tr
from .document import Day, Number, Section
from .values import Amount, Positive

OFF = {"min": 1e-12, "max": 1.1e-12}
"""The prior of a spread that is switched off."""


class Prior(Section):
    """Log-uniform between bounds; with `median`, log-normal, 95% within `factor` of it."""

    min: Positive | None = None
    max: Positive | None = None
    median: Positive | None = None
    factor: Number = Field(default=3.0, gt=1, le=1e6)

    @model_validator(mode="before")
    @classmethod
    def _bounds(cls, data: Any) -> Any:
        if isinstance(data, list | tuple) and len(data) == 2:
            return {"min": data[0], "max": data[1]}
        if data is False or (isinstance(data, str) and data.lower() in ("off", "false")):
            return dict(OFF)
        if not isinstance(data, dict | Prior):
            raise ValueError("write bounds as [min, max], or a prior as {median: 2, factor: 3}.")
        return data

    @model_validator(mode="after")
    def _proper(self) -> Self:
        if not self.median and not (self.min and self.max):
            raise ValueError("give `min` and `max`, or `median`.")
        if self.bounds[0] >= self.bounds[1]:
            raise ValueError("this leaves no range. Put `min` below `max`, about the median.")
        return self

    @property
    def off(self) -> bool:
        """Whether this stands for `off`."""
        return (self.min, self.max) == (OFF["min"], OFF["max"])

    @property
    def bounds(self) -> tuple[float, float]:
        """The range searched: as given, or the prior's middle 99.99%."""
        median = self.median or 1.0
        reach = self.factor**2
        return self.min or median / reach, self.max or median * reach


OVERDISPERSION = {
    "dispersion": {"median": 30, "factor": 10},
    "scatter_power": [1, 2],
    "split_dispersion": {"median": 1000, "factor": 30},
}
"""The overdispersion of the counts."""
SPREADS = {
    "drift": {"median": 1, "factor": 2},
    "regional_transmission": {"median": 0.15, "factor": 4},
    "regional_exposure": {"median": 0.5, "factor": 3},
    "regional_drift": {"median": 0.4, "factor": 4},
}
"""How far transmission strays from week to week, and from region to region."""
REGIONAL = "regional_transmission", "regional_exposure", "regional_drift", "regional_memory"
USUAL_REPORTING = 0.1
"""The share of infections that is reported, before any fit. An assumption."""
ALWAYS_FREE = {
    "reporting": {"median": USUAL_REPORTING, "factor": 5, "max": 1},
    "weather_effect": {"median": 0.3, "factor": 4, "max": 1.2},
    **OVERDISPERSION,
    **SPREADS,
    "regional_memory": {"median": 6, "factor": 3},
}
"""What links the model to the cases, with default priors."""

Column = list[Positive]


class Departures(Section):
    """For each of a fit's factors, what each draw multiplies it by."""

    drift: dict[Day, Column] = Field(default_factory=dict)
    transmission: dict[str, dict[Day, Column]] = Field(default_factory=dict)
    exposure: dict[str, Column] = Field(default_factory=dict)


class CasesToCome(Section):
    """From the morning of the as-of day, as the fit's paths have them."""

    lower_90: Amount
    median: Amount
    upper_90: Amount
    by_equations: Amount
    """The median of the matched draws. An edit that changes the future shows by it."""


class Fitted(Section):
    """What a fit found beyond the model's parameters. A factor that is not given is 1.

    Factors by date are joined by straight lines, and are level before and after.
    """

    reporting: Number = Field(gt=0, le=1)
    until: Day | None = None
    """The last day of the fitted weeks."""
    as_of: Day | None = None
    """The day that the fit stands on. This and the next three are absent before format 3."""
    cases: Amount | None = None
    """The town's reported cases in the fitted weeks."""
    reported: dict[str, Amount] | None = None
    """Those of each region that the cases tell of; absent without cases by region."""
    recent: dict[str, Amount] | None = None
    """Likewise, in the last four of the fitted weeks."""
    weather_until: Day | None = None
    """The last day whose weather the fit knew. Files are not read past it."""
    converged: bool = True
    follows_cases: bool = True
    cases_to_come: CasesToCome | None = None
    drift: dict[Day, Positive] = Field(default_factory=dict)
    transmission: dict[str, dict[Day, Positive]] = Field(default_factory=dict)
    exposure: dict[str, Positive] = Field(default_factory=dict)
    split: dict[str, dict[Day, Positive]] | None = None
    """Weights on each region's reported cases, which are then scaled back to the town's total."""
    found: dict[str, Amount] = Field(default_factory=dict)
    """The values that the draws go with, by which an edit shows."""
    stated: dict[str, Amount] | None = None
    """Those that they replaced, from which a further fit starts."""
    given_plans: dict[str, str] | None = None
    """A checksum of each plan that the fit was given, by which an edit to it shows."""
    draws: Departures = Field(default_factory=Departures)

    @property
    def stands_on(self) -> date | None:
        """The as-of day. A fit that recorded none stands on its last fitted day."""
        return self.as_of or self.until

    @property
    def alerts(self) -> list[str]:
        """Why no figure that comes from this fit should be acted on."""
        alerts = []
        if not self.converged:
            alerts.append(tr("The fit did not converge. Do not act on these figures."))
        if not self.follows_cases:
            text = tr(
                "The model follows these cases poorly, so do not act on its totals. Free other "
                "parameters, or try another model."
            )
            alerts.append(text)
        return alerts

    def columns(self) -> Iterator[list[float]]:
        """Every list of draws."""
        yield from self.draws.exposure.values()
        for table in self.draws.drift, *self.draws.transmission.values():
            yield from table.values()
