"""A forecast as the tables that Mosqlimate's platform and the hubverse's hubs take."""

from collections.abc import Callable
from datetime import timedelta

from ...data.cases import Cases
from ..quantiles import ASCENDING, LEVELS, NAMES
from .predictions import Forecast

type Rows = list[dict[str, object]]

TO_SATURDAY = timedelta(6)


def mosqlimate(made: Forecast, cases: Cases, location: str) -> Rows:
    """A row a week, dated by its Sunday, with the quantiles from the lowest up."""
    return [
        {"date": sunday, **{NAMES[k]: int(quantiles[k]) for k in ASCENDING}}
        for sunday, quantiles in zip(made.dates, made.quantiles, strict=True)
    ]


def hubverse(made: Forecast, cases: Cases, location: str) -> Rows:
    """A row for each week and quantile. A week is dated by its Saturday, as is the as-of week."""
    return [
        {
            "reference_date": made.origin + TO_SATURDAY,
            "target": f"wk inc {cases.disease} case",
            "horizon": week + 1,
            "location": location,
            "target_end_date": sunday + TO_SATURDAY,
            "output_type": "quantile",
            "output_type_id": round(float(LEVELS[k]), 3),
            "value": int(made.quantiles[week, k]),
        }
        for week, sunday in enumerate(made.dates)
        for k in ASCENDING
    ]


EXPORTS: dict[str, Callable[[Forecast, Cases, str], Rows]] = {
    "mosqlimate": mosqlimate,
    "hubverse": hubverse,
}
