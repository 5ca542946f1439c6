"""What a scenario states of its bulletin. docs/bulletin.md explains every key."""

from typing import Annotated

from pydantic import AfterValidator, Field

from .crews import TRUCK
from .document import File, Number, Section
from .values import Positive, unit

USUAL_STAY = 4.0  # Days in hospital. An assumption.


def _rising(shares: tuple[float, ...]) -> tuple[float, ...]:
    if sorted(shares) != [*shares]:
        raise ValueError("these go from the lowest stage to the highest. Put the smallest first.")
    return shares


def _as_shares(count: int) -> AfterValidator:
    def checked(shares: tuple[float, ...]) -> tuple[float, ...]:
        if len(shares) != count or not all(0 <= share <= 1 for share in shares):
            raise ValueError(f"give {count} shares from 0 to 1, one a stage: 1% is 0.01.")
        return _rising(shares)

    return AfterValidator(checked)


TwoShares = Annotated[tuple[Number, ...], _as_shares(2)]
"""For alerta and epidemia."""
ThreeShares = Annotated[tuple[Number, ...], _as_shares(3)]
"""For mobilização, alerta and epidemia."""


class Thresholds(Section):
    """The defaults are those of the national contingency plan of 2025, from a transcription.

    It gives no window for the shares, so that is an assumption.
    """

    weeks_running: int = unit("weeks", default=4, ge=2, le=12)
    window: int = unit("weeks", default=12, ge=1, le=53)
    severe: TwoShares = (0.01, 0.02)
    deaths: TwoShares = (0.0005, 0.0007)
    deaths_of_severe: TwoShares = (0.03, 0.05)
    deaths_investigated: TwoShares = (0.01, 0.02)
    positive_tests: ThreeShares = (0.2, 0.3, 0.4)


class BulletinKeys(Section):
    logo: File | None = None
    heading: str = Field(default="", max_length=500)
    signature: str = Field(default="", max_length=500)
    hospital_stay: Positive = unit("days", default=USUAL_STAY, le=60)
    premises_a_day: Positive = unit("premises a crew", default=TRUCK.output.median)
    district_field: str | None = None
    health_regions: File | None = None
    stage: Thresholds = Field(default_factory=Thresholds)
