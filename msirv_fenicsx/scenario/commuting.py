"""The key `commuting`. docs/commuting.md explains it."""

from typing import Any, Self

from pydantic import model_validator

from .document import CommandLineText, File, Mistake, Section
from .values import Amount, Positive, unit


class Commuting(Section):
    """The share of the biting hours spent on trips, and where those go."""

    away: Amount = unit("share")
    table: File | None = None
    distance: Positive | None = unit("km", default=None)

    @model_validator(mode="before")
    @classmethod
    def _table_from_the_command_line_wins(cls, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("table"), CommandLineText):
            return {
                k: v for k, v in data.items() if k != "distance" or isinstance(v, CommandLineText)
            }
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.away > 1:
            raise Mistake(("away",), "this is a share of the biting hours. Keep it within 1.")
        if (self.table is None) == (self.distance is None):
            raise ValueError("give either `table`, a file of trips, or `distance`, in km.")
        return self
