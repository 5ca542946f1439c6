"""The key `sources`, whose strength may vary within a region."""

from typing import Annotated, Any

from pydantic import BeforeValidator, SerializeAsAny, ValidationInfo

from .interventions import Source
from .spatial import Spatial, is_spatial
from .values import Level, unit


class VaryingSource(Source):
    """Its `level` is 1, which its `pattern` multiplies at each place and time."""

    emergence: Level = unit("adults/km²/day", default=None)
    mortality: Level = unit("1/day", default=None)

    @property
    def key(self) -> str:
        """The one that holds its pattern."""
        return "mortality" if self.emergence is None else "emergence"

    @property
    def pattern(self) -> Spatial:
        return getattr(self, self.key)

    def level(self) -> float:
        return 1.0


def _of_its_form(data: Any, info: ValidationInfo) -> Any:
    if not isinstance(data, dict):
        return data
    varies = any(is_spatial(v) for key, v in data.items() if key.lower() in Source.strengths)
    return VaryingSource.model_validate(data, context=info.context) if varies else data


AnySource = Annotated[SerializeAsAny[Source], BeforeValidator(_of_its_form)]
